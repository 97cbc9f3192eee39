//! The picture of a stress field.

use super::canvas::{Canvas, INK, Scale};
use super::model::{draw_outline, draw_parts};
use super::sampler::Sampler;
use crate::field::{XX, XY, YY, principal};
use crate::geometry::{Extent, point};
use crate::numeric::largest;
use crate::output::views::Stresses;

pub(super) fn utilisation(stresses: Stresses, view: Extent) -> String {
    let mesh = stresses.mesh;
    let sampler = Sampler::new(stresses.mesh);
    let mut canvas = Canvas::new(view);
    let facets = sampler.facets(&canvas, |(triangle, at)| {
        let p = mesh.position(triangle, at);
        (
            p,
            stresses.utilisation(triangle, p, &stresses.at(triangle, at)),
        )
    });
    canvas.contours(
        &facets,
        &Scale {
            label: "utilisation",
            range: [0.0, 1.0],
            logarithmic: false,
            map: colorous::VIRIDIS,
            span: [0.0, 1.0],
        },
    );
    draw_principal_stresses(&mut canvas, &sampler, stresses);
    draw_outline(&mut canvas, stresses.model, INK);
    draw_parts(&mut canvas, stresses.model);
    canvas.finish(stresses.model.origin)
}

fn draw_principal_stresses(canvas: &mut Canvas, sampler: &Sampler, stresses: Stresses) {
    let places = sampler.scattered(canvas, 30.0);
    let samples: Vec<_> = places
        .map(|(triangle, at)| {
            (
                stresses.mesh.position(triangle, at),
                stresses.at(triangle, at),
            )
        })
        .collect();
    let greatest = largest(
        samples
            .iter()
            .flat_map(|(_, stress)| principal(stress).map(f64::abs)),
    );
    let mut compressions = Vec::new();
    let mut tensions = Vec::new();
    for (p, stress) in samples.into_iter().filter(|_| greatest > 0.0) {
        let (sine, cosine) = ((2.0 * stress[XY]).atan2(stress[XX] - stress[YY]) / 2.0).sin_cos();
        for (value, direction) in principal(&stress)
            .into_iter()
            .zip([point(cosine, sine), point(-sine, cosine)])
        {
            let lines = if value > 0.0 {
                &mut tensions
            } else {
                &mut compressions
            };
            lines.push(
                [-1.0, 1.0].map(|end| p + direction * end * value / greatest * 14.0 / canvas.zoom),
            );
        }
    }
    for (lines, colour, label) in [
        (compressions, "#111", "compression"),
        (tensions, "#e5005a", "tension"),
    ] {
        canvas.stroke(lines, colour, 1.1, "none");
        canvas.legend.line(colour, 1.4, "none", label);
    }
}
