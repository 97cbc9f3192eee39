//! Points, lines, linear functions and boxes in the plane. `solid` has those of space.

pub(crate) mod arrangement;
mod contours;
pub(crate) mod facets;
mod links;
pub(crate) mod solid;
mod spiral;

pub(crate) use contours::contours;
pub(crate) use links::Links;
pub(crate) use spiral::{Sense, Spiral, Twist};

pub(crate) type Point = nalgebra::Vector2<f64>;

pub(crate) fn point(x: f64, y: f64) -> Point {
    Point::new(x, y)
}

/// Twice the signed area of a triangle: positive when it runs anticlockwise.
pub(crate) fn twice_area(a: Point, b: Point, c: Point) -> f64 {
    (b - a).perp(&(c - a))
}

/// The unit normal on the right of the direction from `a` to `b`.
pub(crate) fn right_normal(a: Point, b: Point) -> Point {
    point(b.y - a.y, a.x - b.x).normalize()
}

/// The vector turned a quarter of a turn anticlockwise.
pub(crate) fn turned_left(vector: Point) -> Point {
    point(-vector.y, vector.x)
}

/// The anticlockwise angle from `a` to `b`, in (-pi, pi].
pub(crate) fn angle_between(a: Point, b: Point) -> f64 {
    a.perp(&b).atan2(a.dot(&b))
}

/// How far along the segment `ab` its nearest point to `p` lies, from 0 to 1.
pub(crate) fn fraction_along(p: Point, a: Point, b: Point) -> f64 {
    let length_squared = (b - a).norm_squared();
    if length_squared == 0.0 {
        0.0
    } else {
        ((p - a).dot(&(b - a)) / length_squared).clamp(0.0, 1.0)
    }
}

pub(crate) fn nearest_on_segment(p: Point, a: Point, b: Point) -> Point {
    a.lerp(&b, fraction_along(p, a, b))
}

pub(crate) fn distance_to_segment(p: Point, a: Point, b: Point) -> f64 {
    (p - nearest_on_segment(p, a, b)).norm()
}

/// Where two segments cross, if the ends of each lie on opposite sides of the other.
pub(crate) fn crossing([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<Point> {
    let from = twice_area(c, d, a);
    let to = twice_area(c, d, b);
    let crosses = from * to < 0.0 && twice_area(a, b, c) * twice_area(a, b, d) < 0.0;
    crosses.then(|| a + (b - a) * (from / (from - to)))
}

/// The points of a line that must stay, for no other to be further than `tolerance` from it.
pub(crate) fn corners_of_line(line: &[Point], tolerance: f64) -> Vec<usize> {
    let mut corners = vec![0];
    let mut pending = vec![line.len() - 1];
    while let Some(&to) = pending.last() {
        let from = corners[corners.len() - 1];
        let offset = |at: usize| distance_to_segment(line[at], line[from], line[to]);
        let farthest = (from + 1..to).max_by(|&one, &other| offset(one).total_cmp(&offset(other)));
        match farthest.filter(|&at| offset(at) > tolerance) {
            Some(at) => pending.push(at),
            None => corners.extend(pending.pop()),
        }
    }
    corners
}

/// A line with a point more at each end, where it reaches the frame's side if it is continued level.
pub(crate) fn continued_level(line: &[Point], frame: Extent) -> Vec<Point> {
    let (Some(first), Some(last)) = (line.first(), line.last()) else {
        return Vec::new();
    };
    let left = point(first.x.min(frame.min.x), first.y);
    let right = point(last.x.max(frame.max.x), last.y);
    [&[left], line, &[right]].concat()
}

/// The sides of a closed polygon.
pub(crate) fn sides(polygon: &[Point]) -> impl Iterator<Item = [Point; 2]> + '_ {
    (0..polygon.len()).map(|i| [polygon[i], polygon[(i + 1) % polygon.len()]])
}

pub(crate) fn polygon_area(polygon: &[Point]) -> f64 {
    sides(polygon)
        .map(|[a, b]| twice_area(polygon[0], a, b))
        .sum::<f64>()
        / 2.0
}

/// The height of a segment on the vertical through `x`. Only its left end counts as on it.
pub(crate) fn height_at([a, b]: [Point; 2], x: f64) -> Option<f64> {
    ((a.x <= x) != (b.x <= x)).then(|| a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x))
}

