//! Writing a result's folder.

use super::fields::Fields;
use super::vtu::vtu;
use super::{Grid, survived};
use crate::analysis::Solution;
use crate::error::{Error, Result};
use crate::files;
use std::path::Path;

pub(super) const RESULT: &str = "result.json";
pub(super) const FIELDS: &str = "fields.json";
pub(super) const PROBLEM: &str = "solved-problem.toml";
pub(super) const MESH: &str = "solved-mesh.msh";
pub(super) const PICTURES: [&str; 2] = ["stress.vtu", "velocity.vtu"];
const REPORT: &str = "report.html";

pub(super) fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

fn remove_stale(path: &Path) -> Result<()> {
    if path.is_file() { std::fs::remove_file(path).map_err(|cause| Error::output(path, cause)) } else { Ok(()) }
}

impl Solution {
    /// Writes `result.json`, the VTU files, `report.html` and what [`verify`](crate::verify) needs into a folder.
    ///
    /// Files are replaced atomically, the proof first. An analysis that found nothing never replaces an
    /// earlier result: then nothing is written, and this returns `false`.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<bool> {
        self.save_with(folder, |_| {})
    }

    /// Saves, and calls `on_warning` for each picture that could not be made. `result.json` lists those too.
    pub fn save_with(&self, folder: impl AsRef<Path>, mut on_warning: impl FnMut(&str)) -> Result<bool> {
        let (folder, findings) = (folder.as_ref(), &self.findings);
        let found_nothing =
            findings.proofs.stresses.is_none() && findings.proofs.mechanism.is_none() && findings.estimate.is_none();
        if found_nothing && folder.join(RESULT).exists() {
            return Ok(false);
        }
        let mut faults = Vec::new();
        self.save_proof(folder, &mut faults)?;
        remove_stale(&folder.join(REPORT))?;
        match survived(REPORT, || self.report_and_faults()) {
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

    /// The VTU files go with the proof, which holds their checksums.
    fn save_proof(&self, folder: &Path, faults: &mut Vec<String>) -> Result<()> {
        let encode = |name: &str, grid: &dyn Fn() -> Option<Grid>| {
            let encoded = survived(name, || grid().map(|grid| vtu(grid, &self.domain.materials)).transpose())?;
            encoded.map_err(|cause| format!("{name} could not be made ({cause}). The bounds are not affected"))
        };
        let pictures =
            rayon::join(|| encode(PICTURES[0], &|| self.stresses()), || encode(PICTURES[1], &|| self.mechanism()));
        let mut contents: Vec<(&str, Vec<u8>)> = Vec::new();
        for (name, picture) in PICTURES.into_iter().zip([pictures.0, pictures.1]) {
            match picture {
                Ok(bytes) => contents.extend(bytes.map(|bytes| (name, bytes))),
                Err(fault) => faults.push(fault),
            }
        }
        let checksums = contents.iter().map(|(name, bytes)| (name.to_string(), checksum(bytes))).collect();
        let fields = Fields::new(self.domain.origin, &self.findings, checksums);
        contents.push((FIELDS, serde_json::to_vec(&fields).map_err(|cause| Error::output(folder, cause))?));
        let mut problem = self.problem.clone();
        if let Some(mesh) = &self.mesh_file {
            problem.set("mesh.file", MESH)?;
            contents.push((MESH, mesh.clone()));
        }
        contents.extend([(PROBLEM, problem.to_toml().into()), (RESULT, self.summary.to_json().into())]);
        files::replace_files(folder, &contents)?;
        for name in PICTURES.into_iter().filter(|name| !fields.checksums.contains_key(*name)) {
            remove_stale(&folder.join(name))?;
        }
        Ok(())
    }
}
