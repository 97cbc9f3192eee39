//! Zones of soil, with their weight, pore pressure and depth.

use super::drawing::{Drawing, Patch, PatchId, PieceId, ZoneOfPatch};
use super::loads::Loads;
use super::segment::{Condition, Segment};
use super::{Model, skin};
use crate::error::Result;
use crate::geometry::{BoxIndex, Extent, Linear, Point, height_at, point};
use crate::ids::{MaterialId, TiVec, ZoneId, ti_vec};
use crate::material::{Criterion, Material, Site};
use crate::numeric::brief;
use crate::problem::{Fill, LoadKind};
use std::cell::OnceCell;

/// Pore pressures that differ by less than this share are one.
const SAME_PRESSURE: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) struct Zone {
    pub material: MaterialId,
    pub body_force: Loads<Point>,
    /// The pressure of the water, whether or not the material feels it.
    pub water: Loads<Linear>,
    /// Depth below the material's `cohesion_level`.
    pub depth: Linear,
}

/// A criterion, with the depth and the pore pressure that it sees.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strength<'a> {
    pub criterion: &'a dyn Criterion,
    pub depth: Linear,
    pub pore_pressure: Loads<Linear>,
}

impl Strength<'_> {
    pub fn site(&self, p: Point, reduction: f64) -> Site {
        Site {
            depth: self.depth.at(p).max(0.0),
            reduction,
        }
    }

    pub fn pore_pressure_at(&self, p: Point) -> Loads<f64> {
        self.pore_pressure.map(|pressure| pressure.at(p))
    }
}

impl Model {
    pub fn material(&self, zone: ZoneId) -> &Material {
        &self.materials[self.zones[zone].material]
    }

    /// Whether a safety factor divides the strength of any soil or joint.
    pub fn reduces_soil(&self) -> bool {
        let of_soil = self.zones.keys().map(|zone| &self.material(zone).criterion);
        let mut criteria = of_soil.chain(self.joints.iter().map(|joint| &joint.criterion));
        criteria.any(|criterion| criterion.is_reduced())
    }

    /// Whether a segment has a different material on each side.
    pub fn parts_materials(&self, segment: &Segment) -> bool {
        segment
            .right
            .is_some_and(|right| self.zones[right].material != self.zones[segment.left].material)
    }

    /// Whether it is more than a line within one material, such as the water table.
    pub fn is_barrier(&self, segment: &Segment) -> bool {
        segment.condition != Condition::Interior || self.parts_materials(segment)
    }

    pub fn soil(&self, zone: ZoneId) -> Strength<'_> {
        let material = self.material(zone);
        let zone = &self.zones[zone];
        Strength {
            criterion: &*material.criterion,
            depth: zone.depth,
            pore_pressure: if material.effective_stress {
                zone.water
            } else {
                Loads::default()
            },
        }
    }
}

/// Gives the zone of each patch. Patches that differ in nothing share one.
pub(super) fn add_zones(model: &mut Model, drawing: &Drawing) -> Result<ZoneOfPatch> {
    let levels: TiVec<MaterialId, _> = model
        .materials
        .keys()
        .map(|id| cohesion_level(model, drawing, id))
        .collect();
    let skins = skin::add_materials(model, drawing);
    let columns = Columns::new(drawing);
    let mut zone_of_patch = ti_vec![None; drawing.patches.len()];
    for (id, patch) in drawing.patches.iter_enumerated() {
        let Some(Fill::Soil(own)) = patch.fill else {
            continue;
        };
        let material = &drawing.definition().materials[own];
        let water = pore_pressure(drawing, &columns, material, patch.sample);
        let level = levels[own].filter(|&level| patch.sample.y < level);
        let zone = Zone {
            material: skins[own].filter(|_| patch.is_skin).unwrap_or(own),
            body_force: drawing
                .acceleration()
                .map(|acceleration| acceleration * unit_weight(drawing, Some(id))),
            water: drawing.shares_of_weight().map(|share| water.times(share)),
            depth: level.map_or(Linear::default(), |level| Linear {
                constant: level,
                gradient: point(0.0, -1.0),
            }),
        };
        require_cohesion(model, drawing, material, &zone, patch)?;
        let twin = model.zones.position(|other| are_alike(model, other, &zone));
        zone_of_patch[id] = Some(twin.unwrap_or_else(|| model.zones.push_and_get_key(zone)));
    }
    Ok(zone_of_patch)
}

fn are_alike(model: &Model, one: &Zone, other: &Zone) -> bool {
    let reach = model.extent.max.abs().max() + model.size();
    let has_same_water = |kind: LoadKind| {
        let difference = one.water[kind].plus(other.water[kind].times(-1.0));
        difference.magnitude(reach) <= SAME_PRESSURE * one.water[kind].magnitude(reach)
    };
    (one.material, one.body_force, one.depth) == (other.material, other.body_force, other.depth)
        && LoadKind::BOTH.into_iter().all(has_same_water)
}

/// Refuses a cohesion that a negative gradient takes below zero.
fn require_cohesion(
    model: &Model,
    drawing: &Drawing,
    material: &Material,
    zone: &Zone,
    patch: &Patch,
) -> Result<()> {
    // It may reach exactly zero, which rounding must not overshoot.
    const JUST_ABOVE: f64 = 1.0 - 1e-12;
    let is_negative = |p: &&Point| {
        let depth = zone.depth.at(**p);
        depth > 0.0
            && material.criterion.cohesive_strength(Site {
                depth: depth * JUST_ABOVE,
                ..Site::TOP
            }) < 0.0
    };
    match patch
        .triangles
        .iter()
        .flatten()
        .filter(|_| material.graded)
        .find(is_negative)
    {
        None => Ok(()),
        Some(p) => Err(drawing.problem.source.fault(format!(
            "the cohesion of `{}` falls below zero at {}. Make its `cohesion_gradient` less \
             negative",
            material.name,
            model.describe(*p)
        ))),
    }
}

