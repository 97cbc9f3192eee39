//! Finds parts of the model that the loads would carry away whole.

use super::{Condition, Domain, FACTORED, FIXED};
use crate::geometry::{Point, point, right_normal};
use crate::mesh::Mesh;
use crate::numeric::Groups;
use nalgebra::{Matrix3, Vector3};

/// A connected part, with its bodies.
#[derive(Clone, Default)]
struct Part {
    /// The sum of `r r^T` over the restraints `r` on its three rigid motions.
    restraint: Matrix3<f64>,
    /// The work of each kind of load on those motions, and the sum of its sizes.
    work: [Vector3<f64>; 2],
    gross: [f64; 2],
    inside: Point,
}

/// A part may be free to move as long as its loads balance, as in a test specimen.
pub(super) fn require_support(domain: &mut Domain) -> Result<(), String> {
    let mesh = Mesh::coarsest(domain)?;
    let mut groups = Groups::new(mesh.triangles.len() + domain.bodies.len());
    for face in &mesh.faces {
        match (face.right, mesh.condition(domain, face)) {
            (Some(right), _) => groups.join(face.left.triangle, right.triangle),
            (None, Condition::Body(body)) => groups.join(face.left.triangle, mesh.triangles.len() + body),
            _ => {}
        }
    }
    let (part_of, count) = groups.labels();
    let mut parts = vec![Part::default(); count];
    let (centre, size) = (domain.extent.centre(), domain.size());
    let work = |force: Point, at: Point| Vector3::new(force.x, force.y, (at - centre).perp(&force) / size);
    let hold = |part: &mut Part, motion: Vector3<f64>| part.restraint += motion * motion.transpose();
    let load = |part: &mut Part, kind: usize, work: Vector3<f64>| {
        part.work[kind] += work;
        part.gross[kind] += work.norm();
    };
    for triangle in 0..mesh.triangles.len() {
        let (part, centroid) = (&mut parts[part_of[triangle]], mesh.centroid(triangle));
        let volume = mesh.area(triangle) * domain.radius(centroid) * domain.sweep();
        part.inside = centroid;
        (0..2).for_each(|kind| {
            load(part, kind, work(domain.zones[mesh.zones[triangle]].body_force[kind] * volume, centroid))
        });
    }
    for face in &mesh.faces {
        let Some(segment) = face.segment.map(|segment| &domain.segments[segment]) else { continue };
        let (part, [a, b]) = (&mut parts[part_of[face.left.triangle]], mesh.ends(face));
        for (p, weight) in [(a, 1.0), ((a + b) / 2.0, 4.0), (b, 1.0)] {
            match segment.condition {
                Condition::Fixed => part.restraint += Matrix3::identity(),
                Condition::Roller => hold(part, work(right_normal(a, b), p)),
                _ => (0..2).for_each(|kind| {
                    load(
                        part,
                        kind,
                        work(
                            segment.traction_at(p)[kind] * (b - a).norm() * weight / 6.0
                                * domain.radius(p)
                                * domain.sweep(),
                            p,
                        ),
                    )
                }),
            }
        }
    }
    for (index, body) in domain.bodies.iter().enumerate() {
        let part = &mut parts[part_of[mesh.triangles.len() + index]];
        let motions = [work(point(1.0, 0.0), body.centre), work(point(0.0, 1.0), body.centre), Vector3::z() / size];
        for (at, motion) in motions.into_iter().enumerate() {
            if body.free[at] {
                (0..2).for_each(|kind| load(part, kind, motion * body.load[kind][at]))
            } else {
                hold(part, motion.normalize())
            }
        }
    }
    for part in &mut parts {
        if domain.axisymmetric {
            // A ring can only move along its axis.
            part.restraint = Matrix3::from_diagonal(&Vector3::new(1.0, part.restraint[(1, 1)], 1.0));
        }
        let modes = part.restraint.symmetric_eigen();
        let free = (0..3)
            .filter(|&mode| modes.eigenvalues[mode] <= 1e-13 * part.restraint.trace())
            .map(|mode| modes.eigenvectors.column(mode).into_owned());
        for kind in [FIXED, FACTORED] {
            let drift: Vector3<f64> = free.clone().map(|mode| mode * mode.dot(&part.work[kind])).sum();
            if drift.norm() > 1e-9 * part.gross[kind] {
                let motion = ["slide sideways", "move up or down", "rotate"][drift.iamax()];
                let what = if count > 1 {
                    format!("the part of the model around {}", domain.describe(part.inside))
                } else {
                    "the model".into()
                };
                return Err(format!(
                    "{what} is floating: no support stops its loads from making it {motion} as a whole. Add a [[supports]] table that holds it, or join it to the rest"
                ));
            }
        }
        if count > 1 && part.restraint.trace() == 0.0 && part.gross == [0.0; 2] {
            domain.notes.warnings.push(format!(
                "the part of the model around {} is floating, with no support and no load, and plays no part",
                domain.describe(part.inside)
            ));
        }
    }
    Ok(())
}
