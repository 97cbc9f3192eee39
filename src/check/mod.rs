//! From a field and a problem to a checked bound.
//!
//! Nothing here knows how a field was made. Only this module can construct a [`LowerBound`] or an
//! [`UpperBound`], and the number in each is computed here from the field.

mod kinematic;
mod normalise;
mod piling;
mod scales;
mod statics;

pub(crate) use kinematic::{Power, UpperBound, check_mechanism};
pub(crate) use scales::{typical_stress, unlimited_factor};
pub(crate) use statics::{LowerBound, MOST_DEDUCTED, Ray, check_ray, check_stresses};

use crate::mesh::domain::{FACTORED, FIXED, Loads};
use std::collections::BTreeMap;

/// The largest dimensionless residual that a checked field may have.
pub(crate) const TOLERANCE: f64 = 1e-8;

/// What a field is offered as proof of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Claim {
    /// A bound on the multiple of the factored loads, which the check works out.
    LoadFactor,
    /// That the fixed loads alone are carried, or bring collapse, with strengths divided by this.
    Reduction(f64),
}

impl Claim {
    pub fn reduction(self) -> f64 {
        if let Self::Reduction(factor) = self { factor } else { 1.0 }
    }
}

/// Dimensionless residuals by name.
pub(crate) type Residuals = BTreeMap<String, f64>;

/// Why a field proves nothing.
#[derive(Clone, Debug)]
pub(crate) struct Rejection(pub String);

fn within_tolerance(residuals: [(&str, f64); 3]) -> Result<Residuals, Rejection> {
    let failed: Vec<String> = residuals
        .iter()
        .filter(|(_, value)| value.is_nan() || *value > TOLERANCE)
        .map(|(name, value)| format!("the {} residual is {value:.1e}", name.replace('_', " ")))
        .collect();
    if failed.is_empty() {
        Ok(residuals.into_iter().map(|(name, value)| (name.to_string(), value)).collect())
    } else {
        Err(Rejection(format!("{}, above the limit of {TOLERANCE:e}", failed.join(" and "))))
    }
}

pub(crate) fn combined(parts: Loads<f64>, load_factor: f64) -> f64 {
    parts[FIXED] + load_factor * parts[FACTORED]
}
