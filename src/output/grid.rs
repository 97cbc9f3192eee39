//! Fields as values at points. Each triangle has its own points, so jumps between them show.

use crate::analysis::Solution;
use crate::check::{UpperBound, combined};
use crate::field::bernstein::{self, Powers};
use crate::field::{ISOTROPIC, Stress, StressField, mohr_circle, principal, volume_and_shear};
use crate::geometry::{Point, right_normal};
use crate::mesh::Mesh;
use crate::mesh::domain::Domain;
use crate::numeric::largest;

/// A field sampled at the nodes of its elements.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Grid {
    /// In the problem's coordinates.
    pub points: Vec<[f64; 2]>,
    /// Flat triangles between the points, for plotting.
    pub triangles: Vec<[usize; 3]>,
    /// Each array's name, its number of components, and its values point by point.
    pub arrays: Vec<(String, usize, Vec<f64>)>,
    pub(super) cells: Vec<Cell>,
}

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub shape: Shape,
    pub points: std::ops::Range<usize>,
    pub material: usize,
    /// The element, block or Voronoi cell that it belongs to.
    pub owner: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Triangle,
    Polygon,
    Line,
}

/// The stresses of a solution, proven or estimated.
#[derive(Clone, Copy)]
pub(super) struct Stresses<'a> {
    pub domain: &'a Domain,
    pub mesh: &'a Mesh,
    field: &'a StressField,
    load_factor: f64,
    reduction: f64,
}

impl Stresses<'_> {
    pub fn at(&self, triangle: usize, at: [f64; 3]) -> Stress {
        self.field.at(self.domain, self.mesh, triangle, at)
    }

    fn pore_pressure(&self, triangle: usize, p: Point) -> f64 {
        combined(self.domain.soil(self.mesh.zones[triangle]).pore_pressure_at(p), self.load_factor)
    }

    /// The radius of Mohr's circle over the largest allowed about its centre.
    pub fn utilisation(&self, triangle: usize, p: Point, stress: &Stress) -> f64 {
        let soil = self.domain.soil(self.mesh.zones[triangle]);
        let (centre, radius) =
            mohr_circle(&(stress + ISOTROPIC * self.pore_pressure(triangle, p)), self.domain.axisymmetric);
        let (limit, noise) = (
            soil.criterion.radius(soil.site(p, self.reduction), centre),
            1e-8 * combined(self.domain.load_stress, self.load_factor.abs()),
        );
        // At the apex of the criterion the ratio is of rounding errors, and the soil is at yield.
        if limit > noise { radius / limit.max(radius.min(limit + noise)) } else { 1.0 }
    }
}

/// A mechanism, scaled so that its greatest speed is 1.
#[derive(Clone, Copy)]
pub(super) struct Mechanism<'a> {
    pub domain: &'a Domain,
    pub bound: &'a UpperBound,
    pub scale: f64,
}

pub(super) struct Motion {
    pub velocity: Point,
    pub strain: crate::field::Strain,
    /// The sum of the sizes of the principal strain rates.
    pub shear: f64,
}

/// A face with a jump across it, sampled along its length.
pub(super) struct Slip {
    pub face: usize,
    /// Each place, as barycentric coordinates in the left triangle, and the jump there.
    pub samples: Vec<([f64; 3], Point)>,
}

impl Mechanism<'_> {
    pub fn at(&self, triangle: usize, at: [f64; 3]) -> Motion {
        let (mesh, field) = (self.bound.mesh(), self.bound.field());
        let (velocity, mut strain) = field.at(self.domain, mesh, triangle, at);
        // At a corner on the axis the strain rate may have no limit, and would swamp any colour scale.
        if self.domain.radius(mesh.position(triangle, at)) < 0.2 * self.domain.radius(mesh.centroid(triangle)) {
            strain = field.at(self.domain, mesh, triangle, at.map(|weight| 0.8 * weight + 0.2 / 3.0)).1;
        }
        Motion {
            velocity: velocity * self.scale,
            strain: strain * self.scale,
            shear: volume_and_shear(&strain).1 * self.scale,
        }
    }

    pub fn dissipation(&self, triangle: usize, at: [f64; 3], motion: &Motion) -> f64 {
        let (mesh, (volume, shear)) = (self.bound.mesh(), volume_and_shear(&motion.strain));
        let soil = self.domain.soil(mesh.zones[triangle]);
        soil.criterion
            .flow(soil.site(mesh.position(triangle, at), self.bound.claim().reduction()), volume, shear, 1e-6 * shear)
            .dissipation
            .max(0.0)
    }

    pub fn slips(&self) -> impl Iterator<Item = Slip> {
        let (mesh, field) = (self.bound.mesh(), self.bound.field());
        mesh.faces.iter().enumerate().filter_map(move |(index, face)| {
            let jumps: Vec<Point> =
                (0..=field.degree).map(|step| field.jump(self.domain, mesh, face, step) * self.scale).collect();
            let [a, b] = mesh.ends(face);
            if largest(jumps.iter().map(Point::norm)) <= 1e-4 * self.domain.radius((a + b) / 2.0) {
                return None;
            }
            let sample = |step: usize| {
                let s = (step as f64 / field.degree as f64).clamp(1e-9, 1.0 - 1e-9);
                (
                    bernstein::along_edge(face.left.edge, s),
                    bernstein::edge_value(&jumps, s) / self.domain.radius(a.lerp(&b, s)),
                )
            };
            Some(Slip { face: index, samples: (0..=field.degree).map(sample).collect() })
        })
    }
}

