//! Removes the corners that are no corners, so that remeshing is free of them.

use super::{Domain, Segment};
use crate::geometry::{Point, distance_to_segment};
use crate::mesh::Links;
use crate::numeric::Groups;

/// Joins segments that continue each other in a straight line under the same conditions.
pub(super) fn merge_straight_runs(domain: &mut Domain) {
    for segment in &mut domain.segments {
        let [a, b] = segment.ends.map(|end| domain.points[end]);
        // One direction for all inner segments, so that neighbours in a line agree.
        if let Some(right) = segment.right.filter(|_| (b - a).dot(&Point::new(0.8317, 0.5553)) < 0.0) {
            (segment.left, segment.right) = (right, Some(segment.left));
            segment.ends.reverse();
            segment.grips.reverse();
        }
    }
    let segments = std::mem::take(&mut domain.segments);
    let touching = Links::new(
        domain.points.len(),
        segments.iter().flat_map(|segment| [segment.ends, [segment.ends[1], segment.ends[0]]]),
    );
    let successor = |at: usize| {
        let (segment, joint) = (&segments[at], segments[at].ends[1]);
        let [first, second] = touching.leaving(joint) else { return None };
        let next = if first.1 / 2 == at { second.1 / 2 } else { first.1 / 2 };
        (segments[next].ends[0] == joint && continues(domain, segment, &segments[next])).then_some(next)
    };
    let mut follows = vec![false; segments.len()];
    (0..segments.len()).filter_map(successor).for_each(|next| follows[next] = true);
    let mut used = vec![false; segments.len()];
    let mut merged = Vec::new();
    // Open runs first; what is left are closed loops.
    for start in (0..segments.len()).filter(|&at| !follows[at]).chain(0..segments.len()) {
        let run: Vec<usize> = std::iter::successors(Some(start), |&at| successor(at))
            .take_while(|&at| !std::mem::replace(&mut used[at], true))
            .collect();
        let mut pending = vec![run.as_slice()];
        while let Some(part) = pending.pop() {
            let (Some(&first), Some(&last)) = (part.first(), part.last()) else { continue };
            let ends = [segments[first].ends[0], segments[last].ends[1]];
            let [a, b] = ends.map(|end| domain.points[end]);
            let offsets =
                (1..part.len()).map(|cut| (cut, distance_to_segment(domain.points[segments[part[cut]].ends[0]], a, b)));
            match offsets
                .max_by(|p, q| p.1.total_cmp(&q.1))
                .filter(|(_, offset)| *offset > 5e-7 * domain.size() || ends[0] == ends[1])
            {
                Some((cut, _)) => pending.extend([&part[cut..], &part[..cut]]),
                None => merged.push(Segment { ends, ..segments[first].clone() }),
            }
        }
    }
    domain.segments = merged;
}

fn continues(domain: &Domain, segment: &Segment, next: &Segment) -> bool {
    let same_traction = |p: Point| {
        segment
            .traction_at(p)
            .into_iter()
            .zip(next.traction_at(p))
            .all(|(own, other)| (own - other).norm() <= 1e-7 * own.norm().max(other.norm()))
    };
    let loaded_alike = domain
        .ends(segment)
        .into_iter()
        .chain(domain.ends(next))
        .map(|p| p.lerp(&domain.points[next.ends[0]], 0.25))
        .all(same_traction);
    let nature = |own: &Segment| (own.left, own.right, own.condition, own.grips, own.joint_water, own.is_real);
    nature(segment) == nature(next) && loaded_alike
}

/// Drops unused points, and makes exactly upright or level the segments that nearly are: two rollers
/// a hair out of parallel would jam what should slide between them.
pub(super) fn square_up(domain: &mut Domain, tolerance: f64) {
    let mut renumbered = vec![None; domain.points.len()];
    let mut points = Vec::new();
    for end in domain.segments.iter_mut().flat_map(|segment| &mut segment.ends) {
        *end = *renumbered[*end].get_or_insert_with(|| {
            points.push(domain.points[*end]);
            points.len() - 1
        });
    }
    for axis in 0..2 {
        let mut aligned = Groups::new(points.len());
        for [a, b] in domain.segments.iter().map(|segment| segment.ends) {
            if (points[a][axis] - points[b][axis]).abs() <= (tolerance / 8.0).min(1e-4 * (points[a] - points[b]).norm())
            {
                aligned.join(a, b);
            }
        }
        for at in 0..points.len() {
            let level = points[aligned.root(at)][axis];
            if (level - points[at][axis]).abs() <= tolerance / 4.0 {
                points[at][axis] = level;
            }
        }
    }
    domain.points = points;
}
