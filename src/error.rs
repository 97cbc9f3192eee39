//! The one error type.

use std::path::Path;

/// What went wrong, in the broadest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or an argument cannot be used as it stands.
    Input,
    /// A result could not be written.
    Output,
    /// A saved result does not pass the check.
    Rejected,
}

/// An error whose message names the file, the place and the cure.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// What went wrong, in the broadest terms.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The message without the quoted line and its pointer, to go in a table.
    pub(crate) fn in_one_line(&self) -> String {
        let is_prose = |line: &&str| {
            !line
                .trim_start()
                .trim_start_matches(|c: char| c.is_ascii_digit() || c == '.')
                .trim_start()
                .starts_with('|')
        };
        self.message
            .lines()
            .filter(is_prose)
            .map(str::trim)
            .collect::<Vec<_>>()
            .join(" ")
            .replace(" --> ", " at ")
            .replace(" = help:", ":")
    }

    pub(crate) fn with_note(self, note: &str) -> Self {
        Self {
            message: format!("{}\nnote: {note}", self.message),
            ..self
        }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self {
            kind: ErrorKind::Input,
            message: message.into(),
        }
    }

    pub(crate) fn in_file(path: &Path, message: impl std::fmt::Display) -> Self {
        Self::input(format!("{}: {message}", path.display()))
    }

    pub(crate) fn output(path: &Path, cause: impl std::fmt::Display) -> Self {
        let message = format!(
            "cannot write {}: {cause}. Choose another place with --out",
            path.display()
        );
        Self {
            kind: ErrorKind::Output,
            message,
        }
    }

    pub(crate) fn rejected(message: impl Into<String>) -> Self {
        Self {
            kind: ErrorKind::Rejected,
            message: message.into(),
        }
    }
}

/// "Did you mean ...?" when one of the names is close, and the list of names in any case.
pub(crate) fn suggest<'a>(given: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    const MOST_LISTED: usize = 24;
    let names: Vec<&str> = names.into_iter().collect();
    let given: String = given.to_lowercase().chars().take(100).collect();
    let likeness = |name: &str| strsim::jaro_winkler(&given, &name.to_lowercase());
    let nearest = names
        .iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let listed: Vec<String> = names
        .iter()
        .take(MOST_LISTED)
        .map(|name| format!("`{name}`"))
        .collect();
    let list = listed.join(", ")
        + if names.len() > MOST_LISTED {
            ", ..."
        } else {
            ""
        };
    match nearest {
        None => "none is defined".into(),
        Some(name) if likeness(name) > 0.7 => {
            format!("did you mean `{name}`? The choices are {list}")
        }
        Some(_) => format!("the choices are {list}"),
    }
}
