//! The native back end: a primal-dual interior-point method with Nesterov-Todd scaling and Mehrotra's
//! corrector.
//!
//! Each block is eliminated, which leaves the normal matrix `M = A H^-1 A^T` bordered by the dense
//! column of `t`: `M dy - f dt = r` and `f.dy + c dt = q`. A block may have free variables, so `H` has
//! a proximal term.

mod blocks;
mod cholesky;
mod cone;
mod lanes;
mod ordering;
mod symbolic;
mod targets;

use super::{Backend, ConicProgram, Half, Iterate, Outcome, Request, Work};
use crate::numeric::{dot, largest};
use blocks::{Family, Reach, Shape, Totals};
use cholesky::Cholesky;
use lanes::{Lanes, WIDTH};
use std::collections::BTreeMap;
use symbolic::Symbolic;
use targets::Aim;

pub(crate) struct Native;

const MOST_ITERATIONS: usize = 150;
/// Steps spent on making a dual ray exact.
const MOST_POLISH: usize = 20;
/// The duality gap at the start, for an objective of about 1.
const FIRST_GAP: f64 = 100.0;
/// The share of the way to the boundary of the cones that a step goes.
const TO_BOUNDARY: f64 = 0.97;
/// A step shorter than this is worth one more solve, to recentre it.
const SHORT_STEP: f64 = 0.6;
/// An objective past this size has run off along a ray.
const RUNAWAY: f64 = 1e10;

impl Backend for Native {
    fn solve(&self, program: &ConicProgram, request: &Request) -> Iterate {
        let Some(mut method) = Method::new(program, request) else { return Iterate::empty(program, Outcome::Stalled) };
        // The best point whose exact half was feasible, in case later ones lose that.
        let mut reserve: Option<Iterate> = None;
        let (mut least_error, mut idle, mut polish) = (f64::INFINITY, 0, 0);
        let outcome = loop {
            let state = method.linearise();
            let [exact, other] =
                if request.exact == Half::Primal { state.residuals } else { [state.residuals[1], state.residuals[0]] };
            let (is_feasible, is_close) =
                (exact <= request.feasibility, state.gap <= request.gap && other <= request.gap.max(1e-5) * 10.0);
            let error = (exact / request.feasibility).max(1.0).ln()
                + (state.gap / request.gap).max(1.0).ln()
                + (other / request.gap).max(1.0).ln();
            idle = if error < least_error - 0.05 { 0 } else { idle + 1 };
            least_error = least_error.min(error);
            if is_feasible && state.gap < 100.0 * request.gap && !is_close && idle == 0 {
                reserve = Some(method.export(Outcome::Stalled));
            }
            // No feasible point of any reasonable size can have an objective this far below the dual's.
            let is_ray = state.dual_objective < -if method.is_infeasible { 1.0 } else { 1e3 * method.t.abs().max(1.0) }
                && (method.is_infeasible || state.residuals[1] < 1e-5);
            // Only an exact primal half will be checked as a ray, and so must go the whole way.
            let is_runaway = if request.exact == Half::Primal {
                method.t > RUNAWAY && state.residuals[0] < 1e-9
            } else {
                method.t > 1e-3 * RUNAWAY && state.residuals[0] < 1e-7
            };
            match () {
                () if request.stop.is_due() => break Outcome::Stopped,
                () if !(state.gap + exact + other).is_finite() => break Outcome::Stalled,
                () if is_feasible && is_close => break Outcome::Optimal,
                () if is_runaway => break Outcome::Unbounded,
                () if is_ray && (request.exact == Half::Primal || is_feasible || polish == MOST_POLISH) => {
                    break Outcome::Infeasible;
                }
                () if is_ray && !method.is_infeasible => method.is_infeasible = true,
                () if is_ray => {
                    polish += 1;
                    method.step(&state);
                }
                () if method.is_infeasible => break Outcome::Stalled,
                () if method.work.iterations >= MOST_ITERATIONS || idle >= if state.gap < 1e-2 { 8 } else { 30 } => {
                    break Outcome::Stalled;
                }
                () => method.step(&state),
            }
        };
        match reserve {
            Some(reserve) if outcome == Outcome::Stalled => Iterate { work: method.work, ..reserve },
            _ => method.export(outcome),
        }
    }
}

