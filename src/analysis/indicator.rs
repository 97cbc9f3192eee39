//! Where on a mesh the gap between the bounds comes from, and which way the fields vary there.

use super::guides::{Guides, MechanismGuide, StressGuide};
use super::variation::{stress_variation, velocity_variation};
use crate::check::{Mode, power_of, yieldings};
use crate::field::bernstein::{self, Sample};
use crate::field::quadrature::triangle_rule;
use crate::field::{
    ControlSite, ISOTROPIC, MohrCircle, Strain, StressField, VelocityField, line, strain_rate,
    traction, volume_and_shear,
};
use crate::geometry::Point;
use crate::ids::{BarId, TiVec, TriangleId, ti_vec};
use crate::mesh::sizing::Tensor;
use crate::mesh::{Face, Mesh};
use crate::model::Model;
use crate::numeric::gauss;
use smallvec::SmallVec;

/// The most that the stresses' measure of error counts, beside the mechanism's.
pub(super) const STATICAL_WEIGHT: f64 = 0.7;
/// The same with structures, where it speaks for several mechanisms.
const STATICAL_WEIGHT_OF_BLEND: f64 = 1.5;
/// How much of the mechanism's measure stretches triangles along the velocities. The rest stretches
/// them along the stresses.
pub(super) const ALONG_VELOCITY: f64 = 0.7;
/// The same on a fine mesh, of the part that is not unused strength.
const ALONG_VELOCITY_IF_FINE: f64 = 0.9;

/// How far shapes move towards the wanted ones in a pass, since the fields' directions are noisy. A
/// coarse mesh has less shape of its own to lose.
const RESHAPING: f64 = 0.5;
const EARLY_RESHAPING: f64 = 0.8;
/// With this many triangles, a mesh has found the mechanism, and its error is that of smooth fields.
pub(super) const FINE_MESH: usize = 600;

type PerTriangle<T> = TiVec<TriangleId, T>;

pub(super) struct Indicator {
    /// Each triangle's share of the error.
    pub errors: PerTriangle<f64>,
    /// A tensor that is largest across the direction in which the triangle should be long.
    pub variation: PerTriangle<Tensor>,
    /// How far to trust that, from 0 to 1.
    pub reshaping: f64,
}

/// The error as one of the two fields shows it.
struct Measure {
    /// They sum to one.
    shares: PerTriangle<f64>,
    total: f64,
    variation: PerTriangle<Tensor>,
}

impl Indicator {
    /// One that asks for no stretching.
    pub fn of_errors(errors: PerTriangle<f64>) -> Self {
        Self {
            variation: ti_vec![Tensor::zeros(); errors.len()],
            errors: normalised(errors).0,
            reshaping: RESHAPING,
        }
    }

    /// A trapped mechanism, such as a footing that slides, is exact on any mesh and hides a weaker
    /// one. Only the stresses show where that lies, and the long rays that suit them would keep it
    /// from forming. So they then ask for no stretching.
    pub fn new(model: &Model, mesh: &Mesh, guides: &Guides, is_trapped: bool) -> Self {
        let ((kinematic, along_velocity), statical) = rayon::join(
            || by_mechanism(model, mesh, guides),
            || by_stresses(model, mesh, guides),
        );
        // The two measures count about alike, unless the second is too small to be more than noise.
        let most = if model.has_structures() {
            STATICAL_WEIGHT_OF_BLEND
        } else {
            STATICAL_WEIGHT
        };
        let weight = most * (2.0 * statical.total / kinematic.total).min(1.0);
        let direction = |tensor: Tensor| {
            if tensor.x > 0.0 && tensor.x.is_finite() {
                tensor / tensor.x
            } else {
                Tensor::x()
            }
        };
        let mut errors = TiVec::new();
        let mut variation = TiVec::new();
        for triangle in mesh.triangles.keys() {
            let of_mechanism = kinematic.shares[triangle];
            let of_stresses = weight * statical.shares[triangle];
            let along_stresses = if is_trapped {
                Tensor::x()
            } else {
                direction(statical.variation[triangle])
            };
            errors.push(of_mechanism + of_stresses);
            let of_velocities = along_velocity[triangle] * of_mechanism;
            variation.push(
                direction(kinematic.variation[triangle]) * of_velocities
                    + along_stresses * (of_mechanism - of_velocities + of_stresses),
            );
        }
        Self {
            errors: normalised(errors).0,
            variation,
            reshaping: if mesh.triangles.len() < FINE_MESH {
                EARLY_RESHAPING
            } else {
                RESHAPING
            },
        }
    }
}

