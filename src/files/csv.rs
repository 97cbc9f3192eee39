//! The writer of every CSV table.

/// A cell of text. A leading apostrophe keeps a spreadsheet from running text that starts like a formula.
pub(crate) fn text_cell(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@'])
        && !text.parse::<f64>().is_ok_and(f64::is_finite);
    if is_formula || text.starts_with(['\t', '\r']) {
        format!("'{text}")
    } else {
        text.to_string()
    }
}

/// A cell with every digit of a number, or an empty cell.
pub(crate) fn number_cell(number: Option<f64>) -> String {
    number.map_or(String::new(), |number| format!("{:?}", number + 0.0))
}

pub(crate) fn to_csv(rows: impl Iterator<Item = Vec<String>>) -> String {
    // Naming `;` as the comment character quotes each cell that has one, for spreadsheets that split there.
    let mut writer = csv::WriterBuilder::new()
        .comment(Some(b';'))
        .flexible(true)
        .from_writer(Vec::new());
    for row in rows {
        // Writing to memory cannot fail.
        _ = writer.write_record(row);
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

/// The bytes of a CSV file. Excel reads letters beyond ASCII as UTF-8 only after a byte-order mark.
pub(crate) fn file_bytes(table: String) -> Vec<u8> {
    let mark = if table.is_ascii() { "" } else { "\u{feff}" };
    [mark, &table].concat().into_bytes()
}
