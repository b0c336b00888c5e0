//! Finding, parsing and interpolating LHAPDF sets.

use std::fs;
use std::path::Path;

use opfiles::Error;
use opfiles::lhapdf::{FlavorScheme, Info, MZ, Member, Set, Side};

type Outcome = Result<(), Box<dyn std::error::Error>>;

const INFO: &str = include_str!("../data/Toy.info");
const MEMBER: &str = include_str!("../data/Toy_0000.dat");
const GLUON: usize = 6;
const CHARM: usize = 10;
const PHOTON: usize = 13;

fn parse(member: &str) -> Result<Member, Error> {
    Member::parse(member, "m", &Info::parse(INFO, "i")?)
}

fn assert_close(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() < 1e-12,
        "{found} is not {expected}"
    );
}

#[test]
fn keys_are_typed_and_members_override_them() -> Outcome {
    let info = Info::parse(&INFO.replace('\n', "\r\n"), "i")?;
    assert_eq!(info.description.as_deref(), Some("A toy: two blocks"));
    assert_eq!(
        [4, 5, 6].map(|id| info.scheme.mass(id)),
        [Some(4.0), Some(4.75), Some(1e10)]
    );
    assert_eq!(
        [4, 5].map(|id| info.scheme.threshold(id)),
        [Some(4.0), Some(20.0)]
    );
    assert_eq!(
        (info.scheme.order, info.particle, info.mz),
        (Some(1), Some(2212), None)
    );
    assert_eq!(info.scheme.flavor_scheme, Some(FlavorScheme::Variable));
    let member = parse(&MEMBER.replace('\n', "\r\n"))?;
    assert_eq!(
        (info.alpha_s.reference, member.info().alpha_s.reference),
        (Some((MZ, 0.118)), Some((MZ, 0.12)))
    );
    assert_eq!(member.info().scheme, info.scheme);
    assert_eq!(member.info().pdf_type.as_deref(), Some("central"));
    assert_eq!(
        (member.x_range(), member.q_range()),
        ((0.001, 1.0), (1.0, 8.0))
    );
    assert_eq!(member.sample(&[0.1], 2.0, Side::Above)?[PHOTON], 0.5);
    Ok(())
}

#[test]
fn alpha_s_has_two_sides_and_no_extrapolation() -> Outcome {
    let info = Info::parse(INFO, "i")?;
    assert_eq!(info.alpha_s.at(4.0, Side::Below), Some(0.2));
    assert_eq!(info.alpha_s.at(3.999999, Side::Above), Some(0.21));
    // The slopes in the first interval are -0.2 and -0.15.
    assert_close(
        info.alpha_s
            .at(2f64.sqrt(), Side::Above)
            .ok_or("in range")?,
        0.4 - 0.05 / 8.0,
    );
    for q in [0.9, 8.1, f64::NAN] {
        assert_eq!(info.alpha_s.at(q, Side::Above), None);
    }
    assert_eq!(Info::parse("", "i")?.alpha_s.at(2.0, Side::Above), None);
    Ok(())
}

#[test]
fn interpolation_is_that_of_lhapdf() -> Outcome {
    let member = parse(MEMBER)?;
    let gluon = |x: f64, q: f64| member.sample(&[x], q, Side::Above).map(|xf| xf[GLUON]);
    assert_eq!((gluon(0.01, 2.0)?, gluon(1.0, 1.0)?), (18.0, 1.0));
    // The first block is (16, 9, 4, 1) in x times (1, 2, 4) in Q. Inner intervals are exact for a parabola.
    assert_close(gluon(0.001f64.sqrt(), 1.0)?, 6.25);
    assert_close(gluon(1e-5f64.sqrt(), 1.0)?, 12.5 - 1.0 / 8.0);
    assert_close(
        gluon(0.001f64.sqrt(), 2f64.sqrt())?,
        6.25 * (1.5 - 0.5 / 8.0),
    );
    // The second has two Q knots and is bilinear.
    assert_close(gluon(0.001f64.sqrt(), 32f64.sqrt())?, 6.5 * 6.0);
    Ok(())
}

#[test]
fn the_side_picks_the_block_on_a_threshold_only() -> Outcome {
    let member = parse(MEMBER)?;
    for q in [4.0, 3.99999, 4.00001] {
        assert_eq!(member.sample(&[0.1], q, Side::Below)?[CHARM], 0.0);
        assert_eq!(member.sample(&[0.1], q, Side::Above)?[CHARM], -0.5);
    }
    assert_eq!(member.sample(&[0.1], 3.99, Side::Above)?[CHARM], 0.0);
    assert_eq!(
        member.sample(&[0.1], 8.0, Side::Above)?,
        member.sample(&[0.1], 8.0, Side::Below)?
    );
    let positive = parse(&format!("---\nForcePositive: 1\n{MEMBER}"))?;
    assert_eq!(positive.sample(&[0.1], 4.0, Side::Above)?[CHARM], 0.0);

    let one_block = parse("---\n0.1 1\n1 2 2 3\n21\n1\n2\n3\n4\n0\n0\n0\n0\n---\n")?;
    assert_eq!(one_block.sample(&[0.1], 2.0, Side::Below)?[GLUON], 2.0);
    assert_eq!(one_block.sample(&[0.1], 2.0, Side::Above)?[GLUON], 3.0);
    Ok(())
}

