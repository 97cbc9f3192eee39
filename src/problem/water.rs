//! The `[water]` table.

use super::flow::Opening;
use super::measured;
use super::place::{Place, place};
use super::source::Span;
use super::table::Table;
use crate::error::Result;
use crate::geometry::Point;
use crate::material::{Parameters, Range};
use std::sync::Arc;

/// In kN and m.
pub(super) const DEFAULT_WEIGHT: f64 = 9.81;

#[derive(Clone, Debug)]
pub(crate) struct Water {
    /// From left to right. It is empty if the water comes from elsewhere.
    pub table: Vec<Point>,
    /// Before a rapid drawdown.
    pub initial_table: Vec<Point>,
    /// x, y and the pore pressure.
    pub pressures: Option<Arc<[[f64; 3]]>>,
    /// The most that counts.
    pub suction: f64,
    pub unit_weight: f64,
    pub has_default_weight: bool,
    /// In the order of the file, so that a later one overrules an earlier.
    pub rulings: Vec<Ruling>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wetness {
    Wet,
    Dry,
}

/// The user's word on whether water presses on some faces.
#[derive(Clone, Debug)]
pub(crate) struct Ruling {
    pub wetness: Wetness,
    pub faces: Selection,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Selection {
    Along(Place),
    Within(Vec<Point>),
}

pub(super) fn read(table: &Table) -> Result<Water> {
    if table.has("level") {
        let cure = "in a section, write `table = [[x0, level], [x1, level]]`";
        return Err(table.refuse("level", "a water `level` is for 3D", cure));
    }
    table.allow(&[
        "table",
        "initial_table",
        "pressures",
        "suction",
        "unit_weight",
        "wet",
        "dry",
    ])?;
    let unit_weight = table.optional("unit_weight", Range::Positive)?;
    let water = Water {
        table: read_table(table, "table")?,
        initial_table: read_table(table, "initial_table")?,
        pressures: measured::pressures(table)?,
        suction: table
            .optional("suction", Range::NonNegative)?
            .unwrap_or(0.0),
        unit_weight: unit_weight.unwrap_or(DEFAULT_WEIGHT),
        has_default_weight: unit_weight.is_none(),
        rulings: rulings(table)?,
        span: table.span_of(if table.has("pressures") {
            "pressures"
        } else {
            "table"
        }),
    };
    if water.table.is_empty() && !water.initial_table.is_empty() {
        let fault = "a drawdown needs the level that the water falls to";
        let cure = "add that as `table`, in place of any [[heads]]";
        return Err(table.refuse("initial_table", fault, cure));
    }
    Ok(water)
}

/// `is_used` is whether anything outside `[water]` brings water.
pub(super) fn require_one_source(
    table: &Table,
    water: &Water,
    openings: &[Opening],
    is_used: bool,
) -> Result<()> {
    let given = ["table", "pressures"]
        .into_iter()
        .find(|key| table.has(key));
    match given {
        Some(key) if !openings.is_empty() => Err(table.refuse(
            key,
            &format!("the [[heads]] set the water, and so would this `{key}`"),
            "remove one. For perched water, give a material its own `water_table`",
        )),
        None if !is_used => Err(table.missing("table")),
        _ if water.pressures.is_some() => table.one_of(&["pressures", "initial_table"]).map(drop),
        _ => Ok(()),
    }
}

/// Empty if the key is absent.
pub(super) fn read_table(table: &Table, key: &str) -> Result<Vec<Point>> {
    let Some(mut points) = table.points(key, 2)? else {
        return Ok(Vec::new());
    };
    points.dedup();
    if points[0].x > points[points.len() - 1].x {
        points.reverse();
    }
    if points.iter().all(|p| p.x == points[0].x) {
        let cure = "give its level on each side too, as in [[x0, level], [x1, level]]";
        return Err(table.refuse(key, "all of this water table is at one x", cure));
    }
    if !points.is_sorted_by_key(|p| p.x) {
        return Err(table.refuse(
            key,
            "the water table doubles back on itself",
            "list its points in order of x",
        ));
    }
    Ok(points)
}

fn rulings(water: &Table) -> Result<Vec<Ruling>> {
    const KEYS: [&str; 5] = ["line", "side", "group", "polygon", "circle"];
    let mut rulings = Vec::new();
    for (key, wetness) in [("wet", Wetness::Wet), ("dry", Wetness::Dry)] {
        for table in water.tables(key)? {
            table.allow(&KEYS)?;
            let span = table.span_of(table.one_of(&KEYS)?.unwrap_or("line"));
            let faces = match table.outline()? {
                Some(polygon) => Selection::Within(polygon),
                None => Selection::Along(place(&table)?),
            };
            rulings.push(Ruling {
                wetness,
                faces,
                span,
            });
        }
    }
    rulings.sort_by_key(|ruling| ruling.span.start);
    Ok(rulings)
}
