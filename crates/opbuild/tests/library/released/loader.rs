//! The released API of `opload`.

use std::fmt::Display;
use std::hash::Hash;
use std::io;
use std::path::Path;
use std::str::FromStr;

use ndarray::{ArrayView, ArrayView2, ArrayViewMut, Dimension};
use opload::{Digest, Error, Evolved, Matrix, Operator, Point, Scale, Simd, StoredScale, limits};

use super::Plain;

implements!(Digest: Plain + Copy + Ord + Hash + Display + From<[u8; 32]> + FromStr<Err = Error>);
implements!(Error: std::error::Error + Send + Sync + Unpin + From<io::Error>);
implements!(Evolved: Plain);
implements!(Matrix: Plain);
implements!(Operator: Plain);
implements!(Point: Plain + PartialEq);
implements!(Scale: Plain + Copy + PartialEq + Display + From<StoredScale>);
implements!(Simd: Plain + Copy + Eq + Display);
implements!(StoredScale: Plain + Copy + PartialEq);

const _: [i32; 13] = opload::FLAVORS;
const _: fn(i32) -> Result<usize, Error> = opload::flavor_index;
const _: [usize; 6] = [
    limits::NODES,
    limits::DEGREE,
    limits::SCALES,
    limits::SPANS,
    limits::POINTS,
    limits::HEADER_BYTES,
];
const _: u64 = limits::FILE_BYTES;
const _: () = assert!(Simd::Portable as u8 == 0 && Simd::Avx2 as u8 == 1);
const _: () = assert!(Simd::Avx512 as u8 == 2 && Simd::Neon as u8 == 3);

fn fields(point: Point, scale: StoredScale) {
    let _: (String, String, f64, f64) = (point.observable, point.target, point.x, point.q2);
    let _: (f64, u8, f64) = (scale.q2, scale.nf, scale.alpha_s);
}

fn errors(error: Error) {
    let _: [Error; 3] = [Error::NotAnArtifact, Error::NoScales, Error::NoPoints];
    let _: fn(io::Error) -> Error = Error::Io;
    let _: fn(Simd) -> Error = Error::SimdUnavailable;
    match error {
        Error::NewerFormat { version, .. } => {
            let _: u32 = version;
        }
        Error::Truncated {
            found, expected, ..
        } => {
            let _: [u64; 2] = [found, expected];
        }
        Error::Damaged { part, .. } => {
            let _: String = part;
        }
        Error::Malformed { reason, .. } => {
            let _: &'static str = reason;
        }
        Error::DigestMismatch {
            expected, found, ..
        } => {
            let _: [Digest; 2] = [expected, found];
        }
        Error::InvalidDigest { text, .. } => {
            let _: String = text;
        }
        Error::Shape { message, .. } => {
            let _: String = message;
        }
        Error::XOutOfRange { x, x_min, .. } => {
            let _: [f64; 2] = [x, x_min];
        }
        Error::ScaleNotStored {
            scale,
            nearest,
            q2_range,
            ..
        } => {
            let _: (Scale, Vec<Scale>, Option<(f64, f64)>) = (scale, nearest, q2_range);
        }
        Error::UnknownFlavor { pdg_id, .. } => {
            let _: i32 = pdg_id;
        }
        _ => {}
    }
}

fn matrix() {
    let _: fn(&Matrix, &[f64], &mut [f64]) -> Result<(), Error> = Matrix::apply;
    let _: fn(&Matrix, &[f64], &mut [f64]) -> Result<(), Error> = Matrix::apply_transposed;
    let _: fn(&Matrix, &[f64]) -> Result<Vec<f64>, Error> = Matrix::dense;
}

fn digest() {
    let _: fn(&Digest) -> &[u8; 32] = Digest::as_bytes;
}

fn evolved() {
    let _: fn(&mut Evolved, &[f64]) -> Result<(), Error> = Evolved::update;
    let _: fn(&Evolved) -> &Operator = Evolved::operator;
    let _: fn(&Evolved, f64, Scale) -> Result<[f64; 13], Error> = Evolved::xf;
    let _: fn(&Evolved, i32, f64, Scale) -> Result<f64, Error> = Evolved::flavor;
    let _: fn(&Evolved, &[f64], &[f64], &mut [f64]) -> Result<(), Error> = Evolved::xf_at_points;
    let _: fn(&Evolved, i32, &[f64], &[f64], &mut [f64]) -> Result<(), Error> =
        Evolved::flavor_at_points;
    let _: fn(&Evolved, Scale) -> Result<f64, Error> = Evolved::alpha_s;
}

