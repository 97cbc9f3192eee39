//! The `[water]` table.

use super::place::{Place, place};
use super::source::Span;
use super::table::Table;
use crate::error::Result;
use crate::geometry::Point;
use crate::material::{Parameters, Range};

/// In kN and m.
const DEFAULT_WEIGHT: f64 = 9.81;

#[derive(Clone, Debug)]
pub(crate) struct Water {
    /// From left to right.
    pub table: Vec<Point>,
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
    table.allow(&["table", "unit_weight", "wet", "dry"])?;
    let mut points = table
        .points("table", 2)?
        .ok_or_else(|| table.missing("table"))?;
    points.dedup();
    if points[0].x > points[points.len() - 1].x {
        points.reverse();
    }
    if points.len() < 2
        || points.windows(2).any(|pair| pair[1].x < pair[0].x)
        || points[0].x == points[points.len() - 1].x
    {
        return Err(table.refuse(
            "table",
            "the water table doubles back on itself",
            "list its points in order of x",
        ));
    }
    let unit_weight = table.optional("unit_weight", Range::Positive)?;
    Ok(Water {
        table: points,
        unit_weight: unit_weight.unwrap_or(DEFAULT_WEIGHT),
        has_default_weight: unit_weight.is_none(),
        rulings: rulings(table)?,
        span: table.span_of("table"),
    })
}

fn rulings(water: &Table) -> Result<Vec<Ruling>> {
    const KEYS: [&str; 4] = ["line", "side", "group", "polygon"];
    let mut rulings = Vec::new();
    for (key, wetness) in [("wet", Wetness::Wet), ("dry", Wetness::Dry)] {
        for table in water.tables(key)? {
            table.allow(&KEYS)?;
            let span = table.span_of(table.one_of(&KEYS)?.unwrap_or("line"));
            let faces = match table.points("polygon", 3)? {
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
