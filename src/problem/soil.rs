//! The `[materials]` and `[[regions]]` tables.

use super::body::{Bodies, body_named};
use super::source::Span;
use super::table::Table;
use crate::error::Result;
use crate::geometry::Point;
use crate::ids::{BodyId, MaterialId, TiVec};
use crate::material::{Criterion, KINDS, Kind, Material, Parameters, Range, Unreduced};
use std::sync::Arc;

pub(crate) type Materials = TiVec<MaterialId, Material>;

/// A material whose `unit_weight` is left out.
#[derive(Clone, Debug)]
pub(crate) struct Weightless {
    pub material: MaterialId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Polygon(Vec<Point>),
    Group(String),
    WholeMesh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fill {
    Void,
    Soil(MaterialId),
    Body(BodyId),
}

#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub shape: Shape,
    pub fill: Fill,
    pub span: Span,
}

pub(super) fn read_materials(tables: &Table) -> Result<Materials> {
    tables
        .keys()
        .into_iter()
        .map(|name| read_material(tables, name))
        .collect()
}

fn read_material(tables: &Table, name: &str) -> Result<Material> {
    let table = tables.table(name)?.ok_or_else(|| tables.missing(name))?;
    let kind = kind_of(&table)?;
    table.allow(
        &[
            &["model", "unit_weight", "saturated_unit_weight", "reduced"],
            kind.keys,
        ]
        .concat(),
    )?;
    let unit_weight = table
        .optional("unit_weight", Range::NonNegative)?
        .unwrap_or(0.0);
    Ok(Material {
        name: name.to_string(),
        criterion: reduced_or_not(&table, (kind.build)(&table)?)?,
        effective_stress: kind.effective_stress,
        unit_weight,
        saturated_unit_weight: table
            .optional("saturated_unit_weight", Range::NonNegative)?
            .unwrap_or(unit_weight),
        ru: table
            .optional("ru", Range::Between(0.0, 1.0))?
            .filter(|ru| *ru > 0.0),
        graded: table
            .optional("cohesion_gradient", Range::Any)?
            .is_some_and(|gradient| gradient != 0.0),
        level: table.optional("cohesion_level", Range::Any)?,
    })
}

/// The criterion that a material names. A key of another criterion is refused with that one's name.
fn kind_of(table: &Table) -> Result<&'static Kind> {
    let name = table.text("model")?.ok_or_else(|| table.missing("model"))?;
    let kind = &KINDS[table.index_of("model", name, KINDS.iter().map(|kind| kind.name))?];
    for other in &KINDS {
        if let Some(key) = other
            .keys
            .iter()
            .find(|key| table.has(key) && !kind.keys.contains(key))
        {
            return Err(table.refuse(
                key,
                &format!("the model `{}` takes no `{key}`", kind.name),
                &format!("remove it, or use model = \"{}\"", other.name),
            ));
        }
    }
    Ok(kind)
}

pub(super) fn reduced_or_not(
    table: &Table,
    criterion: Arc<dyn Criterion>,
) -> Result<Arc<dyn Criterion>> {
    Ok(if table.flag("reduced", true)? {
        criterion
    } else {
        Arc::new(Unreduced(criterion))
    })
}

pub(super) fn weightless(tables: &Table) -> Result<Vec<Weightless>> {
    let mut weightless = Vec::new();
    for (material, name) in tables.keys().into_iter().enumerate() {
        if tables
            .table(name)?
            .is_some_and(|table| !table.has("unit_weight"))
        {
            weightless.push(Weightless {
                material: MaterialId(material),
                span: tables.span_of(name),
            });
        }
    }
    Ok(weightless)
}

pub(super) fn read_region(
    table: &Table,
    materials: &Materials,
    bodies: &Bodies,
    mesh: &Table,
) -> Result<Region> {
    table.allow(&["material", "void", "body", "polygon", "group"])?;
    let fill = read_fill(table, materials, bodies)?;
    let key = table.one_of(&["polygon", "group"])?;
    let shape = match (table.points("polygon", 3)?, table.name("group")?) {
        (Some(polygon), _) => Shape::Polygon(polygon),
        (None, Some(group)) => Shape::Group(group),
        (None, None) => Shape::WholeMesh,
    };
    let span = key.map_or(table.span.clone(), |key| table.span_of(key));
    if !mesh.has("file") && key != Some("polygon") {
        let cure = "give it a `polygon`, or name a mesh with `file` under [mesh]";
        return Err(table
            .context
            .source
            .error(&span, "this region has no outline", cure));
    }
    Ok(Region { shape, fill, span })
}

fn read_fill(table: &Table, materials: &Materials, bodies: &Bodies) -> Result<Fill> {
    let names = materials.iter().map(|material| material.name.as_str());
    let material = table
        .name("material")?
        .map(|name| table.index_of("material", &name, names))
        .transpose()?;
    match (
        material,
        table.flag("void", false)?,
        body_named(table, bodies)?,
    ) {
        (Some(material), false, None) => Ok(Fill::Soil(MaterialId(material))),
        (None, true, None) => Ok(Fill::Void),
        (None, false, Some(body)) => Ok(Fill::Body(body)),
        _ => Err(table.error(
            "a region needs exactly one filling",
            "give it a `material`, or `void = true`, or a `body`",
        )),
    }
}

/// The region of each body that is drawn as a `polygon`.
pub(super) fn regions_of_bodies(tables: &[Table]) -> Result<Vec<Region>> {
    let mut regions = Vec::new();
    for (body, table) in tables.iter().enumerate() {
        if let Some(polygon) = table.points("polygon", 3)? {
            regions.push(Region {
                shape: Shape::Polygon(polygon),
                fill: Fill::Body(BodyId(body)),
                span: table.span_of("polygon"),
            });
        }
    }
    Ok(regions)
}
