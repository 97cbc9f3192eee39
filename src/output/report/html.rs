//! Tables and lists in HTML.

use crate::output::text::escaped;

pub(super) fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let row = |tag: &str, cells: &mut dyn Iterator<Item = &str>| {
        format!(
            "<tr>{}</tr>",
            cells
                .map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell)))
                .collect::<String>()
        )
    };
    let body: String = rows
        .map(|cells| row("td", &mut cells.iter().map(String::as_str)))
        .collect();
    format!(
        "<table>{}{body}</table>",
        row("th", &mut header.iter().copied())
    )
}

pub(super) fn list(class: &str, items: &[String]) -> String {
    let items: String = items
        .iter()
        .map(|item| format!("<li>{}</li>", escaped(item)))
        .collect();
    if items.is_empty() {
        "<p>None.</p>".into()
    } else {
        format!("<ul class=\"{class}\">{items}</ul>")
    }
}
