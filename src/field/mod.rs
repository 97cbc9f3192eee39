//! Stress and velocity fields that can be evaluated anywhere.
//!
//! In axisymmetry the polynomial is the radius times the field. For stresses the control values are
//! kept divided by the radius at their control points, so that they are stresses still.

pub(crate) mod bernstein;
pub(crate) mod quadrature;

use crate::geometry::Point;
use crate::mesh::domain::{Condition, Domain};
use crate::mesh::{Face, Mesh, Side};
use bernstein::{Powers, Sample};
use smallvec::SmallVec;
use std::collections::BTreeMap;

/// The highest degree of a velocity field.
pub(crate) const MAX_DEGREE: usize = 6;

/// `xx`, `yy`, `xy` and hoop, positive in tension. In plane strain the hoop stress is unused.
pub(crate) type Stress = nalgebra::Vector4<f64>;

/// `xx`, `yy`, twice `xy`, and hoop: its dot product with a stress is their work.
pub(crate) type Strain = nalgebra::Vector4<f64>;

pub(crate) const ISOTROPIC: Stress = Stress::new(1.0, 1.0, 0.0, 1.0);

/// The work of a stress on this is `(stress n) . direction`.
pub(crate) fn traction_form(normal: Point, direction: Point) -> Strain {
    Strain::new(normal.x * direction.x, normal.y * direction.y, normal.x * direction.y + normal.y * direction.x, 0.0)
}

pub(crate) fn traction(stress: &Stress, normal: Point) -> Point {
    Point::new(stress[0] * normal.x + stress[2] * normal.y, stress[2] * normal.x + stress[1] * normal.y)
}

/// The greatest and the least principal stress in the plane.
pub(crate) fn principal(stress: &Stress) -> [f64; 2] {
    let (mean, half) = ((stress[0] + stress[1]) / 2.0, (stress[0] - stress[1]) / 2.0);
    let radius = (half * half + stress[2] * stress[2]).sqrt();
    [mean + radius, mean - radius]
}

/// The centre, positive in compression, and the radius of the largest Mohr circle.
pub(crate) fn mohr_circle(stress: &Stress, axisymmetric: bool) -> (f64, f64) {
    let [high, low] = principal(stress);
    let [high, low] = if axisymmetric { [high.max(stress[3]), low.min(stress[3])] } else { [high, low] };
    (-(high + low) / 2.0, (high - low) / 2.0)
}

/// The sum of the principal strain rates, and the sum of their sizes.
pub(crate) fn volume_and_shear(strain: &Strain) -> (f64, f64) {
    let (trace, difference) = (strain[0] + strain[1], strain[0] - strain[1]);
    (trace + strain[3], trace.abs().max((difference * difference + strain[2] * strain[2]).sqrt()) + strain[3].abs())
}

/// The weight of a control point of a stress field, and the point at which it sees anything linear.
/// In axisymmetry they are the control values of `r`, and of `r x` over that.
pub(crate) fn stress_site(domain: &Domain, vertices: &[Point; 3], powers: Powers) -> (f64, Point) {
    let degree: usize = powers.iter().sum();
    let blend = |at: [f64; 3]| vertices[0] * at[0] + vertices[1] * at[1] + vertices[2] * at[2];
    let position = blend(bernstein::lattice(powers));
    if !domain.axisymmetric || position.x == 0.0 {
        return (domain.radius(position), position);
    }
    let term =
        |k: usize| Some(blend(bernstein::lattice(bernstein::lowered(powers, k)?)) * (powers[k] as f64 * vertices[k].x));
    (position.x, (0..3).filter_map(term).sum::<Point>() / (degree as f64 * position.x))
}

/// Total stresses, discontinuous between triangles.
#[derive(Clone, Debug)]
pub(crate) struct StressField {
    pub degree: usize,
    pub values: Vec<Stress>,
}

impl StressField {
    pub fn of(&self, triangle: usize) -> &[Stress] {
        &self.values[triangle * bernstein::count(self.degree)..][..bernstein::count(self.degree)]
    }

