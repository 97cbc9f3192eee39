//! The soil in a picture.

use super::canvas::Canvas;
use crate::geometry::Point;
use crate::mesh::Mesh;
use crate::model::Model;
use crate::numeric::significant;

pub(super) fn material_colour(index: usize) -> &'static str {
    [
        "#e8d5ae", "#bcd3c2", "#d9b8a6", "#c5cbe0", "#e4e2a8", "#d7c0d8", "#b8d8dd", "#cfc9bf",
    ][index % 8]
}

pub(super) fn draw_materials(canvas: &mut Canvas, model: &Model) {
    let Ok(mesh) = Mesh::coarsest(model) else {
        return;
    };
    for (id, material) in model.materials.iter_enumerated() {
        let own: Vec<[Point; 3]> = mesh
            .triangles_of(model, id)
            .map(|triangle| mesh.vertices(triangle))
            .collect();
        let colour = material_colour(id.into());
        if !own.is_empty() {
            let unit_weight = significant(material.unit_weight, 6);
            canvas.legend.patch(
                colour,
                &format!(
                    "{}: {}, γ = {unit_weight}",
                    material.name,
                    material.criterion.describe()
                ),
            );
        }
        canvas.fill(own, colour);
    }
}

/// The boundary, and the lines between materials.
pub(super) fn draw_edges(canvas: &mut Canvas, model: &Model, colour: &str) {
    canvas.stroke(
        model.lines_where(|segment| model.parts_materials(segment)),
        colour,
        0.7,
        "none",
    );
    canvas.stroke(
        model.lines_where(|segment| segment.right.is_none()),
        colour,
        1.2,
        "none",
    );
}
