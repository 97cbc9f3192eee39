//! From the text of a problem file to its [`Definition`].

use super::bodies::add_bodies;
use super::definition::*;
use super::places::{place, require_symmetry};
use super::source::Source;
use super::table::{Context, Table};
use super::water::water;
use crate::error::Result;
use crate::geometry::{Point, point};
use crate::limits;
use crate::material::{Criterion, MODELS, Material, MohrCoulomb, Parameters, Range, Unreduced};
use std::path::Path;
use std::sync::Arc;

pub(super) const TOP_KEYS: [&str; 14] = [
    "title",
    "format",
    "parameters",
    "analysis",
    "mesh",
    "materials",
    "regions",
    "supports",
    "bodies",
    "joints",
    "loads",
    "gravity",
    "seismic",
    "water",
];
/// The latest version of the file that this reads.
const FORMAT: usize = 2;

pub(super) fn read(source: &Source, folder: &Path) -> Result<Definition> {
    let document = toml_edit::Document::parse(source.text.as_str()).map_err(|error| source.syntax_error(&error))?;
    let context =
        Context { source, names: Default::default(), warnings: Default::default(), doubts: Default::default() };
    let definition = read_tables(&Table::new(&context, document.as_table(), 0..0), folder);
    let doubts = context.doubts.take();
    match definition {
        Ok(definition) => Ok(Definition { warnings: [doubts, context.warnings.take()].concat(), ..definition }),
        Err(error) => Err(doubts.iter().fold(error, |error, doubt| error.with_note(doubt))),
    }
}

fn read_tables(top: &Table, folder: &Path) -> Result<Definition> {
    let context = top.context;
    if top.count("format", 1, usize::MAX)?.is_some_and(|format| format > FORMAT) {
        return Err(top.refuse(
            "format",
            "this file is in a later format than this geolimit reads",
            "upgrade geolimit",
        ));
    }
    top.allow(&TOP_KEYS)?;
    let empty = toml_edit::Table::new();
    let section = |key: &str| Ok(top.table(key)?.unwrap_or(Table::new(context, &empty, 0..0)));

    let parameters: Table = section("parameters")?;
    for name in parameters.keys() {
        let value = parameters.required(name, Range::Any)?;
        context.names.borrow_mut().push((name.to_string(), value));
    }
    let (mesh, gravity, seismic, material_tables) =
        (section("mesh")?, section("gravity")?, section("seismic")?, section("materials")?);
    mesh.allow(&["file", "adapt"])?;
    gravity.allow(&["factored"])?;
    seismic.allow(&["kh", "kv", "factored"])?;
    let settings = settings(&section("analysis")?, mesh.flag("adapt", true)?)?;
    let coefficient = |key| Ok(seismic.optional(key, Range::Between(-10.0, 10.0))?.unwrap_or(0.0));
    let acceleration = point(coefficient("kh")?, coefficient("kv")?);
    require_symmetry(&seismic, "kh", &settings, acceleration.x == 0.0)?;

    let mut definition = Definition {
        title: top.text("title")?.unwrap_or("").to_string(),
        mesh_file: mesh.text("file")?.map(|file| (folder.join(file.replace('\\', "/")), mesh.span_of("file"))),
        materials: material_tables
            .keys()
            .into_iter()
            .map(|name| material(&material_tables, name))
            .collect::<Result<_>>()?,
        weightless: weightless(&material_tables)?,
        regions: Vec::new(),
        supports: top.tables("supports")?.iter().map(support).collect::<Result<_>>()?,
        bodies: Vec::new(),
        joints: top.tables("joints")?.iter().map(joint).collect::<Result<_>>()?,
        surface_loads: Vec::new(),
        body_loads: Vec::new(),
        gravity_factored: gravity.flag("factored", false)?,
        seismic: (acceleration, seismic.flag("factored", false)?),
        water: top.table("water")?.as_ref().map(water).transpose()?,
        warnings: Vec::new(),
        settings,
    };
    add_bodies(&top.tables("bodies")?, &mut definition)?;
    // A body's own polygon paints over every region.
    let drawn_bodies = std::mem::take(&mut definition.regions);
    top.tables("regions")?.iter().try_for_each(|table| add_region(table, &mut definition))?;
    if !definition.regions.iter().any(|region| matches!(region.fill, Fill::Soil(_))) {
        return Err(context.source.fault(
            "there is no soil. Add a [[regions]] table with a `material`, or start from `geolimit new strip-footing`",
        ));
    }
    definition.regions.extend(drawn_bodies);
    top.tables("loads")?.iter().try_for_each(|table| add_load(table, &mut definition))?;
    Ok(definition)
}

