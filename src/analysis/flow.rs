//! Seepage: as the first step of an analysis, and alone.

use super::advice::on_piping;
use crate::error::Result;
use crate::import::gmsh::Section;
use crate::model::{Model, Reading, section_from};
use crate::problem::Problem;
use crate::seepage::{self, Flow, Seepage, Suction};
use crate::stop::Stop;
use std::sync::Arc;

/// The share by which the discharge may be off: at best, and at worst.
const TOLERANCES: [f64; 2] = [0.001, 0.005];

/// The seepage of a problem, with no bounds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SeepageSolution {
    pub(crate) model: Model,
    pub(crate) flow: Flow,
}

impl SeepageSolution {
    /// The discharge, and where the water comes out.
    pub fn seepage(&self) -> &Seepage {
        &self.flow.account
    }

    /// What may not be as the problem's author meant.
    pub fn warnings(&self) -> &[String] {
        &self.model.notes.warnings
    }

    /// The text of `seepage.json`.
    pub fn to_json(&self) -> String {
        let mut json = serde_json::json!(self.seepage());
        json["warnings"] = self.warnings().into();
        json["assumptions"] = self.model.notes.assumptions.clone().into();
        format!("{json:#}\n")
    }
}

/// Solves the seepage alone, to about a tenth of the problem's `gap`.
pub fn seep(problem: &Problem) -> Result<SeepageSolution> {
    if problem.definition.openings.is_empty() {
        return Err(problem.source.fault(
            "there is no head at all, so no water flows. Add [[heads]] tables, each with a place and \
             the level of the water there",
        ));
    }
    let section = section_from(problem, problem.read_mesh()?.as_deref())?;
    let tolerance = (problem.definition.settings.gap / 10.0).clamp(1e-4, TOLERANCES[1]);
    let (model, flow) = with_seepage(problem, section.as_ref(), tolerance, &Stop::default())?;
    Ok(SeepageSolution { model, flow })
}

/// The model, with the pore pressures of any seepage.
pub(crate) fn model_of(
    problem: &Problem,
    section: Option<&Section>,
    stop: &Stop,
) -> Result<(Model, Option<Flow>)> {
    if !problem.definition.openings.is_empty() {
        let tolerance = (problem.definition.settings.gap / 2.0).clamp(TOLERANCES[0], TOLERANCES[1]);
        let (model, flow) = with_seepage(problem, section, tolerance, stop)?;
        return Ok((model, Some(flow)));
    }
    let mut model = Model::new(problem, section, Reading::Current)?;
    let has_permeability = model.materials.iter().any(|own| own.permeability.is_some());
    if has_permeability && problem.definition.water.is_none() {
        let warning = "there is a `permeability` and no head at all, so the soil is taken to be dry. \
                       For seepage, add [[heads]]";
        model.notes.warnings.push(warning.into());
    }
    Ok((model, None))
}

fn with_seepage(
    problem: &Problem,
    section: Option<&Section>,
    tolerance: f64,
    stop: &Stop,
) -> Result<(Model, Flow)> {
    let bare = seepage::bare_model(problem, section, Reading::Current)?;
    let suction = Suction::of(problem, Reading::Current);
    let flow = seepage::solve(&bare, tolerance, suction, stop);
    let flow = flow.map_err(|fault| problem.source.fault(fault))?;
    let mut model = Model::with_heads(
        problem,
        section,
        Reading::Current,
        Some(Arc::clone(&flow.heads)),
    )?;
    model.notes.warnings.extend_from_slice(&flow.warnings);
    let piping = on_piping(&model, &flow.account);
    model.notes.warnings.extend(piping);
    model.notes.assumptions.push(
        "the seepage is steady. Supports, bodies and plates are sealed, and other ground with no head \
         lets water out and none in"
            .into(),
    );
    if suction != Suction::Ignored {
        let assumed = "soil that rain or other water percolates through has no suction";
        model.notes.assumptions.push(assumed.into());
    }
    Ok((model, flow))
}
