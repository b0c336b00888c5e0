use opload::{Error, Operator, Scale};

/// x g(0.01, 100 GeV), from the input `model(pdg_id, x)`.
pub fn gluon(artifact: &str, model: impl Fn(i32, f64) -> f64) -> Result<f64, Error> {
    let op = Operator::open(artifact)?;
    let xf0 = op.sample(model); // x f(x) on the nodes
    let mut pdf = op.evolve(&xf0)?; // all scales at once
    pdf.update(&xf0)?; // in a fit's loop: no allocation
    pdf.flavor(21, 0.01, Scale::q(100.0))
}
