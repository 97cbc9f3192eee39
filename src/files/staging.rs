//! Replacing one file, so that half of a file is never seen in its place. The command line shares this source file.

use std::io::{Error, ErrorKind, Write};
use std::path::Path;

/// Writes a new file beside `path`, and renames the new file. A file that is replaced keeps its permissions, and a
/// read-only file is refused.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let permissions = path.metadata().ok().map(|found| found.permissions());
    if let Some(permissions) = &permissions {
        let denied = || {
            Error::new(
                ErrorKind::PermissionDenied,
                "the file is read-only. Make it writable first",
            )
        };
        if permissions.readonly() {
            return Err(denied());
        }
        // The file may belong to another user.
        std::fs::File::options().append(true).open(path)?;
    }
    // `create_new` gives the usual permissions, where those of a temporary file are private.
    let mut file = tempfile::Builder::new()
        .prefix(".unsaved-")
        .make_in(folder_of(path), |path| std::fs::File::create_new(path))?;
    if let Some(permissions) = permissions {
        file.as_file().set_permissions(permissions)?;
    }
    file.write_all(bytes)?;
    file.persist(path)?;
    Ok(())
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}
