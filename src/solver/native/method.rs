//! The current point of the interior-point method, and the step from it to the next.
//!
//! Each block is eliminated, which leaves the normal matrix `M = A H^-1 A^T` bordered by the dense
//! column of `t`: `M dy - f dt = r` and `f.dy + c dt = q`. A block may have free variables, so `H`
//! has a proximal term.

use super::batch::{Reach, Shape, Totals};
use super::drift::Drifting;
use super::factor::{Factor, Order};
use super::family::{Family, Point, System};
use super::lanes::{Lanes, WIDTH, ZERO};
use super::normal::Clique;
use super::targets::Aim;
use super::vectors::{add_multiple, dot, largest_size};
use crate::numeric::largest;
use crate::solver::{ConicProgram, Drifted, Half, Iterate, Outcome, Request, Work};
use std::collections::BTreeMap;

/// The share of the way to the boundary of the cones that a long step goes.
const TO_BOUNDARY: f64 = 0.97;
/// A step shorter than this is worth another solve, to recentre it.
const SHORT_STEP: f64 = 0.9;
const MOST_RECENTRINGS: usize = 3;
/// A step shorter than this would leave the point against the boundary, so it only centres instead.
const JAMMED: f64 = 0.15;

/// The least and the greatest proximal term of a solve for a mechanism, as shares of `mu`.
const DUAL_SHARES: [f64; 2] = [1e-4, 1e-2];
/// The share of the duality gap that rounding may take from the objective in one step.
const MOST_LEAK: f64 = 0.03;
/// Below this the dual objective may be on a ray, which a large proximal term would spoil.
const RUNNING_OFF: f64 = -10.0;

/// How good the current point is.
pub(super) struct State {
    complementarity: f64,
    /// That of the dual's equation for `t`.
    objective_residual: f64,
    /// The second derivative in `t` that is left once the blocks have adjusted.
    curvature: f64,
    pub dual_objective: f64,
    /// The relative duality gap.
    pub gap: f64,
    /// The relative primal and dual residuals.
    pub residuals: [f64; 2],
    /// While the cones drift: how fast the margin falls with their parameter.
    pub slope: f64,
}

/// The method's data. Vectors over the equalities are in the order of elimination.
pub(super) struct Method<'a> {
    program: &'a ConicProgram,
    request: &'a Request<'a>,
    order: Order,
    cholesky: Factor,
    families: Vec<Family>,
    /// Each block's part of the normal matrix.
    products: Vec<Lanes>,
    /// The number of cones and inequalities, with three for each matrix.
    degree: f64,
    mu: f64,
    b: Vec<Lanes>,
    f: Vec<Lanes>,
    pub t: f64,
    y: Vec<Lanes>,
    primal_residual: Vec<Lanes>,
    /// The column of `t` after the blocks are eliminated, and `M^-1` times it.
    border: Vec<Lanes>,
    solved_border: Vec<Lanes>,
    /// The second derivative in `t` that is left once the equalities hold too.
    stiffness: f64,
    /// The shares of the last step, which the blocks take when they are next linearised.
    shares: Option<[f64; 2]>,
    dt: f64,
    dy: Vec<Lanes>,
    defect: Vec<Lanes>,
    defect_on_t: f64,
    correction: Vec<Lanes>,
    /// Once set, the primal residual is let be, and the steps only make the dual ray exact.
    pub is_infeasible: bool,
    /// Raises the proximal term once the normal equations prove too ill-conditioned to solve.
    stiffening: f64,
    /// The proximal term of a solve for a mechanism, as a share of `mu`.
    dual_share: f64,
    /// The work of `y` on the primal residual, if the last step was solved exactly.
    expected_leak: f64,
    pub drifting: Option<Drifting>,
    pub work: Work,
}

