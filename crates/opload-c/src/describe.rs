//! What the library and an operator say about themselves.

use std::collections::BTreeMap;
use std::ffi::{CString, c_char, c_int};

use opload::{Operator, Scale};

use crate::arguments::{Out, c_string, required, scale};
use crate::open::{OperatorHandle, operator};
use crate::status::{Status, guard};

/// `opload_scale`.
#[repr(C)]
struct StoredScale {
    q2: f64,
    nf: c_int,
}

/// `opload_point`.
#[repr(C)]
struct Point {
    observable: *const c_char,
    target: *const c_char,
    x: f64,
    q2: f64,
}

/// An operator's texts and lists in C's layout, for callers to borrow until they close it.
pub struct Description {
    digest: CString,
    card: CString,
    scales: Vec<StoredScale>,
    points: Vec<Point>,
    /// Owns the strings of `points`.
    _names: BTreeMap<String, CString>,
}

impl Description {
    pub fn new(operator: &Operator) -> Self {
        let mut names = BTreeMap::new();
        for point in operator.points() {
            for name in [&point.observable, &point.target] {
                if !names.contains_key(name) {
                    names.insert(name.clone(), c_string(name));
                }
            }
        }
        let points = operator.points().iter().map(|point| Point {
            observable: names[&point.observable].as_ptr(),
            target: names[&point.target].as_ptr(),
            x: point.x,
            q2: point.q2,
        });
        let scales = operator.scales().map(|stored| StoredScale {
            q2: stored.q2,
            nf: stored.nf.into(),
        });
        Self {
            digest: c_string(&operator.digest().to_string()),
            card: c_string(operator.card()),
            scales: scales.collect(),
            points: points.collect(),
            _names: names,
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn opload_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn opload_digest(op: Option<&OperatorHandle>, digest: Out<*const c_char>) -> c_int {
    guard(|| digest.set("digest", required("op", op)?.description.digest.as_ptr()))
}

#[unsafe(no_mangle)]
extern "C" fn opload_card(op: Option<&OperatorHandle>, card: Out<*const c_char>) -> c_int {
    guard(|| card.set("card", required("op", op)?.description.card.as_ptr()))
}

#[unsafe(no_mangle)]
extern "C" fn opload_accuracy(op: Option<&OperatorHandle>, accuracy: Out<f64>) -> c_int {
    guard(|| accuracy.set("accuracy", operator(op)?.accuracy()))
}

#[unsafe(no_mangle)]
extern "C" fn opload_nodes(
    op: Option<&OperatorHandle>,
    x: Out<*const f64>,
    count: Out<usize>,
) -> c_int {
    guard(|| {
        let nodes = operator(op)?.x();
        x.set("x", nodes.as_ptr())?;
        count.set("count", nodes.len())
    })
}

#[unsafe(no_mangle)]
extern "C" fn opload_scales(
    op: Option<&OperatorHandle>,
    scales: Out<*const StoredScale>,
    count: Out<usize>,
) -> c_int {
    guard(|| {
        let list = &required("op", op)?.description.scales;
        scales.set("scales", list.as_ptr())?;
        count.set("count", list.len())
    })
}

#[unsafe(no_mangle)]
extern "C" fn opload_q2_range(
    op: Option<&OperatorHandle>,
    q2_min: Out<f64>,
    q2_max: Out<f64>,
) -> c_int {
    guard(|| {
        let (low, high) = operator(op)?.q2_range().ok_or_else(|| {
            Status::NoRange.because("the operator holds no range: its card has no q2_range")
        })?;
        q2_min.set("q2_min", low)?;
        q2_max.set("q2_max", high)
    })
}

#[unsafe(no_mangle)]
extern "C" fn opload_points(
    op: Option<&OperatorHandle>,
    points: Out<*const Point>,
    count: Out<usize>,
) -> c_int {
    guard(|| {
        let list = &required("op", op)?.description.points;
        points.set("points", list.as_ptr())?;
        count.set("count", list.len())
    })
}

#[unsafe(no_mangle)]
extern "C" fn opload_alpha_s(
    op: Option<&OperatorHandle>,
    q2: f64,
    nf: c_int,
    alpha_s: Out<f64>,
) -> c_int {
    guard(|| alpha_s.set("alpha_s", operator(op)?.alpha_s(scale(q2, nf)?)?))
}

#[unsafe(no_mangle)]
extern "C" fn opload_nf(op: Option<&OperatorHandle>, q2: f64, nf: Out<c_int>) -> c_int {
    guard(|| nf.set("nf", operator(op)?.nf(Scale::q2(q2))?.into()))
}
