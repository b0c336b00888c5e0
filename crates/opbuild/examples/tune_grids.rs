//! Searches for the Chebyshev grid with the least error at a given number of nodes, and prints it
//! as a row for the tables in `src/numerics/tuned_grids.rs`.
//!
//! ```sh
//! cargo run --release -p opbuild --example tune_grids -- unpolarized nnlo 1e-6 2000
//! ```
//!
//! It starts from today's grid for that accuracy. Each of the tries moves one edge, or hands one
//! node to another piece, and is kept if the builder then measures a smaller error. A fifth
//! argument changes the number of nodes: take the fewest, in steps of 8, that reach 0.85 of the
//! accuracy.

use std::error::Error;
use std::ops::ControlFlow;

use opbuild::{Builder, PinnedGrid, Setup};
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

/// Heavy flavors are hardest just above their thresholds, at 2, 20.25 and 30625 GeV².
const SCALES: [f64; 9] = [2.0, 2.02, 2.4, 6.0, 20.5, 30.0, 1e3, 3.2e4, 1e8];
/// The largest move of an edge, in ln(x / (1 - x)).
const LARGEST_MOVE: f64 = 0.5;

/// The grid that a card gets with these lines under `[grid]`, and its measured error.
fn build((kind, order): (&str, &str), grid: &str) -> Result<(PinnedGrid, f64), Box<dyn Error>> {
    let setup = Setup::parse(&format!(
        "theory = {{ kind = {kind:?}, order = {order:?} }}
         flavors.masses = [1.4142135623730951, 4.5, 175.0]
         alpha_s = {{ value = 0.35, q2 = 2.0, nf = 3 }}
         start = {{ q2 = 2.0, nf = 3 }}
         targets.q2 = {SCALES:?}
         [grid]
         {grid}"
    ))?;
    let silent = Builder::new().on_event(|_| ControlFlow::Continue(()));
    let operator = silent.build(&setup)?;
    let grid = PinnedGrid::of(&operator).ok_or("the grid is not a Chebyshev one")?;
    Ok((grid, operator.accuracy()))
}

fn varied(mut grid: PinnedGrid, random: &mut SmallRng) -> PinnedGrid {
    let pieces = grid.edges.len();
    if random.random() {
        let edge = &mut grid.edges[random.random_range(1..pieces)];
        let odds = *edge / (1.0 - *edge) * random.random_range(-LARGEST_MOVE..LARGEST_MOVE).exp();
        *edge = format!("{:.3e}", odds / (1.0 + odds))
            .parse()
            .unwrap_or(*edge);
    } else {
        grid.degrees[random.random_range(0..pieces)] -= 1;
        grid.degrees[random.random_range(0..pieces)] += 1;
    }
    grid
}

fn resized(mut grid: PinnedGrid, nodes: usize) -> PinnedGrid {
    let before: usize = grid.degrees.iter().sum();
    for degree in &mut grid.degrees {
        *degree = *degree * nodes / before;
    }
    let missing = nodes - grid.degrees.iter().sum::<usize>();
    grid.degrees[..missing]
        .iter_mut()
        .for_each(|degree| *degree += 1);
    grid
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [kind, order, accuracy, tries, nodes @ ..] = &arguments[..] else {
        return Err("usage: tune_grids KIND ORDER ACCURACY TRIES [NODES]".into());
    };
    let theory = (kind.as_str(), order.as_str());
    let (mut best, mut least_error) = build(theory, &format!("accuracy = {accuracy}"))?;
    if let Some(nodes) = nodes.first() {
        (best, least_error) = build(theory, &resized(best, nodes.parse()?).to_string())?;
    }
    let mut random = SmallRng::seed_from_u64(0);
    for attempt in 0..tries.parse::<usize>()? {
        // A move can give a grid that the card refuses.
        if let Ok((grid, error)) = build(theory, &varied(best.clone(), &mut random).to_string())
            && error < least_error
        {
            eprintln!("try {attempt}: {error:.2e}");
            (best, least_error) = (grid, error);
        }
    }
    let pieces: Vec<(f64, usize)> = best.edges.into_iter().zip(best.degrees).collect();
    println!("({accuracy}, &{pieces:?}), // error {least_error:.2e}");
    Ok(())
}
