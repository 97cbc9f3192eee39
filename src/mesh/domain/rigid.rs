//! The rigid bodies of a drawing, and the resultant of all that acts on each.

use super::boundary::{just_outside, water_outside};
use super::drawing::Drawing;
use super::{Condition, Domain, Loads, RigidBody};
use crate::error::Result;
use crate::geometry::{Point, polygon_contains, right_normal, twice_area};
use crate::problem::{Body, Fill};

pub(super) fn add_bodies(domain: &mut Domain, drawing: &Drawing) -> Result<()> {
    for (index, given) in drawing.definition().bodies.iter().enumerate() {
        let contact: Vec<_> = domain
            .segments
            .iter()
            .filter(|segment| segment.condition == Condition::Body(index))
            .map(|segment| (domain.ends(segment), segment.right))
            .collect();
        if contact.is_empty() {
            return Err(drawing.error(
                &given.span,
                &format!("the body `{}` touches no soil", given.name),
                "give it a `line`, `side` or `group` on the soil, or a `polygon` that meets it",
            ));
        }
        let parts = contact.iter().map(|([a, b], _)| ((b - a).norm(), (a + b) / 2.0));
        let length: f64 = parts.clone().map(|(length, _)| length).sum();
        let centre = parts.map(|(length, middle)| middle * length).sum::<Point>() / length;
        let shape = drawing
            .patches
            .iter()
            .filter(|patch| patch.fill == Some(Fill::Body(index)))
            .flat_map(|patch| patch.triangles.clone())
            .collect();
        let area = length * domain.radius(centre) * domain.sweep();
        let mut body = RigidBody {
            name: given.name.clone(),
            roughness: given.roughness,
            tension: given.tension,
            free: given.free,
            centre,
            length,
            area,
            load: Default::default(),
            shape,
        };
        for load in drawing.definition().body_loads.iter().filter(|load| load.body == index) {
            let (shares, at) = (drawing.shares(load.factored), load.at.map_or(centre, |at| drawing.local(at)));
            add_force(&mut body, shares.map(|share| load.force * share), at);
            body.load.iter_mut().zip(shares).for_each(|(sum, share)| sum[2] += share * load.moment);
            let acts = [
                load.force.x,
                load.force.y,
                load.moment + if domain.axisymmetric { 0.0 } else { (at - centre).perp(&load.force) },
            ];
            let noise = [0.0, 0.0, drawing.tolerance * load.force.norm()];
            if let Some(held) = (0..3).find(|&motion| acts[motion].abs() > noise[motion] && !given.free[motion]) {
                let message = format!(
                    "`{}` is not `free` in {}, so that part of this load never reaches the soil",
                    given.name,
                    ["x", "y", "rotation"][held]
                );
                domain.warnings.push(drawing.problem.source.warning(&load.span, &message));
            }
        }
        for [a, b, c] in body.shape.clone() {
            let centroid = (a + b + c) / 3.0;
            let weight = given.unit_weight * twice_area(a, b, c) / 2.0 * domain.radius(centroid) * domain.sweep();
            add_force(&mut body, drawing.acceleration().map(|acceleration| acceleration * weight), centroid);
        }
        let is_own_base =
            |ends: [Point; 2]| body.shape.iter().any(|corners| polygon_contains(corners, just_outside(drawing, ends)));
        let line_faces = contact
            .iter()
            .filter(|(ends, right)| right.is_none() && given.place.is_some() && !is_own_base(*ends))
            .map(|(ends, _)| *ends)
            .collect();
        note_broken_symmetry(domain, drawing, given, &contact.iter().flat_map(|(ends, _)| *ends).collect::<Vec<_>>());
        for face in
            wetted_line(domain, drawing, given, line_faces).into_iter().chain(exposed_faces(domain, drawing, index)?)
        {
            add_water(&mut body, domain, drawing, face);
        }
        domain.bodies.push(body);
    }
    Ok(())
}

