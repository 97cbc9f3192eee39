//! The rigid bodies of a drawing, and the resultant of all that acts on each.

use super::drawing::Drawing;
use super::water::water_outside;
use super::{Condition, Domain, Loads, RigidBody};
use crate::error::Result;
use crate::geometry::{Point, right_normal, twice_area};
use crate::problem::{Body, Fill};

/// `wetted` has the faces of each body that water presses on.
pub(super) fn add_bodies(domain: &mut Domain, drawing: &Drawing, wetted: &[Vec<[Point; 2]>]) -> Result<()> {
    for (index, given) in drawing.definition().bodies.iter().enumerate() {
        let contact: Vec<_> = domain
            .segments
            .iter()
            .filter(|segment| segment.condition == Condition::Body(index))
            .map(|segment| domain.ends(segment))
            .collect();
        if contact.is_empty() {
            return Err(drawing.error(
                &given.span,
                &format!("the body `{}` touches no soil", given.name),
                "give it a `line`, `side` or `group` on the soil, or a `polygon` that meets it",
            ));
        }
        let parts = contact.iter().map(|[a, b]| ((b - a).norm(), (a + b) / 2.0));
        let length: f64 = parts.clone().map(|(length, _)| length).sum();
        let centre = parts.map(|(length, middle)| middle * length).sum::<Point>() / length;
        let shape = drawing.body_triangles(index).collect();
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
        note_broken_symmetry(domain, drawing, given, contact.as_flattened());
        check_neighbours(domain, drawing, index)?;
        wetted[index].iter().for_each(|&face| add_water(&mut body, domain, drawing, face));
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

/// Refuses a body that touches another, and warns of one that seems to rest on a support.
fn check_neighbours(domain: &mut Domain, drawing: &Drawing, body: usize) -> Result<()> {
    let (bodies, mut resting) = (&drawing.definition().bodies, None);
    let is_on_fixed_line = domain.in_line_with(Condition::Fixed);
    for (_, ends, beyond) in drawing.body_faces().filter(|face| face.0 == body) {
        let [a, b] = ends.map(|end| domain.points[end]);
        if let Some(Fill::Body(other)) = beyond {
            let fault = format!(
                "this body touches `{}` near {}, and contact between bodies is not modelled",
                bodies[other].name,
                drawing.describe(a)
            );
            return Err(drawing.error(&bodies[body].span, &fault, "keep them apart, or make them one body"));
        }
        let moves_across = (0..2).any(|axis| bodies[body].free[axis] && right_normal(a, b)[axis].abs() > 0.5);
        if resting.is_none() && beyond.is_none() && moves_across && is_on_fixed_line([a, b]) {
            resting = Some((a + b) / 2.0);
        }
    }
    if let Some(p) = resting {
        let message = format!(
            "`{}` meets the fixed boundary near {}, but supports hold only soil. Put soil or rock beyond it, or leave that motion out of `free`",
            bodies[body].name,
            drawing.describe(p)
        );
        domain.warnings.push(drawing.problem.source.warning(&bodies[body].span, &message));
    }
    Ok(())
}
