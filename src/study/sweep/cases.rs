//! A table of cases, as spreadsheets save it.

use super::Case;
use crate::error::{Error, Result};
use crate::limits;
use crate::names::same_name;
use crate::problem::Problem;
use std::path::Path;

/// Columns that describe a case and change nothing in it.
const LABELS: [&str; 8] = [
    "case",
    "name",
    "label",
    "id",
    "note",
    "comment",
    "remark",
    "description",
];

pub(super) fn is_label(column: &str) -> bool {
    LABELS
        .iter()
        .any(|label| same_name(label, column) || same_name(&format!("{label}s"), column))
}

/// The cells of each row that has any, with its line number.
type Rows = Vec<(u64, Vec<String>)>;

fn split(text: &str, delimiter: u8) -> Rows {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let cells = |record: csv::StringRecord| {
        (
            record.position().map_or(0, csv::Position::line),
            record
                .iter()
                .map(|cell| cell.trim().trim_matches('"').trim().to_string())
                .collect::<Vec<_>>(),
        )
    };
    reader
        .records()
        .map_while(std::result::Result::ok)
        .map(cells)
        .filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()))
        .collect()
}

pub(super) fn read(path: &Path, text: &str, problem: &Problem) -> Result<(Vec<String>, Vec<Case>)> {
    let known = |cells: &[String]| {
        cells
            .iter()
            .filter(|cell| is_label(cell) || problem.has_key(cell))
            .count()
    };
    // The header is the first row with the most known columns, under the delimiter that gives the
    // most.
    let candidates = b";\t|,".map(|delimiter| {
        let rows = split(text, delimiter);
        let header = (0..rows.len().min(20))
            .rev()
            .max_by_key(|&row| known(&rows[row].1))
            .unwrap_or(0);
        (
            rows.get(header)
                .map_or((0, 0), |(_, cells)| (known(cells), cells.len())),
            header,
            delimiter,
            rows,
        )
    });
    let Some(((1.., _), header, delimiter, rows)) = candidates
        .into_iter()
        .rev()
        .max_by_key(|candidate| candidate.0)
    else {
        return Err(Error::in_file(
            path,
            "has no header row. Name each column after a parameter, or a key such as \
             materials.clay.cohesion",
        ));
    };
    let fault =
        |line: u64, message: String| Error::input(format!("{}:{line}: {message}", path.display()));
    let (header_line, names) = &rows[header];
    let rows = &rows[header + 1..];
    let columns: Vec<usize> = (0..names.len())
        .filter(|&column| !names[column].is_empty())
        .collect();
    for (at, name) in names
        .iter()
        .enumerate()
        .filter(|(_, name)| !name.is_empty())
    {
        if names[..at].contains(name) {
            return Err(fault(
                *header_line,
                format!("the column `{name}` comes twice. Remove one"),
            ));
        }
        if !is_label(name) {
            problem.require_key(name).map_err(|error| {
                fault(
                    *header_line,
                    format!(
                        "{error}. A column that only describes the case may be called `name` or \
                         `note`"
                    ),
                )
            })?;
        }
    }
    let rows: Vec<_> = rows
        .iter()
        .filter(|(_, cells)| cells != names && !cells[0].starts_with('#'))
        .collect();
    if !(1..=limits::SWEEP_CASES).contains(&rows.len()) {
        return Err(Error::in_file(
            path,
            format!(
                "has {} cases. Give from 1 to {} rows under the header",
                rows.len(),
                limits::SWEEP_CASES
            ),
        ));
    }
    let numbers = rows.iter().flat_map(|(_, cells)| {
        columns
            .iter()
            .filter(|&&column| !is_label(&names[column]))
            .filter_map(|&column| cells.get(column))
    });
    let marks: Vec<char> = numbers
        .filter_map(|cell| Number::parse(cell)?.decimal_mark())
        .collect();
    let decimal = match (marks.contains(&','), marks.contains(&'.')) {
        (true, false) => Some(','),
        (false, true) => Some('.'),
        _ => (delimiter == b',').then_some('.'),
    };
    let case = |(line, cells): &(u64, Vec<String>)| {
        if let Some(stray) =
            (0..cells.len()).find(|column| !columns.contains(column) && !cells[*column].is_empty())
        {
            return Err(fault(
                *line,
                format!(
                    "`{}` is in a column with no name. If it is half of a number with a decimal \
                     comma, save the file with semicolons or decimal points",
                    cells[stray]
                ),
            ));
        }
        let value = |&column: &usize| {
            let cell = cells.get(column).map_or("", String::as_str);
            match Number::parse(cell).filter(|_| !is_label(&names[column])) {
                Some(number) => number.plain(decimal).ok_or_else(|| {
                    fault(
                        *line,
                        format!(
                            "`{cell}` could be a decimal or have a thousands separator. Write it \
                             without separators, or with another number of decimals"
                        ),
                    )
                }),
                None => Ok(cell.to_string()),
            }
        };
        columns.iter().map(value).collect::<Result<Case>>()
    };
    Ok((
        columns
            .iter()
            .map(|&column| names[column].clone())
            .collect(),
        rows.into_iter().map(case).collect::<Result<_>>()?,
    ))
}

/// A number as typed, which may have points and commas.
struct Number(String);

impl Number {
    fn parse(cell: &str) -> Option<Self> {
        let grouped = cell
            .split([' ', '\u{a0}', '\u{202f}', '\'', '’'])
            .skip(1)
            .all(|group| group.chars().take_while(char::is_ascii_digit).count() == 3);
        let text = cell
            .replace('−', "-")
            .replace([' ', '\u{a0}', '\u{202f}', '\'', '’'], "");
        (grouped
            && text.contains(|c: char| c.is_ascii_digit())
            && text.replace(['.', ','], "").parse::<f64>().is_ok())
        .then_some(Self(text))
    }

    /// The decimal mark, where the number itself shows which that is.
    fn decimal_mark(&self) -> Option<char> {
        let (whole, rest) = self.0.rsplit_once(['.', ','])?;
        let last = self.0[whole.len()..].chars().next()?;
        let digits = whole.trim_start_matches(['-', '+']);
        let could_group = rest.len() == 3
            && !rest.contains(['e', 'E'])
            && (1..=3).contains(&digits.len())
            && !digits.starts_with('0');
        match whole.contains(last) {
            true => Some(if last == '.' { ',' } else { '.' }),
            false => (!could_group || whole.contains(['.', ','])).then_some(last),
        }
    }

    /// In plain form. `None` if it is ambiguous, and the rest of the file does not settle it.
    fn plain(&self, file_mark: Option<char>) -> Option<String> {
        let mark = self
            .decimal_mark()
            .or(file_mark.filter(|&mark| self.0.contains(mark)))
            .or((!self.0.contains(['.', ','])).then_some('.'))?;
        let (whole, fraction) = self.0.split_once(mark).unwrap_or((&self.0, ""));
        let in_threes = whole
            .split(['.', ','])
            .skip(1)
            .all(|group| group.len() == 3);
        Some(if in_threes {
            [
                whole.replace(['.', ','], "").as_str(),
                if fraction.is_empty() { "" } else { "." },
                fraction,
            ]
            .concat()
        } else {
            self.0.clone()
        })
    }
}
