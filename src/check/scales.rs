//! The stresses that residuals are measured against.

use super::combined;
use crate::field::{ISOTROPIC, StressField, mohr_circle};
use crate::mesh::Mesh;
use crate::mesh::domain::{Domain, FACTORED, FIXED};
use crate::numeric::largest;

/// Loads this many times the typical stress count as having no limit: at the tolerance, cohesion and the
/// fixed loads then play no part.
const UNLIMITED: f64 = 1e9;

/// The largest stress that the loads impose.
pub(super) fn reference_stress(domain: &Domain, load_factor: f64) -> f64 {
    combined(domain.load_stress, load_factor.abs())
}

fn cohesion_in(domain: &Domain, mesh: &Mesh, triangle: usize) -> f64 {
    let soil = domain.soil(mesh.zones[triangle]);
    soil.criterion.cohesive_strength(soil.site(mesh.centroid(triangle), 1.0))
}

/// A guess at the size of the stresses at collapse, from the fixed loads and the cohesions alone.
pub(crate) fn typical_stress(domain: &Domain, mesh: &Mesh) -> f64 {
    let cohesions = (0..mesh.triangles.len()).map(|triangle| cohesion_in(domain, mesh, triangle));
    let cohesions = cohesions.filter(|cohesion| *cohesion > 0.0);
    let range = cohesions.clone().reduce(f64::min).zip(cohesions.reduce(f64::max));
    let stress =
        domain.load_stress[FIXED] + range.map_or(0.0, |(least, most)| 4.0 * least.powf(0.75) * most.powf(0.25));
    if stress > 0.0 { stress } else { domain.load_stress[FACTORED] }
}

/// The load factor that counts as having no limit.
pub(crate) fn unlimited_factor(domain: &Domain, mesh: &Mesh) -> f64 {
    UNLIMITED * typical_stress(domain, mesh) / domain.load_stress[FACTORED]
}

/// The greater of the fixed loads and the weakest cohesion, if there is either.
pub(super) fn least_feature(domain: &Domain, mesh: &Mesh) -> Option<f64> {
    let mut cohesions = vec![0.0_f64; domain.zones.len()];
    for (triangle, &zone) in mesh.zones.iter().enumerate() {
        cohesions[zone] = cohesions[zone].max(cohesion_in(domain, mesh, triangle));
    }
    let weakest = cohesions.into_iter().filter(|cohesion| *cohesion > 0.0).reduce(f64::min).unwrap_or(0.0);
    Some(weakest.max(domain.load_stress[FIXED])).filter(|stress| *stress > 0.0)
}

/// The shear strength of the weakest material or joint, each where it is strongest, and under the greatest
/// effective pressure in the field.
pub(super) fn weakest_strength(
    domain: &Domain,
    mesh: &Mesh,
    field: &StressField,
    load_factor: f64,
    reduction: f64,
) -> Option<f64> {
    let pressure_in = |triangle: usize| {
        let pore_pressure = domain.soil(mesh.zones[triangle]).pore_pressure_at(mesh.centroid(triangle));
        let total = field.at(domain, mesh, triangle, [1.0 / 3.0; 3]);
        mohr_circle(&(total + ISOTROPIC * combined(pore_pressure, load_factor)), domain.axisymmetric).0.abs()
    };
    let pressure = largest((0..mesh.triangles.len()).map(pressure_in));
    let mut strengths = vec![0.0_f64; domain.materials.len()];
    for (triangle, &zone) in mesh.zones.iter().enumerate() {
        let (soil, strength) = (domain.soil(zone), &mut strengths[domain.zones[zone].material]);
        let site = soil.site(mesh.centroid(triangle), reduction);
        *strength = strength.max(soil.criterion.cohesive_strength(site)).max(soil.criterion.radius(site, pressure));
    }
    let site = crate::material::Site { depth: 0.0, reduction };
    strengths.extend(domain.joints.iter().map(|joint| joint.criterion.radius(site, pressure)));
    strengths.into_iter().filter(|strength| *strength > 0.0).reduce(f64::min)
}
