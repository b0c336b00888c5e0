//! The two-loop coefficient functions of g1, in the scheme of the helicity kernels of
//! arXiv:1409.5131.
//!
//! The singlet ones are our own fits, good to 5e-7 for 1e-7 <= z <= 1 - 1e-7, to Zijlstra and
//! van Neerven, Nucl. Phys. B417 (1994) 61, with its errata.

use super::{Coefficients, nnlo};
use crate::polynomial::poly;
use crate::{Fraction, Kernel};

/// The non-singlet functions are those of F3 with the signs exchanged.
pub fn kernels(nf: f64) -> Coefficients {
    let f3 = nnlo::f3(nf);
    Coefficients::non_singlet(f3.minus, f3.plus)
        .with_singlet(Kernel::new(pure, nf), Kernel::new(gluon, nf))
}

fn pure(at: &Fraction, nf: f64) -> f64 {
    let Fraction {
        z, zbar, l0, l1, ..
    } = *at;
    let z3 = z * z * z;
    let by_power_of_l0 = [
        57.9152847607 - 51.4299705560 * z - z3 * (6.26171981326 + 0.223594394352 * z3),
        63.5778034851 - 26.3927343232 * z + 11.1379814705 * z3,
        poly(
            z,
            [33.3335784016, -6.50487721367, 5.53201620398, -4.80722574231],
        ),
        4.44445106866 + 4.46013094768 * z,
    ];
    let by_power_of_l1 = [
        poly(zbar, [-15.9986084374, 5.62966672238, 10.4400156108]),
        2.66674134175,
        0.441688875642 * zbar * zbar,
    ];
    nf * (poly(l0, by_power_of_l0) + zbar * l1 * poly(l1, by_power_of_l1))
}

fn gluon(at: &Fraction, nf: f64) -> f64 {
    let Fraction {
        z, zbar, l0, l1, ..
    } = *at;
    let z3 = z * z * z;
    let by_power_of_l0 = [
        poly(z, [218.156813322, -103.921907391, -204.902176823])
            + z3 * z * (129.800315015 - 8.67678768793 * z),
        poly(
            z,
            [369.752777445, 79.5084374356, -36.2635377649, -133.816563729],
        ),
        162.340518551 - 5.31646516714 * z - 69.8721180765 * z3,
        16.2224126523 + 16.2916740573 * z,
    ];
    let by_power_of_l1 = [
        -35.3537956190 - 243.146945717 * zbar,
        -24.0085944931 + 88.4981685798 * zbar,
        poly(zbar, [6.44423252478, -14.1723193801, -2.78546368408]),
    ];
    nf * (poly(l0, by_power_of_l0) + l1 * poly(l1, by_power_of_l1))
}