    /// The control values of the polynomial: the stress, times the radius in axisymmetry.
    pub fn polynomial(&self, domain: &Domain, mesh: &Mesh, triangle: usize) -> SmallVec<[Stress; 15]> {
        let weight = |&powers: &Powers| domain.radius(mesh.position(triangle, bernstein::lattice(powers)));
        self.of(triangle)
            .iter()
            .zip(bernstein::controls(self.degree))
            .map(|(value, powers)| value * weight(powers))
            .collect()
    }

    pub fn at(&self, domain: &Domain, mesh: &Mesh, triangle: usize, at: [f64; 3]) -> Stress {
        let at = off_axis(domain, mesh, triangle, at);
        Sample::new(self.degree, at).value(&self.polynomial(domain, mesh, triangle))
            / domain.radius(mesh.position(triangle, at))
    }
}

/// A point on the axis is nudged into its triangle, where dividing by the radius gives the limit.
fn off_axis(domain: &Domain, mesh: &Mesh, triangle: usize, at: [f64; 3]) -> [f64; 3] {
    const NUDGE: f64 = 1e-7;
    if domain.radius(mesh.position(triangle, at)) > 0.0 {
        at
    } else {
        at.map(|weight| weight * (1.0 - 3.0 * NUDGE) + NUDGE)
    }
}

/// Velocities, which may jump across any edge.
#[derive(Clone, Debug)]
pub(crate) struct VelocityField {
    pub degree: usize,
    /// Control values of the velocity, times the radius in axisymmetry.
    pub values: Vec<Point>,
    /// For each rigid body: its velocity in x and y, and its rate of rotation.
    pub bodies: Vec<[f64; 3]>,
    /// By face: the control values of the part of the jump that each layer after the first takes.
    pub shares: BTreeMap<usize, Vec<Point>>,
}

impl VelocityField {
    pub fn of(&self, triangle: usize) -> &[Point] {
        &self.values[triangle * bernstein::count(self.degree)..][..bernstein::count(self.degree)]
    }

    pub fn on_side(&self, side: Side, step: usize) -> Point {
        self.of(side.triangle)[bernstein::index(bernstein::on_edge(self.degree, side.edge, step))]
    }

    /// A control value of the velocity beyond a face, less that of its left triangle.
    pub fn jump(&self, domain: &Domain, mesh: &Mesh, face: &Face, step: usize) -> Point {
        let beyond = match (face.right, mesh.condition(domain, face)) {
            (Some(right), _) => self.on_side(right, self.degree - step),
            (None, Condition::Body(body)) => {
                let [a, b] = mesh.ends(face);
                let p = a.lerp(&b, step as f64 / self.degree as f64);
                domain.bodies[body]
                    .motions(p)
                    .iter()
                    .zip(self.bodies[body])
                    .map(|(motion, rate)| motion * rate)
                    .sum::<Point>()
                    * domain.radius(p)
            }
            (None, Condition::Free) => return Point::zeros(),
            (None, _) => Point::zeros(),
        };
        beyond - self.on_side(face.left, step)
    }

    /// The velocity, and its derivatives in x and in y.
    pub fn motion(&self, domain: &Domain, mesh: &Mesh, triangle: usize, sample: &Sample) -> (Point, [Point; 2]) {
        let (value, [by_x, by_y]) =
            (sample.value(self.of(triangle)), sample.derivatives(self.of(triangle), &mesh.gradients(triangle)));
        if !domain.axisymmetric {
            return (value, [by_x, by_y]);
        }
        let radius = mesh.position(triangle, sample.at).x;
        (value / radius, [(by_x - value / radius) / radius, by_y / radius])
    }

    /// The velocity and the strain rate.
    pub fn at(&self, domain: &Domain, mesh: &Mesh, triangle: usize, at: [f64; 3]) -> (Point, Strain) {
        let sample = Sample::new(self.degree, off_axis(domain, mesh, triangle, at));
        let (velocity, gradient) = self.motion(domain, mesh, triangle, &sample);
        (velocity, strain_rate(domain, mesh.position(triangle, sample.at), velocity, gradient))
    }
}

pub(crate) fn strain_rate(domain: &Domain, p: Point, velocity: Point, [by_x, by_y]: [Point; 2]) -> Strain {
    Strain::new(by_x.x, by_y.y, by_x.y + by_y.x, if domain.axisymmetric { velocity.x / p.x } else { 0.0 })
}
