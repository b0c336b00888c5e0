//! Weighted sections summed into one, for a map that is applied to many inputs.

use crate::Simd;
use crate::format::PANEL;
use crate::loops::{self, Line, SumSections, VectorLoop};
use crate::packing::{Packing, Weighted};

/// A section in `f64`, with one strip for each panel. It keeps its memory when it is set anew.
#[derive(Clone, Default)]
pub(crate) struct Sum {
    packing: Packing,
    lines: Vec<Line>,
}

impl Sum {
    pub fn set<'a>(&mut self, simd: Simd, parts: impl Iterator<Item = Weighted<'a>> + Clone) {
        self.packing.cover(parts.clone().map(|part| part.packing));
        let sum = loops::reserve(&mut self.lines, self.packing.lines());
        SumSections {
            parts,
            packing: &self.packing,
            sum,
        }
        .dispatch(simd);
    }

    pub fn numbers(&self) -> Weighted<'_> {
        Weighted {
            packing: &self.packing,
            section: &self.lines,
            weight: 1.0,
        }
    }

    /// The columns and entries of one row of a block, but for some zeros.
    pub fn row(&self, block: usize, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let strip = self.packing.strips(block).get(row / PANEL);
        strip.into_iter().flat_map(move |strip| {
            let entries = self.lines[strip.first_line()..]
                .iter()
                .map(move |line| line.0[row % PANEL]);
            strip.columns().zip(entries)
        })
    }
}
