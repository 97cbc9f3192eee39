//! The model as the bounds see it: straight segments that divide the soil into zones, within which
//! weight is constant and strength and pore pressure are linear.
//!
//! Coordinates are taken from [`Domain::origin`], near the model's centre.

mod boundary;
mod cracks;
mod drawing;
mod gaps;
mod grips;
mod mend;
mod notes;
mod outside;
mod polygon;
mod restraint;
mod rigid;
mod simplify;
mod skin;
mod water;
mod weight;
mod zones;

pub(crate) use notes::{Notes, Wetting};

use super::gmsh::Section;
use crate::error::Result;
use crate::geometry::{Extent, Linear, Point, point, right_normal};
use crate::material::{Criterion, Interface, Material, Site};
use crate::numeric::{brief, largest};
use crate::problem::{Grip, Joint, Problem, Quantity};
use drawing::{Detail, Drawing, Skin};
use smallvec::{SmallVec, smallvec};
use std::collections::BTreeMap;

/// Something that comes in a fixed part and a factored part.
pub(crate) type Loads<T> = [T; 2];
pub(crate) const FIXED: usize = 0;
pub(crate) const FACTORED: usize = 1;

/// The rules by which a problem becomes a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Current,
    /// Those under which results of format 1 were saved. They serve only to check such results.
    Format1,
}

#[derive(Clone, Debug)]
pub(crate) struct Zone {
    pub material: usize,
    pub body_force: Loads<Point>,
    /// The pressure of the water, whether or not the material feels it.
    pub water: Loads<Linear>,
    /// Depth below the material's `cohesion_level`.
    pub depth: Linear,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// Soil on both sides, bonded.
    Interior,
    Joint(usize),
    Free,
    Fixed,
    Roller,
    Axis,
    /// A rigid body, with soil on one side or on both.
    Body(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub ends: [usize; 2],
    /// The zone on the left, going from the first end to the second.
    pub left: usize,
    pub right: Option<usize>,
    pub condition: Condition,
    /// Its x and y components, on a free segment.
    pub traction: Loads<[Linear; 2]>,
    /// The same without the pressure of standing water.
    pub surcharge: Loads<[Linear; 2]>,
    /// On a body: how it holds the soil on the left, and any on the right.
    pub grips: [Grip; 2],
    /// On a joint: the pressure of the water in it.
    pub joint_water: Loads<Linear>,
    /// On a support: whether it is marked `real`.
    pub is_real: bool,
}

/// An edge of a mesh, as far as the strength of a jump across it goes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge<'a> {
    pub segment: Option<&'a Segment>,
    /// Whether it runs against its segment, and so has on its left what that has on its right.
    pub is_reversed: bool,
    /// The zones on its two sides.
    pub left: usize,
    pub right: Option<usize>,
}

impl Segment {
    pub fn traction_at(&self, p: Point) -> Loads<Point> {
        self.traction.map(|[x, y]| point(x.at(p), y.at(p)))
    }

