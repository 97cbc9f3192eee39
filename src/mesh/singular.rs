//! Finds the points at which stress and velocity take many values at once, and so need a fan.

use super::domain::{Condition, Domain, FIXED, Segment};
use super::{Links, Mesh};
use crate::geometry::{BoxIndex, Extent, Point, angle_between, distance_to_segment};
use std::f64::consts::PI;

/// A load that changes by this share at a point has an edge there.
const STEP: f64 = 0.25;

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
    /// Where a flexible load ends here, the distance within which the ground is uniform, as a share of `reach`.
    uniform_share: Option<f64>,
}

impl SingularPoint {
    /// At the edge of a flexible load on uniform soil, collapse can take any size. The lower bound is then
    /// only as good as the worst ring of triangles round the point, and long rays leave few rings.
    pub fn stretch(&self) -> f64 {
        self.uniform_share.map_or(1.0, |share| if share == 1.0 { 2.2 } else { 1.6 })
    }

    /// The size of the smallest mechanism that the first mesh should allow for here, but no less than a share
    /// `least` of the usual. Where the ground strengthens away from the edge of a flexible load, the best
    /// mechanism shrinks towards that point, and refining alone would follow it slowly.
    pub fn finest(&self, least: f64) -> f64 {
        let usual = self.reach.min(3.0 * self.clearance);
        (self.reach * self.uniform_share.unwrap_or(1.0)).clamp(least * usual, usual)
    }
}

/// The share of `reach` over which the ground under the edge of a load gains a few percent of strength.
/// `None` if no load ends between these boundaries.
fn uniform_share(domain: &Domain, bounding: &[(&Segment, Point)], at: Point, reach: f64) -> Option<f64> {
    const GAIN: f64 = 0.05;
    const LEAST: f64 = 0.005;
    let [(first, _), (second, _)] = bounding else { return None };
    let [one, other] = [first, second].map(|segment| segment.traction_at(at).map(|traction| traction.norm()));
    let differ = |(one, other): (f64, f64)| (one - other).abs() > STEP * one.max(other);
    let surcharges = [first, second].map(|segment| segment.surcharge_at(at).map(|load| load.norm()));
    let steps = one.into_iter().zip(other).any(differ) || surcharges[0].into_iter().zip(surcharges[1]).any(differ);
    if !steps || [first, second].iter().any(|segment| segment.condition != Condition::Free) {
        return None;
    }
    let (soil, weight) = (domain.soil(first.left), domain.zones[first.left].body_force);
    let surcharge = (one[FIXED].min(other[FIXED]) - soil.pore_pressure_at(at)[FIXED]).max(0.0);
    let strength = |depth: f64| {
        soil.criterion.radius(soil.site(at - Point::y() * depth, 1.0), surcharge + weight[FIXED].norm() * depth)
    };
    // A ring is stronger than a strip, by about its width over its radius.
    let curvature = if domain.axisymmetric { reach / at.x } else { 0.0 };
    let gain = strength(reach) / strength(0.0).max(f64::MIN_POSITIVE) - 1.0 + curvature;
    Some(if gain > GAIN { (GAIN / gain).max(LEAST) } else { 1.0 })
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
        Some(SingularPoint {
            corner,
            strong,
            reach,
            uniform_share: uniform_share(domain, &bounding, at, reach).filter(|_| strong),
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
    let noise = 1e-9 * first.traction_at(at + one_way)[FIXED].norm();
    let differ = |(a, b): (Point, Point)| (a - b).norm() > STEP * a.norm().max(b.norm()) + noise;
    // Deep water must not hide the edge of a load.
    let steps = first.traction_at(at).into_iter().zip(second.traction_at(at)).any(differ)
        || first.surcharge_at(at).into_iter().zip(second.surcharge_at(at)).any(differ);
    if steps { Some(bend > -0.6) } else { ((layered || bend < -0.25) && !is_support(first)).then_some(false) }
}