/// The level below which a graded material strengthens: as given, or else its own top.
fn cohesion_level(model: &mut Model, drawing: &Drawing, id: MaterialId) -> Option<f64> {
    let material = &drawing.definition().materials[id];
    if !material.graded {
        return None;
    }
    let top = drawing
        .triangles_of(Fill::Soil(id))
        .flatten()
        .map(|p| p.y)
        .reduce(f64::max)?;
    if let Some(level) = material.level {
        return Some(level - model.origin.y);
    }
    let assumed = format!(
        "`{}` has a `cohesion_gradient` and no `cohesion_level`, so depth is measured from its \
         top, at y = {}",
        material.name,
        brief(top + model.origin.y)
    );
    model.notes.warnings.push(assumed.clone());
    model.notes.assumptions.push(assumed);
    Some(top)
}

fn unit_weight(drawing: &Drawing, patch: Option<PatchId>) -> f64 {
    let (Some(Fill::Soil(material)), Some(patch)) = (drawing.fill(patch), patch) else {
        return 0.0;
    };
    let material = &drawing.definition().materials[material];
    if drawing.hydrostatic(drawing.patches[patch].sample).is_some() {
        material.saturated_unit_weight
    } else {
        material.unit_weight
    }
}

/// The water's pressure round a point of a material.
fn pore_pressure(drawing: &Drawing, columns: &Columns, material: &Material, p: Point) -> Linear {
    if let Some(ru) = material.ru {
        let overhead = columns.above(p);
        return overburden(drawing, &overhead)
            .times(ru)
            .plus(pond_above(drawing, &overhead, p.x));
    }
    // Total stress needs no pore pressure, and without it needs fewer zones. Contacts do need it.
    let definition = drawing.definition();
    let is_felt = material.effective_stress
        || !definition.joints.is_empty()
        || !definition.bodies.is_empty()
        || !definition.structures.is_empty();
    drawing
        .hydrostatic(p)
        .filter(|_| is_felt)
        .unwrap_or_default()
}

/// Finds the pieces straight above a point.
pub(super) struct Columns<'a> {
    pub drawing: &'a Drawing<'a>,
    index: OnceCell<BoxIndex>,
}

impl<'a> Columns<'a> {
    pub fn new(drawing: &'a Drawing<'a>) -> Self {
        Self {
            drawing,
            index: OnceCell::new(),
        }
    }

    /// The weight of the soil and the water above a point of a material, less its pore pressure.
    pub fn effective_overburden(&self, material: &Material, p: Point) -> Linear {
        let overhead = self.above(p);
        overburden(self.drawing, &overhead)
            .plus(pond_above(self.drawing, &overhead, p.x))
            .plus(pore_pressure(self.drawing, self, material, p).times(-1.0))
    }

    fn above(&self, p: Point) -> Vec<PieceId> {
        let drawing = self.drawing;
        let boxes = drawing
            .beside
            .keys()
            .map(|piece| Extent::of(drawing.ends_of(piece)));
        let mut pieces: Vec<PieceId> = self
            .index
            .get_or_init(|| BoxIndex::new(boxes))
            .meeting(Extent::of([p, p + point(0.0, 2.0 * drawing.bounds.size())]))
            .map(PieceId)
            .collect();
        pieces
            .retain(|&piece| height_at(self.drawing.ends_of(piece), p.x).is_some_and(|y| y > p.y));
        pieces.sort_unstable();
        pieces
    }
}

/// The weight of the soil above a patch. Each piece overhead adds the step in unit weight across
/// it, times the depth below it.
fn overburden(drawing: &Drawing, overhead: &[PieceId]) -> Linear {
    let mut weight = Linear::default();
    for &piece in overhead {
        let [a, b] = drawing.ends_of(piece);
        let [left, right] = drawing.beside[piece];
        let step =
            (unit_weight(drawing, right) - unit_weight(drawing, left)) * (b.x - a.x).signum();
        if step != 0.0 {
            weight = weight.plus(Linear::depth_below(a, b).times(step));
        }
    }
    weight
}

/// The pressure of any water that stands on the ground above a patch. Left out of the pore
/// pressure, it would all count as effective stress.
fn pond_above(drawing: &Drawing, overhead: &[PieceId], x: f64) -> Linear {
    let in_soil = overhead.iter().filter(|&&piece| {
        drawing.beside[piece]
            .iter()
            .any(|&patch| drawing.is_soil(patch))
    });
    let heights = in_soil
        .map(|&piece| drawing.ends_of(piece))
        .filter_map(|ends| Some((ends, height_at(ends, x)?)));
    let Some(([a, b], ground)) = heights.max_by(|one, other| one.1.total_cmp(&other.1)) else {
        return Linear::default();
    };
    let Some(pressure) = drawing.hydrostatic(point(x, ground)) else {
        return Linear::default();
    };
    // Hydrostatic down to the ground, and no more below it.
    pressure.plus(Linear::depth_below(a, b).times(pressure.gradient.y))
}
