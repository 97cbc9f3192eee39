//! Gmsh files as plane sections.

mod confine;
mod cursor;
mod parse;
mod screen;
mod script;
mod words;

use crate::error::{Error, Result, suggest};
use crate::geometry::{BoxIndex, Extent, Point, distance_to_segment, point, polygon_area};
use crate::names::find_name;
use crate::numeric::brief;
use crate::{files, limits};
use smallvec::SmallVec;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;

/// A cell, an edge or a point, with the physical groups that it is in.
#[derive(Clone, Debug)]
pub(crate) struct Entity {
    pub corners: SmallVec<[usize; 4]>,
    pub groups: SmallVec<[i64; 2]>,
}

/// The contents of a mesh file, in the plane.
#[derive(Debug)]
pub(crate) struct Section {
    pub points: Vec<Point>,
    /// By dimension: points, edges, and cells that run anticlockwise.
    pub entities: [Vec<Entity>; 3],
    /// The name, which may be empty, of each group that has members, by dimension and tag.
    pub groups: BTreeMap<(usize, i64), String>,
    /// Names that the file gives to groups with no members.
    pub unused_names: Vec<String>,
    pub warnings: Vec<String>,
}

/// One side of a cell, and the cell across it.
pub(crate) struct CellSide {
    pub ends: [usize; 2],
    pub cell: usize,
    pub across: Option<usize>,
}

/// The bytes of a `.msh` file, or of the mesh that Gmsh makes from a `.geo` file.
pub(crate) fn mesh_bytes(path: &Path, allow_system_calls: bool) -> Result<Vec<u8>> {
    if is_script(path) {
        script::mesh(path, allow_system_calls)
    } else {
        files::read_bytes(path, limits::MESH_FILE_BYTES)
    }
}

pub(crate) fn is_script(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("geo"))
}

impl Section {
    pub fn from_bytes(path: &Path, bytes: &[u8]) -> Result<Self> {
        let decoded = (files::marked_encoding(bytes).is_some() || !bytes.contains(&b'\n'))
            .then(|| files::decode(bytes).text);
        let contents = parse::parse(decoded.as_ref().map_or(bytes, |text| text.as_bytes()));
        let mut section = contents
            .and_then(Self::flatten)
            .map_err(|fault| Error::in_file(path, fault))?;
        for warning in section.warnings.iter_mut() {
            *warning = format!("{}: {warning}", path.display());
        }
        Ok(section)
    }

    fn flatten(contents: parse::Contents) -> Result<Self, String> {
        let mut index = HashMap::with_capacity(contents.nodes.len());
        for (at, (tag, position)) in contents.nodes.iter().enumerate() {
            if index
                .insert(*tag, at)
                .is_some_and(|earlier| contents.nodes[earlier].1 != *position)
            {
                return Err(format!(
                    "node {tag} is given twice, in different places. Export the mesh again"
                ));
            }
        }
        let mut listed: [Vec<Entity>; 3] = Default::default();
        let mut middles = Vec::new();
        for element in contents.elements {
            let find = |tag: &i64| {
                index.get(tag).copied().ok_or_else(|| {
                    format!(
                        "an element uses node {tag}, which $Nodes does not list. Export the mesh \
                         again"
                    )
                })
            };
            let mut corners = element
                .nodes
                .iter()
                .map(find)
                .collect::<Result<SmallVec<[usize; 4]>, _>>()?;
            let count = element.corners;
            let per_edge = corners.len() / element.corners - 1;
            middles.extend((0..count * per_edge).map(|k| {
                [
                    corners[count + k],
                    corners[k / per_edge],
                    corners[(k / per_edge + 1) % count],
                ]
            }));
            corners.truncate(count);
            listed[element.dimension].push(Entity {
                corners,
                groups: element.groups,
            });
        }
        if listed[2].is_empty() {
            return Err(
                "there are no cells (triangles or quadrilaterals). Once a .geo file has any \
                 physical group, Gmsh saves only what is in one: add a Physical Surface, and mesh \
                 with `gmsh -2`"
                    .into(),
            );
        }
        let mut warnings = Vec::new();
        let [across, up] = plane(
            listed[2]
                .iter()
                .flat_map(|cell| &cell.corners)
                .map(|&node| contents.nodes[node].1),
            &mut warnings,
        )?;
        let points: Vec<Point> = contents
            .nodes
            .iter()
            .map(|(_, position)| point(position[across], position[up]))
            .collect();
        let is_curved = |&[middle, a, b]: &[usize; 3]| {
            distance_to_segment(points[middle], points[a], points[b])
                > 1e-6 * (points[a] - points[b]).norm()
        };
        if middles.iter().any(is_curved) {
            warnings.push(
                "some edges are curved, and are taken as straight from corner to corner. Use more \
                 elements along curves to follow them more closely"
                    .into(),
            );
        }
        let entities = listed.map(|list| merge_repeats(list, points.len()));
        let mut section = Self {
            points,
            entities,
            groups: BTreeMap::new(),
            unused_names: Vec::new(),
            warnings,
        };
        section.orient_cells()?;
        section.name_groups(contents.names);
        section.note_unshared_nodes();
        Ok(section)
    }

