//! From a problem to its answer.

mod adaptive;
pub(crate) mod advice;
mod indicator;
pub(crate) mod load_factor;
mod meaning;
mod mesh_free;
mod progress;
mod refine;
mod rigid_block;
mod run;
pub(crate) mod safety_factor;
pub(crate) mod standing;
pub(crate) mod summary;
#[cfg(test)]
mod tests;

pub(crate) use run::{Findings, Proofs};
pub use summary::{Checks, Effort, Pass, Status, Summary};

use crate::error::Result;
use crate::mesh::Mesh;
use crate::mesh::domain::{Condition, Domain, Notes, Reading};
use crate::mesh::gmsh::{Section, mesh_bytes};
use crate::problem::{BACKENDS, BackendKind, Blocks, METHODS, Method, Problem, Quantity, Settings, name_of};
use crate::stop::{Interrupt, Stop};
use adaptive::Ending;
use advice::Outlook;
use run::Run;
use std::sync::{Arc, PoisonError};
use std::time::{Duration, Instant};

const HOPELESS: &str = "not solved: a fixed load ends on bare cohesionless soil, where no safe stress field can exist. Set `skin` under [analysis]";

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
    pub(crate) domain: Domain,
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

impl Problem {
    /// The contents of the problem's mesh file in MSH format, if it names one. A `.geo` is meshed first.
    pub fn read_mesh(&self) -> Result<Option<Vec<u8>>> {
        let read = |(path, span): &(std::path::PathBuf, crate::problem::Span)| match path.is_file() {
            true => mesh_bytes(path, self.allow_system_calls),
            false => Err(self.source.error(
                span,
                &format!("there is no file {}", path.display()),
                "the path is taken from the folder of the problem file; check its spelling and letter case",
            )),
        };
        self.definition.mesh_file.as_ref().map(read).transpose()
    }
}

/// Whether a mesh file is solved on as it is, and not just read for its outlines.
fn keeps_cells(settings: &Settings) -> bool {
    match settings.method {
        Method::FiniteElement => !settings.adapt,
        Method::RigidBlock => settings.blocks.map_or(!settings.adapt, |blocks| blocks == Blocks::Mesh),
        Method::MeshFree => false,
    }
}

pub(crate) fn section_from(problem: &Problem, mesh_file: Option<&[u8]>) -> Result<Option<Section>> {
    problem.mesh_file().zip(mesh_file).map(|(path, bytes)| Section::from_bytes(path, bytes)).transpose()
}

pub(crate) fn domain_from(problem: &Problem, section: Option<&Section>, reading: Reading) -> Result<Domain> {
    let keep_cells = keeps_cells(&problem.definition.settings);
    if let Some(cells) = section
        .map(|section| section.cells().len())
        .filter(|cells| keep_cells && *cells > crate::limits::SOLVED_ELEMENTS)
    {
        return Err(problem.source.fault(format!(
            "the mesh has {cells} cells, and the limit for solving one as given is {}. Let it adapt",
            crate::limits::SOLVED_ELEMENTS
        )));
    }
    Domain::new(problem, section, keep_cells, reading)
}

/// Refuses a method or a back end that cannot take the problem.
fn require_suitable_method(problem: &Problem, domain: &Domain) -> Result<()> {
    let settings = &problem.definition.settings;
    let curved = domain
        .zones
        .iter()
        .map(|zone| &domain.materials[zone.material])
        .find(|material| material.criterion.is_curved());
    let beyond_plane_coulomb = curved
        .map(|material| format!("`{}` has a curved strength envelope", material.name))
        .or(settings.axisymmetric.then(|| "this problem is axisymmetric".into()));
    let refuse = |choice: String, why: &str, instead: &str| {
        Err(problem.source.fault(format!("{choice} takes only plane-strain problems of Tresca or Mohr-Coulomb soil, and {why}. Use {instead}, which takes every problem")))
    };
    let is_divided =
        domain.segments.iter().any(|segment| segment.right.is_some() && segment.condition != Condition::Interior);
    match beyond_plane_coulomb {
        None if settings.method == Method::MeshFree && is_divided => Err(problem.source.fault("method = \"mesh_free\" blends stresses across joints and buried plates, and so cannot take them. Use method = \"finite_element\" or \"rigid_block\"")),
        Some(why) if settings.method != Method::FiniteElement => refuse(format!("method = \"{}\"", name_of(&METHODS, settings.method)), &why, "method = \"finite_element\""),
        Some(why) if settings.backend == BackendKind::Highs => refuse("backend = \"highs\"".into(), &why, "backend = \"native\""),
        _ if settings.backend == BackendKind::Highs && !cfg!(feature = "highs") => {
            Err(problem.source.fault("this build of geolimit has no HiGHS back end. Install cmake and libclang and rebuild with `cargo install --path . --features highs`, or use backend = \"native\""))
        }
        _ if settings.method == Method::RigidBlock && settings.blocks == Some(Blocks::Footing) && crate::mesh::footing::Footing::find(domain).is_none() => {
            Err(problem.source.fault("blocks = \"footing\" needs one level strip that bears the only factored load, with level ground beside it. Use blocks = \"mesh\" or \"voronoi\""))
        }
        _ => Ok(()),
    }
}

impl<'a> Analysis<'a> {
    /// An analysis that reports nothing, and stops only at the problem's own limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls this after each pass.
    pub fn on_pass(self, watcher: impl Fn(&Pass) + Send + Sync + 'a) -> Self {
        Self { on_pass: Some(Arc::new(watcher)), ..self }
    }

