//! Bounds as text, rounded outwards.

pub(crate) fn gap_between(lower: Option<f64>, upper: Option<f64>) -> Option<f64> {
    Some((upper? - lower?) / (upper? + lower?).abs()).filter(|gap| gap.is_finite())
}

/// Both bounds as text, rounded outwards, with enough digits to show their difference.
pub(crate) fn printed(lower: Option<f64>, upper: Option<f64>) -> [Option<String>; 2] {
    let size = crate::numeric::largest([lower, upper].into_iter().flatten().map(f64::abs));
    let exponent = if size > 0.0 {
        size.log10().floor() as i32
    } else {
        0
    };
    let width = lower
        .zip(upper)
        .map(|(lower, upper)| upper - lower)
        .filter(|width| *width > 0.0);
    let digits = width.map_or(4, |width| {
        (exponent - (width / 5.0).log10().floor() as i32 + 1).clamp(4, 9)
    });
    let decimals = digits - 1 - exponent;
    let show = |value: f64, round: fn(f64) -> f64| {
        let steps = round(value * 10.0_f64.powi(decimals)) + 0.0;
        match decimals {
            0..=10 => format!("{:.*}", decimals as usize, steps / 10.0_f64.powi(decimals)),
            -5..0 => format!("{:.0}", steps * 10.0_f64.powi(-decimals)),
            _ => format!(
                "{:.*}e{exponent}",
                digits as usize - 1,
                steps / 10.0_f64.powi(digits - 1)
            ),
        }
    };
    [
        lower.map(|value| show(value, f64::floor)),
        upper.map(|value| show(value, f64::ceil)),
    ]
}

/// A gap as a percentage, rounded up to two digits.
pub(crate) fn percent(gap: f64) -> String {
    let decimals = (1 - (100.0 * gap).max(1e-6).log10().floor() as i32).max(0);
    let scale = 10.0_f64.powi(decimals);
    format!(
        "{:.*}%",
        decimals as usize,
        (100.0 * gap.max(0.0) * scale).ceil() / scale
    )
}

/// "between 5.134 and 5.145 (±0.11%)", or as much of that as is known.
pub(crate) fn in_words(lower: Option<f64>, upper: Option<f64>) -> Option<String> {
    Some(
        match (
            printed(lower, upper),
            gap_between(lower, upper).filter(|gap| *gap < 1.0),
        ) {
            ([Some(lower), Some(upper)], Some(gap)) => {
                format!("between {lower} and {upper} (±{})", percent(gap))
            }
            ([Some(lower), Some(upper)], None) => format!("between {lower} and {upper}"),
            ([Some(lower), None], _) => format!("at least {lower}"),
            ([None, Some(upper)], _) => format!("at most {upper}"),
            _ => return None,
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn printed_bounds_round_outwards() {
        assert_eq!(
            in_words(Some(5.13499), Some(5.14401)).unwrap(),
            "between 5.134 and 5.145 (±0.088%)"
        );
        for exponent in -14..14 {
            for (lower, upper) in [(1.23456789, 1.23459), (-7.77777, -7.1), (9.9999, 10.0001)] {
                let lower = lower * 10.0_f64.powi(exponent);
                let upper = upper * 10.0_f64.powi(exponent);
                let [low, high] = printed(Some(lower), Some(upper))
                    .map(|text| text.unwrap().parse::<f64>().unwrap());
                assert!(
                    low <= lower * (1.0 + 1e-15 * lower.signum())
                        && high >= upper * (1.0 - 1e-15 * upper.signum())
                        && high - low < 1.5 * (upper - lower)
                );
            }
        }
    }
}
