//! The steps of an analysis, and its public face.

use super::adaptive::Start;
use super::advice::{self, Outlook, add_obstacles};
use super::ending::Ending;
use super::findings::Findings;
use super::flow::model_of;
use super::progress::SHORT_PATIENCE;
use super::run::Run;
use super::solvable::require_solvable;
use super::{blocks, elements, meaning, mesh_free, standing};
use crate::error::Result;
use crate::model::{Model, Notes, section_from};
use crate::problem::{BACKENDS, METHODS, MeshUse, Method, Problem, name_of};
use crate::proof::printing::gap_between;
use crate::proof::{FORMAT, Pass, Status, Summary, forces_in, stands_without_factored_loads};
use crate::stop::{Interrupt, Stop};
use std::sync::{Arc, PoisonError};
use std::time::{Duration, Instant};

const HOPELESS: &str = "not solved: a fixed load ends on bare cohesionless soil, where no safe \
                        stress field can exist. Set `skin` under [analysis]";

/// How to watch and stop an analysis.
///
/// ```
/// let problem = geolimit::Problem::from_file("validation/problems/prandtl.toml")?;
/// let solution = geolimit::Analysis::new().on_pass(|pass| eprintln!("{pass}")).solve(&problem)?;
/// assert!(solution.summary().lower <= Some(2.0 + std::f64::consts::PI));
/// # Ok::<(), geolimit::Error>(())
/// ```
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Analysis<'a> {
    interrupt: Interrupt,
    on_pass: Option<Watcher<'a, Pass>>,
    on_warning: Option<Watcher<'a, str>>,
}

type Watcher<'a, T> = Arc<dyn Fn(&T) + Send + Sync + 'a>;

/// The answer to a problem, with the fields that prove it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    pub(crate) summary: Summary,
    pub(crate) problem: Problem,
    /// The mesh file, as it was read.
    pub(crate) mesh_file: Option<Vec<u8>>,
    pub(crate) model: Model,
    pub(crate) findings: Findings,
}

impl Solution {
    /// The bounds, and how they were reached.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}

/// Solves a problem. The error is for input that cannot be used; every other end is a [`Status`].
pub fn solve(problem: &Problem) -> Result<Solution> {
    Analysis::new().solve(problem)
}

impl<'a> Analysis<'a> {
    /// An analysis that reports nothing, and stops only at the problem's own limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls this after each pass.
    pub fn on_pass(self, watcher: impl Fn(&Pass) + Send + Sync + 'a) -> Self {
        Self {
            on_pass: Some(Arc::new(watcher)),
            ..self
        }
    }

    /// Calls this with each warning as soon as it is known: those on the model come before the
    /// first pass.
    pub fn on_warning(self, watcher: impl Fn(&str) + Send + Sync + 'a) -> Self {
        Self {
            on_warning: Some(Arc::new(watcher)),
            ..self
        }
    }

    fn tell(&self, warnings: &[String]) {
        if let Some(watcher) = &self.on_warning {
            for warning in warnings {
                watcher(warning);
            }
        }
    }

    /// Stops early once the interrupt is raised.
    pub fn interruptible(self, interrupt: &Interrupt) -> Self {
        Self {
            interrupt: interrupt.clone(),
            ..self
        }
    }

    /// Solves a problem on the current rayon thread pool. The result does not depend on its size.
    pub fn solve(&self, problem: &Problem) -> Result<Solution> {
        let started = Instant::now();
        self.solve_on(problem, problem.read_mesh()?, started)
    }

