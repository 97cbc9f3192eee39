//! How each face of a body holds the soil.

use super::drawing::{Drawing, Picker};
use super::segment::Grips;
use super::{Condition, Model};
use crate::error::Result;
use crate::geometry::right_normal;

/// A face belongs to a `side` if it looks within 45 degrees of that way.
const FACING: f64 = std::f64::consts::FRAC_1_SQRT_2 - 1e-9;

pub(super) fn add_grips(model: &mut Model, drawing: &Drawing) -> Result<()> {
    let bodies = &drawing.definition().bodies;
    for segment in &mut model.segments {
        if let Condition::Body(body) = segment.condition {
            segment.grips = Grips {
                left: bodies[body].grip,
                right: bodies[body].grip,
            };
        }
    }
    for (body, given) in bodies.iter_enumerated() {
        for (face, own) in given.faces.iter().enumerate() {
            let picked = drawing.picked(Picker::BodyFace { body, face });
            let mut is_found = false;
            for segment in &mut model.segments {
                if segment.condition != Condition::Body(body)
                    || (own.place.is_some() && !picked.contains(&segment.ends))
                {
                    continue;
                }
                let [a, b] = segment.ends.map(|end| model.points[end]);
                let towards_soil = [
                    Some(-right_normal(a, b)),
                    segment.right.map(|_| right_normal(a, b)),
                ];
                for (grip, normal) in [&mut segment.grips.left, &mut segment.grips.right]
                    .into_iter()
                    .zip(towards_soil)
                {
                    if normal.is_some_and(|normal| {
                        own.facing
                            .is_none_or(|facing| facing.dot(&normal) >= FACING)
                    }) {
                        *grip = own.grip;
                        is_found = true;
                    }
                }
            }
            if !is_found {
                return Err(drawing.error(
                    &own.span,
                    &format!("no such face of `{}` touches the soil", given.name),
                    "`side` is the way that a face looks, from the body towards the soil; a \
                     `line` must lie along the contact",
                ));
            }
        }
    }
    Ok(())
}
