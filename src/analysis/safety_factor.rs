//! Safety factors by strength reduction.
//!
//! At a trial factor `F` a program gives a margin `t`: the share of a typical strength that could still
//! be lost. A stress field with `t > 0` proves `F` safe, and a mechanism with `t < 0` proves that it fails.
//! The multipliers give `dt / d ln F` for nothing, so Newton's method finds the root, and a trial just on
//! the right side of it gives the bound.

use super::adaptive::{Ending, Search, Step};
use super::indicator::{Guides, MechanismGuide, StressGuide};
use super::run::{Proofs, Run};
use super::summary::{Status, gap_between};
use crate::assembly::Setup;
use crate::assembly::lower::LowerProgram;
use crate::assembly::upper::UpperProgram;
use crate::check::{Claim, MOST_DEDUCTED, Rejection, UpperBound, check_mechanism, check_stresses};
use crate::mesh::Mesh;
use crate::mesh::domain::FIXED;
use crate::problem::Quantity;
use crate::solver::{ConicProgram, Half, Iterate, Outcome};
use std::sync::Arc;

/// Beyond these, no finite factor is sought.
pub(crate) const LEAST: f64 = 1e-3;
pub(crate) const GREATEST: f64 = 1e4;
const MOST_TRIALS: usize = 14;
/// The relative change of the factor over which the cones are differenced.
const NUDGE: f64 = 1e-5;

pub(super) fn setup_at<'a>(run: &Run<'a>, reduction: f64) -> Setup<'a> {
    Setup { reduction, margin: true, ..run.setup(run.domain.load_stress[FIXED]) }
}

/// One solve at one factor.
#[derive(Default)]
struct Trial {
    /// The logarithm of the root over the factor, by Newton's method.
    to_root: f64,
    proofs: Proofs,
    guides: Guides,
}

/// The margin, and how far `ln F` is from the root by the envelope theorem: `dt = z . d(G x + h)`.
fn newton_step([program, weaker]: [&ConicProgram; 2], iterate: &Iterate, half: Half) -> Result<(f64, f64), Rejection> {
    if iterate.outcome == Outcome::Infeasible {
        return Ok((f64::NEG_INFINITY, f64::NEG_INFINITY));
    }
    if iterate.outcome != Outcome::Optimal && !program.is_settled(iterate) {
        return Err(Rejection("the solver made no progress".into()));
    }
    let margin = if half == Half::Primal { iterate.t } else { program.dual_objective(iterate) };
    let alike = (weaker.h.len(), weaker.a.cols()) == (program.h.len(), program.a.cols());
    let change = || {
        weaker
            .cone_values(&iterate.x)
            .zip(program.cone_values(&iterate.x))
            .zip(&iterate.z)
            .map(|((after, before), z)| (before - after) * z)
            .sum::<f64>()
    };
    Ok((margin, margin / if alike { (change() / NUDGE).clamp(0.02, 50.0) } else { 1.0 }))
}

/// The program at a factor, and the cones of one that is a little weaker.
fn assemble_pair<P>(run: &Run, factor: f64, assemble: impl Fn(Setup) -> P) -> [P; 2] {
    let weaker = Setup { cones_only: true, ..setup_at(run, factor * (1.0 + NUDGE)) };
    run.timed("assemble", || [setup_at(run, factor), weaker].map(assemble))
}

fn lower_trial(run: &Run, step: &Step, factor: f64, tolerance: f64) -> Option<Trial> {
    let [program, weaker] = assemble_pair(run, factor, |setup| LowerProgram::new(setup, &step.mesh, step.degree));
    run.prove(&program.assembled.program, Half::Primal, tolerance, |iterate| {
        let (margin, to_root) =
            newton_step([&program.assembled.program, &weaker.assembled.program], iterate, Half::Primal)?;
        let stresses = program.stresses(iterate);
        let proof = (margin > 0.0)
            .then(|| check_stresses(run.domain, &step.mesh, &stresses, Claim::Reduction(factor)))
            .transpose()?;
        let guide = margin.is_finite().then(|| StressGuide {
            stresses,
            strains: program.dual_strains(iterate),
            reduction: factor * to_root.clamp(-1.0, 1.0).exp(),
        });
        Ok(Trial {
            to_root,
            proofs: Proofs { stresses: proof, ..Proofs::default() },
            guides: Guides { stresses: guide, ..Guides::default() },
        })
    })
}

fn upper_trial(
    run: &Run,
    mesh: &Arc<Mesh>,
    [program, weaker]: [UpperProgram; 2],
    factor: f64,
    tolerance: f64,
) -> Option<Trial> {
    run.prove(&program.assembled.program, Half::Dual, tolerance, |iterate| {
        let (margin, to_root) =
            newton_step([&program.assembled.program, &weaker.assembled.program], iterate, Half::Dual)?;
        let velocities = program.velocities(iterate);
        let proof = (margin < -1e-7)
            .then(|| check_mechanism(run.domain, mesh, &velocities, Claim::Reduction(factor)))
            .transpose()?;
        let guide = MechanismGuide {
            velocities,
            stresses: program.dual_stresses(iterate),
            reduction: factor,
            margin_gone: to_root.clamp(-1.0, 1.0).exp(),
        };
        Ok(Trial {
            to_root,
            proofs: Proofs { mechanism: proof, ..Proofs::default() },
            guides: Guides { mechanism: Some(guide), ..Guides::default() },
        })
    })
}

