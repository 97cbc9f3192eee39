//! The lower-bound theorem: loads are carried if some stress field balances them and nowhere
//! yields.
//!
//! [`Misfit::of`] measures every condition, L1 to L10. [`check_stresses`] holds each to the
//! tolerance, and takes what is left of them off the bound.

use super::claim::{Claim, Rejection, Residuals, TOLERANCE, within_tolerance};
use super::imbalance::{Imbalances, best_load_factor, piled_up};
use super::scales::{
    least_feature, least_roughness, reference_stress, unlimited_factor, weakest_strength,
};
use super::tractions::Tractions;
use super::{body, contact, fields, load, normalise, soil, structure, support};
use crate::field::StressField;
use crate::material::FitSide;
use crate::mesh::Mesh;
use crate::model::{Condition, Model};
use crate::numeric::largest;
use std::sync::Arc;

/// However large the loads, no residual may exceed the tolerance times this many of the weakest
/// strength. An all-round pressure that the soil does not feel could otherwise hide all yield.
const WIDEST_RANGE: f64 = 1e4;
/// A residual may move a bound by about its own size. This many times it is taken off.
const DEDUCTED: f64 = 10.0;
/// The most that one residual takes off a safety factor, as a share of it, with rough contacts.
pub(crate) const MOST_DEDUCTED: f64 = DEDUCTED * WIDEST_RANGE * TOLERANCE;
/// The rounding of a sum of a few stresses, as a share of the largest.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A stress field that has passed the check, and what it proves.
#[derive(Clone, Debug)]
pub(crate) struct LowerBound {
    value: f64,
    load_factor: f64,
    claim: Claim,
    residuals: Residuals,
    mesh: Arc<Mesh>,
    field: StressField,
}

impl LowerBound {
    /// The load factor or the safety factor that is proven safe.
    pub fn value(&self) -> f64 {
        self.value
    }

    pub fn claim(&self) -> Claim {
        self.claim
    }

    /// The multiple of the factored loads that the field balances.
    pub fn load_factor(&self) -> f64 {
        self.load_factor
    }

    pub fn residuals(&self) -> &Residuals {
        &self.residuals
    }

    pub fn mesh(&self) -> &Arc<Mesh> {
        &self.mesh
    }

    pub fn field(&self) -> &StressField {
        &self.field
    }
}

pub(crate) fn check_stresses(
    model: &Model,
    mesh: &Arc<Mesh>,
    field: &StressField,
    claim: Claim,
) -> Result<LowerBound, Rejection> {
    normalise::require_sound_claim(claim)?;
    normalise::require_sound_mesh(model, mesh)?;
    fields::require_safe_stand_ins(model, mesh, FitSide::Inside)?;
    let field = normalise::stresses(model, mesh, field)?;
    let misfit = Misfit::of(model, mesh, &field, claim);
    let load_factor = misfit.load_factor;

    let strength = weakest_strength(model, mesh, &field, load_factor, claim.reduction());
    let mut reference = reference_stress(model, load_factor);
    for smallest in [strength, least_feature(model, mesh)].into_iter().flatten() {
        reference = reference.min(WIDEST_RANGE * smallest);
    }
    let residuals = misfit.against(reference)?;

    // The load, or the strength, that could hide in the residuals is counted against the bound.
    let harmless = TOLERANCE * reference.min(strength.unwrap_or(reference));
    let hidden = DEDUCTED * misfit.worst().max(misfit.piled - harmless);
    let value = match claim {
        Claim::LoadFactor => load_factor - hidden / model.load_stress.factored,
        Claim::Reduction(factor) => {
            let of_soil = strength.map(|strength| strength * least_roughness(model));
            // A structure that is weaker still is as good as none.
            let of_structures = structure::weakest_reduced(model, factor)
                .map(|strength| strength.max(reference / WIDEST_RANGE));
            let weakest = of_soil.into_iter().chain(of_structures).reduce(f64::min);
            let loss = 1.0 + weakest.map_or(0.0, |weakest| hidden / weakest);
            let when_weaker = strength_excess(model, mesh, &field, 0.0, factor * loss);
            let has_it_to_spare = when_weaker <= misfit.excess + misfit.rounding;
            if has_it_to_spare {
                factor
            } else {
                factor / loss
            }
        }
    };
    Ok(LowerBound {
        value,
        load_factor,
        claim,
        residuals,
        mesh: Arc::clone(mesh),
        field,
    })
}

/// What a field balances, and the largest stresses by which it misses each condition.
struct Misfit {
    load_factor: f64,
    /// L1, L8 and L9.
    equilibrium: f64,
    /// L2 to L5.
    traction: f64,
    /// L6, L7 and L10.
    excess: f64,
    /// What rounding may have hidden. It is part of each of those three.
    rounding: f64,
    /// What L1 to L4, L8 and L9 could add up to.
    piled: f64,
}

