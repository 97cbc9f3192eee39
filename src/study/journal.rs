//! The finished cases of a sweep, kept on disk so that a sweep that is killed loses nothing.

use super::outcome::Outcome;
use crate::error::{Error, Result};
use std::collections::HashMap;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// One line of JSON for each case: a fingerprint of its whole input, and its outcome.
pub(super) struct Journal {
    path: PathBuf,
    file: Mutex<std::fs::File>,
    earlier: HashMap<String, Outcome>,
}

/// The 128-bit FNV-1a hash, which is the same in every version and on every machine.
pub(super) fn fingerprint(parts: &[&[u8]]) -> String {
    let hash = parts
        .iter()
        .flat_map(|part| part.iter().chain(&[0]))
        .fold(0x6c62272e07bb014262b821756295c58d_u128, |hash, &byte| {
            (hash ^ u128::from(byte)).wrapping_mul((1 << 88) + 0x13b)
        });
    format!("{hash:032x}")
}

impl Journal {
    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join("sweep-journal.jsonl");
        let failed = |cause: std::io::Error| Error::output(&path, cause);
        std::fs::create_dir_all(folder).map_err(failed)?;
        let mut file = std::fs::File::options()
            .create(true)
            .read(true)
            .append(true)
            .open(&path)
            .map_err(failed)?;
        if matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock)) {
            return Err(Error::output(&path, "another sweep is running there"));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(failed)?;
        // A kill can leave half a line, which must not swallow the next.
        if bytes.last().is_some_and(|last| *last != b'\n') {
            file.write_all(b"\n").map_err(failed)?;
        }
        let earlier = bytes
            .split(|&byte| byte == b'\n')
            .filter_map(|line| serde_json::from_slice::<(String, Outcome)>(line).ok())
            .collect();
        Ok(Self {
            path,
            file: Mutex::new(file),
            earlier,
        })
    }

    pub fn recall(&self, fingerprint: &str) -> Option<Outcome> {
        self.earlier.get(fingerprint).cloned()
    }

    pub fn record(&self, fingerprint: &str, outcome: &Outcome) -> Result<()> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.write_all(format!("{}\n", serde_json::json!((fingerprint, outcome))).as_bytes())
            .and_then(|()| file.sync_data())
            .map_err(|cause| Error::output(&self.path, cause))
    }
}
