//! From a setup to the bytes of its artifact: choose the grid, plan the maps, compute and write.

mod blocks;
mod error_measure;
mod plan;
mod predictions;
mod probes;
mod span;
mod tuning;

use std::fs::File;
use std::ops::ControlFlow;
use std::path::Path;

use opload::{Digest, Operator, Simd};

pub(crate) use span::Span;

use crate::{Error, Setup};

/// Changes whenever the same card would give other bytes, so that a store never serves a file of
/// older numerics.
pub const NUMERICS_VERSION: u32 = 1;

/// What a [`Builder`] has to say while it works.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Something that the user should know, although the work goes on.
    Warning(&'a str),
    /// How far a build is. `total` is 0 while the grid is still being chosen.
    #[non_exhaustive]
    Progress {
        /// Matrices written.
        done: usize,
        /// Matrices in the artifact.
        total: usize,
    },
}

type Handler<'a> = dyn Fn(Event<'_>) -> ControlFlow<()> + Sync + 'a;

/// How to build. No option changes the bytes of the result.
pub struct Builder<'a> {
    threads: usize,
    simd: Simd,
    handler: Box<Handler<'a>>,
}

impl Default for Builder<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Builder<'a> {
    /// Uses all cores and the fastest instruction set, and prints warnings to standard error.
    pub fn new() -> Self {
        let print = |event: Event<'_>| {
            if let Event::Warning(text) = event {
                crate::report("warning", text);
            }
            ControlFlow::Continue(())
        };
        Self {
            threads: 0,
            simd: Simd::best(),
            handler: Box::new(print),
        }
    }

    /// Uses this many threads; 0 means `RAYON_NUM_THREADS`, or else all cores.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Uses the given instruction set instead of the fastest.
    pub fn with_simd(self, simd: Simd) -> Result<Self, Error> {
        if !Simd::available().contains(&simd) {
            return Err(opload::Error::SimdUnavailable(simd).into());
        }
        Ok(Self { simd, ..self })
    }

    /// Sends events to `handler`, from any thread. By breaking at a progress event, it cancels the
    /// build.
    #[must_use]
    pub fn on_event(self, handler: impl Fn(Event<'_>) -> ControlFlow<()> + Sync + 'a) -> Self {
        Self {
            handler: Box::new(handler),
            ..self
        }
    }

    /// Builds an operator outside any store. Its file has no name, and vanishes with it.
    pub fn build(&self, setup: &Setup) -> Result<Operator, Error> {
        let directory = std::env::temp_dir();
        let mut file = tempfile::tempfile().map_err(Error::io("write in", &directory))?;
        self.write(setup, &mut file, &directory)?;
        let operator = opload::internal::map_open_file(&file)?;
        self.warn_of_shortfall(setup, &operator);
        Ok(operator)
    }

    /// Checks that building the setup inside `operator` gives the same bytes again.
    pub fn reproduce(&self, operator: &Operator) -> Result<(), Error> {
        let version = operator.numerics_version();
        if version != NUMERICS_VERSION {
            return Err(Error::NotReproduced(format!(
                "it was built with numerics version {version}, and this release has version {NUMERICS_VERSION}"
            )));
        }
        match self.build(&Setup::of(operator)?)?.digest() {
            digest if digest == operator.digest() => Ok(()),
            digest => Err(Error::NotReproduced(format!(
                "building its setup gives other bytes, with digest {digest}"
            ))),
        }
    }

    /// Writes the artifact into an empty `file`, which lies in `directory`.
    pub(crate) fn write(
        &self,
        setup: &Setup,
        file: &mut File,
        directory: &Path,
    ) -> Result<Digest, Error> {
        self.in_threads(|| {
            let tuned = tuning::tune(setup, self)?;
            plan::write(setup, &tuned, file, directory, self)
        })
    }

    /// Runs `work` in a pool of its own; a shared one would not survive a fork.
    pub(crate) fn in_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .build();
        pool.map_err(|cause| {
            Error::io("start", Path::new("threads"))(std::io::Error::other(cause))
        })?
        .install(work)
    }

    pub(crate) fn simd(&self) -> Simd {
        self.simd
    }

    pub(crate) fn warn(&self, text: impl AsRef<str>) {
        let _ = (self.handler)(Event::Warning(text.as_ref()));
    }

    fn progress(&self, done: usize, total: usize) -> Result<(), Error> {
        (self.handler)(Event::Progress { done, total })
            .continue_value()
            .ok_or(Error::Cancelled)
    }

    pub(crate) fn warn_of_shortfall(&self, setup: &Setup, operator: &Operator) {
        let reached = operator.accuracy();
        let Some(asked) = setup.accuracy().filter(|&asked| reached > asked) else {
            return;
        };
        let cause = match setup.terms {
            Some(terms) => format!("with series.terms = {terms}; raise it, or leave it out"),
            None => "in this setup".to_owned(),
        };
        self.warn(format!("the operator reaches an accuracy of {reached:.1e}; the {asked:e} asked for cannot be reached {cause}"));
    }
}
