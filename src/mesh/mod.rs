//! Triangles, remeshing and fans; Voronoi clouds; rigid blocks.

pub(crate) mod cloud;
pub(crate) mod footing;
mod graded;
mod locator;
pub(crate) mod partition;
mod remesh;
pub(crate) mod singular;
pub(crate) mod sizing;
mod triangles;

pub(crate) use graded::{graded_mesh, graded_mesh_with_points};
pub(crate) use locator::Locator;
pub(crate) use remesh::remesh;
pub(crate) use triangles::{Face, Mesh, Side};