    /// Calls this with each warning as soon as it is known: those on the model come before the first pass.
    pub fn on_warning(self, watcher: impl Fn(&str) + Send + Sync + 'a) -> Self {
        Self { on_warning: Some(Arc::new(watcher)), ..self }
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
        Self { interrupt: interrupt.clone(), ..self }
    }

    /// Solves a problem on the current rayon thread pool. The result does not depend on its size.
    pub fn solve(&self, problem: &Problem) -> Result<Solution> {
        let (started, settings) = (Instant::now(), &problem.definition.settings);
        let mesh_file = problem.read_mesh()?;
        let section = section_from(problem, mesh_file.as_deref())?;
        let mut domain = domain_from(problem, section.as_ref(), Reading::Current)?;
        drop(section);
        require_suitable_method(problem, &domain)?;
        domain.require_solvable(problem)?;
        let coarsest = Mesh::coarsest(&domain).map_err(|fault| problem.source.fault(fault))?;
        let outlook = add_obstacles(&mut domain);
        self.tell(&domain.notes.warnings);

        let deadline =
            settings.time_limit.and_then(|seconds| started.checked_add(Duration::try_from_secs_f64(seconds).ok()?));
        let on_pass = |pass: &Pass| self.on_pass.iter().for_each(|watcher| watcher(pass));
        let mut run =
            Run::new(&domain, settings, Stop { interrupt: self.interrupt.clone(), deadline }, started, &on_pass);
        if outlook.is_some() {
            run.patience = progress::SHORT_PATIENCE;
        }
        let (mut findings, keep_given) = (Findings::default(), keeps_cells(settings) && mesh_file.is_some());
        let ending = match settings.method {
            _ if outlook == Some(Outlook::Hopeless) => Ok(Ending::because(Status::Stopped, HOPELESS)),
            Method::FiniteElement => adaptive::analyse(&run, coarsest, keep_given, &mut findings),
            Method::RigidBlock => rigid_block::analyse(&run, coarsest, keep_given, &mut findings),
            Method::MeshFree => mesh_free::analyse(&run, coarsest, &mut findings),
        };
        let is_open = standing::verdict(&problem.definition, &findings.proofs, &findings.standing).is_none();
        if let Some(last) = findings.history.last().filter(|_| is_open && settings.find != Quantity::SafetyFactor) {
            findings.standing = run.timed("standing", || standing::prove(&run, last.elements));
        }
        let summary = summarise(problem, run, &findings, ending.unwrap_or_else(|ending| ending));
        self.tell(&summary.warnings[domain.notes.warnings.len()..]);
        Ok(Solution { summary, problem: problem.clone(), mesh_file, domain, findings })
    }
}

/// Warns of what stands in the way of an answer, and gives the worst of it.
pub(crate) fn add_obstacles(domain: &mut Domain) -> Option<Outlook> {
    let obstacles = advice::obstacles(domain);
    let worst = obstacles.iter().map(|obstacle| obstacle.outlook).max();
    domain.notes.warnings.extend(obstacles.into_iter().map(|obstacle| obstacle.warning));
    worst
}

fn summarise(problem: &Problem, run: Run, findings: &Findings, Ending { mut status, mut reason }: Ending) -> Summary {
    let (settings, proofs) = (run.settings, &findings.proofs);
    let stands = standing::verdict(&problem.definition, proofs, &findings.standing);
    let (mut lower, mut upper) = proofs.bounds(settings.find);
    if status == Status::Failed && (lower.is_some() || upper.is_some()) {
        status = Status::Stopped;
    }
    if status == Status::NoCollapse && settings.find != Quantity::SafetyFactor {
        (lower, upper) = (None, None);
        reason = Some(meaning::unlimited(settings.find, stands).into());
    }
    let rejection = run.last_rejection.into_inner().unwrap_or_else(PoisonError::into_inner);
    if let (Status::Failed, Some(reason), Some(rejection)) = (status, &mut reason, rejection) {
        *reason += &format!(" (in the last, {})", rejection.0);
    }
    let effort = run.effort.into_inner().unwrap_or_else(PoisonError::into_inner);
    let mut notes = run.domain.notes.clone();
    advice::on_collapse(run.domain, proofs, &mut notes);
    let Notes { mut warnings, assumptions, .. } = notes;
    if effort.fallbacks > 0 {
        warnings.push(format!(
            "the native solver fell back to Clarabel in {} of {} solves. The bounds are checked all the same",
            effort.fallbacks, effort.solves
        ));
    }
    let mut summary = Summary {
        format: summary::FORMAT,
        quantity: settings.find,
        status,
        lower,
        upper,
        gap: summary::gap_between(lower, upper),
        estimate: findings.estimate.as_ref().map(|estimate| estimate.value),
        elements: findings.history.last().map_or(0, |pass| pass.elements),
        seconds: run.started.elapsed().as_secs_f64(),
        reason,
        warnings,
        assumptions,
        stands_without_factored_loads: stands,
        checks: proofs.checks(),
        history: findings.history.clone(),
        title: problem.title().to_string(),
        method: name_of(&METHODS, settings.method).into(),
        backend: name_of(&BACKENDS, settings.backend).into(),
        effort,
        version: env!("CARGO_PKG_VERSION").into(),
    };
    summary.warnings.extend(meaning::warning(&summary).map(String::from));
    summary
}
