//! A Mohr envelope that is a power of the normal stress: `tau = a x^b`, with `x = sigma + d` and
//! compression positive.
//!
//! The solver gets chords of it for a lower bound and tangents for an upper bound. The check uses the
//! true curve. With `b` below a half, no Mohr circle could touch it near its apex.

use super::{Cones, Criterion, Fit, FitSide, Flow, Kind, Line, MohrCoulomb, Range, Site};
use crate::numeric::{FULL_PRECISION, minimise, significant};
use std::sync::Arc;

pub(super) const KIND: Kind = Kind {
    name: "power_law",
    keys: &["a", "b", "d", "ru"],
    effective_stress: true,
    build: |keys| {
        let a = keys.required("a", Range::Positive)?;
        let b = keys.required("b", Range::Between(0.5, 1.0))?;
        let d = keys.optional("d", Range::NonNegative)?.unwrap_or(0.0);
        Ok(match b == 1.0 {
            true => Arc::new(MohrCoulomb::new(a * d, a.atan().to_degrees())),
            false => Arc::new(PowerLaw { a, b, d }),
        })
    },
};

/// The fit runs between these shares of the stress at collapse, in their logarithms. It is closest
/// between the inner two.
const FIT: [f64; 4] = [-14.0, -5.0, 0.0, 6.0];

#[derive(Clone, Debug)]
struct PowerLaw {
    a: f64,
    b: f64,
    d: f64,
}

impl PowerLaw {
    fn tau(&self, x: f64) -> f64 {
        self.a * x.powf(self.b)
    }

    /// Values of `x` for the corners of the fit. A step `s` in `ln x` loses `b (1 - b) s^2 / 8` of
    /// the strength.
    fn stations(&self, fit: Fit) -> Vec<f64> {
        let step = (8.0 * fit.error / (self.b * (1.0 - self.b)))
            .sqrt()
            .min(1.0);
        let mut logs = vec![FIT[0]];
        let mut at = FIT[0];
        while at < FIT[3] {
            let outside = (FIT[1] - at).max(at - FIT[2]).max(0.0);
            at += (step * (1.0 + outside)).min(2.0);
            logs.push(at);
        }
        logs.into_iter()
            .map(|log| (fit.stress + self.d) * log.exp())
            .collect()
    }
}

impl Criterion for PowerLaw {
    fn cones(&self, at: Site, fit: Fit) -> Cones {
        let through = |x: f64, slope: f64| {
            let cohesion = self.tau(x) - slope * (x - self.d);
            Line::coulomb(cohesion / at.reduction, slope / at.reduction)
        };
        let stations = self.stations(fit);
        if fit.side == FitSide::Outside {
            let tangents = stations
                .iter()
                .map(|&x| through(x, self.b * self.tau(x) / x));
            let apex = Line {
                intercept: self.d,
                slope: 1.0,
            };
            return Cones::Lines(tangents.chain([apex]).collect());
        }
        let mut last = 0.0;
        let mut lines = smallvec::SmallVec::new();
        for next in stations {
            lines.push(through(
                last,
                (self.tau(next) - self.tau(last)) / (next - last),
            ));
            last = next;
        }
        lines.push(through(last, 0.0));
        Cones::Lines(lines)
    }

    /// The distance from the centre to the nearest tangent of the envelope.
    fn radius(&self, at: Site, centre: f64) -> f64 {
        let to_tangent = |sine: f64| self.dissipation(at, sine, 1.0) + centre * sine;
        minimise(1e-12, 1.0, FULL_PRECISION, to_tangent)
            .1
            .min(centre + self.d)
    }

    /// The work is greatest where the envelope's slope is that of the flow.
    fn dissipation(&self, at: Site, volume: f64, shear: f64) -> f64 {
        let sliding = ((shear - volume) * (shear + volume)).max(0.0).sqrt() / at.reduction;
        let x = (self.a * self.b * sliding / volume).powf(1.0 / (1.0 - self.b));
        (x * (1.0 / self.b - 1.0) + self.d) * volume
    }

    fn dilation(&self, _: Site) -> (f64, f64) {
        (0.0, 1.0)
    }

    fn is_curved(&self) -> bool {
        true
    }

    fn cohesive_strength(&self, at: Site) -> f64 {
        self.tau(self.d) / at.reduction
    }

    /// Its dissipation grows as a high power of any dilation that is lacking. So where rounding
    /// leaves a rigid part a little shear, it is granted more, which counts as lacking all the same.
    fn flow(&self, at: Site, volume: f64, shear: f64, slack: f64) -> Flow {
        const MORE: f64 = 100.0;
        let granted = (MORE * slack).min(0.2 * shear);
        let admissible = volume.max(granted).max(0.0).min(shear);
        Flow {
            dissipation: match shear > 0.0 {
                true => self.dissipation(at, admissible.max(f64::MIN_POSITIVE), shear),
                false => 0.0,
            },
            defect: (admissible - volume).abs(),
        }
    }

    fn describe(&self) -> String {
        let [a, b, d] = [self.a, self.b, self.d].map(|value| significant(value, 5));
        format!("τ = {a} (σ + {d})^{b}")
    }
}
