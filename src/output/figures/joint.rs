//! Joints in a picture.

use super::canvas::Canvas;
use crate::model::{Condition, Model};

const JOINT: &str = "#8e24aa";

pub(super) fn draw(canvas: &mut Canvas, model: &Model) {
    canvas.stroke(
        model.lines_where(|segment| matches!(segment.condition, Condition::Joint(_))),
        JOINT,
        1.6,
        "6 3",
    );
}

pub(super) fn label(canvas: &mut Canvas, model: &Model) {
    if !model.joints.is_empty() {
        canvas.legend.line(JOINT, 1.6, "6 3", "joint");
    }
}
