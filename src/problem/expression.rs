//! Arithmetic on the names of the `[parameters]` table.

use crate::error::suggest;
use crate::limits;
use exmex::Express;

/// Names and their values, in the order of definition.
pub(crate) type Names = Vec<(String, f64)>;

/// The value of an expression, or what is wrong with it.
pub(crate) fn evaluate(text: &str, names: &Names) -> Result<f64, String> {
    if let Ok(value) = text.trim().parse() {
        return Ok(value);
    }
    if text.len() > limits::EXPRESSION_CHARACTERS || text.matches('(').count() > limits::NESTING {
        return Err(format!(
            "an expression may have at most {} characters and {} brackets",
            limits::EXPRESSION_CHARACTERS,
            limits::NESTING
        ));
    }
    let substituted = substitute(text, names)?;
    let malformed = || "write a number, or arithmetic such as \"-H / 2\" on the names in [parameters]".to_string();
    let expression = exmex::parse::<f64>(&substituted.text).map_err(|_| malformed())?;
    let values: Option<Vec<f64>> = expression
        .var_names()
        .iter()
        .map(|name| substituted.values.get(name.strip_prefix('v')?.parse::<usize>().ok()?).copied())
        .collect();
    expression.eval(&values.ok_or_else(malformed)?).map_err(|_| malformed())
}

struct Substituted {
    text: String,
    values: Vec<f64>,
}

/// Swaps every name and number for a numbered variable, so that a name such as `E` or `cost` is
/// never taken for a constant or a function of the expression library.
fn substitute(text: &str, names: &Names) -> Result<Substituted, String> {
    const FUNCTIONS: [&str; 11] = ["sqrt", "abs", "exp", "ln", "sin", "cos", "tan", "asin", "acos", "atan", "log10"];
    let mut out = Substituted { text: String::new(), values: Vec::new() };
    let mut rest = text.trim_start();
    let mut after_value = false;
    while let Some(first) = rest.chars().next() {
        let length = token_length(rest, first);
        let token = &rest[..length];
        rest = rest[length..].trim_start();
        let is_function = FUNCTIONS.contains(&token) && rest.starts_with('(');
        let is_value = !is_function && (first.is_alphanumeric() || first == '_' || first == '.');
        if after_value && (is_value || is_function || first == '(') {
            return Err(format!("an operator is missing before `{token}`; numbers take no units"));
        }
        let is_sign = !after_value && matches!(first, '-' | '+');
        if !after_value && matches!(first, '*' | '/' | '^' | ')') {
            return Err(format!("a value is missing before `{token}`"));
        }
        after_value = is_value || first == ')';
        if is_value {
            let named = names.iter().find(|(name, _)| name == token).map(|(_, value)| *value);
            let literal = if first.is_alphabetic() {
                (token == "pi").then_some(std::f64::consts::PI)
            } else {
                token.parse().ok()
            };
            let unknown = || {
                format!(
                    "`{token}` is not a number or a name in [parameters]: {}",
                    suggest(token, names.iter().map(|(name, _)| name.as_str()))
                )
            };
            out.text += &format!("{{v{}}}", out.values.len());
            out.values.push(named.or(literal).ok_or_else(unknown)?);
        } else if first == ',' {
            return Err("this looks like a decimal comma: write numbers with a point, as in 2.5".into());
        } else if is_sign && first == '-' && (out.text.is_empty() || out.text.ends_with('(')) {
            // So that -x^2 means -(x^2), as it does on paper.
            out.text += "0-";
        } else if is_function || "+-*/^()".contains(first) {
            out.text += token;
        } else {
            return Err(format!("`{token}` has no meaning in an expression: use + - * / ^ and brackets"));
        }
    }
    if after_value { Ok(out) } else { Err("the expression is incomplete".into()) }
}

fn token_length(text: &str, first: char) -> usize {
    let end_of = |from: usize, within: fn(char) -> bool| {
        text[from..].find(|c| !within(c)).map_or(text.len(), |length| from + length)
    };
    if first.is_alphabetic() || first == '_' {
        return end_of(0, |c| c.is_alphanumeric() || c == '_');
    }
    if !(first.is_ascii_digit() || first == '.') {
        return first.len_utf8();
    }
    let mantissa = end_of(0, |c| c.is_ascii_digit() || c == '.');
    match text.as_bytes()[mantissa..] {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] | [b'e' | b'E', b'0'..=b'9', ..] => {
            end_of(mantissa + 2, |c| c.is_ascii_digit())
        }
        _ => mantissa,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_reads_as_on_paper() {
        let names = vec![("H".into(), 3.0), ("E".into(), 7.0), ("cost".into(), 2.0), ("höhe".into(), 4.0)];
        for (text, value) in [
            ("-H", -3.0),
            ("-H^2", -9.0),
            ("1/2*H", 1.5),
            ("H - 1 - 1", 1.0),
            ("H - cost + 1", 2.0),
            ("E * cost", 14.0),
            ("2 * -H", -6.0),
            ("1e-1*sqrt(höhe)", 0.2),
            ("tan(pi/4)", 1.0),
            ("12/cost/H", 2.0),
            ("-H - 2 - 1 + 5", -1.0),
        ] {
            assert!((evaluate(text, &names).unwrap() - value).abs() < 1e-12, "{text}");
        }
        for (text, hint) in [
            ("2,5", "decimal comma"),
            ("30 kPa", "no units"),
            ("h", "`H`"),
            ("H +", "incomplete"),
            ("", "incomplete"),
            ("* 2 H", "missing"),
        ] {
            assert!(evaluate(text, &names).unwrap_err().contains(hint), "{text}");
        }
    }
}
