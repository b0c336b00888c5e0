//! The README's Rust example, compiled and run.

mod snippet;

use opbuild::{Builder, Setup, Store};

#[test]
fn the_example_is_in_the_readme_and_gives_the_benchmark_gluon() {
    // A package has the README in another place than the checkout.
    let readme = include_str!(concat!("../../../", env!("CARGO_PKG_README")));
    assert!(readme.contains(include_str!("snippet.rs")));

    let (directory, card) = (
        tempfile::tempdir().unwrap(),
        include_str!("../../cards/les-houches-nnlo.toml"),
    );
    let stored = Store::new(directory.path())
        .build(&Setup::parse(card).unwrap(), &Builder::new())
        .unwrap();
    let input = opbuild::Input::read("les-houches", &stored.operator).unwrap();
    let les_houches = |id, x| {
        stored.operator.interpolate(input.xf(), x).unwrap()[opload::flavor_index(id).unwrap()]
    };
    // Table 15 of hep-ph/0511119.
    assert!(
        (snippet::gluon(stored.path.to_str().unwrap(), les_houches).unwrap() - 7.7912).abs() < 1e-4
    );
}
