//! Outlines, triangles, Gmsh files, Voronoi clouds and rigid blocks.

mod arrangement;
pub(crate) mod domain;
pub(crate) mod footing;
pub(crate) mod gmsh;
mod links;
mod locator;
pub(crate) mod partition;
mod remesh;
pub(crate) mod singular;
pub(crate) mod sizing;
mod triangles;

pub(crate) use links::Links;
pub(crate) use locator::Locator;
pub(crate) use remesh::remesh;
pub(crate) use triangles::{Face, Mesh, Side};

use crate::geometry::Extent;

/// Points closer together than this are one point: a millionth of the model, or what rounding at
/// its coordinates cannot tell apart.
fn snapping_distance(extent: Extent) -> f64 {
    (1e-6 * extent.size()).max(64.0 * f64::EPSILON * extent.centre().norm())
}
