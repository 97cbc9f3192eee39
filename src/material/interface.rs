//! The strength of a surface: a slip line in the soil, a joint, or a contact.
//!
//! Its shear strength is `roughness` times the Mohr envelope of a criterion. A velocity jump with
//! opening `n` and sliding `t` then dissipates like a strain rate with `volume = n` and
//! `shear = |(n, roughness t)|`.

use super::{Criterion, Flow, Site};
use crate::geometry::Point;
use crate::numeric::{FULL_PRECISION, minimise};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Interface<'a> {
    pub criterion: &'a dyn Criterion,
    pub roughness: f64,
    /// Whether the normal stress may be tensile. If not, the surface opens freely.
    pub tension: bool,
    /// It counts only for a criterion that depends on direction.
    pub normal: Point,
}

impl Interface<'_> {
    /// The least opening that the flow rule asks of a unit of sliding.
    pub fn least_opening(&self, at: Site) -> f64 {
        let sine = self.criterion.dilation(at).0;
        self.roughness * sine / (1.0 - sine * sine).sqrt()
    }

    /// The middle of the shear stresses that it bears, and what multiplies their range.
    pub fn skew(&self, at: Site) -> (f64, f64) {
        let skew = self.criterion.skew(at);
        let (middle, gain) = skew.map_or((0.0, 1.0), |skew| skew.on_surface(self.normal));
        (self.roughness * middle, gain)
    }

    pub fn flow(&self, at: Site, opening: f64, sliding: f64, slack: f64) -> Flow {
        let (middle, gain) = self.skew(at);
        let mut flow = self.even_flow(at, opening, gain * sliding, slack);
        flow.dissipation += middle * sliding;
        flow
    }

    /// As if it were as strong in both directions of sliding.
    fn even_flow(&self, at: Site, opening: f64, sliding: f64, slack: f64) -> Flow {
        let bonded = |opening: f64| {
            self.criterion
                .flow(at, opening, opening.hypot(self.roughness * sliding), slack)
        };
        let least = self.least_opening(at) * sliding.abs();
        if self.tension || opening <= least {
            return bonded(opening);
        }
        // Any part of the opening may be a free gap: the criterion takes the cheapest share.
        let most = if self.criterion.dilation(at).1 < 1.0 {
            least
        } else {
            opening
        };
        bonded(
            minimise(least, most, FULL_PRECISION, |share| {
                bonded(share).dissipation
            })
            .0,
        )
    }

    /// By how much a traction exceeds the strength: the most that it gains over the dissipation on
    /// any admissible jump of unit size. `normal` is positive in tension.
    pub fn excess(&self, at: Site, normal: f64, shear: f64) -> f64 {
        let (middle, gain) = self.skew(at);
        let shear = (shear - middle) / gain;
        let least = self.least_opening(at);
        let first = (least / (1.0 + least)).max(if self.criterion.is_curved() {
            1e-12
        } else {
            0.0
        });
        let margin = |opening: f64| {
            let sliding = 1.0 - opening;
            let flow =
                self.criterion
                    .flow(at, opening, opening.hypot(self.roughness * sliding), 0.0);
            flow.dissipation - normal * opening - shear.abs() * sliding
        };
        let excess = -minimise(first, self.criterion.dilation(at).1, FULL_PRECISION, margin).1;
        if self.tension {
            excess
        } else {
            excess.max(normal)
        }
    }
}