#[test]
fn ranges_allow_for_rounding_and_no_more() -> Outcome {
    let member = parse(MEMBER)?;
    assert_eq!(
        member.sample(&[0.000999999], 0.9999, Side::Above)?[GLUON],
        16.0
    );
    let refusal = |x, q| {
        member
            .sample(&[x], q, Side::Above)
            .expect_err("out of range")
            .to_string()
    };
    assert!(refusal(1e-7, 2.0).contains("`x_min = 1e-3`"));
    for q in [0.999, 8.01, f64::NAN] {
        assert!(refusal(0.1, q).contains("1.0 to 8.0 GeV"));
    }
    let short = parse(&MEMBER.replace("0.1 1\n", "0.1 0.8\n"))?;
    assert!(matches!(
        short.sample(&[0.9], 2.0, Side::Above),
        Err(Error::LargeXNotCovered { .. })
    ));
    Ok(())
}

#[test]
fn faulty_members_are_refused_with_line_and_cause() {
    for (from, to, message) in [
        (
            "lhagrid1",
            "lhagrid2",
            "line 2: `Format: lhagrid2` is not supported",
        ),
        (
            "AlphaS_MZ: 0.12",
            "Interpolator: spline",
            "line 3: `Interpolator: spline` is not",
        ),
        ("0.12", "a: b", "line 3: invalid YAML"),
        (
            "0.001 0.01",
            "0.01 0.001",
            "line 5: the x knots must ascend",
        ),
        (
            "1 2 4\n",
            "1 4 2\n",
            "line 6: the Q knots must be positive and ascend",
        ),
        ("22 0\n", "22 0.5\n", "line 7: 0.5 is not a particle id"),
        ("0.5 32\n", "0.5 3,2\n", "line 9: `3,2` in the grid"),
        ("0.5 32\n", "0.5\n", "line 9: expected 2 columns, found 1"),
        (
            "0.5 32\n",
            "",
            "line 19: the knots of this block call for 12 rows, but it has 11",
        ),
        ("\n4 8\n", "\n0.5 8\n", "line 22: the Q knots must follow"),
    ] {
        let found = parse(&MEMBER.replacen(from, to, 1))
            .expect_err(message)
            .to_string();
        assert!(found.starts_with(&format!("m, {message}")), "{found}");
    }
}

#[test]
fn truncation_inside_a_block_is_detected() {
    for length in 0..MEMBER.len() {
        let (kept, lost) = MEMBER.split_at(length);
        let ends_a_block = lost.starts_with("---") || kept.trim_end().ends_with("---");
        assert!(ends_a_block || parse(kept).is_err(), "{kept}");
    }
}

#[test]
fn hostile_files_are_cheap() -> Outcome {
    let levels = (1..40).map(|i| format!("a{i}: &a{i} [*a{0}, *a{0}, *a{0}]\n", i - 1));
    let aliases = format!("a0: &a0 [1]\n{}MZ: 91\n", levels.collect::<String>());
    assert_eq!(Info::parse(&aliases, "i")?.mz, Some(91.0));
    for nesting in ["[", "{a: ", "- "] {
        assert!(Info::parse(&format!("a:\n {}", nesting.repeat(100_000)), "i").is_err());
    }
    for knots in [5_000, 20_000] {
        let axis: String = (1..=knots).map(|i| format!("{i}e-5 ")).collect();
        assert!(matches!(
            parse(&format!("---\n{axis}\n{axis}\n21\n")),
            Err(Error::TooLarge { .. })
        ));
    }
    Ok(())
}