/// How good the current point is.
struct State {
    totals: Totals,
    dual_objective: f64,
    /// The relative duality gap.
    gap: f64,
    /// The relative primal and dual residuals.
    residuals: [f64; 2],
}

/// The method's data. Vectors over the equalities are in the order of elimination.
struct Method<'a> {
    program: &'a ConicProgram,
    request: &'a Request,
    symbolic: Symbolic,
    cholesky: Cholesky,
    families: Vec<Family>,
    /// Each block's part of the normal matrix.
    products: Vec<Lanes>,
    /// The number of cones and inequalities.
    degree: f64,
    mu: f64,
    b: Vec<f64>,
    f: Vec<f64>,
    t: f64,
    y: Vec<f64>,
    primal_residual: Vec<f64>,
    /// The column of `t` after the blocks are eliminated, and `M^-1` times it.
    border: Vec<f64>,
    solved_border: Vec<f64>,
    dt: f64,
    dy: Vec<f64>,
    defect: Vec<f64>,
    correction: Vec<f64>,
    /// Once set, the primal residual is let be, and the steps only make the dual ray exact.
    is_infeasible: bool,
    /// Raises the proximal term once the normal equations prove too ill-conditioned to solve.
    stiffening: f64,
    work: Work,
}

impl<'a> Method<'a> {
    /// `None` if the factor is too large to index.
    fn new(program: &'a ConicProgram, request: &'a Request) -> Option<Self> {
        let (mut starts, mut rows, mut own) = (vec![0], Vec::new(), Vec::new());
        let mut shapes: BTreeMap<Shape, Vec<usize>> = BTreeMap::new();
        for (index, block) in program.blocks.iter().enumerate() {
            own.clear();
            own.extend(block.columns().flat_map(|column| program.column(column)).map(|(row, _)| row as u32));
            own.sort_unstable();
            own.dedup();
            rows.extend_from_slice(&own);
            starts.push(rows.len());
            let margin = program.g[block.rows()].iter().any(|&value| value != 0.0);
            shapes
                .entry(Shape {
                    variables: block.variables,
                    cones: block.cones,
                    inequalities: block.inequalities,
                    touched: own.len(),
                    margin,
                })
                .or_default()
                .push(index);
        }
        let mut symbolic = Symbolic::new(&program.row_groups, starts.windows(2).map(|range| &rows[range[0]..range[1]]));
        rows.iter_mut().for_each(|row| *row = symbolic.position[*row as usize]);
        starts.windows(2).for_each(|range| rows[range[0]..range[1]].sort_unstable());
        let touched = |block: usize| &rows[starts[block]..starts[block + 1]];
        let degree = program.blocks.iter().map(|block| block.cones + block.inequalities).sum::<usize>().max(1) as f64;
        let mu = FIRST_GAP / degree;

        // Blocks lie in memory in the order in which the factorisation needs them.
        let (mut families, mut cliques, mut products) = (Vec::new(), Vec::new(), 0);
        for (shape, mut members) in shapes {
            members.sort_by_cached_key(|&member| touched(member).first());
            cliques.extend(members.iter().enumerate().map(|(at, &member)| {
                (touched(member).first(), member, (products + at / WIDTH * shape.pairs()) * WIDTH + at % WIDTH)
            }));
            let length = members.len().div_ceil(WIDTH) * shape.pairs();
            families.push(Family::new(program, &symbolic.position, shape, members, products, touched, mu));
            products += length;
        }
        cliques.sort_by_key(|clique| clique.0);
        cliques.into_iter().for_each(|(_, member, products)| symbolic.add_clique(touched(member), products));
        u32::try_from(products * WIDTH).ok()?;
        u16::try_from(symbolic.supernodes.iter().map(|supernode| supernode.height()).max().unwrap_or(0)).ok()?;
        let zeros = vec![0.0; program.b.len()];
        let reordered = |values: &[f64]| {
            let mut reordered = zeros.clone();
            symbolic.position.iter().zip(values).for_each(|(&at, &value)| reordered[at as usize] = value);
            reordered
        };
        Some(Self {
            program,
            request,
            families,
            products: vec![Lanes::default(); products],
            cholesky: Cholesky::new(&symbolic),
            degree,
            mu,
            b: reordered(&program.b),
            f: reordered(&program.f),
            t: 0.0,
            y: zeros.clone(),
            primal_residual: zeros.clone(),
            border: zeros.clone(),
            solved_border: zeros.clone(),
            dt: 0.0,
            dy: zeros.clone(),
            defect: zeros.clone(),
            correction: zeros,
            is_infeasible: false,
            stiffening: 1.0,
            work: Work::default(),
            symbolic,
        })
    }

