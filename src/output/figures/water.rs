//! Water in a picture: its table, and the faces that it wets or leaves dry.

use super::canvas::{Canvas, MOST_MARKS};
use crate::geometry::point;
use crate::model::Model;
use crate::numeric::significant;
use crate::problem::{Problem, Wetness};

const WATER: &str = "#1479c9";
const DRY: &str = "#e07b00";

pub(super) fn draw_table(canvas: &mut Canvas, model: &Model, problem: &Problem) {
    if problem.definition.water.is_some() {
        canvas.stroke([&model.table], WATER, 1.8, "9 4");
        canvas.legend.line(WATER, 1.8, "9 4", "water table");
    }
}

pub(super) fn draw_wettings(canvas: &mut Canvas, model: &Model, wetness: Wetness) {
    let (colour, dashes, label) = match wetness {
        Wetness::Wet => (WATER, "none", "wet, with the water's force"),
        Wetness::Dry => (DRY, "5 3", "dry below the table, with the force left out"),
    };
    let pixel = 1.0 / canvas.zoom;
    let own: Vec<_> = model
        .notes
        .wettings
        .iter()
        .filter(|wetting| wetting.wetness == wetness)
        .collect();
    for wetting in own.iter().take(MOST_MARKS) {
        canvas.stroke(wetting.faces.iter().copied(), colour, 3.5, dashes);
        if let Some(direction) = wetting.force.try_normalize(0.0) {
            let tail = wetting.centre - direction * 26.0 * pixel;
            canvas.arrows(&[[tail, wetting.centre]], colour, 2.0);
            canvas.label(
                tail + point(0.0, 4.0 * pixel),
                &significant(wetting.force.norm(), 3),
            );
        }
    }
    if !own.is_empty() {
        canvas.legend.line(colour, 3.5, dashes, label);
    }
}
