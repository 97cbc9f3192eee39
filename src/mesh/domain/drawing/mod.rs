//! Every line of a problem, cut into pieces, and what fills each patch between them.

mod lines;
mod painting;

use super::{FACTORED, FIXED, Loads};
use crate::error::{Error, Result};
use crate::geometry::{BoxIndex, Extent, Linear, Point, point};
use crate::mesh::arrangement::Arrangement;
use crate::mesh::gmsh::Section;
use crate::mesh::snapping_distance;
use crate::problem::{Definition, Fill, Place, Problem, Quantity, Shape, Span};
use std::collections::HashSet;

/// The table of the problem file that a place belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Owner {
    Body(usize),
    Support(usize),
    Joint(usize),
    Load(usize),
}

/// A table that only picks out faces which are there already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Picker {
    BodyFace { body: usize, face: usize },
    Ruling(usize),
}

/// The polygons that together make the skin, and the lines that bound them.
#[derive(Default)]
pub(super) struct Skin {
    pub polygons: Vec<Vec<Point>>,
    pub outline: Vec<[Point; 2]>,
}

/// How much of a problem to draw.
#[derive(Clone, Copy)]
pub(super) enum Detail<'a> {
    Regions,
    /// With `keep_cells`, every edge of the mesh file is drawn.
    Everything {
        keep_cells: bool,
        skin: &'a Skin,
    },
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    Divider,
    /// An edge of the mesh file that must stay.
    CellEdge,
    /// Part of a place, with how far along the place a point lies, from 0 to 1.
    Place(Owner, Linear),
    Pick(Picker),
}

#[derive(Clone, Default)]
pub(super) struct Patch {
    /// `None` outside every region.
    pub fill: Option<Fill>,
    /// A point well inside it.
    pub sample: Point,
    pub triangles: Vec<[Point; 3]>,
    pub is_skin: bool,
    /// Whether no line closes it off from the outside. Snapping can leave such a sliver within a polygon.
    is_open: bool,
}

pub(super) struct Drawing<'a> {
    pub problem: &'a Problem,
    pub section: Option<&'a Section>,
    pub origin: Point,
    pub bounds: Extent,
    pub tolerance: f64,
    lines: Vec<[Point; 2]>,
    pub roles: Vec<Role>,
    /// The water table across the whole model.
    pub table: Vec<Point>,
    pub arrangement: Arrangement,
    pub patches: Vec<Patch>,
    /// The patches to the left and to the right of each piece.
    pub beside: Vec<[Option<usize>; 2]>,
    pub warnings: Vec<String>,
}

impl<'a> Drawing<'a> {
    pub fn new(problem: &'a Problem, section: Option<&'a Section>, detail: Detail) -> Result<Self> {
        let definition = &problem.definition;
        let whole = extent_of(definition, section);
        let origin = point(if definition.settings.axisymmetric { 0.0 } else { whole.centre().x }, whole.centre().y);
        let mut drawing = Self {
            problem,
            section,
            origin,
            bounds: Extent::of([whole.min - origin, whole.max - origin]),
            tolerance: snapping_distance(whole),
            lines: Vec::new(),
            roles: Vec::new(),
            table: Vec::new(),
            arrangement: Arrangement { points: Vec::new(), pieces: Vec::new() },
            patches: Vec::new(),
            beside: Vec::new(),
            warnings: Vec::new(),
        };
        if whole.size() > 0.0 && drawing.tolerance > 1e-3 * whole.size() {
            return Err(problem.source.fault(
                "the model is too small for its distance from the origin to be resolved. Move it nearer to (0, 0)",
            ));
        }
        let cell_regions = drawing.draw_cells(matches!(detail, Detail::Everything { keep_cells: true, .. }))?;
        let polygons = drawing.draw_polygons()?;
        if let Detail::Everything { skin, .. } = detail {
            drawing.draw_places()?;
            drawing.draw_pickers()?;
            drawing.draw_water_and_levels();
            drawing.draw_skin(skin);
        }
        drawing.arrangement =
            Arrangement::new(&drawing.lines, drawing.tolerance).map_err(|fault| problem.source.fault(fault))?;
        let snapped = BoxIndex::of_points(&drawing.arrangement.points);
        for p in &mut drawing.table {
            *p = snapped.near(*p, drawing.tolerance).min().map_or(*p, |at| drawing.arrangement.points[at]);
        }
        drawing.find_patches()?;
        drawing.paint(&cell_regions, &polygons)?;
        if let Detail::Everything { skin, .. } = detail {
            drawing.paint_skin(skin);
        }
        if let (true, (seismic, false)) = (definition.gravity_factored, definition.seismic)
            && seismic != Point::zeros()
            && definition.settings.find != Quantity::SafetyFactor
        {
            drawing.warnings.push("gravity is factored and [seismic] is not, so the earthquake acts on the unfactored weight. To keep kh and kv as shares of the whole weight, set `factored = true` under [seismic] too".into());
        }
        Ok(drawing)
    }

