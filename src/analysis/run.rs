//! What every method shares: solving a program until its field passes the check, and keeping the best.

use super::summary::{Checks, Effort, Pass, gap_between};
use crate::assembly::Setup;
use crate::check::{Claim, LowerBound, Ray, Rejection, UpperBound};
use crate::field::StressField;
use crate::mesh::Mesh;
use crate::mesh::domain::{Domain, FIXED};
use crate::mesh::partition::Partition;
use crate::problem::{BackendKind, Quantity, Settings};
use crate::solver::{Backend, Clarabel, ConicProgram, Half, Iterate, Native, Outcome, Request};
use crate::stop::Stop;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

pub(crate) struct Run<'a> {
    pub domain: &'a Domain,
    pub settings: &'a Settings,
    pub stop: Stop,
    pub started: Instant,
    pub on_pass: &'a (dyn Fn(&Pass) + Sync),
    pub effort: Mutex<Effort>,
    /// How many passes may go by with a bound missing.
    pub patience: usize,
    /// While set, the time limit waits: the first, small mesh is always finished, so that there is a result.
    pub grace: AtomicBool,
    /// Why the last field that no back end could mend was rejected.
    pub last_rejection: Mutex<Option<Rejection>>,
}

/// The best checked fields so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Proofs {
    pub stresses: Option<LowerBound>,
    pub mechanism: Option<UpperBound>,
    /// With the stresses, it proves that the load factor has no limit.
    pub ray: Option<Ray>,
}

/// An answer that proves nothing, with its stresses on [`Findings::cells`].
#[derive(Clone, Debug)]
pub(crate) struct Estimate {
    pub value: f64,
    pub load_factor: f64,
    pub stresses: StressField,
    pub nodes: Vec<crate::geometry::Point>,
}

/// All that an analysis has found so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    pub proofs: Proofs,
    /// For the fixed loads alone.
    pub standing: Proofs,
    pub estimate: Option<Estimate>,
    /// The rigid blocks of the mechanism, or the Voronoi cells of the estimate.
    pub cells: Option<Partition>,
    pub history: Vec<Pass>,
}

impl Proofs {
    pub fn offer(&mut self, stresses: Option<LowerBound>, mechanism: Option<UpperBound>) {
        if let Some(new) = stresses.filter(|new| self.stresses.as_ref().is_none_or(|old| new.value() > old.value())) {
            self.stresses = Some(new);
        }
        if let Some(new) = mechanism.filter(|new| self.mechanism.as_ref().is_none_or(|old| new.value() < old.value())) {
            self.mechanism = Some(new);
        }
    }

    /// The bounds on the quantity. A field that only shows that the fixed loads bring collapse gives none.
    pub fn bounds(&self, quantity: Quantity) -> (Option<f64>, Option<f64>) {
        let counts = |claim: Claim| (claim == Claim::LoadFactor) != (quantity == Quantity::SafetyFactor);
        let safe = self.stresses.as_ref().filter(|bound| counts(bound.claim())).map(LowerBound::value);
        let failing = self.mechanism.as_ref().filter(|bound| counts(bound.claim())).map(UpperBound::value);
        if quantity == Quantity::LeastLoadFactor {
            (failing.map(|value| -value), safe.map(|value| -value))
        } else {
            (safe, failing)
        }
    }

    pub fn checks(&self) -> Checks {
        let (stress, mechanism) =
            (self.stresses.as_ref().map(LowerBound::residuals), self.mechanism.as_ref().map(UpperBound::residuals));
        Checks { tolerance: crate::check::TOLERANCE, stress: stress.cloned(), mechanism: mechanism.cloned() }
    }

    pub fn gap(&self, quantity: Quantity) -> Option<f64> {
        let (lower, upper) = self.bounds(quantity);
        gap_between(lower, upper)
    }
}

impl<'a> Run<'a> {
    pub fn new(
        domain: &'a Domain,
        settings: &'a Settings,
        stop: Stop,
        started: Instant,
        on_pass: &'a (dyn Fn(&Pass) + Sync),
    ) -> Self {
        Self {
            domain,
            settings,
            stop,
            started,
            on_pass,
            effort: Default::default(),
            patience: super::progress::PATIENCE,
            grace: Default::default(),
            last_rejection: Default::default(),
        }
    }

