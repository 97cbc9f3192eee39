//! Turns a criterion's conditions on a Mohr circle into cones on the stress components.
//!
//! With mean stress `p` and deviator `(a, b)`, the principal stresses in the plane are `p +- |(a, b)|`.
//! In plane strain they bound the largest circle. In axisymmetry the hoop stress may bound it instead.

use super::builder::{Builder, StressBlock, TractionBlock};
use crate::geometry::Point;
use crate::material::{Cones, Fit, Line};
use crate::mesh::domain::{Layer, Strength};
use crate::solver::{Block, MOST_BLOCK_VARIABLES};
use smallvec::SmallVec;
use std::rc::Rc;

/// An affine function of a block's variables: their coefficients, that of `t`, and a constant.
type Form = nalgebra::SVector<f64, { MOST_BLOCK_VARIABLES + 1 }>;
const T: usize = MOST_BLOCK_VARIABLES - 1;
const CONSTANT: usize = MOST_BLOCK_VARIABLES;

fn unit(index: usize) -> Form {
    Form::ith(index, 1.0)
}

/// The cones of the last curved criterion, which are dear to make and the same everywhere.
#[derive(Default)]
pub(super) struct ConeCache(Option<(*const (), Rc<Cones>)>);

/// A block in the making.
#[derive(Default)]
struct Rows {
    variables: usize,
    cones: SmallVec<[[Form; 3]; 3]>,
    inequalities: SmallVec<[Form; 4]>,
}

impl Rows {
    fn variable(&mut self) -> Form {
        self.variables += 1;
        unit(self.variables - 1)
    }
}

/// A criterion at one point, in units of the stress scale.
struct Limits {
    cones: Rc<Cones>,
    scale: f64,
    /// What the radius gains as the margin is used up.
    loss: Form,
    /// The likely size of the stress here.
    size: f64,
}

impl Limits {
    /// The radius that a line allows about a centre of zero. A tension cut-off is not reduced.
    fn intercept(&self, line: &Line) -> Form {
        unit(CONSTANT) * (line.intercept * self.scale) - if line.slope < 1.0 { self.loss } else { Form::zeros() }
    }

    fn single_line(&self) -> Option<Line> {
        if let Cones::Lines(lines) = &*self.cones
            && let [line] = lines[..]
        {
            Some(line)
        } else {
            None
        }
    }

    fn has_no_strength(&self) -> bool {
        matches!(&*self.cones, Cones::Lines(lines) if lines[0].intercept <= 1e-13 / self.scale && lines[0].slope == 0.0)
    }

    fn confine(&self, rows: &mut Rows, mean: Form, [a, b]: [Form; 2], hoop: Option<Form>) {
        match (&*self.cones, hoop, self.single_line()) {
            (Cones::Lines(lines), None, _) if lines.len() <= 2 => {
                rows.cones.extend(lines.iter().map(|line| [self.intercept(line) - mean * line.slope, a, b]))
            }
            // `(1 + s) greatest - (1 - s) least <= 2 k`, for each pair of principal stresses.
            (_, Some(hoop), Some(line)) => {
                let (k, s) = (self.intercept(&line), line.slope);
                let limits = [
                    k - mean * s,
                    (k * 2.0 + hoop * (1.0 - s)) / (1.0 + s) - mean,
                    mean - (hoop * (1.0 + s) - k * 2.0) / (1.0 - s),
                ];
                rows.cones.extend(limits.map(|limit| [limit, a, b]));
            }
            (_, None, _) => {
                let radius = rows.variable();
                rows.cones.push([radius, a, b]);
                self.confine_circle(rows, -mean, radius);
            }
            (_, Some(hoop), None) => {
                let (greatest, least) = (rows.variable(), rows.variable());
                rows.cones.extend([[greatest - mean, a, b], [mean - least, a, b]]);
                rows.inequalities.extend([greatest - hoop, hoop - least]);
                self.confine_circle(rows, -(greatest + least) / 2.0, (greatest - least) / 2.0);
            }
        }
    }

    fn confine_circle(&self, rows: &mut Rows, centre: Form, radius: Form) {
        match &*self.cones {
            Cones::Lines(lines) => {
                rows.inequalities.extend(lines.iter().map(|line| self.intercept(line) + centre * line.slope - radius))
            }
            Cones::Quadratic(forms) => {
                let extra = rows.variable();
                rows.inequalities.push(extra);
                rows.cones.push(forms.map(|[one, p, r, t]| {
                    unit(CONSTANT) * (one * self.scale) + centre * p + (radius + self.loss) * r + extra * t
                }));
            }
        }
    }
}

