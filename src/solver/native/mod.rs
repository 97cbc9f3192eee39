//! The native back end: a primal-dual interior-point method with Nesterov-Todd scaling and
//! Mehrotra's corrector. This file decides when it has finished, and with what outcome.

mod blocks;
mod cholesky;
mod cone;
mod lanes;
mod large_fronts;
mod method;
mod ordering;
mod symbolic;
mod targets;

use super::{Backend, ConicProgram, Half, Iterate, Outcome, Request};
use method::Method;

pub(crate) struct Native;

const MOST_ITERATIONS: usize = 150;
/// Steps spent on making a dual ray exact.
const MOST_POLISH: usize = 20;
/// An objective past this size has run off along a ray.
const RUNAWAY: f64 = 1e10;

impl Backend for Native {
    fn solve(&self, program: &ConicProgram, request: &Request) -> Iterate {
        let Some(mut method) = Method::new(program, request) else {
            return Iterate::empty(program, Outcome::Stalled);
        };
        // The best point whose exact half was feasible, in case later ones lose that.
        let mut reserve: Option<Iterate> = None;
        let (mut least_error, mut idle, mut polish) = (f64::INFINITY, 0, 0);
        let outcome = loop {
            let state = method.linearise();
            let [exact, other] = if request.exact == Half::Primal {
                state.residuals
            } else {
                [state.residuals[1], state.residuals[0]]
            };
            let (is_feasible, is_close) = (
                exact <= request.feasibility,
                state.gap <= request.gap && other <= request.gap.max(1e-5) * 10.0,
            );
            let error = (exact / request.feasibility).max(1.0).ln()
                + (state.gap / request.gap).max(1.0).ln()
                + (other / request.gap).max(1.0).ln();
            idle = if error < least_error - 0.05 {
                0
            } else {
                idle + 1
            };
            least_error = least_error.min(error);
            if is_feasible && state.gap < 100.0 * request.gap && !is_close && idle == 0 {
                reserve = Some(method.export(Outcome::Stalled));
            }
            // No feasible point of any reasonable size can have an objective this far below the
            // dual's.
            let is_ray = state.dual_objective
                < -if method.is_infeasible {
                    1.0
                } else {
                    1e3 * method.t.abs().max(1.0)
                }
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
                () if is_ray
                    && (request.exact == Half::Primal || is_feasible || polish == MOST_POLISH) =>
                {
                    break Outcome::Infeasible;
                }
                () if is_ray && !method.is_infeasible => method.is_infeasible = true,
                () if is_ray => {
                    polish += 1;
                    method.step(&state);
                }
                () if method.is_infeasible => break Outcome::Stalled,
                () if method.work.iterations >= MOST_ITERATIONS
                    || idle >= if state.gap < 1e-2 { 8 } else { 30 } =>
                {
                    break Outcome::Stalled;
                }
                () => method.step(&state),
            }
        };
        match reserve {
            Some(reserve) if outcome == Outcome::Stalled => Iterate {
                work: method.work,
                ..reserve
            },
            _ => method.export(outcome),
        }
    }
}
