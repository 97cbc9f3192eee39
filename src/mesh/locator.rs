//! Finds the triangle that a point lies in.

use super::triangles::Mesh;
use crate::geometry::{BoxIndex, Extent, Point};
use crate::ids::TriangleId;

pub(crate) struct Locator<'a> {
    mesh: &'a Mesh,
    index: BoxIndex,
}

impl<'a> Locator<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        Self {
            mesh,
            index: BoxIndex::new(
                mesh.triangles
                    .keys()
                    .map(|triangle| Extent::of(mesh.vertices(triangle))),
            ),
        }
    }

    /// A triangle, and barycentric coordinates in it.
    pub fn locate(&self, p: Point) -> Option<(TriangleId, [f64; 3])> {
        let weights = |triangle: TriangleId| {
            [0, 1, 2].map(|k| {
                self.mesh.gradients(triangle)[k]
                    .dot(&(p - self.mesh.vertices(triangle)[(k + 1) % 3]))
            })
        };
        self.index
            .near(p, 0.0)
            .map(TriangleId)
            .map(|triangle| (triangle, weights(triangle)))
            .find(|(_, at)| at.iter().all(|weight| *weight >= -1e-9))
    }
}