#[test]
fn sets_are_found_in_every_way_and_tables_are_not() -> Outcome {
    let root = tempfile::tempdir()?;
    let dir = root.path().join("Toy");
    fs::create_dir(&dir)?;
    fs::write(dir.join("Toy.info"), INFO)?;
    let find = |spec: &Path| {
        Set::find(
            spec,
            &[root.path().join("absent"), root.path().to_owned()],
            &mut Vec::new(),
        )
    };
    assert!(matches!(find(&dir), Err(Error::MissingMember { .. })));
    for file in ["Toy_0000.dat", "Toy_0003.dat", "../copy.dat"] {
        fs::write(dir.join(file), MEMBER)?;
    }
    for (spec, members) in [
        (dir.clone(), &[0, 3][..]),
        (dir.join("Toy.info"), &[0, 3]),
        ("Toy".into(), &[0, 3]),
        (dir.join("Toy_0003.dat"), &[3]),
        (dir.join("3"), &[3]),
        ("Toy/3".into(), &[3]),
    ] {
        let set = find(&spec)?.ok_or("a set")?;
        assert_eq!(
            (set.name(), set.members(), set.declared_members()),
            ("Toy", members, Some(5))
        );
        assert_eq!(set.member(3)?.info().scheme.order, Some(1));
    }
    let lone = find(&root.path().join("copy.dat"))?.ok_or("a member")?;
    assert_eq!(
        (lone.info(), lone.member(0)?.q_range()),
        (&Info::default(), (1.0, 8.0))
    );
    assert!(matches!(
        find(Path::new("Toy/1")),
        Err(Error::MissingMember { .. })
    ));

    for table in ["input.dat", "x_0001.dat"] {
        fs::write(dir.join(table), "x g\n0.1 1\n")?;
        assert!(find(&dir.join(table))?.is_none());
    }
    for spec in [
        Path::new("Other"),
        Path::new("Other/3"),
        Path::new(""),
        root.path(),
    ] {
        assert!(find(spec)?.is_none());
    }
    let renamed = root.path().join("Renamed");
    fs::rename(&dir, &renamed)?;
    assert_eq!(find(&renamed)?.ok_or("a set")?.name(), "Toy");
    fs::rename(&renamed, &dir)?;
    fs::remove_file(dir.join("Toy.info"))?;
    assert!(matches!(find(&dir), Err(Error::MissingInfo { .. })));
    Ok(())
}

/// The gluon of a member with these keys and blocks.
fn gluon(keys: &str, blocks: &str, x: f64, q: f64) -> Result<f64, Error> {
    let member = Member::parse(
        &format!("{keys}\n---\n{blocks}---\n"),
        "m",
        &Info::default(),
    )?;
    Ok(member.sample(&[x], q, Side::Above)?[GLUON])
}

/// A block of the gluon `f(x, Q²)`.
fn block(xs: &[f64], qs: &[f64], f: impl Fn(f64, f64) -> f64) -> String {
    let line = |knots: &[f64]| {
        knots
            .iter()
            .map(|knot| format!("{knot} "))
            .collect::<String>()
    };
    let rows = xs.iter().flat_map(|&x| qs.iter().map(move |&q| (x, q * q)));
    let rows: String = rows.map(|(x, q2)| format!("{}\n", f(x, q2))).collect();
    format!("{}\n{}\n21\n{rows}", line(xs), line(qs))
}

#[test]
fn each_interpolator_is_exact_for_its_own_functions_only() -> Outcome {
    let (even_x, even_q) = (
        [0.2, 0.4, 0.6, 0.8, 1.0],
        [1.0, 2.0, 3.0, 4.0].map(f64::sqrt),
    );
    let (log_x, log_q) = ([0.0625, 0.125, 0.25, 0.5, 1.0], [0.5, 1.0, 2.0, 4.0]);
    type Case<'a> = (&'a str, &'a [f64], &'a [f64], fn(f64, f64) -> f64);
    let cases: [Case<'_>; 4] = [
        ("linear", &log_x, &log_q, |x, q2| x * q2),
        ("log", &even_x, &even_q, |x, q2| x.ln() * q2.ln()),
        ("cubic", &even_x, &even_q, |x, q2| (x * q2).powi(2)),
        ("LogCubic", &log_x, &log_q, |x, q2| {
            (x.ln() * q2.ln()).powi(2)
        }),
    ];
    for (name, xs, qs, f) in cases {
        let read = |name| {
            gluon(
                &format!("Interpolator: {name}"),
                &block(xs, qs, f),
                0.42,
                1.5,
            )
        };
        assert_close(read(name)?, f(0.42, 2.25));
        let other = if name == "log" { "linear" } else { "log" };
        assert!((read(other)? - f(0.42, 2.25)).abs() > 1e-4, "{name}");
    }
    Ok(())
}

#[test]
fn odd_knots_that_lhapdf_reads_are_read() -> Outcome {
    let f = |x: f64, q2: f64| x.ln() + q2.ln();
    let xs = [0.01, 0.1, 0.3, 0.5, 0.7, 1.0];
    for blocks in [
        block(
            &[0.01, 0.01, 0.1, 0.3, 0.3, 0.5, 1.0, 1.0],
            &[1.0, 2.0, 3.0],
            f,
        ),
        block(&[0.0, 0.1, 0.3, 0.5, 1.0, 1.02], &[1.0, 2.0, 3.0], f),
        block(&xs, &[1.0, 1.0, 2.0, 2.0, 2.0, 3.0, 3.0], f),
        // A gap, an overlap, and an empty block.
        block(&xs, &[1.0, 1.4], f) + "---\n" + &block(&xs, &[1.6], f),
        block(&xs, &[1.0, 1.7], |_, _| 0.0) + "---\n" + &block(&xs, &[1.2, 2.0], f),
        block(&xs, &[1.0, 2.0], f) + "---\n",
    ] {
        assert_close(gluon("", &blocks, 0.4, 1.5)?, f(0.4, 2.25));
    }
    Ok(())
}

