//! Reading text as people save it, and replacing files without ever leaving half of one.

mod staging;

pub(crate) use staging::folder_of;

use crate::error::{Error, Result};
use crate::limits;
use std::io::Read;
use std::path::Path;

/// Reads a whole file of at most `limit` bytes.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let unreadable = |cause: std::io::Error| {
        Error::in_file(
            path,
            format!("cannot be read: {cause}. Check the name and the folder"),
        )
    };
    let too_large = || {
        Error::in_file(
            path,
            format!(
                "is larger than the limit of {} MiB for this kind of file. Check that it is the \
                 right one",
                limit >> 20
            ),
        )
    };
    let file = std::fs::File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if bytes.len() as u64 > limit {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

/// Text from a file, and whether its encoding had to be assumed.
pub(crate) struct Text {
    pub text: String,
    pub assumed_code_page: bool,
}

pub(crate) fn code_page_warning(path: impl std::fmt::Display) -> String {
    format!(
        "{path} is not Unicode and was read as Windows-1252. If its text looks wrong, save it as \
         UTF-8"
    )
}

pub(crate) fn read_text(path: &Path) -> Result<Text> {
    Ok(decode(&read_bytes(path, limits::TEXT_FILE_BYTES)?))
}

/// The encoding that a byte-order mark, or the zero bytes of UTF-16, give away.
pub(crate) fn marked_encoding(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    match bytes {
        [1..=127, 0, _, 0, ..] => Some(encoding_rs::UTF_16LE),
        [0, 1..=127, 0, _, ..] => Some(encoding_rs::UTF_16BE),
        _ => encoding_rs::Encoding::for_bom(bytes).map(|(encoding, _)| encoding),
    }
}

/// Decodes UTF-8, UTF-16 or, failing those, Windows-1252. Every line end becomes `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Text {
    let known = marked_encoding(bytes)
        .or_else(|| std::str::from_utf8(bytes).ok().map(|_| encoding_rs::UTF_8));
    let (text, ..) = known.unwrap_or(encoding_rs::WINDOWS_1252).decode(bytes);
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    Text {
        text,
        assumed_code_page: known.is_none(),
    }
}

/// Writes every file beside its destination first, and only then moves them all into place.
pub(crate) fn replace_files(folder: &Path, files: &[(impl AsRef<Path>, Vec<u8>)]) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(|cause| Error::output(folder, cause))?;
    let mut staged = Vec::new();
    for (name, bytes) in files {
        let path = folder.join(name);
        if path.is_dir() {
            return Err(Error::output(&path, "a folder has that name"));
        }
        staged.push((
            staging::stage(&path, bytes).map_err(|cause| Error::output(&path, cause))?,
            path,
        ));
    }
    for (file, path) in staged {
        file.persist(&path)
            .map_err(|failure| Error::output(&path, failure.error))?;
    }
    Ok(())
}

/// Replaces one file atomically.
pub(crate) fn replace_file(path: &Path, bytes: impl Into<Vec<u8>>) -> Result<()> {
    let name = path
        .file_name()
        .ok_or_else(|| Error::output(path, "it is not a file name"))?;
    replace_files(folder_of(path), &[(name, bytes.into())])
}