/// A roller that stands for a plane of symmetry holds the soil, but not a body that ends on it.
fn note_broken_symmetry(domain: &mut Domain, drawing: &Drawing, given: &Body, contact: &[Point]) {
    let mut rollers = domain
        .segments
        .iter()
        .filter(|segment| segment.condition == Condition::Roller)
        .map(|segment| domain.ends(segment));
    let middle = contact.iter().sum::<Point>() / contact.len() as f64;
    let stands_on = |[a, b]: [Point; 2]| {
        (middle - a).dot(&right_normal(a, b)).abs() > drawing.tolerance
            && (contact.contains(&a) || contact.contains(&b))
    };
    if given.free[2] && rollers.any(stands_on) {
        let message = format!(
            "`{}` ends on a roller, yet is free to tilt. If that is a plane of symmetry, set free = [\"y\"]",
            given.name
        );
        domain.warnings.push(drawing.problem.source.warning(&given.span, &message));
    }
}

fn add_force(body: &mut RigidBody, force: Loads<Point>, at: Point) {
    let motions = body.motions(at);
    for (sum, force) in body.load.iter_mut().zip(force) {
        (0..3).for_each(|motion| sum[motion] += motions[motion].dot(&force));
    }
}

/// Simpson's rule is exact here: the pressure is linear, and so is the arm or the radius.
fn add_water(body: &mut RigidBody, domain: &Domain, drawing: &Drawing, [a, b]: [Point; 2]) {
    let Some(pressure) = water_outside(drawing, [a, b]) else { return };
    for (p, weight) in [(a, 1.0), ((a + b) / 2.0, 4.0), (b, 1.0)] {
        let force =
            -right_normal(a, b) * pressure.at(p) * (b - a).norm() * weight / 6.0 * domain.radius(p) * domain.sweep();
        add_force(body, drawing.shares(drawing.definition().gravity_factored).map(|share| force * share), p);
    }
}

/// The faces of a body drawn as a line that have water on their far side.
fn wetted_line(domain: &mut Domain, drawing: &Drawing, given: &Body, mut faces: Vec<[Point; 2]>) -> Vec<[Point; 2]> {
    let span: Point = faces.iter().map(|[a, b]| a - b).sum();
    faces.retain(|&face| water_outside(drawing, face).is_some());
    let submerged = given.submerged.unwrap_or(span.x > span.y.abs());
    if given.submerged.is_none() && !faces.is_empty() {
        let taken = if submerged {
            "to have water standing on it, like a footing"
        } else {
            "to be dry on its far side, like a wall"
        };
        let message = format!(
            "`{}` reaches below the water table, and is taken {taken}. Set `submerged` to true or false to choose",
            given.name
        );
        domain.warnings.push(drawing.problem.source.warning(&given.span, &message));
    }
    if submerged { faces } else { Vec::new() }
}

/// The faces of a body drawn as a region that lie in the open, with the body on their left.
fn exposed_faces(domain: &mut Domain, drawing: &Drawing, body: usize) -> Result<Vec<[Point; 2]>> {
    let bodies = &drawing.definition().bodies;
    let (mut faces, mut has_dry_face) = (Vec::new(), false);
    for (piece, &[left, right]) in drawing.arrangement.pieces.iter().zip(&drawing.beside) {
        let [a, b] = drawing.arrangement.ends(piece);
        for (own, other, face) in [(left, right, [a, b]), (right, left, [b, a])] {
            match drawing.fill(other) {
                _ if drawing.fill(own) != Some(Fill::Body(body)) => {}
                Some(Fill::Body(other)) if other != body => {
                    let fault = format!(
                        "this body touches `{}` near {}, and contact between bodies is not modelled",
                        bodies[other].name,
                        drawing.describe(a)
                    );
                    return Err(drawing.error(&bodies[body].span, &fault, "keep them apart, or make them one body"));
                }
                None if bodies[body].submerged != Some(false) => faces.push(face),
                Some(Fill::Void) if bodies[body].submerged == Some(true) => faces.push(face),
                Some(Fill::Void) if bodies[body].submerged.is_none() => {
                    has_dry_face |= water_outside(drawing, face).is_some()
                }
                _ => {}
            }
        }
    }
    if has_dry_face {
        let message = format!(
            "`{}` faces a void below the water table, and is taken to be dry there. Set `submerged` to true or false to choose",
            bodies[body].name
        );
        domain.warnings.push(drawing.problem.source.warning(&bodies[body].span, &message));
    }
    Ok(faces)
}