/// The nodes of a Lagrange triangle in VTK's order: corners, edges, then the inside likewise.
fn lagrange_nodes(degree: usize) -> Vec<Powers> {
    if degree == 0 {
        return vec![[0; 3]];
    }
    let corners = (0..3).map(|edge| bernstein::on_edge(degree, edge, 0));
    let edges = (0..3).flat_map(|edge| (1..degree).map(move |step| bernstein::on_edge(degree, edge, step)));
    let inside = degree.checked_sub(3).map(lagrange_nodes).unwrap_or_default();
    corners.chain(edges).chain(inside.into_iter().map(|powers| powers.map(|power| power + 1))).collect()
}

/// The small triangles between the control points of a degree.
pub(super) fn subdivision(degree: usize) -> Vec<[Powers; 3]> {
    let upright =
        bernstein::controls(degree - 1).iter().map(|&powers| [0, 1, 2].map(|corner| bernstein::raised(powers, corner)));
    let inner = degree.checked_sub(2).map_or(&[][..], bernstein::controls);
    upright.chain(inner.iter().map(|&[i, j, k]| [[i, j + 1, k + 1], [i + 1, j, k + 1], [i + 1, j + 1, k]])).collect()
}

impl Grid {
    fn new(arrays: &[(&str, usize)]) -> Self {
        Self {
            arrays: arrays.iter().map(|&(name, components)| (name.to_string(), components, Vec::new())).collect(),
            ..Self::default()
        }
    }

    /// Adds a point, with the components of all arrays one after another.
    fn push(&mut self, p: Point, mut values: &[f64]) {
        self.points.push(p.into());
        for (_, components, array) in &mut self.arrays {
            array.extend(values.split_off(..*components).unwrap_or_default());
        }
    }

    fn add_elements<const N: usize>(
        &mut self,
        domain: &Domain,
        mesh: &Mesh,
        degree: usize,
        owners: Option<&[usize]>,
        values: impl Fn(usize, [f64; 3]) -> [f64; N],
    ) {
        let nodes = lagrange_nodes(degree);
        let flat: Vec<[usize; 3]> = subdivision(degree)
            .into_iter()
            .map(|corners| corners.map(|powers| nodes.iter().position(|node| *node == powers).unwrap_or(0)))
            .collect();
        for triangle in 0..mesh.triangles.len() {
            let first = self.points.len();
            nodes
                .iter()
                .map(|&powers| bernstein::lattice(powers))
                .for_each(|at| self.push(mesh.position(triangle, at) + domain.origin, &values(triangle, at)));
            self.triangles.extend(flat.iter().map(|corners| corners.map(|corner| first + corner)));
            let (material, owner) =
                (domain.zones[mesh.zones[triangle]].material, owners.map_or(triangle, |owners| owners[triangle]));
            self.cells.push(Cell { shape: Shape::Triangle, points: first..self.points.len(), material, owner });
        }
    }

    /// Replaces the triangles of each cell by one polygon, which takes the values of the first.
    fn merge_into_polygons(&mut self, domain: &Domain, partition: &crate::mesh::partition::Partition) {
        let outlines = partition.outlines();
        let mut merged = vec![false; outlines.len()];
        for cell in std::mem::take(&mut self.cells) {
            let Some(outline) = &outlines[cell.owner] else {
                self.cells.push(cell);
                continue;
            };
            if !std::mem::replace(&mut merged[cell.owner], true) {
                let values: Vec<f64> = self
                    .arrays
                    .iter()
                    .flat_map(|(_, components, array)| &array[cell.points.start * components..][..*components])
                    .copied()
                    .collect();
                let first = self.points.len();
                outline.iter().for_each(|&corner| self.push(partition.mesh.points[corner] + domain.origin, &values));
                self.cells.push(Cell { shape: Shape::Polygon, points: first..self.points.len(), ..cell });
            }
        }
    }
}

