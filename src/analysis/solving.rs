//! The steps of an analysis, and its public face.

use super::advice::{self, Outlook, add_obstacles};
use super::ending::Ending;
use super::findings::Findings;
use super::flow::model_of;
use super::meshing::{Meshing, Start};
use super::progress::{PATIENCE, SHORT_PATIENCE};
use super::run::Run;
use super::solvable::require_solvable;
use super::{blocks, elements, meaning, mesh_free, solid, spalling, standing, symmetry};
use crate::error::Result;
use crate::model::solid::Solid;
use crate::model::{Model, Notes, section_from};
use crate::problem::{BACKENDS, METHODS, MeshUse, Method, Problem, name_of};
use crate::proof::printing::gap_between;
use crate::proof::{FORMAT, Headway, Pass, Proofs, Status, Summary, stands_without_factored_loads};
use crate::stop::{Interrupt, Stop};
use std::sync::{Arc, PoisonError};
use std::time::{Duration, Instant};

pub(super) const HOPELESS: &str = "not solved: a fixed load ends on bare cohesionless soil, where no safe \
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
    on_step: Option<Watcher<'a, Headway>>,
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
    pub(crate) solved: Solved,
    pub(crate) is_interrupted: bool,
}

/// A model, and all that was found of it.
#[derive(Clone, Debug)]
pub(crate) enum Solved {
    Section(Box<(Model, Findings)>),
    Solid(Box<(Solid, Findings<Solid>)>),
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

    /// Calls this at each step of the native solver, from whichever thread takes it. A pass in 3D may
    /// last minutes.
    pub fn on_step(self, watcher: impl Fn(&Headway) + Send + Sync + 'a) -> Self {
        Self {
            on_step: Some(Arc::new(watcher)),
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
        let job = Job::new(problem, mesh_file.as_deref(), &self.interrupt, started);
        let (summary, solved) = match Solid::of_problem(problem, job.mesh_file)? {
            Some(model) => self.solve_solid(job, model)?,
            None => self.solve_section(job)?,
        };
        Ok(Solution {
            is_interrupted: self.interrupt.is_raised() && summary.status == Status::Stopped,
            summary,
            problem: problem.clone(),
            mesh_file,
            solved,
        })
    }

    fn solve_section(&self, job: Job) -> Result<(Summary, Solved)> {
        let problem = job.problem;
        let section = section_from(problem, job.mesh_file)?;
        let (mut model, flow) = model_of(problem, section.as_ref(), &job.stop)?;
        drop(section);
        let coarsest = require_solvable(&problem.definition.settings, &mut model)
            .map_err(|fault| problem.source.fault(fault))?;
        let outlook = add_obstacles(&mut model);
        let start = job.start(coarsest);
        let method = |run: &mut Run, findings: &mut Findings| {
            findings.flow = flow;
            if outlook.is_some() {
                run.patience = SHORT_PATIENCE;
            }
            spalling::end_if_a_face_falls(run, findings)?;
            match outlook {
                Some(Outlook::Hopeless) => Err(Ending::because(Status::Stopped, HOPELESS)),
                _ => run_method(run, start, findings),
            }
        };
        let (summary, findings) = self.run(job, &model, method, advice::on_collapse);
        Ok((summary, Solved::Section(Box::new((model, findings)))))
    }

    fn solve_solid(&self, job: Job, mut model: Solid) -> Result<(Summary, Solved)> {
        let problem = job.problem;
        let given = solid::require_solvable(&problem.definition.settings, &model)
            .map_err(|fault| problem.source.fault(fault))?;
        let obstacle = solid::obstacle(&model, &given);
        let patience = if obstacle.is_some() {
            SHORT_PATIENCE
        } else {
            PATIENCE
        };
        model.notes.warnings.extend(obstacle);
        let start = job.start(given);
        let method = |run: &mut Run<Solid>, findings: &mut _| {
            run.patience = patience;
            elements::analyse(run, start, findings)
        };
        let (summary, findings) = self.run(job, &model, method, solid::on_collapse);
        Ok((summary, Solved::Solid(Box::new((model, findings)))))
    }

    /// Runs a method, settles whether the model stands, and sums up with what `advise` has to say.
    fn run<M: Meshing>(
        &self,
        job: Job,
        model: &M,
        method: impl FnOnce(&mut Run<M>, &mut Findings<M>) -> Result<Ending, Ending>,
        advise: fn(&M, &Proofs<M>, &mut Notes),
    ) -> (Summary, Findings<M>) {
        self.tell(&model.notes().warnings);
        let on_pass = |pass: &Pass| {
            if let Some(watcher) = &self.on_pass {
                watcher(pass);
            }
        };
        let settings = &job.problem.definition.settings;
        let mut run = Run::new(model, settings, job.stop, job.started, &on_pass);
        if let Some(watcher) = &self.on_step {
            run.on_step = &**watcher;
        }
        let mut findings = Findings::default();
        let ending = method(&mut run, &mut findings).unwrap_or_else(|ending| ending);
        settle_standing(job.problem, &run, &mut findings);

        let mut advice = findings.notes.clone();
        advise(model, &findings.proofs, &mut advice);
        let summary = summarise(job.problem, run, &findings, advice, ending);
        self.tell(&summary.warnings[model.notes().warnings.len()..]);
        (summary, findings)
    }
}

pub(super) struct Job<'a> {
    pub problem: &'a Problem,
    mesh_file: Option<&'a [u8]>,
    pub stop: Stop,
    pub started: Instant,
}