fn settings(table: &Table, adapt: bool) -> Result<Settings> {
    table.allow(&[
        "find",
        "geometry",
        "gap",
        "method",
        "backend",
        "max_elements",
        "time_limit",
        "degree",
        "sides",
        "nodes",
        "support",
        "blocks",
        "skin",
        "snap",
    ])?;
    let quantities = [
        ("load_factor", Quantity::LoadFactor),
        ("safety_factor", Quantity::SafetyFactor),
        ("least_load_factor", Quantity::LeastLoadFactor),
    ];
    let axisymmetric = table.choice("geometry", &[("plane_strain", false), ("axisymmetric", true)])?.unwrap_or(false);
    let gap = table.optional("gap", Range::Positive)?.unwrap_or(0.01);
    if gap >= 1.0 {
        return Err(table.refuse(
            "gap",
            &format!("`gap` is out of range at {gap}"),
            "it is a fraction below 1: write 0.01 for 1%",
        ));
    }
    Ok(Settings {
        find: table.choice("find", &quantities)?.unwrap_or(Quantity::LoadFactor),
        axisymmetric,
        gap,
        method: table.choice("method", &METHODS)?.unwrap_or(Method::FiniteElement),
        backend: table.choice("backend", &BACKENDS)?.unwrap_or(BackendKind::Native),
        max_elements: table.count("max_elements", 1, limits::SOLVED_ELEMENTS)?.unwrap_or(50_000),
        time_limit: table.optional("time_limit", Range::Positive)?,
        adapt,
        degree: table.count("degree", if axisymmetric { 2 } else { 1 }, crate::field::MAX_DEGREE - 1)?,
        sides: table.count("sides", 3, 1024)?,
        nodes: table.count("nodes", 20, 100_000)?,
        support: table.optional("support", Range::Between(1.0, 5.0))?,
        blocks: table
            .choice("blocks", &[("footing", Blocks::Footing), ("mesh", Blocks::Mesh), ("voronoi", Blocks::Voronoi)])?,
        skin: table.optional("skin", Range::NonNegative)?.unwrap_or(0.0),
        snap: table.optional("snap", Range::NonNegative)?,
    })
}

fn material(tables: &Table, name: &str) -> Result<Material> {
    let table = tables.table(name)?.ok_or_else(|| tables.missing(name))?;
    let model_name = table.text("model")?.ok_or_else(|| table.missing("model"))?;
    let model = &MODELS[table.index_of("model", model_name, MODELS.iter().map(|model| model.name))?];
    for other in &MODELS {
        if let Some(key) = other.keys.iter().find(|key| table.has(key) && !model.keys.contains(key)) {
            return Err(table.refuse(
                key,
                &format!("the model `{}` takes no `{key}`", model.name),
                &format!("remove it, or use model = \"{}\"", other.name),
            ));
        }
    }
    table.allow(&[&["model", "unit_weight", "saturated_unit_weight", "reduced"], model.keys].concat())?;
    let unit_weight = table.optional("unit_weight", Range::NonNegative)?.unwrap_or(0.0);
    Ok(Material {
        name: name.to_string(),
        criterion: reduced_or_not(&table, (model.build)(&table)?)?,
        effective_stress: model.effective_stress,
        unit_weight,
        saturated_unit_weight: table.optional("saturated_unit_weight", Range::NonNegative)?.unwrap_or(unit_weight),
        ru: table.optional("ru", Range::Between(0.0, 1.0))?.filter(|ru| *ru > 0.0),
        graded: table.optional("cohesion_gradient", Range::Any)?.is_some_and(|gradient| gradient != 0.0),
        level: table.optional("cohesion_level", Range::Any)?,
    })
}

fn reduced_or_not(table: &Table, criterion: Arc<dyn Criterion>) -> Result<Arc<dyn Criterion>> {
    Ok(if table.flag("reduced", true)? { criterion } else { Arc::new(Unreduced(criterion)) })
}

fn weightless(tables: &Table) -> Result<Vec<Weightless>> {
    let mut weightless = Vec::new();
    for (material, name) in tables.keys().into_iter().enumerate() {
        if tables.table(name)?.is_some_and(|table| !table.has("unit_weight")) {
            weightless.push(Weightless { material, span: tables.span_of(name) });
        }
    }
    Ok(weightless)
}