    /// Measures the current point and assembles the normal matrix there.
    fn linearise(&mut self) -> State {
        // The proximal term spoils the dual residual, and its absence the primal one. It follows the gap
        // down to a floor, below which the normal matrix would lose the mechanism to rounding.
        let (share, floor) = if self.request.exact == Half::Primal { (1e-1, 1e-3) } else { (1e-4, 1e-8) };
        let rho = (share * self.mu).max(self.stiffening * floor / self.degree);
        let mut totals = Totals::default();
        self.primal_residual
            .iter_mut()
            .zip(self.b.iter().zip(&self.f))
            .for_each(|(residual, (b, f))| *residual = b + self.t * f);
        self.border.copy_from_slice(&self.f);
        self.cholesky.diagonal.fill(0.0);
        for family in &mut self.families {
            family.linearise(
                (self.t, &self.y),
                (rho, f64::from(u8::from(!self.is_infeasible))),
                [&mut self.primal_residual, &mut self.border, &mut self.cholesky.diagonal],
                &mut self.products,
                &mut totals,
            );
        }
        let dual_objective = totals.h_dot_z - dot(&self.b, &self.y);
        let primal = largest(self.primal_residual.iter().map(|value| value.abs())).max(totals.worst_slack_residual)
            / self.t.abs().max(1.0);
        let dual = (totals.dual_residual
            + if self.is_infeasible { 0.0 } else { self.objective_residual(&totals).abs() })
            / dual_objective.abs().max(1.0);
        let gap = totals.complementarity / self.t.abs().max(self.request.least_scale);
        if self.is_infeasible {
            self.primal_residual.fill(0.0);
        }
        State { totals, dual_objective, gap, residuals: [primal, dual] }
    }

    fn objective_residual(&self, totals: &Totals) -> f64 {
        1.0 - dot(&self.f, &self.y) + totals.g_dot_z
    }

    fn step(&mut self, state: &State) {
        let started = std::time::Instant::now();
        self.cholesky.factor(&self.symbolic, &self.products);
        self.work.factor_seconds += started.elapsed().as_secs_f64();
        self.work.factor_flops += self.symbolic.flops;
        self.work.iterations += 1;

        let gap = state.totals.complementarity;
        let gap_after = |reach: &Reach, [primal, dual]: [f64; 2]| {
            gap + primal * reach.products[0] + dual * reach.products[1] + primal * dual * reach.products[2]
        };
        let lengths =
            |reach: &Reach, share: f64| reach.inverse_steps.map(|inverse| (share / inverse.max(1e-9)).min(1.0));
        let reach = self.direction(Aim::Predictor, state, false);
        let predicted = lengths(&reach, 1.0);
        // Closing the gap further than asked would only make feasibility harder to reach.
        let enough = if self.is_infeasible { 1.0 } else { (0.3 * self.request.gap / state.gap).min(1.0) };
        let wanted = (gap_after(&reach, predicted) / gap).clamp(0.0, 1.0).powi(3);
        let mu = wanted.max(enough) * gap / self.degree;
        // The predictor says little about the second-order term if it could hardly move.
        let second_order =
            if wanted < enough { (1.0 - enough).powi(2) } else { (predicted[0].min(predicted[1]) * 5.0).min(1.0) };
        let refine = self.request.exact == Half::Primal || state.gap < 1e-4;
        let mut reach = self.direction(Aim::Corrector { mu, second_order }, state, refine);
        let steps = lengths(&reach, 1.0);
        if steps[0].min(steps[1]) < SHORT_STEP {
            reach = self.direction(Aim::Recentre { mu, steps: steps.map(|step| (step + 0.2).min(1.0)) }, state, refine);
        }
        let steps = lengths(&reach, TO_BOUNDARY);
        self.mu = gap_after(&reach, steps).max(1e-3 * gap) / self.degree;
        self.families.iter_mut().for_each(|family| family.advance(self.dt, steps));
        self.t += steps[0] * self.dt;
        self.y.iter_mut().zip(&self.dy).for_each(|(y, dy)| *y += steps[1] * dy);
    }

