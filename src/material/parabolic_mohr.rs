//! The parabolic Mohr envelope `tau^2 = lambda (sigma + st)`, with `sigma` positive in compression
//! and `lambda = sc + 2 st - 2 sqrt(sc st + st^2)`.
//!
//! A circle touches its flanks when `R^2 = lambda (P + st) - lambda^2 / 4`, but a circle with
//! `R < lambda / 2` touches the tip first. Both cases are covered by asking that some `t >= 0` has
//! `(R + t)^2 <= lambda (P + t + st) - lambda^2 / 4`.

use super::{Cones, Criterion, Fit, Kind, Range, Site};
use crate::numeric::significant;
use std::sync::Arc;

pub(super) const KIND: Kind = Kind {
    name: "parabolic_mohr",
    keys: &["compressive_strength", "tensile_strength"],
    effective_stress: true,
    build: |keys| {
        let compressive = keys.required("compressive_strength", Range::Positive)?;
        let tensile = keys.required("tensile_strength", Range::Positive)?;
        let fault =
            "the parabola needs a compressive strength of at least 3 times the tensile strength";
        match ParabolicMohr::new(compressive, tensile) {
            Some(criterion) => Ok(Arc::new(criterion)),
            None => Err(keys.refuse(
                "tensile_strength",
                fault,
                "lower this, or use `mohr_coulomb` with a `tension_cutoff`",
            )),
        }
    },
};

#[derive(Clone, Debug)]
pub(crate) struct ParabolicMohr {
    compressive: f64,
    tensile: f64,
    pub lambda: f64,
}

impl ParabolicMohr {
    /// `None` where the parabola through both strengths would cut the circle of uniaxial tension.
    pub fn new(compressive: f64, tensile: f64) -> Option<Self> {
        let lambda = ((compressive + tensile).sqrt() - tensile.sqrt()).powi(2);
        (tensile > 0.0 && compressive >= 3.0 * tensile).then_some(Self {
            compressive,
            tensile,
            lambda,
        })
    }

    fn reduced_lambda(&self, at: Site) -> f64 {
        self.lambda / (at.reduction * at.reduction)
    }
}

impl Criterion for ParabolicMohr {
    /// `u^2 <= a b` is the cone `a + b >= |(a - b, 2 u)|`. Here `a = lambda / k` and
    /// `b = k (P + t + st - lambda / 4)`, where `k` makes them alike at collapse.
    fn cones(&self, at: Site, fit: Fit) -> Cones {
        let lambda = self.reduced_lambda(at);
        let k = (lambda / (fit.stress + self.tensile)).sqrt().min(1.0);
        let a = lambda / k;
        let b = k * (self.tensile - lambda / 4.0);
        Cones::Quadratic([[b + a, k, 0.0, k], [b - a, k, 0.0, k], [0.0, 0.0, 2.0, 2.0]])
    }

    fn radius(&self, at: Site, centre: f64) -> f64 {
        let lambda = self.reduced_lambda(at);
        let from_tip = centre + self.tensile;
        if from_tip < lambda / 2.0 {
            from_tip
        } else {
            (lambda * (from_tip - lambda / 4.0)).sqrt()
        }
    }

    fn dissipation(&self, at: Site, volume: f64, shear: f64) -> f64 {
        self.tensile * volume
            + self.reduced_lambda(at) / 4.0 * (shear - volume) * (shear + volume) / volume
    }

    fn dilation(&self, _: Site) -> (f64, f64) {
        (0.0, 1.0)
    }

    fn is_curved(&self) -> bool {
        true
    }

    fn describe(&self) -> String {
        format!(
            "parabolic Mohr, σc = {}, σt = {}",
            significant(self.compressive, 5),
            significant(self.tensile, 5)
        )
    }
}
