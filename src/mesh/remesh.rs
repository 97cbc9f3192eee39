//! Turns one mesh into another with given sizes, by splitting, collapsing, flipping and moving.
//!
//! Every step keeps a valid mesh of the same model, so the work can stop anywhere.

use super::sizing::{Fan, Sizing, Tensor, length_squared};
use super::triangles::Mesh;
use crate::geometry::{Point, twice_area};
use crate::ids::{CornerId, SegmentId, TriangleId};
use crate::model::Model;
use smallvec::SmallVec;
use std::collections::HashSet;

/// An edge is split above this measure and collapsed below its inverse.
const LONG: f64 = std::f64::consts::SQRT_2;
const ROUNDS: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Freedom {
    Free,
    Along(SegmentId),
    /// At this point of the model.
    Pinned(CornerId),
}

struct Vertex<'a> {
    at: Point,
    freedom: Freedom,
    metric: Tensor,
    /// The triangle of the old mesh in which it lies.
    home: TriangleId,
    fan: Option<&'a Fan>,
    /// Empty once the vertex is removed.
    around: SmallVec<[usize; 8]>,
    /// The last round in which anything changed next to it.
    changed: usize,
}

struct Editor<'a> {
    model: &'a Model,
    sizing: &'a Sizing<'a>,
    vertices: Vec<Vertex<'a>>,
    triangles: Vec<[usize; 3]>,
    spare: Vec<usize>,
    /// The segments' ends, to tell which edges between two corners are segments.
    whole_segments: std::collections::HashMap<[CornerId; 2], SegmentId>,
    /// No triangle gets thinner than this, so that rounding never matters.
    thinnest: f64,
    round: usize,
}

/// The result has at most `most` triangles, unless the old mesh has more and cannot shed them.
pub(crate) fn remesh(model: &Model, sizing: &Sizing, most: usize) -> Result<Mesh, String> {
    let mut editor = Editor::new(model, sizing);
    for round in 1..=ROUNDS {
        editor.round = round;
        let changes = editor.collapse_short_edges() + editor.split_long_edges(most);
        editor.flip_edges();
        editor.move_vertices();
        editor.flip_edges();
        if changes * 100 < editor.count() {
            break;
        }
    }
    editor.finish()
}

impl<'a> Editor<'a> {
    fn new(model: &'a Model, sizing: &'a Sizing<'a>) -> Self {
        let mesh = sizing.mesh;
        let vertex = |&at: &Point| Vertex {
            at,
            freedom: Freedom::Free,
            metric: Tensor::zeros(),
            home: TriangleId(0),
            fan: None,
            around: SmallVec::new(),
            changed: 0,
        };
        let mut vertices: Vec<Vertex> = mesh.points.iter().map(vertex).collect();
        for (triangle, corners) in mesh.triangles.iter().enumerate() {
            for &corner in corners.iter() {
                vertices[corner].around.push(triangle);
            }
        }
        for vertex in &mut vertices {
            vertex.home = TriangleId(vertex.around.first().copied().unwrap_or(0));
            vertex.metric = sizing.metric_at(vertex.at, &mut vertex.home);
        }
        for (face, segment) in mesh
            .faces
            .iter()
            .filter_map(|face| Some((face, face.segment?)))
        {
            for end in mesh.end_points(face) {
                vertices[end].freedom = Freedom::Along(segment);
            }
        }
        for (corner, &at) in mesh.corners.iter_enumerated() {
            vertices[at].freedom = Freedom::Pinned(corner);
        }
        for fan in &sizing.fans {
            vertices[mesh.corners[fan.corner]].fan = Some(fan);
        }
        let whole_segments = model
            .segments
            .iter_enumerated()
            .flat_map(|(index, segment)| {
                [
                    (segment.ends, index),
                    ([segment.ends[1], segment.ends[0]], index),
                ]
            })
            .collect();
        Self {
            model,
            sizing,
            vertices,
            triangles: mesh.triangles.raw.clone(),
            spare: Vec::new(),
            whole_segments,
            thinnest: 1e-7 * model.size(),
            round: 0,
        }
    }

    fn count(&self) -> usize {
        self.triangles.len() - self.spare.len()
    }

