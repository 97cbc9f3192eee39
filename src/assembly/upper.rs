//! The finite-element upper bound, written as its dual.
//!
//! The velocity is a polynomial of degree `q` in each triangle. It is continuous, except across the
//! segments that may slip and the rays of fans. There is one equality of virtual work for each of its
//! control values. Each control value of the strain rate, and of each jump, has a block of stress, whose
//! yield criterion gives the flow rule and the dissipation.
//!
//! In axisymmetry the polynomial is `w = r v`, so that the change of volume is again of degree `q - 1`
//! and the field does not lock.

use super::builder::{Assembled, Builder, Setup, StressBlock};
use crate::field::bernstein::{self, Powers};
use crate::field::quadrature::moments_over_radius;
use crate::field::{Strain, StressField, VelocityField, traction_form};
use crate::geometry::{Point, point, right_normal};
use crate::mesh::domain::{Condition, Domain};
use crate::mesh::{Face, Mesh, Side};
use crate::numeric::Groups;
use crate::solver::Iterate;
use std::collections::BTreeMap;

const AXES: [Point; 2] = [Point::new(1.0, 0.0), Point::new(0.0, 1.0)];

/// Where the unknown velocities are among the equalities. A velocity takes two rows, x and then y.
pub(super) struct Unknowns {
    pub degree: usize,
    /// By control point; `None` on the axis.
    pub nodes: Vec<Option<usize>>,
    pub bodies: Vec<[Option<usize>; 3]>,
    /// By face, the rows of the part of the jump that each layer after the first takes.
    pub shares: BTreeMap<usize, Vec<Option<usize>>>,
}

impl Unknowns {
    fn node(&self, triangle: usize, powers: Powers) -> Option<usize> {
        self.nodes[triangle * bernstein::count(self.degree) + bernstein::index(powers)]
    }

    fn on_side(&self, side: Side, step: usize) -> Option<usize> {
        self.node(side.triangle, bernstein::on_edge(self.degree, side.edge, step))
    }

    /// Adds the work of weight and of surface loads.
    pub fn add_loads(&self, builder: &mut Builder, mesh: &Mesh) {
        let domain = builder.setup.domain;
        let mut load = |node: Option<usize>, force: [Point; 2]| {
            node.into_iter()
                .for_each(|row| (0..2).for_each(|axis| builder.load(row + axis, force.map(|force| force[axis]))))
        };
        for (triangle, nodes) in self.nodes.chunks(bernstein::count(self.degree)).enumerate() {
            let volume = mesh.area(triangle) * domain.sweep() / nodes.len() as f64;
            nodes.iter().for_each(|&node| {
                load(node, domain.zones[mesh.zones[triangle]].body_force.map(|force| force * volume))
            });
        }
        for (face, segment) in mesh.faces.iter().filter_map(|face| Some((face, &domain.segments[face.segment?]))) {
            let [a, b] = mesh.ends(face);
            let area = (b - a).norm() * domain.sweep() / (self.degree + 1) as f64;
            (0..=self.degree).for_each(|step| {
                load(
                    self.on_side(face.left, step),
                    segment
                        .traction_at(bernstein::edge_centroid([a, b], self.degree, step))
                        .map(|traction| traction * area),
                )
            });
        }
    }