/// With how much of each share is to be mended along the velocities.
fn by_mechanism(model: &Model, mesh: &Mesh, guides: &Guides) -> (Measure, PerTriangle<f64>) {
    let count = mesh.triangles.len();
    let mut along_velocity = ti_vec![ALONG_VELOCITY; count];
    let Some(MechanismGuide {
        velocities,
        reduction,
        ..
    }) = &guides.mechanism
    else {
        let measure = Measure {
            shares: ti_vec![0.0; count],
            total: 0.0,
            variation: ti_vec![Tensor::zeros(); count],
        };
        return (measure, along_velocity);
    };
    let variation = velocity_variation(model, mesh, velocities);
    let (shares, total) = normalised(match &guides.stresses {
        Some(guide) => {
            let safe = rescaled(model, mesh, &guide.stresses, guide.reduction, *reduction);
            let load_factor = guides.estimates.lower.unwrap_or(0.0);
            let gaps = gap_shares(model, mesh, &safe, load_factor, velocities, *reduction);
            if count >= FINE_MESH {
                let unused =
                    unused_strength(model, mesh, &safe, load_factor, velocities, *reduction);
                for (triangle, along) in along_velocity.iter_mut_enumerated() {
                    let of_stresses = (unused[triangle] / gaps[triangle].abs()).min(1.0);
                    *along = ALONG_VELOCITY_IF_FINE * (1.0 - of_stresses);
                }
            }
            gaps
        }
        None => variation.iter().map(|tensor| tensor.x).collect(),
    });
    let measure = Measure {
        shares,
        total,
        variation,
    };
    (measure, along_velocity)
}

fn by_stresses(model: &Model, mesh: &Mesh, guides: &Guides) -> Measure {
    let count = mesh.triangles.len();
    let Some(guide) = &guides.stresses else {
        return Measure {
            shares: blocked_shares(&guides.blockage, count),
            total: f64::INFINITY,
            variation: ti_vec![Tensor::zeros(); count],
        };
    };
    let dual = guides.mechanism.as_ref().map(|mechanism| {
        rescaled(
            model,
            mesh,
            &mechanism.stresses,
            mechanism.reduction * mechanism.margin_gone,
            guide.reduction,
        )
    });
    let (shares, total) = normalised(stress_shares(model, mesh, guide, dual.as_ref()));
    Measure {
        shares,
        total,
        variation: stress_variation(mesh, &guide.stresses, count >= FINE_MESH),
    }
}

/// Each triangle's dissipation, less the work of the safe stresses on the mechanism. By virtual
/// work these sum to the difference of the bounds, if the factored loads do unit work.
pub(super) fn gap_shares(
    model: &Model,
    mesh: &Mesh,
    stresses: &StressField,
    load_factor: f64,
    velocities: &VelocityField,
    reduction: f64,
) -> PerTriangle<f64> {
    let power = power_of(model, mesh, velocities, reduction);
    let mut shares = work_in_triangles(model, mesh, stresses, velocities);
    for (share, own) in shares.iter_mut().zip(&power.triangles) {
        *share = own.dissipation - own.pore_work.at(load_factor) - *share;
    }
    for (face, own) in mesh.faces.iter().zip(&power.faces) {
        let Some(work) = work_on_face(model, mesh, stresses, velocities, face) else {
            continue;
        };
        let share = own.dissipation - own.pore_work.at(load_factor) - work;
        for side in [face.left, face.right.unwrap_or(face.left)] {
            shares[side.triangle] += share / 2.0;
        }
    }
    for (id, bar) in mesh.bars.all.iter_enumerated() {
        let work = work_in_bar(model, mesh, stresses, velocities, id);
        for &face in &bar.faces {
            shares[mesh.faces[face].left.triangle] +=
                (power.bars[id].dissipation - work).abs() / bar.faces.len() as f64;
        }
    }
    shares
}

