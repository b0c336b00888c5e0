//! Packed blocks times vectors.

use pulp::Simd;

use super::{Kernel, Line, accumulate, load, prefetch, store};

/// The most blocks in a group.
pub(crate) const MAX_BLOCKS: usize = 4;
/// The most vectors that share one load of the matrix; batches are taken this many at a time.
pub(crate) const TILE: usize = 6;

/// A group of blocks applied to every one of `count` vectors.
pub(crate) struct Product<'a> {
    /// By panel, then column, then block.
    pub matrix: &'a [Line],
    pub blocks: usize,
    pub panel_starts: &'a [u32],
    pub columns: usize,
    /// The offset of each vector in `inputs`, and of its first product in `outputs`.
    pub vectors: &'a [(usize, usize)],
    pub inputs: &'a [f64],
    pub outputs: &'a mut [Line],
    /// The distance in `outputs` from one block's product to the next block's.
    pub block_stride: usize,
    /// Whether to add to `outputs` or to overwrite them.
    pub adds: bool,
}

/// How many lines of sums fit in the registers, with a quarter left for the operands.
const fn capacity<S: Simd, const W: usize>() -> usize {
    S::REGISTER_COUNT * 3 / 4 / W
}

impl Kernel for Product<'_> {
    #[inline(always)]
    fn run<S: Simd, const W: usize>(mut self, simd: S) {
        let capacity = capacity::<S, W>();
        for vectors in self.vectors.chunks(TILE.min(capacity)) {
            let mut first = 0;
            while first < self.blocks {
                let blocks = (capacity / vectors.len()).min(self.blocks - first);
                macro_rules! select {
                    ($($b:literal x $v:literal),*) => {
                        match (blocks, vectors.len()) {
                            // The constant test keeps tiles that cannot occur out of the binary.
                            $(($b, $v) => if const { $b * $v <= self::capacity::<S, W>() } {
                                self.tile::<S, W, $b, $v>(simd, first, vectors);
                            })*
                            _ => unreachable!("a group has at most MAX_BLOCKS blocks"),
                        }
                    };
                }
                select!(
                    1 x 1, 1 x 2, 1 x 3, 1 x 4, 1 x 5, 1 x 6, 2 x 1, 2 x 2, 2 x 3, 2 x 4, 2 x 5, 2 x 6,
                    3 x 1, 3 x 2, 3 x 3, 3 x 4, 3 x 5, 3 x 6, 4 x 1, 4 x 2, 4 x 3, 4 x 4, 4 x 5, 4 x 6
                );
                first += blocks;
            }
        }
    }
}

impl Product<'_> {
    /// `B` blocks from `first` on, times `V` vectors, with all sums held in registers.
    #[inline(always)]
    #[allow(
        clippy::needless_range_loop,
        reason = "constant ranges, unrolled into registers"
    )]
    fn tile<S: Simd, const W: usize, const B: usize, const V: usize>(
        &mut self,
        simd: S,
        first: usize,
        vectors: &[(usize, usize)],
    ) {
        let vectors = &vectors[..V];
        let (blocks, mut matrix) = (self.blocks, self.matrix);
        assert!(first + B <= blocks && blocks <= MAX_BLOCKS);
        // A plain loop, since `array::from_fn` is not inlined here.
        let mut inputs: [&[f64]; V] = [&[]; V];
        for v in 0..V {
            inputs[v] = &self.inputs[vectors[v].0..][..self.columns];
        }
        for (panel, &start) in self.panel_starts.iter().enumerate() {
            let start = self.columns.min(start as usize);
            let lines = &matrix[..(self.columns - start) * blocks];
            matrix = &matrix[lines.len()..];

            let mut sums = [[[simd.splat_f64s(0.0); W]; B]; V];
            for column in start..self.columns {
                let mut entries = [[simd.splat_f64s(0.0); W]; B];
                for b in 0..B {
                    // SAFETY: first + b < blocks, and `lines` holds `blocks` lines for each column
                    // from `start` on. A checked index costs a tenth of the speed here.
                    let line =
                        unsafe { lines.get_unchecked((column - start) * blocks + first + b) };
                    prefetch(line);
                    entries[b] = load::<S, W>(&line.0);
                }
                for v in 0..V {
                    let factor = simd.splat_f64s(inputs[v][column]);
                    for b in 0..B {
                        accumulate(simd, &mut sums[v][b], &entries[b], factor);
                    }
                }
            }
            for v in 0..V {
                for b in 0..B {
                    let output =
                        &mut self.outputs[vectors[v].1 + (first + b) * self.block_stride + panel];
                    let mut sum = sums[v][b];
                    if self.adds {
                        accumulate(
                            simd,
                            &mut sum,
                            &load::<S, W>(&output.0),
                            simd.splat_f64s(1.0),
                        );
                    }
                    output.0 = store::<S, W>(sum);
                }
            }
        }
    }
}
