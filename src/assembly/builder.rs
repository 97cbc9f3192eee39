//! Collects blocks and equalities in the model's units, and hands them over in dimensionless form.

use super::cones::ConeCache;
use super::confinement::Confinement;
use crate::field::{ISOTROPIC, Strain, Stress};
use crate::geometry::Point;
use crate::mesh::domain::{Domain, FACTORED, FIXED, Loads, RigidBody};
use crate::solver::{Block, ConicProgram, Iterate};

/// What every method needs to know, beside the mesh.
#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub domain: &'a Domain,
    /// The size of the stresses at collapse, roughly.
    pub stress: f64,
    pub reduction: f64,
    /// With a margin every load is fixed, and `t` is the share of a typical strength that each point can
    /// lose. Unlike a multiplier on gravity, that is finite on both sides of collapse.
    pub margin: bool,
    /// A large but finite value at which to stop `t`.
    pub cap: Option<f64>,
    /// Leaves the equalities empty, for a program that is only compared with another.
    pub cones_only: bool,
    /// The sides of the polygon that stands in for each cone, to make a linear program.
    pub sides: Option<usize>,
    /// The share of the strength that may be lost in fitting a curved criterion.
    pub fit_error: f64,
}

/// The unknown effective stress at one point: its mean, half the difference of `xx` and `yy`, `xy`, and
/// the hoop stress, as far as `components` goes. A stress that can only act `along` one direction has
/// that component, and then the hoop stress.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StressBlock {
    pub first: usize,
    pub components: usize,
    pub along: Option<Point>,
    pub pore_pressure: Loads<f64>,
}

impl StressBlock {
    /// The stress for a unit of each variable.
    fn basis(&self) -> [Stress; 4] {
        let hoop = Stress::w();
        match self.along {
            Some(t) => [Stress::new(t.x * t.x, t.y * t.y, t.x * t.y, 0.0), hoop, hoop, hoop],
            None => [
                if self.components == 4 { ISOTROPIC - hoop } else { ISOTROPIC },
                Stress::new(1.0, -1.0, 0.0, 0.0),
                Stress::z(),
                hoop,
            ],
        }
    }
}

/// The unknown effective normal stress on a surface, and its shear stress unless it is smooth.
#[derive(Clone, Copy, Debug)]
pub(super) struct TractionBlock {
    pub first: usize,
    pub has_shear: bool,
    pub pore_pressure: Loads<f64>,
}

pub(super) struct Builder<'a> {
    pub setup: Setup<'a>,
    /// Whether any stand-in for a yield surface must lie inside it.
    pub inside: bool,
    pub cache: ConeCache,
    pub confinement: Confinement,
    pub program: ConicProgram,
    pub variables: usize,
    entries: Vec<(u32, u32, f64)>,
}

/// A program, with what turns its solution back into the model's units.
pub(crate) struct Assembled {
    pub program: ConicProgram,
    stress: f64,
    /// The load factor for `t = 1`.
    pub load_factor_unit: f64,
    /// What each equality was multiplied by.
    row_scales: Vec<f64>,
}

impl<'a> Builder<'a> {
    pub fn new(setup: Setup<'a>, inside: bool) -> Self {
        let program = ConicProgram {
            a: sprs::CsMat::zero((0, 0)),
            b: vec![],
            f: vec![],
            row_groups: vec![],
            blocks: vec![],
            coefficients: vec![],
            h: vec![],
            g: vec![],
        };
        Self {
            setup,
            inside,
            cache: ConeCache::default(),
            confinement: Confinement::new(setup.domain),
            program,
            variables: 0,
            entries: Vec::new(),
        }
    }

    /// Adds a group of equalities, and gives the first.
    pub fn rows(&mut self, count: usize) -> usize {
        let first = self.program.b.len();
        self.program.row_groups.resize(first + count, first);
        self.program.b.resize(first + count, 0.0);
        self.program.f.resize(first + count, 0.0);
        first
    }

    /// One equality for each free motion of each body, with the body's loads on its right-hand side.
    pub fn body_rows(&mut self) -> Vec<[Option<usize>; 3]> {
        let domain = self.setup.domain;
        let rows = |body: &RigidBody| {
            [0, 1, 2].map(|motion| {
                let row = body.free[motion].then(|| self.rows(1))?;
                self.load(row, body.load.map(|load| load[motion]));
                Some(row)
            })
        };
        domain.bodies.iter().map(rows).collect()
    }

    /// Adds to the right-hand side of an equality.
    pub fn load(&mut self, row: usize, load: Loads<f64>) {
        self.program.b[row] += load[FIXED];
        self.program.f[row] += load[FACTORED];
    }

    /// Adds the work of a total stress on `form` to the left-hand side of an equality.
    pub fn add_stress(&mut self, row: usize, block: &StressBlock, form: Strain) {
        if self.setup.cones_only {
            return;
        }
        let (volume, basis) = (form.dot(&ISOTROPIC), block.basis());
        // A direction that is square to the form but for rounding must not be left a tiny coefficient.
        let noise = if block.along.is_some() { 1e-9 * form.norm() } else { 0.0 };
        let coefficients = (0..block.components).map(|k| (row as u32, (block.first + k) as u32, form.dot(&basis[k])));
        self.entries.extend(coefficients.filter(|entry| entry.2.abs() > noise));
        self.load(row, block.pore_pressure.map(|pressure| pressure * volume));
    }

