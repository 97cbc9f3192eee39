//! Weight, pore pressure and depth in each patch of soil.

use super::drawing::Drawing;
use super::{Domain, Zone};
use crate::error::Result;
use crate::geometry::{BoxIndex, Extent, Linear, Point, height_at, point};
use crate::material::Site;
use crate::problem::Fill;

/// Gives the zone of each patch. Patches that differ in nothing share one.
pub(super) fn add_zones(domain: &mut Domain, drawing: &Drawing) -> Result<Vec<Option<usize>>> {
    let levels = levels(domain, drawing);
    let skins = super::skin::add_materials(domain, drawing);
    let pieces: Vec<[Point; 2]> =
        drawing.arrangement.pieces.iter().map(|piece| drawing.arrangement.ends(piece)).collect();
    let index = BoxIndex::new(pieces.iter().map(|&ends| Extent::of(ends)));
    let (size, reach) = (domain.size(), domain.extent.max.abs().max() + domain.size());
    let same = |a: Linear, b: Linear| a.plus(b.times(-1.0)).magnitude(reach) <= 1e-9 * a.magnitude(reach);
    let mut zone_of_patch = vec![None; drawing.patches.len()];
    for (at, patch) in drawing.patches.iter().enumerate() {
        let Some(Fill::Soil(index_of_material)) = patch.fill else { continue };
        let material = &drawing.definition().materials[index_of_material];
        let water = match material.ru {
            Some(ru) => {
                let column = index.meeting(Extent::of([patch.sample, patch.sample + point(0.0, 2.0 * size)]));
                let mut overhead: Vec<usize> = column
                    .filter(|&piece| height_at(pieces[piece], patch.sample.x).is_some_and(|y| y > patch.sample.y))
                    .collect();
                overhead.sort_unstable();
                overburden(drawing, &pieces, &overhead).times(ru).plus(pond_above(
                    drawing,
                    &pieces,
                    &overhead,
                    patch.sample.x,
                ))
            }
            // Total stress needs no pore pressure, and without it needs fewer zones.
            None if !material.effective_stress
                && drawing.definition().joints.is_empty()
                && drawing.definition().bodies.is_empty() =>
            {
                Linear::default()
            }
            None => drawing.hydrostatic(patch.sample).unwrap_or_default(),
        };
        let level = levels[index_of_material].filter(|&level| patch.sample.y < level);
        let zone = Zone {
            material: skins[index_of_material].filter(|_| patch.is_skin).unwrap_or(index_of_material),
            body_force: drawing.acceleration().map(|acceleration| acceleration * unit_weight(drawing, Some(at))),
            water: drawing.shares(drawing.definition().gravity_factored).map(|share| water.times(share)),
            depth: level.map_or(Linear::default(), |level| Linear { constant: level, gradient: point(0.0, -1.0) }),
        };
        let strength = |p: &Point| {
            material.criterion.cohesive_strength(Site { depth: zone.depth.at(*p) * (1.0 - 1e-12), reduction: 1.0 })
        };
        if let Some(p) =
            patch.triangles.iter().flatten().find(|p| material.graded && zone.depth.at(**p) > 0.0 && strength(p) < 0.0)
        {
            return Err(drawing.problem.source.fault(format!(
                "the cohesion of `{}` falls below zero at {}. Make its `cohesion_gradient` less negative",
                material.name,
                domain.describe(*p)
            )));
        }
        let twin = domain.zones.iter().position(|other| {
            (other.material, other.body_force, other.depth) == (zone.material, zone.body_force, zone.depth)
                && same(other.water[0], zone.water[0])
                && same(other.water[1], zone.water[1])
        });
        zone_of_patch[at] = twin.or_else(|| {
            domain.zones.push(zone);
            Some(domain.zones.len() - 1)
        });
    }
    Ok(zone_of_patch)
}

/// The level below which each graded material strengthens: as given, or else its own top.
fn levels(domain: &mut Domain, drawing: &Drawing) -> Vec<Option<f64>> {
    let level = |(index, material): (usize, &crate::material::Material)| {
        let own = drawing.patches.iter().filter(|patch| patch.fill == Some(Fill::Soil(index)));
        let top = own
            .flat_map(|patch| patch.triangles.iter().flatten())
            .map(|p| p.y)
            .reduce(f64::max)
            .filter(|_| material.graded)?;
        if material.level.is_none() {
            let shown = crate::numeric::brief(top + domain.origin.y);
            let assumed = format!(
                "`{}` has a `cohesion_gradient` and no `cohesion_level`, so depth is measured from its top, at y = {shown}",
                material.name
            );
            domain.notes.warnings.push(assumed.clone());
            domain.notes.assumptions.push(assumed);
        }
        Some(material.level.map_or(top, |level| level - domain.origin.y))
    };
    drawing.definition().materials.iter().enumerate().map(level).collect()
}

fn unit_weight(drawing: &Drawing, patch: Option<usize>) -> f64 {
    let (Some(Fill::Soil(material)), Some(patch)) = (drawing.fill(patch), patch) else { return 0.0 };
    let material = &drawing.definition().materials[material];
    if drawing.hydrostatic(drawing.patches[patch].sample).is_some() {
        material.saturated_unit_weight
    } else {
        material.unit_weight
    }
}

/// The weight of the soil above a patch. Each piece overhead adds the step in unit weight across it, times
/// the depth below it.
fn overburden(drawing: &Drawing, pieces: &[[Point; 2]], overhead: &[usize]) -> Linear {
    overhead.iter().fold(Linear::default(), |sum, &piece| {
        let ([a, b], [left, right]) = (pieces[piece], drawing.beside[piece]);
        let step = (unit_weight(drawing, right) - unit_weight(drawing, left)) * (b.x - a.x).signum();
        if step == 0.0 { sum } else { sum.plus(Linear::depth_below(a, b).times(step)) }
    })
}

/// The pressure of any water that stands on the ground above a patch. Left out of the pore pressure, it
/// would all count as effective stress.
fn pond_above(drawing: &Drawing, pieces: &[[Point; 2]], overhead: &[usize], x: f64) -> Linear {
    let in_soil = overhead.iter().filter(|&&piece| drawing.beside[piece].iter().any(|&patch| drawing.is_soil(patch)));
    let ground = in_soil
        .filter_map(|&piece| Some((pieces[piece], height_at(pieces[piece], x)?)))
        .max_by(|a, b| a.1.total_cmp(&b.1));
    let on_ground = |([a, b], y): ([Point; 2], f64)| {
        drawing
            .hydrostatic(point(x, y))
            .map(|pressure| pressure.plus(Linear::depth_below(a, b).times(pressure.gradient.y)))
    };
    ground.and_then(on_ground).unwrap_or_default()
}
