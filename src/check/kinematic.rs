//! The upper-bound theorem: loads bring collapse if on some mechanism they do more work than it
//! dissipates.
//!
//! Strain rates and jumps are polynomials. Dissipation is convex in them and concave in the cohesion,
//! so summing it over their control values, each at the centroid of its basis function, can only
//! overstate it.

use super::scales::reference_stress;
use super::{Claim, Rejection, Residuals, combined, normalise, within_tolerance};
use crate::field::bernstein::{self, Powers};
use crate::field::quadrature::moments_over_radius;
use crate::field::{Strain, VelocityField, volume_and_shear};
use crate::geometry::{Point, right_normal};
use crate::material::Flow;
use crate::mesh::Mesh;
use crate::mesh::domain::{Domain, FACTORED, FIXED, Loads};
use crate::numeric::largest;
use smallvec::SmallVec;
use std::sync::Arc;

/// The rounding of a long sum of work, as a share of the sizes of its terms.
const ROUNDING: f64 = 1e-13;
/// The most work that the factored loads could do on the defects, as a share of their net work. Motions
/// whose work cancels must not make the defects look small.
const MOST_DEFECT: f64 = 1e-5;
/// Where only the sign of the surplus counts, it must be clear by this many times the work on the defects.
const CLEAR: f64 = 10.0;
/// The same, where the defects are more than this share of the distortion of the soil. The residuals may
/// then be small only beside a rigid motion, and a defect may sit where the stress far exceeds the loads'.
const VERY_CLEAR: f64 = 1e4;
const OF_DISTORTION: f64 = 1e-7;

/// A mechanism that has passed the check, and what it proves.
#[derive(Clone, Debug)]
pub(crate) struct UpperBound {
    value: f64,
    balancing_factor: f64,
    claim: Claim,
    residuals: Residuals,
    mesh: Arc<Mesh>,
    field: VelocityField,
}

impl UpperBound {
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The load factor at which the work on it equals its dissipation, of either sign. It is no bound.
    pub fn balancing_factor(&self) -> f64 {
        self.balancing_factor
    }

    pub fn claim(&self) -> Claim {
        self.claim
    }

    pub fn residuals(&self) -> &Residuals {
        &self.residuals
    }

    pub fn mesh(&self) -> &Arc<Mesh> {
        &self.mesh
    }

    pub fn field(&self) -> &VelocityField {
        &self.field
    }
}

/// What happens in one triangle or on one face.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Part {
    pub dissipation: f64,
    /// The work of the pore pressure on the change of volume.
    pub pore_work: Loads<f64>,
    /// The change of volume that breaks the flow rule.
    defect: f64,
    /// The rate of shear beyond the change of volume, which no rigid motion or free opening has.
    distortion: f64,
}

impl Part {
    fn add(&mut self, flow: Flow, volume: f64, shear: f64, pore_pressure: Loads<f64>) {
        self.distortion += shear - volume.abs();
        self.dissipation += flow.dissipation;
        self.defect += flow.defect;
        (0..2).for_each(|kind| self.pore_work[kind] += pore_pressure[kind] * volume);
    }
}

/// The balance of power on a mechanism, whether or not it is admissible.
#[derive(Clone, Debug)]
pub(crate) struct Power {
    pub triangles: Vec<Part>,
    pub faces: Vec<Part>,
    pub work: Loads<f64>,
    /// The sum of the sizes of the terms in the work.
    gross: Loads<f64>,
}

impl Power {
    pub fn of(domain: &Domain, mesh: &Mesh, field: &VelocityField, reduction: f64) -> Self {
        let mut power = Self { triangles: Vec::new(), faces: Vec::new(), work: [0.0; 2], gross: [0.0; 2] };
        power.add_loads(domain, mesh, field);
        let swept: f64 = [FIXED, FACTORED]
            .into_iter()
            .filter(|&kind| domain.load_stress[kind] > 0.0)
            .map(|kind| power.gross[kind] / domain.load_stress[kind])
            .sum();
        let slack = 1e-11 * swept / field.values.len() as f64;
        power.triangles = (0..mesh.triangles.len())
            .map(|triangle| in_triangle(domain, mesh, field, triangle, reduction, slack))
            .collect();
        power.faces = (0..mesh.faces.len()).map(|face| on_face(domain, mesh, field, face, reduction, slack)).collect();
        let pore_work: Vec<Loads<f64>> =
            power.triangles.iter().chain(&power.faces).map(|part| part.pore_work).collect();
        pore_work.into_iter().for_each(|work| power.add_work(work));
        power
    }

