//! A card can take the nodes of any operator.

use opbuild::PinnedGrid;
use opload::{Operator, Scale};

use crate::common::{Card, ERROR_FACTOR, error, evolved};
use crate::old_artifacts;

fn on_grid_of(card: &Card, op: &Operator) -> Card {
    card.clone()
        .with("grid", PinnedGrid::of(op).unwrap().to_string())
}

#[test]
fn another_theory_gets_the_very_nodes() {
    let card = Card::new().theory("transversity", "lo");
    // The last of these has to halve its piece at x = 1.
    let new = [
        Card::new(),
        Card::new()
            .theory("helicity", "lo")
            .with("grid", "x_min = 3e-9; accuracy = 1e-3"),
        Card::new()
            .theory("fragmentation", "lo")
            .with("grid", "x_min = 0.05; accuracy = 1e-8"),
    ];
    let old = ["format1/observables", "format1/terms", "released/range"].map(old_artifacts::open);
    for op in new.map(|card| card.build()).iter().chain(&old) {
        let pinned = on_grid_of(&card, op).build();
        assert_eq!(pinned.x(), op.x());
        assert_eq!(PinnedGrid::of(&pinned), PinnedGrid::of(op));
        let xf = op.sample(|id, x| f64::from(id) * (1.0 - x).powf(2.3));
        for x in [0.35, 0.6, 0.95, 0.999] {
            assert_eq!(
                pinned.interpolate(&xf, x).unwrap(),
                op.interpolate(&xf, x).unwrap()
            );
        }
    }
    assert_eq!(PinnedGrid::of(&old_artifacts::open("format1/cubic")), None);
}

#[test]
fn too_coarse_a_grid_is_kept_and_its_error_recorded() {
    let card = Card::new().with("grid", "edges = [1e-4, 0.1, 0.7]; degrees = [8, 10, 9]");
    let (op, fine) = (card.build(), Card::new().build());
    let scale = Scale::q2(100.0);
    let found = error(1e-4, evolved(&op, scale), evolved(&fine, scale));
    assert_eq!(op.x().len(), 27);
    assert!(
        1e-4 < found && found < ERROR_FACTOR * op.accuracy(),
        "{found:e}"
    );
}