    /// Adds the work of a total traction on an opening and a sliding.
    pub fn add_traction(&mut self, row: usize, block: &TractionBlock, opening: f64, sliding: f64) {
        self.entries.push((row as u32, block.first as u32, opening));
        self.entries.extend(block.has_shear.then_some((row as u32, block.first as u32 + 1, sliding)));
        self.load(row, block.pore_pressure.map(|pressure| pressure * opening));
    }

    /// Scales stresses and `t` to about one, and every equality to unit length.
    pub fn finish(mut self) -> Assembled {
        let Setup { domain, stress, margin, cap, .. } = self.setup;
        // For a margin, a loss of all the strength is as far as `t` need go.
        if let Some(cap) = if margin { Some(1.0) } else { cap } {
            self.program.blocks.push(Block {
                first_variable: self.variables,
                first_row: self.program.h.len(),
                first_coefficient: 0,
                variables: 0,
                cones: 0,
                inequalities: 1,
                scale: 1.0,
            });
            self.program.h.push(cap);
            self.program.g.push(-1.0);
        }
        let load_factor_unit = if margin { 1.0 } else { stress / domain.load_stress[FACTORED] };
        let mut a = by_columns(self.program.b.len(), self.variables, self.entries);
        let mut squares = vec![0.0; a.rows()];
        a.indices().iter().zip(a.data()).for_each(|(&row, value)| squares[row] += value * value);
        let mut row_scales = Vec::with_capacity(squares.len());
        for ((square, b), f) in squares.into_iter().zip(&mut self.program.b).zip(&mut self.program.f) {
            let scale = if square > 0.0 { 1.0 / square.sqrt() } else { 1.0 };
            (*b, *f) = (*b * scale / stress, *f * scale * load_factor_unit / stress);
            if square == 0.0 && b.abs() + f.abs() < 1e-9 {
                (*b, *f) = (0.0, 0.0);
            }
            row_scales.push(scale);
        }
        let rows = a.indices().to_vec();
        a.data_mut().iter_mut().zip(rows).for_each(|(value, row)| *value *= row_scales[row]);
        Assembled { program: ConicProgram { a, ..self.program }, stress, load_factor_unit, row_scales }
    }
}

/// Sums entries that repeat, and drops the zeros.
fn by_columns(rows: usize, columns: usize, entries: Vec<(u32, u32, f64)>) -> sprs::CsMat<f64> {
    let mut ends = vec![0; columns + 1];
    entries.iter().for_each(|&(_, column, _)| ends[column as usize + 1] += 1);
    (0..columns).for_each(|column| ends[column + 1] += ends[column]);
    let mut sorted = vec![(0, 0.0); entries.len()];
    for (row, column, value) in entries {
        sorted[ends[column as usize]] = (row, value);
        ends[column as usize] += 1;
    }
    let (mut starts, mut indices, mut values, mut start) =
        (vec![0], Vec::with_capacity(sorted.len()), Vec::with_capacity(sorted.len()), 0);
    for &end in &ends[..columns] {
        let column = &mut sorted[std::mem::replace(&mut start, end)..end];
        column.sort_by_key(|(row, _)| *row);
        for run in column.chunk_by(|a, b| a.0 == b.0) {
            let sum: f64 = run.iter().map(|(_, value)| value).sum();
            if sum != 0.0 {
                indices.push(run[0].0 as usize);
                values.push(sum);
            }
        }
        starts.push(indices.len());
    }
    sprs::CsMat::new_csc((rows, columns), starts, indices, values)
}

impl Assembled {
    /// The total stress in a block.
    pub(super) fn stress(&self, block: &StressBlock, iterate: &Iterate) -> Stress {
        let pore_pressure =
            block.pore_pressure[FIXED] + iterate.t * self.load_factor_unit * block.pore_pressure[FACTORED];
        let effective: Stress = block
            .basis()
            .iter()
            .zip(&iterate.x[block.first..][..block.components])
            .map(|(unit, value)| unit * *value)
            .sum();
        effective * self.stress - ISOTROPIC * pore_pressure
    }

    /// The multiplier of an equality. The factored loads do unit work on these.
    pub(super) fn multiplier(&self, row: usize, iterate: &Iterate) -> f64 {
        iterate.y[row] * self.row_scales[row] * self.load_factor_unit / self.stress
    }

    /// The strain rate that the multipliers put on a block, integrated over its share of the volume.
    pub(super) fn dual_strain(&self, block: &StressBlock, iterate: &Iterate) -> Strain {
        let work = |k: usize| {
            if k < block.components && block.along.is_none() {
                self.program.column(block.first + k).map(|(row, value)| value * iterate.y[row]).sum()
            } else {
                0.0
            }
        };
        Strain::new((work(0) + work(1)) / 2.0, (work(0) - work(1)) / 2.0, work(2), work(3))
            * (self.load_factor_unit / self.stress)
    }
}
