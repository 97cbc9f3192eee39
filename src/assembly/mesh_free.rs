//! The mesh-free method of Binesh and Gholampour (2013).
//!
//! The stress is Shepard's blend of nodal values, `sum w_i s_i / sum w_i` with `w = 1 / distance^3`, so it
//! passes through them and stays within their hull. Yield and tractions are imposed at the nodes.
//! Equilibrium is imposed only on each Voronoi cell as a whole, so the result is an estimate.

use super::builder::{Assembled, Builder, Setup, StressBlock};
use crate::field::quadrature::gauss;
use crate::field::{StressField, traction_form};
use crate::geometry::{Point, point, right_normal};
use crate::mesh::domain::{Condition, Domain};
use crate::mesh::partition::Partition;
use crate::mesh::{Face, Mesh};
use crate::solver::Iterate;

/// Nodes, their cells, and the blend at each point of the cells' outlines.
pub(crate) struct Cloud {
    /// Its points are the nodes.
    pub nodes: Mesh,
    pub cells: Partition,
    stations: Vec<Station>,
}

/// A quadrature point on the outline of a cell.
struct Station {
    face: usize,
    at: Point,
    length: f64,
    weights: Vec<(usize, f64)>,
}

impl Cloud {
    /// At each point, the support reaches `support` times as far as the third nearest node.
    pub fn new(domain: &Domain, nodes: Mesh, support: f64) -> Result<Self, String> {
        let cells = Partition::voronoi(domain, &nodes.points)?;
        let cells_of =
            |face: &Face| (cells.cells[face.left.triangle], face.right.map(|side| cells.cells[side.triangle]));
        let outlines =
            || cells.mesh.faces.iter().enumerate().filter(|(_, face)| cells_of(face).1 != Some(cells_of(face).0));
        let mut neighbours = vec![Vec::new(); nodes.points.len()];
        for (left, right) in outlines().filter_map(|(_, face)| Some((cells_of(face).0, cells_of(face).1?))) {
            neighbours[left].push(right);
            neighbours[right].push(left);
        }
        let mut stations = Vec::new();
        for (index, face) in outlines() {
            let [a, b] = cells.mesh.ends(face);
            for &(s, weight) in gauss(2) {
                let at = a.lerp(&b, s);
                stations.push(Station {
                    face: index,
                    at,
                    length: weight * (b - a).norm(),
                    weights: shepard(&nodes.points, &neighbours, cells_of(face).0, at, support),
                });
            }
        }
        Ok(Self { nodes, cells, stations })
    }
}

/// Nodes are gathered nearest first through neighbouring cells, so a support never jumps a void.
fn shepard(nodes: &[Point], neighbours: &[Vec<usize>], home: usize, at: Point, support: f64) -> Vec<(usize, f64)> {
    const MOST: usize = 80;
    let distance = |node: usize| (nodes[node] - at).norm();
    let (mut chosen, mut frontier, mut reach) = (Vec::<usize>::new(), vec![home], f64::INFINITY);
    while let Some(nearest) =
        (0..frontier.len()).min_by(|&a, &b| distance(frontier[a]).total_cmp(&distance(frontier[b])))
    {
        let node = frontier.swap_remove(nearest);
        if distance(node) > reach || chosen.len() == MOST {
            break;
        }
        chosen.push(node);
        if chosen.len() == 3 {
            reach = support * distance(node);
        }
        for &next in &neighbours[node] {
            if !chosen.contains(&next) && !frontier.contains(&next) {
                frontier.push(next);
            }
        }
    }
    let weight = |node: usize| (distance(home) / distance(node)).powi(3);
    let total: f64 = chosen.iter().map(|&node| weight(node)).sum();
    chosen.into_iter().map(|node| (node, weight(node) / total)).collect()
}

pub(crate) struct MeshFreeProgram {
    pub assembled: Assembled,
    blocks: Vec<StressBlock>,
}

impl MeshFreeProgram {
    pub fn new(setup: Setup, cloud: &Cloud) -> Self {
        let mut builder = Builder::new(setup, true);
        let blocks = nodal_stresses(&mut builder, &cloud.nodes);
        nodal_tractions(&mut builder, &cloud.nodes, &blocks);
        balance_cells(&mut builder, cloud, &blocks);
        Self { assembled: builder.finish(), blocks }
    }

    /// Each node's stress, spread over its cell.
    pub fn stresses(&self, cloud: &Cloud, iterate: &Iterate) -> StressField {
        StressField {
            degree: 0,
            values: cloud.cells.cells.iter().map(|&node| self.assembled.stress(&self.blocks[node], iterate)).collect(),
        }
    }
}

