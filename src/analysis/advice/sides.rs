//! The supported sides that a mechanism touches.

use super::movement::Movement;
use crate::geometry::{Extent, Point, right_normal, twice_area};
use crate::ids::{SegmentId, TiVec};
use crate::model::{Condition, Model, Notes, Segment};
use crate::problem::{LoadKind, PerMotion};
use std::collections::BTreeMap;

/// Soil counts as moving at this share of the typical speed.
const MOVING: f64 = 0.03;
/// Along a side, as shares of the mechanism's spread: the length that moves if it touches, and the
/// length at the typical speed if the side is likely to change the answer by over a percent.
const TOUCHING: f64 = 0.12;
const TELLING: f64 = 0.3;
/// The ground's speed where it meets a side, as a share of the typical one, if the slip touches
/// that corner, and if it is pinned there. On slopes cut off behind the crest, a share of 0.85 cost
/// up to 0.4%.
const AT_CORNER: f64 = 0.1;
const PINNED: f64 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Base,
    Left,
    Right,
    Top,
}

impl Side {
    fn of(model: &Model, segment: &Segment) -> Self {
        let [a, b] = model.ends(segment);
        match right_normal(a, b) {
            normal if normal.y < -normal.x.abs() => Self::Base,
            normal if normal.y > normal.x.abs() => Self::Top,
            normal if normal.x < 0.0 => Self::Left,
            _ => Self::Right,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Base => "the base",
            Self::Left => "the left side",
            Self::Right => "the right side",
            Self::Top => "the top",
        }
    }
}

/// Why a support that is not marked `real` is taken to be so.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Excuse {
    Symmetry,
    Foundation,
}

/// How the soil moves along one side.
#[derive(Default)]
struct Touch {
    length: f64,
    /// The length, weighted by the speed as a share of the typical one.
    swept: f64,
    moment: Point,
    /// Where the moving ground meets the side, and the share of the typical speed there.
    corner: Option<Point>,
    at_corner: f64,
}

pub(super) fn note(movement: &Movement, notes: &mut Notes) {
    for ((side, excuse), touch) in touches(movement) {
        if touch.length < TOUCHING * movement.spread && touch.corner.is_none() {
            continue;
        }
        let near = movement
            .model
            .describe_roughly(touch.corner.unwrap_or(touch.moment / touch.swept));
        let reaches = format!("the mechanism reaches {} near {near}", side.name());
        // Soil whose own face moves, right down to the base, stands on it.
        let stands_on_it = side == Side::Base && touch.corner.is_some();
        match excuse.or(stands_on_it.then_some(Excuse::Foundation)) {
            Some(Excuse::Symmetry) => notes.assumptions.push(format!(
                "{reaches}, whose roller is taken for a plane of symmetry"
            )),
            Some(Excuse::Foundation) => notes.assumptions.push(format!(
                "{reaches}, which is taken for firm ground, since the soil stands on it"
            )),
            None if touch.swept < TELLING * movement.spread && touch.at_corner < PINNED => {
                notes.assumptions.push(format!(
                    "{reaches}, but only grazes it, and is taken not to be cut short"
                ))
            }
            None => notes.warnings.push(format!(
                "{reaches}, so the model may be too small. Move that side further away or, if it \
                 is bedrock or a plane of symmetry, give its support `real = true`"
            )),
        }
    }
}

fn touches(movement: &Movement) -> BTreeMap<(Side, Option<Excuse>), Touch> {
    let model = movement.model;
    let mesh = movement.mesh;
    let is_support =
        |segment: &Segment| matches!(segment.condition, Condition::Fixed | Condition::Roller);
    let outline = model.outline();
    let judged = |segment: &Segment| {
        let side = Side::of(model, segment);
        (is_support(segment) && !segment.is_real).then(|| {
            (
                side,
                excuse(&outline, segment.condition, side, model.ends(segment)),
            )
        })
    };
    let supports: TiVec<SegmentId, _> = model.segments.iter().map(judged).collect();
    let mut ends_of_supports = BTreeMap::new();
    for (segment, support) in model.segments.iter().zip(&supports) {
        ends_of_supports.extend(
            support
                .iter()
                .flat_map(|&key| segment.ends.map(|end| (mesh.corners[end], key))),
        );
    }

    let mut touches: BTreeMap<_, Touch> = BTreeMap::new();
    for face in &mesh.faces {
        let share = movement.speeds[face.left.triangle] / movement.typical_speed;
        let Some(segment) = face.segment.filter(|_| share > MOVING) else {
            continue;
        };
        if let Some(key) = supports[segment] {
            let has_both_halves = matches!(key.0, Side::Base | Side::Top);
            if has_both_halves && movement.repeats(mesh.centroid(face.left.triangle)) {
                continue;
            }
            let touch = touches.entry(key).or_default();
            let [a, b] = mesh.ends(face);
            touch.length += (b - a).norm();
            touch.swept += (b - a).norm() * share;
            touch.moment += (a + b) / 2.0 * (b - a).norm() * share;
        } else if model.segments[segment].condition == Condition::Free && share > AT_CORNER {
            for end in mesh.end_points(face) {
                if let Some(&key) = ends_of_supports.get(&end) {
                    let touch = touches.entry(key).or_default();
                    touch.corner = Some(mesh.points[end]);
                    touch.at_corner = touch.at_corner.max(share);
                }
            }
        }
    }
    touches
}

