//! The lower-bound theorem: loads are carried if some stress field balances them and nowhere yields.
//!
//! Equilibrium and tractions are polynomials, and are sampled at enough points to determine them.
//! Yield is tested at the control values, whose convex hull holds the stress everywhere.

use super::piling::{Imbalance, piled_up};
use super::scales::{least_feature, reference_stress, unlimited_factor, weakest_strength};
use super::{Claim, Rejection, Residuals, TOLERANCE, combined, normalise, within_tolerance};
use crate::field::bernstein::{self, Sample};
use crate::field::quadrature::gauss;
use crate::field::{ISOTROPIC, StressField, mohr_circle, stress_site, traction};
use crate::geometry::{Point, right_normal, sides};
use crate::mesh::domain::{Condition, Domain, FACTORED, FIXED, Loads};
use crate::mesh::{Mesh, Side};
use crate::numeric::largest;
use std::sync::Arc;

/// However large the loads, no residual may exceed the tolerance times this many of the weakest strength.
/// An all-round pressure that the soil does not feel could otherwise hide all yield.
const WIDEST_RANGE: f64 = 1e4;
/// A residual may move a bound by about its own size. This many times it is taken off.
const DEDUCTED: f64 = 10.0;
/// The most that one residual takes off a safety factor, as a share of it.
pub(crate) const MOST_DEDUCTED: f64 = DEDUCTED * WIDEST_RANGE * TOLERANCE;
/// The rounding of a sum of a few stresses, as a share of the largest.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A stress field that has passed the check, and what it proves.
#[derive(Clone, Debug)]
pub(crate) struct LowerBound {
    value: f64,
    load_factor: f64,
    claim: Claim,
    residuals: Residuals,
    mesh: Arc<Mesh>,
    field: StressField,
}

impl LowerBound {
    pub fn value(&self) -> f64 {
        self.value
    }

    pub fn claim(&self) -> Claim {
        self.claim
    }

    /// The multiple of the factored loads that the field balances.
    pub fn load_factor(&self) -> f64 {
        self.load_factor
    }

    pub fn residuals(&self) -> &Residuals {
        &self.residuals
    }

    pub fn mesh(&self) -> &Arc<Mesh> {
        &self.mesh
    }

    pub fn field(&self) -> &StressField {
        &self.field
    }
}

/// Each imbalance is a stress: its fixed part plus the load factor times its factored part.
#[derive(Default)]
struct Imbalances {
    samples: Vec<Loads<f64>>,
    /// The centre and the length of each triangle or face, and which samples are its own.
    places: Vec<(Point, f64, std::ops::Range<usize>)>,
}

impl Imbalances {
    /// Gives the samples since the last place to this one.
    fn close_place(&mut self, centre: Point, length: f64) {
        let first = self.places.last().map_or(0, |(.., own)| own.end);
        self.places.push((centre, length, first..self.samples.len()));
    }

    fn by_place(&self, load_factor: f64) -> impl Iterator<Item = Imbalance> {
        self.places.iter().map(move |(centre, length, own)| Imbalance {
            stress: worst_of(&self.samples[own.clone()], load_factor),
            centre: *centre,
            length: *length,
        })
    }
}

fn worst_of(samples: &[Loads<f64>], load_factor: f64) -> f64 {
    largest(samples.iter().map(|&parts| combined(parts, load_factor).abs()))
}

/// What a field balances, and the largest stresses by which it misses each condition.
struct Misfit {
    load_factor: f64,
    worst: [f64; 3],
    /// What rounding may have hidden. It is part of each of those.
    rounding: f64,
    /// What the imbalances could add up to.
    piled: f64,
}

impl Misfit {
    fn of(domain: &Domain, mesh: &Mesh, field: &StressField, claim: Claim) -> Self {
        let (inside, across) = (equilibrium(domain, mesh, field), tractions(domain, mesh, field));
        let load_factor = match claim {
            Claim::Reduction(_) => 0.0,
            // The factor that balances the field best; the residuals then say whether it balances it.
            Claim::LoadFactor => {
                let all = inside.samples.iter().chain(&across.samples);
                -all.clone().map(|part| part[FIXED] * part[FACTORED]).sum::<f64>()
                    / all.map(|part| part[FACTORED] * part[FACTORED]).sum::<f64>()
                    + 0.0
            }
        };
        let worst = |imbalances: &Imbalances| worst_of(&imbalances.samples, load_factor);
        let by_place: Vec<Imbalance> = inside.by_place(load_factor).chain(across.by_place(load_factor)).collect();
        let excess = yield_excess(domain, mesh, field, load_factor, claim.reduction());
        let rounding = ROUNDING * largest(field.values.iter().map(|stress| stress.amax()));
        Self {
            load_factor,
            worst: [worst(&inside), worst(&across), excess].map(|worst| worst + rounding),
            rounding,
            piled: piled_up(&by_place, domain.size()),
        }
    }