/// A node between two materials takes the weaker.
fn nodal_stresses(builder: &mut Builder, nodes: &Mesh) -> Vec<StressBlock> {
    let Setup { domain, stress, .. } = builder.setup;
    let strength = |zone: usize, node: usize| {
        domain.soil(zone).criterion.radius(domain.soil(zone).site(nodes.points[node], 1.0), stress / 4.0)
    };
    let mut zones: Vec<Option<usize>> = vec![None; nodes.points.len()];
    for (&zone, &node) in nodes
        .zones
        .iter()
        .zip(&nodes.triangles)
        .flat_map(|(zone, corners)| corners.iter().map(move |node| (zone, node)))
    {
        zones[node] = Some(zones[node].filter(|&other| strength(other, node) <= strength(zone, node)).unwrap_or(zone));
    }
    zones
        .into_iter()
        .zip(&nodes.points)
        .map(|(zone, &p)| builder.stress_block(&domain.soil(zone.unwrap_or(0)), p))
        .collect()
}

/// The conditions of each boundary, at the nodes along it. At a corner two conditions may contradict each
/// other, and there only the cell's balance holds.
fn nodal_tractions(builder: &mut Builder, nodes: &Mesh, blocks: &[StressBlock]) {
    let domain = builder.setup.domain;
    let mut done = vec![false; nodes.points.len()];
    nodes.corners.iter().for_each(|&corner| done[corner] = true);
    for (face, segment) in nodes.faces.iter().filter_map(|face| Some((face, &domain.segments[face.segment?]))) {
        let [a, b] = nodes.ends(face);
        let directions = [right_normal(a, b), (b - a).normalize()];
        for node in nodes.end_points(face).into_iter().filter(|&node| !std::mem::replace(&mut done[node], true)) {
            let contact = nodes.contact(domain, face).map(|layer| builder.traction_block(&layer, nodes.points[node]));
            if contact.is_none() && segment.condition != Condition::Free {
                continue;
            }
            let first = builder.rows(2);
            for (row, (direction, [opening, sliding])) in
                (first..).zip(directions.into_iter().zip([[-1.0, 0.0], [0.0, -1.0]]))
            {
                builder.add_stress(row, &blocks[node], traction_form(directions[0], direction));
                match &contact {
                    Some(contact) => builder.add_traction(row, contact, opening, sliding),
                    None => builder
                        .load(row, segment.traction_at(nodes.points[node]).map(|traction| traction.dot(&direction))),
                }
            }
        }
    }
}

/// The tractions round each cell balance its weight. On the boundary the known tractions stand in for
/// the blend, so that the model as a whole is in exact equilibrium.
fn balance_cells(builder: &mut Builder, cloud: &Cloud, blocks: &[StressBlock]) {
    let (domain, mesh, axes) = (builder.setup.domain, &*cloud.cells.mesh, [point(1.0, 0.0), point(0.0, 1.0)]);
    let rows: Vec<usize> = blocks.iter().map(|_| builder.rows(2)).collect();
    let bodies = builder.body_rows();
    let row_of = |triangle: usize| rows[cloud.cells.cells[triangle]];
    for (triangle, axis) in (0..mesh.triangles.len()).flat_map(|triangle| [(triangle, 0), (triangle, 1)]) {
        builder.load(
            row_of(triangle) + axis,
            domain.zones[mesh.zones[triangle]].body_force.map(|force| -force[axis] * mesh.area(triangle)),
        );
    }
    for station in &cloud.stations {
        let face = &mesh.faces[station.face];
        let (condition, [a, b]) = (mesh.condition(domain, face), mesh.ends(face));
        if let (Condition::Free, Some(segment)) = (condition, face.segment) {
            (0..2).for_each(|axis| {
                builder.load(
                    row_of(face.left.triangle) + axis,
                    domain.segments[segment].traction_at(station.at).map(|traction| -traction[axis] * station.length),
                )
            });
            continue;
        }
        let (normal, smooth) =
            (right_normal(a, b), mesh.contact(domain, face).is_some_and(|layer| layer.interface.roughness == 0.0));
        let mut add = |row: usize, direction: Point| {
            let form = traction_form(normal, if smooth { normal * normal.dot(&direction) } else { direction })
                * station.length;
            station.weights.iter().for_each(|&(node, weight)| builder.add_stress(row, &blocks[node], form * weight));
        };
        for (axis, direction) in axes.into_iter().enumerate() {
            add(row_of(face.left.triangle) + axis, direction);
            face.right.into_iter().for_each(|right| add(row_of(right.triangle) + axis, -direction));
        }
        if let Condition::Body(body) = condition {
            bodies[body]
                .into_iter()
                .zip(domain.bodies[body].motions(station.at))
                .for_each(|(row, motion)| row.into_iter().for_each(|row| add(row, motion)));
        }
    }
}
