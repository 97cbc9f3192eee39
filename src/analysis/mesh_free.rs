//! The mesh-free method: one solve on one cloud, which gives an estimate and no bound.

use super::adaptive::{Ending, cloud_of};
use super::run::{Estimate, Findings, Run};
use super::safety_factor;
use super::summary::Status;
use crate::assembly::Setup;
use crate::assembly::mesh_free::{Cloud, MeshFreeProgram};
use crate::check::Rejection;
use crate::mesh::Mesh;
use crate::problem::Quantity;
use crate::solver::{Half, Iterate, Outcome};

const NODES: usize = 800;
const SUPPORT: f64 = 1.5;

pub(super) fn analyse(run: &Run, given: Mesh, findings: &mut Findings) -> Result<Ending, Ending> {
    let (domain, settings) = (run.domain, run.settings);
    let cloud = run.timed("mesh", || {
        Cloud::new(
            domain,
            cloud_of(domain, &given, settings.nodes.unwrap_or(NODES))?,
            settings.support.unwrap_or(SUPPORT),
        )
    });
    let cloud = cloud.map_err(Ending::unmeshable)?;
    let assemble = |setup: Setup| run.timed("assemble", || MeshFreeProgram::new(setup, &cloud));
    let solve = |program: &MeshFreeProgram| {
        let accept = |iterate: &Iterate| {
            if iterate.outcome == Outcome::Stalled && !program.assembled.program.is_settled(iterate) {
                Err(Rejection("the solver made no progress".into()))
            } else {
                Ok(iterate.clone())
            }
        };
        run.prove(&program.assembled.program, Half::Primal, 1e-5, accept)
    };
    let estimate = if settings.find == Quantity::SafetyFactor {
        safety_factor::balancing_factor(run, &|setup| MeshFreeProgram::new(setup, &cloud).assembled.program).and_then(
            |factor| {
                let program = assemble(safety_factor::setup_at(run, factor));
                Some(Estimate {
                    value: factor,
                    load_factor: 0.0,
                    nodes: cloud.nodes.points.clone(),
                    stresses: program.stresses(&cloud, &solve(&program)?),
                })
            },
        )
    } else {
        let program = assemble(run.setup(run.likely_stress(&given)));
        solve(&program).filter(|iterate| matches!(iterate.outcome, Outcome::Optimal | Outcome::Stalled)).map(
            |iterate| {
                let load_factor = iterate.t * program.assembled.load_factor_unit;
                Estimate {
                    value: if settings.find == Quantity::LoadFactor { load_factor } else { -load_factor },
                    load_factor,
                    nodes: cloud.nodes.points.clone(),
                    stresses: program.stresses(&cloud, &iterate),
                }
            },
        )
    };
    run.report(findings, cloud.cells.count);
    (findings.estimate, findings.cells) = (estimate, Some(cloud.cells));
    let failed = || {
        Ending::because(
            Status::Failed,
            "the mesh-free method finds no finite answer here: method = \"finite_element\" can prove whether there is one",
        )
    };
    Ok(if findings.estimate.is_some() { Ending::CONVERGED } else { Ending::if_stopped(run).unwrap_or_else(failed) })
}
