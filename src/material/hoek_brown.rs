//! The generalised Hoek-Brown criterion (Hoek, Carranza-Torres and Corkum 2002):
//! `s1 - s3 <= sci x^a` with `x = mb s3 / sci + s`, and compression positive.
//!
//! With `N = ds1/ds3 = 1 + a mb x^(a - 1)`, the Mohr envelope passes through
//! `sigma = s3 + (s1 - s3) / (N + 1)` and `tau = (s1 - s3) sqrt(N) / (N + 1)`, with slope
//! `(N - 1) / (2 sqrt(N))`. The solver gets chords of that envelope for a lower bound and tangents
//! for an upper bound. The check uses the true curve.

use super::{Cones, Criterion, Fit, FitSide, Kind, Line, Range, Site};
use crate::numeric::{FULL_PRECISION, minimise, significant};
use std::sync::Arc;

pub(super) const KIND: Kind = Kind {
    name: "hoek_brown",
    keys: &["compressive_strength", "gsi", "mi", "disturbance"],
    effective_stress: true,
    build: |keys| {
        let intact = keys.required("compressive_strength", Range::Positive)?;
        let gsi = keys.required("gsi", Range::Between(0.0, 100.0))?;
        let mi = keys.required("mi", Range::Between(0.1, 100.0))?;
        let disturbance = keys
            .optional("disturbance", Range::Between(0.0, 1.0))?
            .unwrap_or(0.0);
        Ok(Arc::new(HoekBrown {
            intact,
            mb: mi * ((gsi - 100.0) / (28.0 - 14.0 * disturbance)).exp(),
            s: ((gsi - 100.0) / (9.0 - 3.0 * disturbance)).exp(),
            a: 0.5 + ((-gsi / 15.0).exp() - (-20.0_f64 / 3.0).exp()) / 6.0,
        }))
    },
};

#[derive(Clone, Debug)]
struct HoekBrown {
    intact: f64,
    mb: f64,
    s: f64,
    a: f64,
}

/// A point of the Mohr envelope, and the slope there.
struct Touch {
    sigma: f64,
    tau: f64,
    slope: f64,
}

impl HoekBrown {
    fn tensile(&self) -> f64 {
        self.s * self.intact / self.mb
    }

    fn touch(&self, x: f64) -> Touch {
        let power = x.powf(self.a);
        let steepening = self.a * self.mb * power / x;
        let share = self.intact * power / (steepening + 2.0);
        let root = (1.0 + steepening).sqrt();
        Touch {
            sigma: (x - self.s) * self.intact / self.mb + share,
            tau: share * root,
            slope: steepening / (2.0 * root),
        }
    }

    /// Values of `x` for the corners of the fit. A step `d` in `ln x` loses `a (1 - a) d^2 / 8` of
    /// the strength. Steps lengthen outside the stresses that matter, and land on `x = s`.
    fn stations(&self, fit: Fit) -> impl Iterator<Item = f64> {
        let step = (8.0 * fit.error / (self.a * (1.0 - self.a))).sqrt();
        let busiest = (1.0 + self.mb * fit.stress / (self.intact * self.s)).ln();
        let mut logs = vec![0.0];
        let mut at = 0.0;
        while at > -5.0 {
            at -= step * (1.0 + busiest / 4.0 - 2.0 * at);
            logs.push(at);
        }
        logs.reverse();
        at = 0.0;
        while at < busiest + 8.0 {
            at +=
                step * (1.0 + (busiest - 2.0 - at).max(0.0) / 4.0 + 3.0 * (at - busiest).max(0.0));
            logs.push(at);
        }
        let s = self.s;
        logs.into_iter().map(move |log| s * log.exp())
    }
}

impl Criterion for HoekBrown {
    fn cones(&self, at: Site, fit: Fit) -> Cones {
        let through = |p: &Touch, slope: f64| {
            Line::coulomb(
                (p.tau - slope * p.sigma) / at.reduction,
                slope / at.reduction,
            )
        };
        let touches = self.stations(fit).map(|x| self.touch(x));
        if fit.side == FitSide::Outside {
            return Cones::Lines(
                touches
                    .map(|p| through(&p, p.slope))
                    .chain([Line {
                        intercept: self.tensile(),
                        slope: 1.0,
                    }])
                    .collect(),
            );
        }
        let mut last = Touch {
            sigma: -self.tensile(),
            tau: 0.0,
            slope: f64::INFINITY,
        };
        let mut lines = smallvec::SmallVec::new();
        for next in touches {
            lines.push(through(
                &last,
                (next.tau - last.tau) / (next.sigma - last.sigma),
            ));
            last = next;
        }
        lines.push(through(&last, 0.0));
        Cones::Lines(lines)
    }

    /// The distance from the centre to the nearest tangent of the envelope.
    fn radius(&self, at: Site, centre: f64) -> f64 {
        minimise(1e-12, 1.0, FULL_PRECISION, |sine| {
            self.dissipation(at, sine, 1.0) + centre * sine
        })
        .1
    }

    /// The work is greatest where the envelope's slope is that of the flow.
    fn dissipation(&self, at: Site, volume: f64, shear: f64) -> f64 {
        let sliding = ((shear - volume) * (shear + volume)).max(0.0).sqrt() / at.reduction;
        if sliding <= 1e-12 * volume {
            return self.tensile() * volume;
        }
        let slope = volume / sliding;
        let steepening = 2.0 * slope * (slope + slope.hypot(1.0));
        let touch = self.touch((steepening / (self.a * self.mb)).powf(1.0 / (self.a - 1.0)));
        touch.tau * sliding - touch.sigma * volume
    }

    fn dilation(&self, _: Site) -> (f64, f64) {
        (0.0, 1.0)
    }

    fn is_curved(&self) -> bool {
        true
    }

    /// Its own value is dear to compute, and half the uniaxial strength is of the same kind.
    fn cohesive_strength(&self, at: Site) -> f64 {
        self.intact * self.s.powf(self.a) / (2.0 * at.reduction)
    }

    fn describe(&self) -> String {
        let [mb, s, a] = [self.mb, self.s, self.a].map(|value| significant(value, 4));
        format!(
            "Hoek-Brown, σci = {}, mb = {mb}, s = {s}, a = {a}",
            significant(self.intact, 5)
        )
    }
}
