//! Where on a mesh the gap between the bounds comes from, and which way the fields vary there.

use crate::check::{Power, combined};
use crate::field::bernstein::{self, Sample};
use crate::field::quadrature::{gauss, triangle_rule};
use crate::field::{ISOTROPIC, Strain, StressField, VelocityField, mohr_circle, strain_rate, stress_site, traction};
use crate::geometry::{Point, point, right_normal};
use crate::mesh::Mesh;
use crate::mesh::domain::{Domain, FIXED};
use crate::mesh::sizing::{Tensor, outer};

pub(super) struct StressGuide {
    pub stresses: StressField,
    /// The dual solution's strain rate at each control point.
    pub strains: Vec<Strain>,
    /// The reduction of strength at which the stresses would just yield.
    pub reduction: f64,
}

pub(super) struct MechanismGuide {
    pub velocities: VelocityField,
    /// The dual solution's stresses.
    pub stresses: StressField,
    pub reduction: f64,
    /// The further reduction at which those stresses would just yield.
    pub margin_gone: f64,
}

/// The solutions on one mesh, checked or not, that steer the next.
#[derive(Default)]
pub(super) struct Guides {
    pub stresses: Option<StressGuide>,
    pub mechanism: Option<MechanismGuide>,
    /// Where the mesh holds no safe stress field, the strain rate at each control point that proves it.
    pub blockage: Vec<Strain>,
    /// The lower and the upper bound that this mesh can give.
    pub estimates: [Option<f64>; 2],
}

/// For each triangle: its share of the error, and a tensor that is largest across the direction in
/// which it should be long.
pub(super) struct Indicator {
    pub errors: Vec<f64>,
    pub variation: Vec<Tensor>,
}

/// Each triangle's dissipation, less the work of the safe stresses on the mechanism. By virtual work
/// these sum to the difference of the bounds, if the factored loads do unit work.
pub(crate) fn gap_shares(
    domain: &Domain,
    mesh: &Mesh,
    (stresses, load_factor): (&StressField, f64),
    velocities: &VelocityField,
    reduction: f64,
) -> Vec<f64> {
    let power = Power::of(domain, mesh, velocities, reduction);
    let rule = triangle_rule(stresses.degree + velocities.degree - 1 + usize::from(domain.axisymmetric));
    let samples: Vec<_> = rule
        .iter()
        .map(|&(at, weight)| (Sample::new(stresses.degree, at), Sample::new(velocities.degree, at), weight))
        .collect();
    let in_triangle = |triangle: usize| {
        let polynomial = stresses.polynomial(domain, mesh, triangle);
        let work = samples.iter().map(|(of_stress, of_velocity, weight)| {
            let (velocity, gradient) = velocities.motion(domain, mesh, triangle, of_velocity);
            weight
                * of_stress.value(&polynomial).dot(&strain_rate(
                    domain,
                    mesh.position(triangle, of_stress.at),
                    velocity,
                    gradient,
                ))
        });
        let part = power.triangles[triangle];
        part.dissipation
            - combined(part.pore_work, load_factor)
            - work.sum::<f64>() * mesh.area(triangle) * domain.sweep()
    };
    let mut shares: Vec<f64> = (0..mesh.triangles.len()).map(in_triangle).collect();
    for (face, part) in mesh.faces.iter().zip(&power.faces) {
        let jumps: smallvec::SmallVec<[Point; 7]> =
            (0..=velocities.degree).map(|step| velocities.jump(domain, mesh, face, step)).collect();
        if jumps.iter().all(|jump| *jump == Point::zeros()) {
            continue;
        }
        let [a, b] = mesh.ends(face);
        let work = gauss(velocities.degree + 1).iter().map(|&(s, weight)| {
            let stress = stresses.at(domain, mesh, face.left.triangle, bernstein::along_edge(face.left.edge, s));
            weight * traction(&stress, right_normal(a, b)).dot(&bernstein::edge_value(&jumps, s))
        });
        let share = part.dissipation
            - combined(part.pore_work, load_factor)
            - work.sum::<f64>() * (b - a).norm() * domain.sweep();
        [face.left, face.right.unwrap_or(face.left)].iter().for_each(|side| shares[side.triangle] += share / 2.0);
    }
    shares
}