    fn finish(self) -> Result<Mesh, String> {
        // Numbered outwards from a corner, so that neighbours lie close together in memory.
        let mut number = vec![usize::MAX; self.vertices.len()];
        let mut order = Vec::new();
        let mut triangles = Vec::new();
        let mut seen = HashSet::new();
        for start in
            (0..self.vertices.len()).filter(|&start| !self.vertices[start].around.is_empty())
        {
            let mut next = order.len();
            let mut visit = |vertex: usize, order: &mut Vec<usize>| {
                if number[vertex] == usize::MAX {
                    number[vertex] = order.len();
                    order.push(vertex);
                }
                number[vertex]
            };
            visit(start, &mut order);
            while let Some(&vertex) = order.get(next) {
                for &triangle in self.vertices[vertex]
                    .around
                    .iter()
                    .filter(|&&triangle| seen.insert(triangle))
                {
                    triangles
                        .push(self.triangles[triangle].map(|corner| visit(corner, &mut order)));
                }
                next += 1;
            }
        }
        Mesh::new(
            self.model,
            order
                .into_iter()
                .map(|vertex| self.vertices[vertex].at)
                .collect(),
            triangles,
        )
    }

    fn remove(&mut self, triangle: usize) {
        for corner in self.triangles[triangle] {
            self.vertices[corner]
                .around
                .retain(|other| *other != triangle);
        }
        self.spare.push(triangle);
    }

    fn replace(&mut self, old: &[usize], new: &[[usize; 3]]) {
        for &triangle in old.iter() {
            self.remove(triangle);
        }
        for &corners in new {
            let triangle = self.spare.pop().unwrap_or_else(|| {
                self.triangles.push(corners);
                self.triangles.len() - 1
            });
            self.triangles[triangle] = corners;
            for corner in corners {
                self.vertices[corner].around.push(triangle);
                self.vertices[corner].changed = self.round;
            }
        }
    }

    /// The other two corners of a triangle, anticlockwise from `vertex`.
    fn others(&self, triangle: usize, vertex: usize) -> [usize; 2] {
        let [a, b, c] = self.triangles[triangle];
        if a == vertex {
            [b, c]
        } else if b == vertex {
            [c, a]
        } else {
            [a, b]
        }
    }

    /// The triangle on the left of the edge from `a` to `b`, and its third corner.
    fn left_of(&self, a: usize, b: usize) -> Option<(usize, usize)> {
        self.vertices[a]
            .around
            .iter()
            .map(|&triangle| (triangle, self.others(triangle, a)))
            .find(|(_, [next, _])| *next == b)
            .map(|(triangle, [_, third])| (triangle, third))
    }

    fn is_active(&self, vertex: usize) -> bool {
        self.vertices[vertex].changed + 1 >= self.round
    }

    /// Each edge once, where anything has changed lately.
    fn edges(&self) -> Vec<[usize; 2]> {
        let mut edges = Vec::new();
        for (a, vertex) in self.vertices.iter().enumerate() {
            let ends = vertex
                .around
                .iter()
                .map(|&triangle| self.others(triangle, a)[0])
                .filter(|&b| self.is_active(a) || self.is_active(b));
            edges.extend(
                ends.filter(|&b| {
                    a < b || (vertex.freedom != Freedom::Free && self.left_of(b, a).is_none())
                })
                .map(|b| [a, b]),
            );
        }
        edges
    }

    fn segment_of(&self, a: usize, b: usize) -> Option<SegmentId> {
        match (self.vertices[a].freedom, self.vertices[b].freedom) {
            (Freedom::Along(one), Freedom::Along(other)) => (one == other).then_some(one),
            (Freedom::Along(segment), Freedom::Pinned(corner))
            | (Freedom::Pinned(corner), Freedom::Along(segment)) => self.model.segments[segment]
                .ends
                .contains(&corner)
                .then_some(segment),
            (Freedom::Pinned(one), Freedom::Pinned(other)) => {
                self.whole_segments.get(&[one, other]).copied()
            }
            _ => None,
        }
    }

    /// The centre of a fan has no one metric, so a ray is measured at its far end.
    fn measure(&self, a: usize, b: usize) -> f64 {
        let a = &self.vertices[a];
        let b = &self.vertices[b];
        let by = |end: &Vertex| length_squared(&end.metric, b.at - a.at);
        match (a.fan, b.fan) {
            (Some(fan), None) => by(b).sqrt() / fan.stretch,
            (None, Some(fan)) => by(a).sqrt() / fan.stretch,
            _ => (by(a) * by(b)).sqrt().sqrt(),
        }
    }