    pub fn surcharge_at(&self, p: Point) -> Loads<Point> {
        self.surcharge.map(|[x, y]| point(x.at(p), y.at(p)))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct RigidBody {
    pub name: String,
    /// Whether it may move in x, move in y, and rotate.
    pub free: [bool; 3],
    /// The point that its motions are those of: the pivot, or else the centroid.
    pub centre: Point,
    /// The centroid of the contact.
    pub centroid: Point,
    /// The length of the contact and its distance from the centre, as a scale for moments.
    pub lever: f64,
    /// The area of the contact.
    pub area: f64,
    /// Whether it lies on the ground with nothing to press it down, so that its contact is as good as bare.
    pub is_idle: bool,
    /// Force in x, force in y, and moment about the centre.
    pub load: Loads<[f64; 3]>,
    /// The triangles of a body that is drawn as a region.
    pub shape: Vec<[Point; 3]>,
}

impl RigidBody {
    /// The velocity at `p` for a unit of each of the three motions.
    pub fn motions(&self, p: Point) -> [Point; 3] {
        [point(1.0, 0.0), point(0.0, 1.0), point(self.centre.y - p.y, p.x - self.centre.x)]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    pub origin: Point,
    pub extent: Extent,
    pub axisymmetric: bool,
    pub points: Vec<Point>,
    pub segments: Vec<Segment>,
    pub zones: Vec<Zone>,
    pub materials: Vec<Material>,
    /// For each material that is a skin, the one beneath it.
    pub skins: BTreeMap<usize, usize>,
    pub bodies: Vec<RigidBody>,
    pub joints: Vec<Joint>,
    /// The largest stress that the loads of each kind impose.
    pub load_stress: Loads<f64>,
    /// The water table across the model.
    pub table: Vec<Point>,
    pub notes: Notes,
}

/// A criterion, with the depth and the pore pressure that it sees.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strength<'a> {
    pub criterion: &'a dyn Criterion,
    pub depth: Linear,
    pub pore_pressure: Loads<Linear>,
}

impl Strength<'_> {
    pub fn site(&self, p: Point, reduction: f64) -> Site {
        Site { depth: self.depth.at(p).max(0.0), reduction }
    }

    pub fn pore_pressure_at(&self, p: Point) -> Loads<f64> {
        self.pore_pressure.map(|pressure| pressure.at(p))
    }
}

/// One surface along which a jump in velocity may pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layer<'a> {
    pub strength: Strength<'a>,
    pub interface: Interface<'a>,
}

impl<'a> Layer<'a> {
    fn new(strength: Strength<'a>, roughness: f64, tension: bool) -> Self {
        Self { strength, interface: Interface { criterion: strength.criterion, roughness, tension } }
    }
}

impl Domain {
    /// With `keep_cells`, every edge of the mesh file stays a segment.
    pub fn new(typed: &Problem, section: Option<&Section>, keep_cells: bool, reading: Reading) -> Result<Self> {
        let mut problem = typed.clone();
        let mut mending = mend::Mending::default();
        if reading == Reading::Current {
            mending = mend::mend(&mut problem, section)?;
            weight::fill_in_from_saturated(&mut problem.definition);
        }
        let draw = |skin: &Skin| Drawing::new(&problem, section, Detail::Everything { keep_cells, skin });
        let mut drawing = draw(&Skin::default())?;
        let mut domain = Self::with_soil_and_boundary(&drawing)?;
        if problem.definition.settings.skin > 0.0 {
            drawing = draw(&skin::under_ground(&domain, &drawing))?;
            domain = Self::with_soil_and_boundary(&drawing)?;
            skin::note(&mut domain, &drawing);
        }
        mending.note(&mut domain);
        cracks::note(&mut domain, &drawing);
        weight::note(&mut domain, &drawing);
        grips::add_grips(&mut domain, &drawing)?;
        rigid::add_bodies(&mut domain, &drawing, reading)?;
        water::add_water(&mut domain, &drawing, reading)?;
        if !(keep_cells && section.is_some()) {
            simplify::merge_straight_runs(&mut domain);
        }
        simplify::square_up(&mut domain, drawing.tolerance);
        domain.sum_up_loads();
        Ok(domain)
    }

    fn with_soil_and_boundary(drawing: &Drawing) -> Result<Self> {
        let definition = drawing.definition();
        let of_mesh = drawing.section.map(|section| section.warnings.clone()).unwrap_or_default();
        let warnings = [drawing.problem.warnings(), of_mesh, drawing.warnings.clone()].concat();
        let mut domain = Self {
            origin: drawing.origin,
            extent: drawing.soil_extent()?,
            axisymmetric: definition.settings.axisymmetric,
            points: drawing.arrangement.points.clone(),
            segments: Vec::new(),
            zones: Vec::new(),
            materials: definition.materials.clone(),
            skins: BTreeMap::new(),
            bodies: Vec::new(),
            joints: definition.joints.clone(),
            load_stress: [0.0; 2],
            table: drawing.table.clone(),
            notes: Notes { warnings, ..Notes::default() },
        };
        let zone_of_patch = zones::add_zones(&mut domain, drawing)?;
        boundary::add_segments(&mut domain, drawing, &zone_of_patch)?;
        Ok(domain)
    }

    fn sum_up_loads(&mut self) {
        self.load_stress = [FIXED, FACTORED].map(|kind| self.largest_load(kind));
        for body in 0..self.bodies.len() {
            self.bodies[body].is_idle = rigid::is_idle(self, body);
        }
    }