    /// Solves the Newton system for one aim. With `refine`, repeats until the equalities hold well.
    fn direction(&mut self, aim: Aim, state: &State, refine: bool) -> Reach {
        const REFINEMENTS: usize = 4;
        self.correction.copy_from_slice(&self.primal_residual);
        let mut on_t = self.objective_residual(&state.totals)
            + self.families.iter_mut().map(|family| family.aim(aim, &mut self.correction)).sum::<f64>();
        self.dt = 0.0;
        self.dy.fill(0.0);
        let allowed = 0.1
            * self.t.abs().max(1.0)
            * self.request.feasibility.max(0.1 * state.residuals[0]).max(if self.request.exact == Half::Primal {
                0.0
            } else {
                self.request.gap
            });
        let (mut round, mut last_defect) = (0, f64::INFINITY);
        loop {
            if matches!(aim, Aim::Predictor) {
                self.solved_border.copy_from_slice(&self.border);
                self.cholesky.solve(&self.symbolic, &mut [&mut self.correction, &mut self.solved_border]);
            } else {
                self.cholesky.solve(&self.symbolic, &mut [&mut self.correction]);
            }
            let dt = (on_t - dot(&self.border, &self.correction))
                / (dot(&self.border, &self.solved_border) + state.totals.curvature);
            self.dt += dt;
            for ((dy, correction), solved) in self.dy.iter_mut().zip(&mut self.correction).zip(&self.solved_border) {
                *correction += dt * solved;
                *dy += *correction;
            }
            on_t -= dot(&self.border, &self.correction) + state.totals.curvature * dt;
            if refine {
                self.defect
                    .iter_mut()
                    .zip(self.primal_residual.iter().zip(&self.border))
                    .for_each(|(defect, (residual, border))| *defect = residual + self.dt * border);
            }
            let mut reach = Reach::default();
            for family in &mut self.families {
                family.follow((self.dt, &self.correction), round > 0, refine.then_some(&mut self.defect), &mut reach);
            }
            let defect = if refine { largest(self.defect.iter().map(|value| value.abs())) } else { 0.0 };
            if defect <= allowed || defect > 0.5 * last_defect || round == REFINEMENTS {
                if defect > 5.0 * allowed && matches!(aim, Aim::Corrector { .. }) {
                    self.stiffening = (4.0 * self.stiffening).min(100.0);
                }
                return reach;
            }
            (round, last_defect) = (round + 1, defect);
            std::mem::swap(&mut self.correction, &mut self.defect);
        }
    }

    fn export(&mut self, outcome: Outcome) -> Iterate {
        let y = self.symbolic.position.iter().map(|&at| self.y[at as usize]).collect();
        let mut iterate = Iterate { t: self.t, y, work: self.work, ..Iterate::empty(self.program, outcome) };
        self.families.iter_mut().for_each(|family| family.export(self.program, &mut iterate));
        iterate
    }
}
