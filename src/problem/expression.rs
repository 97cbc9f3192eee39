//! Arithmetic on the names of the `[parameters]` table, read as on paper:
//!
//! ```text
//! sum     = product { (+ | -) product }
//! product = signed { (* | /) signed }
//! signed  = (+ | -) signed | power
//! power   = value [ ^ signed ]
//! value   = number | name | function ( sum { , sum } ) | ( sum )
//! ```

use crate::error::suggest;
use crate::limits;
use crate::numeric::significant;
use std::f64::consts::{PI, TAU};

/// Names and their values, in the order of definition.
pub(crate) type Names = Vec<(String, f64)>;

/// The value of an expression, and the ways in which its author may have meant another.
pub(super) struct Evaluated {
    pub value: f64,
    pub doubts: Vec<String>,
}

#[derive(Clone, Copy)]
enum Function {
    One(fn(f64) -> f64),
    /// Takes an angle in radians, and has a twin for degrees.
    Radians(fn(f64) -> f64),
    /// Folds two or more values into one.
    Many(fn(f64, f64) -> f64),
}

const FUNCTIONS: [(&str, Function); 19] = [
    ("sqrt", Function::One(f64::sqrt)),
    ("abs", Function::One(f64::abs)),
    ("exp", Function::One(f64::exp)),
    ("ln", Function::One(f64::ln)),
    ("log10", Function::One(f64::log10)),
    ("min", Function::Many(f64::min)),
    ("max", Function::Many(f64::max)),
    ("sin", Function::Radians(f64::sin)),
    ("cos", Function::Radians(f64::cos)),
    ("tan", Function::Radians(f64::tan)),
    ("asin", Function::One(f64::asin)),
    ("acos", Function::One(f64::acos)),
    ("atan", Function::One(f64::atan)),
    ("sind", Function::One(|degrees| degrees.to_radians().sin())),
    ("cosd", Function::One(|degrees| degrees.to_radians().cos())),
    ("tand", Function::One(|degrees| degrees.to_radians().tan())),
    ("asind", Function::One(|sine| sine.asin().to_degrees())),
    ("acosd", Function::One(|cosine| cosine.acos().to_degrees())),
    (
        "atand",
        Function::One(|tangent| tangent.atan().to_degrees()),
    ),
];

/// The value of an expression, or what is wrong with it.
pub(crate) fn evaluate(text: &str, names: &Names) -> Result<f64, String> {
    Ok(evaluate_with_doubts(text, names)?.value)
}

pub(super) fn evaluate_with_doubts(text: &str, names: &Names) -> Result<Evaluated, String> {
    if let Ok(value) = text.trim().parse() {
        return Ok(Evaluated {
            value,
            doubts: Vec::new(),
        });
    }
    if text.len() > limits::EXPRESSION_CHARACTERS || text.matches('(').count() > limits::NESTING {
        return Err(format!(
            "an expression may have at most {} characters and {} brackets",
            limits::EXPRESSION_CHARACTERS,
            limits::NESTING
        ));
    }
    let mut reader = Reader {
        rest: text.trim(),
        names,
        doubts: Vec::new(),
    };
    let value = reader.sum()?;
    match reader.peek() {
        "" => Ok(Evaluated {
            value,
            doubts: reader.doubts,
        }),
        token => Err(out_of_place(token)),
    }
}

struct Reader<'a> {
    rest: &'a str,
    names: &'a Names,
    doubts: Vec<String>,
}

impl<'a> Reader<'a> {
    /// The next token, which is empty at the end.
    fn peek(&self) -> &'a str {
        &self.rest[..token_length(self.rest)]
    }

    fn take(&mut self) -> &'a str {
        let token = self.peek();
        self.rest = self.rest[token.len()..].trim_start();
        token
    }

    fn accept(&mut self, symbol: &str) -> bool {
        let found = self.peek() == symbol;
        if found {
            self.take();
        }
        found
    }

    fn sum(&mut self) -> Result<f64, String> {
        let mut value = self.product()?;
        loop {
            if self.accept("+") {
                value += self.product()?;
            } else if self.accept("-") {
                value -= self.product()?;
            } else {
                return Ok(value);
            }
        }
    }

    fn product(&mut self) -> Result<f64, String> {
        let mut value = self.signed(After::Other)?;
        loop {
            if self.accept("*") {
                value *= self.signed(After::Other)?;
            } else if self.accept("/") {
                value /= self.signed(After::Other)?;
            } else {
                return Ok(value);
            }
        }
    }

    fn signed(&mut self, after: After) -> Result<f64, String> {
        if self.accept("-") {
            // Unlike negation, this leaves no minus sign on a zero.
            Ok(0.0 - self.signed(after)?)
        } else if self.accept("+") {
            self.signed(after)
        } else {
            self.power(after)
        }
    }

    fn power(&mut self, after: After) -> Result<f64, String> {
        let base = self.value()?;
        if !self.accept("^") {
            return Ok(base);
        }
        if after == After::Caret {
            self.doubts.push(
                "a^b^c is read as a^(b^c), and spreadsheets read it as (a^b)^c. Add brackets"
                    .into(),
            );
        }
        Ok(base.powf(self.signed(After::Caret)?))
    }

    fn value(&mut self) -> Result<f64, String> {
        match self.take() {
            "" => Err("the expression is incomplete".into()),
            "(" => {
                let value = self.sum()?;
                self.close_bracket()?;
                Ok(value)
            }
            token @ ("*" | "/" | "^" | ")") => Err(format!("a value is missing before `{token}`")),
            token if !is_word(token) => Err(out_of_place(token)),
            token => match FUNCTIONS.iter().find(|(name, _)| *name == token) {
                Some(&(name, function)) if self.accept("(") => self.call(name, function),
                _ => self.number_or_name(token),
            },
        }
    }

    fn close_bracket(&mut self) -> Result<(), String> {
        match self.take() {
            ")" => Ok(()),
            "" => Err("the expression is incomplete: a bracket does not close".into()),
            token => Err(out_of_place(token)),
        }
    }

    fn call(&mut self, name: &str, function: Function) -> Result<f64, String> {
        let first = self.sum()?;
        let value = match function {
            Function::One(apply) => apply(first),
            Function::Radians(apply) => {
                if first.abs() > TAU {
                    let angle = significant(first, 4);
                    self.doubts.push(format!(
                        "`{name}` takes radians, and is given {angle}. For degrees, use `{name}d`"
                    ));
                }
                apply(first)
            }
            Function::Many(_) if self.peek() == ")" => {
                return Err(format!(
                    "`{name}` needs two or more values, as in {name}(a, b)"
                ));
            }
            Function::Many(fold) => {
                let mut value = first;
                while self.accept(",") {
                    let next = self.sum()?;
                    // `min` and `max` would pass over a value that is no number.
                    value = if value.is_nan() || next.is_nan() {
                        f64::NAN
                    } else {
                        fold(value, next)
                    };
                }
                value
            }
        };
        self.close_bracket()?;
        Ok(value)
    }

    fn number_or_name(&self, token: &str) -> Result<f64, String> {
        let named = self
            .names
            .iter()
            .find(|(name, _)| name == token)
            .map(|(_, value)| *value);
        let literal = if token.starts_with(char::is_alphabetic) {
            (token == "pi").then_some(PI)
        } else {
            token.parse().ok()
        };
        named.or(literal).ok_or_else(|| {
            if self.peek() == "(" {
                format!(
                    "`{token}` is not a function: {}",
                    suggest(token, FUNCTIONS.map(|(name, _)| name))
                )
            } else {
                let known = self.names.iter().map(|(name, _)| name.as_str());
                format!(
                    "`{token}` is not a number or a name in [parameters]: {}",
                    suggest(token, known)
                )
            }
        })
    }
}

