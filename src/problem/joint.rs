//! The `[[joints]]` tables.

use super::place::{Place, place};
use super::soil::reduced_or_not;
use super::table::Table;
use crate::error::Result;
use crate::material::{Criterion, MohrCoulomb, Parameters, Range};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Joint {
    pub place: Place,
    pub criterion: Arc<dyn Criterion>,
    pub tension: bool,
}

pub(super) fn read(table: &Table) -> Result<Joint> {
    table.allow(&[
        "line",
        "group",
        "cohesion",
        "friction_angle",
        "tension",
        "reduced",
    ])?;
    let angle = MohrCoulomb::friction_angle(table)?;
    let criterion = MohrCoulomb::new(
        table
            .optional("cohesion", Range::NonNegative)?
            .unwrap_or(0.0),
        angle,
    );
    let criterion = reduced_or_not(table, Arc::new(criterion))?;
    Ok(Joint {
        place: place(table)?,
        criterion,
        tension: table.flag("tension", false)?,
    })
}
