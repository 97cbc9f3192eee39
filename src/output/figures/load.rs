//! Loads in a picture.

use super::canvas::{Canvas, stations};
use crate::geometry::{Point, fraction_along, point, right_normal};
use crate::model::Model;
use crate::numeric::largest;
use crate::problem::{LoadKind, Problem, Quantity};

pub(super) fn draw(canvas: &mut Canvas, model: &Model, problem: &Problem) {
    let pixel = 1.0 / canvas.zoom;
    for (kind, colour, label) in [
        (LoadKind::Fixed, "#2e7d32", "fixed load"),
        (LoadKind::Factored, "#d32f2f", "factored load"),
    ] {
        let arrows = [
            on_surface(model, problem, kind, pixel),
            on_bodies(model, problem, kind, pixel),
            at_points(model, problem, kind, pixel),
        ]
        .concat();
        if !arrows.is_empty() {
            canvas.arrows(&arrows, colour, 1.4);
            canvas.legend.line(colour, 2.0, "none", label);
        }
    }
}

/// To find a least factor, the model holds the factored loads reversed.
fn sign_of(problem: &Problem, kind: LoadKind) -> f64 {
    let is_reversed =
        kind == LoadKind::Factored && problem.definition.settings.find == Quantity::LeastLoadFactor;
    if is_reversed { -1.0 } else { 1.0 }
}

fn on_surface(model: &Model, problem: &Problem, kind: LoadKind, pixel: f64) -> Vec<[Point; 2]> {
    let sign = sign_of(problem, kind);
    let mut tractions = Vec::new();
    for segment in &model.segments {
        let [a, b] = model.ends(segment);
        for p in stations([a, b], 14.0 * pixel) {
            let traction = segment.surcharge_at(p)[kind] * sign;
            if traction != Point::zeros() {
                tractions.push((p, traction, right_normal(a, b)));
            }
        }
    }
    for span in &model.frame.spans {
        for p in stations(span.ends, 14.0 * pixel) {
            let [first, last] = span.surcharge[kind];
            let traction = first.lerp(&last, fraction_along(p, span.ends[0], span.ends[1])) * sign;
            if traction != Point::zeros() {
                tractions.push((p, traction, -traction));
            }
        }
    }
    let greatest = largest(tractions.iter().map(|(_, traction, _)| traction.norm()));
    let arrow = |(p, traction, outward): (Point, Point, Point)| {
        let length = traction * 24.0 * pixel / greatest;
        if traction.dot(&outward) > 0.0 {
            [p, p + length]
        } else {
            [p - length, p]
        }
    };
    tractions.into_iter().map(arrow).collect()
}

fn on_bodies(model: &Model, problem: &Problem, kind: LoadKind, pixel: f64) -> Vec<[Point; 2]> {
    let all_are_fixed = problem.definition.settings.find.divides_strength();
    let mut arrows = Vec::new();
    for load in &problem.definition.body_loads {
        if kind
            != if all_are_fixed {
                LoadKind::Fixed
            } else {
                load.kind
            }
        {
            continue;
        }
        let at = load
            .at
            .map_or(model.bodies[load.body].centroid, |at| at - model.origin);
        arrows.extend(of_force(at, load.force, load.moment, pixel));
    }
    arrows
}

fn at_points(model: &Model, problem: &Problem, kind: LoadKind, pixel: f64) -> Vec<[Point; 2]> {
    let sign = sign_of(problem, kind);
    let nodes = model.frame.nodes.iter();
    let loaded = nodes.filter(|node| node.load[kind] != Default::default());
    let arrows = loaded.flat_map(|node| {
        let load = node.load[kind];
        of_force(
            node.point,
            point(load.x, load.y) * sign,
            load.rotation * sign,
            pixel,
        )
    });
    arrows.collect()
}

/// A moment is drawn as a couple.
fn of_force(at: Point, force: Point, moment: f64, pixel: f64) -> Vec<[Point; 2]> {
    let direction = force.try_normalize(0.0).unwrap_or_default();
    let mut arrows = vec![[at - direction * 32.0 * pixel, at - direction * 7.0 * pixel]];
    if moment != 0.0 {
        for side in [-1.0, 1.0] {
            arrows.push(
                [-10.0, 10.0].map(|rise| at + point(14.0, rise * moment.signum()) * side * pixel),
            );
        }
    }
    arrows
}
