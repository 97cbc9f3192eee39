//! The stresses that residuals are measured against.

use crate::field::{MohrCircle, StressField};
use crate::ids::{MaterialId, TiVec, TriangleId, ZoneId, ti_vec};
use crate::material::Site;
use crate::mesh::Mesh;
use crate::model::{Condition, Model};
use crate::numeric::largest;

/// Loads this many times the typical stress count as having no limit: at the tolerance, cohesion
/// and the fixed loads then play no part.
const UNLIMITED: f64 = 1e9;

/// The largest stress that the loads impose.
pub(super) fn reference_stress(model: &Model, load_factor: f64) -> f64 {
    model.load_stress.at(load_factor.abs())
}

fn cohesion_in(model: &Model, mesh: &Mesh, triangle: TriangleId) -> f64 {
    let soil = model.soil(mesh.zones[triangle]);
    soil.criterion
        .cohesive_strength(soil.site(mesh.centroid(triangle), 1.0))
}

/// A guess at the size of the stresses at collapse: the fixed loads, and four times a mean of the
/// cohesions that leans to the weakest.
pub(crate) fn typical_stress(model: &Model, mesh: &Mesh) -> f64 {
    let cohesions = mesh
        .triangles
        .keys()
        .map(|triangle| cohesion_in(model, mesh, triangle));
    let cohesions = cohesions.filter(|cohesion| *cohesion > 0.0);
    let range = cohesions
        .clone()
        .reduce(f64::min)
        .zip(cohesions.reduce(f64::max));
    let stress = model.load_stress.fixed
        + range.map_or(0.0, |(least, most)| {
            4.0 * least.powf(0.75) * most.powf(0.25)
        });
    if stress > 0.0 {
        stress
    } else {
        model.load_stress.factored
    }
}

/// The load factor that counts as having no limit.
pub(crate) fn unlimited_factor(model: &Model, mesh: &Mesh) -> f64 {
    UNLIMITED * typical_stress(model, mesh) / model.load_stress.factored
}

/// The greater of the fixed loads and the weakest cohesion, if there is either.
pub(super) fn least_feature(model: &Model, mesh: &Mesh) -> Option<f64> {
    let mut cohesions: TiVec<ZoneId, f64> = ti_vec![0.0; model.zones.len()];
    for (triangle, &zone) in mesh.zones.iter_enumerated() {
        cohesions[zone] = cohesions[zone].max(cohesion_in(model, mesh, triangle));
    }
    let weakest = cohesions
        .into_iter()
        .filter(|cohesion| *cohesion > 0.0)
        .reduce(f64::min)
        .unwrap_or(0.0);
    Some(weakest.max(model.load_stress.fixed)).filter(|stress| *stress > 0.0)
}

/// The shear strength of the weakest material or joint, each where it is strongest, and under the
/// greatest effective pressure in the field.
pub(super) fn weakest_strength(
    model: &Model,
    mesh: &Mesh,
    field: &StressField,
    load_factor: f64,
    reduction: f64,
) -> Option<f64> {
    let pressure_in = |triangle: TriangleId| {
        let pore_pressure = model
            .soil(mesh.zones[triangle])
            .pore_pressure_at(mesh.centroid(triangle));
        let total = field.at(model, mesh, triangle, [1.0 / 3.0; 3]);
        MohrCircle::effective(&total, pore_pressure.at(load_factor), model.geometry)
            .centre
            .abs()
    };
    let pressure = largest(mesh.triangles.keys().map(pressure_in));
    let mut strengths: TiVec<MaterialId, f64> = ti_vec![0.0; model.materials.len()];
    for (triangle, &zone) in mesh.zones.iter_enumerated() {
        let soil = model.soil(zone);
        let strength = &mut strengths[model.zones[zone].material];
        let site = soil.site(mesh.centroid(triangle), reduction);
        *strength = strength
            .max(soil.criterion.cohesive_strength(site))
            .max(soil.criterion.radius(site, pressure));
    }
    let site = Site {
        depth: 0.0,
        reduction,
    };
    strengths.extend(
        model
            .joints
            .iter()
            .map(|joint| joint.criterion.radius(site, pressure)),
    );
    strengths
        .into_iter()
        .filter(|strength| *strength > 0.0)
        .reduce(f64::min)
}

/// The least share of the soil's strength in shear that any contact has, if it has some.
pub(super) fn least_roughness(model: &Model) -> f64 {
    let contacts = model
        .segments
        .iter()
        .filter(|segment| matches!(segment.condition, Condition::Body(_) | Condition::Member(_)));
    let roughnesses =
        contacts.flat_map(|segment| [segment.grips.left.roughness, segment.grips.right.roughness]);
    roughnesses
        .filter(|roughness| *roughness > 0.0)
        .fold(1.0, f64::min)
}