    /// Lets the velocity jump across a face.
    pub fn add_slip(&mut self, builder: &mut Builder, mesh: &Mesh, index: usize) {
        let (domain, face, degree) = (builder.setup.domain, &mesh.faces[index], self.degree);
        let (layers, [a, b]) = (mesh.layers(domain, face), mesh.ends(face));
        let (normal, tangent, area) =
            (right_normal(a, b), (b - a).normalize(), (b - a).norm() * domain.sweep() / (degree + 1) as f64);
        let first_share = builder.rows(2 * (degree + 1) * layers.len().saturating_sub(1));
        let share = |layer: usize, step: usize| {
            self.on_side(face.left, step).map(|_| first_share + 2 * ((layer - 1) * (degree + 1) + step))
        };
        for (step, (at, layer)) in
            (0..=degree).flat_map(|step| layers.iter().enumerate().map(move |layer| (step, layer)))
        {
            let Some(left) = self.on_side(face.left, step) else { continue };
            let block = builder.traction_block(layer, bernstein::edge_centroid([a, b], degree, step));
            let mut add = |row: usize, velocity: Point| {
                builder.add_traction(row, &block, velocity.dot(&normal) * area, velocity.dot(&tangent) * area)
            };
            let mut add_node = |node: Option<usize>, sign: f64| {
                node.into_iter().for_each(|row| (0..2).for_each(|axis| add(row + axis, AXES[axis] * sign)))
            };
            if at > 0 {
                add_node(share(at, step), 1.0);
                continue;
            }
            add_node(Some(left), -1.0);
            add_node(face.right.and_then(|right| self.on_side(right, degree - step)), 1.0);
            (1..layers.len()).for_each(|later| add_node(share(later, step), -1.0));
            if let Condition::Body(body) = mesh.condition(domain, face) {
                let p = a.lerp(&b, step as f64 / degree as f64);
                let motions = self.bodies[body].into_iter().zip(domain.bodies[body].motions(p));
                motions
                    .filter_map(|(row, motion)| Some((row?, motion)))
                    .for_each(|(row, motion)| add(row, motion * domain.radius(p)));
            }
        }
        if layers.len() > 1 {
            let rows = (1..layers.len())
                .flat_map(|layer| (0..=degree).map(move |step| (layer, step)))
                .map(|(layer, step)| share(layer, step))
                .collect();
            self.shares.insert(index, rows);
        }
    }

    pub fn velocities(&self, assembled: &Assembled, iterate: &Iterate) -> VelocityField {
        let rate = |row: Option<usize>| row.map_or(0.0, |row| assembled.multiplier(row, iterate));
        let velocities =
            |nodes: &[Option<usize>]| nodes.iter().map(|&row| point(rate(row), rate(row.map(|row| row + 1)))).collect();
        VelocityField {
            degree: self.degree,
            values: velocities(&self.nodes),
            bodies: self.bodies.iter().map(|rows| rows.map(rate)).collect(),
            shares: self.shares.iter().map(|(&face, rows)| (face, velocities(rows))).collect(),
        }
    }
}

pub(crate) struct UpperProgram {
    pub assembled: Assembled,
    pub(super) unknowns: Unknowns,
    pub(super) stress_degree: usize,
    pub(super) blocks: Vec<StressBlock>,
}

impl UpperProgram {
    /// The velocity may jump across every edge that meets one of the `fans`, which are points of the mesh.
    pub fn new(setup: Setup, mesh: &Mesh, degree: usize, fans: &[usize]) -> Self {
        let (domain, mut builder) = (setup.domain, Builder::new(setup, false));
        let mut is_fan = vec![false; mesh.points.len()];
        fans.iter().for_each(|&fan| is_fan[fan] = true);
        let slips = |face: &Face| match (face.right, mesh.condition(domain, face)) {
            (Some(right), Condition::Interior) => {
                let materials = [face.left, right].map(|side| domain.zones[mesh.zones[side.triangle]].material);
                materials[0] != materials[1] || mesh.end_points(face).iter().any(|&end| is_fan[end])
            }
            _ => true,
        };
        let nodes = number_nodes(&mut builder, mesh, degree, mesh.faces.iter().filter(|face| !slips(face)));
        let mut unknowns = Unknowns { degree, nodes, bodies: builder.body_rows(), shares: BTreeMap::new() };
        let mut blocks = Vec::new();
        (0..mesh.triangles.len()).for_each(|triangle| add_strain(&mut builder, &unknowns, mesh, triangle, &mut blocks));
        (0..mesh.faces.len())
            .filter(|&face| slips(&mesh.faces[face]))
            .for_each(|face| unknowns.add_slip(&mut builder, mesh, face));
        unknowns.add_loads(&mut builder, mesh);
        Self {
            assembled: builder.finish(),
            unknowns,
            stress_degree: if domain.axisymmetric { degree } else { degree - 1 },
            blocks,
        }
    }

    pub fn velocities(&self, iterate: &Iterate) -> VelocityField {
        self.unknowns.velocities(&self.assembled, iterate)
    }

    /// The stresses that go with the mechanism. They balance the loads only in a weak sense.
    pub fn dual_stresses(&self, iterate: &Iterate) -> StressField {
        StressField {
            degree: self.stress_degree,
            values: self.blocks.iter().map(|block| self.assembled.stress(block, iterate)).collect(),
        }
    }
}

