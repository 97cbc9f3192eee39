//! Whether a typed polygon is a sound outline.

use crate::geometry::{
    BoxIndex, Extent, Point, crossing, distance_to_segment, height_at, point, polygon_area, right_normal, sides,
};

/// Where an outline crosses itself. Touching itself, as a layer does that pinches out, is allowed.
pub(super) fn self_crossing(polygon: &[Point], tolerance: f64) -> Option<Point> {
    let sides: Vec<[Point; 2]> = sides(polygon).collect();
    let index = BoxIndex::new(sides.iter().map(|&side| Extent::of(side)));
    let clear = |[a, b]: [Point; 2], other: [Point; 2]| other.iter().all(|&p| distance_to_segment(p, a, b) > tolerance);
    let between_corners = sides.iter().find_map(|&side| {
        index
            .meeting(Extent::of(side))
            .map(|other| sides[other])
            .filter(|&other| clear(side, other) && clear(other, side))
            .find_map(|other| crossing(side, other))
    });
    // An outline that crosses itself at one of its corners winds the wrong way round some part.
    between_corners.or_else(|| {
        let inward = polygon_area(polygon).signum();
        let winding = |p: Point| -> f64 {
            let above = index.meeting(Extent::of([p, point(p.x, f64::MAX.sqrt())])).map(|side| sides[side]);
            above.filter(|&side| height_at(side, p.x).is_some_and(|y| y > p.y)).map(|[a, b]| (a.x - b.x).signum()).sum()
        };
        let long = sides.iter().filter(|[a, b]| (b - a).norm() > 16.0 * tolerance);
        let mut probes = long
            .flat_map(|&[a, b]| [-2.0, 2.0].map(|offset| a.lerp(&b, 0.4871) + right_normal(a, b) * offset * tolerance));
        probes.find(|&p| ![0.0, inward].contains(&winding(p)))
    })
}