impl<'a> Method<'a> {
    /// `None` if the factor is too large to index.
    pub fn new(program: &'a ConicProgram, request: &'a Request) -> Option<Self> {
        let (mut starts, mut rows, mut own) = (vec![0], Vec::new(), Vec::new());
        let mut shapes: BTreeMap<Shape, Vec<usize>> = BTreeMap::new();
        for (index, block) in program.blocks.iter().enumerate() {
            own.clear();
            own.extend(
                block
                    .columns()
                    .flat_map(|column| program.column(column))
                    .map(|(row, _)| row as u32),
            );
            own.sort_unstable();
            own.dedup();
            rows.extend_from_slice(&own);
            starts.push(rows.len());
            let margin = program.g[block.rows()].iter().any(|&value| value != 0.0)
                || request
                    .drift
                    .is_some_and(|drift| drift.moves(program, block));
            shapes
                .entry(Shape {
                    variables: block.variables,
                    cones: block.cones,
                    matrices: block.matrices,
                    inequalities: block.inequalities,
                    touched: own.len(),
                    margin,
                })
                .or_default()
                .push(index);
        }
        let order = Order::new(
            program,
            starts.windows(2).map(|range| &rows[range[0]..range[1]]),
        );
        for row in &mut rows {
            *row = order.position[*row as usize];
        }
        starts
            .windows(2)
            .for_each(|range| rows[range[0]..range[1]].sort_unstable());
        let touched = |block: usize| &rows[starts[block]..starts[block + 1]];
        let degree = program
            .blocks
            .iter()
            .map(|block| block.cones + 3 * block.matrices + block.inequalities)
            .sum::<usize>()
            .max(1) as f64;
        let mu = request.first_gap / degree;

        // Blocks lie in memory in the order in which the factorisation needs them.
        let (mut families, mut cliques, mut products) = (Vec::new(), Vec::new(), 0);
        for (shape, mut members) in shapes {
            members.sort_by_cached_key(|&member| touched(member).first());
            cliques.extend(members.iter().enumerate().map(|(at, &member)| Clique {
                rows: touched(member),
                products: (products + at / WIDTH * shape.pairs()) * WIDTH + at % WIDTH,
            }));
            let length = members.len().div_ceil(WIDTH) * shape.pairs();
            families.push(Family::new(
                program,
                &order.position,
                shape,
                members,
                products,
                touched,
                mu,
            ));
            products += length;
        }
        u32::try_from(products * WIDTH).ok()?;
        let cholesky = Factor::new(&order, &cliques)?;
        let zeros = vec![ZERO; order.length];
        Some(Self {
            program,
            request,
            families,
            products: vec![Lanes::default(); products],
            cholesky,
            degree,
            mu,
            b: order.placed(&program.b),
            f: order.placed(&program.f),
            t: 0.0,
            y: zeros.clone(),
            primal_residual: zeros.clone(),
            border: zeros.clone(),
            solved_border: zeros.clone(),
            stiffness: 0.0,
            shares: None,
            dt: 0.0,
            dy: zeros.clone(),
            defect: zeros.clone(),
            defect_on_t: 0.0,
            correction: zeros,
            is_infeasible: false,
            stiffening: 1.0,
            dual_share: DUAL_SHARES[0],
            expected_leak: 0.0,
            drifting: None,
            work: Work::default(),
            order,
        })
    }

    /// Measures the current point and assembles the normal matrix there.
    pub fn linearise(&mut self) -> State {
        // The proximal term spoils the dual residual, and its absence the primal one. It follows
        // the gap down to a floor, below which the normal matrix would lose the mechanism
        // to rounding.
        let (share, floor) = if self.request.exact == Half::Primal {
            (1e-1, 1e-3)
        } else {
            (self.dual_share, 1e-8)
        };
        // The matrix's condition grows with the program, and so must the term.
        let growth = (self.degree / 1e4).clamp(1.0, 10.0);
        let rho = growth * (share * self.mu).max(self.stiffening * floor / self.degree);
        self.primal_residual.copy_from_slice(&self.b);
        add_multiple(&mut self.primal_residual, self.t, &self.f);
        self.border.copy_from_slice(&self.f);
        self.correction.fill(ZERO);
        let point = Point {
            t: self.t,
            y: &self.y,
            last_step: self.shares.take().map(|shares| (self.dt, shares)),
            rho,
            enforce: if self.is_infeasible { 0.0 } else { 1.0 },
            drift: (self.drifting.as_mut()).map(|drifting| std::mem::take(&mut drifting.pending)),
        };
        let mut system = System {
            primal_residual: &mut self.primal_residual,
            border: &mut self.border,
            right_side: &mut self.correction,
            on_t: ZERO,
            products: &mut self.products,
            totals: Default::default(),
        };
        for family in &mut self.families {
            family.linearise(point, &mut system);
        }
        let System { totals, on_t, .. } = system;
        let state = match self.drifting {
            Some(drifting) => self.drifting_state(&totals, drifting.margin),
            None => self.state(&totals),
        };
        if self.is_infeasible {
            self.primal_residual.fill(ZERO);
        } else {
            self.stiffen_if_leaking(&state);
        }
        self.defect_on_t = state.objective_residual + on_t.sum();
        state
    }

    /// Where strengths are small beside the stresses, the free variables swamp the normal matrix, and
    /// its factor no longer holds the equalities. The mechanism is then optimal for other loads.
    fn stiffen_if_leaking(&mut self, state: &State) {
        let leak = dot(&self.y, &self.primal_residual) - self.expected_leak;
        if state.dual_objective < RUNNING_OFF {
            self.dual_share = DUAL_SHARES[0];
        } else if leak.abs() > MOST_LEAK * state.complementarity {
            self.dual_share = (10.0 * self.dual_share).min(DUAL_SHARES[1]);
        }
    }

