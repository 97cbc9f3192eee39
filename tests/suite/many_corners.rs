//! Noisy lines, faceted curves and thin layers take few passes, and few elements for each corner.

use crate::common::*;
use geolimit::{Status, Summary};

const SUPPORTS: &str = "[[supports]]\nkind = 'fixed'\nside = 'left'\n[[supports]]\nkind = 'fixed'\nside = \
                        'right'\n[[supports]]\nkind = 'fixed'\nside = 'bottom'\n";

fn soil(name: &str, more: &str) -> String {
    format!(
        "[materials.{name}]\nmodel = 'mohr_coulomb'\ncohesion = 10\nfriction_angle = 25\nunit_weight = \
         19\n{more}\n"
    )
}

/// A slope 10 high, whose ground has this many points, each up to `noise` out.
fn slope(points: u32, noise: f64, more: &str) -> String {
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut outline = vec![[70.0, -10.0], [0.0, -10.0]];
    for at in 0..=points {
        let x = 70.0 * f64::from(at) / f64::from(points);
        outline.push([
            x,
            (x / 2.0 - 10.0).clamp(0.0, 10.0) + between(rng, -noise, noise),
        ]);
    }
    format!(
        "[analysis]\nfind = 'safety_factor'\n{}[[regions]]\nmaterial = 'a'\npolygon = {outline:?}\n{SUPPORTS}",
        soil("a", more)
    )
}

#[track_caller]
fn assert_is_brief(summary: &Summary, elements: usize) {
    assert_eq!(summary.status, Status::Converged, "{summary}");
    assert!(
        summary.history.len() <= 4 && summary.elements <= elements,
        "{} passes, to {} elements",
        summary.history.len(),
        summary.elements
    );
}

#[test]
fn a_noisy_ground_line_gives_what_the_plain_one_does() {
    for more in ["", "tension_cutoff = 0"] {
        let noisy = solve(&slope(280, 0.02, more), &[]);
        assert_is_brief(&noisy, 4000);
        assert_agree(&noisy, &solve(&slope(7, 0.0, more), &[]));
    }
}

#[test]
fn thin_layers_of_one_soil_give_what_it_does_alone() {
    let mut text = slope(7, 0.0, "");
    for layer in 1..30 {
        let top = 10.0 - 0.6 * f64::from(layer);
        let mut outline = vec![
            [70.0, top],
            [70.0, -10.0],
            [0.0, -10.0],
            [0.0, top.min(0.0)],
        ];
        if top > 0.0 {
            outline.extend([[20.0, 0.0], [20.0 + 2.0 * top, top]]);
        }
        text += &soil(&format!("l{layer}"), "");
        text += &format!("[[regions]]\nmaterial = 'l{layer}'\npolygon = {outline:?}\n");
    }
    let layered = solve(&text, &[]);
    assert_is_brief(&layered, 2000);
    assert_agree(&layered, &solve(&slope(7, 0.0, ""), &[]));
}

#[test]
fn a_faceted_opening_has_a_safe_field_on_its_first_mesh() {
    let corner = |at: u8| {
        let angle = std::f64::consts::TAU * f64::from(at) / 48.0;
        [2.0 * angle.cos(), 2.0 * angle.sin() - 6.0]
    };
    let ring: Vec<[f64; 2]> = (0..48).map(corner).collect();
    let text = format!(
        "[analysis]\nfind = 'safety_factor'\ngap = 0.03\n{}[[regions]]\nmaterial = 'a'\npolygon = [[-20, \
         0], [-20, -15], [20, -15], [20, 0]]\n[[regions]]\nvoid = true\npolygon = {ring:?}\n{SUPPORTS}",
        soil("a", "tension_cutoff = 4")
    );
    let summary = solve(&text, &[]);
    assert!(summary.history[0].lower.is_some());
    assert_is_brief(&summary, 3000);
}
