//! The bearing capacity of a strip on weightless soil.

use super::{COHESION, FRICTION_ANGLE, Formula, NON_NEGATIVE, input};
use std::f64::consts::PI;

/// `q = c Nc + surcharge Nq`, with `Nq = exp(pi tan(phi)) tan^2(45 + phi / 2)` and
/// `Nc = (Nq - 1) cot(phi)`.
pub(super) const PRANDTL_REISSNER: Formula = Formula {
    name: "prandtl-reissner",
    about: "Bearing capacity of a strip footing on weightless soil",
    kind: "exact collapse load",
    source: "Prandtl and Reissner",
    inputs: &[
        COHESION,
        FRICTION_ANGLE,
        input(
            "surcharge",
            "Pressure beside the footing",
            0.0,
            NON_NEGATIVE,
        ),
    ],
    compute: |inputs| {
        let cohesion = inputs[0];
        let phi = inputs[1].to_radians();
        let surcharge = inputs[2];
        let log_nq = PI * phi.tan() + 2.0 * phi.sin().atanh();
        let nc = if phi > 0.0 {
            log_nq.exp_m1() / phi.tan()
        } else {
            2.0 + PI
        };
        Ok(vec![
            ("q", cohesion * nc + surcharge * log_nq.exp()),
            ("Nc", nc),
            ("Nq", log_nq.exp()),
        ])
    },
};