/// What stands before a term.
#[derive(Clone, Copy, PartialEq)]
enum After {
    Caret,
    Other,
}

fn is_word(token: &str) -> bool {
    token.starts_with(|first: char| first.is_alphanumeric() || first == '_' || first == '.')
}

/// Explains a token that stands where an operator should.
fn out_of_place(token: &str) -> String {
    match token {
        "," => "this looks like a decimal comma: write numbers with a point, as in 2.5".into(),
        ")" => "a bracket closes that was never opened".into(),
        _ if is_word(token) || token == "(" => {
            format!("an operator is missing before `{token}`; numbers take no units")
        }
        _ => format!("`{token}` has no meaning in an expression: use + - * / ^ and brackets"),
    }
}

fn token_length(text: &str) -> usize {
    let end_of = |from: usize, within: fn(char) -> bool| {
        text[from..]
            .find(|c| !within(c))
            .map_or(text.len(), |length| from + length)
    };
    let Some(first) = text.chars().next() else {
        return 0;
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

    fn names() -> Names {
        vec![
            ("H".into(), 3.0),
            ("E".into(), 7.0),
            ("cost".into(), 2.0),
            ("höhe".into(), 4.0),
            ("max".into(), 9.0),
        ]
    }

    #[test]
    fn arithmetic_reads_as_on_paper() {
        for (text, value) in [
            ("-H", -3.0),
            ("-H^2", -9.0),
            ("2 * -H^2", -18.0),
            ("1 - -H^2", 10.0),
            ("18 / -H^2 * 2", -4.0),
            ("(-H)^2", 9.0),
            ("2^-1 * 4", 2.0),
            ("2^3^2", 512.0),
            ("1/2*H", 1.5),
            ("H - 1 - 1", 1.0),
            ("H - cost + 1", 2.0),
            ("E * cost", 14.0),
            ("2 * -H", -6.0),
            ("1e-1*sqrt(höhe)", 0.2),
            ("tan(pi/4)", 1.0),
            ("12/cost/H", 2.0),
            ("-H - 2 - 1 + 5", -1.0),
            ("max(1, H, -2) + min(E,max)", 10.0),
            (
                "atand(tand(30)) + sind(30) + cosd(60) + asind(1) + acosd(0)",
                211.0,
            ),
        ] {
            assert!(
                (evaluate(text, &names()).unwrap() - value).abs() < 1e-12,
                "{text}"
            );
        }
        assert!(evaluate("max(sqrt(-1), 2)", &names()).unwrap().is_nan());
    }

    #[test]
    fn slips_are_explained() {
        for (text, hint) in [
            ("2,5", "decimal comma"),
            ("sqrt(2,5)", "decimal comma"),
            ("30 kPa", "no units"),
            ("h", "`H`"),
            ("H +", "incomplete"),
            ("(H", "does not close"),
            ("", "incomplete"),
            ("* 2 H", "missing"),
            ("min(H)", "two or more"),
            ("tandeg(30)", "`tand`"),
        ] {
            assert!(
                evaluate(text, &names()).unwrap_err().contains(hint),
                "{text}"
            );
        }
    }

    #[test]
    fn what_can_be_read_in_two_ways_is_doubted() {
        let doubts = |text| {
            evaluate_with_doubts(text, &names())
                .unwrap()
                .doubts
                .concat()
        };
        assert!(doubts("2^3^2").contains("brackets") && doubts("tan(30)").contains("`tand`"));
        assert_eq!(doubts("2^(3^2) + (2^3)^2 + tan(0.5) + tand(30)"), "");
    }
}
