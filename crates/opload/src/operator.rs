//! Opening an artifact, and what it says about itself.

use std::fmt;
use std::fs::File;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;

use memmap2::Mmap;

use crate::content::Content;
use crate::flavor::ROWS;
use crate::grid::Grid;
use crate::span::Weights;
use crate::{Digest, Error, Scale, Simd, Start, StoredScale, artifact, batch};

/// A stored evolution operator. Clones share the map of the file, and any number of threads may
/// use one operator at once.
#[derive(Clone)]
pub struct Operator {
    pub(crate) shared: Arc<Content>,
    /// The reference value of alpha_s, unless it is the one that the artifact opens with.
    pub(crate) varied_alpha_s: Option<f64>,
    pub(crate) simd: Simd,
    pub(crate) threads: usize,
    pub(crate) verifies: bool,
}

/// As [`Operator::open`], for a file that may have no name.
pub fn map_open_file(file: &File) -> Result<Operator, Error> {
    Operator::new(artifact::map_file(file)?)
}

/// An operator's grid.
pub fn grid(operator: &Operator) -> &Grid {
    &operator.shared.grid
}

impl Operator {
    /// Maps an artifact into memory and checks its header. Each section is checked on first use.
    ///
    /// The file may be renamed, replaced or deleted while it is open, but not written to.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        map_open_file(&artifact::open_file(path.as_ref())?)
    }

    /// Opens a copy of an artifact's bytes, which need no alignment.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::new(artifact::map_copy(bytes)?)
    }

    fn new(bytes: Mmap) -> Result<Self, Error> {
        Ok(Self {
            shared: Arc::new(Content::new(bytes)?),
            varied_alpha_s: None,
            simd: Simd::best(),
            threads: 1,
            verifies: true,
        })
    }

    /// Insists that this is the artifact with the given digest.
    pub fn with_digest(self, expected: Digest) -> Result<Self, Error> {
        match self.digest() {
            found if found == expected => Ok(self),
            found => Err(Error::DigestMismatch { expected, found }),
        }
    }

    /// Lets large batches use this many threads, or all cores for 0. The default is 1.
    /// Results do not depend on it.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        Self {
            threads: if threads == 0 { cores() } else { threads },
            ..self
        }
    }

    /// Uses the given instruction set instead of the fastest.
    pub fn with_simd(self, simd: Simd) -> Result<Self, Error> {
        if simd.is_available() {
            Ok(Self { simd, ..self })
        } else {
            Err(Error::SimdUnavailable(simd))
        }
    }

    /// Skips the check of each section on first use. A damaged section then gives wrong numbers.
    #[must_use]
    pub fn without_verification(self) -> Self {
        Self {
            verifies: false,
            ..self
        }
    }

    /// Reads and checks the whole artifact now.
    pub fn verify(&self) -> Result<(), Error> {
        self.shared.artifact.verify()
    }

    /// The BLAKE3 hash of the file as it was written. It costs nothing, and every section that
    /// passes its check is a part of the file with this digest.
    pub fn digest(&self) -> Digest {
        self.shared.artifact.digest()
    }

    /// The size of the file, in bytes.
    pub fn file_size(&self) -> u64 {
        self.shared.artifact.len() as u64
    }

    /// The version of the file's format.
    pub fn format_version(&self) -> u32 {
        self.shared.artifact.version()
    }

    /// The version of the numerics that built it.
    pub fn numerics_version(&self) -> u32 {
        self.shared.numerics_version
    }

    /// The complete setup, as the text of a card.
    pub fn card(&self) -> &str {
        &self.shared.card
    }

    /// The relative error that the builder measured.
    pub fn accuracy(&self) -> f64 {
        self.shared.accuracy
    }

    /// The instruction set in use.
    pub fn simd(&self) -> Simd {
        self.simd
    }

    /// The x at which input is needed, ascending. x = 1, where x f(x) vanishes, is not among them.
    pub fn x(&self) -> &[f64] {
        self.shared.grid.x()
    }

    /// The number of values in one set of distributions: the flavors times the nodes.
    pub fn input_len(&self) -> usize {
        self.flavors().len() * self.x().len()
    }

    /// The stored scales, ascending. One on a threshold comes twice, the lower nf first.
    pub fn scales(&self) -> impl ExactSizeIterator<Item = StoredScale> {
        let weights = self.series_weights();
        self.shared
            .spans
            .stored
            .iter()
            .map(move |span| StoredScale {
                q2: span.q2_low,
                nf: span.nf,
                alpha_s: span.alpha_s(span.q2_low, &weights),
            })
    }

    /// The scale at which the input is given. An artifact of format 1 has it only in its card.
    pub fn start(&self) -> Option<Start> {
        self.shared.start.as_ref().map(|start| Start {
            q2: start.q2,
            nf: start.nf,
            alpha_s: self.series_weights().sum(&start.alpha_s),
        })
    }

    /// The lowest and highest Q² of the range, if there is one.
    pub fn q2_range(&self) -> Option<(f64, f64)> {
        self.shared.spans.q2_range()
    }

    /// alpha_s(Q²) at a stored scale or anywhere in the range, with that scale's nf.
    pub fn alpha_s(&self, scale: Scale) -> Result<f64, Error> {
        Ok(self
            .shared
            .spans
            .find(scale)?
            .alpha_s(scale.q2, &self.series_weights()))
    }

    /// The number of active flavors at a stored scale or anywhere in the range.
    pub fn nf(&self, scale: Scale) -> Result<u8, Error> {
        Ok(self.shared.spans.find(scale)?.nf)
    }

    /// An input made from `xf(pdg_id, x)`. The gluon's id is 21, and the photon's 22.
    pub fn sample(&self, mut xf: impl FnMut(i32, f64) -> f64) -> Vec<f64> {
        let points = self
            .flavors()
            .iter()
            .flat_map(|&id| self.x().iter().map(move |&x| (id, x)));
        points.map(|(id, x)| xf(id, x)).collect()
    }

    /// The quarks and the gluon at any `x`, from the values `xf` on the nodes.
    pub fn interpolate(&self, xf: &[f64], x: f64) -> Result<[f64; 13], Error> {
        let mut values = [0.0; ROWS];
        self.interpolate_into(xf, x, &mut values[..self.flavors().len()])?;
        let [values @ .., _photon] = values;
        Ok(values)
    }

    /// All the [`flavors`](Self::flavors) at any `x`, from their values `xf` on the nodes.
    pub fn interpolate_into(&self, xf: &[f64], x: f64, values: &mut [f64]) -> Result<(), Error> {
        batch::check_len("the distributions", xf.len(), self.input_len())?;
        batch::check_len("the output", values.len(), self.flavors().len())?;
        let mut buffer = Weights::default();
        let (first, weights) = self.shared.grid.weights(x, &mut buffer)?;
        for (value, row) in values.iter_mut().zip(xf.chunks(self.x().len())) {
            // Starting from +0 keeps a vanishing flavor from printing as -0.
            let terms = weights.iter().zip(&row[first..]);
            *value = terms.fold(0.0, |sum, (weight, value)| sum + weight * value);
        }
        Ok(())
    }
}

impl fmt::Debug for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Operator")
            .field("digest", &self.digest())
            .field("nodes", &self.x().len())
            .finish_non_exhaustive()
    }
}
