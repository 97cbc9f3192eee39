//! Where a mechanism is, and how large.

use crate::check::UpperBound;
use crate::geometry::Point;
use crate::ids::{TiVec, TriangleId};
use crate::mesh::Mesh;
use crate::model::Model;
use crate::numeric::largest;
use crate::problem::MemberKind;

/// Soil that moves this much more slowly than a body is as good as still.
const STILL: f64 = 0.01;

pub(super) struct Movement<'a> {
    pub model: &'a Model,
    pub mesh: &'a Mesh,
    pub bound: &'a UpperBound,
    /// At the centroid of each triangle.
    pub speeds: TiVec<TriangleId, f64>,
    pub typical_speed: f64,
    pub centre: Point,
    /// The mean distance of the moving soil from its centre.
    pub spread: f64,
    /// Or a plate or a pile.
    pub body_moves: bool,
}

impl<'a> Movement<'a> {
    /// `None` if a body or a structure moves alone, on soil that stays still.
    pub fn of(model: &'a Model, bound: &'a UpperBound) -> Option<Self> {
        let mesh = &**bound.mesh();
        let field = bound.field();
        let speed = |triangle: TriangleId| field.at(model, mesh, triangle, [1.0 / 3.0; 3]).0.norm();
        let speeds = mesh.triangles.keys().map(speed).collect();
        let mut movement = Self {
            model,
            mesh,
            bound,
            speeds,
            typical_speed: 0.0,
            centre: Point::zeros(),
            spread: 0.0,
            body_moves: false,
        };
        movement.typical_speed = movement.mean(|triangle| movement.speeds[triangle]);
        movement.centre =
            Point::from([0, 1].map(|axis| movement.mean(|triangle| mesh.centroid(triangle)[axis])));
        movement.spread =
            movement.mean(|triangle| (mesh.centroid(triangle) - movement.centre).norm());
        let body_speeds = model.bodies.iter().zip(&field.bodies);
        let body_speed = largest(body_speeds.map(|(body, rates)| {
            rates
                .x
                .hypot(rates.y)
                .max(rates.rotation.abs() * body.lever / 4.0)
        }));
        let speed_of_members = |counts: fn(MemberKind) -> bool| {
            let bars = mesh.bars.all.iter().zip(&field.bars);
            let counted = bars.filter(|(bar, _)| counts(model.frame.member_of(bar.span).kind));
            largest(
                counted.flat_map(|(_, motion)| motion.own.iter().map(|rates| rates.xy().norm())),
            )
        };
        let solid_speed = body_speed.max(speed_of_members(MemberKind::bends));
        movement.body_moves = solid_speed > STILL * movement.typical_speed;
        let fastest = body_speed.max(speed_of_members(|_| true));
        (movement.typical_speed > STILL * fastest).then_some(movement)
    }

    /// The mean of something over the moving soil, weighted by how much moves.
    pub fn mean(&self, of: impl Fn(TriangleId) -> f64) -> f64 {
        let flux = |triangle: TriangleId| self.speeds[triangle] * self.mesh.area(triangle);
        let triangles = self.speeds.keys();
        triangles
            .clone()
            .map(|triangle| flux(triangle) * of(triangle))
            .sum::<f64>()
            / triangles.map(flux).sum::<f64>()
    }
}