    pub fn definition(&self) -> &'a Definition {
        &self.problem.definition
    }

    pub fn error(&self, span: &Span, fault: &str, cure: &str) -> Error {
        self.problem.source.error(span, fault, cure)
    }

    pub fn describe(&self, p: Point) -> String {
        super::describe(p, self.origin, self.bounds.size())
    }

    /// How much of a load is fixed and how much is factored. The least load factor is found as the
    /// greatest multiple of the reversed loads.
    pub fn shares(&self, factored: bool) -> Loads<f64> {
        let mut shares = [0.0; 2];
        match self.definition().settings.find {
            Quantity::LoadFactor if factored => shares[FACTORED] = 1.0,
            Quantity::LeastLoadFactor if factored => shares[FACTORED] = -1.0,
            _ => shares[FIXED] = 1.0,
        }
        shares
    }

    /// The force on a unit of weight.
    pub fn acceleration(&self) -> Loads<Point> {
        let (seismic, factored) = self.definition().seismic;
        let (gravity, shaking) = (self.shares(self.definition().gravity_factored), self.shares(factored));
        [FIXED, FACTORED].map(|kind| point(0.0, -gravity[kind]) + seismic * shaking[kind])
    }

    /// The hydrostatic pressure around `p`, if it lies below the water table.
    pub fn hydrostatic(&self, p: Point) -> Option<Linear> {
        let span = self.table.windows(2).find(|pair| pair[0].x <= p.x && p.x < pair[1].x)?;
        let depth = Linear::depth_below(span[0], span[1]);
        (depth.at(p) > self.tolerance / 2.0).then_some(depth.times(self.definition().water.as_ref()?.unit_weight))
    }

    pub fn fill(&self, patch: Option<usize>) -> Option<Fill> {
        self.patches[patch?].fill
    }

    pub fn is_soil(&self, patch: Option<usize>) -> bool {
        matches!(self.fill(patch), Some(Fill::Soil(_)))
    }

    pub fn is_solid(&self, patch: Option<usize>) -> bool {
        matches!(self.fill(patch), Some(Fill::Soil(_) | Fill::Body(_)))
    }

    /// Each piece both ways round, with the patch on its left and the one on its right.
    pub fn directed_pieces(&self) -> impl Iterator<Item = ([usize; 2], [Option<usize>; 2])> {
        self.arrangement.pieces.iter().zip(&self.beside).flat_map(|(piece, &[left, right])| {
            [(piece.ends, [left, right]), ([piece.ends[1], piece.ends[0]], [right, left])]
        })
    }

    /// The ends, both ways round, of the pieces along a picker's line or group.
    pub fn picked(&self, picker: Picker) -> HashSet<[usize; 2]> {
        let is_own = |line: &usize| matches!(self.roles[*line], Role::Pick(own) if own == picker);
        let pieces = self.arrangement.pieces.iter().filter(|piece| piece.lines.iter().any(is_own));
        pieces.flat_map(|piece| [piece.ends, [piece.ends[1], piece.ends[0]]]).collect()
    }

    pub fn body_triangles(&self, body: usize) -> impl Iterator<Item = [Point; 3]> {
        let own = self.patches.iter().filter(move |patch| patch.fill == Some(Fill::Body(body)));
        own.flat_map(|patch| patch.triangles.iter().copied())
    }

    /// The outlines of the bodies with an area: the body, a piece that has it on the left, and what is on the right.
    pub fn body_faces(&self) -> impl Iterator<Item = (usize, [usize; 2], Option<Fill>)> {
        self.directed_pieces().filter_map(|(ends, [own, other])| match self.fill(own) {
            Some(Fill::Body(body)) if self.fill(other) != self.fill(own) => Some((body, ends, self.fill(other))),
            _ => None,
        })
    }

    pub fn soil_extent(&self) -> Result<Extent> {
        let soil = self.patches.iter().filter(|patch| matches!(patch.fill, Some(Fill::Soil(_))));
        let extent = Extent::of(soil.flat_map(|patch| patch.triangles.iter().flatten().copied()));
        if extent.size() <= 0.0 {
            return Err(self.problem.source.fault("no soil is left: a later region paints over an earlier one, so list voids and bodies after the soil, and keep them smaller than it"));
        }
        let bodies = (0..self.definition().bodies.len()).flat_map(|body| self.body_triangles(body));
        let leftmost = bodies.flatten().map(|p| p.x).fold(extent.min.x, f64::min);
        if self.definition().settings.axisymmetric && leftmost < 0.0 {
            return Err(self.problem.source.fault(format!(
                "the model reaches x = {}, but in axisymmetry x is the radius. Draw only the half with x >= 0",
                crate::numeric::brief(leftmost)
            )));
        }
        Ok(extent)
    }

    pub fn places(&self) -> impl Iterator<Item = (Owner, &'a Place)> + use<'a> {
        let definition = self.definition();
        let bodies =
            definition.bodies.iter().enumerate().filter_map(|(i, body)| Some((Owner::Body(i), body.place.as_ref()?)));
        bodies
            .chain(definition.supports.iter().enumerate().map(|(i, support)| (Owner::Support(i), &support.place)))
            .chain(definition.joints.iter().enumerate().map(|(i, joint)| (Owner::Joint(i), &joint.place)))
            .chain(definition.surface_loads.iter().enumerate().map(|(i, load)| (Owner::Load(i), &load.place)))
    }

    /// A point of the user's, in the model's coordinates.
    pub fn local(&self, p: Point) -> Point {
        let on_axis = self.definition().settings.axisymmetric && p.x.abs() <= self.tolerance;
        point(if on_axis { 0.0 } else { p.x }, p.y) - self.origin
    }
}

/// From 0 to 1 across a box: left to right, or bottom to top if it is taller than wide.
pub(super) fn along_longer_side(extent: Extent) -> Linear {
    let direction = if extent.span().x >= extent.span().y { point(1.0, 0.0) } else { point(0.0, 1.0) };
    let gradient = direction / extent.size().max(f64::MIN_POSITIVE);
    Linear { constant: -gradient.dot(&extent.min), gradient }
}

/// The box round the mesh, or else round every polygon that is not a void.
pub(super) fn extent_of(definition: &Definition, section: Option<&Section>) -> Extent {
    if let Some(section) = section {
        return section.extent();
    }
    let solid = definition.regions.iter().filter(|region| region.fill != Fill::Void);
    Extent::of(solid.flat_map(|region| match &region.shape {
        Shape::Polygon(points) => points.clone(),
        _ => Vec::new(),
    }))
}
