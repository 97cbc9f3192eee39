//! Both bounds on a load factor, on one mesh.

use super::adaptive::{Ending, Search, Step};
use super::indicator::{Guides, MechanismGuide, StressGuide};
use super::run::{Proofs, Run};
use super::summary::Status;
use crate::assembly::Setup;
use crate::assembly::lower::LowerProgram;
use crate::assembly::upper::UpperProgram;
use crate::check::{
    Claim, LowerBound, Ray, Rejection, UpperBound, check_mechanism, check_ray, check_stresses, unlimited_factor,
};
use crate::field::Strain;
use crate::mesh::Mesh;
use crate::mesh::domain::{FACTORED, FIXED};
use crate::problem::Quantity;
use crate::solver::{Half, Iterate, Outcome};
use std::sync::Arc;

/// As multiples of the model's typical stress: a load that is lost in rounding, and one beyond all use.
pub(crate) const NEGLIGIBLE: f64 = 1e-6;
const IMPRACTICABLE: f64 = 1e3;
/// The same multiples at which a load factor with no limit is stopped, to find a safe field.
const CAPS: [f64; 2] = [1e2, 1e4];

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
    /// Its load factor has no limit, if it has any solution at all. A lower bound proves that by a ray.
    Unlimited(Option<Ray>),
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
            let far = 10.0 * unlimited_factor(run.domain, &step.mesh) / program.assembled.load_factor_unit;
            let stretch = (far / iterate.t).max(1.0);
            let far = Iterate {
                t: iterate.t * stretch,
                x: iterate.x.iter().map(|x| x * stretch).collect(),
                ..iterate.clone()
            };
            check_ray(run.domain, &step.mesh, &program.stresses(&far)).map(|ray| Finding::Unlimited(Some(ray)))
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
            Outcome::Unbounded => return Ok(Finding::Unlimited(None)),
            Outcome::Optimal if capped => return Ok(Finding::Unlimited(None)),
            _ => Claim::LoadFactor,
        };
        let velocities = program.velocities(iterate);
        let mut checked = check_mechanism(run.domain, mesh, &velocities, claim);
        if checked.is_err() && claim == Claim::LoadFactor && run.settings.find == Quantity::LoadFactor {
            // If the factored loads hardly work on it, it may yet show that the fixed ones bring collapse.
            checked = check_mechanism(run.domain, mesh, &velocities, Claim::Reduction(1.0)).or(checked);
        }
        let bound = checked?;
        Ok(Finding::Bound((
            bound,
            MechanismGuide { velocities, stresses: program.dual_stresses(iterate), reduction: 1.0, margin_gone: 1.0 },
        )))
    };
    run.prove(&program.assembled.program, Half::Dual, tolerance, accept).unwrap_or(Finding::Nothing)
}

/// Where no load factor is known to be safe, the size of a negative one means nothing. The mechanism is then
/// offered only as proof that the fixed loads bring collapse.
pub(super) fn without_its_factor(run: &Run, bound: &UpperBound) -> Option<UpperBound> {
    check_mechanism(run.domain, bound.mesh(), bound.field(), Claim::Reduction(1.0)).ok()
}

pub(super) fn collapsed(run: &Run) -> Ending {
    Ending::because(
        Status::Collapsed,
        match run.settings.find {
            Quantity::LeastLoadFactor => {
                "the fixed loads bring collapse, and no practicable multiple of the factored loads prevents it"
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
                setup.cap.is_some(),
            )
        };
        let setup = run.setup(self.stress);
        let (mut lower, mut upper) = rayon::join(|| lower_bound(run, step, setup), || upper_with(setup));
        // A load that the soil does not feel has no limit even if the fixed loads bring collapse. With the
        // factor capped, the programs say whether they do.
        let capped = Setup { cap: Some(CAPS[0]), ..setup };
        let ray = if let Finding::Unlimited(ray) = &mut lower { ray.take() } else { None };
        if ray.is_some() {
            lower = lower_bound(run, step, capped);
            // A model may stand only under a far larger factor, as when gravity must outweigh an earthquake.
            if matches!(lower, Finding::Blocked(_))
                && let found @ Finding::Bound(_) = lower_bound(run, step, Setup { cap: Some(CAPS[1]), ..setup })
            {
                lower = found;
            }
        }
        if !matches!(lower, Finding::Bound(_)) && !matches!(upper, Finding::Bound(_)) {
            upper = upper_with(capped);
        }
        let blockage = if let Finding::Blocked(strains) = &mut lower { std::mem::take(strains) } else { Vec::new() };
        let ((lower, stresses), (upper, mechanism)) = (lower.bound().unzip(), upper.bound().unzip());
        let unit = self.first_stress / run.domain.load_stress[FACTORED];
        let hopeless_below = if run.settings.find == Quantity::LoadFactor { 0.0 } else { -IMPRACTICABLE * unit };
        let collapse = match &upper {
            Some(bound) if bound.claim() != Claim::LoadFactor => upper.clone(),
            Some(bound) if bound.value() < hopeless_below && lower.is_none() && proofs.stresses.is_none() => {
                without_its_factor(run, bound)
            }
            _ => None,
        };
        if collapse.is_some() {
            *proofs = Proofs { mechanism: collapse, ..Proofs::default() };
            return Err(collapsed(run));
        }
        if ray.is_some() && lower.is_some() && upper.is_none() {
            *proofs = Proofs { stresses: lower, mechanism: None, ray };
            return Err(Ending { status: Status::NoCollapse, reason: None });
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
                upper.abs() <= NEGLIGIBLE * unit && proofs.gap(run.settings.find).is_none_or(|gap| gap > 0.5);
            if run.settings.find == Quantity::LoadFactor && is_lost_in_rounding {
                return Err(Ending::because(Status::Collapsed, NO_CAPACITY));
            }
            if run.settings.find == Quantity::LoadFactor && upper < 0.0 {
                // A negative factor says by how much the model fails, so it is narrowed a little.
                self.passes_below_zero += 1;
                if self.passes_below_zero > 3
                    || step.may_be_last
                    || upper < -IMPRACTICABLE * unit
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
