//! The released API of `opbuild`.

use std::io;
use std::ops::{ControlFlow, RangeInclusive};
use std::path::{Path, PathBuf};

use opbuild::opload::{Operator, Simd};
use opbuild::{Builder, Error, Event, Input, LhapdfWriter, Setup, Store, Stored, limits};

use super::Plain;

implements!(Builder<'_>: Sync + Unpin + Default);
implements!(Error: std::error::Error + Send + Sync + Unpin + From<opload::Error>);
implements!(Event<'_>: Plain + Copy + PartialEq);
implements!(Input: Plain);
implements!(LhapdfWriter: Plain + Default);
implements!(Setup: Plain + PartialEq);
implements!(Store: Plain);
implements!(Stored: Plain);

const _: u32 = opbuild::NUMERICS_VERSION;
const _: [RangeInclusive<usize>; 2] = [limits::INTERVALS, limits::TERMS];
const _: [RangeInclusive<f64>; 4] = [
    limits::X_MIN,
    limits::ACCURACY,
    limits::Q2,
    limits::SCALE_RATIO,
];
const _: [usize; 3] = [limits::TARGETS, limits::POINTS, limits::CARD_BYTES];
const _: f64 = limits::ALPHA_S;
const _: fn() -> String = opbuild::card_template;

fn card_from_set(source: impl AsRef<Path>) -> Result<String, Error> {
    opbuild::card_from_set(source)
}

fn fields(stored: Stored, event: Event<'_>) {
    let _: (PathBuf, Operator) = (stored.path, stored.operator);
    let _: Event<'_> = Event::Warning(String::new().as_str());
    if let Event::Progress { done, total, .. } = event {
        let _: [usize; 2] = [done, total];
    }
}

fn errors(error: Error) {
    let _: Error = Error::Cancelled;
    let _: fn(&'static str) -> Error = Error::Diverged;
    let _: [fn(String) -> Error; 3] = [Error::Input, Error::NotInStore, Error::NotReproduced];
    let _: fn(opload::Error) -> Error = Error::Operator;
    match error {
        Error::Card {
            origin,
            line,
            message,
            ..
        } => {
            let _: (String, Option<usize>, String) = (origin, line, message);
        }
        Error::LandauPole { q2, nf, .. } => {
            let _: (f64, u8) = (q2, nf);
        }
        Error::Artifact { path, cause, .. } => {
            let _: (PathBuf, opload::Error) = (path, cause);
        }
        Error::Io {
            action,
            path,
            cause,
            ..
        } => {
            let _: (&'static str, PathBuf, io::Error) = (action, path, cause);
        }
        _ => {}
    }
}

fn builder<'a>(handler: impl Fn(Event<'_>) -> ControlFlow<()> + Sync + 'a) {
    let _: Builder<'a> = Builder::new().on_event(handler);
    let _: fn(Builder<'a>, usize) -> Builder<'a> = Builder::with_threads;
    let _: fn(Builder<'a>, Simd) -> Result<Builder<'a>, Error> = Builder::with_simd;
    let _: fn(&Builder<'a>, &Setup) -> Result<Operator, Error> = Builder::build;
    let _: fn(&Builder<'a>, &Operator) -> Result<(), Error> = Builder::reproduce;
}

fn input() {
    fn read(source: impl AsRef<Path>, operator: &Operator) -> Result<Input, Error> {
        Input::read(source, operator)
    }
    let _: fn(Vec<f64>, &Operator) -> Result<Input, Error> = Input::from_values;
    let _: fn(&Input) -> &[f64] = Input::xf;
    let _: fn(&Input) -> &[usize] = Input::members;
    let _: fn(&Input) -> &[String] = Input::warnings;
}

fn lhapdf_writer() {
    fn with_description(this: LhapdfWriter, description: impl Into<String>) -> LhapdfWriter {
        LhapdfWriter::with_description(this, description)
    }
    fn write(
        this: &LhapdfWriter,
        operator: &Operator,
        input: &Input,
        directory: impl AsRef<Path>,
    ) -> Result<(), Error> {
        LhapdfWriter::write(this, operator, input, directory)
    }
    let _: fn() -> LhapdfWriter = LhapdfWriter::new;
    let _: fn(LhapdfWriter, bool) -> LhapdfWriter = LhapdfWriter::with_overwrite;
    let _: fn(LhapdfWriter, i32) -> LhapdfWriter = LhapdfWriter::with_particle;
}

fn setup() {
    fn read(path: impl AsRef<Path>) -> Result<Setup, Error> {
        Setup::read(path)
    }
    let _: fn(&str) -> Result<Setup, Error> = Setup::parse;
    let _: fn(&Operator) -> Result<Setup, Error> = Setup::of;
    let _: fn(&Setup) -> String = Setup::card;
}

fn store() {
    fn resolve(
        this: &Store,
        operator: impl AsRef<Path>,
        builder: &Builder<'_>,
    ) -> Result<Stored, Error> {
        Store::resolve(this, operator, builder)
    }
    fn new(directory: impl Into<PathBuf>) -> Store {
        Store::new(directory)
    }
    fn with_read_only(this: Store, directory: impl Into<PathBuf>) -> Store {
        Store::with_read_only(this, directory)
    }
    fn add(this: &Store, path: impl AsRef<Path>) -> Result<Stored, Error> {
        Store::add(this, path)
    }
    fn remove(this: &Store, operator: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        Store::remove(this, operator)
    }
    let _: fn(&Store, &str) -> Result<Stored, Error> = Store::find;
    let _: fn(Option<PathBuf>) -> Store = Store::from_env;
    let _: fn(&Store) -> &Path = Store::directory;
    let _: fn(&Store) -> Result<Vec<PathBuf>, Error> = Store::files;
    let _: fn(&Store, &Setup, &Builder<'_>) -> Result<Stored, Error> = Store::build;
}

fn stored() {
    fn open(path: impl Into<PathBuf>) -> Result<Stored, Error> {
        Stored::open(path)
    }
    let _: fn(&Stored) -> Result<(), Error> = Stored::verify;
}
