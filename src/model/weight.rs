//! Soils and bodies whose weight is left out.

use super::drawing::Drawing;
use super::{Condition, Model};
use crate::material::Site;
use crate::numeric::brief;
use crate::problem::{Definition, Fill};

/// A soil with only a saturated weight cannot be meant to weigh nothing above the water table.
pub(super) fn fill_in_from_saturated(definition: &mut Definition) {
    for omitted in &definition.weightless {
        let material = &mut definition.materials[omitted.material];
        material.unit_weight = material.saturated_unit_weight;
    }
}

pub(super) fn note(model: &mut Model, drawing: &Drawing) {
    note_soils(model, drawing);
    note_bodies(model, drawing);
}

/// The weight of a footing is often part of its load, but that of a wall with no such load is
/// forgotten.
fn note_bodies(model: &mut Model, drawing: &Drawing) {
    let definition = drawing.definition();
    for (index, body) in definition.bodies.iter_enumerated() {
        if body.unit_weight.is_some() || drawing.triangles_of(Fill::Body(index)).next().is_none() {
            continue;
        }
        let assumed = format!(
            "`{}` has no `unit_weight`, and is taken to be weightless",
            body.name
        );
        let is_pressed = definition
            .body_loads
            .iter()
            .any(|load| load.body == index && load.force.y < 0.0);
        if (body.free.y || body.free.rotation) && !is_pressed && body.place.is_none() {
            let message =
                format!("{assumed}. Give it one, or write unit_weight = 0 if that is meant");
            model
                .notes
                .warnings
                .push(drawing.problem.source.warning(&body.span, &message));
        }
        model.notes.assumptions.push(assumed);
    }
}

fn note_soils(model: &mut Model, drawing: &Drawing) {
    for omitted in &drawing.definition().weightless {
        let material = &drawing.definition().materials[omitted.material];
        let mut own = drawing
            .patches
            .iter()
            .filter(|patch| patch.fill == Some(Fill::Soil(omitted.material)));
        let has_saturated_weight = material.saturated_unit_weight > 0.0;
        if !own.any(|patch| !has_saturated_weight || !patch.is_saturated) {
            continue;
        }
        let (taken, cure) = if has_saturated_weight {
            let weight = brief(material.saturated_unit_weight);
            (
                format!("is taken to have its saturated weight of {weight} where it is dry too"),
                "Give it one",
            )
        } else {
            (
                "is taken to be weightless".into(),
                "Give it one, or write unit_weight = 0 if that is meant",
            )
        };
        let assumed = format!("`{}` has no `unit_weight`, and {taken}", material.name);
        if !weight_plays_no_part(model, drawing) {
            model.notes.warnings.push(
                drawing
                    .problem
                    .source
                    .warning(&omitted.span, &format!("{assumed}. {cure}")),
            );
        }
        model.notes.assumptions.push(assumed);
    }
}

/// Under level ground, a uniform weight does no work on soil that keeps its volume.
fn weight_plays_no_part(model: &Model, drawing: &Drawing) -> bool {
    let definition = drawing.definition();
    let is_level = model
        .segments
        .iter()
        .all(|segment| match segment.condition {
            Condition::Free | Condition::Body(_) | Condition::Joint(_) => model
                .ends(segment)
                .iter()
                .all(|p| p.y >= model.extent.max.y - drawing.tolerance),
            _ => true,
        });
    let is_weightless_clay = model.zones.iter().all(|zone| {
        let material = &model.materials[zone.material];
        material.saturated_unit_weight == 0.0
            && material.unit_weight == 0.0
            && material.criterion.dilation(Site::TOP).1 == 0.0
    });
    is_level
        && is_weightless_clay
        && definition.seismic.acceleration.x == 0.0
        && definition.water.is_none()
        && definition
            .structures
            .iter()
            .all(|own| !own.kind.is_sheet() && own.hold.friction == 0.0)
}