    fn against(&self, stress: f64) -> Result<Residuals, Rejection> {
        let [equilibrium, traction, excess] = self.worst.map(|worst| worst / stress.max(f64::MIN_POSITIVE));
        within_tolerance([("equilibrium", equilibrium), ("traction", traction), ("yield", excess)])
    }
}

pub(crate) fn check_stresses(
    domain: &Domain,
    mesh: &Arc<Mesh>,
    field: &StressField,
    claim: Claim,
) -> Result<LowerBound, Rejection> {
    normalise::require_sound_mesh(domain, mesh)?;
    let field = normalise::stresses(domain, mesh, field)?;
    let misfit = Misfit::of(domain, mesh, &field, claim);
    let load_factor = misfit.load_factor;
    let strength = weakest_strength(domain, mesh, &field, load_factor, claim.reduction());
    let mut reference = reference_stress(domain, load_factor);
    for smallest in [strength, least_feature(domain, mesh)].into_iter().flatten() {
        reference = reference.min(WIDEST_RANGE * smallest);
    }
    let residuals = misfit.against(reference)?;

    // The load, or the strength, that could hide in the residuals is counted against the bound.
    let harmless = TOLERANCE * reference.min(strength.unwrap_or(reference));
    let hidden = DEDUCTED * largest(misfit.worst).max(misfit.piled - harmless);
    let value = match claim {
        Claim::LoadFactor => load_factor - hidden / domain.load_stress[FACTORED],
        Claim::Reduction(factor) => {
            let loss = 1.0 + strength.map_or(0.0, |strength| hidden / strength);
            let [.., excess] = misfit.worst;
            let has_it_to_spare = yield_excess(domain, mesh, &field, 0.0, factor * loss) <= excess + misfit.rounding;
            if has_it_to_spare { factor } else { factor / loss }
        }
    };
    Ok(LowerBound { value, load_factor, claim, residuals, mesh: Arc::clone(mesh), field })
}

/// A field that carries so much of the factored loads that cohesion and the fixed loads play no part.
/// Any multiple of it can be added to a safe field. By itself it bounds nothing.
#[derive(Clone, Debug)]
pub(crate) struct Ray {
    mesh: Arc<Mesh>,
    field: StressField,
}

impl Ray {
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    pub fn field(&self) -> &StressField {
        &self.field
    }
}

pub(crate) fn check_ray(domain: &Domain, mesh: &Arc<Mesh>, field: &StressField) -> Result<Ray, Rejection> {
    normalise::require_sound_mesh(domain, mesh)?;
    let field = normalise::stresses(domain, mesh, field)?;
    let misfit = Misfit::of(domain, mesh, &field, Claim::LoadFactor);
    let reference = reference_stress(domain, misfit.load_factor);
    misfit.against(reference)?;
    if misfit.load_factor >= unlimited_factor(domain, mesh) && misfit.piled <= DEDUCTED * TOLERANCE * reference {
        Ok(Ray { mesh: Arc::clone(mesh), field })
    } else {
        Err(Rejection("the stress field has a limit".into()))
    }
}

/// `div(S) + r b - hoop e_r = 0` for `S = r stress`, times the triangle's least height.
fn equilibrium(domain: &Domain, mesh: &Mesh, field: &StressField) -> Imbalances {
    let sampled_degree = if domain.axisymmetric { field.degree } else { field.degree - 1 };
    let samples: Vec<Sample> = bernstein::controls(sampled_degree)
        .iter()
        .map(|&powers| Sample::new(field.degree, bernstein::lattice(powers)))
        .collect();
    let mut imbalances = Imbalances::default();
    for triangle in 0..mesh.triangles.len() {
        let (polynomial, gradients) = (field.polynomial(domain, mesh, triangle), mesh.gradients(triangle));
        let outermost = largest(mesh.vertices(triangle).map(|p| domain.radius(p)));
        let scale = 1.0 / (largest(gradients.map(|gradient| gradient.norm())) * field.degree as f64 * outermost);
        let [fixed, factored] = domain.zones[mesh.zones[triangle]].body_force;
        for sample in &samples {
            let radius = domain.radius(mesh.position(triangle, sample.at));
            let [by_x, by_y] = sample.derivatives(&polynomial, &gradients);
            let hoop = if domain.axisymmetric { sample.value(&polynomial)[3] } else { 0.0 };
            // The radial equation is multiplied by the radius once more, to make it a polynomial.
            let radial = [radius * (by_x[0] + by_y[2] + radius * fixed.x) - hoop, radius * radius * factored.x];
            imbalances.samples.push(radial.map(|part| part * scale / outermost));
            imbalances
                .samples
                .push([by_x[2] + by_y[1] + radius * fixed.y, radius * factored.y].map(|part| part * scale));
        }
        let longest = largest(sides(&mesh.vertices(triangle)).map(|[a, b]| (b - a).norm()));
        imbalances.close_place(mesh.centroid(triangle), longest);
    }
    imbalances
}