/// Tries for a safe stress field at full strength and, if asked, for a mechanism too.
pub(super) fn try_full_strength(run: &Run, step: &Step, with_mechanism: bool) -> (Proofs, Guides) {
    const TOLERANCE: f64 = 2e-3;
    let failing = || {
        let programs = assemble_pair(run, 1.0, |setup| step.upper_program(setup));
        upper_trial(run, &step.mesh, programs, 1.0, TOLERANCE)
    };
    let (lower, upper) =
        rayon::join(|| lower_trial(run, step, 1.0, TOLERANCE), || with_mechanism.then(failing).flatten());
    let estimates = [&lower, &upper].map(|trial| trial.as_ref().map(|trial| trial.to_root.clamp(-2.3, 2.3).exp()));
    let (lower, upper) = (lower.unwrap_or_default(), upper.unwrap_or_default());
    let guides =
        Guides { estimates, stresses: lower.guides.stresses, mechanism: upper.guides.mechanism, blockage: Vec::new() };
    (Proofs { stresses: lower.proofs.stresses, mechanism: upper.proofs.mechanism, ray: None }, guides)
}

/// Solves at a factor, to a duality gap.
type Solver<'a> = &'a (dyn Fn(f64, f64) -> Option<Trial> + Sync);

/// The search for one root on one mesh.
struct Hunt<'a> {
    trial: Solver<'a>,
    /// -1 where factors below the root are provable, and 1 where those above it are.
    side: f64,
    tolerance: f64,
    /// The factors between which the root is known to lie.
    range: [f64; 2],
    root: Option<f64>,
    proofs: Proofs,
    guides: Guides,
}

impl<'a> Hunt<'a> {
    fn new(trial: Solver<'a>, side: f64, tolerance: f64) -> Self {
        Self {
            trial,
            side,
            tolerance,
            range: [0.0, f64::INFINITY],
            root: None,
            proofs: Proofs::default(),
            guides: Guides::default(),
        }
    }

    /// Tries factors from `factor` on, each a share `offset` to the provable side of the last root, until
    /// one lies within `reach` of its root and, if `certain`, proves a bound.
    fn pursue(&mut self, mut factor: f64, offset: f64, reach: f64, certain: bool) {
        for attempt in 0..MOST_TRIALS {
            factor = factor.clamp(LEAST, GREATEST);
            let Some(Trial { to_root, proofs, guides }) = (self.trial)(factor, self.tolerance.min(offset)) else {
                return;
            };
            let proved = proofs.stresses.is_some() || proofs.mechanism.is_some();
            self.proofs.offer(proofs.stresses, proofs.mechanism);
            self.guides = guides;
            self.range = if to_root < 0.0 {
                [self.range[0], self.range[1].min(factor)]
            } else {
                [self.range[0].max(factor), self.range[1]]
            };
            // Far from the root, the margin says little more than which way it lies.
            let boldness = if to_root.abs() > 0.7 { 1.0 + attempt as f64 } else { 1.0 };
            let (newton, [low, high]) = (factor * (boldness * to_root).clamp(-2.3, 2.3).exp(), self.range);
            let is_inside = (low * (1.0 - offset)..=high * (1.0 + offset)).contains(&newton);
            let root = if is_inside || low == 0.0 || high.is_infinite() { newton } else { (low * high).sqrt() };
            self.root = Some(root);
            if ((root / factor).ln().abs() <= reach && (proved || !certain)) || high <= LEAST || low >= GREATEST {
                return;
            }
            factor = root * (self.side * offset * if proved { 1.0 } else { 1.0 + 0.5 * attempt as f64 }).exp();
        }
    }

    /// Makes sure of a bound within about `slack` of the root, unless `best` is one already.
    fn certify(&mut self, best: Option<f64>, slack: f64) {
        let Some(root) = self.root.filter(|root| (LEAST..GREATEST).contains(root)) else { return };
        if best.is_none_or(|best| self.side * (best / root).ln() > slack) {
            self.pursue(root * (self.side * slack / 2.0).exp(), slack / 2.0, slack, true);
        }
    }
}

/// The best upper bound that one family of mechanisms gives.
pub(super) fn least_failing_factor(
    run: &Run,
    mesh: &Arc<Mesh>,
    assemble: &(dyn Fn(Setup) -> UpperProgram + Sync),
) -> Option<UpperBound> {
    let trial = |factor, tolerance| upper_trial(run, mesh, assemble_pair(run, factor, assemble), factor, tolerance);
    let mut hunt = Hunt::new(&trial, 1.0, 1e-5);
    hunt.pursue(1.0, 1e-4, 3e-4, true);
    hunt.proofs.mechanism
}

