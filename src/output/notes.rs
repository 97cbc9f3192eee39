//! Draws on the model what was assumed of it.

use super::canvas::Canvas;
use super::model::{WATER, ring};
use crate::geometry::{Point, point};
use crate::mesh::domain::{Domain, RigidBody};
use crate::numeric::significant;
use crate::problem::Wetness;

const DRY: &str = "#e07b00";
const RESTRAINT: &str = "#00796b";
const MENDED: &str = "#c2185b";
const MOST_MARKS: usize = 200;

pub(super) fn draw(canvas: &mut Canvas, domain: &Domain) {
    draw_wettings(canvas, domain, Wetness::Wet);
    draw_wettings(canvas, domain, Wetness::Dry);
    draw_restraints(canvas, domain);
    let radius = 6.0 / canvas.zoom;
    let marks = [
        (&domain.notes.moved, "none", "ring: snapped"),
        (&domain.notes.cracks, "2 2", "ring: thin gap or sliver, kept"),
    ];
    for (points, dashes, label) in marks.into_iter().filter(|(points, ..)| !points.is_empty()) {
        canvas.stroke(points.iter().take(MOST_MARKS).map(|&p| ring(p, radius)), MENDED, 1.6, dashes);
        canvas.legend.line(MENDED, 1.6, dashes, label);
    }
}

fn draw_wettings(canvas: &mut Canvas, domain: &Domain, wetness: Wetness) {
    let (colour, dashes, label) = match wetness {
        Wetness::Wet => (WATER, "none", "wet, with the water's force"),
        Wetness::Dry => (DRY, "5 3", "dry below the table, with the force left out"),
    };
    let pixel = 1.0 / canvas.zoom;
    let own: Vec<_> = domain.notes.wettings.iter().filter(|wetting| wetting.wetness == wetness).collect();
    for wetting in own.iter().take(MOST_MARKS) {
        canvas.stroke(wetting.faces.iter().copied(), colour, 3.5, dashes);
        if let Some(direction) = wetting.force.try_normalize(0.0) {
            let tail = wetting.centre - direction * 26.0 * pixel;
            canvas.arrows(&[[tail, wetting.centre]], colour, 2.0);
            canvas.label(tail + point(0.0, 4.0 * pixel), &significant(wetting.force.norm(), 3));
        }
    }
    if !own.is_empty() {
        canvas.legend.line(colour, 3.5, dashes, label);
    }
}

/// A triangle for each direction in which the body is held, and a ring if it may turn or a square if not.
fn restraint_of(body: &RigidBody, pixel: f64) -> Vec<Vec<Point>> {
    let at = |x: f64, y: f64| body.centre + point(x, y) * pixel;
    let mut shapes = Vec::new();
    if !body.free[0] {
        shapes.push(vec![at(-5.0, 0.0), at(-15.0, 6.0), at(-15.0, -6.0), at(-5.0, 0.0)]);
    }
    if !body.free[1] {
        shapes.push(vec![at(0.0, -5.0), at(6.0, -15.0), at(-6.0, -15.0), at(0.0, -5.0)]);
    }
    shapes.push(match body.free[2] {
        true => ring(body.centre, 4.5 * pixel),
        false => vec![at(-4.0, -4.0), at(4.0, -4.0), at(4.0, 4.0), at(-4.0, 4.0), at(-4.0, -4.0)],
    });
    shapes
}

fn draw_restraints(canvas: &mut Canvas, domain: &Domain) {
    let held = domain.bodies.iter().filter(|body| body.free != [true; 3]);
    let shapes: Vec<_> = held.flat_map(|body| restraint_of(body, 1.0 / canvas.zoom)).collect();
    if !shapes.is_empty() {
        canvas.fill(&shapes, "#fff");
        canvas.stroke(&shapes, RESTRAINT, 1.8, "none");
        canvas.legend.line(RESTRAINT, 1.8, "none", "triangle: held, ring: pivot, square: cannot turn");
    }
}
