//! Finds the points at which stress and velocity take many values at once, and so need a fan.

use super::domain::{Condition, Domain, FIXED, Segment};
use super::{Links, Mesh};
use crate::geometry::{BoxIndex, Extent, Point, angle_between, distance_to_segment};
use std::f64::consts::PI;

#[derive(Clone, Copy, Debug)]
pub(crate) struct SingularPoint {
    /// The point of the domain.
    pub corner: usize,
    /// Whether collapse is likely to centre on it: the end of a load or a body, or a sharp notch.
    pub strong: bool,
    /// The length of the shortest boundary that meets it.
    pub reach: f64,
    /// The distance to the nearest segment that does not meet it, unless that is too fine for a first mesh.
    pub clearance: f64,
    /// Whether a load ends here on soil whose strength hardly changes within `reach`.
    is_self_similar: bool,
}

impl SingularPoint {
    /// At the edge of a flexible load on uniform soil, collapse can take any size. The lower bound is then
    /// only as good as the worst ring of triangles round the point, and long rays leave few rings.
    pub fn stretch(&self) -> f64 {
        if self.is_self_similar { 2.2 } else { 1.0 }
    }
}

pub(crate) fn singular_points(domain: &Domain, mesh: &Mesh) -> Vec<SingularPoint> {
    let mut openings = vec![0.0; mesh.points.len()];
    for (triangle, corners) in mesh.triangles.iter().enumerate() {
        let p = mesh.vertices(triangle);
        (0..3).for_each(|k| openings[corners[k]] += angle_between(p[(k + 1) % 3] - p[k], p[(k + 2) % 3] - p[k]));
    }
    let touching = Links::new(
        domain.points.len(),
        domain.segments.iter().flat_map(|segment| [segment.ends, [segment.ends[1], segment.ends[0]]]),
    );
    let index = BoxIndex::new(domain.segments.iter().map(|segment| Extent::of(domain.ends(segment))));
    let classify = |corner: usize| {
        let at = domain.points[corner];
        let meeting =
            touching.leaving(corner).iter().map(|&(far, link)| (&domain.segments[link / 2], domain.points[far] - at));
        let (bounding, inner): (Vec<_>, Vec<_>) =
            meeting.partition(|(segment, _)| segment.condition != Condition::Interior);
        let layered = inner.iter().any(|(segment, _)| {
            segment.right.is_some_and(|right| domain.zones[right].material != domain.zones[segment.left].material)
        });
        // Where a surface that bears no tension bends or meets water, a stress field needs room to turn.
        let is_fragile = |(segment, _): &(&Segment, Point)| {
            let soil = domain.soil(segment.left);
            segment.condition == Condition::Free
                && soil
                    .criterion
                    .tensile_limit(soil.site(at, 1.0))
                    .min(soil.criterion.cohesive_strength(soil.site(at, 1.0)))
                    <= 1e-3 * domain.load_stress[FIXED]
        };
        let strong = strength(&bounding, at, openings[mesh.corners[corner]], layered)
            .or(bounding.iter().any(is_fragile).then_some(false))?;
        let reach = bounding.iter().map(|(_, span)| span.norm()).fold(f64::INFINITY, f64::min);
        let others = index
            .near(at, reach)
            .map(|segment| &domain.segments[segment])
            .filter(|segment| !segment.ends.contains(&corner))
            .map(|segment| domain.ends(segment));
        let is_uniform = |(segment, _): &(&Segment, Point)| {
            let (soil, weight) = (domain.soil(segment.left), domain.zones[segment.left].body_force[FIXED].norm());
            let strength = |depth: f64| soil.criterion.radius(soil.site(at - Point::y() * depth, 1.0), weight * depth);
            segment.condition == Condition::Free && strength(reach) < 1.3 * strength(0.0)
        };
        let is_loaded = bounding.iter().any(|(segment, _)| segment.traction_at(at) != [Point::zeros(); 2]);
        Some(SingularPoint {
            corner,
            strong,
            reach,
            is_self_similar: strong && is_loaded && bounding.iter().all(is_uniform),
            clearance: others
                .map(|[a, b]| distance_to_segment(at, a, b))
                .fold(reach, f64::min)
                .max(5e-4 * domain.size()),
        })
    };
    (0..domain.points.len()).filter_map(classify).collect()
}

/// `None` where the fields can be smooth; otherwise whether the point is strongly singular.
fn strength(bounding: &[(&Segment, Point)], at: Point, opening: f64, layered: bool) -> Option<bool> {
    let is_support =
        |segment: &Segment| matches!(segment.condition, Condition::Fixed | Condition::Roller | Condition::Axis);
    let [(first, one_way), (second, other_way)] = bounding else {
        return (!bounding.is_empty()).then_some(bounding.iter().all(|(segment, _)| !is_support(segment)));
    };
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
    let steps = first.traction_at(at).into_iter().zip(second.traction_at(at)).any(|(a, b)| {
        (a - b).norm() > 0.25 * a.norm().max(b.norm()) + 1e-9 * first.traction_at(at + one_way)[0].norm()
    });
    if steps { Some(bend > -0.6) } else { ((layered || bend < -0.25) && !is_support(first)).then_some(false) }
}