    /// The outline of the model, under its fixed loads alone.
    pub fn without_factored_loads(&self) -> Self {
        let mut domain = self.outline();
        for zone in &mut domain.zones {
            zone.body_force[FACTORED] = Default::default();
            zone.water[FACTORED] = Default::default();
        }
        for segment in &mut domain.segments {
            segment.traction[FACTORED] = Default::default();
            segment.surcharge[FACTORED] = Default::default();
            segment.joint_water[FACTORED] = Default::default();
        }
        for body in &mut domain.bodies {
            body.load[FACTORED] = Default::default();
        }
        domain.sum_up_loads();
        domain
    }

    /// The same model without the edges that were kept from a mesh file.
    pub fn outline(&self) -> Self {
        let mut outline = self.clone();
        outline
            .segments
            .retain(|segment| segment.condition != Condition::Interior || segment.right != Some(segment.left));
        simplify::merge_straight_runs(&mut outline);
        simplify::square_up(&mut outline, 0.0);
        outline
    }

    /// Refuses a model that has nothing to bring it down, or nothing to hold it up.
    pub fn require_solvable(&mut self, problem: &Problem) -> Result<()> {
        if problem.definition.settings.find == Quantity::SafetyFactor && self.load_stress[FIXED] == 0.0 {
            return Err(problem.source.fault(
                "nothing loads this model, so it has no safety factor. Give a material a `unit_weight`, or add a load",
            ));
        }
        if problem.definition.settings.find != Quantity::SafetyFactor && self.load_stress[FACTORED] == 0.0 {
            return Err(problem.source.fault(
                "no factored load acts on this model, so there is nothing to increase until collapse. Set `factored = true` on a load that is not zero (on a body, in a direction that is `free`), or under [gravity] with a `unit_weight`; or set find = \"safety_factor\"",
            ));
        }
        let used = self.zones.iter().map(|zone| &self.materials[zone.material].criterion);
        let mut criteria = used.chain(self.joints.iter().map(|joint| &joint.criterion));
        if problem.definition.settings.find == Quantity::SafetyFactor && !criteria.any(|own| own.is_reduced()) {
            return Err(problem.source.fault(
                "every material has `reduced = false`, so a safety factor has nothing to divide. Remove it from one",
            ));
        }
        restraint::require_support(self).map_err(|fault| problem.source.fault(fault))
    }

    fn largest_load(&self, kind: usize) -> f64 {
        let weights = self.zones.iter().map(|zone| zone.body_force[kind].norm() * self.extent.span().y);
        let surfaces = self.segments.iter().flat_map(|segment| {
            self.ends(segment).map(|p| {
                segment.traction_at(p)[kind].norm().max(self.soil(segment.left).pore_pressure[kind].at(p).abs())
            })
        });
        let bodies = self.bodies.iter().flat_map(|body| {
            (0..3).filter(|&motion| body.free[motion]).map(move |motion| {
                body.load[kind][motion].abs() / body.area / if motion == 2 { body.lever / 4.0 } else { 1.0 }
            })
        });
        largest(weights.chain(surfaces).chain(bodies))
    }

    pub fn size(&self) -> f64 {
        self.extent.size()
    }

    pub fn ends(&self, segment: &Segment) -> [Point; 2] {
        segment.ends.map(|end| self.points[end])
    }

    /// Tells whether a face lies on the line of a support of this kind, and looks the same way.
    fn in_line_with(&self, support: Condition) -> impl Fn([Point; 2]) -> bool + use<> {
        let own = self.segments.iter().filter(|segment| segment.condition == support);
        let (lines, near): (Vec<_>, _) = (own.map(|segment| self.ends(segment)).collect(), 1e-5 * self.size());
        move |[a, b]| {
            let is_on_line = |p: Point| right_normal(a, b).dot(&(p - a)).abs() <= near;
            lines.iter().any(|&[c, d]| (b - a).dot(&(d - c)) > 0.0 && is_on_line(c) && is_on_line(d))
        }
    }

