//! Undrained clay whose strength depends on the direction of the stress, after Davis and Christian
//! (1971). With `p = (xx - yy) / 2`, positive under vertical compression:
//!
//! ```text
//! ((p - (compression - extension) / 2) / ((compression + extension) / 2))^2 + (xy / simple_shear)^2 <= 1
//! ```
//!
//! That is Tresca's circle for `simple_shear`, once the stress is skewed.

use super::{Cones, Criterion, Fit, Kind, MohrCoulomb, Range, Site, Skew};
use crate::numeric::significant;
use std::sync::Arc;

pub(super) const KIND: Kind = Kind {
    name: "anisotropic_clay",
    keys: &["compression", "extension", "simple_shear"],
    effective_stress: false,
    build: |keys| {
        let compression = keys.required("compression", Range::Positive)?;
        let extension = keys.required("extension", Range::Positive)?;
        let simple_shear = keys.required("simple_shear", Range::Positive)?;
        Ok(Arc::new(AnisotropicClay {
            compression,
            extension,
            simple_shear,
            circle: MohrCoulomb::new(simple_shear, 0.0),
        }))
    },
};

#[derive(Clone, Debug)]
struct AnisotropicClay {
    compression: f64,
    extension: f64,
    simple_shear: f64,
    circle: MohrCoulomb,
}

impl Criterion for AnisotropicClay {
    fn skew(&self, at: Site) -> Option<Skew> {
        Some(Skew {
            shift: (self.compression - self.extension) / (2.0 * at.reduction),
            squeeze: 2.0 * self.simple_shear / (self.compression + self.extension),
        })
    }

    fn cones(&self, at: Site, fit: Fit) -> Cones {
        self.circle.cones(at, fit)
    }

    fn radius(&self, at: Site, centre: f64) -> f64 {
        self.circle.radius(at, centre)
    }

    fn dissipation(&self, at: Site, volume: f64, shear: f64) -> f64 {
        self.circle.dissipation(at, volume, shear)
    }

    fn dilation(&self, at: Site) -> (f64, f64) {
        self.circle.dilation(at)
    }

    fn is_curved(&self) -> bool {
        false
    }

    fn describe(&self) -> String {
        let [c, e, s] =
            [self.compression, self.extension, self.simple_shear].map(|su| significant(su, 5));
        format!("su = {c} in compression, {e} in extension, {s} in simple shear")
    }
}