    fn orient_cells(&mut self) -> Result<(), String> {
        let mut cells = std::mem::take(&mut self.entities[2]);
        cells.retain_mut(|cell| {
            let area = polygon_area(&self.corners(cell));
            if area < 0.0 {
                cell.corners.reverse();
            }
            area != 0.0
        });
        self.entities[2] = cells;
        if self.cells().is_empty() {
            Err("no cell has any area. Export the mesh again".into())
        } else {
            Ok(())
        }
    }

    fn name_groups(&mut self, mut names: BTreeMap<(usize, i64), String>) {
        for (dimension, list) in self.entities.iter().enumerate() {
            for key in list
                .iter()
                .flat_map(|entity| &entity.groups)
                .map(|&tag| (dimension, tag))
            {
                self.groups
                    .entry(key)
                    .or_insert_with(|| names.remove(&key).unwrap_or_default());
            }
        }
        self.unused_names = names.into_values().collect();
    }

    fn note_unshared_nodes(&mut self) {
        let open: Vec<[Point; 2]> = self
            .sides()
            .filter(|side| side.across.is_none())
            .map(|side| side.ends.map(|node| self.points[node]))
            .collect();
        let tolerance = crate::geometry::snapping_distance(self.extent());
        let index = BoxIndex::new(open.iter().map(|&ends| Extent::of(ends)));
        let touching = open.iter().find(|&&[a, b]| {
            let middle = (a + b) / 2.0;
            let faces_it = |&[c, d]: &[Point; 2]| {
                (b - a).dot(&(d - c)) < 0.0 && distance_to_segment(middle, c, d) < tolerance
            };
            index
                .near(middle, tolerance)
                .take(64)
                .any(|other| faces_it(&open[other]))
        });
        if let Some([at, _]) = touching {
            self.warnings.push(format!(
                "cells that touch without sharing nodes, as near ({}, {}), are joined into one \
                 body. For a surface that may slip, add a [[joints]] table",
                brief(at.x),
                brief(at.y)
            ));
        }
    }

    pub fn cells(&self) -> &[Entity] {
        &self.entities[2]
    }

    pub fn corners(&self, entity: &Entity) -> SmallVec<[Point; 4]> {
        entity
            .corners
            .iter()
            .map(|&node| self.points[node])
            .collect()
    }

    pub fn extent(&self) -> Extent {
        Extent::of(self.cells().iter().flat_map(|cell| self.corners(cell)))
    }

    /// Every side of every cell.
    pub fn sides(&self) -> impl Iterator<Item = CellSide> {
        let mut sides = Vec::new();
        for (cell, Entity { corners, .. }) in self.cells().iter().enumerate() {
            sides.extend(
                (0..corners.len()).map(|k| ([corners[k], corners[(k + 1) % corners.len()]], cell)),
            );
        }
        let links =
            crate::geometry::Links::new(self.points.len(), sides.iter().map(|(ends, _)| *ends));
        (0..sides.len()).map(move |side| {
            let ([a, b], cell) = sides[side];
            CellSide {
                ends: [a, b],
                cell,
                across: links.find(b, a).map(|twin| sides[twin].1),
            }
        })
    }

