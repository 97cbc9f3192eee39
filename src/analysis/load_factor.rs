//! Both bounds on a load factor, on one mesh.

use super::adaptive::{Ending, Search, Step};
use super::indicator::{Guides, MechanismGuide, StressGuide};
use super::run::{Proofs, Run};
use super::summary::Status;
use crate::assembly::Setup;
use crate::assembly::lower::LowerProgram;
use crate::assembly::upper::UpperProgram;
use crate::check::{Claim, LowerBound, Rejection, UpperBound, check_mechanism, check_stresses, check_unlimited};
use crate::field::Strain;
use crate::mesh::Mesh;
use crate::mesh::domain::{FACTORED, FIXED};
use crate::problem::Quantity;
use crate::solver::{Half, Iterate, Outcome};
use std::sync::Arc;

/// Loads this many times the size of the model's strength count as bringing no collapse.
const UNLIMITED: f64 = 1e9;

const NO_CAPACITY: &str = "the model carries practically none of the factored loads: a body slides or lifts off freely, or a cohesionless soil has nothing to confine it";

pub(super) struct LoadFactorSearch {
    /// The size of the stresses at collapse, as first guessed and as now known.
    first_stress: f64,
    stress: f64,
    passes_below_zero: usize,
}

impl LoadFactorSearch {
    pub fn new(stress: f64) -> Self {
        Self { first_stress: stress, stress, passes_below_zero: 0 }
    }
}

/// What one program shows.
pub(super) enum Finding<T> {
    Bound(T),
    /// Its load factor has no limit, if it has any solution at all.
    Unlimited,
    /// It has no solution, and these strain rates at its control points show where.
    Blocked(Vec<Strain>),
    Nothing,
}

impl<T> Finding<T> {
    pub fn bound(self) -> Option<T> {
        if let Self::Bound(bound) = self { Some(bound) } else { None }
    }
}

fn lower_bound(run: &Run, step: &Step, setup: Setup) -> Finding<(LowerBound, StressGuide)> {
    let program = run.timed("assemble", || LowerProgram::new(setup, &step.mesh, step.degree));
    let accept = |iterate: &Iterate| match iterate.outcome {
        Outcome::Infeasible => Ok(Finding::Blocked(program.dual_strains(iterate))),
        Outcome::Unbounded => {
            let stretch = (10.0 * UNLIMITED / iterate.t).max(1.0);
            let far = Iterate {
                t: iterate.t * stretch,
                x: iterate.x.iter().map(|x| x * stretch).collect(),
                ..iterate.clone()
            };
            check_unlimited(
                run.domain,
                &step.mesh,
                &program.stresses(&far),
                UNLIMITED * program.assembled.load_factor_unit,
            )
            .map(|()| Finding::Unlimited)
        }
        _ => {
            let stresses = program.stresses(iterate);
            let bound = check_stresses(run.domain, &step.mesh, &stresses, Claim::LoadFactor)?;
            Ok(Finding::Bound((
                bound,
                StressGuide { stresses, strains: program.dual_strains(iterate), reduction: 1.0 },
            )))
        }
    };
    run.prove(&program.assembled.program, Half::Primal, step.tolerance, accept).unwrap_or(Finding::Nothing)
}

/// A bound on the load factor or, where none is carried, proof that the fixed loads bring collapse.
pub(super) fn upper_bound(
    run: &Run,
    mesh: &Arc<Mesh>,
    program: &UpperProgram,
    tolerance: f64,
    capped: bool,
) -> Finding<(UpperBound, MechanismGuide)> {
    let accept = |iterate: &Iterate| -> Result<_, Rejection> {
        let claim = match iterate.outcome {
            Outcome::Infeasible => Claim::Reduction(1.0),
            Outcome::Unbounded => return Ok(Finding::Unlimited),
            Outcome::Optimal if capped => return Ok(Finding::Unlimited),
            _ => Claim::LoadFactor,
        };
        let velocities = program.velocities(iterate);
        let bound = check_mechanism(run.domain, mesh, &velocities, claim)?;
        Ok(Finding::Bound((
            bound,
            MechanismGuide { velocities, stresses: program.dual_stresses(iterate), reduction: 1.0, margin_gone: 1.0 },
        )))
    };
    run.prove(&program.assembled.program, Half::Dual, tolerance, accept).unwrap_or(Finding::Nothing)
}

