//! The structure of a map: how flavors are combined before its blocks multiply them, and after.

use crate::Error;
use crate::format::header::{self, Term};
use crate::format::{PANEL, limits, require};

/// A [`header::Use`] in its place among the others.
#[derive(Clone, Copy)]
pub(crate) struct Use {
    pub input: u8,
    pub product: u8,
    /// Whether no use before it adds to its product.
    pub is_first: bool,
}

/// A checked [`header::Layout`].
pub(crate) struct Layout {
    pub inputs: Vec<Vec<Term>>,
    pub blocks: Vec<Vec<Use>>,
    pub outputs: Vec<Vec<Term>>,
    /// Whether some product has no use, and so stays zero.
    pub has_idle_product: bool,
    /// The columns of a block.
    pub nodes: usize,
    /// The rows of a block.
    pub height: usize,
    /// For each flavor, the inputs that it enters.
    pub transposed_inputs: Vec<Vec<Term>>,
    /// For each input, the blocks that multiply it and the products that they add to.
    pub readers: Vec<Vec<(usize, usize)>>,
    /// For each product, the outputs that it enters.
    pub transposed_outputs: Vec<Vec<Term>>,
}

fn transpose(combinations: &[Vec<Term>], sources: usize) -> Result<Vec<Vec<Term>>, Error> {
    let mut transposed = vec![Vec::new(); sources];
    for (row, terms) in combinations.iter().enumerate() {
        require(terms.len() <= sources, "a combination has too many terms")?;
        for &Term { index, weight } in terms {
            require(
                usize::from(index) < sources && weight.is_finite(),
                "a term is invalid",
            )?;
            transposed[usize::from(index)].push(Term {
                index: row as u8,
                weight,
            });
        }
    }
    Ok(transposed)
}

fn non_empty(combinations: &[Vec<Term>]) -> impl Iterator<Item = usize> {
    (0..combinations.len()).filter(|&row| !combinations[row].is_empty())
}

impl Layout {
    /// `rows` and `nodes` are the shape of the distributions that it takes.
    pub fn new(wire: header::Layout, rows: usize, nodes: usize) -> Result<Self, Error> {
        let header::Layout {
            height,
            inputs,
            blocks,
            outputs,
        } = wire;
        require(
            (1..=limits::HEIGHT).contains(&(height as usize)),
            "a block has too many rows, or none",
        )?;
        require(
            inputs.len() <= limits::CHANNELS,
            "a layout has too many inputs",
        )?;
        require(outputs.len() <= rows, "a layout has too many outputs")?;
        require(
            blocks.len() <= limits::BLOCKS,
            "a layout has too many blocks",
        )?;
        let exists = |used: &header::Use| {
            usize::from(used.input) < inputs.len() && usize::from(used.product) < limits::CHANNELS
        };
        let is_valid =
            |uses: &Vec<header::Use>| uses.len() <= limits::CHANNELS && uses.iter().all(exists);
        require(blocks.iter().all(is_valid), "a block's uses are invalid")?;
        let mut is_used = [false; limits::CHANNELS];
        let mut place = |header::Use { input, product }| Use {
            input,
            product,
            is_first: !std::mem::replace(&mut is_used[usize::from(product)], true),
        };
        let blocks: Vec<Vec<Use>> = blocks
            .into_iter()
            .map(|uses| uses.into_iter().map(&mut place).collect())
            .collect();
        let products = is_used
            .iter()
            .rposition(|&is| is)
            .map_or(0, |last| last + 1);
        let mut readers = vec![Vec::new(); inputs.len()];
        for (block, uses) in blocks.iter().enumerate() {
            for used in uses {
                readers[usize::from(used.input)].push((block, usize::from(used.product)));
            }
        }
        Ok(Self {
            readers,
            transposed_inputs: transpose(&inputs, rows)?,
            transposed_outputs: transpose(&outputs, products)?,
            has_idle_product: is_used[..products].contains(&false),
            inputs,
            blocks,
            outputs,
            nodes,
            height: height as usize,
        })
    }

    pub fn products(&self) -> usize {
        self.transposed_outputs.len()
    }

    /// The lines of one input.
    pub fn input_lines(&self) -> usize {
        self.nodes.div_ceil(PANEL)
    }

    /// The panels of a block, and so the lines of one product.
    pub fn panels(&self) -> usize {
        self.height.div_ceil(PANEL)
    }

    /// The lines of all inputs and products.
    pub fn channel_lines(&self) -> usize {
        self.inputs.len() * self.input_lines() + self.products() * self.panels()
    }

    /// The number of values that the map gives.
    pub fn output_len(&self) -> usize {
        self.outputs.len() * self.height
    }

    /// Whether the output has the form of the input.
    pub fn is_square(&self) -> bool {
        self.outputs.len() == self.transposed_inputs.len() && self.height == self.nodes
    }

    /// The flavors that it does not ignore.
    pub fn read_rows(&self) -> impl Iterator<Item = usize> {
        non_empty(&self.transposed_inputs)
    }

    /// The outputs that are not always zero.
    pub fn filled_rows(&self) -> impl Iterator<Item = usize> {
        non_empty(&self.outputs)
    }

    /// Each way in which a block takes a flavor to an output: the three, and the weight.
    pub fn paths(&self) -> impl Iterator<Item = (usize, usize, usize, f64)> {
        let uses = self.blocks.iter().enumerate();
        let uses = uses.flat_map(|(block, uses)| uses.iter().map(move |used| (block, used)));
        uses.flat_map(move |(block, used)| {
            self.transposed_outputs[usize::from(used.product)]
                .iter()
                .flat_map(move |output| {
                    self.inputs[usize::from(used.input)]
                        .iter()
                        .map(move |flavor| {
                            (
                                block,
                                output.index.into(),
                                flavor.index.into(),
                                output.weight * flavor.weight,
                            )
                        })
                })
        })
    }

    /// About the multiplications in one application; a block is roughly a triangle.
    pub fn work(&self) -> usize {
        self.blocks.iter().map(Vec::len).sum::<usize>() * self.height * self.nodes / 2
    }
}
