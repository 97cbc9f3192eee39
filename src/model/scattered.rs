//! Readings at scattered points become triangles, on which they are taken as linear.

use super::drawing::Drawing;
use crate::geometry::arrangement::triangulate;
use crate::geometry::facets::{Facet, Facets};
use crate::geometry::{Point, nearest_on_segment, point, sides};

/// Readings may stop short of the soil by this share of the model, and are then carried on to it.
pub(super) const SHORTFALL: f64 = 2e-3;

/// Values at points, which are linear on the triangles between them.
pub(super) struct Net {
    pub points: Vec<Point>,
    pub triangles: Vec<[usize; 3]>,
    pub values: Vec<f64>,
}

impl Net {
    /// Delaunay's triangles. They must cover the points that are `needed`.
    pub fn of_readings(
        drawing: &Drawing,
        readings: &[[f64; 3]],
        needed: impl Iterator<Item = Point>,
    ) -> Result<Self, String> {
        let mut readings: Vec<(Point, f64)> = readings
            .iter()
            .map(|&[x, y, value]| (drawing.local(point(x, y)), value))
            .collect();
        readings.sort_by(|a, b| a.0.x.total_cmp(&b.0.x).then(a.0.y.total_cmp(&b.0.y)));
        readings.dedup();
        if let Some(pair) = readings.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(format!(
                "have two values at {}. Keep one",
                drawing.describe(pair[0].0)
            ));
        }
        let net = Self::joined(readings.clone())?;
        let facets = Facets::new(net.facets().collect(), 0.0);
        let rim = net.rim();
        let mut added: Vec<(Point, f64)> = Vec::new();
        for p in needed {
            let is_beyond = |&[a, b]: &[Point; 2]| {
                (b - a).perp(&(p - a)) < -1e-6 * drawing.tolerance * (b - a).norm()
            };
            if (!rim.is_empty() && !rim.iter().any(is_beyond)) || added.iter().any(|own| own.0 == p)
            {
                continue;
            }
            let feet = rim.iter().map(|&[a, b]| nearest_on_segment(p, a, b));
            let foot = feet.min_by(|a, b| (a - p).norm().total_cmp(&(b - p).norm()));
            let foot = foot.filter(|foot| (foot - p).norm() <= SHORTFALL * drawing.bounds.size());
            let Some(foot) = foot else {
                return Err(format!(
                    "do not cover the soil at {}. Add readings there, or beyond it",
                    drawing.describe(p)
                ));
            };
            added.push((p, facets.at(foot)));
        }
        if added.is_empty() {
            Ok(net)
        } else {
            Self::joined([readings, added].concat())
        }
    }

    fn joined(readings: Vec<(Point, f64)>) -> Result<Self, String> {
        let (points, values): (Vec<Point>, Vec<f64>) = readings.into_iter().unzip();
        let triangles = triangulate(&points, Vec::new())
            .map_err(|_| "cannot be joined by triangles. Remove any that nearly coincide")?;
        Ok(Self {
            points,
            triangles,
            values,
        })
    }

    /// The edges of the hull.
    fn rim(&self) -> Vec<[Point; 2]> {
        let edges = self
            .triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let edges: std::collections::BTreeSet<[usize; 2]> = edges.collect();
        let outer = edges.iter().filter(|&&[a, b]| !edges.contains(&[b, a]));
        outer.map(|ends| ends.map(|end| self.points[end])).collect()
    }

    /// Points that are in line but for rounding make slivers, which hold nothing.
    pub fn facets(&self) -> impl Iterator<Item = Facet> {
        self.triangles.iter().filter_map(|corners| {
            let vertices = corners.map(|corner| self.points[corner]);
            let longest = sides(&vertices)
                .map(|[a, b]| (b - a).norm_squared())
                .fold(0.0, f64::max);
            let area = (vertices[1] - vertices[0]).perp(&(vertices[2] - vertices[0]));
            let facet = Facet::of_triangle(vertices, corners.map(|corner| self.values[corner]));
            facet.filter(|_| area > 1e-12 * longest)
        })
    }
}