pub(super) fn collapsed(run: &Run) -> Ending {
    Ending::because(
        Status::Collapsed,
        match run.settings.find {
            Quantity::LeastLoadFactor => {
                "the fixed loads bring collapse, and no multiple of the factored loads prevents it"
            }
            _ if run.domain.load_stress[FIXED] == 0.0 => NO_CAPACITY,
            _ => "the fixed loads alone already bring collapse",
        },
    )
}

impl Search for LoadFactorSearch {
    fn solve(&mut self, run: &Run, step: &Step, proofs: &mut Proofs) -> Result<Guides, Ending> {
        let upper_with = |setup: Setup| {
            upper_bound(
                run,
                &step.mesh,
                &run.timed("assemble", || step.upper_program(setup)),
                step.tolerance,
                setup.capped,
            )
        };
        let setup = run.setup(self.stress);
        let (mut lower, mut upper) = rayon::join(|| lower_bound(run, step, setup), || upper_with(setup));
        // A load that the soil does not feel has no limit even if the fixed loads bring collapse. With the
        // factor capped, the programs say whether they do.
        let (is_unlimited, capped) = (matches!(lower, Finding::Unlimited), Setup { capped: true, ..setup });
        if is_unlimited {
            lower = lower_bound(run, step, capped);
        }
        if !matches!(lower, Finding::Bound(_)) && !matches!(upper, Finding::Bound(_)) {
            upper = upper_with(capped);
        }
        let blockage = if let Finding::Blocked(strains) = &mut lower { std::mem::take(strains) } else { Vec::new() };
        let ((lower, stresses), (upper, mechanism)) = (lower.bound().unzip(), upper.bound().unzip());
        let unit = self.first_stress / run.domain.load_stress[FACTORED];
        if upper.as_ref().is_some_and(|upper| upper.claim() != Claim::LoadFactor) {
            *proofs = Proofs { stresses: None, mechanism: upper };
            return Err(collapsed(run));
        }
        if is_unlimited && lower.is_some() && upper.is_none() {
            *proofs = Proofs { stresses: lower, mechanism: None };
            return Err(Ending::because(
                Status::NoCollapse,
                "no load factor brings collapse: the soil is confined, or the factored loads only strengthen it",
            ));
        }
        let estimates = [lower.as_ref().map(LowerBound::value), upper.as_ref().map(UpperBound::value)];
        proofs.offer(lower, upper);
        if let Some(upper) = proofs.mechanism.as_ref().map(UpperBound::value) {
            let likely = proofs
                .stresses
                .as_ref()
                .map(LowerBound::value)
                .filter(|lower| *lower > 0.0)
                .map_or(upper.abs(), |lower| (lower * upper).abs().sqrt());
            self.stress = (run.domain.load_stress[FIXED] + likely * run.domain.load_stress[FACTORED])
                .max(1e-4 * self.first_stress);
            let is_lost_in_rounding =
                upper.abs() <= 1e-6 * unit && proofs.gap(run.settings.find).is_none_or(|gap| gap > 0.5);
            if run.settings.find == Quantity::LoadFactor && is_lost_in_rounding {
                return Err(Ending::because(Status::Collapsed, NO_CAPACITY));
            }
            if run.settings.find == Quantity::LoadFactor && upper < 0.0 {
                // A negative factor says by how much the model fails, so it is narrowed a little.
                self.passes_below_zero += 1;
                if self.passes_below_zero > 3
                    || step.is_last
                    || upper < -1e3 * unit
                    || run.stop.is_due()
                    || proofs.gap(run.settings.find).is_some_and(|gap| gap <= run.settings.gap)
                {
                    return Err(collapsed(run));
                }
            }
        }
        Ok(Guides { stresses, mechanism, blockage, estimates })
    }
}
