//! Every line of a problem, cut into pieces, and what fills each patch between them.

use super::polygon::self_crossing;
use super::{FACTORED, FIXED, Loads};
use crate::error::{Error, Result};
use crate::geometry::{BoxIndex, Extent, Linear, Point, point, polygon_area, polygon_contains, sides, twice_area};
use crate::mesh::arrangement::{Arrangement, patches};
use crate::mesh::gmsh::Section;
use crate::mesh::{Links, snapping_distance};
use crate::problem::{Definition, Fill, Place, PlaceKind, Problem, Quantity, Shape, Span};
use std::collections::BTreeMap;

/// The table of the problem file that a place belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Owner {
    Body(usize),
    Support(usize),
    Joint(usize),
    Load(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    Divider,
    /// An edge of the mesh file that must stay.
    CellEdge,
    /// Part of a place, with how far along the place a point lies, from 0 to 1.
    Place(Owner, Linear),
}

#[derive(Clone, Default)]
pub(super) struct Patch {
    /// `None` outside every region.
    pub fill: Option<Fill>,
    /// A point well inside it.
    pub sample: Point,
    pub triangles: Vec<[Point; 3]>,
    /// Whether no line closes it off from the outside. Snapping can leave such a sliver within a polygon.
    is_open: bool,
}