impl Misfit {
    fn of(model: &Model, mesh: &Mesh, field: &StressField, claim: Claim) -> Self {
        let mut reactions = body::Reactions::new(model);
        let mut inside = soil::equilibrium(model, mesh, field);
        structure::balance_bars(model, mesh, field, &mut inside);
        structure::balance_nodes(model, mesh, field, &mut reactions, &mut inside);
        let on_faces = imbalances_on_faces(model, mesh, field, reactions);
        let load_factor = match claim {
            Claim::LoadFactor => best_load_factor(&[&inside, &on_faces]),
            Claim::Reduction(_) => 0.0,
        };
        let in_soil = field.values.iter().map(|stress| stress.amax());
        let in_structures = structure::largest_stress(model, mesh, field);
        let rounding = ROUNDING * largest(in_soil.chain([in_structures]));
        Self {
            load_factor,
            equilibrium: inside.worst(load_factor) + rounding,
            traction: on_faces.worst(load_factor) + rounding,
            excess: strength_excess(model, mesh, field, load_factor, claim.reduction()) + rounding,
            rounding,
            piled: piled_up(&[&inside, &on_faces], load_factor, model.size()),
        }
    }

    fn worst(&self) -> f64 {
        largest([self.equilibrium, self.traction, self.excess])
    }

    fn against(&self, reference: f64) -> Result<Residuals, Rejection> {
        let reference = reference.max(f64::MIN_POSITIVE);
        within_tolerance([
            ("equilibrium", self.equilibrium / reference),
            ("traction", self.traction / reference),
            ("yield", self.excess / reference),
        ])
    }
}

/// L2 to L5. Every face has one condition, and each has its test here.
fn imbalances_on_faces(
    model: &Model,
    mesh: &Mesh,
    field: &StressField,
    mut reactions: body::Reactions,
) -> Imbalances {
    let tractions = Tractions::new(model, mesh, field);
    let mut imbalances = Imbalances::default();
    for face in &mesh.faces {
        match mesh
            .segment(model, face)
            .map(|segment| (segment, segment.condition))
        {
            None | Some((_, Condition::Interior | Condition::Joint(_))) => {
                soil::match_tractions(&tractions.on(face), &mut imbalances)
            }
            Some((segment, Condition::Free)) => {
                load::meet_loads(model, segment, &tractions.on(face), &mut imbalances)
            }
            Some((_, Condition::Roller)) => {
                support::free_of_shear(&tractions.on(face), &mut imbalances)
            }
            Some((_, Condition::Body(body))) => reactions.add(model, body, &tractions.on(face)),
            // A fixed support supplies any traction, the axis has no area, and L8 takes the rest.
            Some((_, Condition::Fixed | Condition::Axis | Condition::Member(_))) => continue,
        }
        let [a, b] = mesh.ends(face);
        imbalances.close_place((a + b) / 2.0, mesh.length(face));
    }
    reactions.balance_loads(model, &mut imbalances);
    imbalances
}

/// L6, L7 and L10.
fn strength_excess(
    model: &Model,
    mesh: &Mesh,
    field: &StressField,
    load_factor: f64,
    reduction: f64,
) -> f64 {
    largest([
        soil::yield_excess(model, mesh, field, load_factor, reduction),
        contact::strength_excess(model, mesh, field, load_factor, reduction),
        structure::strength_excess(model, mesh, field, reduction),
    ])
}

/// A field that carries so much of the factored loads that cohesion and the fixed loads play no
/// part. Any multiple of it can be added to a safe field. By itself it bounds nothing.
#[derive(Clone, Debug)]
pub(crate) struct Ray {
    mesh: Arc<Mesh>,
    field: StressField,
}

impl Ray {
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    pub fn field(&self) -> &StressField {
        &self.field
    }
}

pub(crate) fn check_ray(
    model: &Model,
    mesh: &Arc<Mesh>,
    field: &StressField,
) -> Result<Ray, Rejection> {
    normalise::require_sound_mesh(model, mesh)?;
    fields::require_safe_stand_ins(model, mesh, FitSide::Inside)?;
    let field = normalise::stresses(model, mesh, field)?;
    let misfit = Misfit::of(model, mesh, &field, Claim::LoadFactor);
    let reference = reference_stress(model, misfit.load_factor);
    misfit.against(reference)?;
    if misfit.load_factor >= unlimited_factor(model, mesh)
        && misfit.piled <= DEDUCTED * TOLERANCE * reference
    {
        Ok(Ray {
            mesh: Arc::clone(mesh),
            field,
        })
    } else {
        Err(Rejection("the stress field has a limit".into()))
    }
}
