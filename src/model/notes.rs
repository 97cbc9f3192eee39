//! What was inferred in reading a problem, to be told and drawn.

use crate::geometry::Point;
use crate::problem::Wetness;

#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    /// Every inference, as a sentence.
    pub assumptions: Vec<String>,
    /// What may not be as its author meant.
    pub warnings: Vec<String>,
    pub wettings: Vec<Wetting>,
    /// Where points were moved to close a gap.
    pub moved: Vec<Point>,
    /// Where a thin gap was left open.
    pub cracks: Vec<Point>,
}

/// Faces below the water table that adjoin, and are all wet or all dry.
#[derive(Clone, Debug)]
pub(crate) struct Wetting {
    pub wetness: Wetness,
    pub faces: Vec<[Point; 2]>,
    /// The resultant of the water on them or, if they are dry, what it would be.
    pub force: Point,
    /// The centre of the pressure.
    pub centre: Point,
}

impl Wetting {
    /// `thrusts` are forces, each after the point at which it acts.
    pub fn new(wetness: Wetness, faces: Vec<[Point; 2]>, thrusts: &[(Point, Point)]) -> Self {
        let total: f64 = thrusts.iter().map(|(_, force)| force.norm()).sum();
        let moment: Point = thrusts.iter().map(|(p, force)| p * force.norm()).sum();
        let force: Point = thrusts.iter().map(|(_, force)| force).sum();
        Self {
            wetness,
            centre: if total > 0.0 {
                moment / total
            } else {
                faces[0][0]
            },
            force: force.map(|part| if part.abs() > 1e-9 * total { part } else { 0.0 }),
            faces,
        }
    }
}
