//! The rigid bodies of a drawing, and the resultant of all that acts on each.

use super::drawing::Drawing;
use super::{Condition, Domain, FACTORED, FIXED, Loads, Reading, RigidBody, Segment};
use crate::error::Result;
use crate::geometry::{Extent, Linear, Point, right_normal, twice_area};
use crate::numeric::brief;
use crate::problem::{Body, BodyLoad, Fill};
use std::collections::BTreeMap;

const MOTIONS: [&str; 3] = ["x", "y", "rotation"];
const ROTATION: usize = 2;

fn contact_of(domain: &Domain, body: usize) -> impl Iterator<Item = &Segment> + Clone {
    domain.segments.iter().filter(move |segment| segment.condition == Condition::Body(body))
}

pub(super) fn add_bodies(domain: &mut Domain, drawing: &Drawing, reading: Reading) -> Result<()> {
    for (index, given) in drawing.definition().bodies.iter().enumerate() {
        let contact: Vec<_> = contact_of(domain, index).map(|segment| domain.ends(segment)).collect();
        if contact.is_empty() {
            return Err(drawing.error(
                &given.span,
                &format!("the body `{}` touches no soil", given.name),
                "give it a `line`, `side` or `group` on the soil, or a `polygon` that meets it",
            ));
        }
        let parts = contact.iter().map(|[a, b]| ((b - a).norm(), (a + b) / 2.0));
        let length: f64 = parts.clone().map(|(length, _)| length).sum();
        let centroid = parts.map(|(length, middle)| middle * length).sum::<Point>() / length;
        let pivot = given.pivot.filter(|_| is_hinged(given));
        let centre = pivot.map_or(centroid, |pivot| drawing.local(pivot));
        let mut body = RigidBody {
            name: given.name.clone(),
            free: given.free,
            centre,
            centroid,
            lever: length + (centre - centroid).norm(),
            area: length * domain.radius(centroid) * domain.sweep(),
            is_idle: false,
            load: Default::default(),
            shape: drawing.body_triangles(index).collect(),
        };
        note_restraint(domain, drawing, given, &body, contact.as_flattened());
        for load in drawing.definition().body_loads.iter().filter(|load| load.body == index) {
            add_load(&mut body, domain, drawing, load);
        }
        for [a, b, c] in body.shape.clone() {
            let centroid = (a + b + c) / 3.0;
            let weight =
                given.unit_weight.unwrap_or(0.0) * twice_area(a, b, c) / 2.0 * domain.radius(centroid) * domain.sweep();
            add_force(&mut body, drawing.acceleration().map(|acceleration| acceleration * weight), centroid);
        }
        note_broken_symmetry(domain, drawing, given, contact.as_flattened());
        check_neighbours(domain, drawing, index)?;
        domain.bodies.push(body);
    }
    if reading == Reading::Current { refuse_touching(domain, drawing) } else { Ok(()) }
}

/// Whether it may turn while it is held in some direction, so that it matters where it is held.
fn is_hinged(body: &Body) -> bool {
    body.free[ROTATION] && !(body.free[0] && body.free[1])
}

fn add_load(body: &mut RigidBody, domain: &mut Domain, drawing: &Drawing, load: &BodyLoad) {
    let shares = drawing.shares(load.factored);
    let at = load.at.map_or(body.centroid, |at| drawing.local(at));
    add_force(body, shares.map(|share| load.force * share), at);
    for (sum, share) in body.load.iter_mut().zip(shares) {
        sum[ROTATION] += share * load.moment;
    }
    if load.at.is_none() && body.free[ROTATION] && load.force != Point::zeros() {
        domain.notes.assumptions.push(format!(
            "the force of ({}, {}) on `{}` has no `at`, and acts at {}, the centroid of the contact",
            brief(load.force.x),
            brief(load.force.y),
            body.name,
            domain.describe(at)
        ));
    }

    let arm = if domain.axisymmetric { Point::zeros() } else { at - body.centre };
    let turns = (load.moment + arm.perp(&load.force)).abs() > drawing.tolerance * load.force.norm();
    // A force in a held direction still acts, if it turns the body about its pivot.
    let is_lost =
        |axis: usize| load.force[axis] != 0.0 && !(body.free[ROTATION] && arm[1 - axis].abs() > drawing.tolerance);
    let acts = [is_lost(0), is_lost(1), turns];
    if let Some(held) = (0..3).find(|&motion| acts[motion] && !body.free[motion]) {
        let message = format!(
            "`{}` is not `free` in {}, so that part of this load never reaches the soil",
            body.name, MOTIONS[held]
        );
        domain.notes.warnings.push(drawing.problem.source.warning(&load.span, &message));
    }
}

/// Says how the body may move. Where it is held matters only if the contact extends across that direction.
fn note_restraint(domain: &mut Domain, drawing: &Drawing, given: &Body, body: &RigidBody, contact: &[Point]) {
    let named = |is_free: bool| {
        let motions: Vec<&str> = (0..3).filter(|&motion| given.free[motion] == is_free).map(|at| MOTIONS[at]).collect();
        motions.join(" and ")
    };
    let mut assumed = match given.free {
        [true, true, true] => format!("`{}` is free to move and to turn", given.name),
        [false, false, false] => format!("`{}` is held fast", given.name),
        _ => format!("`{}` is free in {}, and held in {}", given.name, named(true), named(false)),
    };
    if is_hinged(given) {
        let point = if given.pivot.is_some() { "its pivot" } else { "the centroid of its contact" };
        assumed += &format!(" at {}, {point}", domain.describe(body.centre));
        let outline = contact.iter().chain(body.shape.as_flattened());
        let span = Extent::of(outline.copied()).span();
        let matters = (0..2).any(|axis| !given.free[axis] && span[1 - axis] > drawing.tolerance);
        let is_pinned = !given.free[0] && !given.free[1];
        if given.pivot.is_none() && (matters || is_pinned) {
            let message = format!(
                "{assumed}, and so turns about that point. If a prop, an anchor or a hinge holds it elsewhere, give that point as its `pivot`"
            );
            domain.notes.warnings.push(drawing.problem.source.warning(&given.span, &message));
        }
    }
    domain.notes.assumptions.push(assumed);
}

