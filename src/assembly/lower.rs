//! The finite-element lower bound.
//!
//! The stress is a polynomial of degree `p` in each triangle. Equilibrium holds at the control points of
//! its divergence, tractions match at the `p + 1` control points of each edge, and every control value
//! obeys the yield criterion.
//!
//! In axisymmetry the polynomial is `S = r stress`. The axial equation is `div(S)_z + r b_z = 0`, and the
//! radial one, times `r`, is `r (div(S)_r + r b_r) = S_hoop`.

use super::builder::{Assembled, Builder, Setup, StressBlock};
use crate::field::bernstein::{self, Powers};
use crate::field::{Strain, StressField, stress_site, traction_form};
use crate::geometry::{Point, point, right_normal};
use crate::mesh::domain::{Condition, Domain, FACTORED, FIXED, Loads};
use crate::mesh::{Face, Mesh, Side};
use crate::numeric::Groups;
use crate::solver::Iterate;

pub(crate) struct LowerProgram {
    pub assembled: Assembled,
    degree: usize,
    blocks: Vec<StressBlock>,
}

/// What a control point's effective stress can be.
#[derive(Clone, Copy, PartialEq)]
enum Freedom {
    Whole,
    Along(Point),
    None,
}

struct Assembler<'a> {
    builder: Builder<'a>,
    domain: &'a Domain,
    mesh: &'a Mesh,
    degree: usize,
    /// The weight and the position of every control point.
    sites: Vec<(f64, Point)>,
    blocks: Vec<StressBlock>,
}

impl LowerProgram {
    pub fn new(setup: Setup, mesh: &Mesh, degree: usize) -> Self {
        let (domain, controls) = (setup.domain, bernstein::controls(degree));
        let sites = (0..mesh.triangles.len())
            .flat_map(|triangle| {
                controls.iter().map(move |&powers| stress_site(domain, &mesh.vertices(triangle), powers))
            })
            .collect();
        let mut assembler =
            Assembler { builder: Builder::new(setup, true), domain, mesh, degree, sites, blocks: Vec::new() };
        for (control, freedom) in assembler.freedoms().into_iter().enumerate() {
            let (soil, (weight, p)) = (domain.soil(mesh.zones[control / controls.len()]), assembler.sites[control]);
            assembler.blocks.push(match freedom {
                Freedom::Whole if weight > 0.0 => assembler.builder.stress_block(&soil, p),
                Freedom::Along(direction) if weight > 0.0 => assembler.builder.uniaxial_block(&soil, p, direction),
                _ => StressBlock { pore_pressure: soil.pore_pressure_at(p), ..StressBlock::default() },
            });
        }
        (0..mesh.triangles.len()).for_each(|triangle| assembler.equilibrium(triangle));
        let bodies = assembler.builder.body_rows();
        mesh.faces.iter().for_each(|face| assembler.tractions(face, &bodies));
        Self { assembled: assembler.builder.finish(), degree, blocks: assembler.blocks }
    }

    pub fn stresses(&self, iterate: &Iterate) -> StressField {
        StressField {
            degree: self.degree,
            values: self.blocks.iter().map(|block| self.assembled.stress(block, iterate)).collect(),
        }
    }

    /// The strain rate of the dual solution at each control point.
    pub fn dual_strains(&self, iterate: &Iterate) -> Vec<Strain> {
        self.blocks.iter().map(|block| self.assembled.dual_strain(block, iterate)).collect()
    }
}

