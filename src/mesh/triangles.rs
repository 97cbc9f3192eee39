//! A triangulation that is known to tile its domain.

use super::Links;
use super::arrangement::triangulate;
use super::domain::{Condition, Domain, Edge, Layer};
use crate::geometry::{BoxIndex, Point, distance_to_segment, point, twice_area};

/// Edge `k` of a triangle runs from its corner `k` to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Side {
    pub triangle: usize,
    pub edge: usize,
}

/// An edge with the soil on each side of it. A buried plate has a separate face on each side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Face {
    pub left: Side,
    pub right: Option<Side>,
    pub segment: Option<usize>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub(crate) struct Mesh {
    pub points: Vec<Point>,
    /// Anticlockwise.
    pub triangles: Vec<[usize; 3]>,
    pub zones: Vec<usize>,
    pub faces: Vec<Face>,
    /// The point of the mesh at each point of the domain.
    pub corners: Vec<usize>,
}

/// What the segments of a domain say about a set of triangles.
struct Labels {
    links: Links,
    corners: Vec<usize>,
    /// By directed edge.
    segments: Vec<Option<usize>>,
    /// `None` outside the domain.
    zones: Vec<Option<usize>>,
}

impl Mesh {
    /// Accepts triangles only if they tile the domain.
    ///
    /// They do if all run anticlockwise, every segment is covered by a chain of edges, and every other
    /// edge is shared by exactly two triangles: the number of triangles over any point is then the
    /// winding number of the outline about it.
    pub fn new(domain: &Domain, points: Vec<Point>, triangles: Vec<[usize; 3]>) -> Result<Self, String> {
        let is_sound = |corners: &[usize; 3]| {
            corners.iter().all(|&corner| corner < points.len())
                && twice_area(points[corners[0]], points[corners[1]], points[corners[2]]) > 0.0
        };
        if !points.iter().all(|p| p.norm().is_finite()) || !triangles.iter().all(is_sound) {
            return Err("the mesh has a triangle with no area, or one that is inside out".into());
        }
        let Labels { links, corners, segments, zones } = label(domain, &points, &triangles)?;
        let zones = zones.into_iter().collect::<Option<_>>().ok_or("the mesh has triangles outside the model")?;
        let side = |edge: usize| Side { triangle: edge / 3, edge: edge % 3 };
        let mut faces = Vec::with_capacity(2 * triangles.len());
        for (edge, &segment) in segments.iter().enumerate() {
            let (from, to) = (triangles[edge / 3][edge % 3], triangles[edge / 3][(edge + 1) % 3]);
            let joined = segment.is_none_or(|segment| {
                matches!(domain.segments[segment].condition, Condition::Interior | Condition::Joint(_))
            });
            let twin = links.find(to, from).filter(|_| joined);
            if links.find(from, to) != Some(edge) || (joined && twin.is_none()) {
                return Err(format!("the mesh has a gap or an overlap near {}", domain.describe(points[from])));
            }
            if twin.is_none() || from < to {
                faces.push(Face { left: side(edge), right: twin.map(side), segment });
            }
        }
        Ok(Self { points, triangles, zones, faces, corners })
    }

    /// Keeps those of the triangles that lie in the domain.
    pub fn within(domain: &Domain, points: Vec<Point>, triangles: &[[usize; 3]]) -> Result<Self, String> {
        let zones = label(domain, &points, triangles)?.zones;
        Self::new(
            domain,
            points,
            triangles.iter().zip(zones).filter_map(|(&corners, zone)| zone.and(Some(corners))).collect(),
        )
    }

    /// The mesh with no points but the domain's own.
    pub fn coarsest(domain: &Domain) -> Result<Self, String> {
        let triangles = triangulate(&domain.points, domain.segments.iter().map(|segment| segment.ends).collect())?;
        Self::within(domain, domain.points.clone(), &triangles)
    }

    pub fn vertices(&self, triangle: usize) -> [Point; 3] {
        self.triangles[triangle].map(|corner| self.points[corner])
    }

    pub fn area(&self, triangle: usize) -> f64 {
        let [a, b, c] = self.vertices(triangle);
        twice_area(a, b, c) / 2.0
    }

    pub fn centroid(&self, triangle: usize) -> Point {
        self.position(triangle, [1.0 / 3.0; 3])
    }

    pub fn position(&self, triangle: usize, [u, v, w]: [f64; 3]) -> Point {
        let [a, b, c] = self.vertices(triangle);
        a * u + b * v + c * w
    }