impl<'a> Job<'a> {
    pub fn new(
        problem: &'a Problem,
        mesh_file: Option<&'a [u8]>,
        interrupt: &Interrupt,
        started: Instant,
    ) -> Self {
        let time_limit = problem.definition.settings.time_limit;
        let deadline = time_limit
            .and_then(|seconds| started.checked_add(Duration::try_from_secs_f64(seconds).ok()?));
        Self {
            problem,
            mesh_file,
            stop: Stop {
                interrupt: interrupt.clone(),
                deadline,
            },
            started,
        }
    }

    pub fn start<M: Meshing>(&self, coarsest: M::Mesh) -> Start<M> {
        if self.mesh_file.is_some() && self.problem.definition.settings.mesh_use() == MeshUse::Cells
        {
            Start::AsGiven(coarsest)
        } else {
            Start::Graded(coarsest)
        }
    }
}

/// An error is an ending too: one that came before the method had run its course.
fn run_method(run: &Run, start: Start, findings: &mut Findings) -> Result<Ending, Ending> {
    match run.settings.method {
        Method::FiniteElement => symmetry::analyse(run, start, findings),
        Method::RigidBlock => blocks::analyse(run, start, findings),
        Method::MeshFree => mesh_free::analyse(run, start.mesh(), findings),
    }
}

/// Seeks a proof for the fixed loads alone, unless the answer's own fields are one.
fn settle_standing<M: Meshing>(problem: &Problem, run: &Run<M>, findings: &mut Findings<M>) {
    let known =
        stands_without_factored_loads(&problem.definition, &findings.proofs, &findings.standing);
    if known.is_none()
        && !run.settings.find.divides_strength()
        && let Some(last) = findings.history.last()
    {
        findings.standing = run.timed("standing", || standing::prove(run, last.elements));
    }
}

fn summarise<M: Meshing>(
    problem: &Problem,
    run: Run<M>,
    findings: &Findings<M>,
    advice: Notes,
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
    let of_model = run.model.notes();
    let mut warnings = [&of_model.warnings[..], &advice.warnings].concat();
    let assumptions = [&of_model.assumptions[..], &advice.assumptions].concat();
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
        forces: safe.map_or_else(Default::default, |safe| run.model.forces(safe)),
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