    fn state(&self, totals: &Totals) -> State {
        let dual_objective = totals.h_dot_z.sum() - dot(&self.b, &self.y);
        let objective_residual = 1.0 - dot(&self.f, &self.y) + totals.g_dot_z.sum();
        let primal = largest([
            largest_size(&self.primal_residual),
            totals.worst_slack_residual.greatest(),
        ]);
        let mut dual = totals.dual_residual.sum();
        if !self.is_infeasible {
            dual += objective_residual.abs();
        }
        let complementarity = totals.complementarity.sum();
        State {
            complementarity,
            objective_residual,
            curvature: totals.curvature.sum(),
            dual_objective,
            gap: complementarity / self.t.abs().max(self.request.least_scale),
            residuals: [
                primal / self.t.abs().max(1.0),
                dual / dual_objective.abs().max(1.0),
            ],
            slope: 0.0,
        }
    }

    /// The multipliers may have any size, since only the parameter's greatest value is sought. Each
    /// drift leaves a residual of the second order, which does not count against the exact half: the
    /// field is checked a little short of where the cones ended.
    fn drifting_state(&self, totals: &Totals, margin: f64) -> State {
        let size = -totals.margin_dot_z.sum();
        let complementarity = totals.complementarity.sum();
        let equalities = largest_size(&self.primal_residual);
        let slacks = totals.worst_slack_residual.greatest();
        let dual = totals.dual_residual.sum() / size;
        let of_drift = totals.drifting_residual.sum() / size;
        State {
            complementarity,
            objective_residual: 0.0,
            curvature: totals.curvature.sum(),
            dual_objective: margin + (totals.h_dot_z.sum() - dot(&self.b, &self.y)) / size,
            gap: complementarity / size,
            residuals: match self.request.exact {
                Half::Primal => [equalities, largest([dual, slacks])],
                Half::Dual => [largest([equalities, slacks, of_drift]), dual - of_drift],
            },
            slope: -totals.g_dot_z.sum() / size,
        }
    }

    pub fn step(&mut self, state: &State) {
        self.work.iterations += 1;

        let gap = state.complementarity;
        let gap_after = |reach: &Reach, [primal, dual]: [f64; 2]| {
            gap + primal * reach.products[0].sum()
                + dual * reach.products[1].sum()
                + primal * dual * reach.products[2].sum()
        };
        let lengths = |reach: &Reach| {
            reach
                .inverse_steps
                .map(|inverse| 1.0 / inverse.greatest().max(1.0))
        };
        let reach = self.predictor(state);
        let predicted = lengths(&reach);
        // Closing the gap further than asked would only make feasibility harder to reach.
        let enough = if self.is_infeasible {
            1.0
        } else {
            (0.3 * self.request.gap / state.gap).min(1.0)
        };
        let wanted = (gap_after(&reach, predicted) / gap).clamp(0.0, 1.0).powi(3);
        let mu = wanted.max(enough) * gap / self.degree;
        // The predictor says little about the second-order term if it could hardly move.
        let second_order = if wanted < enough {
            (1.0 - enough).powi(2)
        } else {
            (predicted[0].min(predicted[1]) * 5.0).min(1.0)
        };
        let refine = self.request.exact == Half::Primal || state.gap < 1e-4;
        let mut reach = self.direction(Aim::Corrector { mu, second_order }, state, refine);
        let mut last_step = 0.0;
        // Recentring holds a point back from running off along a ray, so it waits until there can
        // be none.
        let is_nearly_feasible = largest(state.residuals) < 3e-3;
        for _ in (0..MOST_RECENTRINGS).filter(|_| is_nearly_feasible) {
            let steps = lengths(&reach);
            let step = steps[0].min(steps[1]);
            if step >= SHORT_STEP || step < std::mem::replace(&mut last_step, step) {
                break;
            }
            reach = self.direction(
                Aim::Recentre {
                    mu,
                    steps: steps.map(|step| (step + 0.35).min(1.0)),
                },
                state,
                refine,
            );
        }
        let [primal, dual] = lengths(&reach);
        if is_nearly_feasible && primal.min(dual) < JAMMED {
            let centre = Aim::Corrector {
                mu: gap / self.degree,
                second_order: 0.0,
            };
            reach = self.direction(centre, state, refine);
        }
        if refine {
            reach = self.refine(reach, state);
        }
        // A short step gains little by going near the boundary, and the next would jam there.
        let steps = reach.inverse_steps.map(|inverse| {
            let longest = 1.0 / inverse.greatest().max(1e-9);
            (longest * (0.8 + longest).min(TO_BOUNDARY)).min(1.0)
        });
        self.mu = gap_after(&reach, steps).max(1e-3 * gap) / self.degree;
        self.shares = Some(steps);
        add_multiple(&mut self.y, steps[1], &self.dy);
        self.expected_leak = (1.0 - steps[0]) * dot(&self.y, &self.primal_residual);
        match (&mut self.drifting, self.request.exact) {
            (Some(drifting), Half::Primal) => drifting.advance(steps[0] * self.dt),
            (Some(drifting), Half::Dual) => drifting.advance(steps[1] * self.dt),
            (None, _) => {
                self.t += steps[0] * self.dt;
                self.drift_if_ready((1.0 - steps[0]) * state.residuals[0]);
            }
        }
    }

