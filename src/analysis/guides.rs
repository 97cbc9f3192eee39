//! The solutions on one mesh, checked or not, that steer the next.

use crate::field::{Strain, StressField, VelocityField};
use crate::proof::printing::gap_between;

/// A lower and an upper value of the answer, as far as each is known.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Bracket {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

impl Bracket {
    pub fn gap(self) -> Option<f64> {
        gap_between(self.lower, self.upper)
    }
}

pub(super) struct StressGuide {
    pub stresses: StressField,
    /// The dual solution's strain rate at each control point.
    pub strains: Vec<Strain>,
    /// The reduction of strength at which the stresses would just yield.
    pub reduction: f64,
}

pub(super) struct MechanismGuide {
    pub velocities: VelocityField,
    /// The dual solution's stresses.
    pub stresses: StressField,
    pub reduction: f64,
    /// The further reduction at which those stresses would just yield.
    pub margin_gone: f64,
}

#[derive(Default)]
pub(super) struct Guides {
    pub stresses: Option<StressGuide>,
    pub mechanism: Option<MechanismGuide>,
    /// Where the mesh holds no safe stress field, the strain rate at each control point that
    /// proves it.
    pub blockage: Vec<Strain>,
    /// The bounds that this mesh can give.
    pub estimates: Bracket,
}