/// Roughly, the part of each triangle's gap that is `(strength - shear stress) * shear rate`. Only
/// better stresses close it, as in a fan. The rest comes of the two fields pointing different ways.
fn unused_strength(
    model: &Model,
    mesh: &Mesh,
    stresses: &StressField,
    load_factor: f64,
    velocities: &VelocityField,
    reduction: f64,
) -> PerTriangle<f64> {
    const DEGREE: usize = 4;
    let sample = |&(at, weight)| (Sample::new(velocities.degree, at), weight);
    let samples: Vec<(Sample, f64)> = triangle_rule(DEGREE).iter().map(sample).collect();
    let mut unused = TiVec::new();
    for triangle in mesh.triangles.keys() {
        let soil = mesh.soil(model, triangle);
        let mut mean = 0.0;
        for (sample, weight) in &samples {
            let p = mesh.position(triangle, sample.at);
            let (velocity, gradient) = velocities.motion(model, mesh, triangle, sample);
            let strain = strain_rate(model, p, velocity, gradient);
            let (_, shear) = volume_and_shear(&strain);
            let stress = stresses.at(model, mesh, triangle, sample.at);
            let circle = MohrCircle::of(&stress, model.geometry);
            let effective = circle.centre - soil.pore_pressure_at(p).at(load_factor);
            let strength = soil.criterion.radius(soil.site(p, reduction), effective);
            mean += weight * (strength - circle.radius).max(0.0) * shear * model.radius(p);
        }
        unused.push(mean * mesh.area(triangle) * model.sweep());
    }
    unused
}

/// Roughly: each force is taken where its rate is centred.
fn work_in_bar(
    model: &Model,
    mesh: &Mesh,
    stresses: &StressField,
    velocities: &VelocityField,
    id: BarId,
) -> f64 {
    let bar = mesh.bar(model, id);
    let on_soil = stresses.force_on_soil(model, mesh, id);
    let mut work = 0.0;
    for yielding in yieldings(model, mesh, velocities, id, 1.0) {
        let forces = match yielding.mode {
            Mode::Section => line::value(&stresses.bars[id].along, yielding.at),
            Mode::Hoop => line::value(&stresses.bars[id].hoop, yielding.at),
            Mode::Slip => bar.resolved(line::value(&on_soil, yielding.at).push(0.0)),
        };
        work += forces.dot(&yielding.rates);
    }
    work
}

fn work_in_triangles(
    model: &Model,
    mesh: &Mesh,
    stresses: &StressField,
    velocities: &VelocityField,
) -> PerTriangle<f64> {
    let of_radius = if model.is_axisymmetric() { 1 } else { 0 };
    let rule = triangle_rule(stresses.degree + velocities.degree - 1 + of_radius);
    let sample = |&(at, weight)| {
        (
            Sample::new(stresses.degree, at),
            Sample::new(velocities.degree, at),
            weight,
        )
    };
    let samples: Vec<(Sample, Sample, f64)> = rule.iter().map(sample).collect();
    let mut works = TiVec::new();
    for triangle in mesh.triangles.keys() {
        let polynomial = stresses.polynomial(model, mesh, triangle);
        let mut mean = 0.0;
        for (of_stress, of_velocity, weight) in &samples {
            let (velocity, gradient) = velocities.motion(model, mesh, triangle, of_velocity);
            let strain = strain_rate(
                model,
                mesh.position(triangle, of_stress.at),
                velocity,
                gradient,
            );
            mean += weight * of_stress.value(&polynomial).dot(&strain);
        }
        works.push(mean * mesh.area(triangle) * model.sweep());
    }
    works
}