    pub fn dissipation(&self) -> f64 {
        self.triangles.iter().chain(&self.faces).map(|part| part.dissipation).sum()
    }

    fn add_work(&mut self, work: Loads<f64>) {
        for kind in [FIXED, FACTORED] {
            self.work[kind] += work[kind];
            self.gross[kind] += work[kind].abs();
        }
    }

    fn add_loads(&mut self, domain: &Domain, mesh: &Mesh, field: &VelocityField) {
        for triangle in 0..mesh.triangles.len() {
            let values = field.of(triangle);
            let integral = values.iter().sum::<Point>() * (mesh.area(triangle) * domain.sweep() / values.len() as f64);
            self.add_work(domain.zones[mesh.zones[triangle]].body_force.map(|force| force.dot(&integral)));
        }
        for (face, segment) in mesh.faces.iter().filter_map(|face| Some((face, &domain.segments[face.segment?]))) {
            let [a, b] = mesh.ends(face);
            for step in 0..=field.degree {
                let integral =
                    field.on_side(face.left, step) * ((b - a).norm() * domain.sweep() / (field.degree + 1) as f64);
                self.add_work(
                    segment
                        .traction_at(bernstein::edge_centroid([a, b], field.degree, step))
                        .map(|traction| traction.dot(&integral)),
                );
            }
        }
        for (body, rates) in domain.bodies.iter().zip(&field.bodies) {
            (0..3).for_each(|motion| self.add_work(body.load.map(|load| load[motion] * rates[motion])));
        }
    }
}

/// The control values of the strain rate, each integrated over its basis function, with the centroid.
///
/// In axisymmetry, with `w = r v`, the polynomial is `r^2 e = r D(w) - (w_r, 0, w_z, -w_r)`, where `D`
/// is the plane strain-rate operator. It is integrated against `2 pi / r`.
fn integrated_strains(
    domain: &Domain,
    mesh: &Mesh,
    field: &VelocityField,
    triangle: usize,
) -> SmallVec<[(Strain, Point); 15]> {
    let (values, gradients, vertices) = (field.of(triangle), mesh.gradients(triangle), mesh.vertices(triangle));
    let plane = |powers: Powers| {
        let [base, first, second] = [0, 1, 2].map(|corner| values[bernstein::index(bernstein::raised(powers, corner))]);
        let gradient = ((first - base) * gradients[1].transpose() + (second - base) * gradients[2].transpose())
            * field.degree as f64;
        Strain::new(gradient[(0, 0)], gradient[(1, 1)], gradient[(0, 1)] + gradient[(1, 0)], 0.0)
    };
    if !domain.axisymmetric {
        let controls = bernstein::controls(field.degree - 1);
        let weight = mesh.area(triangle) / controls.len() as f64;
        return controls
            .iter()
            .map(|&powers| (plane(powers) * weight, mesh.position(triangle, bernstein::centroid(powers))))
            .collect();
    }
    let moments = moments_over_radius(vertices, field.degree);
    let off_axis = bernstein::controls(field.degree)
        .iter()
        .zip(values)
        .zip(moments)
        .filter(|((powers, _), _)| mesh.position(triangle, bernstein::lattice(**powers)).x > 0.0);
    let integrate = |((&powers, w), (weight, centroid)): ((&Powers, &Point), (f64, Point))| {
        let terms = (0..3).filter_map(|k| {
            Some(plane(bernstein::lowered(powers, k)?) * (vertices[k].x * powers[k] as f64 / field.degree as f64))
        });
        ((terms.sum::<Strain>() - Strain::new(w.x, 0.0, w.y, -w.x)) * weight * domain.sweep(), centroid)
    };
    off_axis.map(integrate).collect()
}

fn in_triangle(
    domain: &Domain,
    mesh: &Mesh,
    field: &VelocityField,
    triangle: usize,
    reduction: f64,
    slack: f64,
) -> Part {
    let soil = domain.soil(mesh.zones[triangle]);
    let mut part = Part::default();
    for (strain, p) in integrated_strains(domain, mesh, field, triangle) {
        let (volume, shear) = volume_and_shear(&strain);
        part.add(
            soil.criterion.flow(soil.site(p, reduction), volume, shear, slack),
            volume,
            shear,
            soil.pore_pressure_at(p),
        );
    }
    part
}

