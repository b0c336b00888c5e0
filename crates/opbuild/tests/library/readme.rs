//! The README's Rust example, compiled and run.

use opbuild::{Builder, Setup, Store};
use opload::Scale;

#[rustfmt::skip]
fn fit(path: &std::path::Path, model: impl Fn(i32, f64) -> f64 + Copy) -> Result<f64, opload::Error> {
    let op = opload::Operator::open(path)?;
    let xf0 = op.sample(model); // x f(x) on the nodes, from model(pdg_id, x)
    let mut pdf = op.evolve(&xf0)?; // all scales at once
    pdf.update(&xf0)?; // in the fit's loop: no allocation
    let gluon = pdf.flavor(21, 0.01, Scale::q2(1e4))?;
    Ok(gluon)
}

#[test]
fn the_example_is_in_the_readme_and_gives_the_benchmark_gluon() {
    let lines: Vec<&str> = include_str!("readme.rs")
        .lines()
        .skip_while(|line| !line.starts_with("fn fit"))
        .skip(1)
        .take(5)
        .map(str::trim)
        .collect();
    // A package has the README in another place than the checkout.
    let readme = include_str!(concat!("../../", env!("CARGO_PKG_README")));
    assert!(readme.contains(&lines.join("\n")));

    let (directory, card) = (
        tempfile::tempdir().unwrap(),
        include_str!("../cards/les-houches-nnlo.toml"),
    );
    let stored = Store::new(directory.path())
        .build(&Setup::parse(card).unwrap(), &Builder::new())
        .unwrap();
    let input = opbuild::Input::read("les-houches", &stored.operator).unwrap();
    let les_houches = |id, x| {
        stored.operator.interpolate(input.xf(), x).unwrap()[opload::flavor_index(id).unwrap()]
    };
    // Table 15 of hep-ph/0511119.
    assert!((fit(&stored.path, les_houches).unwrap() - 7.7912).abs() < 1e-4);
}
