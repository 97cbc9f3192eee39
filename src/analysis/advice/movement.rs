//! Where a mechanism is, and how large.

use crate::check::UpperBound;
use crate::field::volume_and_shear;
use crate::geometry::Point;
use crate::mesh::Mesh;
use crate::mesh::domain::{Condition, Domain};
use crate::numeric::largest;

/// Soil that moves this much more slowly than a body is as good as still.
const STILL: f64 = 0.01;

pub(super) struct Movement<'a> {
    pub domain: &'a Domain,
    pub mesh: &'a Mesh,
    pub bound: &'a UpperBound,
    /// At the centroid of each triangle.
    pub speeds: Vec<f64>,
    pub typical_speed: f64,
    pub centre: Point,
    /// The mean distance of the moving soil from its centre.
    pub spread: f64,
    pub body_moves: bool,
}

impl<'a> Movement<'a> {
    /// `None` if a body slides or tips on soil that stays still.
    pub fn of(domain: &'a Domain, bound: &'a UpperBound) -> Option<Self> {
        let (mesh, field) = (&**bound.mesh(), bound.field());
        let speed = |triangle: usize| field.at(domain, mesh, triangle, [1.0 / 3.0; 3]).0.norm();
        let speeds = (0..mesh.triangles.len()).map(speed).collect();
        let mut movement = Self {
            domain,
            mesh,
            bound,
            speeds,
            typical_speed: 0.0,
            centre: Point::zeros(),
            spread: 0.0,
            body_moves: false,
        };
        movement.typical_speed = movement.mean(|triangle| movement.speeds[triangle]);
        movement.centre = Point::from([0, 1].map(|axis| movement.mean(|triangle| mesh.centroid(triangle)[axis])));
        movement.spread = movement.mean(|triangle| (mesh.centroid(triangle) - movement.centre).norm());
        let body_speeds = domain.bodies.iter().zip(&field.bodies);
        let body_speed =
            largest(body_speeds.map(|(body, [x, y, turn])| x.hypot(*y).max(turn.abs() * body.lever / 4.0)));
        movement.body_moves = body_speed > STILL * movement.typical_speed;
        (movement.typical_speed > STILL * body_speed).then_some(movement)
    }

    /// The mean of something over the moving soil, weighted by how much moves.
    pub fn mean(&self, of: impl Fn(usize) -> f64) -> f64 {
        let flux = |triangle: usize| self.speeds[triangle] * self.mesh.area(triangle);
        let triangles = 0..self.speeds.len();
        triangles.clone().map(|triangle| flux(triangle) * of(triangle)).sum::<f64>() / triangles.map(flux).sum::<f64>()
    }

    pub fn shearing(&self) -> Vec<Shearing> {
        let (domain, mesh, field) = (self.domain, self.mesh, self.bound.field());
        let within = |triangle: usize| {
            let strain = field.at(domain, mesh, triangle, [1.0 / 3.0; 3]).1;
            let volume = mesh.area(triangle) * domain.radius(mesh.centroid(triangle));
            Shearing { of_soil: volume_and_shear(&strain).1 * volume, on_contacts: 0.0 }
        };
        let mut shearing: Vec<Shearing> = (0..mesh.triangles.len()).map(within).collect();
        for face in &mesh.faces {
            let [a, b] = mesh.ends(face);
            let jumps = (0..=field.degree).map(|step| field.jump(domain, mesh, face, step).norm());
            let slip = jumps.sum::<f64>() * (b - a).norm() / (field.degree + 1) as f64;
            for side in [face.left, face.right.unwrap_or(face.left)] {
                match mesh.condition(domain, face) {
                    Condition::Interior | Condition::Fixed => shearing[side.triangle].of_soil += slip / 2.0,
                    Condition::Joint(_) | Condition::Body(_) => shearing[side.triangle].on_contacts += slip / 2.0,
                    _ => {}
                }
            }
        }
        shearing
    }
}

/// A triangle's rate of shear times its volume, with the slip on its edges.
pub(super) struct Shearing {
    pub of_soil: f64,
    /// On joints and bodies.
    pub on_contacts: f64,
}