/// Every edge is treated as a slip line, so a field need not be continuous anywhere: a jump that
/// overlaps the soil, or passes into a support, shows as a defect.
fn on_face(domain: &Domain, mesh: &Mesh, field: &VelocityField, index: usize, reduction: f64, slack: f64) -> Part {
    let face = &mesh.faces[index];
    let shares = field.shares.get(&index).map_or(&[][..], Vec::as_slice);
    let mut part = Part::default();
    for step in 0..=field.degree {
        let jump = field.jump(domain, mesh, face, step);
        if jump == Point::zeros() && shares.is_empty() {
            continue;
        }
        let ([a, b], layers) = (mesh.ends(face), mesh.layers(domain, face));
        let (normal, p) = (right_normal(a, b), bernstein::edge_centroid([a, b], field.degree, step));
        let later = shares.iter().skip(step).step_by(field.degree + 1).take(layers.len().saturating_sub(1)).copied();
        for (layer, jump) in layers.iter().zip([jump - later.clone().sum::<Point>()].into_iter().chain(later)) {
            let jump = jump * ((b - a).norm() * domain.sweep() / (field.degree + 1) as f64);
            let flow =
                layer.interface.flow(layer.strength.site(p, reduction), jump.dot(&normal), normal.perp(&jump), slack);
            let shear = jump.dot(&normal).hypot(layer.interface.roughness * normal.perp(&jump));
            part.add(flow, jump.dot(&normal), shear, layer.strength.pore_pressure_at(p));
        }
    }
    part
}

/// A body must not move where it is held, and nothing may flow through the axis.
fn breaks_restraint(domain: &Domain, mesh: &Mesh, field: &VelocityField) -> bool {
    let held_body_moves = domain
        .bodies
        .iter()
        .zip(&field.bodies)
        .any(|(body, rates)| (0..3).any(|motion| !body.free[motion] && rates[motion] != 0.0));
    let leaks = |triangle: usize| {
        bernstein::controls(field.degree)
            .iter()
            .zip(field.of(triangle))
            .any(|(&powers, w)| mesh.position(triangle, bernstein::lattice(powers)).x <= 0.0 && *w != Point::zeros())
    };
    held_body_moves || (domain.axisymmetric && (0..mesh.triangles.len()).any(leaks))
}

pub(crate) fn check_mechanism(
    domain: &Domain,
    mesh: &Arc<Mesh>,
    field: &VelocityField,
    claim: Claim,
) -> Result<UpperBound, Rejection> {
    normalise::require_sound_mesh(domain, mesh)?;
    let field = &normalise::velocities(domain, mesh, field)?;
    let power = Power::of(domain, mesh, field, claim.reduction());
    let surplus = power.dissipation() - power.work[FIXED];
    let load_factor = if claim == Claim::LoadFactor { surplus / power.work[FACTORED] } else { 0.0 };

    // A defect is weighed by the work that the reference stress would do on it, against all the power.
    let stress = reference_stress(domain, load_factor);
    let by_power =
        if stress > 0.0 { (power.dissipation() + combined(power.gross, load_factor.abs())) / stress } else { 0.0 };
    // A body that slides or lifts off for nothing involves no power, but still sweeps a volume.
    let volume = if claim == Claim::LoadFactor {
        by_power.max(power.gross[FACTORED] / domain.load_stress[FACTORED])
    } else {
        by_power
    };
    let [inside, across] =
        [&power.triangles, &power.faces].map(|parts| parts.iter().map(|part| part.defect).sum::<f64>());
    let restraint = f64::from(u8::from(breaks_restraint(domain, mesh, field)));
    let relative = |defect: f64| largest([defect / volume, if volume > 0.0 { 0.0 } else { f64::INFINITY }]);
    let residuals = within_tolerance([
        ("flow_rule", relative(inside)),
        ("compatibility", relative(across)),
        ("restraint", restraint),
    ])?;

    // The work that could hide in the defects, or in rounding, is counted against the bound.
    let defect = inside + across;
    let surplus = surplus + ROUNDING * (power.dissipation().abs() + combined(power.gross, load_factor.abs()));
    let least_work = (1e-9 * power.gross[FACTORED]).max(defect * domain.load_stress[FACTORED] / MOST_DEFECT);
    let distortion: f64 = power.triangles.iter().chain(&power.faces).map(|part| part.distortion).sum();
    let clear = if defect <= OF_DISTORTION * distortion { CLEAR } else { VERY_CLEAR };
    let value = match claim {
        Claim::LoadFactor if power.work[FACTORED] > least_work && surplus.is_finite() => {
            (surplus + stress * defect) / power.work[FACTORED]
        }
        Claim::Reduction(factor) if surplus + clear * stress * defect < 0.0 => factor,
        _ => return Err(Rejection("the loads do not do enough work on the mechanism".into())),
    };
    let balancing_factor = surplus / power.work[FACTORED];
    Ok(UpperBound { value, balancing_factor, claim, residuals, mesh: Arc::clone(mesh), field: field.clone() })
}