    /// From 1 for an ideal shape down to 0, and negative if it is too thin or inside out.
    fn quality(&self, corners: [usize; 3]) -> f64 {
        let vertices = corners.map(|corner| &self.vertices[corner]);
        let [a, b, c] = vertices.map(|vertex| vertex.at);
        let area = twice_area(a, b, c);
        let sides = [b - a, c - b, a - c];
        if area <= 0.0
            || sides
                .iter()
                .any(|side| area * area <= self.thinnest * self.thinnest * side.norm_squared())
        {
            return -1.0;
        }
        let metric: Tensor = vertices
            .iter()
            .map(|vertex| vertex.metric * if vertex.fan.is_some() { 1e-9 } else { 1.0 })
            .sum();
        let density = (metric.x * metric.x - metric.y * metric.y - metric.z * metric.z)
            .max(0.0)
            .sqrt();
        2.0 * 3.0_f64.sqrt() * area * density
            / sides
                .iter()
                .map(|&side| length_squared(&metric, side))
                .sum::<f64>()
    }

    /// How many sectors the fan at `apex`, if any, wants in place of this triangle.
    fn rays(&self, [apex, b, c]: [usize; 3]) -> f64 {
        let apex = &self.vertices[apex];
        apex.fan.map_or(0.0, |fan| {
            fan.rays_between(self.vertices[b].at - apex.at, self.vertices[c].at - apex.at)
        })
    }

    fn worst_quality(&self, triangles: &[[usize; 3]]) -> f64 {
        triangles
            .iter()
            .map(|&corners| self.quality(corners))
            .fold(f64::INFINITY, f64::min)
    }

