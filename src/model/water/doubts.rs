//! Doubts about the water table itself.

use crate::material::Site;
use crate::model::Model;
use crate::model::drawing::Drawing;
use crate::numeric::{brief, largest};
use crate::problem::Fill;

/// Warns of the ways in which the water may not act as its author expects.
pub(super) fn note(model: &mut Model, drawing: &Drawing) {
    let Some(water) = &drawing.definition().water else {
        return;
    };
    let heaviest = largest(
        model
            .materials
            .iter()
            .map(|material| material.saturated_unit_weight),
    );
    let mut doubts = Vec::new();
    let [first, last] = [0, water.table.len() - 1].map(|at| drawing.local(water.table[at]));
    if first.x > drawing.bounds.min.x + drawing.tolerance
        || last.x < drawing.bounds.max.x - drawing.tolerance
    {
        let assumed = "the water table stops short of the model's sides, and is continued level \
                       from its ends";
        doubts.push(assumed.into());
        model.notes.assumptions.push(assumed.into());
    }
    if water.has_default_weight {
        model
            .notes
            .assumptions
            .push(format!("water weighs {}", water.unit_weight));
    }
    if water.has_default_weight
        && heaviest > 0.0
        && !(0.5..5.0).contains(&(heaviest / water.unit_weight))
    {
        doubts.push(format!(
            "water is taken to weigh {}, and the soil weighs {}. If your units are not kN and m, \
             give the water its `unit_weight`",
            water.unit_weight,
            brief(heaviest)
        ));
    }
    for (index, material) in drawing.definition().materials.iter_enumerated() {
        let mut own = drawing
            .patches
            .iter()
            .filter(|patch| patch.fill == Some(Fill::Soil(index)));
        if !own.any(|patch| drawing.hydrostatic(patch.sample).is_some()) {
            continue;
        }
        if material.ru.is_some() {
            doubts.push(format!(
                "`{}` has an `ru`, which sets its pore pressure in place of this table",
                material.name
            ));
        }
        if !material.effective_stress && material.criterion.tensile_limit(Site::TOP).is_finite() {
            doubts.push(format!(
                "`{}` works in total stress, so water does not enter its cracks, which is on the \
                 unsafe side. To let it in, use mohr_coulomb with friction_angle = 0",
                material.name
            ));
        }
    }
    model.notes.warnings.extend(
        doubts
            .iter()
            .map(|doubt| drawing.problem.source.warning(&water.span, doubt)),
    );
}
