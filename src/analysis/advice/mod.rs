//! The warnings that an experienced engineer would give on seeing the model, and then its collapse.

mod movement;
mod obstacles;
mod resistance;
mod sides;
mod slips;

pub(crate) use obstacles::{Outlook, add_obstacles};

use crate::geometry::Point;
use crate::ids::ZoneId;
use crate::model::{Model, Notes};
use crate::proof::Proofs;
use movement::Movement;

fn is_cohesionless(model: &Model, zone: ZoneId, p: Point) -> bool {
    let soil = model.soil(zone);
    soil.criterion.cohesive_strength(soil.site(p, 1.0)) == 0.0
        && soil.criterion.dilation(soil.site(p, 1.0)).0 > 0.0
}

/// Adds what the mechanism, and the stresses on it, show.
pub(super) fn on_collapse(model: &Model, proofs: &Proofs, notes: &mut Notes) {
    let Some(movement) = proofs
        .mechanism
        .as_ref()
        .and_then(|bound| Movement::of(model, bound))
    else {
        return;
    };
    sides::note(&movement, notes);
    notes.warnings.extend(slips::local_slip(&movement));
    let resistance = proofs
        .stresses
        .as_ref()
        .map(|stresses| resistance::resistance(&movement, stresses));
    notes.warnings.extend(
        resistance
            .as_ref()
            .and_then(|resistance| resistance::on_tension(&movement, resistance)),
    );
    resistance::note_skin(&movement, resistance.as_ref(), notes);
}
