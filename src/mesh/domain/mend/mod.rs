//! Closes the hairline gaps that coordinates typed to a few decimals leave.
//!
//! Points are moved in a copy of the problem, in the user's coordinates, before anything is drawn. What is
//! listed first keeps its place.

mod places;
mod regions;
mod seams;
mod table;
mod targets;

use super::Domain;
use super::drawing::{Detail, Drawing, extent_of};
use crate::error::Result;
use crate::geometry::Point;
use crate::mesh::gmsh::Section;
use crate::mesh::snapping_distance;
use crate::numeric::significant;
use crate::problem::Problem;

/// As shares of the model's size: the widest gap that is closed between regions, and under a line. A line
/// off the boundary has no other meaning, so it may be further off.
const HAIRLINE: f64 = 1e-4;
const OFF_LINE: f64 = 5e-4;

#[derive(Clone, Copy)]
struct Reach {
    /// Points this near are one already.
    noise: f64,
    hairline: f64,
    off_line: f64,
}

/// A point that was moved, or added to a line.
#[derive(Clone, Copy)]
struct Move {
    to: Point,
    distance: f64,
}

enum Change {
    Snapped {
        what: String,
        moves: Vec<Move>,
    },
    Kept(seams::Seam),
    /// The table steps in mid-air, between two walls.
    SplitCrack {
        near: Point,
    },
    /// A fall of the water table was lowered onto the ground.
    Lowered {
        near: Point,
        warning: Option<String>,
    },
}

#[derive(Default)]
pub(super) struct Mending(Vec<Change>);

/// The outlines of the regions, each with the soil or a body on its left.
struct Outlines {
    of_soil: Vec<[Point; 2]>,
    against_air: Vec<[Point; 2]>,
    of_bodies: Vec<[Point; 2]>,
}

pub(super) fn mend(problem: &mut Problem, section: Option<&Section>) -> Result<Mending> {
    let (extent, snap) = (extent_of(&problem.definition, section), problem.definition.settings.snap);
    let reach = Reach {
        noise: snapping_distance(extent),
        hairline: snap.unwrap_or(HAIRLINE * extent.size()),
        off_line: snap.unwrap_or(OFF_LINE * extent.size()),
    };
    if reach.hairline > 0.01 * extent.size() {
        return Err(problem.source.fault(format!(
            "`snap` is over a hundredth of the model, and would reshape it. Keep it below {}",
            significant(0.01 * extent.size(), 3)
        )));
    }
    let typed = Drawing::new(problem, section, Detail::Regions)?;
    let mut outlines = Outlines::of(&typed);
    let mut closed = problem.clone();
    let mut mending = Mending::default();
    let seams = seams::find(&typed, reach);
    regions::close_gaps(&mut closed, section, &seams, reach, &mut mending);
    if !mending.0.is_empty() {
        match Drawing::new(&closed, section, Detail::Regions) {
            Ok(drawing) => outlines = Outlines::of(&drawing),
            Err(_) => (closed, mending) = (problem.clone(), Mending::default()),
        }
    }
    mending.0.extend(seams.into_iter().find(|seam| seam.is_left_over).map(Change::Kept));
    places::snap_lines(&mut closed, &outlines, reach, &mut mending);
    table::mend(&mut closed, &outlines, reach, &mut mending);
    *problem = closed;
    Ok(mending)
}

impl Outlines {
    fn of(drawing: &Drawing) -> Self {
        let mut outlines = Self { of_soil: Vec::new(), against_air: Vec::new(), of_bodies: Vec::new() };
        for (ends, [own, beyond]) in drawing.directed_pieces() {
            let ends = ends.map(|end| drawing.arrangement.points[end] + drawing.origin);
            if drawing.is_soil(own) && !drawing.is_soil(beyond) {
                outlines.of_soil.push(ends);
            }
            if drawing.is_solid(own) && !drawing.is_solid(beyond) {
                outlines.against_air.push(ends);
                outlines.of_bodies.extend((!drawing.is_soil(own)).then_some(ends));
            }
        }
        outlines
    }
}

impl Mending {
    fn record(&mut self, what: String, moves: Vec<Move>) {
        if !moves.is_empty() {
            self.0.push(Change::Snapped { what, moves });
        }
    }

    pub fn note(self, domain: &mut Domain) {
        for change in self.0 {
            match change {
                Change::Snapped { what, moves } => {
                    let farthest =
                        moves.iter().fold(moves[0], |most, own| if own.distance > most.distance { *own } else { most });
                    let others =
                        if moves.len() > 1 { format!(", the most of {} points", moves.len()) } else { String::new() };
                    domain.notes.assumptions.push(format!(
                        "{what} is snapped to what it nearly meets, closing a hairline gap or overlap: it moves by {} at {}{others}",
                        significant(farthest.distance, 2),
                        domain.describe(farthest.to - domain.origin)
                    ));
                    domain.notes.moved.extend(moves.iter().map(|own| own.to - domain.origin));
                }
                Change::Kept(seam) => {
                    let assumed = format!(
                        "later regions leave a seam of `{}` about {} thick near {}, which is kept",
                        domain.materials[seam.material].name,
                        significant(seam.thickness, 2),
                        domain.describe_roughly(seam.at - domain.origin)
                    );
                    domain.notes.warnings.push(format!(
                        "{assumed}. If its two sides should touch, give them the same points. If it is meant, draw it as a region"
                    ));
                    domain.notes.assumptions.push(assumed);
                    domain.notes.cracks.push(seam.at - domain.origin);
                }
                Change::SplitCrack { near } => domain.notes.warnings.push(format!(
                    "the water table steps within the crack or trench near {}, so water presses on only one of its walls. Step it at a wall",
                    domain.describe(near - domain.origin)
                )),
                Change::Lowered { near, warning } => {
                    let assumed = format!(
                        "the water table falls steeply through the air near {}, where water cannot stand, and is lowered onto the ground",
                        domain.describe(near - domain.origin)
                    );
                    domain
                        .notes
                        .warnings
                        .extend(warning.map(|place| format!("{place}{assumed}. That lowers the pore pressure beneath it too: to keep that, name the face under [[water.dry]]")));
                    domain.notes.assumptions.push(assumed);
                    domain.notes.moved.push(near - domain.origin);
                }
            }
        }
    }
}