/// The stresses with their deviators scaled from the yield surface at one reduction to that at another,
/// so that fields found at different trial factors can be compared.
fn rescaled(domain: &Domain, mesh: &Mesh, field: &StressField, from: f64, to: f64) -> StressField {
    let mut field = field.clone();
    let controls = bernstein::controls(field.degree);
    for (control, stress) in field.values.iter_mut().enumerate().filter(|_| from != to) {
        let triangle = control / controls.len();
        let (soil, (_, p)) = (
            domain.soil(mesh.zones[triangle]),
            stress_site(domain, &mesh.vertices(triangle), controls[control % controls.len()]),
        );
        let centre = mohr_circle(stress, domain.axisymmetric).0;
        let [before, after] = [from, to]
            .map(|reduction| soil.criterion.radius(soil.site(p, reduction), centre - soil.pore_pressure_at(p)[FIXED]));
        if before > 0.0 && after > 0.0 {
            *stress = (*stress + ISOTROPIC * centre) * (after / before) - ISOTROPIC * centre;
        }
    }
    field
}

/// The gap's shares vanish wherever the mechanism is rigid, yet a coarse mesh there can hold the lower
/// bound down. This is their mirror image, `(safe stress - dual stress) : dual strain rate`, which does not.
fn stress_shares(domain: &Domain, mesh: &Mesh, guide: &StressGuide, other: Option<&StressField>) -> Vec<f64> {
    let controls = bernstein::controls(guide.stresses.degree);
    let share = |triangle: usize| -> f64 {
        let own = controls
            .iter()
            .zip(guide.stresses.of(triangle))
            .zip(&guide.strains[triangle * controls.len()..])
            .enumerate();
        own.map(|(control, ((&powers, stress), strain))| match other {
            Some(other) if other.degree == guide.stresses.degree => {
                (stress - other.of(triangle)[control]).dot(strain).abs()
            }
            Some(other) => (stress - other.at(domain, mesh, triangle, bernstein::lattice(powers))).dot(strain).abs(),
            None => strain.norm(),
        })
        .sum()
    };
    (0..mesh.triangles.len()).map(share).collect()
}

/// With no stresses to compare, every triangle is suspect, and above all those that block a safe field.
fn blocked_shares(blockage: &[Strain], count: usize) -> Vec<f64> {
    if blockage.is_empty() {
        return vec![1.0 / count as f64; count];
    }
    let sizes = blockage.chunks(blockage.len() / count).map(|own| own.iter().map(Strain::norm).sum());
    normalised(sizes.collect()).0.into_iter().map(|share| 0.3 / count as f64 + 2.0 * share).collect()
}

/// The sizes of the values as shares of their sum, and that sum.
fn normalised(mut values: Vec<f64>) -> (Vec<f64>, f64) {
    values.iter_mut().for_each(|value| *value = if value.is_finite() { value.abs() } else { 0.0 });
    let total = values.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    (values.into_iter().map(|value| value / total).collect(), total)
}

/// `G^T G / |G|` for a gradient `G` given by rows: its trace is the rate of change.
fn variation(rows: impl Iterator<Item = Point>) -> Tensor {
    let sum: Tensor = rows.map(outer).sum();
    if sum.x > 0.0 { sum / (2.0 * sum.x).sqrt() } else { sum }
}

