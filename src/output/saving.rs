//! Writing a result's folder.

use super::slip_surface;
use super::text::survived;
use super::view::{View, Viewed};
use super::vtk::{Grid, slip_lines, vtu_of_materials, vtu_of_section};
use crate::analysis::{SeepageSolution, Solution};
use crate::error::{Error, Result};
use crate::files;
use crate::proof::folder::{Contents, RESULT, remove_stale};
use crate::proof::{Checks, Provable};
use rayon::prelude::*;
use std::path::Path;

const REPORT: &str = "report.html";

/// The name of a file, and what makes its grid, if there is one.
type Picture<'a> = (&'static str, &'a (dyn Fn() -> Option<Grid> + Sync));

impl Solution {
    /// Writes `result.json`, the VTU and CSV files, `report.html` and what [`verify`](crate::verify) needs
    /// into a folder.
    ///
    /// Files are replaced atomically, the proof first. An analysis that found nothing never
    /// replaces an earlier result: then nothing is written, and this returns `false`.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<bool> {
        self.save_with(folder, |_| {})
    }

    /// Saves, and calls `on_warning` for each picture that could not be made. `result.json` lists
    /// those too.
    pub fn save_with(
        &self,
        folder: impl AsRef<Path>,
        mut on_warning: impl FnMut(&str),
    ) -> Result<bool> {
        let folder = folder.as_ref();
        let Checks {
            stress, mechanism, ..
        } = &self.summary.checks;
        let found_nothing =
            stress.is_none() && mechanism.is_none() && self.summary.estimate.is_none();
        if found_nothing && folder.join(RESULT).exists() {
            return Ok(false);
        }
        // The proof does not wait for the report.
        let (saved, report) = rayon::join(
            || self.save_with_pictures(folder),
            || survived(REPORT, || self.report_and_faults()),
        );
        let mut faults = saved?;
        match report {
            Ok((report, of_figures)) => {
                faults.extend(of_figures);
                files::replace_file(&folder.join(REPORT), report)?;
            }
            Err(fault) => faults.push(fault),
        }
        if !faults.is_empty() {
            let mut summary = self.summary.clone();
            for fault in faults {
                on_warning(&fault);
                summary.warnings.push(fault);
            }
            files::replace_file(&folder.join(RESULT), summary.to_json())?;
        }
        Ok(true)
    }

    /// Writes all but the report, and gives a warning for each picture that could not be made.
    fn save_with_pictures(&self, folder: &Path) -> Result<Vec<String>> {
        let mut faults = Vec::new();
        match self.viewed() {
            Viewed::Section(view) => {
                let grids: [Picture; _] = [
                    ("stress.vtu", &|| view.stresses()),
                    ("velocity.vtu", &|| view.mechanism()),
                    ("structures.vtu", &|| view.structures()),
                    ("heads.vtu", &|| view.heads()),
                    ("mechanism-lines.vtu", &|| slip_lines(&view.worksheet()?)),
                ];
                let encode = |grid| vtu_of_section(grid, view.model);
                self.save_proof(&view, self.pictures(&grids, &encode, &mut faults), folder)?;
            }
            Viewed::Solid(view) => {
                let grids: [Picture; _] = [
                    ("stress.vtu", &|| view.stresses()),
                    ("velocity.vtu", &|| view.mechanism()),
                    ("mechanism-surface.vtu", &|| view.mechanism_surface()),
                ];
                let encode = |grid| vtu_of_materials(grid, &view.model.materials);
                self.save_proof(&view, self.pictures(&grids, &encode, &mut faults), folder)?;
            }
        }
        remove_stale(&folder.join(REPORT))?;
        Ok(faults)
    }

    /// Writes only what [`verify`](crate::verify) needs.
    pub(crate) fn save_proof_alone(&self, folder: &Path) -> Result<()> {
        match self.viewed() {
            Viewed::Section(view) => self.save_proof(&view, Vec::new(), folder),
            Viewed::Solid(view) => self.save_proof(&view, Vec::new(), folder),
        }
    }

    /// The VTU, CSV and DXF files by name.
    fn pictures(
        &self,
        grids: &[Picture],
        encode: &(dyn Fn(Grid) -> Result<Vec<u8>, String> + Sync),
        faults: &mut Vec<String>,
    ) -> Vec<(&'static str, Vec<u8>)> {
        let encoded = grids.par_iter().map(|&(name, grid)| {
            let bytes = survived(name, || grid().map(encode))?;
            let bytes = bytes.transpose().map_err(|cause| {
                format!("{name} could not be made ({cause}). The bounds are not affected")
            })?;
            Ok(bytes.map(|bytes| (name, bytes)))
        });
        let (encoded, tables) = rayon::join(
            || encoded.collect::<Vec<Result<_, String>>>(),
            || survived("the tables", || self.tables()),
        );
        let mut pictures = Vec::new();
        for picture in encoded {
            match picture {
                Ok(picture) => pictures.extend(picture),
                Err(fault) => faults.push(fault),
            }
        }
        match tables {
            Ok(tables) => {
                for table in tables {
                    pictures.push((table.file, table.to_csv().into()));
                    if table.name == slip_surface::NAME {
                        pictures.push((slip_surface::DXF, slip_surface::dxf(&table).into()));
                    }
                }
            }
            Err(fault) => faults.push(fault),
        }
        pictures
    }

    fn save_proof<M: Provable>(
        &self,
        view: &View<M>,
        pictures: Vec<(&'static str, Vec<u8>)>,
        folder: &Path,
    ) -> Result<()> {
        let contents = Contents {
            summary: &self.summary,
            problem: &self.problem,
            mesh_file: self.mesh_file.as_deref(),
            model: view.model,
            proofs: &view.findings.proofs,
            standing: &view.findings.standing,
            pictures,
        };
        contents.write(folder)
    }
}

impl SeepageSolution {
    /// Writes `seepage.json`, `heads.vtu` and `flow-net.svg` into a folder.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        if folder.join(RESULT).exists() {
            let fault = "holds the result of a solve, whose heads this would replace. Choose another folder";
            return Err(Error::in_file(folder, fault));
        }
        let heads = vtu_of_section(self.heads(), &self.model)
            .map_err(|cause| Error::output(folder, cause))?;
        let contents = [
            ("heads.vtu", heads),
            ("flow-net.svg", self.flow_net().into()),
            ("seepage.json", self.to_json().into()),
        ];
        files::replace_files(folder, &contents)
    }
}
