//! Opening an artifact, and what it says about itself.

use std::fmt;
use std::fs::File;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;

use memmap2::Mmap;

use crate::artifact::{self, Artifact};
use crate::batch::{self, ScratchPool};
use crate::flavor::FLAVOR_COUNT;
use crate::format::header::{self, Header};
use crate::format::{limits, preamble, require};
use crate::grid::Grid;
use crate::kernel::Line;
use crate::map::Layout;
use crate::span::{Spans, Weights};
use crate::{Digest, Error, FLAVORS, Point, Scale, Simd, StoredScale};

/// Maps without blocks cost no bytes. Bounding them bounds an evolved table by the file's size.
const MAX_EMPTY_MAPS: usize = 16;
const MAX_LAYOUTS: usize = 64;

/// A stored evolution operator. Clones share the map of the file, and any number of threads may
/// use one operator at once.
#[derive(Clone)]
pub struct Operator {
    pub(crate) shared: Arc<Shared>,
    pub(crate) simd: Simd,
    pub(crate) threads: usize,
    verifies: bool,
}

pub(crate) struct Shared {
    artifact: Artifact,
    numerics_version: u32,
    card: String,
    accuracy: f64,
    pub grid: Grid,
    layouts: Vec<Layout>,
    layout_of_map: Vec<usize>,
    pub spans: Spans,
    pub points: Vec<Point>,
    pub predictions: Vec<usize>,
    pub scratch: ScratchPool,
}

/// Checks the fields that no calculation uses, but that callers print and trust.
fn check_description(header: &Header) -> Result<(), Error> {
    require(
        header.accuracy.is_finite() && header.accuracy >= 0.0,
        "the accuracy is invalid",
    )?;
    require(
        !header.card.contains(|c: char| c.is_control() && c != '\n'),
        "the card holds control characters",
    )?;
    require(header.points.len() <= limits::POINTS, "too many points")?;
    let is_name = |name: &str| !name.contains(char::is_control);
    let is_valid = |point: &header::Point| {
        is_name(&point.observable)
            && is_name(&point.target)
            && (point.x > 0.0 && point.x <= 1.0)
            && (point.q2 > 0.0 && point.q2.is_finite())
    };
    require(header.points.iter().all(is_valid), "a point is invalid")
}

impl Shared {
    fn new(bytes: Mmap) -> Result<Self, Error> {
        let (preamble, header) = artifact::read_header(&bytes)?;
        check_description(&header)?;
        require(header.layouts.len() <= MAX_LAYOUTS, "too many layouts")?;
        let grid = Grid::new(header.grid)?;
        let layouts = header
            .layouts
            .into_iter()
            .map(|layout| Layout::new(layout, grid.x().len()));
        let layouts = layouts.collect::<Result<Vec<_>, _>>()?;
        let layout_of_map: Vec<usize> = header.maps.iter().map(|map| map.layout as usize).collect();
        require(
            layout_of_map.iter().all(|&layout| layout < layouts.len()),
            "a map has no layout",
        )?;
        let sizes: Vec<u64> = layouts.iter().map(Layout::section_bytes).collect();
        let sections = header
            .maps
            .iter()
            .map(|map| (sizes[map.layout as usize], map.hash));
        let empty = sections.clone().filter(|&(size, _)| size == 0).count();
        require(empty <= MAX_EMPTY_MAPS, "too many empty maps")?;

        let shared = Self {
            artifact: Artifact::new(bytes, &preamble, sections)?,
            numerics_version: header.numerics_version,
            card: header.card,
            accuracy: header.accuracy,
            scratch: ScratchPool::new(layouts.iter().map(Layout::scratch_lines).max().unwrap_or(0)),
            grid,
            layouts,
            layout_of_map,
            spans: Spans::new(header.scales, header.range)?,
            points: header.points.into_iter().map(Point::from_wire).collect(),
            predictions: header.predictions.iter().map(|&map| map as usize).collect(),
        };
        shared.check_uses_of_maps()?;
        Ok(shared)
    }

