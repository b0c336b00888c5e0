//! What all batched calls share: size checks, scratch memory and threads.

use std::sync::{Mutex, PoisonError};
use std::thread;

use crate::channels::ChannelMemory;
use crate::look_up::Plan;
use crate::loops::{Line, Upcoming};
use crate::route::Stage;
use crate::{Error, Operator};

/// The members of a batch that share one pass over the matrices.
const TILE: usize = 6;
/// The multiplications that repay starting a thread.
const WORK_PER_THREAD: usize = 2_000_000;

pub(crate) fn check_len(what: &str, found: usize, expected: usize) -> Result<(), Error> {
    if found == expected {
        return Ok(());
    }
    Err(Error::Shape {
        message: format!("{what} must hold {expected} values, not {found}"),
    })
}

/// Checks that `input` and `output` hold equally many members, of the given sizes.
pub(crate) fn check_batch(
    (input, input_len): (usize, usize),
    (output, output_len): (usize, usize),
) -> Result<(), Error> {
    if !input.is_multiple_of(input_len) {
        let message = format!("the input must hold {input_len} values, or a multiple, not {input}");
        return Err(Error::Shape { message });
    }
    check_len(
        "the output",
        output,
        (input / input_len).saturating_mul(output_len),
    )
}

/// A vector of zeros whose size the caller chose, and which may therefore not fit in memory.
pub(crate) fn zeros<T: Clone + Default>(len: usize) -> Result<Vec<T>, Error> {
    let mut zeros = Vec::new();
    zeros.try_reserve_exact(len).map_err(std::io::Error::from)?;
    zeros.resize(len, T::default());
    Ok(zeros)
}

/// Working memory for one thread. It only grows.
#[derive(Default)]
pub(crate) struct Scratch {
    pub channels: ChannelMemory,
    /// Distributions between two maps.
    pub between: Vec<Line>,
    /// An evolved table run backward, the input of one, or a few of its scales.
    pub table: Vec<Line>,
    /// The maps to a scale, summed for one call.
    pub stages: [Stage; 2],
    /// The points of a look-up.
    pub plan: Plan,
}

/// Keeps scratch memory between calls, so that they take `&self` and still allocate nothing.
pub(crate) struct ScratchPool(Mutex<Vec<Scratch>>);

impl ScratchPool {
    pub fn new(channel_lines: usize) -> Self {
        let first = Scratch {
            channels: ChannelMemory {
                lines: Vec::with_capacity(channel_lines),
                upcoming: Upcoming::default(),
            },
            ..Scratch::default()
        };
        Self(Mutex::new(vec![first]))
    }

    pub fn with<T>(&self, work: impl FnOnce(&mut Scratch) -> T) -> T {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut scratch = idle().pop().unwrap_or_default();
        let result = work(&mut scratch);
        idle().push(scratch);
        result
    }
}

impl Operator {
    /// Calls `run` on the members of a checked batch, at most [`TILE`] at a time, on as many
    /// threads as the `work` for one member justifies. Each slice comes with its size per member.
    pub(crate) fn for_each_tile<T: Send>(
        &self,
        (input, input_len): (&[f64], usize),
        (output, output_len): (&mut [T], usize),
        work: impl FnOnce() -> usize,
        run: impl Fn(&mut Scratch, &[f64], &mut [T]) + Sync,
    ) -> Result<(), Error> {
        let run_share = |input: &[f64], output: &mut [T]| {
            self.shared.scratch.with(|scratch| {
                let mut tiles = input
                    .chunks(TILE * input_len)
                    .zip(output.chunks_mut(TILE * output_len))
                    .peekable();
                while let Some((input, output)) = tiles.next() {
                    let next = tiles
                        .peek()
                        .map(|(input, output)| Upcoming::new(input, output));
                    scratch.channels.upcoming = next.unwrap_or_default();
                    run(scratch, input, output);
                }
            });
        };
        let members = input.len() / input_len;
        let mut threads = self.threads.min(members.div_ceil(TILE));
        if threads > 1 {
            threads = threads.min(members.saturating_mul(work()) / WORK_PER_THREAD);
        }
        if threads <= 1 {
            run_share(input, output);
            return Ok(());
        }
        let share = members.div_ceil(threads).next_multiple_of(TILE);
        thread::scope(|scope| {
            let mut shares = input
                .chunks(share * input_len)
                .zip(output.chunks_mut(share * output_len));
            let own = shares.next();
            for (input, output) in shares {
                thread::Builder::new().spawn_scoped(scope, || run_share(input, output))?;
            }
            if let Some((input, output)) = own {
                run_share(input, output);
            }
            Ok(())
        })
    }
}
