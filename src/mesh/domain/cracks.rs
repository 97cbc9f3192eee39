//! Finds gaps that are too wide to close unasked, and too thin to be meant.

use super::Domain;
use super::drawing::Drawing;
use crate::geometry::{BoxIndex, Extent, Point, crossing, right_normal};
use crate::numeric::significant;
use crate::problem::Fill;

/// The widest such gap, as a share of the model or else of the face beside it.
const OF_MODEL: f64 = 2e-3;
const OF_FACE: f64 = 1e-2;
/// A gap is at least this many times longer than it is wide. A notch or a trench is not.
const SLENDERNESS: f64 = 20.0;
/// The two sides of a gap face each other to within about 6 degrees.
const FACING: f64 = -0.995;
const MOST_NAMED: usize = 3;

/// A face of something solid, with the air on its right.
struct Face {
    ends: [Point; 2],
    /// Whether it is soil that was cut away by a void.
    is_dug: bool,
}

struct Gap {
    extent: Extent,
    /// Where it was first seen.
    at: Point,
    /// The length of its faces, on both sides.
    rim: f64,
    widest: f64,
}

pub(super) fn note(domain: &mut Domain, drawing: &Drawing) {
    let gaps = gaps(domain, drawing);
    for gap in gaps.iter().filter(|gap| gap.rim / 2.0 > SLENDERNESS * gap.widest).take(MOST_NAMED) {
        let assumed = format!(
            "a thin gap near {}, about {} wide, is left open, and acts as a crack",
            domain.describe_roughly(gap.at),
            significant(gap.widest, 2)
        );
        domain.notes.warnings.push(format!(
            "{assumed}. If its two sides should touch, give them the same points, or let the later one overlap. If it is meant, draw it as a `void`"
        ));
        domain.notes.assumptions.push(assumed);
        domain.notes.cracks.push(gap.at);
    }
}

fn faces(drawing: &Drawing) -> Vec<Face> {
    let mut faces = Vec::new();
    for (ends, [own, beyond]) in drawing.directed_pieces() {
        if drawing.is_solid(own) && !drawing.is_solid(beyond) {
            let is_dug = drawing.is_soil(own) && drawing.fill(beyond) == Some(Fill::Void);
            faces.push(Face { ends: ends.map(|end| drawing.arrangement.points[end]), is_dug });
        }
    }
    faces
}

/// Looks out from a few points of each face for another that faces it from close by.
fn gaps(domain: &Domain, drawing: &Drawing) -> Vec<Gap> {
    const STATIONS: [f64; 4] = [0.123, 0.374, 0.626, 0.877];
    let faces = faces(drawing);
    let index = BoxIndex::new(faces.iter().map(|face| Extent::of(face.ends)));
    let mut gaps: Vec<Gap> = Vec::new();
    for face in &faces {
        let [a, b] = face.ends;
        let (normal, length) = (right_normal(a, b), (b - a).norm());
        let reach = (OF_MODEL * domain.size()).max(OF_FACE * length);
        for p in STATIONS.map(|share| a.lerp(&b, share)) {
            let ray = [p, p + normal * reach];
            let opposite = index.meeting(Extent::of(ray)).map(|other| &faces[other]).filter(|other| {
                right_normal(other.ends[0], other.ends[1]).dot(&normal) < FACING && !(face.is_dug && other.is_dug)
            });
            let widths = opposite.filter_map(|other| crossing(ray, other.ends)).map(|hit| (hit - p).norm());
            let Some(width) = widths.reduce(f64::min) else { continue };
            let rim = length / STATIONS.len() as f64;
            add_to(&mut gaps, Gap { extent: Extent::of([a, b]).grown(reach), at: p, rim, widest: width });
        }
    }
    gaps
}

fn add_to(gaps: &mut Vec<Gap>, mut new: Gap) {
    let meets = |a: Extent, b: Extent| (a.min.sup(&b.min) - a.max.inf(&b.max)).max() <= 0.0;
    while let Some(index) = gaps.iter().rposition(|gap| meets(gap.extent, new.extent)) {
        let old = gaps.remove(index);
        new = Gap {
            extent: Extent::of([old.extent.min, old.extent.max, new.extent.min, new.extent.max]),
            at: old.at,
            rim: old.rim + new.rim,
            widest: old.widest.max(new.widest),
        };
    }
    gaps.push(new);
}