impl Solution {
    pub(super) fn stress_view(&self) -> Option<Stresses<'_>> {
        let (domain, findings) = (&self.domain, &self.findings);
        let proven = findings.proofs.stresses.as_ref().map(|bound| Stresses {
            domain,
            mesh: bound.mesh(),
            field: bound.field(),
            load_factor: bound.load_factor(),
            reduction: bound.claim().reduction(),
        });
        proven.or_else(|| {
            let (estimate, cells) = (findings.estimate.as_ref()?, findings.cells.as_ref()?);
            let reduction = if self.summary.quantity == crate::Quantity::SafetyFactor { estimate.value } else { 1.0 };
            Some(Stresses {
                domain,
                mesh: &cells.mesh,
                field: &estimate.stresses,
                load_factor: estimate.load_factor,
                reduction,
            })
        })
    }

    pub(super) fn mechanism_view(&self) -> Option<Mechanism<'_>> {
        let (domain, bound) = (&self.domain, self.findings.proofs.mechanism.as_ref()?);
        let (mesh, field) = (bound.mesh(), bound.field());
        let samples: Vec<_> = bernstein::controls(field.degree)
            .iter()
            .map(|&powers| bernstein::Sample::new(field.degree, bernstein::lattice(powers)))
            .collect();
        let speed = |triangle: usize, sample: &bernstein::Sample| {
            Some(sample.value(field.of(triangle)).norm() / domain.radius(mesh.position(triangle, sample.at)))
                .filter(|speed| speed.is_finite())
        };
        let fastest = largest(
            (0..mesh.triangles.len())
                .flat_map(|triangle| samples.iter().filter_map(move |sample| speed(triangle, sample))),
        );
        let fastest =
            largest(field.bodies.iter().map(|rates| rates[0].hypot(rates[1])).chain([fastest, f64::MIN_POSITIVE]));
        Some(Mechanism { domain, bound, scale: 1.0 / fastest })
    }

    /// The stress field, positive in tension, with the arrays `stress` (xx, yy, zz, xy, yz, xz),
    /// `principal_stresses`, `utilisation` and `pore_pressure`. In axisymmetry zz is the hoop stress.
    pub fn stresses(&self) -> Option<Grid> {
        let view = self.stress_view()?;
        let (domain, mesh) = (view.domain, view.mesh);
        let mut grid = Grid::new(&[("stress", 6), ("principal_stresses", 3), ("utilisation", 1), ("pore_pressure", 1)]);
        let cells = self.findings.cells.as_ref().filter(|_| view.field.degree == 0);
        grid.add_elements(
            domain,
            mesh,
            view.field.degree.max(1),
            cells.map(|cells| &cells.cells[..]),
            |triangle, at| {
                let stress = view.at(triangle, at);
                let p = self
                    .findings
                    .estimate
                    .as_ref()
                    .zip(cells)
                    .map_or(mesh.position(triangle, at), |(estimate, cells)| estimate.nodes[cells.cells[triangle]]);
                let ([high, low], across) =
                    (principal(&stress), if domain.axisymmetric { stress[3] } else { (stress[0] + stress[1]) / 2.0 });
                let ordered = [high.max(across), across.clamp(low, high), low.min(across)];
                [
                    stress[0],
                    stress[1],
                    across,
                    stress[2],
                    0.0,
                    0.0,
                    ordered[0],
                    ordered[1],
                    ordered[2],
                    view.utilisation(triangle, p, &stress),
                    view.pore_pressure(triangle, p),
                ]
            },
        );
        cells.inspect(|cells| grid.merge_into_polygons(domain, cells));
        Some(grid)
    }

    /// The mechanism, scaled to a greatest speed of 1, with the arrays `velocity`, `strain_rate` (as for
    /// the stress), `shear_rate`, `dissipation` (per unit volume), and `slip` and `opening`, which are
    /// zero except at the points of slip lines.
    pub fn mechanism(&self) -> Option<Grid> {
        let view = self.mechanism_view()?;
        let (domain, mesh) = (view.domain, &**view.bound.mesh());
        let mut grid = Grid::new(&[
            ("velocity", 3),
            ("strain_rate", 6),
            ("shear_rate", 1),
            ("dissipation", 1),
            ("slip", 1),
            ("opening", 1),
        ]);
        let values = |triangle: usize, at: [f64; 3], [slip, opening]: [f64; 2]| {
            let motion = view.at(triangle, at);
            let Motion { velocity, strain, shear } = motion;
            [
                velocity.x,
                velocity.y,
                0.0,
                strain[0],
                strain[1],
                strain[3],
                strain[2] / 2.0,
                0.0,
                0.0,
                shear,
                view.dissipation(triangle, at, &motion),
                slip,
                opening,
            ]
        };
        grid.add_elements(
            domain,
            mesh,
            view.bound.field().degree,
            self.findings.cells.as_ref().map(|cells| &cells.cells[..]),
            |triangle, at| values(triangle, at, [0.0; 2]),
        );
        for Slip { face, samples } in view.slips() {
            let (triangle, [a, b], first) =
                (mesh.faces[face].left.triangle, mesh.ends(&mesh.faces[face]), grid.points.len());
            for (at, jump) in samples {
                grid.push(
                    mesh.position(triangle, at) + domain.origin,
                    &values(triangle, at, [right_normal(a, b).perp(&jump).abs(), right_normal(a, b).dot(&jump)]),
                );
            }
            let cell = grid.cells[triangle].clone();
            grid.cells.extend((first..grid.points.len() - 1).map(|from| Cell {
                shape: Shape::Line,
                points: from..from + 2,
                ..cell
            }));
        }
        Some(grid)
    }
}
