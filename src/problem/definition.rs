//! What a problem file says, in the user's coordinates.

use super::source::Span;
use crate::geometry::Point;
use crate::material::{Criterion, Material};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub title: String,
    pub settings: Settings,
    pub mesh_file: Option<(PathBuf, Span)>,
    pub materials: Vec<Material>,
    pub weightless: Vec<Weightless>,
    pub regions: Vec<Region>,
    pub supports: Vec<Support>,
    pub bodies: Vec<Body>,
    pub joints: Vec<Joint>,
    pub surface_loads: Vec<SurfaceLoad>,
    pub body_loads: Vec<BodyLoad>,
    pub gravity_factored: bool,
    /// The pseudo-static acceleration as a share of gravity, and whether it is factored.
    pub seismic: (Point, bool),
    pub water: Option<Water>,
    pub warnings: Vec<String>,
}

impl Definition {
    pub fn has_factored_loads(&self) -> bool {
        let on_soil = self.surface_loads.iter().any(|load| load.factored);
        let on_bodies = self.body_loads.iter().any(|load| load.factored);
        on_soil || on_bodies || self.gravity_factored || self.seismic.1
    }
}

/// A material whose `unit_weight` is left out.
#[derive(Clone, Debug)]
pub(crate) struct Weightless {
    pub material: usize,
    pub span: Span,
}

/// The number that an analysis brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Quantity {
    /// The greatest multiple of the factored loads that the model carries.
    LoadFactor,
    /// The least multiple of the factored loads that holds the model up.
    LeastLoadFactor,
    /// The factor by which the shear strength can be divided before collapse.
    SafetyFactor,
}

impl std::fmt::Display for Quantity {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::LoadFactor => "load factor",
            Self::LeastLoadFactor => "least load factor",
            Self::SafetyFactor => "safety factor",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    FiniteElement,
    MeshFree,
    RigidBlock,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BackendKind {
    Native,
    Clarabel,
    Highs,
}

/// Where rigid blocks come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Blocks {
    Footing,
    Mesh,
    Voronoi,
}

pub(crate) const METHODS: [(&str, Method); 3] =
    [("finite_element", Method::FiniteElement), ("mesh_free", Method::MeshFree), ("rigid_block", Method::RigidBlock)];
pub(crate) const BACKENDS: [(&str, BackendKind); 3] =
    [("native", BackendKind::Native), ("clarabel", BackendKind::Clarabel), ("highs", BackendKind::Highs)];

pub(crate) fn name_of<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
    choices.iter().find(|(_, choice)| *choice == value).map_or("", |(name, _)| name)
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub find: Quantity,
    pub axisymmetric: bool,
    pub gap: f64,
    pub method: Method,
    pub backend: BackendKind,
    pub max_elements: usize,
    pub time_limit: Option<f64>,
    pub adapt: bool,
    /// The degree of the stresses. Velocities have one more.
    pub degree: Option<usize>,
    /// Sides of the polygon that stands in for the yield circle.
    pub sides: Option<usize>,
    /// Points in a mesh-free cloud or a Voronoi tessellation.
    pub nodes: Option<usize>,
    /// The mesh-free support radius, as a multiple of the distance to the farthest cell corner.
    pub support: Option<f64>,
    pub blocks: Option<Blocks>,
    /// The depth below the ground within which frictional soil gains cohesion.
    pub skin: f64,
    /// The widest gap that is taken for a slip of typing, and closed.
    pub snap: Option<f64>,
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
    Soil(usize),
    Body(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub shape: Shape,
    pub fill: Fill,
    pub span: Span,
}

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

#[derive(Clone, Debug)]
pub(crate) struct Support {
    pub place: Place,
    pub roller: bool,
    /// Whether it is bedrock or a plane of symmetry, and not just where the model ends.
    pub real: bool,
}

/// How a body holds the soil that it touches.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Grip {
    pub roughness: f64,
    pub tension: bool,
}

/// Part of a body's contact that has a grip of its own.
#[derive(Clone, Debug)]
pub(crate) struct BodyFace {
    pub place: Option<Place>,
    /// The way that it faces, from the body towards the soil.
    pub facing: Option<Point>,
    pub grip: Grip,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub name: String,
    /// `None` for a body that is drawn as a region.
    pub place: Option<Place>,
    pub grip: Grip,
    pub faces: Vec<BodyFace>,
    /// Whether it may move in x, move in y, and rotate.
    pub free: [bool; 3],
    /// The point that `free` speaks of.
    pub pivot: Option<Point>,
    /// The bodies that it may touch, and still move apart from.
    pub slides_past: Vec<usize>,
    pub unit_weight: Option<f64>,
    /// Whether water stands against the far side of a body drawn as a line.
    pub submerged: Option<bool>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Joint {
    pub place: Place,
    pub criterion: Arc<dyn Criterion>,
    pub tension: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct SurfaceLoad {
    pub place: Place,
    /// At the start and at the end of the place.
    pub pressure: [f64; 2],
    pub traction: Point,
    pub factored: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct BodyLoad {
    pub body: usize,
    pub force: Point,
    pub at: Option<Point>,
    pub moment: f64,
    pub factored: bool,
    pub span: Span,
}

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
