//! The upper-bound theorem: loads bring collapse if, on some admissible mechanism, they do more
//! work than it dissipates.
//!
//! [`power_of`] sums the dissipation, the defects and the work: U1, U2, U5 and U7. [`check_mechanism`]
//! holds the defects to the tolerance, tests U3 and U4, and draws the conclusion, U6.

use super::claim::{Claim, Rejection, Residuals, within_tolerance};
use super::power::{Power, Terms, Work};
use super::scales::{reference_stress, typical_stress};
use super::{body, contact, fields, load, normalise, soil, support, yielding};
use crate::field::VelocityField;
use crate::ids::{TiVec, TriangleId};
use crate::material::FitSide;
use crate::mesh::Mesh;
use crate::model::Model;
use crate::numeric::largest;
use crate::problem::LoadKind;
use std::sync::Arc;

/// The dilation that curved envelopes are granted in all, as a share of the volume that the loads
/// sweep. It is a thousandth of the tolerance.
const SLACK: f64 = 1e-11;
/// The least net work of the factored loads, as a share of the sizes of its terms, that is more
/// than noise.
const LEAST_WORK: f64 = 1e-9;
/// The rounding of a long sum of work, as a share of the sizes of its terms.
const ROUNDING: f64 = 1e-13;
/// The most work that the factored loads could do on the defects, as a share of their net work.
/// Motions whose work cancels must not make the defects look small.
const MOST_DEFECT: f64 = 1e-5;
/// Where only the sign of the surplus counts, it must be clear by this many times the work on the
/// defects.
const CLEAR: f64 = 10.0;
/// The same, where the defects are more than this share of the distortion of the soil. The
/// residuals may then be small only beside a rigid motion, and a defect may sit where the stress
/// far exceeds the loads'.
const VERY_CLEAR: f64 = 1e4;
const OF_DISTORTION: f64 = 1e-7;

/// A mechanism that has passed the check, and what it proves.
#[derive(Clone, Debug)]
pub(crate) struct UpperBound {
    value: f64,
    balancing_factor: f64,
    claim: Claim,
    residuals: Residuals,
    mesh: Arc<Mesh>,
    field: VelocityField,
    dissipations: TiVec<TriangleId, f64>,
}

impl UpperBound {
    /// The load factor or the safety factor that is proven to bring collapse.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The load factor at which the work on it equals its dissipation, of either sign. It is no
    /// bound.
    pub fn balancing_factor(&self) -> f64 {
        self.balancing_factor
    }

    pub fn dissipation_in(&self, triangle: TriangleId) -> f64 {
        self.dissipations[triangle]
    }

    pub fn claim(&self) -> Claim {
        self.claim
    }

    pub fn residuals(&self) -> &Residuals {
        &self.residuals
    }

    pub fn mesh(&self) -> &Arc<Mesh> {
        &self.mesh
    }

    pub fn field(&self) -> &VelocityField {
        &self.field
    }
}

pub(crate) fn power_of(model: &Model, mesh: &Mesh, field: &VelocityField, reduction: f64) -> Power {
    let mut work = Work::default();
    soil::add_work(model, mesh, field, &mut work);
    load::add_work(model, mesh, field, &mut work);
    body::add_work(model, field, &mut work);
    yielding::add_work(model, mesh, field, &mut work);

    let loaded = LoadKind::BOTH
        .into_iter()
        .filter(|&kind| model.load_stress[kind] > 0.0);
    let swept: f64 = loaded
        .map(|kind| work.gross[kind] / model.load_stress[kind])
        .sum();
    let terms = Terms {
        reduction,
        slack: SLACK * swept / field.values.len() as f64,
        swept,
        typical_stress: typical_stress(model, mesh),
    };
    let triangles = mesh
        .triangles
        .keys()
        .map(|triangle| soil::deformation(model, mesh, field, triangle, terms));
    let faces = mesh
        .faces
        .keys()
        .map(|face| contact::deformation(model, mesh, field, face, terms));
    let bars = field
        .bars
        .keys()
        .map(|bar| yielding::deformation(model, mesh, field, bar, terms));
    let mut power = Power {
        triangles: triangles.collect(),
        faces: faces.collect(),
        bars: bars.collect(),
        work,
    };

    // U5. Strength is in effective stress, so the pore pressure is a load that works on the
    // dilation.
    for deformation in power.deformations() {
        work.add(deformation.pore_work);
    }
    power.work = work;
    power
}