impl Builder<'_> {
    fn limits(&mut self, strength: &Strength, p: Point) -> Limits {
        let (setup, site) = (self.setup, strength.site(p, self.setup.reduction));
        let key = std::ptr::from_ref(strength.criterion).cast::<()>();
        let cones = match &self.cache.0 {
            Some((cached, cones)) if *cached == key && site.depth == 0.0 => Rc::clone(cones),
            _ => Rc::new(
                strength
                    .criterion
                    .cones(site, Fit { inside: self.inside, error: setup.fit_error, stress: setup.stress }),
            ),
        };
        if site.depth == 0.0 {
            self.cache.0 = Some((key, Rc::clone(&cones)));
        }
        let cohesive = strength.criterion.cohesive_strength(site) / setup.stress;
        let confinement = if setup.margin || cohesive < 0.1 { self.confinement.at(p) } else { 1.0 };
        let centre = 0.5 * confinement * setup.stress;
        let typical = match &*cones {
            _ if !setup.margin || !strength.criterion.is_reduced() => 0.0,
            Cones::Lines(lines) => lines
                .iter()
                .filter(|line| line.slope < 1.0)
                .map(|line| line.intercept + line.slope * centre)
                .fold(f64::INFINITY, f64::min),
            Cones::Quadratic(_) => strength.criterion.radius(site, centre),
        };
        // Generous, since the solver starts better from too large a size than from too small a one.
        let size = (10.0 * cohesive + 8.0 * confinement).clamp(1e-4, 1.0);
        Limits { cones, scale: 1.0 / setup.stress, loss: unit(T) * (typical / setup.stress), size }
    }

    /// Adds the block, and gives its first variable.
    fn push(&mut self, mut rows: Rows, scale: f64) -> usize {
        if let Some(sides) = self.setup.sides {
            let half_angle = std::f64::consts::PI / sides as f64;
            let apothem = if self.inside { half_angle.cos() } else { 1.0 };
            for [radius, a, b] in std::mem::take(&mut rows.cones) {
                // Inside, the corners lie on the axes; outside, the sides touch there. Either way a
                // stress along an axis meets the true limit.
                let normal = |side: usize| (half_angle * (2 * side + usize::from(self.inside)) as f64).sin_cos();
                rows.inequalities
                    .extend((0..sides).map(normal).map(|(sine, cosine)| radius * apothem - a * cosine - b * sine));
            }
        }
        let program = &mut self.program;
        let (first_variable, first_row, first_coefficient) =
            (self.variables, program.h.len(), program.coefficients.len());
        program.blocks.push(Block {
            first_variable,
            first_row,
            first_coefficient,
            variables: rows.variables,
            cones: rows.cones.len(),
            inequalities: rows.inequalities.len(),
            scale,
        });
        for form in rows.cones.iter().flatten().chain(&rows.inequalities) {
            program.coefficients.extend(&form.as_slice()[..rows.variables]);
            program.g.push(form[T]);
            program.h.push(form[CONSTANT]);
        }
        self.variables += rows.variables;
        first_variable
    }

    /// Keeps a variable at or below a tensile limit, if that is finite.
    fn limit_tension(&self, rows: &mut Rows, variable: Form, limit: f64) {
        rows.inequalities.extend(limit.is_finite().then(|| unit(CONSTANT) * (limit / self.setup.stress) - variable));
    }

    pub fn stress_block(&mut self, soil: &Strength, p: Point) -> StressBlock {
        let (limits, mut rows) = (self.limits(soil, p), Rows::default());
        let mean = rows.variable();
        let mut components = 1;
        if limits.has_no_strength() {
            self.limit_tension(&mut rows, mean, soil.criterion.tensile_limit(soil.site(p, self.setup.reduction)));
        } else {
            let deviator = [rows.variable(), rows.variable()];
            let hoop = self.setup.domain.axisymmetric.then(|| rows.variable());
            components = rows.variables;
            limits.confine(&mut rows, mean, deviator, hoop);
        }
        StressBlock {
            first: self.push(rows, limits.size),
            components,
            along: None,
            pore_pressure: soil.pore_pressure_at(p),
        }
    }

    /// A stress that can only be a compression along one direction, and round the ring. It is for a soil
    /// with no tensile strength at a bare surface, where a whole block would have no interior.
    pub fn uniaxial_block(&mut self, soil: &Strength, p: Point, along: Point) -> StressBlock {
        let (limits, mut rows) = (self.limits(soil, p), Rows::default());
        for _ in 0..=usize::from(self.setup.domain.axisymmetric) {
            let stress = rows.variable();
            rows.inequalities.push(-stress);
            if let Cones::Lines(lines) = &*limits.cones {
                rows.inequalities.extend(
                    lines
                        .iter()
                        .filter(|line| line.slope < 1.0)
                        .map(|line| limits.intercept(line) + stress * (1.0 - line.slope) / 2.0),
                );
            }
        }
        StressBlock {
            components: rows.variables,
            first: self.push(rows, limits.size),
            along: Some(along),
            pore_pressure: soil.pore_pressure_at(p),
        }
    }

    pub fn traction_block(&mut self, layer: &Layer, p: Point) -> TractionBlock {
        let (limits, mut rows) = (self.limits(&layer.strength, p), Rows::default());
        let (normal, tension) = (rows.variable(), layer.interface.tension);
        let tensile_limit = layer.strength.criterion.tensile_limit(layer.strength.site(p, self.setup.reduction));
        let has_shear = layer.interface.roughness > 0.0 && !limits.has_no_strength();
        if has_shear {
            let shear = rows.variable() / layer.interface.roughness;
            if let Some(line) = limits.single_line() {
                let strength = (limits.intercept(&line) - normal * line.slope) / (1.0 - line.slope * line.slope).sqrt();
                rows.inequalities
                    .extend([strength - shear, strength + shear].map(|form| form * layer.interface.roughness));
            } else {
                // The traction is admissible if some stress along the surface completes it.
                let along = rows.variable();
                limits.confine(&mut rows, (normal + along) / 2.0, [(normal - along) / 2.0, shear], None);
            }
        }
        if !has_shear || (!tension && tensile_limit > 0.0) {
            self.limit_tension(&mut rows, normal, if tension { tensile_limit } else { 0.0 });
        }
        TractionBlock {
            first: self.push(rows, limits.size),
            has_shear,
            pore_pressure: layer.strength.pore_pressure_at(p),
        }
    }
}