/// Tractions must match across edges, meet the loads, and hold each body in equilibrium.
fn tractions(domain: &Domain, mesh: &Mesh, field: &StressField) -> Imbalances {
    let rule = gauss(field.degree + 1);
    let along = |edge: usize| rule.iter().map(move |&(s, _)| Sample::new(field.degree, bernstein::along_edge(edge, s)));
    let samples: Vec<Vec<Sample>> = (0..3).map(|edge| along(edge).collect()).collect();
    let mut imbalances = Imbalances::default();
    let mut on_bodies = vec![[0.0; 3]; domain.bodies.len()];
    for face in &mesh.faces {
        let condition = mesh.condition(domain, face);
        if matches!(condition, Condition::Fixed | Condition::Axis) {
            continue;
        }
        let [a, b] = mesh.ends(face);
        let (normal, outermost) = (right_normal(a, b), domain.radius(a).max(domain.radius(b)));
        let polynomial = |side: Side| (side.edge, field.polynomial(domain, mesh, side.triangle));
        let (left, right) = (polynomial(face.left), face.right.map(polynomial));
        for (k, &(s, weight)) in rule.iter().enumerate() {
            let (p, own) = (a.lerp(&b, s), traction(&samples[left.0][k].value(&left.1), normal));
            let mut push = |[fixed, factored]: Loads<Point>| {
                imbalances.samples.extend([0, 1].map(|axis| [fixed[axis] / outermost, factored[axis] / outermost]))
            };
            match (&right, condition, face.segment) {
                (Some((edge, polynomial)), ..) => push([
                    own - traction(&samples[*edge][rule.len() - 1 - k].value(polynomial), normal),
                    Point::zeros(),
                ]),
                (None, Condition::Roller, _) => push([own - normal * own.dot(&normal), Point::zeros()]),
                (None, Condition::Body(body), _) => {
                    let motions = domain.bodies[body].motions(p);
                    (0..3).for_each(|motion| {
                        on_bodies[body][motion] -= own.dot(&motions[motion]) * weight * (b - a).norm() * domain.sweep()
                    });
                }
                (None, _, segment) => {
                    let [fixed, factored] =
                        segment.map(|segment| domain.segments[segment].traction_at(p)).unwrap_or_default();
                    push([own - fixed * domain.radius(p), -factored * domain.radius(p)]);
                }
            }
        }
        imbalances.close_place((a + b) / 2.0, (b - a).norm());
    }
    for (body, reaction) in domain.bodies.iter().zip(on_bodies) {
        for motion in (0..3).filter(|&motion| body.free[motion]) {
            let scale = body.area * if motion == 2 { body.lever } else { 1.0 };
            imbalances
                .samples
                .push([(reaction[motion] + body.load[FIXED][motion]) / scale, body.load[FACTORED][motion] / scale]);
        }
    }
    imbalances
}

/// The most by which any effective stress, or any traction on a contact, exceeds its strength.
fn yield_excess(domain: &Domain, mesh: &Mesh, field: &StressField, load_factor: f64, reduction: f64) -> f64 {
    let in_soil = (0..mesh.triangles.len()).flat_map(|triangle| {
        let (soil, vertices) = (domain.soil(mesh.zones[triangle]), mesh.vertices(triangle));
        bernstein::controls(field.degree).iter().zip(field.of(triangle)).map(move |(&powers, stress)| {
            let (weight, p) = stress_site(domain, &vertices, powers);
            let (centre, radius) = mohr_circle(
                &(stress + ISOTROPIC * combined(soil.pore_pressure_at(p), load_factor)),
                domain.axisymmetric,
            );
            if weight > 0.0 { radius - soil.criterion.radius(soil.site(p, reduction), centre) } else { 0.0 }
        })
    });
    let on_contacts =
        mesh.faces.iter().filter_map(|face| Some((face, mesh.contact(domain, face)?))).flat_map(|(face, layer)| {
            let ([a, b], vertices) = (mesh.ends(face), mesh.vertices(face.left.triangle));
            let normal = right_normal(a, b);
            (0..=field.degree).map(move |step| {
                let powers = bernstein::on_edge(field.degree, face.left.edge, step);
                let (weight, p) = stress_site(domain, &vertices, powers);
                let total = traction(&field.of(face.left.triangle)[bernstein::index(powers)], normal);
                let effective = total.dot(&normal) + combined(layer.strength.pore_pressure_at(p), load_factor);
                if weight > 0.0 {
                    layer.interface.excess(layer.strength.site(p, reduction), effective, normal.perp(&total))
                } else {
                    0.0
                }
            })
        });
    largest(in_soil.chain(on_contacts))
}