#[test]
fn rows_and_columns_are_read_as_lhapdf_does() -> Outcome {
    let blocks =
        |ids: &str, row: &str| format!("0.1 1 # x\n1 2\n{ids}\n{row}\n{row}\nnan inf\n1e200 0\n");
    for (keys, ids, row, expected, ignored) in [
        ("", "0 21", "3 4", 4.0, &[0][..]),
        ("", "21 21", "3 3", 3.0, &[21]),
        ("", "11 21", "1.0e-1-2.5e+0 a comment", -2.5, &[11]),
        ("Flavors: 1, 2", "1 21", "3 4", 0.0, &[21]),
        ("Flavors: [1, 2, 3]", "1 21", "3 4", 4.0, &[]),
    ] {
        let text = format!("{keys}\n---\n{}---\n", blocks(ids, row));
        let member = Member::parse(&text, "m", &Info::default())?;
        assert_eq!(member.sample(&[0.1], 1.5, Side::Above)?[GLUON], expected);
        assert_eq!(Vec::from_iter(member.ignored_ids()), ignored);
        let near_undefined = member.sample(&[0.5], 1.5, Side::Above);
        assert!(matches!(near_undefined, Err(Error::UndefinedValue { .. })));
    }
    Ok(())
}

#[test]
fn keys_are_read_in_any_case_and_senseless_ones_are_remarked_on() -> Outcome {
    let info = Info::parse(
        "mcharm: &m 1.4 GeV\nThresholdCharm: *m\nFLAVORSCHEME: Fixed\nErrorConfLevel: 90%\n\
         AlphaS_OrderQCD: -1\nAlphaS_Qs: 1, 2\nAlphaS_vals: [0.4, 0.3]\nsettype: FragFn\n",
        "i",
    )?;
    assert_eq!(
        (info.scheme.mass(4), info.scheme.thresholds[3]),
        (Some(1.4), Some(1.4))
    );
    assert_eq!(info.scheme.flavor_scheme, Some(FlavorScheme::Fixed));
    assert_eq!(
        (info.error_conf_level, info.is_fragmentation),
        (Some(90.0), Some(true))
    );
    assert_eq!(
        (info.alpha_s.scheme.order, info.alpha_s.at(2.0, Side::Above)),
        (None, Some(0.3))
    );
    assert!(info.remarks.is_empty());
    for (keys, named) in [
        ("AlphaS_MZ: high", "`AlphaS_MZ`"),
        ("MCharm: 1,4", "`MCharm`"),
        ("ForcePositive: true", "`ForcePositive`"),
        ("AlphaS_Qs: [1, 2]\nAlphaS_Vals: [1]", "`AlphaS_Vals`"),
        ("MinLHAPDFVersion: 70000", "`MinLHAPDFVersion`"),
    ] {
        let remarks = Info::parse(keys, "i")?.remarks;
        assert!(
            remarks.len() == 1 && remarks[0].contains(named),
            "{remarks:?}"
        );
    }
    let ode = "AlphaS_Type: ODE\nAlphaS_MZ: 0.118\nAlphaS_MassReference: 2\nAlphaS_Reference: 0.3";
    assert_eq!(Info::parse(ode, "i")?.alpha_s.reference, Some((2.0, 0.3)));
    Ok(())
}

#[test]
fn the_search_goes_past_a_broken_set_and_counts_every_member() -> Outcome {
    let root = tempfile::tempdir()?;
    let path = ["broken", "whole"].map(|dir| root.path().join(dir));
    for dir in &path {
        fs::create_dir_all(dir.join("Toy"))?;
        fs::write(dir.join("Toy/Toy_0000.dat"), MEMBER)?;
    }
    fs::write(path[1].join("Toy/Toy.info"), INFO)?;
    let mut passed_over = Vec::new();
    assert!(Set::find(Path::new("Toy/0"), &path, &mut passed_over)?.is_some());
    assert!(matches!(passed_over[..], [Error::MissingInfo { .. }]));

    fs::write(path[1].join("Toy/Toy_10000.dat"), MEMBER)?;
    let whole = Set::find(Path::new("Toy"), &path, &mut passed_over);
    assert!(matches!(whole, Err(Error::TooLarge { limit: 10_000, .. })));
    Ok(())
}
