//! The keys that say where something acts.

use super::source::Span;
use super::table::Table;
use crate::error::Result;
use crate::geometry::Point;

#[derive(Clone, Debug)]
pub(crate) enum PlaceKind {
    Line(Vec<Point>),
    /// The side of the bounding box with this outward normal.
    Side(Point),
    Group(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub kind: PlaceKind,
    pub span: Span,
}

const PLACES: [&str; 3] = ["line", "side", "group"];
/// Each side with its outward normal.
pub(super) const SIDES: [(&str, Point); 4] = [
    ("bottom", Point::new(0.0, -1.0)),
    ("top", Point::new(0.0, 1.0)),
    ("left", Point::new(-1.0, 0.0)),
    ("right", Point::new(1.0, 0.0)),
];

pub(super) fn optional_place(table: &Table) -> Result<Option<Place>> {
    place_by(table, &PLACES)
}

/// The place that one of these keys gives.
pub(super) fn place_by(table: &Table, keys: &[&'static str]) -> Result<Option<Place>> {
    let Some(key) = table.one_of(keys)? else {
        return Ok(None);
    };
    let kind = match key {
        "line" => table.points(key, 2)?.map(PlaceKind::Line),
        "side" => table.choice(key, &SIDES)?.map(PlaceKind::Side),
        _ => table.name(key)?.map(PlaceKind::Group),
    };
    Ok(kind.map(|kind| Place {
        kind,
        span: table.span_of(key),
    }))
}

pub(super) fn place(table: &Table) -> Result<Place> {
    optional_place(table)?.ok_or_else(|| {
        table.error(
            "this table does not say where it acts",
            "add one of `line = [[x, y], ...]`, `side = \"bottom\"` or `group = \"name\"`",
        )
    })
}
