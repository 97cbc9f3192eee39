//! Conic programs and the back ends that solve them. Nothing here knows about soil.

mod clarabel;
#[cfg(feature = "highs")]
mod highs;
mod least_change;
mod native;
#[cfg(test)]
mod tests;

pub(crate) use self::clarabel::Clarabel;
#[cfg(feature = "highs")]
pub(crate) use self::highs::Highs;
pub(crate) use ::clarabel::algebra::CscMatrix;
pub(crate) use least_change::LeastChange;
pub(crate) use native::{Dissection, Native};

use crate::stop::Stop;
use std::ops::Range;

/// Maximise `t` subject to `A x = b + t f` and, for each block of `x`, `G x + h + t g` in its
/// cones.
///
/// The dual has multipliers `y` for the equalities and `z` in the cones: minimise `h.z - b.y`
/// subject to `A^T y + G^T z = 0` and `f.y - g.z = 1`.
#[derive(Clone, Debug)]
pub(crate) struct ConicProgram {
    /// By columns.
    pub a: CscMatrix,
    pub b: Vec<f64>,
    pub f: Vec<f64>,
    /// Consecutive equalities that touch much the same blocks share a number, which speeds up
    /// ordering.
    pub row_groups: Vec<usize>,
    /// For a program in three dimensions: when to eliminate each equality, from a [`Dissection`].
    /// If it is empty, the solver finds an order.
    pub row_ranks: Vec<u32>,
    pub blocks: Vec<Block>,
    /// Each block's `G`, row by row.
    pub coefficients: Vec<f64>,
    pub h: Vec<f64>,
    pub g: Vec<f64>,
}

/// A few variables that share cones. Its rows are three for each second-order cone
/// `u0 >= |(u1, u2)|`, six for each positive semidefinite matrix, and then one for each inequality
/// `u >= 0`. A matrix is `(xx, xy, yy, xz, yz, zz)`, with `xy`, `xz` and `yz` times the root of 2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    pub first_variable: usize,
    pub first_row: usize,
    pub first_coefficient: usize,
    pub variables: usize,
    pub cones: usize,
    pub matrices: usize,
    pub inequalities: usize,
    /// The likely size of its variables, at most 1.
    pub scale: f64,
}

pub(crate) const MOST_BLOCK_VARIABLES: usize = 8;

impl Block {
    pub fn columns(&self) -> Range<usize> {
        self.first_variable..self.first_variable + self.variables
    }

    pub fn rows(&self) -> Range<usize> {
        self.first_row..self.first_row + 3 * self.cones + 6 * self.matrices + self.inequalities
    }
}

impl ConicProgram {
    /// The coefficients of a block's variables in one of its rows.
    pub fn cone_row(&self, block: &Block, row: usize) -> &[f64] {
        &self.coefficients[block.first_coefficient + (row - block.first_row) * block.variables..]
            [..block.variables]
    }

    /// The entries of a column of `A`, by row.
    pub fn column(&self, column: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let range = self.a.colptr[column]..self.a.colptr[column + 1];
        self.a.rowval[range.clone()]
            .iter()
            .copied()
            .zip(self.a.nzval[range].iter().copied())
    }

    pub fn dual_objective(&self, iterate: &Iterate) -> f64 {
        crate::numeric::dot(&self.h, &iterate.z) - crate::numeric::dot(&self.b, &iterate.y)
    }

    /// Whether a solve that stalled came near enough to its optimum to steer by.
    pub fn is_settled(&self, iterate: &Iterate) -> bool {
        iterate.work.iterations > 0
            && (self.dual_objective(iterate) - iterate.t).abs() < 1e-3 * iterate.t.abs().max(1.0)
    }

    /// `G x + h`, for every row of every block.
    pub fn cone_values<'a>(&'a self, x: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        self.blocks.iter().flat_map(move |block| {
            block.rows().map(move |row| {
                self.h[row] + crate::numeric::dot(self.cone_row(block, row), &x[block.columns()])
            })
        })
    }
}

/// The half of a solution that will be checked, and so must be feasible to rounding error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Half {
    Primal,
    Dual,
}

/// The cones of a program as they are when some parameter has shifted a little, which lowers `t`.
#[derive(Clone, Copy)]
pub(crate) struct Drift<'a> {
    /// It has the program's blocks.
    pub cones: &'a ConicProgram,
    pub shift: f64,
}

impl Drift<'_> {
    fn moves(&self, program: &ConicProgram, block: &Block) -> bool {
        block.rows().any(|row| {
            self.cones.h[row] != program.h[row]
                || self.cones.cone_row(block, row) != program.cone_row(block, row)
        })
    }
}

/// Where a solve left the cones, in the parameter of their [`Drift`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Drifted {
    pub shift: f64,
    /// The further shift at which the exact half's objective would be zero.
    pub to_root: f64,
}

#[derive(Clone)]
pub(crate) struct Request<'a> {
    pub exact: Half,
    /// The duality gap to reach, relative to `|t|` or to `least_scale` if that is larger.
    pub gap: f64,
    pub least_scale: f64,
    /// The duality gap at which the native solver starts, for an objective of about 1.
    pub first_gap: f64,
    /// The residual that the exact half may have.
    pub feasibility: f64,
    /// The duality gap at which to keep [`Iterate::early_y`]. Zero keeps none.
    pub early_gap: f64,
    /// The native solver stalls at once when a nearly feasible dual shows that `t` is below this.
    pub hopeless_below: f64,
    /// Lets the native solver move the cones to where `t` is zero, if that is near.
    pub drift: Option<Drift<'a>>,
    pub stop: Stop,
    /// The native solver calls it before each step, with the duality gap.
    pub on_step: &'a (dyn Fn(f64) + Sync),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Optimal,
    /// `y` and `z` are a direction that proves it.
    Infeasible,
    /// `x` and `t` are a direction, or a point far along one, that proves it.
    Unbounded,
    Stopped,
    /// Progress ended short of the request. The point may still pass a check.
    Stalled,
}

#[derive(Clone, Debug)]
pub(crate) struct Iterate {
    pub outcome: Outcome,
    pub t: f64,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub z: Vec<f64>,
    /// `y` as it was on the way there. Only the native solver keeps it.
    pub early_y: Option<Vec<f64>>,
    /// If it is set, the point belongs to the cones as they ended, and `t` is zero.
    pub drifted: Option<Drifted>,
    pub work: Work,
}

/// What a solve cost. The factorisation is timed only by the native solver.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Work {
    pub iterations: usize,
    pub factor_flops: f64,
    pub factor_seconds: f64,
}

impl std::ops::Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            iterations: self.iterations + other.iterations,
            factor_flops: self.factor_flops + other.factor_flops,
            factor_seconds: self.factor_seconds + other.factor_seconds,
        }
    }
}

impl Iterate {
    /// `y` short of the optimum, if that was kept. There it still blends every mechanism that is within
    /// the duality gap of the weakest.
    pub fn steering_y(&self) -> &[f64] {
        match &self.early_y {
            Some(early) if self.outcome != Outcome::Infeasible => early,
            _ => &self.y,
        }
    }

    fn empty(program: &ConicProgram, outcome: Outcome) -> Self {
        Self {
            outcome,
            t: 0.0,
            x: vec![0.0; program.a.n],
            y: vec![0.0; program.b.len()],
            z: vec![0.0; program.h.len()],
            early_y: None,
            drifted: None,
            work: Work::default(),
        }
    }
}

pub(crate) trait Backend: Sync {
    fn solve(&self, program: &ConicProgram, request: &Request) -> Iterate;
}