fn excuse(outline: &Model, condition: Condition, side: Side, [a, b]: [Point; 2]) -> Option<Excuse> {
    let is_on_line = |p: Point| twice_area(a, b, p).abs() <= 1e-7 * outline.size() * (b - a).norm();
    let surface: Vec<&Segment> = outline
        .segments
        .iter()
        .filter(|segment| match segment.condition {
            Condition::Free | Condition::Body(_) => true,
            Condition::Member(_) => segment.right.is_none(),
            _ => false,
        })
        .collect();
    let meeting: Vec<(&Segment, Point)> = surface
        .iter()
        .flat_map(|&segment| outline.ends(segment).map(|p| (segment, p)))
        .filter(|(_, p)| is_on_line(*p))
        .collect();
    let is_slope =
        |segment: &Segment| segment.condition == Condition::Free && !is_upright(outline, segment);
    if side == Side::Base && meeting.iter().any(|(segment, _)| is_slope(segment)) {
        return Some(Excuse::Foundation);
    }
    let is_halved = |&(segment, p): &(&Segment, Point)| {
        segment.condition != Condition::Free
            || is_halved_load(outline, segment, p)
            || is_in_narrow_pit(outline, &surface, p)
    };
    let is_interrupted = meeting.len() > 2;
    (condition == Condition::Roller && (is_interrupted || meeting.iter().any(is_halved)))
        .then_some(Excuse::Symmetry)
}

/// Half of a load on level ground, or on a specimen. One that covers all the ground may run on
/// beyond it.
fn is_halved_load(outline: &Model, segment: &Segment, p: Point) -> bool {
    let [a, b] = outline.ends(segment);
    let free = || {
        outline
            .segments
            .iter()
            .filter(|other| other.condition == Condition::Free)
            .map(|other| outline.ends(other))
    };
    let is_level = free()
        .flatten()
        .all(|end| (end.y - p.y).abs() < 1e-7 * outline.size());
    let is_narrow = (b - a).norm() < 0.9 * outline.extent.span().x;
    let is_specimen =
        !is_narrow && free().any(|[c, d]| (d.y - c.y).abs() > 0.9 * outline.extent.span().y);
    // A surcharge beside the load that brings collapse merely runs on to the end of the model.
    let kind = if outline.load_stress.factored > 0.0 {
        LoadKind::Factored
    } else {
        LoadKind::Fixed
    };
    let size = |own: &Segment| {
        own.surcharge_at((outline.points[own.ends[0]] + outline.points[own.ends[1]]) / 2.0)[kind]
            .norm()
    };
    let is_chief = size(segment) > 0.0
        && outline
            .segments
            .iter()
            .all(|other| size(other) <= size(segment))
        && outline
            .bodies
            .iter()
            .all(|body| body.load[kind] == PerMotion::default());
    is_chief && ((is_level && is_narrow) || is_specimen)
}

fn is_upright(outline: &Model, segment: &Segment) -> bool {
    let span = Extent::of(outline.ends(segment)).span();
    span.x < 0.1 * span.y
}

/// Whether an upright face rises from the ground, no further from `p` than twice its own height.
fn is_in_narrow_pit(outline: &Model, surface: &[&Segment], p: Point) -> bool {
    surface.iter().any(|segment| {
        let face = Extent::of(outline.ends(segment));
        is_upright(outline, segment) && (face.centre().x - p.x).abs() <= 2.0 * (face.max.y - p.y)
    })
}
