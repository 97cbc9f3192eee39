//! The patches between the lines, and which region fills each.

use super::{Drawing, Patch, Skin};
use crate::error::Result;
use crate::geometry::{BoxIndex, Extent, Point, polygon_contains, twice_area};
use crate::mesh::Links;
use crate::mesh::arrangement::{Arrangement, patches};
use crate::problem::{Fill, Shape};

impl Drawing<'_> {
    pub(super) fn find_patches(&mut self) -> Result<()> {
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
    pub(super) fn paint(&mut self, cell_regions: &[Option<usize>], polygons: &[(usize, Vec<Point>)]) -> Result<()> {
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

    pub(super) fn paint_skin(&mut self, skin: &Skin) {
        let index = BoxIndex::new(skin.polygons.iter().map(|polygon| Extent::of(polygon.iter().copied())));
        for patch in &mut self.patches {
            patch.is_skin = index.near(patch.sample, 0.0).any(|at| polygon_contains(&skin.polygons[at], patch.sample));
        }
    }
}
