//! The operator that is timed.

use std::error::Error;
use std::hint::black_box;
use std::path::{Path, PathBuf};

use opbuild::Input;
use opload::internal::{header::Header, read_header};
use opload::{Operator, Simd};
use serde_json::Value;

use crate::cost::Cost;
use crate::timing::seconds;

pub type Outcome<T> = Result<T, Box<dyn Error>>;

pub struct Subject {
    pub path: PathBuf,
    pub op: Operator,
    pub header: Header,
    /// Any input takes the same time.
    pub xf0: Vec<f64>,
}

impl Subject {
    pub fn open(path: &Path, simd: Simd) -> Outcome<Self> {
        let op = Operator::open(path)?.with_simd(simd)?;
        Ok(Self {
            path: path.to_owned(),
            header: read_header(&std::fs::read(path)?)?.1,
            xf0: Input::read("les-houches", &op)?.xf().to_vec(),
            op,
        })
    }

    /// The time of `work`, beside the bounds that its `cost` sets.
    pub fn time<T>(&self, cost: Cost, mut work: impl FnMut() -> Result<T, opload::Error>) -> Value {
        let expectation = "the benchmark asks for what the operator holds";
        let time = seconds(|| drop(black_box(work().expect(expectation))));
        cost.beside(time, self.op.simd())
    }
}