/// Gives rows to the control points, sharing them across the bonded faces.
fn number_nodes<'a>(
    builder: &mut Builder,
    mesh: &Mesh,
    degree: usize,
    bonded: impl Iterator<Item = &'a Face>,
) -> Vec<Option<usize>> {
    let (domain, controls): (&Domain, _) = (builder.setup.domain, bernstein::controls(degree));
    let control = |triangle: usize, powers: Powers| triangle * controls.len() + bernstein::index(powers);
    let mut shared = Groups::new(mesh.triangles.len() * controls.len());
    for (left, right) in bonded.filter_map(|face| Some((face.left, face.right?))) {
        let on_side = |side: Side, step: usize| control(side.triangle, bernstein::on_edge(degree, side.edge, step));
        (0..=degree).for_each(|step| shared.join(on_side(left, step), on_side(right, degree - step)));
    }
    // The nodes of one corner, one edge or the interior form one group of equalities.
    let mut parts: BTreeMap<[bool; 3], Vec<Powers>> = BTreeMap::new();
    controls.iter().for_each(|&powers| parts.entry(powers.map(|power| power > 0)).or_default().push(powers));
    let mut nodes = vec![None; mesh.triangles.len() * controls.len()];
    for (triangle, part) in
        (0..mesh.triangles.len()).flat_map(|triangle| parts.values().map(move |part| (triangle, part)))
    {
        let on_axis = domain.radius(mesh.position(triangle, bernstein::lattice(part[0]))) == 0.0;
        let is_new = shared.root(control(triangle, part[0])) == control(triangle, part[0]);
        let first = (is_new && !on_axis).then(|| builder.rows(2 * part.len()));
        for (at, &powers) in part.iter().enumerate() {
            nodes[control(triangle, powers)] =
                first.map(|first| first + 2 * at).or(nodes[shared.root(control(triangle, powers))]);
        }
    }
    nodes
}

fn add_strain(builder: &mut Builder, unknowns: &Unknowns, mesh: &Mesh, triangle: usize, blocks: &mut Vec<StressBlock>) {
    let (domain, degree) = (builder.setup.domain, unknowns.degree);
    let (soil, gradients, vertices) =
        (domain.soil(mesh.zones[triangle]), mesh.gradients(triangle), mesh.vertices(triangle));
    // The plane strain rate at a control point of degree `q - 1`, times a weight.
    let add_plane = |builder: &mut Builder, block: &StressBlock, powers: Powers, weight: f64| {
        for (row, gradient) in (0..3)
            .filter_map(|corner| Some((unknowns.node(triangle, bernstein::raised(powers, corner))?, gradients[corner])))
        {
            (0..2).for_each(|axis| {
                builder.add_stress(row + axis, block, traction_form(gradient, AXES[axis]) * (weight * degree as f64))
            });
        }
    };
    if !domain.axisymmetric {
        for &powers in bernstein::controls(degree - 1) {
            let block = builder.stress_block(&soil, mesh.position(triangle, bernstein::centroid(powers)));
            add_plane(builder, &block, powers, mesh.area(triangle) / bernstein::count(degree - 1) as f64);
            blocks.push(block);
        }
        return;
    }
    // `r^2` times the strain rate is `r D(w) - (w_r, 0, w_z, -w_r)`, and is integrated against `2 pi / r`.
    for (&powers, (weight, centroid)) in bernstein::controls(degree).iter().zip(moments_over_radius(vertices, degree)) {
        let Some(row) = unknowns.node(triangle, powers) else {
            blocks.push(StressBlock::default());
            continue;
        };
        let (block, weight) = (builder.stress_block(&soil, centroid), weight * domain.sweep());
        for (corner, lowered) in (0..3).filter_map(|corner| Some((corner, bernstein::lowered(powers, corner)?))) {
            add_plane(builder, &block, lowered, weight * vertices[corner].x * powers[corner] as f64 / degree as f64);
        }
        builder.add_stress(row, &block, Strain::new(-weight, 0.0, 0.0, weight));
        builder.add_stress(row + 1, &block, Strain::new(0.0, 0.0, -weight, 0.0));
        blocks.push(block);
    }
}
