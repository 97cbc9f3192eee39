//! What is said of how the structures were read.

use super::{Fixing, Frame};
use crate::geometry::distance_to_segment;
use crate::ids::{NodeId, SpanId};
use crate::model::drawing::Drawing;
use crate::model::{Condition, Model, Notes};
use crate::numeric::significant;
use crate::problem::{MemberKind, Quantity, Structure};
use std::collections::BTreeMap;

pub(super) fn note(model: &mut Model, drawing: &Drawing) {
    let mut adviser = Adviser {
        model,
        frame: &model.frame,
        drawing,
        notes: Notes::default(),
    };
    adviser.note_strengths();
    adviser.note_reduction();
    adviser.note_crossings();
    for (node, ends) in model.frame.meetings().into_iter_enumerated() {
        adviser.note_joint(node, &ends);
        if let [end] = ends[..] {
            adviser.note_free_end(node, end);
        }
    }
    let notes = adviser.notes;
    model.notes.assumptions.extend(notes.assumptions);
    model.notes.warnings.extend(notes.warnings);
}

/// "`a`, `b` and `c`", each once.
fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut all: Vec<String> = Vec::new();
    for name in names.into_iter().map(|name| format!("`{name}`")) {
        if !all.contains(&name) {
            all.push(name);
        }
    }
    match all.pop() {
        Some(last) if !all.is_empty() => format!("{} and {last}", all.join(", ")),
        last => last.unwrap_or_default(),
    }
}

struct Adviser<'a> {
    model: &'a Model,
    frame: &'a Frame,
    drawing: &'a Drawing<'a>,
    notes: Notes,
}

impl<'a> Adviser<'a> {
    fn given(&self, span: SpanId) -> &'a Structure {
        &self.drawing.definition().structures[self.frame.spans[span].member]
    }

    fn typed(&self) -> impl Iterator<Item = &'a Structure> + Clone + use<'a> {
        let all = self.drawing.definition().structures.iter();
        all.filter(|given| !given.is_head)
    }

    fn warn(&mut self, given: &Structure, message: &str) {
        let warning = self
            .drawing
            .problem
            .source
            .warning(&given.place.span, message);
        self.notes.warnings.push(warning);
    }

    fn note_strengths(&mut self) {
        let mut by_keys: BTreeMap<&[&str], Vec<&str>> = BTreeMap::new();
        for given in self.typed() {
            if !given.unlimited.is_empty() {
                by_keys
                    .entry(&given.unlimited)
                    .or_default()
                    .push(&given.name);
            }
            if given.hold.base > 0.0 {
                self.notes.assumptions.push(format!(
                    "the `base_resistance` of `{}` acts along the last {} above its toe",
                    given.name,
                    significant(given.base_length(), 4)
                ));
            }
        }
        for (keys, names) in by_keys {
            let keys = listed(keys.iter().copied());
            let assumed = format!("no limit is set on the {keys} of {}", listed(names));
            self.notes.assumptions.push(assumed);
        }
    }

    fn note_reduction(&mut self) {
        let find = self.drawing.definition().settings.find;
        for is_reduced in [true, false]
            .into_iter()
            .filter(|_| find.divides_strength())
        {
            let alike = self.typed().filter(|given| given.is_reduced == is_reduced);
            let names = listed(alike.map(|given| given.name.as_str()));
            if names.is_empty() {
                continue;
            }
            self.notes.assumptions.push(match (is_reduced, find) {
                (true, _) => format!("the {find} divides every strength of {names}, with any bond"),
                (false, Quantity::SafetyFactor) => format!(
                    "the safety factor divides no strength of {names}, nor any bond. To divide \
                     them too, set `reduced = true`"
                ),
                (false, _) => format!("the {find} divides no strength of {names}"),
            });
        }
    }

    fn note_crossings(&mut self) {
        let mut at_corners: BTreeMap<_, BTreeMap<NodeId, &str>> = BTreeMap::new();
        for (id, span) in self.frame.spans.iter_enumerated() {
            for (corner, node) in span.drawn.into_iter().zip(span.nodes) {
                at_corners
                    .entry(corner)
                    .or_default()
                    .insert(node, &self.given(id).name);
            }
        }
        for (corner, names) in at_corners.into_iter().filter(|(_, names)| names.len() > 1) {
            self.notes.assumptions.push(format!(
                "{} cross at {}, and are not joined",
                listed(names.into_values()),
                self.drawing.describe(self.drawing.points([corner; 2])[0])
            ));
        }
    }

    fn note_joint(&mut self, id: NodeId, ends: &[(SpanId, usize)]) {
        let node = &self.frame.nodes[id];
        let body = node.body.map(|body| self.model.bodies[body].name.as_str());
        let mut rigid = Vec::new();
        let mut pinned = Vec::new();
        for &(span, end) in ends {
            let given = self.given(span);
            if given.kind.bends() && self.frame.spans[span].fixings[end] == Fixing::Rigid {
                rigid.push(given.name.as_str());
            } else {
                pinned.push(given.name.as_str());
            }
        }
        rigid.extend(body);
        rigid.dedup();
        pinned.retain(|name| !rigid.contains(name));
        pinned.dedup();
        let at = self.model.describe(node.point);
        if rigid.len() > 1 {
            let assumed = format!("{} are joined rigidly at {at}", listed(rigid.clone()));
            self.notes.assumptions.push(assumed);
        }
        if !pinned.is_empty() && pinned.len() + rigid.len() > 1 {
            let names = listed(pinned.into_iter().chain(rigid.into_iter().take(1)));
            let assumed = format!("{names} are joined by a pin at {at}");
            self.notes.assumptions.push(assumed);
        }
    }

    fn note_free_end(&mut self, id: NodeId, (span, end): (SpanId, usize)) {
        let node = &self.frame.nodes[id];
        let given = self.given(span);
        if !node.is_plain() || given.is_head {
            return;
        }
        let name = &given.name;
        let at = self.model.describe(node.point);
        let mut supports = self
            .model
            .lines_where(|segment| {
                matches!(segment.condition, Condition::Fixed | Condition::Roller)
            })
            .into_iter();
        let is_head = end == 0 && self.frame.spans[span].distances[0] <= self.drawing.tolerance;
        if supports.any(|[a, b]| distance_to_segment(node.point, a, b) <= self.drawing.tolerance) {
            let message = format!(
                "`{name}` ends on a support at {at}, which holds only the soil. If it is held \
                 there too, or runs on through a plane of symmetry, add a support at that `point`"
            );
            self.warn(given, &message);
        } else if is_head && matches!(given.kind, MemberKind::Nail | MemberKind::Anchor) {
            let assumed = format!("the head of `{name}` at {at} is on nothing, and takes no force");
            if given.kind == MemberKind::Anchor || given.hold.free_length > 0.0 {
                let cure = "The first point of its line is its head: put that on a wall, or give \
                            it a `head_width`";
                self.warn(given, &format!("{assumed}. {cure}"));
            }
            self.notes.assumptions.push(assumed);
        }
    }
}
