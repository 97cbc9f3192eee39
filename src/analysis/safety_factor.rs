//! Both bounds on a safety factor, on one mesh.
//!
//! At a trial factor `F` each program gives a margin `t`: the share of a typical strength that could
//! still be lost. A stress field with `t > 0` proves `F` safe, and a mechanism with `t < 0` proves that it
//! fails. The multipliers give `dt / d ln F` for nothing, so Newton's method finds the root, and a
//! trial just on the right side of it gives the bound.

use super::adaptive::{Ending, Search, Step};
use super::indicator::{Guides, MechanismGuide, StressGuide};
use super::run::{Proofs, Run};
use super::summary::{Status, gap_between};
use crate::assembly::lower::LowerProgram;
use crate::assembly::upper::UpperProgram;
use crate::assembly::{Margin, Setup};
use crate::check::{Claim, Rejection, check_mechanism, check_stresses};
use crate::mesh::domain::FIXED;
use crate::numeric::dot;
use crate::problem::Quantity;
use crate::solver::{ConicProgram, Half, Iterate, Outcome};

/// Beyond these, no finite factor is sought.
const LEAST: f64 = 1e-3;
const GREATEST: f64 = 1e4;
const MOST_TRIALS: usize = 12;

pub(super) struct SafetyFactorSearch {
    margin: Margin,
    /// The roots of the last mesh.
    roots: [Option<f64>; 2],
}

/// One solve at one factor.
#[derive(Default)]
struct Trial {
    /// The logarithm of the root over the factor, by Newton's method.
    to_root: f64,
    proofs: Proofs,
    guides: Guides,
}

/// The search for one bound on one mesh.
struct Hunt<'a> {
    run: &'a Run<'a>,
    step: &'a Step,
    margin: &'a Margin,
    half: Half,
    /// The factors between which the root is known to lie.
    range: [f64; 2],
    root: Option<f64>,
    proofs: Proofs,
    guides: Guides,
}

/// How far `ln F` is from the root, by the envelope theorem: `dt = z . d(G x + h)`.
fn newton_step(program: &ConicProgram, weaker: &ConicProgram, nudge: f64, iterate: &Iterate, margin: f64) -> f64 {
    let alike = (weaker.h.len(), weaker.a.cols()) == (program.h.len(), program.a.cols());
    let change = || weaker.cone_values(&iterate.x).zip(program.cone_values(&iterate.x)).zip(&iterate.z).map(|((after, before), z)| (before - after) * z).sum::<f64>();
    margin / if alike { (change() / nudge).clamp(0.02, 50.0) } else { 1.0 }
}

impl Hunt<'_> {
    fn trial(&self, factor: f64, tolerance: f64) -> Option<Trial> {
        const NUDGE: f64 = 1e-5;
        let (run, step) = (self.run, self.step);
        let setup = |reduction: f64| Setup { reduction, margin: Some(self.margin), ..run.setup(run.domain.load_stress[FIXED]) };
        let (claim, weaker) = (Claim::Reduction(factor), setup(factor * (1.0 + NUDGE)));
        let halfway = |program: &ConicProgram, iterate: &Iterate| {
            let dual = dot(&program.h, &iterate.z) - dot(&program.b, &iterate.y);
            let settled = iterate.outcome == Outcome::Optimal || (dual - iterate.t).abs() < 0.01 * iterate.t.abs().max(1.0);
            if settled { Ok(dual) } else { Err(Rejection("the solver made no progress".into())) }
        };
        let mut trial = if self.half == Half::Primal {
            let [program, weaker] = run.timed("assemble", || [setup(factor), weaker].map(|setup| LowerProgram::new(setup, &step.mesh, step.degree)));
            run.prove(&program.assembled.program, self.half, tolerance, |iterate| {
                if iterate.outcome == Outcome::Infeasible {
                    return Ok(Trial { to_root: f64::NEG_INFINITY, ..Trial::default() });
                }
                halfway(&program.assembled.program, iterate)?;
                let stresses = program.stresses(iterate);
                let proof = (iterate.t > 0.0).then(|| check_stresses(run.domain, &step.mesh, &stresses, claim)).transpose()?;
                let to_root = newton_step(&program.assembled.program, &weaker.assembled.program, NUDGE, iterate, iterate.t);
                let guide = StressGuide { stresses, strains: program.dual_strains(iterate), reduction: factor * to_root.clamp(-1.0, 1.0).exp() };
                Ok(Trial { to_root, proofs: Proofs { stresses: proof, mechanism: None }, guides: Guides { stresses: Some(guide), ..Guides::default() } })
            })
        } else {
            let [program, weaker] = run.timed("assemble", || [setup(factor), weaker].map(|setup| UpperProgram::new(setup, &step.mesh, step.degree + 1, &step.fans)));
            run.prove(&program.assembled.program, self.half, tolerance, |iterate| {
                let infeasible = iterate.outcome == Outcome::Infeasible;
                let margin = if infeasible { f64::NEG_INFINITY } else { halfway(&program.assembled.program, iterate)? };
                let velocities = program.velocities(iterate);
                let proof = (margin < -1e-7).then(|| check_mechanism(run.domain, &step.mesh, &velocities, claim)).transpose()?;
                let to_root = if infeasible { margin } else { newton_step(&program.assembled.program, &weaker.assembled.program, NUDGE, iterate, margin) };
                let guide = MechanismGuide { velocities, stresses: program.dual_stresses(iterate), reduction: factor, margin_gone: to_root.clamp(-1.0, 1.0).exp() };
                Ok(Trial { to_root, proofs: Proofs { stresses: None, mechanism: proof }, guides: Guides { mechanism: Some(guide), ..Guides::default() } })
            })
        }?;
        // Far from the root the margin says little more than which way it lies.
        if trial.to_root.abs() > 0.7 {
            trial.to_root = (2.0 * trial.to_root).clamp(-2.3, 2.3);
        }
        Some(trial)
    }

    /// Tries factors from `factor` on, each a share `offset` to the provable side of the last root, until
    /// one lies within `reach` of its root and, if `certain`, proves a bound.
    fn pursue(&mut self, mut factor: f64, offset: f64, reach: f64, certain: bool) {
        let side = if self.half == Half::Primal { -1.0 } else { 1.0 };
        for attempt in 0..MOST_TRIALS {
            factor = factor.clamp(LEAST, GREATEST);
            let Some(Trial { to_root, proofs, guides }) = self.trial(factor, self.step.tolerance.min(if certain { offset } else { 1.0 })) else { return };
            let proved = proofs.stresses.is_some() || proofs.mechanism.is_some();
            self.proofs.offer(proofs.stresses, proofs.mechanism);
            self.guides = guides;
            let at = usize::from(to_root < 0.0);
            self.range[at] = if at == 0 { self.range[0].max(factor) } else { self.range[1].min(factor) };
            let (newton, [low, high]) = (factor * to_root.exp(), self.range);
            let is_inside = (low * (1.0 - offset)..=high * (1.0 + offset)).contains(&newton);
            let root = if is_inside || low == 0.0 || high.is_infinite() { newton } else { (low * high).sqrt() };
            self.root = Some(root);
            if ((root / factor).ln().abs() <= reach && (proved || !certain)) || high <= LEAST || low >= GREATEST {
                return;
            }
            factor = root * (side * offset * if proved { 1.0 } else { 1.0 + 0.5 * attempt as f64 }).exp();
        }
    }

    /// Makes sure of a bound within about `slack` of the root, unless `best` is one already.
    fn certify(&mut self, best: Option<f64>, slack: f64) {
        let side = if self.half == Half::Primal { -1.0 } else { 1.0 };
        let Some(root) = self.root.filter(|root| (LEAST..GREATEST).contains(root)) else { return };
        if best.is_none_or(|best| side * (best / root).ln() > slack) {
            self.pursue(root * (side * slack / 2.0).exp(), slack / 2.0, 2.0 * slack, true);
        }
    }
}