    /// The gradients of the three barycentric coordinates.
    pub fn gradients(&self, triangle: usize) -> [Point; 3] {
        let [a, b, c] = self.vertices(triangle);
        let scale = 1.0 / twice_area(a, b, c);
        [c - b, a - c, b - a].map(|side| point(-side.y, side.x) * scale)
    }

    pub fn end_points(&self, face: &Face) -> [usize; 2] {
        [0, 1].map(|step| self.triangles[face.left.triangle][(face.left.edge + step) % 3])
    }

    /// The ends of a face, with its left triangle on the left.
    pub fn ends(&self, face: &Face) -> [Point; 2] {
        self.end_points(face).map(|end| self.points[end])
    }

    pub fn condition(&self, domain: &Domain, face: &Face) -> Condition {
        face.segment.map_or(Condition::Interior, |segment| domain.segments[segment].condition)
    }

    fn edge<'a>(&self, domain: &'a Domain, face: &Face) -> Edge<'a> {
        let segment = face.segment.map(|segment| &domain.segments[segment]);
        let is_reversed = segment.is_some_and(|segment| {
            let ([a, b], [c, d]) = (self.ends(face), domain.ends(segment));
            (b - a).dot(&(d - c)) < 0.0
        });
        let zone = |side: Side| self.zones[side.triangle];
        Edge { segment, is_reversed, left: zone(face.left), right: face.right.map(zone) }
    }

    pub fn contact<'a>(&self, domain: &'a Domain, face: &Face) -> Option<Layer<'a>> {
        domain.contact(self.edge(domain, face))
    }

    pub fn layers<'a>(&self, domain: &'a Domain, face: &Face) -> smallvec::SmallVec<[Layer<'a>; 3]> {
        domain.layers(self.edge(domain, face))
    }
}

fn label(domain: &Domain, points: &[Point], triangles: &[[usize; 3]]) -> Result<Labels, String> {
    let tolerance = 1e-11 * (domain.size() + domain.extent.max.norm());
    let astray = |p: Point| format!("the mesh does not follow the model's outline near {}", domain.describe(p));
    let links = Links::of_triangles(points.len(), triangles);
    let index = BoxIndex::of_points(&domain.points);
    let mut corners = vec![None; domain.points.len()];
    for (at, &p) in points.iter().enumerate() {
        index.near(p, tolerance).for_each(|corner| corners[corner] = corners[corner].or(Some(at)));
    }
    let corners = corners
        .into_iter()
        .zip(&domain.points)
        .map(|(corner, &p)| corner.ok_or_else(|| astray(p)))
        .collect::<Result<Vec<_>, _>>()?;
    let mut segments = vec![None; 3 * triangles.len()];
    let mut reached = Vec::new();
    for (index, segment) in domain.segments.iter().enumerate() {
        let [a, b] = domain.ends(segment);
        let advance = |at: usize| (points[at] - a).dot(&(b - a));
        let mut at = corners[segment.ends[0]];
        while at != corners[segment.ends[1]] {
            let onward = links
                .leaving(at)
                .iter()
                .filter(|(to, _)| advance(*to) > advance(at) && distance_to_segment(points[*to], a, b) <= tolerance);
            let &(to, edge) =
                onward.min_by(|p, q| advance(p.0).total_cmp(&advance(q.0))).ok_or_else(|| astray(points[at]))?;
            let twin = links.find(to, at);
            for edge in [edge].into_iter().chain(twin) {
                if segments[edge].replace(index).is_some() {
                    return Err(astray(points[at]));
                }
            }
            reached.push((edge / 3, segment.left));
            if let Some(right) = segment.right {
                reached.push((twin.ok_or_else(|| astray(points[at]))? / 3, right));
            }
            at = to;
        }
    }
    let mut zones = vec![None; triangles.len()];
    while let Some((triangle, zone)) = reached.pop() {
        match zones[triangle].replace(zone) {
            Some(earlier) if earlier != zone => return Err(astray(points[triangles[triangle][0]])),
            Some(_) => continue,
            None => {}
        }
        let open = (0..3).filter(|edge| segments[3 * triangle + edge].is_none());
        reached.extend(
            open.filter_map(|edge| links.find(triangles[triangle][(edge + 1) % 3], triangles[triangle][edge]))
                .map(|twin| (twin / 3, zone)),
        );
    }
    Ok(Labels { links, corners, segments, zones })
}
