//! What a problem file says, in the user's coordinates.

use super::source::Span;
use crate::geometry::Point;
use crate::material::{Material, MohrCoulomb};
use std::path::PathBuf;

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub title: String,
    pub settings: Settings,
    pub mesh_file: Option<(PathBuf, Span)>,
    pub materials: Vec<Material>,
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
}

#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub name: String,
    /// `None` for a body that is drawn as a region.
    pub place: Option<Place>,
    pub roughness: f64,
    pub tension: bool,
    /// Whether it may move in x, move in y, and rotate.
    pub free: [bool; 3],
    pub unit_weight: f64,
    /// Whether water stands against the far side of a body drawn as a line.
    pub submerged: Option<bool>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Joint {
    pub place: Place,
    pub criterion: MohrCoulomb,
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
    pub span: Span,
}