    /// Whether a change leaves every fan as fine as it was, or fine enough.
    fn keeps_fans(&self, old: &[[usize; 3]], new: &[[usize; 3]]) -> bool {
        let widest = |triangles: &[[usize; 3]]| {
            triangles
                .iter()
                .flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]])
                .map(|corners| self.rays(corners))
                .fold(LONG, f64::max)
        };
        let after = widest(new);
        after <= LONG || after <= widest(old)
    }

    fn ball(&self, vertex: usize) -> SmallVec<[[usize; 3]; 8]> {
        self.vertices[vertex]
            .around
            .iter()
            .map(|&triangle| self.others(triangle, vertex))
            .map(|[b, c]| [vertex, b, c])
            .collect()
    }

    fn split_long_edges(&mut self, most: usize) -> usize {
        let need = |[a, b]: [usize; 2]| {
            let rays = [[a, b], [b, a]].map(|[a, b]| {
                self.left_of(a, b)
                    .map_or(0.0, |(_, third)| self.rays([third, a, b]))
            });
            self.measure(a, b).max(rays[0]).max(rays[1])
        };
        let mut long: Vec<(f64, [usize; 2])> = self
            .edges()
            .into_iter()
            .map(|edge| (need(edge), edge))
            .filter(|(need, _)| *need > LONG)
            .collect();
        long.sort_by(|p, q| q.0.total_cmp(&p.0));
        long.into_iter()
            .filter(|&(_, [a, b])| self.count() + 2 <= most && self.split(a, b))
            .count()
    }

    fn split(&mut self, a: usize, b: usize) -> bool {
        let from = &self.vertices[a];
        let to = &self.vertices[b];
        let middle = self.vertices.len();
        // An edge that a fan finds too wide is split where that halves the angle.
        let apex = [[a, b], [b, a]].into_iter().find_map(|[a, b]| {
            self.left_of(a, b)
                .map(|(_, third)| third)
                .filter(|&third| self.rays([third, a, b]) > LONG)
        });
        let share = apex
            .map(|apex| [from, to].map(|end| (end.at - self.vertices[apex].at).norm()))
            .map_or(0.5, |[near, far]| (near / (near + far)).clamp(0.2, 0.8));
        let at = from.at + (to.at - from.at) * share;
        let mut old = SmallVec::<[usize; 2]>::new();
        let mut new = SmallVec::<[[usize; 3]; 4]>::new();
        for (a, b, (triangle, third)) in [(a, b), (b, a)]
            .into_iter()
            .filter_map(|(a, b)| Some((a, b, self.left_of(a, b)?)))
        {
            old.push(triangle);
            new.extend([[a, middle, third], [middle, b, third]]);
        }
        let mut home = if from.fan.is_some() {
            to.home
        } else {
            from.home
        };
        let metric = self.sizing.metric_at(at, &mut home);
        let freedom = self.segment_of(a, b).map_or(Freedom::Free, Freedom::Along);
        self.vertices.push(Vertex {
            at,
            freedom,
            metric,
            home,
            fan: None,
            around: SmallVec::new(),
            changed: self.round,
        });
        let sound = self.worst_quality(&new) > 0.0;
        if sound {
            self.replace(&old, &new);
        }
        sound
    }

    fn collapse_short_edges(&mut self) -> usize {
        let mut short: Vec<(f64, [usize; 2])> = self
            .edges()
            .into_iter()
            .map(|[a, b]| (self.measure(a, b), [a, b]))
            .filter(|(measure, _)| *measure < 1.0 / LONG)
            .collect();
        short.sort_by(|p, q| p.0.total_cmp(&q.0));
        short
            .into_iter()
            .filter(|&(_, [a, b])| self.collapse(a, b) || self.collapse(b, a))
            .count()
    }

    /// Merges `gone` into `kept`, if that spoils neither the outline nor the shapes.
    fn collapse(&mut self, gone: usize, kept: usize) -> bool {
        let may_move = match self.vertices[gone].freedom {
            Freedom::Free => true,
            Freedom::Along(_) => self.segment_of(gone, kept).is_some(),
            Freedom::Pinned(_) => false,
        };
        let old = self.ball(gone);
        let new: SmallVec<[[usize; 3]; 8]> = old
            .iter()
            .filter(|corners| !corners.contains(&kept))
            .map(|&[_, b, c]| [kept, b, c])
            .collect();
        if !may_move
            || new.len() == old.len()
            || new.is_empty()
            || new.iter().any(|&[_, b, c]| {
                self.measure(kept, b).max(self.measure(kept, c))
                    > LONG.max(self.measure(gone, b)).max(self.measure(gone, c))
            })
        {
            return false;
        }
        let quality = self.worst_quality(&new);
        let allowed = quality > 0.0
            && (quality > 0.3 || quality > 0.7 * self.worst_quality(&old))
            && self.keeps_fans(&old, &new);
        if allowed {
            self.replace(&self.vertices[gone].around.clone(), &new);
        }
        allowed
    }

    fn flip_edges(&mut self) {
        for [a, b] in self.edges() {
            let (Some((left, c)), Some((right, d)), None) = (
                self.left_of(a, b),
                self.left_of(b, a),
                self.segment_of(a, b),
            ) else {
                continue;
            };
            let old = [[a, b, c], [b, a, d]];
            let new = [[a, d, c], [b, c, d]];
            let quality = self.worst_quality(&new);
            if quality > 0.0
                && quality > 1.02 * self.worst_quality(&old)
                && self.keeps_fans(&old, &new)
            {
                self.replace(&[left, right], &new);
            }
        }
    }

    /// Moves each vertex towards the place where its edges measure alike.
    fn move_vertices(&mut self) {
        for vertex in 0..self.vertices.len() {
            let Vertex {
                at,
                freedom,
                metric,
                home,
                ..
            } = self.vertices[vertex];
            if matches!(freedom, Freedom::Pinned(_))
                || !self.is_active(vertex)
                || self.vertices[vertex].around.is_empty()
            {
                continue;
            }
            let ball = self.ball(vertex);
            let neighbours = ball.iter().flat_map(|&[_, b, c]| [b, c]).filter(|&other| {
                freedom == Freedom::Free || self.segment_of(vertex, other).is_some()
            });
            let pulls = neighbours
                .map(|other| (self.vertices[other].at - at, self.measure(vertex, other)))
                .map(|(edge, measure)| (edge, measure / length_squared(&metric, edge).sqrt()));
            let (pull, weight) = pulls
                .fold((Point::zeros(), 0.0), |(pull, sum), (edge, weight)| {
                    (pull + edge * weight, sum + weight)
                });
            let step = pull * (0.7 / weight);
            if length_squared(&metric, step) < 0.003 {
                continue;
            }
            let before = self.worst_quality(&ball);
            let widest = |editor: &Self| {
                ball.iter()
                    .map(|&[a, b, c]| editor.rays([b, c, a]).max(editor.rays([c, a, b])))
                    .fold(LONG, f64::max)
            };
            let rays_before = widest(self);
            let moved = &mut self.vertices[vertex];
            moved.at += step;
            moved.metric = self.sizing.metric_at(moved.at, &mut moved.home);
            let quality = self.worst_quality(&ball);
            if !(quality > 0.0 && quality >= before.min(0.6) && widest(self) <= rays_before) {
                let moved = &mut self.vertices[vertex];
                (moved.at, moved.metric, moved.home) = (at, metric, home);
            }
        }
    }
}
