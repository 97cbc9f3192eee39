//! Both bounds on a load factor, on one mesh.

use super::adaptive::{Ending, Search, Step};
use super::indicator::{Guides, MechanismGuide, StressGuide};
use super::run::{Proofs, Run};
use super::summary::Status;
use crate::assembly::lower::LowerProgram;
use crate::assembly::upper::UpperProgram;
use crate::check::{Claim, LowerBound, Rejection, UpperBound, check_mechanism, check_stresses};
use crate::mesh::domain::{FACTORED, FIXED};
use crate::problem::Quantity;
use crate::solver::{Half, Iterate, Outcome};

/// Loads this many times the size of the model's strength count as bringing no collapse.
const UNLIMITED: f64 = 1e9;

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

fn lower_bound(run: &Run, step: &Step, stress: f64) -> Option<(LowerBound, StressGuide)> {
    let program = run.timed("assemble", || LowerProgram::new(run.setup(stress), &step.mesh, step.degree));
    let accept = |iterate: &Iterate| {
        let field = match iterate.outcome {
            Outcome::Infeasible => return Ok(None),
            // Far enough along the ray, the fixed loads are below the check's tolerance.
            Outcome::Unbounded => {
                let stretch = (10.0 * UNLIMITED / iterate.t).max(1.0);
                program.stresses(&Iterate {
                    t: iterate.t * stretch,
                    x: iterate.x.iter().map(|x| x * stretch).collect(),
                    ..iterate.clone()
                })
            }
            _ => program.stresses(iterate),
        };
        let bound = check_stresses(run.domain, &step.mesh, &field, Claim::LoadFactor)?;
        Ok(Some((bound, StressGuide { stresses: field, strains: program.dual_strains(iterate), reduction: 1.0 })))
    };
    run.prove(&program.assembled.program, Half::Primal, step.tolerance, accept).flatten()
}

/// A bound on the load factor or, where none is carried, proof that the fixed loads bring collapse.
pub(super) fn upper_bound(
    run: &Run,
    mesh: &std::sync::Arc<crate::mesh::Mesh>,
    program: &UpperProgram,
    tolerance: f64,
) -> Option<(UpperBound, MechanismGuide)> {
    let accept = |iterate: &Iterate| -> Result<_, Rejection> {
        let claim = match iterate.outcome {
            Outcome::Unbounded => return Ok(None),
            Outcome::Infeasible => Claim::Reduction(1.0),
            _ => Claim::LoadFactor,
        };
        let velocities = program.velocities(iterate);
        let bound = check_mechanism(run.domain, mesh, &velocities, claim)?;
        Ok(Some((
            bound,
            MechanismGuide { velocities, stresses: program.dual_stresses(iterate), reduction: 1.0, margin_gone: 1.0 },
        )))
    };
    run.prove(&program.assembled.program, Half::Dual, tolerance, accept).flatten()
}

pub(super) fn collapsed(run: &Run) -> Ending {
    Ending::because(
        Status::Collapsed,
        match run.settings.find {
            Quantity::LeastLoadFactor => {
                "the fixed loads bring collapse, and no multiple of the factored loads prevents it"
            }
            _ if run.domain.load_stress[FIXED] == 0.0 => {
                "the model collapses under any load: with no cohesion it needs weight or a surcharge to have strength"
            }
            _ => "the fixed loads alone already bring collapse",
        },
    )
}

impl Search for LoadFactorSearch {
    fn solve(&mut self, run: &Run, step: &Step, proofs: &mut Proofs) -> Result<Guides, Ending> {
        let (lower, upper) = rayon::join(
            || lower_bound(run, step, self.stress),
            || {
                upper_bound(
                    run,
                    &step.mesh,
                    &run.timed("assemble", || step.upper_program(run.setup(self.stress))),
                    step.tolerance,
                )
            },
        );
        let ((lower, stresses), (upper, mechanism)) = (lower.unzip(), upper.unzip());
        let unit = self.first_stress / run.domain.load_stress[FACTORED];
        if upper.as_ref().is_some_and(|upper| upper.claim() != Claim::LoadFactor) {
            *proofs = Proofs { stresses: None, mechanism: upper };
            return Err(collapsed(run));
        }
        if lower.as_ref().is_some_and(|lower| lower.value() > UNLIMITED * unit) && upper.is_none() {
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
            if run.settings.find == Quantity::LoadFactor && upper <= 1e-9 * unit {
                // A negative factor says by how much the model fails, so it is narrowed a little.
                self.passes_below_zero += 1;
                if self.passes_below_zero > 3
                    || step.is_last
                    || upper > -1e-9 * unit
                    || proofs.gap(run.settings.find).is_some_and(|gap| gap <= run.settings.gap)
                {
                    return Err(collapsed(run));
                }
            }
        }
        Ok(Guides { stresses, mechanism, estimates })
    }
}
