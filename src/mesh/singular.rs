//! Finds the points at which stress and velocity take many values at once, and so need a fan.

use super::domain::{Condition, Domain, Segment};
use super::{Links, Mesh};
use crate::geometry::{Point, angle_between};
use std::f64::consts::PI;

#[derive(Clone, Copy, Debug)]
pub(crate) struct SingularPoint {
    /// The point of the domain.
    pub corner: usize,
    /// Whether collapse is likely to centre on it: the end of a load or a body, or a sharp notch.
    pub strong: bool,
    /// The length of the shortest segment that meets it.
    pub reach: f64,
}

pub(crate) fn singular_points(domain: &Domain, mesh: &Mesh) -> Vec<SingularPoint> {
    let mut openings = vec![0.0; mesh.points.len()];
    for (triangle, corners) in mesh.triangles.iter().enumerate() {
        let p = mesh.vertices(triangle);
        (0..3).for_each(|k| openings[corners[k]] += angle_between(p[(k + 1) % 3] - p[k], p[(k + 2) % 3] - p[k]));
    }
    let touching = Links::new(domain.points.len(), domain.segments.iter().flat_map(|segment| [segment.ends, [segment.ends[1], segment.ends[0]]]));
    let classify = |corner: usize| {
        let at = domain.points[corner];
        let meeting = touching.leaving(corner).iter().map(|&(far, link)| (&domain.segments[link / 2], domain.points[far] - at));
        let (bounding, inner): (Vec<_>, Vec<_>) = meeting.partition(|(segment, _)| segment.condition != Condition::Interior);
        let layered = inner.iter().any(|(segment, _)| segment.right.is_some_and(|right| domain.zones[right].material != domain.zones[segment.left].material));
        let strong = strength(&bounding, at, openings[mesh.corners[corner]], layered)?;
        Some(SingularPoint { corner, strong, reach: bounding.iter().map(|(_, span)| span.norm()).fold(f64::INFINITY, f64::min) })
    };
    (0..domain.points.len()).filter_map(classify).collect()
}

/// `None` where the fields can be smooth; otherwise whether the point is strongly singular.
fn strength(bounding: &[(&Segment, Point)], at: Point, opening: f64, layered: bool) -> Option<bool> {
    let is_support = |segment: &Segment| matches!(segment.condition, Condition::Fixed | Condition::Roller | Condition::Axis);
    let [(first, one_way), (second, other_way)] = bounding else { return (!bounding.is_empty()).then_some(bounding.iter().all(|(segment, _)| !is_support(segment))) };
    let bend = if first.right.is_some() { PI - angle_between(*one_way, *other_way).abs() } else { opening - PI };
    if bend > 0.25 {
        return Some(bend > 0.6 || first.condition != second.condition);
    }
    if first.condition != second.condition {
        return match (is_support(first), is_support(second)) {
            (true, true) => (bend > -0.25).then_some(false),
            (false, false) => Some(true),
            _ => Some(bend > -0.25 && first.condition != Condition::Axis && second.condition != Condition::Axis),
        };
    }
    let steps = first.traction_at(at).into_iter().zip(second.traction_at(at)).any(|(a, b)| (a - b).norm() > 0.25 * a.norm().max(b.norm()) + 1e-9 * first.traction_at(at + one_way)[0].norm());
    if steps { Some(bend > -0.6) } else { (layered && !is_support(first)).then_some(false) }
}
