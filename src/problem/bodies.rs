//! The `[[bodies]]` tables.

use super::definition::{Body, BodyFace, Definition, Fill, Grip, Region, Shape};
use super::places::{SIDES, optional_place, place_by, require_symmetry};
use super::table::Table;
use crate::error::Result;
use crate::material::{Parameters, Range};

pub(super) fn add_bodies(tables: &[Table], definition: &mut Definition) -> Result<()> {
    for table in tables {
        add_body(table, definition)?;
    }
    for (body, table) in tables.iter().enumerate() {
        for name in table.texts("slides_past")?.unwrap_or_default() {
            let other = table.index_of("slides_past", name, definition.bodies.iter().map(|body| body.name.as_str()))?;
            definition.bodies[body].slides_past.push(other);
        }
    }
    Ok(())
}

fn add_body(table: &Table, definition: &mut Definition) -> Result<()> {
    table.allow(&[
        "name",
        "line",
        "side",
        "group",
        "polygon",
        "roughness",
        "tension",
        "free",
        "unit_weight",
        "submerged",
        "pivot",
        "faces",
        "slides_past",
    ])?;
    table.one_of(&["line", "side", "group", "polygon"])?;
    let name = table.name("name")?.ok_or_else(|| table.missing("name"))?;
    if definition.bodies.iter().any(|body| body.name == name) {
        return Err(table.refuse("name", &format!("two bodies are named `{name}`"), "give each its own name"));
    }
    let plane = !definition.settings.axisymmetric;
    let mut free = [plane, true, plane];
    if let Some(motions) = table.texts("free")? {
        free = [false; 3];
        for motion in motions {
            free[table.index_of("free", motion, ["x", "y", "rotation"].into_iter())?] = true;
        }
    }
    require_symmetry(table, "free", &definition.settings, !free[0] && !free[2])?;
    let place = optional_place(table)?;
    if place.is_some() && table.has("unit_weight") {
        return Err(table.refuse(
            "unit_weight",
            "a body drawn as a line has no area to weigh",
            "draw it as a `polygon`, or give its weight as a load",
        ));
    }
    if let Some(polygon) = table.points("polygon", 3)? {
        definition.regions.push(Region {
            shape: Shape::Polygon(polygon),
            fill: Fill::Body(definition.bodies.len()),
            span: table.span_of("polygon"),
        });
    }
    let grip = grip(table, Grip { roughness: 1.0, tension: false })?;
    let pivot = table.pair("pivot")?;
    if pivot.is_some() && (!free[2] || (free[0] && free[1])) {
        table.warn(
            "pivot",
            "this `pivot` has no effect: it needs `free` to allow rotation, and to hold x or y. For a prop, write free = [\"y\", \"rotation\"]",
        );
    }
    definition.bodies.push(Body {
        name,
        place,
        grip,
        faces: table.tables("faces")?.iter().map(|table| face(table, grip)).collect::<Result<_>>()?,
        free,
        pivot,
        slides_past: Vec::new(),
        unit_weight: table.optional("unit_weight", Range::NonNegative)?,
        submerged: table.has("submerged").then(|| table.flag("submerged", false)).transpose()?,
        span: table.span.clone(),
    });
    Ok(())
}

fn grip(table: &Table, default: Grip) -> Result<Grip> {
    Ok(Grip {
        roughness: table.optional("roughness", Range::Between(0.0, 1.0))?.unwrap_or(default.roughness),
        tension: table.flag("tension", default.tension)?,
    })
}

fn face(table: &Table, of_body: Grip) -> Result<BodyFace> {
    table.allow(&["line", "group", "side", "roughness", "tension"])?;
    let place = place_by(table, &["line", "group"])?;
    let facing = table.choice("side", &SIDES)?;
    if place.is_none() && facing.is_none() {
        return Err(table.error("this table does not say which face it means", "add a `side`, a `line` or a `group`"));
    }
    Ok(BodyFace { place, facing, grip: grip(table, of_body)?, span: table.span.clone() })
}