fn support(table: &Table) -> Result<Support> {
    table.allow(&["kind", "line", "side", "group", "real"])?;
    let roller = table.choice("kind", &[("fixed", false), ("roller", true)])?.ok_or_else(|| table.missing("kind"))?;
    Ok(Support { place: place(table)?, roller, real: table.flag("real", false)? })
}

fn joint(table: &Table) -> Result<Joint> {
    table.allow(&["line", "group", "cohesion", "friction_angle", "tension", "reduced"])?;
    let angle = MohrCoulomb::friction_angle(table)?;
    let criterion = MohrCoulomb::new(table.optional("cohesion", Range::NonNegative)?.unwrap_or(0.0), angle);
    let criterion = reduced_or_not(table, Arc::new(criterion))?;
    Ok(Joint { place: place(table)?, criterion, tension: table.flag("tension", false)? })
}

fn body_named(table: &Table, definition: &Definition) -> Result<Option<usize>> {
    table
        .name("body")?
        .map(|name| table.index_of("body", &name, definition.bodies.iter().map(|body| body.name.as_str())))
        .transpose()
}

fn add_region(table: &Table, definition: &mut Definition) -> Result<()> {
    table.allow(&["material", "void", "body", "polygon", "group"])?;
    let names = definition.materials.iter().map(|material| material.name.as_str());
    let material = table.name("material")?.map(|name| table.index_of("material", &name, names)).transpose()?;
    let fill = match (material, table.flag("void", false)?, body_named(table, definition)?) {
        (Some(material), false, None) => Fill::Soil(material),
        (None, true, None) => Fill::Void,
        (None, false, Some(body)) => Fill::Body(body),
        _ => {
            return Err(table
                .error("a region needs exactly one filling", "give it a `material`, or `void = true`, or a `body`"));
        }
    };
    let key = table.one_of(&["polygon", "group"])?;
    let shape = table
        .points("polygon", 3)?
        .map(Shape::Polygon)
        .or(table.name("group")?.map(Shape::Group))
        .unwrap_or(Shape::WholeMesh);
    let span = key.map_or(table.span.clone(), |key| table.span_of(key));
    if definition.mesh_file.is_none() && key != Some("polygon") {
        return Err(table.context.source.error(
            &span,
            "this region has no outline",
            "give it a `polygon`, or name a mesh with `file` under [mesh]",
        ));
    }
    definition.regions.push(Region { shape, fill, span });
    Ok(())
}

fn add_load(table: &Table, definition: &mut Definition) -> Result<()> {
    table.allow(&["factored", "line", "side", "group", "pressure", "traction", "body", "force", "at", "moment"])?;
    let factored = table.flag("factored", false)?;
    let Some(body) = body_named(table, definition)? else {
        if let Some(key) = ["force", "at", "moment"].into_iter().find(|key| table.has(key)) {
            return Err(table.refuse(
                key,
                &format!("`{key}` acts on a rigid body only"),
                "add `body = \"name\"`, or load the soil with `pressure` or `traction`",
            ));
        }
        table
            .one_of(&["pressure", "traction"])?
            .ok_or_else(|| table.error("this load has no size", "add `pressure`, or `traction = [tx, ty]`"))?;
        let ramp = if table.is_list("pressure") {
            table.pair("pressure")?
        } else {
            table.optional("pressure", Range::Any)?.map(Point::repeat)
        };
        let (pressure, traction) = (ramp.unwrap_or_default().into(), table.pair("traction")?.unwrap_or_default());
        definition.surface_loads.push(SurfaceLoad { place: place(table)?, pressure, traction, factored });
        return Ok(());
    };
    for key in ["line", "side", "group", "pressure", "traction"] {
        table.one_of(&["body", key])?;
    }
    if !table.has("force") && !table.has("moment") {
        return Err(table.missing("force"));
    }
    let (force, at) = (table.pair("force")?.unwrap_or_default(), table.pair("at")?);
    let moment = table.optional("moment", Range::Any)?.unwrap_or(0.0);
    require_symmetry(table, "force", &definition.settings, force.x == 0.0)?;
    require_symmetry(table, "moment", &definition.settings, moment == 0.0)?;
    require_symmetry(table, "at", &definition.settings, at.is_none_or(|at| at.x == 0.0))?;
    definition.body_loads.push(BodyLoad { body, force, at, moment, factored, span: table.span.clone() });
    Ok(())
}