    /// The same, for a caller that has read the mesh file already.
    pub(crate) fn solve_on(
        &self,
        problem: &Problem,
        mesh_file: Option<Vec<u8>>,
        started: Instant,
    ) -> Result<Solution> {
        let settings = &problem.definition.settings;
        let deadline = settings
            .time_limit
            .and_then(|seconds| started.checked_add(Duration::try_from_secs_f64(seconds).ok()?));
        let stop = Stop {
            interrupt: self.interrupt.clone(),
            deadline,
        };
        let section = section_from(problem, mesh_file.as_deref())?;
        let (mut model, flow) = model_of(problem, section.as_ref(), &stop)?;
        drop(section);
        let coarsest =
            require_solvable(settings, &mut model).map_err(|fault| problem.source.fault(fault))?;
        let outlook = add_obstacles(&mut model);
        self.tell(&model.notes.warnings);

        let on_pass = |pass: &Pass| {
            if let Some(watcher) = &self.on_pass {
                watcher(pass);
            }
        };
        let mut run = Run::new(&model, settings, stop, started, &on_pass);
        if outlook.is_some() {
            run.patience = SHORT_PATIENCE;
        }
        let is_as_given = mesh_file.is_some() && settings.mesh_use() == MeshUse::Cells;
        let start = if is_as_given {
            Start::AsGiven(coarsest)
        } else {
            Start::Graded(coarsest)
        };
        let mut findings = Findings {
            flow,
            ..Findings::default()
        };
        let ending = match outlook {
            Some(Outlook::Hopeless) => Ending::because(Status::Stopped, HOPELESS),
            _ => run_method(&run, start, &mut findings).unwrap_or_else(|ending| ending),
        };
        settle_standing(problem, &run, &mut findings);

        let summary = summarise(problem, run, &findings, ending);
        self.tell(&summary.warnings[model.notes.warnings.len()..]);
        Ok(Solution {
            summary,
            problem: problem.clone(),
            mesh_file,
            model,
            findings,
        })
    }
}

/// An error is an ending too: one that came before the method had run its course.
fn run_method(run: &Run, start: Start, findings: &mut Findings) -> Result<Ending, Ending> {
    match run.settings.method {
        Method::FiniteElement => elements::analyse(run, start, findings),
        Method::RigidBlock => blocks::analyse(run, start, findings),
        Method::MeshFree => mesh_free::analyse(run, start.mesh(), findings),
    }
}

/// Seeks a proof for the fixed loads alone, unless the answer's own fields are one.
fn settle_standing(problem: &Problem, run: &Run, findings: &mut Findings) {
    let known =
        stands_without_factored_loads(&problem.definition, &findings.proofs, &findings.standing);
    if known.is_none()
        && !run.settings.find.divides_strength()
        && let Some(last) = findings.history.last()
    {
        findings.standing = run.timed("standing", || standing::prove(run, last.elements));
    }
}

fn summarise(
    problem: &Problem,
    run: Run,
    findings: &Findings,
    Ending {
        mut status,
        mut reason,
    }: Ending,
) -> Summary {
    let settings = run.settings;
    let proofs = &findings.proofs;
    let stands = stands_without_factored_loads(&problem.definition, proofs, &findings.standing);
    let (mut lower, mut upper) = proofs.bounds(settings.find);
    if status == Status::Failed && (lower.is_some() || upper.is_some()) {
        status = Status::Stopped;
    }
    if status == Status::NoCollapse && !settings.find.divides_strength() {
        (lower, upper) = (None, None);
        reason = Some(meaning::unlimited(settings.find, stands).into());
    }
    let safe = proofs.safe_field(settings.find);
    let safe = safe.filter(|_| lower.is_some() || upper.is_some());
    let rejection = run
        .last_rejection
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    if let (Status::Failed, Some(reason), Some(rejection)) = (status, &mut reason, rejection) {
        *reason += &format!(" (in the last, {})", rejection.0);
    }
    let effort = run
        .effort
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    let mut notes = run.model.notes.clone();
    notes.warnings.extend_from_slice(&findings.notes.warnings);
    notes
        .assumptions
        .extend_from_slice(&findings.notes.assumptions);
    advice::on_collapse(run.model, proofs, &mut notes);
    let Notes {
        mut warnings,
        assumptions,
        ..
    } = notes;
    if effort.fallbacks > 0 {
        warnings.push(format!(
            "the native solver fell back to Clarabel in {} of {} solves. The bounds are checked \
             all the same",
            effort.fallbacks, effort.solves
        ));
    }
    let mut summary = Summary {
        format: FORMAT,
        quantity: settings.find,
        status,
        lower,
        upper,
        gap: gap_between(lower, upper),
        estimate: findings.estimate.as_ref().map(|estimate| estimate.value),
        estimate_moved: findings.estimate_moved(),
        elements: findings.history.last().map_or(0, |pass| pass.elements),
        seconds: run.started.elapsed().as_secs_f64(),
        reason,
        warnings,
        assumptions,
        stands_without_factored_loads: stands,
        forces: safe.map_or_else(Default::default, |safe| forces_in(run.model, safe)),
        seepage: findings.flow.as_ref().map(|flow| flow.account.clone()),
        checks: proofs.checks(),
        history: findings.history.clone(),
        title: problem.title().to_string(),
        method: name_of(&METHODS, settings.method).into(),
        backend: name_of(&BACKENDS, settings.backend).into(),
        effort,
        version: env!("CARGO_PKG_VERSION").into(),
    };
    summary
        .warnings
        .extend(meaning::warning(&summary).map(String::from));
    summary
}