    fn record(&self, change: impl FnOnce(&mut Effort)) {
        change(&mut self.effort.lock().unwrap_or_else(PoisonError::into_inner));
    }

    fn limits(&self) -> Stop {
        Stop { deadline: self.stop.deadline.filter(|_| !self.grace.load(Ordering::Relaxed)), ..self.stop.clone() }
    }

    pub fn timed<T>(&self, phase: &str, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.record(|effort| *effort.seconds.entry(phase.into()).or_default() += started.elapsed().as_secs_f64());
        result
    }

    pub fn report(&self, Findings { proofs, history, .. }: &mut Findings, elements: usize) {
        let (lower, upper) = proofs.bounds(self.settings.find);
        let pass = Pass {
            pass: history.len() + 1,
            elements,
            lower,
            upper,
            gap: gap_between(lower, upper),
            seconds: self.started.elapsed().as_secs_f64(),
        };
        (self.on_pass)(&pass);
        history.push(pass);
    }

    /// A first guess at the size of the stresses at collapse.
    pub fn likely_stress(&self, mesh: &Mesh) -> f64 {
        match self.settings.find {
            Quantity::SafetyFactor => self.domain.load_stress[FIXED],
            _ => crate::check::typical_stress(self.domain, mesh),
        }
    }

    pub fn setup(&self, stress: f64) -> Setup<'a> {
        // A polygon of n sides loses (pi / n)^2 / 2 of the strength.
        let for_gap =
            (std::f64::consts::PI / (0.4 * self.settings.gap).sqrt() / 4.0).ceil().clamp(6.0, 64.0) as usize * 4;
        let sides = self.settings.sides.or((self.settings.backend == BackendKind::Highs).then_some(for_gap));
        Setup {
            domain: self.domain,
            stress,
            reduction: 1.0,
            margin: false,
            cap: None,
            cones_only: false,
            sides,
            fit_error: (self.settings.gap / 5.0).clamp(2e-5, 4e-3),
        }
    }

    /// Solves until `accept` takes the result: more exactly if its field is rejected, and then, if the
    /// native solver was asked for, with Clarabel.
    pub fn prove<T>(
        &self,
        program: &ConicProgram,
        exact: Half,
        gap: f64,
        accept: impl Fn(&Iterate) -> Result<T, Rejection>,
    ) -> Option<T> {
        let attempts: &[(&dyn Backend, f64)] = match self.settings.backend {
            BackendKind::Native => &[(&Native, 1e-9), (&Native, 1e-11), (&Clarabel, 1e-11)],
            #[cfg(feature = "highs")]
            BackendKind::Highs => &[(&crate::solver::Highs, 1e-9), (&crate::solver::Highs, 1e-11)],
            _ => &[(&Clarabel, 1e-9), (&Clarabel, 1e-12)],
        };
        let least_scale = if self.settings.find == Quantity::SafetyFactor { 1.0 } else { 1e-4 };
        self.record(|effort| effort.solves += 1);
        let mut stalled = false;
        for (attempt, &(backend, feasibility)) in attempts.iter().enumerate() {
            let is_fallback = attempt == 2;
            if stalled && !is_fallback && attempts.len() > 2 {
                continue;
            }
            let iterate = self.timed("solve", || {
                backend.solve(program, &Request { exact, gap, least_scale, feasibility, stop: self.limits() })
            });
            self.record(|effort| {
                effort.fallbacks += usize::from(is_fallback);
                effort.iterations += iterate.work.iterations;
                effort.factor_flops += iterate.work.factor_flops;
                *effort.seconds.entry("factor".into()).or_default() += iterate.work.factor_seconds;
            });
            if iterate.outcome == Outcome::Stopped {
                return None;
            }
            stalled = iterate.outcome != Outcome::Optimal;
            match self.timed("check", || accept(&iterate)) {
                Ok(accepted) => return Some(accepted),
                Err(rejection) => *self.last_rejection.lock().unwrap_or_else(PoisonError::into_inner) = Some(rejection),
            }
        }
        None
    }
}
