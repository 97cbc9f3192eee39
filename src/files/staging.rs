//! Writing a file beside its place, so that half of one is never seen there. The command shares
//! this file.

use std::io::Write;
use std::path::Path;
use tempfile::NamedTempFile;

/// The bytes in a new file beside `path`, ready to be renamed into it.
pub(crate) fn stage(path: &Path, bytes: &[u8]) -> std::io::Result<NamedTempFile> {
    // `create_new` gives the usual permissions, where a temporary file's own are private.
    let mut file = tempfile::Builder::new()
        .prefix(".partial-")
        .make_in(folder_of(path), |path| std::fs::File::create_new(path))?;
    file.write_all(bytes)?;
    Ok(file)
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}
