//! The wetting under which results of format 1 were saved. It serves only to check such results.

use super::rule::Shore;
use crate::geometry::Point;
use crate::ids::{BodyId, TiVec};
use crate::model::drawing::Drawing;
use crate::model::outside::{Kind, any_in_run, sees_sky, stretches};

pub(super) fn wet_faces(drawing: &Drawing, shore: &Shore) -> Vec<bool> {
    let faces = shore.faces;
    let clear = sees_sky(drawing, faces);
    let is_open = any_in_run(&stretches(faces), |face| clear[face]);
    let is_flooded = shore.by_submerged_body(drawing);
    let bodies = &drawing.definition().bodies;
    let lies_like_footing = |body: BodyId| {
        let lines = faces.iter().filter(|face| face.kind == Kind::Line(body));
        let span: Point = lines.map(|face| face.points[0] - face.points[1]).sum();
        span.x > span.y.abs()
    };
    let footings: TiVec<BodyId, bool> = bodies.keys().map(lies_like_footing).collect();
    let is_wet = |face: usize| {
        let is_reached = is_open[face] || is_flooded[face];
        match faces[face].kind {
            Kind::Soil(_) | Kind::Plate(_) | Kind::Permeable(_) => is_reached,
            Kind::Line(body) => bodies[body]
                .submerged
                .unwrap_or(footings[body] && is_reached),
            Kind::Outline(body) => bodies[body]
                .submerged
                .unwrap_or(!faces[face].borders_void && is_reached),
            Kind::CutOff(body) => bodies[body].submerged.unwrap_or(true),
        }
    };
    (0..faces.len()).map(is_wet).collect()
}