pub(crate) fn polygon_contains(polygon: &[Point], p: Point) -> bool {
    sides(polygon)
        .filter(|&side| height_at(side, p.x).is_some_and(|y| y > p.y))
        .count()
        % 2
        == 1
}

/// A linear function of position.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Linear {
    pub constant: f64,
    pub gradient: Point,
}

impl Linear {
    pub fn constant(constant: f64) -> Self {
        Self {
            constant,
            gradient: Point::zeros(),
        }
    }

    /// The depth below the line through `a` and `b`, which must not be vertical.
    pub fn depth_below(a: Point, b: Point) -> Self {
        let slope = (b.y - a.y) / (b.x - a.x);
        Self {
            constant: a.y - slope * a.x,
            gradient: point(slope, -1.0),
        }
    }

    pub fn at(&self, p: Point) -> f64 {
        self.constant + self.gradient.dot(&p)
    }

    pub fn times(self, factor: f64) -> Self {
        Self {
            constant: self.constant * factor,
            gradient: self.gradient * factor,
        }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            constant: self.constant + other.constant,
            gradient: self.gradient + other.gradient,
        }
    }

    /// A bound on the magnitude within `reach` of the origin.
    pub fn magnitude(&self, reach: f64) -> f64 {
        self.constant.abs() + self.gradient.norm() * reach
    }
}

/// An upright bounding box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub min: Point,
    pub max: Point,
}

impl Extent {
    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        let empty = Self {
            min: Point::repeat(f64::INFINITY),
            max: Point::repeat(f64::NEG_INFINITY),
        };
        points.into_iter().fold(empty, |extent, p| Self {
            min: extent.min.inf(&p),
            max: extent.max.sup(&p),
        })
    }

    pub fn span(&self) -> Point {
        self.max - self.min
    }

    /// The longer side.
    pub fn size(&self) -> f64 {
        self.span().max()
    }

    pub fn centre(&self) -> Point {
        (self.min + self.max) / 2.0
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self {
            min: self.min.add_scalar(-margin),
            max: self.max.add_scalar(margin),
        }
    }

    /// How far it reaches in the direction of one of its sides.
    pub fn reach_towards(&self, normal: Point) -> f64 {
        normal.dot(&self.min).max(normal.dot(&self.max))
    }

    pub fn meets(&self, other: Self) -> bool {
        (self.min.sup(&other.min) - self.max.inf(&other.max)).max() <= 0.0
    }

    pub fn envelope(&self) -> rstar::AABB<[f64; 2]> {
        rstar::AABB::from_corners(self.min.into(), self.max.into())
    }
}

/// Finds which of many boxes meet a given one.
pub(crate) struct BoxIndex(
    rstar::RTree<rstar::primitives::GeomWithData<rstar::primitives::Rectangle<[f64; 2]>, usize>>,
);

impl BoxIndex {
    pub fn new(boxes: impl IntoIterator<Item = Extent>) -> Self {
        let items = boxes.into_iter().enumerate();
        Self(rstar::RTree::bulk_load(
            items
                .map(|(i, extent)| {
                    rstar::primitives::GeomWithData::new(extent.envelope().into(), i)
                })
                .collect(),
        ))
    }

    pub fn of_points(points: &[Point]) -> Self {
        Self::new(points.iter().map(|&p| Extent::of([p])))
    }

    /// Adds a box, whose number is the count of those before it.
    pub fn push(&mut self, extent: Extent) {
        self.0.insert(rstar::primitives::GeomWithData::new(
            extent.envelope().into(),
            self.0.size(),
        ));
    }

    pub fn meeting(&self, extent: Extent) -> impl Iterator<Item = usize> + '_ {
        self.0
            .locate_in_envelope_intersecting(extent.envelope())
            .map(|item| item.data)
    }

    pub fn near(&self, p: Point, reach: f64) -> impl Iterator<Item = usize> + '_ {
        self.meeting(Extent::of([p]).grown(reach))
    }

    pub fn nearest_first(&self, p: Point) -> impl Iterator<Item = usize> + '_ {
        self.0.nearest_neighbor_iter(p.into()).map(|item| item.data)
    }
}

/// Points closer together than this are one point: a millionth of the model, or what rounding at
/// its coordinates cannot tell apart.
pub(crate) fn snapping_distance(extent: Extent) -> f64 {
    (1e-6 * extent.size()).max(64.0 * f64::EPSILON * extent.centre().norm())
}