pub(super) struct Drawing<'a> {
    pub problem: &'a Problem,
    section: Option<&'a Section>,
    pub origin: Point,
    bounds: Extent,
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
    pub fn new(problem: &'a Problem, section: Option<&'a Section>, keep_cells: bool) -> Result<Self> {
        let definition = &problem.definition;
        let solid = definition.regions.iter().filter(|region| region.fill != Fill::Void);
        let polygons = solid
            .filter_map(|region| if let Shape::Polygon(points) = &region.shape { Some(points.clone()) } else { None });
        let whole = section.map_or_else(|| Extent::of(polygons.flatten()), Section::extent);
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
        let cell_regions = drawing.draw_cells(keep_cells)?;
        let polygons = drawing.draw_polygons()?;
        drawing.draw_places()?;
        drawing.draw_water_and_levels();
        drawing.arrangement =
            Arrangement::new(&drawing.lines, drawing.tolerance).map_err(|fault| problem.source.fault(fault))?;
        let snapped = BoxIndex::of_points(&drawing.arrangement.points);
        for p in &mut drawing.table {
            *p = snapped.near(*p, drawing.tolerance).min().map_or(*p, |at| drawing.arrangement.points[at]);
        }
        drawing.find_patches()?;
        drawing.paint(&cell_regions, &polygons)?;
        drawing.note_slivers();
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

    pub fn soil_extent(&self) -> Result<Extent> {
        let soil = self.patches.iter().filter(|patch| matches!(patch.fill, Some(Fill::Soil(_))));
        let extent = Extent::of(soil.flat_map(|patch| patch.triangles.iter().flatten().copied()));
        if extent.size() <= 0.0 {
            return Err(self.problem.source.fault("no soil is left: a later region paints over an earlier one, so list voids and bodies after the soil, and keep them smaller than it"));
        }
        if self.definition().settings.axisymmetric && extent.min.x < 0.0 {
            return Err(self.problem.source.fault(format!(
                "the model reaches x = {}, but in axisymmetry x is the radius. Draw only the half with x >= 0",
                crate::numeric::brief(extent.min.x)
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

    fn draw(&mut self, ends: [Point; 2], role: Role) {
        self.lines.push(ends);
        self.roles.push(role);
    }

    fn group(&self, dimension: usize, name: &str, span: &Span) -> Result<(&'a Section, Vec<i64>)> {
        let section = self.section.ok_or_else(|| {
            self.error(
                span,
                "a `group` needs a mesh file",
                "name one with `file` under [mesh], or use `line` or `side`",
            )
        })?;
        Ok((
            section,
            section
                .find_group(dimension, name)
                .map_err(|cure| self.error(span, &format!("unknown group `{name}`"), &cure))?,
        ))
    }

    /// Draws the outlines in the mesh file, and gives the last region that names each cell.
    fn draw_cells(&mut self, keep_cells: bool) -> Result<Vec<Option<usize>>> {
        let Some(section) = self.section else { return Ok(Vec::new()) };
        let mut regions = vec![None; section.cells().len()];
        for (index, region) in self.definition().regions.iter().enumerate() {
            let tags = match &region.shape {
                Shape::Polygon(_) => continue,
                Shape::Group(name) => Some(self.group(2, name, &region.span)?.1),
                Shape::WholeMesh => None,
            };
            let members =
                section.cells().iter().zip(&mut regions).filter(|(cell, _)| {
                    tags.as_ref().is_none_or(|tags| cell.groups.iter().any(|tag| tags.contains(tag)))
                });
            members.for_each(|(_, region)| *region = Some(index));
        }
        for side in section.sides() {
            let divides = side
                .across
                .is_none_or(|across| side.cell < across && (keep_cells || regions[across] != regions[side.cell]));
            if divides {
                self.draw(
                    side.ends.map(|node| self.local(section.points[node])),
                    if keep_cells { Role::CellEdge } else { Role::Divider },
                );
            }
        }
        Ok(regions)
    }

    /// Draws the polygons, and gives each with its region.
    fn draw_polygons(&mut self) -> Result<Vec<(usize, Vec<Point>)>> {
        let mut polygons = Vec::new();
        for (index, region) in self.definition().regions.iter().enumerate() {
            let Shape::Polygon(points) = &region.shape else { continue };
            let polygon: Vec<Point> = points.iter().map(|&p| self.local(p)).collect();
            if let Some(at) = self_crossing(&polygon, self.tolerance) {
                return Err(self.error(
                    &region.span,
                    &format!("this polygon crosses itself at {}", self.describe(at)),
                    "list its corners in order, once round the outline",
                ));
            }
            if polygon_area(&polygon).abs() <= self.tolerance * Extent::of(polygon.iter().copied()).size() {
                return Err(self.error(
                    &region.span,
                    "this polygon has no area",
                    "list its corners in order round the outline; it must be thicker than a millionth of the model",
                ));
            }
            sides(&polygon).for_each(|side| self.draw(side, Role::Divider));
            polygons.push((index, polygon));
        }
        Ok(polygons)
    }

    fn draw_places(&mut self) -> Result<()> {
        for (owner, place) in self.places() {
            match &place.kind {
                PlaceKind::Side(_) => {}
                PlaceKind::Line(points) => {
                    let parts: Vec<[Point; 2]> = points
                        .windows(2)
                        .map(|pair| [self.local(pair[0]), self.local(pair[1])])
                        .filter(|[a, b]| a != b)
                        .collect();
                    let total: f64 = parts.iter().map(|[a, b]| (b - a).norm()).sum();
                    if total <= self.tolerance {
                        return Err(self.error(&place.span, "this line has no length", "give it two different points"));
                    }
                    let mut covered = 0.0;
                    for [a, b] in parts {
                        let gradient = (b - a).normalize() / total;
                        self.draw(
                            [a, b],
                            Role::Place(owner, Linear { constant: covered - gradient.dot(&a), gradient }),
                        );
                        covered += (b - a).norm() / total;
                    }
                }
                PlaceKind::Group(name) => {
                    let (section, tags) = self.group(1, name, &place.span)?;
                    let edges =
                        section.entities[1].iter().filter(|edge| edge.groups.iter().any(|tag| tags.contains(tag)));
                    let edges: Vec<[Point; 2]> =
                        edges.map(|edge| [0, 1].map(|end| self.local(section.points[edge.corners[end]]))).collect();
                    let along = along_longer_side(Extent::of(edges.iter().flatten().copied()));
                    edges.into_iter().for_each(|ends| self.draw(ends, Role::Place(owner, along)));
                }
            }
        }
        Ok(())
    }

    /// Draws the lines across which pore pressure, weight or cohesion has a kink.
    fn draw_water_and_levels(&mut self) {
        let definition = self.definition();
        let frame = Extent::of(self.lines.iter().flatten().copied()).grown(self.bounds.size() / 16.0);
        if let Some(water) = &definition.water {
            self.table = water.table.iter().map(|&p| self.local(p)).collect();
            let (first, last) = (self.table[0], self.table[self.table.len() - 1]);
            if first.x > self.bounds.min.x + self.tolerance || last.x < self.bounds.max.x - self.tolerance {
                self.warnings.push(self.problem.source.warning(
                    &water.span,
                    "the water table stops short of the model's sides, and is continued level from its ends",
                ));
            }
            self.table.insert(0, point(frame.min.x.min(first.x), first.y));
            self.table.push(point(frame.max.x.max(last.x), last.y));
            for pair in self.table.clone().windows(2) {
                self.draw([pair[0], pair[1]], Role::Divider);
                self.draw([pair[1], point(pair[1].x, frame.min.y.min(pair[1].y))], Role::Divider);
            }
        }
        for level in
            definition.materials.iter().filter(|material| material.graded).filter_map(|material| material.level)
        {
            let y = level - self.origin.y;
            if (frame.min.y..frame.max.y).contains(&y) {
                self.draw([point(frame.min.x, y), point(frame.max.x, y)], Role::Divider);
            }
        }
        // The overburden has a kink under every corner and crossing of the outlines above.
        if definition.materials.iter().any(|material| material.ru.is_some())
            && let Ok(arrangement) = Arrangement::new(&self.lines, self.tolerance)
        {
            let mut kinks: Vec<f64> = arrangement.points.iter().map(|p| p.x).collect();
            kinks.sort_by(f64::total_cmp);
            kinks.dedup_by(|a, b| *a - *b <= self.tolerance);
            kinks.into_iter().for_each(|x| self.draw([point(x, frame.min.y), point(x, frame.max.y)], Role::Divider));
        }
    }

    fn find_patches(&mut self) -> Result<()> {
        let Arrangement { points, pieces } = &self.arrangement;
        let triangles = self.arrangement.triangulate().map_err(|fault| self.problem.source.fault(fault))?;
        let links = Links::of_triangles(points.len(), &triangles);
        let (patch_of, count) = patches(&triangles, &links, pieces.iter().map(|piece| piece.ends));
        self.patches = vec![Patch::default(); count];
        for (corners, &patch) in triangles.iter().zip(&patch_of) {
            self.patches[patch].triangles.push(corners.map(|corner| points[corner]));
        }
        let thickness =
            |&[a, b, c]: &[Point; 3]| twice_area(a, b, c) / ((b - a).norm() + (c - b).norm() + (a - c).norm());
        for patch in &mut self.patches {
            let fattest = patch.triangles.iter().max_by(|a, b| thickness(a).total_cmp(&thickness(b)));
            // Off centre, so that in a regular mesh it does not land on the edge of a cell.
            patch.sample = fattest.map_or(Point::zeros(), |[a, b, c]| a * 0.3271 + b * 0.3413 + c * 0.3316);
        }
        let walls: std::collections::HashSet<[usize; 2]> = pieces.iter().map(|piece| piece.ends).collect();
        for (&[a, b, c], &patch) in triangles.iter().zip(&patch_of) {
            self.patches[patch].is_open |= [[a, b], [b, c], [c, a]]
                .into_iter()
                .any(|[a, b]| links.find(b, a).is_none() && !walls.contains(&[a.min(b), a.max(b)]));
        }
        let beside = |from: usize, to: usize| links.find(from, to).map(|edge| patch_of[edge / 3]);
        self.beside = pieces
            .iter()
            .map(|piece| [beside(piece.ends[0], piece.ends[1]), beside(piece.ends[1], piece.ends[0])])
            .collect();
        Ok(())
    }

    /// Fills each patch from the last region that holds it. A mesh file bounds the soil.
    fn paint(&mut self, cell_regions: &[Option<usize>], polygons: &[(usize, Vec<Point>)]) -> Result<()> {
        let regions = &self.definition().regions;
        let samples: Vec<Point> = self.patches.iter().map(|patch| patch.sample + self.origin).collect();
        let index = BoxIndex::of_points(&samples);
        let mut cells_at = vec![Vec::new(); samples.len()];
        for (section, (cell, entity)) in self
            .section
            .into_iter()
            .flat_map(|section| section.cells().iter().enumerate().map(move |cell| (section, cell)))
        {
            let corners = section.corners(entity);
            index
                .meeting(Extent::of(corners.iter().copied()))
                .filter(|&patch| polygon_contains(&corners, samples[patch]))
                .for_each(|patch| cells_at[patch].push(cell));
        }
        if let Some(patch) = cells_at.iter().position(|cells| cells.len() > 1) {
            self.warnings.push(format!("cells of the mesh overlap near {}, and count once there. If one surface should be a hole in another, cut it out in Gmsh", self.describe(self.patches[patch].sample)));
        }
        let mut shown = vec![false; regions.len()];
        for (patch, cells) in cells_at.iter().enumerate() {
            let Patch { sample, is_open: false, .. } = self.patches[patch] else { continue };
            let outside_mesh = self.section.is_some() && cells.is_empty();
            let painted = polygons.iter().rev().find(|(region, polygon)| {
                !(outside_mesh && matches!(regions[*region].fill, Fill::Soil(_))) && polygon_contains(polygon, sample)
            });
            let region = cells
                .iter()
                .map(|&cell| cell_regions[cell])
                .chain([painted.map(|(region, _)| *region)])
                .max()
                .flatten();
            if let (None, Some(&cell), Some(section), Some((_, span))) =
                (region, cells.first(), self.section, &self.definition().mesh_file)
            {
                let label = |tag: &i64| {
                    section
                        .groups
                        .get(&(2, *tag))
                        .filter(|name| !name.is_empty())
                        .map_or(tag.to_string(), |name| format!("\"{name}\""))
                };
                let cure = match section.cells()[cell].groups.first() {
                    Some(tag) => format!("add a [[regions]] table with group = {}, and a `material` or `void = true`", label(tag)),
                    None => "they are in no group: start with a [[regions]] table that has only a `material`, to cover the whole mesh".into(),
                };
                return Err(self.error(span, &format!("cells near {} have no material", self.describe(sample)), &cure));
            }
            region.inspect(|&region| shown[region] = true);
            self.patches[patch].fill = region.map(|region| regions[region].fill);
        }
        for (region, _) in
            regions.iter().zip(shown).filter(|(region, shown)| !shown && !matches!(region.shape, Shape::WholeMesh))
        {
            self.warnings.push(self.problem.source.warning(
                &region.span,
                "this region has no effect: later regions paint over all of it, or it lies outside the mesh",
            ));
        }
        Ok(())
    }

    /// Layers typed with rounded coordinates can leave a hairline gap, which acts as an open crack.
    fn note_slivers(&mut self) {
        let mut rims: BTreeMap<usize, [f64; 2]> = BTreeMap::new();
        for (piece, &[left, right]) in self.arrangement.pieces.iter().zip(&self.beside) {
            let [a, b] = self.arrangement.ends(piece);
            for (patch, other) in [(left, right), (right, left)] {
                if let Some(patch) = patch.filter(|&patch| self.patches[patch].fill.is_none()) {
                    rims.entry(patch).or_default()[usize::from(self.is_soil(other))] += (b - a).norm();
                }
            }
        }
        let sliver = rims.into_iter().find(|&(patch, [other, soil])| {
            let triangles = &self.patches[patch].triangles;
            let area: f64 = triangles.iter().map(|&[a, b, c]| twice_area(a, b, c) / 2.0).sum();
            let reach = Extent::of(triangles.iter().flatten().copied()).size();
            other < 0.1 * soil && soil > 1.7 * reach && area < 2e-3 * soil * soil
        });
        if let Some((patch, _)) = sliver {
            self.warnings.push(format!("a thin gap near {} is in no region, and acts as an open crack. If the layers should touch, give them the same points, or let the later one overlap", self.describe(self.patches[patch].sample)));
        }
    }
}

/// From 0 to 1 across a box: left to right, or bottom to top if it is taller than wide.
pub(super) fn along_longer_side(extent: Extent) -> Linear {
    let direction = if extent.span().x >= extent.span().y { point(1.0, 0.0) } else { point(0.0, 1.0) };
    let gradient = direction / extent.size().max(f64::MIN_POSITIVE);
    Linear { constant: -gradient.dot(&extent.min), gradient }
}