impl Assembler<'_> {
    fn control(&self, triangle: usize, powers: Powers) -> usize {
        triangle * bernstein::count(self.degree) + bernstein::index(powers)
    }

    fn on_side(&self, side: Side, step: usize) -> usize {
        self.control(side.triangle, bernstein::on_edge(self.degree, side.edge, step))
    }

    /// At a bare surface a soil with no cohesion has no effective stress, and one with no tensile strength
    /// has only a compression along the surface. Around a point of the surface the same spreads from
    /// triangle to triangle. Left as whole blocks, these would leave the program no interior.
    fn freedoms(&self) -> Vec<Freedom> {
        let (domain, count, noise) = (self.domain, bernstein::count(self.degree), 1e-13 * self.builder.setup.stress);
        // Whether the soil has no cohesion, and its pore pressure, where it bears no tension.
        let weakness = |control: usize| {
            let (soil, p) = (domain.soil(self.mesh.zones[control / count]), self.sites[control].1);
            let cohesionless = soil.criterion.cohesive_strength(soil.site(p, 1.0)) <= noise;
            (cohesionless || soil.criterion.tensile_limit(soil.site(p, 1.0)) <= noise)
                .then(|| (cohesionless, soil.pore_pressure_at(p)))
        };
        let is_alike = |one: (bool, Loads<f64>), other: (bool, Loads<f64>)| {
            one.0 == other.0
                && [FIXED, FACTORED]
                    .into_iter()
                    .all(|kind| (one.1[kind] - other.1[kind]).abs() <= 1e-10 * domain.load_stress[kind])
        };
        let (mut own, mut shared) = (vec![Freedom::Whole; self.sites.len()], vec![Freedom::Whole; self.sites.len()]);
        let (mut linked, mut bare) = (Groups::new(self.sites.len()), Vec::new());
        for (face, step) in self.mesh.faces.iter().flat_map(|face| (0..=self.degree).map(move |step| (face, step))) {
            let left = self.on_side(face.left, step);
            let Some(weak) = weakness(left) else { continue };
            if let Some(right) = face.right.map(|side| self.on_side(side, self.degree - step)) {
                weakness(right).filter(|&other| is_alike(weak, other)).inspect(|_| linked.join(left, right));
            } else if let Some(segment) = face.segment.map(|segment| &domain.segments[segment]) {
                let (is_cohesionless, [a, b]) = (weak.0, domain.ends(segment));
                // Cohesive soil may still cling to an idle body.
                let is_surface = is_cohesionless || segment.condition == Condition::Free;
                if is_surface && domain.is_bare(segment, self.sites[left].1) {
                    bare.push((left, is_cohesionless, (b - a).normalize(), step));
                }
            }
        }
        let mut first_met = std::collections::HashMap::new();
        for (control, cohesionless, direction, step) in bare {
            own[control] = Freedom::Along(direction);
            let turn = first_met
                .insert(linked.root(control), direction)
                .map(|other: Point| if step == 0 { other.perp(&direction) } else { direction.perp(&other) });
            match turn {
                _ if cohesionless => shared[linked.root(control)] = Freedom::None,
                Some(turn) if turn > 1e-9 => shared[linked.root(control)] = Freedom::None,
                Some(turn) if turn > -1e-9 => shared[linked.root(control)] = Freedom::Along(direction),
                _ => {}
            }
        }
        (0..own.len())
            .map(|control| {
                Some(shared[linked.root(control)]).filter(|freedom| *freedom != Freedom::Whole).unwrap_or(own[control])
            })
            .collect()
    }

    /// Adds `factor` times one component of `div(S) + r b`, at a control point of one degree less.
    fn add_divergence(&mut self, row: usize, triangle: usize, powers: Powers, direction: Point, factor: f64) {
        for (corner, gradient) in self.mesh.gradients(triangle).into_iter().enumerate() {
            let control = self.control(triangle, bernstein::raised(powers, corner));
            let weight = factor * self.degree as f64 * self.sites[control].0;
            self.builder.add_stress(row, &self.blocks[control], traction_form(gradient, direction) * weight);
        }
        let radius = self.domain.radius(self.mesh.position(triangle, bernstein::lattice(powers)));
        self.builder.load(
            row,
            self.domain.zones[self.mesh.zones[triangle]]
                .body_force
                .map(|force| -factor * radius * force.dot(&direction)),
        );
    }

    fn equilibrium(&mut self, triangle: usize) {
        let (axial, vertices) = (bernstein::controls(self.degree - 1), self.mesh.vertices(triangle));
        let radial = if self.domain.axisymmetric { bernstein::controls(self.degree) } else { axial };
        let first = self.builder.rows(axial.len() + radial.len());
        // Each equation is in units of stress, like those on the edges.
        let outermost = crate::numeric::largest(vertices.map(|p| self.domain.radius(p)));
        let scale = self.mesh.area(triangle).sqrt() / outermost;
        for (row, &powers) in (first..).zip(axial) {
            self.add_divergence(row, triangle, powers, point(0.0, 1.0), scale);
        }
        for (row, &powers) in (first + axial.len()..).zip(radial) {
            if !self.domain.axisymmetric {
                self.add_divergence(row, triangle, powers, point(1.0, 0.0), scale);
                continue;
            }
            for (corner, lowered) in (0..3).filter_map(|corner| Some((corner, bernstein::lowered(powers, corner)?))) {
                self.add_divergence(
                    row,
                    triangle,
                    lowered,
                    point(1.0, 0.0),
                    scale / outermost * vertices[corner].x * powers[corner] as f64 / self.degree as f64,
                );
            }
            let control = self.control(triangle, powers);
            self.builder.add_stress(
                row,
                &self.blocks[control],
                Strain::new(0.0, 0.0, 0.0, -scale / outermost * self.sites[control].0),
            );
        }
    }

    fn tractions(&mut self, face: &Face, bodies: &[[Option<usize>; 3]]) {
        let (condition, [a, b]) = (self.mesh.condition(self.domain, face), self.mesh.ends(face));
        let (normal, tangent) = (right_normal(a, b), (b - a).normalize());
        let directions: &[Point] = match condition {
            Condition::Fixed | Condition::Axis | Condition::Body(_) => &[],
            Condition::Roller => &[tangent],
            _ => &[normal, tangent],
        };
        // The soil's own criterion already covers a roller, and the shear on a fully rough body.
        let contact = self.mesh.contact(self.domain, face).filter(|_| condition != Condition::Roller);
        let contact_directions = match (contact, condition) {
            (Some(layer), Condition::Body(_)) if layer.interface.roughness == 1.0 => {
                let soil_bears_tension =
                    layer.strength.criterion.tensile_limit(layer.strength.site((a + b) / 2.0, 1.0)) > 0.0;
                usize::from(
                    !layer.interface.tension
                        && (soil_bears_tension
                            || !self.domain.material(self.mesh.zones[face.left.triangle]).effective_stress),
                )
            }
            (contact, _) => 2 * usize::from(contact.is_some()),
        };
        let per_step = directions.len() + contact_directions;
        let first = self.builder.rows(per_step * (self.degree + 1));
        for step in 0..=self.degree {
            let (control, first) = (self.on_side(face.left, step), first + step * per_step);
            let (left, (weight, p)) = (self.blocks[control], self.sites[control]);
            if weight == 0.0 {
                continue;
            }
            for (row, &direction) in (first..).zip(directions) {
                self.builder.add_stress(row, &left, traction_form(normal, direction));
                if let Some(right) = face.right.map(|side| self.blocks[self.on_side(side, self.degree - step)]) {
                    self.builder.add_stress(row, &right, -traction_form(normal, direction));
                } else if let Some(segment) = face.segment {
                    self.builder.load(
                        row,
                        self.domain.segments[segment].traction_at(p).map(|traction| traction.dot(&direction)),
                    );
                }
            }
            if let Some(mut layer) = contact.filter(|_| contact_directions > 0 && left.components > 0) {
                if contact_directions == 1 {
                    layer.interface.roughness = 0.0;
                }
                let block = self.builder.traction_block(&layer, p);
                for (row, direction) in (first + directions.len()..first + per_step).zip([normal, tangent]) {
                    self.builder.add_stress(row, &left, traction_form(normal, direction));
                    self.builder.add_traction(
                        row,
                        &block,
                        -direction.dot(&normal).round(),
                        -direction.dot(&tangent).round(),
                    );
                }
            }
            if let Condition::Body(body) = condition {
                let motions = self.domain.bodies[body].motions(bernstein::edge_centroid([a, b], self.degree, step));
                let area = weight * (b - a).norm() * self.domain.sweep() / (self.degree + 1) as f64;
                for (row, motion) in
                    bodies[body].into_iter().zip(motions).filter_map(|(row, motion)| Some((row?, motion)))
                {
                    self.builder.add_stress(row, &left, traction_form(normal, motion) * area);
                }
            }
        }
    }
}