    fn drift_if_ready(&mut self, primal_residual: f64) {
        let Some(drift) = self.request.drift.filter(|_| !self.is_infeasible) else {
            return;
        };
        let point = [self.t, self.mu * self.degree, primal_residual];
        self.drifting = Drifting::start(self.request.exact, self.request.gap, point);
        if self.drifting.is_some() {
            // The margin that is held becomes part of `h`.
            self.t = 0.0;
            for family in &mut self.families {
                family.start_drift(self.program, drift);
            }
        }
    }

    /// Factors the normal matrix, and solves for the right-hand side that came with it.
    fn predictor(&mut self, state: &State) -> Reach {
        add_multiple(&mut self.correction, 1.0, &self.primal_residual);
        self.solved_border.copy_from_slice(&self.border);
        let started = std::time::Instant::now();
        let sides = &mut [&mut self.correction[..], &mut self.solved_border];
        self.cholesky.factor(&self.products, sides);
        self.work.factor_seconds += started.elapsed().as_secs_f64();
        self.work.factor_flops += self.order.flops;
        self.stiffness = dot(&self.border, &self.solved_border) + state.curvature;
        self.add_correction(state, false, false)
    }

    /// Solves the Newton system for another aim. With `measure`, notes by how much the step misses the
    /// equalities.
    fn direction(&mut self, aim: Aim, state: &State, measure: bool) -> Reach {
        self.correction.copy_from_slice(&self.primal_residual);
        self.defect_on_t = state.objective_residual;
        for family in &mut self.families {
            self.defect_on_t += family.aim(aim, &mut self.correction);
        }
        self.cholesky.solve(&mut self.correction);
        self.add_correction(state, false, measure)
    }

    /// Corrects a measured direction until the equalities hold well.
    fn refine(&mut self, mut reach: Reach, state: &State) -> Reach {
        const REFINEMENTS: usize = 4;
        let inexact = if self.request.exact == Half::Primal {
            0.0
        } else {
            self.request.gap
        };
        let allowed = 0.1
            * self.t.abs().max(1.0)
            * self
                .request
                .feasibility
                .max(0.1 * state.residuals[0])
                .max(inexact);
        let (mut round, mut last_defect) = (0, f64::INFINITY);
        loop {
            let defect = largest_size(&self.defect);
            if defect <= allowed || defect > 0.5 * last_defect || round == REFINEMENTS {
                if defect > 5.0 * allowed {
                    self.stiffening = (4.0 * self.stiffening).min(100.0);
                }
                return reach;
            }
            (round, last_defect) = (round + 1, defect);
            std::mem::swap(&mut self.correction, &mut self.defect);
            self.cholesky.solve(&mut self.correction);
            reach = self.add_correction(state, true, true);
        }
    }

    /// Adds the solved `correction` to the step, with the change of `t` that goes with it.
    fn add_correction(&mut self, state: &State, refining: bool, measure: bool) -> Reach {
        let dt = (self.defect_on_t - dot(&self.border, &self.correction)) / self.stiffness;
        add_multiple(&mut self.correction, dt, &self.solved_border);
        if refining {
            self.dt += dt;
            add_multiple(&mut self.dy, 1.0, &self.correction);
        } else {
            self.dt = dt;
            self.dy.copy_from_slice(&self.correction);
        }
        if measure {
            self.defect_on_t -= dot(&self.border, &self.correction) + state.curvature * dt;
            self.defect.copy_from_slice(&self.primal_residual);
            add_multiple(&mut self.defect, self.dt, &self.border);
        }
        let mut reach = Reach::default();
        for family in &mut self.families {
            family.follow(
                (self.dt, &self.correction),
                refining,
                measure.then_some(&mut self.defect),
                &mut reach,
            );
        }
        reach
    }

    pub fn export(&mut self, outcome: Outcome, state: &State) -> Iterate {
        let y = self.order.unplaced(&self.y);
        let mut iterate = Iterate {
            t: self.t,
            y,
            drifted: self.drifting.map(|drifting| Drifted {
                shift: drifting.shift,
                to_root: match self.request.exact {
                    Half::Primal => 0.0,
                    Half::Dual => state.dual_objective / state.slope,
                },
            }),
            work: self.work,
            ..Iterate::empty(self.program, outcome)
        };
        self.families
            .iter_mut()
            .for_each(|family| family.export(self.program, &mut iterate));
        iterate
    }
}