pub(crate) fn check_mechanism(
    model: &Model,
    mesh: &Arc<Mesh>,
    field: &VelocityField,
    claim: Claim,
) -> Result<UpperBound, Rejection> {
    normalise::require_sound_claim(claim)?;
    normalise::require_sound_mesh(model, mesh)?;
    fields::require_safe_stand_ins(model, mesh, FitSide::Outside)?;
    let field = normalise::velocities(model, mesh, field)?;
    let power = power_of(model, mesh, &field, claim.reduction());
    let balance = Balance::new(model, &power, claim);

    let is_unrestrained =
        body::moves_where_held(model, &field) || support::flows_through_axis(model, mesh, &field);
    let volume = balance.reference_volume(model, claim);
    let relative = |defect: f64| {
        if volume > 0.0 {
            largest([defect / volume])
        } else {
            f64::INFINITY
        }
    };
    let residuals = within_tolerance([
        ("flow_rule", relative(balance.defect_inside)),
        ("compatibility", relative(balance.defect_on_faces)),
        ("restraint", if is_unrestrained { 1.0 } else { 0.0 }),
    ])?;

    let value = match claim {
        Claim::LoadFactor => balance.failing_load_factor(model),
        Claim::Reduction(factor) => balance.fixed_loads_prevail().then_some(factor),
    };
    let value = value
        .ok_or_else(|| Rejection("the loads do not do enough work on the mechanism".into()))?;
    let balancing_factor = balance.surplus / power.work.net.factored;
    Ok(UpperBound {
        value,
        balancing_factor,
        claim,
        residuals,
        mesh: Arc::clone(mesh),
        dissipations: power.triangles.iter().map(|own| own.dissipation).collect(),
        field,
    })
}

/// The totals of a mechanism's power.
struct Balance {
    work: Work,
    /// The dissipation less the work of the fixed loads, with all that rounding may have taken
    /// from it.
    surplus: f64,
    /// The sum of the sizes of all terms, at the load factor that balances them.
    gross: f64,
    /// The largest stress that the loads impose, at that factor. A defect is weighed by this
    /// stress's work on it.
    stress: f64,
    defect_inside: f64,
    defect_on_faces: f64,
    distortion: f64,
}

impl Balance {
    fn new(model: &Model, power: &Power, claim: Claim) -> Self {
        let work = power.work;
        let surplus = power.dissipation() - work.net.fixed;
        let load_factor = if claim == Claim::LoadFactor {
            surplus / work.net.factored
        } else {
            0.0
        };
        let gross_work = work.gross.at(load_factor.abs());
        Self {
            work,
            surplus: surplus + ROUNDING * (power.dissipation().abs() + gross_work),
            gross: power.dissipation() + gross_work,
            stress: reference_stress(model, load_factor),
            defect_inside: power
                .triangles
                .iter()
                .chain(&power.bars)
                .map(|part| part.defect)
                .sum(),
            defect_on_faces: power.faces.iter().map(|part| part.defect).sum(),
            distortion: power.deformations().map(|part| part.distortion).sum(),
        }
    }

    fn defect(&self) -> f64 {
        self.defect_inside + self.defect_on_faces
    }

    /// The rate of change of volume that defects are measured against.
    fn reference_volume(&self, model: &Model, claim: Claim) -> f64 {
        let by_power = if self.stress > 0.0 {
            self.gross / self.stress
        } else {
            0.0
        };
        match claim {
            // A body that slides or lifts off for nothing involves no power, but still sweeps a
            // volume.
            Claim::LoadFactor => {
                by_power.max(self.work.gross.factored / model.load_stress.factored)
            }
            Claim::Reduction(_) => by_power,
        }
    }

    /// U6. Above `surplus / work` the loads do more work than is dissipated, if the factored ones
    /// do any. The work that could hide in the defects is counted against the bound.
    fn failing_load_factor(&self, model: &Model) -> Option<f64> {
        let work = self.work.net.factored;
        let on_defects = self.defect() * model.load_stress.factored;
        let least_work = (LEAST_WORK * self.work.gross.factored).max(on_defects / MOST_DEFECT);
        (work > least_work && self.surplus.is_finite())
            .then(|| (self.surplus + self.stress * self.defect()) / work)
    }

    /// U6. Whether the fixed loads alone do more work than is dissipated, by more than the defects
    /// could hide.
    fn fixed_loads_prevail(&self) -> bool {
        let clear = if self.defect() <= OF_DISTORTION * self.distortion {
            CLEAR
        } else {
            VERY_CLEAR
        };
        self.surplus + clear * self.stress * self.defect() < 0.0
    }
}