    fn check_uses_of_maps(&self) -> Result<(), Error> {
        let spans = || self.spans.stored.iter().chain(&self.spans.range);
        let mut used: Vec<usize> = spans()
            .flat_map(|span| span.maps())
            .chain(self.predictions.iter().copied())
            .collect();
        used.sort_unstable();
        require(
            used.into_iter().eq(0..self.layout_of_map.len()),
            "each map must be used once",
        )?;
        for span in spans() {
            require(
                span.maps().all(|map| self.layout(map).is_square()),
                "a span's map is not square",
            )?;
            let shared_layout = span
                .steps
                .is_sorted_by(|&a, &b| self.layout_of_map[a] == self.layout_of_map[b]);
            require(shared_layout, "a span's steps differ in layout")?;
        }
        let mut covered = 0;
        for &map in &self.predictions {
            require(covered < self.points.len(), "a prediction has no point")?;
            covered += self.layout(map).output_len();
        }
        require(covered >= self.points.len(), "a point has no prediction")
    }

    pub fn layout(&self, map: usize) -> &Layout {
        &self.layouts[self.layout_of_map[map]]
    }

    /// A map's numbers. [`Operator::ensure_intact`] comes first.
    pub fn section(&self, map: usize) -> &[Line] {
        self.artifact.lines(map)
    }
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
            shared: Arc::new(Shared::new(bytes)?),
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

    #[inline]
    pub(crate) fn ensure_intact(&self, mut maps: impl Iterator<Item = usize>) -> Result<(), Error> {
        if self.verifies {
            maps.try_for_each(|map| self.shared.artifact.verify_once(map))
        } else {
            Ok(())
        }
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
        preamble::FORMAT_VERSION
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

    /// The number of values in one set of distributions: 13 times the number of nodes.
    pub fn input_len(&self) -> usize {
        FLAVOR_COUNT * self.x().len()
    }

    /// The stored scales, ascending. One on a threshold comes twice, the lower nf first.
    pub fn scales(&self) -> impl ExactSizeIterator<Item = StoredScale> {
        self.shared
            .spans
            .stored
            .iter()
            .map(|span| span.stored_scale())
    }

    /// The lowest and highest Q² of the range, if there is one.
    pub fn q2_range(&self) -> Option<(f64, f64)> {
        self.shared.spans.q2_range()
    }

    /// alpha_s(Q²) at a stored scale or anywhere in the range, with that scale's nf.
    pub fn alpha_s(&self, scale: Scale) -> Result<f64, Error> {
        Ok(self.shared.spans.find(scale)?.alpha_s(scale.q2))
    }

    /// The number of active flavors at a stored scale or anywhere in the range.
    pub fn nf(&self, scale: Scale) -> Result<u8, Error> {
        Ok(self.shared.spans.find(scale)?.nf)
    }

    /// An input made from `xf(pdg_id, x)`. The gluon's id is 21.
    pub fn sample(&self, mut xf: impl FnMut(i32, f64) -> f64) -> Vec<f64> {
        let points = FLAVORS
            .iter()
            .flat_map(|&id| self.x().iter().map(move |&x| (id, x)));
        points.map(|(id, x)| xf(id, x)).collect()
    }

    /// All flavors at any `x`, from their values `xf` on the nodes.
    pub fn interpolate(&self, xf: &[f64], x: f64) -> Result<[f64; 13], Error> {
        batch::check_len("the distributions", xf.len(), self.input_len())?;
        let mut buffer = Weights::default();
        let (first, weights) = self.shared.grid.weights(x, &mut buffer)?;
        Ok(std::array::from_fn(|flavor| {
            let values = &xf[flavor * self.x().len() + first..];
            // Starting from +0 keeps a vanishing flavor from printing as -0.
            weights
                .iter()
                .zip(values)
                .fold(0.0, |sum, (weight, value)| sum + weight * value)
        }))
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