impl SafetyFactorSearch {
    pub fn new(run: &Run) -> Self {
        Self { margin: Margin::new(run.domain), roots: [None; 2] }
    }
}

impl Search for SafetyFactorSearch {
    fn solve(&mut self, run: &Run, step: &Step, proofs: &mut Proofs) -> Result<Guides, Ending> {
        let target = run.settings.gap;
        let hunt = |half| Hunt { run, step, margin: &self.margin, half, range: [0.0, f64::INFINITY], root: None, proofs: Proofs::default(), guides: Guides::default() };
        let [mut lower, mut upper] = [Half::Primal, Half::Dual].map(hunt);
        // If the mesh is as good as expected, these two trials alone meet the gap.
        let spread = (1.2 * step.expected_gap).max(0.98 * target).min(0.3);
        let starts = match self.roots {
            [Some(low), Some(high)] if high < 2.0 * low => [1.0 - spread, 1.0 + spread].map(|share| share * (low + high) / 2.0),
            [low, high] => [high.or(low).map_or(1.0, |root| 0.9 * root), high.or(low).unwrap_or(1.0)],
        };
        rayon::join(|| lower.pursue(starts[0], 0.02, 0.12, false), || upper.pursue(starts[1], 0.02, 0.12, false));
        let gather = |proofs: &mut Proofs, lower: &mut Hunt, upper: &mut Hunt| proofs.offer(lower.proofs.stresses.take(), upper.proofs.mechanism.take());
        gather(proofs, &mut lower, &mut upper);

        let reachable = gap_between(lower.root, upper.root).unwrap_or(f64::INFINITY);
        let (safe, failing) = proofs.bounds(Quantity::SafetyFactor);
        if proofs.gap(Quantity::SafetyFactor).is_none_or(|gap| gap > target || !run.settings.adapt) && (reachable < 0.95 * target || step.is_last) {
            let slack = if run.settings.adapt && reachable < target { 0.9 * (target - reachable.max(0.0)) } else { 0.05 * reachable.clamp(target / 5.0, 0.1) };
            rayon::join(|| lower.certify(safe, slack), || upper.certify(failing, slack));
            gather(proofs, &mut lower, &mut upper);
        }
        self.roots = [lower.root, upper.root];
        match proofs.bounds(Quantity::SafetyFactor) {
            (Some(safe), _) if safe >= GREATEST => Err(Ending::because(Status::NoCollapse, "no finite safety factor exists: the model stands with practically no shear strength")),
            (_, Some(failing)) if failing <= LEAST => Err(Ending::because(Status::Collapsed, "no safety factor above zero exists: the model collapses however strong its soil is in shear")),
            _ => Ok(Guides { stresses: lower.guides.stresses, mechanism: upper.guides.mechanism, estimates: self.roots }),
        }
    }
}
