//! Finding, parsing and interpolating LHAPDF sets.

use std::fs;
use std::path::Path;

use opfiles::Error;
use opfiles::lhapdf::{FlavorScheme, Info, Member, Set, Side};

type Outcome = Result<(), Box<dyn std::error::Error>>;

const INFO: &str = include_str!("data/Toy.info");
const MEMBER: &str = include_str!("data/Toy_0000.dat");
const GLUON: usize = 6;
const CHARM: usize = 10;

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
    assert_eq!(info.masses, [Some(4.0), Some(20.0), Some(1e10)]);
    assert_eq!(
        (info.order_qcd, info.particle, info.mz),
        (Some(1), Some(2212), None)
    );
    assert_eq!(info.flavor_scheme, Some(FlavorScheme::Variable));
    let member = parse(&MEMBER.replace('\n', "\r\n"))?;
    assert_eq!(
        (info.alpha_s_mz, member.info().alpha_s_mz),
        (Some(0.118), Some(0.12))
    );
    assert_eq!(member.info().masses, info.masses);
    assert_eq!(member.pdf_type(), Some("central"));
    assert_eq!(
        (member.x_range(), member.q_range()),
        ((0.001, 1.0), (1.0, 8.0))
    );
    assert_eq!(member.other_ids(), [22]);
    Ok(())
}

#[test]
fn alpha_s_has_two_sides_and_no_extrapolation() -> Outcome {
    let info = Info::parse(INFO, "i")?;
    assert_eq!(info.alpha_s(4.0, Side::Below), Some(0.2));
    assert_eq!(info.alpha_s(3.999999, Side::Above), Some(0.21));
    assert_eq!(info.alpha_s(0.9999, Side::Above), Some(0.5));
    // The slopes in the first interval are -0.2 and -0.15.
    assert_close(
        info.alpha_s(2f64.sqrt(), Side::Above).ok_or("in range")?,
        0.4 - 0.05 / 8.0,
    );
    for q in [0.9, 8.1, f64::NAN] {
        assert_eq!(info.alpha_s(q, Side::Above), None);
    }
    assert_eq!(Info::parse("", "i")?.alpha_s(2.0, Side::Above), None);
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
        ("lhagrid1", "lhagrid2", "line 2: the format `lhagrid2`"),
        (
            "0.12",
            "high",
            "line 3: `AlphaS_MZ` must be a finite number",
        ),
        (
            "AlphaS_MZ: 0.12",
            "AlphaS_Vals: [1]",
            "line 3: `AlphaS_Vals` must be as long",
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
        ("22 0\n", "21 0\n", "line 7: `0` repeats a particle"),
        ("0.5 32\n", "0.5 nan\n", "line 9: `nan` in the grid"),
        ("0.5 32\n", "0.5\n", "line 9: expected 2 columns, found 1"),
        (
            "0.5 32\n",
            "",
            "line 19: the knots of this block call for 12 rows, but it has 11",
        ),
        (
            "\n4 8\n",
            "\n5 8\n",
            "line 22: the Q knots must start where",
        ),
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
    let find = |spec: &Path| Set::find(spec, &[root.path().join("absent"), root.path().to_owned()]);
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
        assert_eq!(set.member(3)?.info().order_qcd, Some(1));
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
