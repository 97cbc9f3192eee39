//! How far an answer rests on tension in soil, which cracks may take away.

use super::movement::Movement;
use crate::check::{LowerBound, combined};
use crate::field::{ISOTROPIC, mohr_circle};
use crate::mesh::Locator;

/// The share of the resistance that counts as heavy.
const HEAVY: f64 = 0.25;

/// Where the mechanism shears, the safe field resists with the radius of its Mohr circle. With no tension,
/// that radius could be no more than the circle's centre.
pub(super) fn reliance(movement: &Movement, stresses: &LowerBound) -> Option<String> {
    let (domain, locator) = (movement.domain, Locator::new(stresses.mesh()));
    let mut resistance = 0.0;
    let mut in_tension = vec![0.0; domain.materials.len()];
    for (triangle, shearing) in movement.shearing().into_iter().enumerate() {
        let p = movement.mesh.centroid(triangle);
        let Some((own, at)) = locator.locate(p) else { continue };
        let zone = stresses.mesh().zones[own];
        let soil = domain.soil(zone);
        let pore_pressure = combined(soil.pore_pressure_at(p), stresses.load_factor());
        let effective = stresses.field().at(domain, stresses.mesh(), own, at) + ISOTROPIC * pore_pressure;
        let (centre, radius) = mohr_circle(&effective, domain.axisymmetric);
        let tension = (radius - centre).max(0.0);
        resistance += shearing.of_soil * radius.max(tension) + shearing.on_contacts * radius;
        if soil.criterion.has_incidental_tension() {
            in_tension[domain.zones[zone].material] += shearing.of_soil * tension;
        }
    }
    let share = in_tension.iter().sum::<f64>() / resistance;
    let material = (0..in_tension.len()).max_by(|&a, &b| in_tension[a].total_cmp(&in_tension[b]))?;
    (share > HEAVY).then(|| {
        format!(
            "this answer leans on tension in `{}`, for about {:.0}% of the resistance, and soil may crack. To see what is left without it, set `tension_cutoff = 0`; to accept it, set the tension that the soil bears",
            domain.materials[material].name,
            100.0 * share
        )
    })
}