fn velocity_variation(domain: &Domain, mesh: &Mesh, field: &VelocityField) -> Vec<Tensor> {
    let samples: Vec<Sample> = bernstein::controls(field.degree - 1)
        .iter()
        .map(|&powers| Sample::new(field.degree, bernstein::centroid(powers)))
        .collect();
    let inside = |triangle: usize| {
        let gradients = samples.iter().map(|sample| field.motion(domain, mesh, triangle, sample).1);
        gradients.map(|[by_x, by_y]| variation((0..2).map(|k| point(by_x[k], by_y[k])))).sum::<Tensor>()
            * (mesh.area(triangle) / samples.len() as f64)
    };
    (0..mesh.triangles.len()).map(inside).collect()
}

fn stress_variation(mesh: &Mesh, field: &StressField) -> Vec<Tensor> {
    let samples: Vec<Sample> = bernstein::controls(field.degree - 1)
        .iter()
        .map(|&powers| Sample::new(field.degree, bernstein::centroid(powers)))
        .collect();
    let inside = |triangle: usize| {
        let gradients = samples.iter().map(|sample| sample.derivatives(field.of(triangle), &mesh.gradients(triangle)));
        // It is mostly the turning of the deviator that takes control values off the yield surface.
        let rows = |[x, y]: [crate::field::Stress; 2]| {
            [point(x[0] - x[1], y[0] - y[1]) / 2.0, point(x[2], y[2]), point(x[0] + x[1], y[0] + y[1]) * 0.15]
        };
        gradients.map(|gradient| variation(rows(gradient).into_iter())).sum::<Tensor>()
    };
    (0..mesh.triangles.len()).map(inside).collect()
}

impl Indicator {
    pub fn new(domain: &Domain, mesh: &Mesh, guides: &Guides) -> Self {
        let count = mesh.triangles.len();
        let (stresses, mechanism) = (guides.stresses.as_ref(), guides.mechanism.as_ref());
        let from_mechanism = || {
            let Some(mechanism) = mechanism else { return ((vec![0.0; count], 0.0), vec![Tensor::zeros(); count]) };
            let shares = match stresses {
                Some(guide) => {
                    let safe = rescaled(domain, mesh, &guide.stresses, guide.reduction, mechanism.reduction);
                    gap_shares(
                        domain,
                        mesh,
                        (&safe, guides.estimates[0].unwrap_or(0.0)),
                        &mechanism.velocities,
                        mechanism.reduction,
                    )
                }
                None => velocity_variation(domain, mesh, &mechanism.velocities).iter().map(|tensor| tensor.x).collect(),
            };
            (normalised(shares), velocity_variation(domain, mesh, &mechanism.velocities))
        };
        let from_stresses = || {
            let Some(guide) = stresses else {
                return ((blocked_shares(&guides.blockage, count), f64::INFINITY), vec![Tensor::zeros(); count]);
            };
            let dual = mechanism.map(|mechanism| {
                rescaled(
                    domain,
                    mesh,
                    &mechanism.stresses,
                    mechanism.reduction * mechanism.margin_gone,
                    guide.reduction,
                )
            });
            (normalised(stress_shares(domain, mesh, guide, dual.as_ref())), stress_variation(mesh, &guide.stresses))
        };
        let (((kinematic, gap), of_velocity), ((statical, mirrored), of_stress)) =
            rayon::join(from_mechanism, from_stresses);
        let direction =
            |tensor: Tensor| if tensor.x > 0.0 && tensor.x.is_finite() { tensor / tensor.x } else { Tensor::x() };
        // The two measures count about alike, unless the second is too small to be more than noise.
        let weight = 0.7 * (2.0 * mirrored / gap).min(1.0);
        let blend = |t: usize| {
            direction(of_velocity[t]) * (0.7 * kinematic[t])
                + direction(of_stress[t]) * (0.3 * kinematic[t] + weight * statical[t])
        };
        Self {
            variation: (0..count).map(blend).collect(),
            errors: normalised((0..count).map(|t| kinematic[t] + weight * statical[t]).collect()).0,
        }
    }
}
