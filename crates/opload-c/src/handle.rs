//! What an operator's handle holds.

use std::collections::BTreeMap;
use std::ffi::{CString, c_char, c_int};

use opload::Operator;

use crate::status::c_string;

/// `opload_scale`.
#[repr(C)]
pub struct StoredScale {
    q2: f64,
    nf: c_int,
}

/// `opload_point`.
#[repr(C)]
pub struct Point {
    observable: *const c_char,
    target: *const c_char,
    x: f64,
    q2: f64,
}

/// `opload_operator`: an operator, and its texts and lists in C's layout for callers to borrow.
pub struct OperatorHandle {
    pub operator: Operator,
    pub digest: CString,
    pub card: CString,
    pub scales: Vec<StoredScale>,
    pub points: Vec<Point>,
    /// Owns the strings of `points`.
    _names: BTreeMap<String, CString>,
}

impl OperatorHandle {
    pub fn new(operator: Operator) -> Self {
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
            operator,
        }
    }
}
