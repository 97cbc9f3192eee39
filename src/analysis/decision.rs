//! Whether a model stands at full strength, and no more. It is refined only until that is proven.

use super::adaptive::refine;
use super::advice::{Outlook, add_obstacles};
use super::ending::Ending;
use super::findings::Findings;
use super::flow::model_of;
use super::footprint::{Footprint, Located};
use super::guides::{Bounded, Guides};
use super::meshing::Start;
use super::precedents::Precedents;
use super::run::Run;
use super::search::{Search, Step};
use super::solid;
use super::solvable::require_solvable;
use super::solving::{HOPELESS, Job};
use super::standing::conclude;
use super::trial::{Factor, Trial, lower_trial, upper_trial};
use crate::error::Result;
use crate::model::solid::Solid;
use crate::model::{Model, section_from};
use crate::problem::Problem;
use crate::proof::{Proofs, Status};
use crate::stop::Interrupt;
use std::time::Instant;

pub(crate) const NEAR_COLLAPSE: &str = "it is within the gap of collapse";

#[derive(Clone, Debug, Default)]
pub(crate) struct Decision {
    /// `None` if neither is proven.
    pub stands: Option<bool>,
    /// Whether a field of an earlier model proved it, with no solve.
    pub is_by_precedent: bool,
    pub footprint: Option<Footprint>,
    /// Why it is not decided.
    pub reason: Option<String>,
}

impl Decision {
    fn by<M: Located>(model: &M, proofs: &Proofs<M>) -> Self {
        let mechanism = proofs.mechanism.as_ref();
        let is_safe = proofs
            .stresses
            .as_ref()
            .is_some_and(|own| own.value() >= 1.0);
        Self {
            stands: (is_safe || mechanism.is_some()).then_some(is_safe),
            footprint: mechanism.and_then(|bound| Footprint::of(model, bound)),
            ..Self::default()
        }
    }
}

/// Decides one problem after another, each for a safety factor, and tries the earlier proofs first.
#[derive(Default)]
pub(crate) struct Judge {
    of_sections: Precedents<Model>,
    of_solids: Precedents<Solid>,
}

impl Judge {
    pub fn decide(
        &mut self,
        problem: &Problem,
        mesh_file: Option<&[u8]>,
        interrupt: &Interrupt,
    ) -> Result<Decision> {
        let job = Job::new(problem, mesh_file, interrupt, Instant::now());
        let settings = &problem.definition.settings;
        let refuse = |fault| problem.source.fault(fault);
        if let Some(model) = Solid::of_problem(problem, mesh_file)? {
            let given = solid::require_solvable(settings, &model).map_err(refuse)?;
            return Ok(decide(&job, &model, job.start(given), &mut self.of_solids));
        }
        let section = section_from(problem, mesh_file)?;
        let (mut model, _) = model_of(problem, section.as_ref(), &job.stop)?;
        let coarsest = require_solvable(settings, &mut model).map_err(refuse)?;
        if add_obstacles(&mut model) == Some(Outlook::Hopeless) {
            return Err(refuse(HOPELESS.into()));
        }
        Ok(decide(
            &job,
            &model,
            job.start(coarsest),
            &mut self.of_sections,
        ))
    }
}

fn decide<M: Located>(
    job: &Job,
    model: &M,
    start: Start<M>,
    precedents: &mut Precedents<M>,
) -> Decision {
    if let Some(proofs) = precedents.decide(model) {
        return Decision {
            is_by_precedent: true,
            ..Decision::by(model, &proofs)
        };
    }
    let settings = &job.problem.definition.settings;
    let run = Run::new(model, settings, job.stop.clone(), job.started, &|_| {});
    let mut findings = Findings::default();
    let ending = refine(&run, start, |_| Deciding::default(), &mut findings);
    precedents.keep(model, &findings.proofs);
    let decision = Decision::by(model, &findings.proofs);
    let reason = ending.unwrap_or_else(|ending| ending).reason;
    Decision {
        reason: reason.filter(|_| decision.stands.is_none()),
        ..decision
    }
}

#[derive(Default)]
struct Deciding {
    /// By the last mesh. The likelier proof is sought first, since it may spare the other.
    is_likely_to_fail: bool,
}

impl<M: Bounded> Search<M> for Deciding {
    const PROVES_BOUNDS: bool = false;

    fn solve(
        &mut self,
        run: &Run<M>,
        step: &Step<M>,
        proofs: &mut Proofs<M>,
    ) -> Result<Guides<M>, Ending> {
        let safe = || lower_trial(run, step, Factor::Fixed(1.0), step.tolerance);
        let failing = || {
            upper_trial(
                run,
                &step.mesh,
                |setup| step.upper_program(setup),
                Factor::Fixed(1.0),
                step.tolerance,
            )
        };
        let is_proof = |trial: &Option<Trial<M>>| {
            let mut proofs = trial.iter().map(|trial| &trial.proofs);
            proofs.any(|own| own.stresses.is_some() || own.mechanism.is_some())
        };
        let (lower, upper);
        if self.is_likely_to_fail {
            upper = failing();
            lower = if is_proof(&upper) { None } else { safe() };
        } else {
            lower = safe();
            upper = if is_proof(&lower) { None } else { failing() };
        }
        let guides = conclude(lower, upper, proofs)?;
        let roots = guides.estimates;
        if roots.gap().is_some_and(|gap| gap <= run.settings.gap) {
            return Err(Ending::because(Status::Stopped, NEAR_COLLAPSE));
        }
        self.is_likely_to_fail = roots
            .lower
            .zip(roots.upper)
            .is_some_and(|(low, high)| low * high < 1.0);
        Ok(guides)
    }
}