/// `None` where the velocity does not jump.
fn work_on_face(
    model: &Model,
    mesh: &Mesh,
    stresses: &StressField,
    velocities: &VelocityField,
    face: &Face,
) -> Option<f64> {
    let jumps: SmallVec<[Point; 7]> = (0..=velocities.degree)
        .map(|step| velocities.jump(model, mesh, face, step))
        .collect();
    if jumps.iter().all(|jump| *jump == Point::zeros()) {
        return None;
    }
    let mut mean = 0.0;
    for &(fraction, weight) in gauss(velocities.degree + 1) {
        let stress = stresses.at(
            model,
            mesh,
            face.left.triangle,
            bernstein::along_edge(face.left.edge, fraction),
        );
        mean += weight
            * traction(&stress, mesh.normal(face)).dot(&bernstein::edge_value(&jumps, fraction));
    }
    Some(mean * mesh.length(face) * model.sweep())
}

/// The stresses with their deviators scaled from the yield surface at one reduction to that at
/// another, so that fields found at different trial factors can be compared.
fn rescaled(model: &Model, mesh: &Mesh, field: &StressField, from: f64, to: f64) -> StressField {
    let mut field = field.clone();
    if from == to {
        return field;
    }
    for (bar, forces) in mesh.bars.all.iter().zip(&mut field.bars) {
        if model.frame.spans[bar.span].is_reduced {
            for control in forces.along.iter_mut().chain(&mut forces.hoop) {
                *control *= from / to;
            }
        }
    }
    let controls = bernstein::controls(field.degree);
    for (triangle, own) in mesh
        .triangles
        .keys()
        .zip(field.values.chunks_mut(controls.len()))
    {
        let soil = mesh.soil(model, triangle);
        for (stress, &powers) in own.iter_mut().zip(controls) {
            let p = ControlSite::new(model, &mesh.vertices(triangle), powers).point;
            let centre = MohrCircle::of(stress, model.geometry).centre;
            let effective = centre - soil.pore_pressure_at(p).fixed;
            let [before, after] = [from, to]
                .map(|reduction| soil.criterion.radius(soil.site(p, reduction), effective));
            if before > 0.0 && after > 0.0 {
                *stress = (*stress + ISOTROPIC * centre) * (after / before) - ISOTROPIC * centre;
            }
        }
    }
    field
}

/// The gap's shares vanish wherever the mechanism is rigid, yet a coarse mesh there can hold the
/// lower bound down. This is their mirror image, `(safe stress - dual stress) : dual strain rate`,
/// which does not.
fn stress_shares(
    model: &Model,
    mesh: &Mesh,
    guide: &StressGuide,
    dual: Option<&StressField>,
) -> PerTriangle<f64> {
    let controls = bernstein::controls(guide.stresses.degree);
    let mut shares = TiVec::new();
    for (triangle, strains) in mesh
        .triangles
        .keys()
        .zip(guide.strains.chunks(controls.len()))
    {
        let mut share = 0.0;
        for (control, (safe, strain)) in guide.stresses.of(triangle).iter().zip(strains).enumerate()
        {
            let dual_stress = dual.map(|dual| match dual.degree == guide.stresses.degree {
                true => dual.of(triangle)[control],
                false => dual.at(model, mesh, triangle, bernstein::lattice(controls[control])),
            });
            share += dual_stress.map_or(strain.norm(), |dual| (safe - dual).dot(strain).abs());
        }
        shares.push(share);
    }
    shares
}

/// With no stresses to compare, every triangle is suspect, and above all those that block a safe
/// field.
fn blocked_shares(blockage: &[Strain], count: usize) -> PerTriangle<f64> {
    const EVERYWHERE: f64 = 0.3;
    const WHERE_BLOCKED: f64 = 2.0;
    if blockage.is_empty() {
        return ti_vec![1.0 / count as f64; count];
    }
    let sizes = blockage
        .chunks(blockage.len() / count)
        .map(|own| own.iter().map(Strain::norm).sum());
    let (shares, _) = normalised(sizes.collect());
    shares
        .into_iter()
        .map(|share| EVERYWHERE / count as f64 + WHERE_BLOCKED * share)
        .collect()
}

/// The sizes of the values as shares of their sum, and that sum.
fn normalised(mut values: PerTriangle<f64>) -> (PerTriangle<f64>, f64) {
    for value in &mut values {
        *value = if value.is_finite() { value.abs() } else { 0.0 };
    }
    let total = values.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    (
        values.into_iter().map(|value| value / total).collect(),
        total,
    )
}
