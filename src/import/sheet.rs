//! The rows and the numbers of a table, as spreadsheets save it.

/// The cells of each row that has any, with its line number.
pub(crate) type Rows = Vec<(u64, Vec<String>)>;

pub(crate) fn split(text: &str, delimiter: u8) -> Rows {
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

/// A number as typed, which may have points and commas.
pub(crate) struct Number(String);

impl Number {
    pub fn parse(cell: &str) -> Option<Self> {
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
    pub fn plain(&self, file_mark: Option<char>) -> Option<String> {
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

/// The decimal mark of a file, where its numbers or its delimiter show which that is.
pub(crate) fn decimal_mark<'a>(
    cells: impl Iterator<Item = &'a String>,
    delimiter: u8,
) -> Option<char> {
    let marks: Vec<char> = cells
        .filter_map(|cell| Number::parse(cell)?.decimal_mark())
        .collect();
    match (marks.contains(&','), marks.contains(&'.')) {
        (true, false) => Some(','),
        (false, true) => Some('.'),
        _ => (delimiter == b',').then_some('.'),
    }
}