/// The factor at which a program's margin vanishes, if there is one.
pub(super) fn balancing_factor(run: &Run, assemble: &(dyn Fn(Setup) -> ConicProgram + Sync)) -> Option<f64> {
    let trial = |factor, tolerance| {
        let [program, weaker] = assemble_pair(run, factor, assemble);
        run.prove(&program, Half::Primal, tolerance, |iterate| {
            Ok(Trial { to_root: newton_step([&program, &weaker], iterate, Half::Primal)?.1, ..Trial::default() })
        })
    };
    let mut hunt = Hunt::new(&trial, 0.0, 1e-4);
    hunt.pursue(1.0, 1e-4, 3e-3, false);
    hunt.root.filter(|root| (LEAST..GREATEST).contains(root) && !run.stop.is_due())
}

/// Both finite-element bounds, from mesh to mesh.
#[derive(Default)]
pub(super) struct SafetyFactorSearch {
    /// The roots of the last mesh.
    roots: [Option<f64>; 2],
    /// Whether the last mesh was expected to meet the gap, and fell far short.
    disappointed: bool,
}

impl Search for SafetyFactorSearch {
    fn solve(&mut self, run: &Run, step: &Step, proofs: &mut Proofs) -> Result<Guides, Ending> {
        let target = run.settings.gap;
        let safe = |factor, tolerance| lower_trial(run, step, factor, tolerance);
        let failing = |factor, tolerance| {
            upper_trial(
                run,
                &step.mesh,
                assemble_pair(run, factor, |setup| step.upper_program(setup)),
                factor,
                tolerance,
            )
        };
        // A single mesh is solved closely, but only the trials near its roots need that.
        let tolerance = if run.settings.adapt { step.tolerance } else { 2e-3 };
        let (mut lower, mut upper) = (Hunt::new(&safe, -1.0, tolerance), Hunt::new(&failing, 1.0, tolerance));
        // If the mesh is as good as expected, these two trials alone meet the gap.
        let spread = (1.2 * step.expected_gap).max(0.97 * target).min(0.3);
        let is_hopeful = step.expected_gap <= target;
        let starts = match self.roots {
            // Otherwise the last roots are likely to be proven, which a stop would have to report.
            [Some(low), Some(high)] if high < 2.0 * low && (!is_hopeful || self.disappointed) => [low, high],
            [Some(low), Some(high)] if high < 2.0 * low => [
                (low * (1.0 + target))
                    .max((1.0 - spread) * (low + high) / 2.0)
                    .min((1.0 - 0.97 * target) * (low + high) / 2.0),
                (1.0 + spread) * (low + high) / 2.0,
            ],
            [low, high] => [high.or(low).map_or(1.0, |root| 0.9 * root), high.or(low).unwrap_or(1.0)],
        };
        // Until there is a bound on each side, a stop would leave nothing to report.
        let (needs_lower, needs_upper) = (proofs.stresses.is_none(), proofs.mechanism.is_none());
        rayon::join(
            || lower.pursue(starts[0], 0.02, 0.15, needs_lower),
            || upper.pursue(starts[1], 0.02, 0.15, needs_upper),
        );
        let gather = |proofs: &mut Proofs, lower: &mut Hunt, upper: &mut Hunt| {
            proofs.offer(lower.proofs.stresses.take(), upper.proofs.mechanism.take())
        };
        gather(proofs, &mut lower, &mut upper);

        let reachable = gap_between(lower.root, upper.root).unwrap_or(f64::INFINITY);
        self.disappointed = is_hopeful && reachable > 2.0 * target && self.roots != [None; 2];
        let (safe, failing) = proofs.bounds(Quantity::SafetyFactor);
        if proofs.gap(Quantity::SafetyFactor).is_none_or(|gap| gap > target || !run.settings.adapt)
            && (reachable < 0.95 * target || step.may_be_last)
        {
            let slack = if run.settings.adapt && reachable < 0.95 * target {
                0.9 * (target - reachable.max(0.0))
            } else {
                0.05 * reachable.clamp(target / 5.0, 1.0).min(0.1)
            };
            rayon::join(|| lower.certify(safe, slack), || upper.certify(failing, slack));
            gather(proofs, &mut lower, &mut upper);
        }
        let guides = Guides {
            estimates: [lower.root, upper.root],
            stresses: lower.guides.stresses,
            mechanism: upper.guides.mechanism,
            blockage: Vec::new(),
        };
        self.roots = guides.estimates;
        match proofs.bounds(Quantity::SafetyFactor) {
            (Some(safe), _) if safe >= GREATEST * (1.0 - MOST_DEDUCTED) => Err(Ending::because(
                Status::NoCollapse,
                "no finite safety factor exists, or none below 10,000: the model stands with practically no shear strength",
            )),
            (_, Some(failing)) if failing <= LEAST => Err(Ending::because(
                Status::Collapsed,
                "no safety factor above zero exists: the model collapses with even a thousand times the shear strength that is reduced",
            )),
            _ => Ok(guides),
        }
    }
}