/// No force passes between bodies, so two that meet would move as if the other were not there.
fn refuse_touching(domain: &mut Domain, drawing: &Drawing) -> Result<()> {
    let bodies = &drawing.definition().bodies;
    let mut outlines: Vec<(usize, [usize; 2])> = drawing.body_faces().map(|(body, ends, _)| (body, ends)).collect();
    for segment in &domain.segments {
        if let Condition::Body(body) = segment.condition {
            outlines.push((body, segment.ends));
        }
    }
    let mut bodies_at: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    let mut meetings = BTreeMap::new();
    for (body, end) in outlines.into_iter().flat_map(|(body, ends)| ends.map(|end| (body, end))) {
        let present = bodies_at.entry(end).or_default();
        for &other in present.iter().filter(|&&other| other != body) {
            meetings.entry([body.min(other), body.max(other)]).or_insert(end);
        }
        present.push(body);
    }
    for ([first, second], end) in meetings {
        let (one, other, at) = (&bodies[first], &bodies[second], domain.describe(domain.points[end]));
        if one.slides_past.contains(&second) || other.slides_past.contains(&first) {
            let assumed = format!("`{}` and `{}` meet at {at}, and no force passes between them", one.name, other.name);
            domain.notes.assumptions.push(assumed);
        } else if one.free != [false; 3] || other.free != [false; 3] {
            return Err(drawing.error(
                &other.span,
                &format!("this body touches `{}` at {at}, and no force can pass between two bodies", one.name),
                &format!(
                    "make them one body: a `line` may turn corners and go back on itself. If they do move apart freely, add slides_past = [\"{}\"]",
                    one.name
                ),
            ));
        }
    }
    Ok(())
}

/// Whether the body lies flat, may lift off, and bears nothing but the water round it. Its contact then
/// has no effective stress.
pub(super) fn is_idle(domain: &Domain, index: usize) -> bool {
    let (body, contact) = (&domain.bodies[index], contact_of(domain, index));
    let normal_of = |segment: &Segment| right_normal(domain.points[segment.ends[0]], domain.points[segment.ends[1]]);
    let can_lift = |axis: usize| {
        let side = |sign: f64| contact.clone().all(|segment| sign * normal_of(segment)[axis] > 0.5);
        body.free[axis] && (side(1.0) || side(-1.0))
    };
    let clings = |segment: &Segment| {
        let soil = domain.soil(segment.left);
        let bears_tension = |p: &Point| soil.criterion.tensile_limit(soil.site(*p, 1.0)) > 0.0;
        segment.right.is_some() || (segment.grips[0].tension && domain.ends(segment).iter().any(bears_tension))
    };
    if !(can_lift(0) || can_lift(1)) || contact.clone().any(clings) {
        return false;
    }
    let mut net = body.clone();
    for segment in contact {
        let [a, b] = domain.ends(segment);
        for (kind, shares) in [(FIXED, [1.0, 0.0]), (FACTORED, [0.0, 1.0])] {
            add_pressure(&mut net, domain, [b, a], domain.zones[segment.left].water[kind], shares);
        }
    }
    let is_nothing = |kind: usize, motion: usize| {
        let scale = domain.load_stress[kind] * body.area * if motion == ROTATION { body.lever } else { 1.0 };
        !body.free[motion] || net.load[kind][motion].abs() <= 1e-10 * scale
    };
    (0..3).all(|motion| is_nothing(FIXED, motion) && is_nothing(FACTORED, motion))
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
    if given.free[ROTATION] && given.pivot.is_none() && rollers.any(stands_on) {
        let message = format!(
            "`{}` ends on a roller, yet is free to tilt. If that is a plane of symmetry, set free = [\"y\"]",
            given.name
        );
        domain.notes.warnings.push(drawing.problem.source.warning(&given.span, &message));
    }
}

fn add_force(body: &mut RigidBody, force: Loads<Point>, at: Point) {
    let motions = body.motions(at);
    for (sum, force) in body.load.iter_mut().zip(force) {
        (0..3).for_each(|motion| sum[motion] += motions[motion].dot(&force));
    }
}

/// The forces that stand for a pressure on a face with the solid on its left. Simpson's rule is exact here:
/// the pressure is linear, and so is the arm or the radius.
pub(super) fn thrusts(domain: &Domain, [a, b]: [Point; 2], pressure: Linear) -> [(Point, Point); 3] {
    [(a, 1.0), ((a + b) / 2.0, 4.0), (b, 1.0)].map(|(p, weight)| {
        (p, -right_normal(a, b) * pressure.at(p) * (b - a).norm() * weight / 6.0 * domain.radius(p) * domain.sweep())
    })
}

pub(super) fn add_pressure(
    body: &mut RigidBody,
    domain: &Domain,
    face: [Point; 2],
    pressure: Linear,
    shares: Loads<f64>,
) {
    for (p, force) in thrusts(domain, face, pressure) {
        add_force(body, shares.map(|share| force * share), p);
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
        domain.notes.warnings.push(drawing.problem.source.warning(&bodies[body].span, &message));
    }
    Ok(())
}
