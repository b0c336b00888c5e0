//! Writing LHAPDF sets.

use std::fs;
use std::path::Path;

use opfiles::Error;
use opfiles::lhapdf::{Block, FlavorScheme, NewSet, Set, Side, write};

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn new_set(members: usize) -> NewSet {
    NewSet {
        description: "Fit: \"best\" # \\ ü 😀\n---\nNumMembers: 9".to_owned(),
        authors: "null".to_owned(),
        x: vec![1e-7, 1.0 / 3.0, 1.0 - 1e-12, 1.0],
        blocks: vec![
            Block {
                q: vec![1.0, 2.0, 3.0, 4.92],
                alpha_s: vec![0.5, 0.4, 0.3, 0.2],
            },
            Block {
                q: vec![4.92, 10.0, 100.0, 1e4],
                alpha_s: vec![0.21, 0.18, 0.12, 0.07],
            },
        ],
        flavors: vec![4, 6, 8],
        order_qcd: 2,
        flavor_scheme: FlavorScheme::Variable,
        num_flavors: 5,
        masses: [1.0, 4.92, 1e10],
        mz: 91.1876,
        alpha_s_mz: 0.118,
        particle: 2212,
        error_type: "replicas".to_owned(),
        error_conf_level: Some(68.0),
        pdf_types: vec!["replica".to_owned(); members],
    }
}

fn values(member: usize) -> Result<Vec<f64>, Error> {
    Ok((0..8 * 13 * 4)
        .map(|i| (f64::from(i) - 20.0) / 7.0 + member as f64)
        .collect())
}

fn listing(dir: &Path) -> std::io::Result<Vec<String>> {
    let names =
        fs::read_dir(dir)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = names.collect::<std::io::Result<Vec<_>>>()?;
    names.sort();
    Ok(names)
}

#[test]
fn a_written_set_reads_back() -> Outcome {
    let root = tempfile::tempdir()?;
    let dir = root.path().join("deeper/My: set");
    let new = new_set(3);
    write(&dir, &new, false, values)?;
    let set = Set::find(&dir, &[])?.ok_or("a set")?;
    assert_eq!(
        (set.members(), set.declared_members()),
        (&[0, 1, 2][..], Some(3))
    );
    assert_eq!(set.info().description, Some(new.description));
    assert_eq!(set.info().authors, Some(new.authors));
    assert_eq!(set.info().masses, new.masses.map(Some));

    let (member, expected) = (set.member(2)?, values(2)?);
    for (knot, q, side, alpha_s) in [
        (0, 1.0, Side::Above, 0.5),
        (3, 4.92, Side::Below, 0.2),
        (4, 4.92, Side::Above, 0.21),
        (7, 1e4, Side::Above, 0.07),
    ] {
        assert_eq!(set.info().alpha_s(q, side), Some(alpha_s));
        for (i, found) in member.sample(&new.x, q, side)?.into_iter().enumerate() {
            let expected = if new.flavors.contains(&(i / 4)) {
                expected[knot * 52 + i]
            } else {
                0.0
            };
            assert!(
                (found - expected).abs() <= 5e-9 * expected.abs(),
                "{found} is not {expected}"
            );
        }
    }
    Ok(())
}

#[test]
fn the_files_have_the_layout_that_other_readers_need() -> Outcome {
    let root = tempfile::tempdir()?;
    write(&root.path().join("S"), &new_set(1), false, values)?;
    let member = fs::read_to_string(root.path().join("S/S_0000.dat"))?;
    assert!(member.starts_with(
        "PdfType: replica\nFormat: lhagrid1\n---\n1.0e-7 0.3333333333333333 0.999999999999 1.0\n\
         1.0 2.0 3.0 4.92\n-2 21 2\n-5.71428571e-01 5.71428571e-01 1.71428571e+00\n6.85714286e+00 "
    ));
    assert!(member.ends_with("\n---\n") && !member.contains("\n\n"));
    let info = fs::read_to_string(root.path().join("S/S.info"))?;
    let keys: Vec<_> = info
        .lines()
        .filter_map(|line| line.split(':').next())
        .collect();
    assert_eq!(
        keys.join(" "),
        "SetDesc SetIndex Authors Format DataVersion NumMembers Particle Flavors OrderQCD FlavorScheme \
         NumFlavors ErrorType ErrorConfLevel XMin XMax QMin QMax MZ MUp MDown MStrange MCharm MBottom \
         MTop AlphaS_MZ AlphaS_OrderQCD AlphaS_Type AlphaS_Qs AlphaS_Vals"
    );
    assert!(info.contains("AlphaS_Qs: [1.0, 2.0, 3.0, 4.92, 4.92, 10.0, 100.0, 10000.0]\n"));
    Ok(())
}