fn operator() {
    fn apply_view<D: Dimension>(
        this: &Operator,
        scale: Scale,
        xf0: ArrayView<'_, f64, D>,
        xf: ArrayViewMut<'_, f64, D>,
    ) -> Result<(), Error> {
        Operator::apply_view(this, scale, xf0, xf)
    }
    fn apply_transposed_view<D: Dimension>(
        this: &Operator,
        scale: Scale,
        weights: ArrayView<'_, f64, D>,
        gradient: ArrayViewMut<'_, f64, D>,
    ) -> Result<(), Error> {
        Operator::apply_transposed_view(this, scale, weights, gradient)
    }
    fn predict_view<D: Dimension>(
        this: &Operator,
        xf0: ArrayView<'_, f64, D>,
        values: ArrayViewMut<'_, f64, D::Smaller>,
    ) -> Result<(), Error> {
        Operator::predict_view(this, xf0, values)
    }
    fn open(path: impl AsRef<Path>) -> Result<Operator, Error> {
        Operator::open(path)
    }
    fn scales(this: &Operator) -> impl ExactSizeIterator<Item = StoredScale> {
        Operator::scales(this)
    }
    fn sample(this: &Operator, xf: impl FnMut(i32, f64) -> f64) -> Vec<f64> {
        Operator::sample(this, xf)
    }
    let _: fn(&Operator, Scale, &[f64], &mut [f64]) -> Result<(), Error> = Operator::apply;
    let _: fn(&Operator, Scale, &[f64], &mut [f64]) -> Result<(), Error> =
        Operator::apply_transposed;
    let _: fn(&Operator, Scale) -> Result<Matrix, Error> = Operator::matrix;
    let _: fn(&Operator, ArrayView2<'_, f64>) -> Result<Evolved, Error> = Operator::evolve_view;
    let _: fn(&Operator, &[f64]) -> Result<Evolved, Error> = Operator::evolve;
    let _: fn(&Operator, &[f64], &mut Vec<Evolved>) -> Result<(), Error> = Operator::evolve_batch;
    let _: fn(&Operator, &[f64], &[f64], &[f64], &mut [f64]) -> Result<(), Error> =
        Operator::evolve_transposed;
    let _: fn(&[u8]) -> Result<Operator, Error> = Operator::from_bytes;
    let _: fn(Operator, Digest) -> Result<Operator, Error> = Operator::with_digest;
    let _: fn(Operator, usize) -> Operator = Operator::with_threads;
    let _: fn(Operator, Simd) -> Result<Operator, Error> = Operator::with_simd;
    let _: fn(Operator) -> Operator = Operator::without_verification;
    let _: fn(&Operator) -> Result<(), Error> = Operator::verify;
    let _: fn(&Operator) -> Digest = Operator::digest;
    let _: fn(&Operator) -> u64 = Operator::file_size;
    let _: fn(&Operator) -> u32 = Operator::format_version;
    let _: fn(&Operator) -> u32 = Operator::numerics_version;
    let _: fn(&Operator) -> &str = Operator::card;
    let _: fn(&Operator) -> f64 = Operator::accuracy;
    let _: fn(&Operator) -> Simd = Operator::simd;
    let _: fn(&Operator) -> &[f64] = Operator::x;
    let _: fn(&Operator) -> usize = Operator::input_len;
    let _: fn(&Operator) -> Option<(f64, f64)> = Operator::q2_range;
    let _: fn(&Operator, Scale) -> Result<f64, Error> = Operator::alpha_s;
    let _: fn(&Operator, Scale) -> Result<u8, Error> = Operator::nf;
    let _: fn(&Operator, &[f64], f64) -> Result<[f64; 13], Error> = Operator::interpolate;
    let _: fn(&Operator) -> &[Point] = Operator::points;
    let _: fn(&Operator, &[f64], &mut [f64]) -> Result<(), Error> = Operator::predict;
    let _: fn(&Operator, &[f64], &mut [f64]) -> Result<(), Error> = Operator::predict_transposed;
}

fn scale() {
    const fn q2(q2: f64) -> Scale {
        Scale::q2(q2)
    }
    const fn q(q: f64) -> Scale {
        Scale::q(q)
    }
    const fn with_nf(this: Scale, nf: u8) -> Scale {
        Scale::with_nf(this, nf)
    }
}

fn simd() {
    let _: fn() -> Vec<Simd> = Simd::available;
    let _: fn() -> Simd = Simd::best;
}