    /// The radius in axisymmetry, and 1 in plane strain.
    pub fn radius(&self, p: Point) -> f64 {
        if self.axisymmetric { p.x } else { 1.0 }
    }

    /// The angle of a whole ring in axisymmetry, and a unit length in plane strain.
    pub fn sweep(&self) -> f64 {
        if self.axisymmetric { std::f64::consts::TAU } else { 1.0 }
    }

    /// A point in the user's coordinates, for a message.
    pub fn describe(&self, p: Point) -> String {
        describe(p, self.origin, self.size())
    }

    /// The same to about a thousandth of the model, for a point that nobody typed.
    pub fn describe_roughly(&self, p: Point) -> String {
        let grain = 10.0_f64.powf(self.size().log10().floor() - 2.0);
        self.describe((p + self.origin).map(|value| (value / grain).round() * grain) - self.origin)
    }

    pub fn material(&self, zone: usize) -> &Material {
        &self.materials[self.zones[zone].material]
    }

    pub fn soil(&self, zone: usize) -> Strength<'_> {
        let (material, zone) = (self.material(zone), &self.zones[zone]);
        Strength {
            criterion: &*material.criterion,
            depth: zone.depth,
            pore_pressure: if material.effective_stress { zone.water } else { Default::default() },
        }
    }

    /// Whether a segment is a surface that puts no effective stress on the soil at `p`.
    pub fn is_bare(&self, segment: &Segment, p: Point) -> bool {
        match segment.condition {
            Condition::Body(body) => return self.bodies[body].is_idle,
            Condition::Free => {}
            _ => return false,
        }
        let [a, b] = self.ends(segment);
        let (applied, pore_pressure) = (segment.traction_at(p), self.soil(segment.left).pore_pressure_at(p));
        [FIXED, FACTORED].into_iter().all(|kind| {
            (applied[kind] + right_normal(a, b) * pore_pressure[kind]).norm() <= 1e-10 * self.load_stress[kind]
        })
    }

    /// The limit that a support, a body or a joint puts on the traction, beside the soil's own.
    pub fn contact(&self, edge: Edge) -> Option<Layer<'_>> {
        let segment = edge.segment?;
        match segment.condition {
            Condition::Roller => Some(Layer::new(self.soil(edge.left), 0.0, true)),
            Condition::Body(_) => {
                let [on_left, on_right] = segment.grips;
                let grip = if edge.is_reversed { on_right } else { on_left };
                // Water fills any gap, so a contact opens at the water's pressure even on undrained soil.
                let soil = self.soil(edge.left);
                let pore_pressure = if grip.tension { soil.pore_pressure } else { self.zones[edge.left].water };
                Some(Layer::new(Strength { pore_pressure, ..soil }, grip.roughness, grip.tension))
            }
            Condition::Joint(joint) => {
                let joint = &self.joints[joint];
                let strength = Strength {
                    criterion: &*joint.criterion,
                    depth: Linear::default(),
                    pore_pressure: segment.joint_water,
                };
                Some(Layer::new(strength, 1.0, joint.tension))
            }
            _ => None,
        }
    }

    /// The surfaces, side by side, among which a jump across an edge is shared.
    pub fn layers(&self, edge: Edge) -> SmallVec<[Layer<'_>; 3]> {
        let soil = |zone: usize| Layer::new(self.soil(zone), 1.0, true);
        let contact = self.contact(edge);
        match edge.segment.map_or(Condition::Interior, |segment| segment.condition) {
            Condition::Free | Condition::Axis => smallvec![],
            // These contacts are nowhere stronger than the soil.
            Condition::Roller | Condition::Body(_) => contact.into_iter().collect(),
            _ => {
                let zones = [edge.left].into_iter().chain(edge.right.filter(|&right| right != edge.left));
                contact.into_iter().chain(zones.map(soil)).collect()
            }
        }
    }
}

fn describe(p: Point, origin: Point, size: f64) -> String {
    let grain = 10.0_f64.powf(size.log10().floor() - 6.0);
    let [x, y] = [p.x + origin.x, p.y + origin.y]
        .map(|value| (value / grain).round() * grain)
        .map(|value| if value.abs() > 1e3 * size { crate::numeric::significant(value, 12) } else { brief(value) });
    format!("({x}, {y})")
}
