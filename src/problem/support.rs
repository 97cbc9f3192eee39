//! The `[[supports]]` tables.

use super::place::{Place, place};
use super::table::Table;
use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SupportKind {
    Fixed,
    Roller,
}

#[derive(Clone, Debug)]
pub(crate) struct Support {
    pub place: Place,
    pub kind: SupportKind,
    /// Whether it is bedrock or a plane of symmetry, and not just where the model ends.
    pub real: bool,
}

pub(super) fn read(table: &Table) -> Result<Support> {
    table.allow(&["kind", "line", "side", "group", "real"])?;
    let kinds = [
        ("fixed", SupportKind::Fixed),
        ("roller", SupportKind::Roller),
    ];
    let kind = table
        .choice("kind", &kinds)?
        .ok_or_else(|| table.missing("kind"))?;
    Ok(Support {
        place: place(table)?,
        kind,
        real: table.flag("real", false)?,
    })
}