#[test]
fn only_a_set_of_that_name_is_overwritten_and_only_on_request() -> Outcome {
    let root = tempfile::tempdir()?;
    let dir = root.path().join("S");
    fs::create_dir(&dir)?;
    write(&dir, &new_set(2), false, values)?;
    assert!(matches!(
        write(&dir, &new_set(1), false, values),
        Err(Error::SetExists { .. })
    ));
    write(&dir, &new_set(1), true, values)?;
    assert_eq!(listing(&dir)?, ["S.info", "S_0000.dat"]);

    fs::write(dir.join("notes.txt"), "mine")?;
    for occupied in [dir.clone(), dir.join("notes.txt")] {
        assert!(matches!(
            write(&occupied, &new_set(1), true, values),
            Err(Error::Occupied { .. })
        ));
    }
    assert_eq!(fs::read_to_string(dir.join("notes.txt"))?, "mine");
    assert!(matches!(
        write(&dir.join(".."), &new_set(1), true, values),
        Err(Error::BadSetName { .. })
    ));
    assert_eq!(listing(root.path())?, ["S"]);
    Ok(())
}

#[test]
fn a_failure_leaves_things_as_they_were() -> Outcome {
    let root = tempfile::tempdir()?;
    let dir = root.path().join("S");
    let last_is_nan = |member| {
        if member == 4 {
            Ok(vec![f64::NAN; 416])
        } else {
            values(member)
        }
    };
    assert!(matches!(
        write(&dir, &new_set(5), false, last_is_nan),
        Err(Error::UnwritableValue { member: 4, .. })
    ));
    assert!(listing(root.path())?.is_empty());
    write(&dir, &new_set(1), false, values)?;
    assert!(write(&dir, &new_set(5), true, last_is_nan).is_err());
    assert_eq!(listing(&dir)?, ["S.info", "S_0000.dat"]);
    assert_eq!(listing(root.path())?, ["S"]);
    Ok(())
}

#[test]
fn one_of_several_racing_writers_wins() -> Outcome {
    let root = tempfile::tempdir()?;
    let dir = root.path().join("S");
    let winners = std::thread::scope(|scope| {
        let writers = [(); 6].map(|()| scope.spawn(|| write(&dir, &new_set(2), false, values)));
        writers
            .into_iter()
            .filter_map(|writer| writer.join().ok()?.ok())
            .count()
    });
    assert_eq!(winners, 1);
    assert_eq!(listing(&dir)?, ["S.info", "S_0000.dat", "S_0001.dat"]);
    assert_eq!(listing(root.path())?, ["S"]);
    Ok(())
}

#[test]
fn sets_that_lhapdf_would_misread_are_refused() -> Outcome {
    let root = tempfile::tempdir()?;
    let dir = root.path().join("S");
    let faults: [fn(&mut NewSet); 9] = [
        |set| set.x[3] = 0.9999999999999,
        |set| set.x.swap(0, 1),
        |set| set.blocks[1].q[0] = 4.93,
        |set| set.blocks[1].q.truncate(3),
        |set| set.blocks[0].alpha_s.truncate(3),
        |set| set.blocks.clear(),
        |set| set.flavors.push(6),
        |set| set.masses[2] = f64::INFINITY,
        |set| set.pdf_types.clear(),
    ];
    for fault in faults {
        let mut set = new_set(1);
        fault(&mut set);
        assert!(matches!(
            write(&dir, &set, false, values),
            Err(Error::BadNewSet { .. })
        ));
    }
    assert!(matches!(
        write(&dir, &new_set(1), false, |_| Ok(vec![0.0])),
        Err(Error::BadNewSet { .. })
    ));
    assert!(matches!(
        write(&dir, &new_set(10_001), false, values),
        Err(Error::TooLarge { .. })
    ));
    assert!(listing(root.path())?.is_empty());
    Ok(())
}