    /// The tags that a name or a number stands for in one dimension, or what to write instead.
    pub fn find_group(&self, dimension: usize, given: &str) -> Result<Vec<i64>, String> {
        let lookup = |dimension: usize| -> Vec<i64> {
            let groups = self
                .groups
                .range((dimension, i64::MIN)..=(dimension, i64::MAX));
            let mut names: Vec<&str> = groups
                .clone()
                .map(|(_, name)| name.as_str())
                .filter(|name| !name.is_empty())
                .collect();
            names.sort_unstable();
            names.dedup();
            let name = find_name(given, names.iter().copied()).map(|index| names[index]);
            groups
                .filter(|((_, tag), own)| {
                    name.map_or(given.trim().parse() == Ok(*tag), |name| name == *own)
                })
                .map(|((_, tag), _)| *tag)
                .collect()
        };
        let tags = lookup(dimension);
        if !tags.is_empty() {
            return Ok(tags);
        }
        let kinds = ["points", "edges", "cells"];
        let choices: Vec<String> = self
            .groups
            .iter()
            .filter(|((own, _), _)| *own == dimension)
            .map(|((_, tag), name)| {
                if name.is_empty() {
                    tag.to_string()
                } else {
                    name.clone()
                }
            })
            .collect();
        let advice = suggest(given, choices.iter().map(String::as_str));
        Err(match (0..3).find(|&other| !lookup(other).is_empty()) {
            Some(other) => {
                format!(
                    "it is a group of {}, and one of {} is needed here: {advice}",
                    kinds[other], kinds[dimension]
                )
            }
            None if self.unused_names.iter().any(|name| name == given) => {
                "the file has the name, but no element is in the group. Gmsh does that with \
                 Mesh.SaveAll in format 2.2: save as 4.1, or without SaveAll"
                    .into()
            }
            None => format!("among the mesh's groups of {}, {advice}", kinds[dimension]),
        })
    }
}

/// The two coordinates that span the section.
fn plane(
    positions: impl Iterator<Item = [f64; 3]>,
    warnings: &mut Vec<String>,
) -> Result<[usize; 2], String> {
    let mut low = [f64::INFINITY; 3];
    let mut high = [f64::NEG_INFINITY; 3];
    for position in positions {
        (low, high) = (
            [0, 1, 2].map(|k| low[k].min(position[k])),
            [0, 1, 2].map(|k| high[k].max(position[k])),
        );
    }
    let spans = [0, 1, 2].map(|k| high[k] - low[k]);
    let flat = |axis: usize| spans[axis] <= 1e-6 * crate::numeric::largest(spans);
    if flat(2) {
        return Ok([0, 1]);
    }
    let across = [1, 0]
        .into_iter()
        .find(|&axis| flat(axis))
        .map(|axis| 1 - axis);
    let across = across.ok_or(
        "the cells are not in a coordinate plane (xy, xz or yz). Rotate the section into the xy \
         plane and mesh it again",
    )?;
    warnings.push(format!(
        "the section lies in the {0}z plane, so the file's {0} is taken as x and its z as y (up)",
        ["x", "y"][across]
    ));
    Ok([across, 2])
}

/// An entity that is listed several times counts once, in all of its groups.
fn merge_repeats(mut entities: Vec<Entity>, nodes: usize) -> Vec<Entity> {
    let key = |entity: &Entity| {
        let mut key = [usize::MAX; 4];
        key[..entity.corners.len()].copy_from_slice(&entity.corners);
        key.sort_unstable();
        key
    };
    let mut order =
        crate::geometry::Links::new(nodes, entities.iter().map(|entity| [key(entity)[0], 0]))
            .into_order();
    for run in order.chunk_by_mut(|&a, &b| key(&entities[a])[0] == key(&entities[b])[0]) {
        run.sort_by_key(|&at| key(&entities[at]));
    }
    let repeats: Vec<&[usize]> = order
        .chunk_by(|&a, &b| key(&entities[a]) == key(&entities[b]))
        .filter(|run| run.len() > 1)
        .collect();
    for run in repeats {
        let mut groups: SmallVec<[i64; 2]> = run
            .iter()
            .flat_map(|&at| entities[at].groups.clone())
            .collect();
        groups.sort_unstable();
        groups.dedup();
        entities[run[0]].groups = groups;
        for &at in run[1..].iter() {
            entities[at].corners.clear();
        }
    }
    entities.retain(|entity| !entity.corners.is_empty());
    entities
}
