//! Numbers as spreadsheets write them, with a decimal point or comma and with digits in groups.

const GROUP_SEPARATORS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// A cell that is a number under at least one decimal mark.
pub(crate) struct Number {
    /// The cell in plain form if the decimal mark is a point, and if the mark is a comma.
    readings: [Option<String>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

/// The cell with no thousands separators and with a decimal point, if the cell is a number with this mark.
fn plain_form(cell: &str, mark: char, thousands: char) -> Option<String> {
    let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));
    let groups: Vec<&str> = whole
        .split(|letter| letter == thousands || GROUP_SEPARATORS.contains(&letter))
        .collect();
    let leading = groups[0].trim_start_matches(['-', '+']);
    let is_grouped_in_threes = (1..=3).contains(&leading.len())
        && !leading.starts_with('0')
        && groups[1..]
            .iter()
            .all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()));
    let point = if fraction.is_empty() { "" } else { "." };
    let plain = [&groups.concat(), point, fraction].concat();
    let is_number = (groups.len() == 1 || is_grouped_in_threes)
        && !cell.ends_with(',')
        && plain.contains(|letter: char| letter.is_ascii_digit())
        && plain.parse::<f64>().is_ok();
    is_number.then_some(plain)
}

impl Number {
    pub fn parse(cell: &str) -> Option<Self> {
        let cell = &cell.replace('−', "-");
        let readings = [plain_form(cell, '.', ','), plain_form(cell, ',', '.')];
        readings
            .iter()
            .any(Option::is_some)
            .then_some(Self { readings })
    }

    /// The decimal mark, where only one mark makes the cell a number.
    fn decimal_mark(&self) -> Option<DecimalMark> {
        match self.readings {
            [Some(_), None] => Some(DecimalMark::Point),
            [None, Some(_)] => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    /// The mark that makes an ambiguous number, such as `1,500`, one with three decimals.
    pub fn mark_of_three_decimals(&self) -> Option<DecimalMark> {
        match &self.readings {
            [Some(by_point), Some(by_comma)] if by_point != by_comma => {
                Some(match by_point.contains('.') {
                    true => DecimalMark::Point,
                    false => DecimalMark::Comma,
                })
            }
            _ => None,
        }
    }

    /// The number in plain form. An ambiguous number is read only if its mark is the table's decimal mark.
    pub fn plain(&self, table_mark: Option<DecimalMark>) -> Option<&str> {
        match self.mark_of_three_decimals() {
            Some(mark) if Some(mark) == table_mark => self.readings[mark as usize].as_deref(),
            Some(_) => None,
            None => self.readings.iter().find_map(Option::as_deref),
        }
    }
}

/// The decimal mark of some cells, if the cells that show a mark all show the same one.
pub(super) fn shown_decimal_mark<'a>(cells: impl Iterator<Item = &'a str>) -> Option<DecimalMark> {
    let mut marks = cells.filter_map(|cell| Number::parse(cell)?.decimal_mark());
    let first = marks.next()?;
    marks.all(|mark| mark == first).then_some(first)
}
