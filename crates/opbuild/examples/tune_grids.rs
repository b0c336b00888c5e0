//! Searches for the Chebyshev grid with the least error at a given number of nodes, and prints it
//! as a row for the tables in `src/numerics/tuned_grids.rs`.
//!
//! ```sh
//! cargo run --release -p opbuild --example tune_grids -- unpolarized nnlo 1e-6 2000
//! ```
//!
//! It starts from today's grid for that accuracy. Each of the tries moves one edge, or hands one
//! node to another piece, and is kept if the builder then measures a smaller error. A fifth
//! argument changes the number of nodes: take the fewest, in steps of 8, that reach 0.9 of the
//! accuracy. Among equal grids, the one whose pieces start at multiples of 8 or 4 is the quickest.

use std::error::Error;
use std::ops::ControlFlow;

use opbuild::{Builder, PinnedGrid, Setup};
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

/// The largest move of an edge, in ln(x / (1 - x)).
const LARGEST_MOVE: f64 = 0.5;

/// The grid that a card gets with these lines under `[grid]`, and its measured error.
fn build((kind, order): (&str, &str), grid: &str) -> Result<(PinnedGrid, f64), Box<dyn Error>> {
    let setup = Setup::parse(&format!(
        "theory = {{ kind = {kind:?}, order = {order:?} }}
         flavors.masses = [1.4142135623730951, 4.5, 175.0]
         alpha_s = {{ value = 0.35, q2 = 2.0, nf = 3 }}
         start = {{ q2 = 2.0, nf = 3 }}
         targets.q2_range = [2.0, 1e8]
         [grid]
         {grid}"
    ))?;
    let silent = Builder::new().on_event(|_| ControlFlow::Continue(()));
    let operator = silent.build(&setup)?;
    let grid = PinnedGrid::of(&operator).ok_or("the grid is not a Chebyshev one")?;
    Ok((grid, operator.accuracy()))
}

/// With an accuracy beyond its reach, what a range records is little more than the grid's error.
fn error_of(theory: (&str, &str), grid: &PinnedGrid) -> Result<f64, Box<dyn Error>> {
    Ok(build(theory, &format!("accuracy = 1e-8\n{grid}"))?.1)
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
    let (mut best, _) = build(theory, &format!("accuracy = {accuracy}"))?;
    if let Some(nodes) = nodes.first() {
        best = resized(best, nodes.parse()?);
    }
    let mut least_error = error_of(theory, &best)?;
    let mut random = SmallRng::seed_from_u64(0);
    for attempt in 0..tries.parse::<usize>()? {
        let grid = varied(best.clone(), &mut random);
        // A move can give a grid that the card refuses.
        if let Ok(error) = error_of(theory, &grid)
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
