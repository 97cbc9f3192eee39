//! The keys that say what was meant, and how what was assumed is told.

use crate::common::*;
use crate::geotechnics::{CUT, SLOPE};
use geolimit::{Inspection, Status};

fn inspected(text: &str, changes: &[(&str, &str)]) -> Inspection {
    Inspection::of_problem(&problem(text, changes).unwrap()).unwrap()
}

/// A plate 2 deep, pulled up out of clay with a cohesion of 10.
const PLATE: &str = "materials.clay = { model = 'tresca', cohesion = 10, unit_weight = 20 }
    regions = [{ material = 'clay', polygon = [[-6, -6], [6, -6], [6, 0], [-6, 0]] }]
    supports = [{ kind = 'fixed', line = [[-6, 0], [-6, -6], [6, -6], [6, 0]] }]
    bodies = [{ name = 'plate', line = [[0, 0], [0, -2]], roughness = 0, free = ['y'] }]
    loads = [{ body = 'plate', force = [0, 1], factored = true }]
";

#[test]
fn each_face_of_a_body_may_have_its_own_roughness() {
    for (faces, pull) in [
        ("[{ side = 'left', roughness = 0.5 }]", 10.0),
        ("[{ line = [[0, -2], [0, -1.5]], roughness = 0.5 }]", 5.0),
        ("[{ side = 'right', roughness = 0.2 }, { side = 'right', line = [[0, 0], [0, -1]], roughness = 0.6 }]", 8.0),
    ] {
        assert_brackets(&solve(PLATE, &[("bodies.0.faces", faces)]), pull);
    }
    // With stronger clay on the left, the two sides differ, whichever way the line runs.
    let halves = "[{ material = 'clay', polygon = [[-6, -6], [6, -6], [6, 0], [-6, 0]] }, { material = 'stiff', polygon = [[-6, -6], [0, -6], [0, 0], [-6, 0]] }]";
    let text = format!("materials.stiff = {{ model = 'tresca', cohesion = 30, unit_weight = 20 }}\n{PLATE}");
    for line in ["[[0, 0], [0, -2]]", "[[0, -2], [0, 0]]"] {
        let changes =
            [("regions", halves), ("bodies.0.line", line), ("bodies.0.faces", "[{ side = 'left', roughness = 0.5 }]")];
        assert_brackets(&solve(&text, &changes), 30.0);
    }
    assert_says(&refusal(PLATE, &[("bodies.0.faces", "[{ side = 'bottom' }]")]), &["no such face of `plate`"]);
}

#[test]
fn bodies_that_touch_are_refused_unless_they_slide_past() {
    let with =
        |other: &str| PLATE.replace("free = ['y'] }]", &format!("free = ['y'] }}, {{ name = 'slab', {other} }}]"));
    for touching in [
        "line = [[0, 0], [2, 0]]",
        "line = [[-1, -1], [1, -1]]",
        "polygon = [[0.0004, 0], [2, 0], [2, 1], [0.0004, 1]]",
    ] {
        assert_says(&refusal(&with(touching), &[]), &["touches `plate`", "one body", "slides_past"]);
    }
    let apart = inspected(&with("line = [[0, 0], [2, 0]], slides_past = ['plate']"), &[]);
    assert_says(&apart.assumptions.concat(), &["no force passes between them"]);
}

#[test]
fn a_line_just_off_the_boundary_is_snapped_with_a_note() {
    let loaded = |line: &str| solve(&format!("{CUT}loads = [{{ line = {line}, pressure = 40 }}]"), &[]);
    let (exact, typed) = (loaded("[[2, 10], [6, 10]]"), loaded("[[2, 10.0004], [6, 9.9995]]"));
    assert_agree(&typed, &exact);
    assert_says(&typed.assumptions.concat(), &["the line of a load is snapped", "0.0005"]);
    assert_says(
        &refusal(&format!("{CUT}loads = [{{ line = [[2, 10.1], [6, 10.1]], pressure = 4 }}]"), &[]),
        &["off the boundary"],
    );
}

#[test]
fn a_seam_thinner_than_a_hairline_is_kept() {
    let seam = "materials.seam = { model = 'tresca', cohesion = 5, unit_weight = 20 }\n".to_string()
        + &CUT.replace(
            "] }]\n    supports",
            "] }, { material = 'seam', polygon = [[-20, -10], [25, -10], [25, -9.998], [-20, -9.998]] }]\nsupports",
        );
    let area = inspected(&seam, &[]).groups.iter().find(|group| group.name.as_deref() == Some("seam")).unwrap().size;
    assert!((area - 0.09).abs() < 1e-9);
}

#[test]
fn a_material_that_is_not_reduced_keeps_its_strength() {
    let layered = "materials.firm = { model = 'tresca', cohesion = 30, unit_weight = 20 }\n".to_string()
        + &CUT.replace(
            "] }]\n    supports",
            "] }, { material = 'firm', polygon = [[0, 5], [25, 5], [25, 10], [0, 10]] }]\nsupports",
        );
    let kept = solve(&layered, &[("materials.firm.reduced", "false"), ("materials.clay.cohesion", "90")]);
    // Reducing the clay alone by either bound brings the whole to the verge of collapse.
    let at = |factor: f64| solve(&layered, &[("materials.clay.cohesion", &(90.0 / factor).to_string())]);
    assert!(at(kept.lower.unwrap()).upper >= Some(1.0) && at(kept.upper.unwrap()).lower <= Some(1.0));
    assert!(kept.lower > solve(&layered, &[("materials.clay.cohesion", "90")]).upper);
    assert_says(&refusal(CUT, &[("materials.clay.reduced", "false")]), &["nothing to divide"]);
}

#[test]
fn a_skin_is_a_layer_with_more_cohesion() {
    let sand = [("materials.soil.cohesion", "0")];
    let by_hand = "materials.top = { model = 'mohr_coulomb', cohesion = 10, friction_angle = 25, unit_weight = 20 }\n"
        .to_string()
        + SLOPE
        + "[[regions]]\nmaterial = 'top'\npolygon = [[0, 0], [10, 0], [20, 5], [32, 5], [32, 4.5], [20, 4.5], [10, -0.5], [0, -0.5]]";
    let skinned = solve(SLOPE, &[sand[0], ("analysis.skin", "0.5")]);
    assert_agree(&skinned, &solve(&by_hand, &sand));
    assert!(skinned.lower > solve(SLOPE, &sand).upper);
    assert_says(&skinned.assumptions.concat(), &["within 0.5 of the ground, has 10 more cohesion"]);
    assert!(warns(&solve(CUT, &[("analysis.skin", "0.5")]), "`skin` has no effect"));
}

#[test]
fn leaning_on_tension_is_warned_of_until_a_cut_off_is_chosen() {
    assert!(warns(&solve(CUT, &[]), "leans on tension"));
    assert!(!warns(&solve(CUT, &[("materials.clay.tension_cutoff", "50")]), "tension"));
    assert!(!warns(&solve(SLOPE, &[]), "tension"));
}

#[test]
fn a_table_straight_across_an_excavation_is_doubted_until_it_is_settled() {
    let level = ("water.table", "[[-20, 8], [25, 8]]");
    let flooded = solve(CUT, &[level]);
    assert!(warns(&flooded, "water standing on it") && warns(&flooded, "313.9 in x"), "{:?}", flooded.warnings);
    let pit = "[[-20, 0], [0, 0], [0, 10]]";
    let stated = solve(CUT, &[level, ("water.wet.line", pit)]);
    assert!(stated.lower == flooded.lower && !warns(&stated, "water"));
    assert_agree(&solve(CUT, &[level, ("water.dry.line", pit)]), &solve(CUT, &[]));
    assert_says(&refusal(CUT, &[level, ("water.dry.line", "[[5, 0], [6, 0]]")]), &["no free face"]);
}

#[test]
fn a_run_that_finds_no_safe_field_ends_and_says_why() {
    let sand = "{ model = 'mohr_coulomb', cohesion = 0, friction_angle = 35, unit_weight = 20 }";
    let summary = solve_problem(&problem(CUT, &[("materials.clay", sand)]).unwrap());
    assert!(summary.lower.is_none() && summary.history.len() <= 3 && summary.reason.is_some(), "{summary}");
    assert!(summary.status != Status::Converged && warns(&summary, "sheer face"));
}

#[test]
fn no_limit_is_not_called_no_collapse_unless_the_model_stands_unloaded() {
    let sand = "{ model = 'mohr_coulomb', cohesion = 2, friction_angle = 35, unit_weight = 20 }";
    let wrapped =
        format!("{CUT}loads = [{{ line = [[-20, 0], [0, 0], [0, 10], [25, 10]], pressure = 1, factored = true }}]");
    let held = solve(&wrapped, &[("analysis.find", "load_factor"), ("materials.clay", sand)]);
    assert_eq!((held.status, held.stands_without_factored_loads), (Status::NoCollapse, Some(false)));
    assert!(!held.to_string().contains("no load factor brings") && warns(&held, "collapses without"));
    let firm = solve(&wrapped, &[("analysis.find", "load_factor"), ("materials.clay.cohesion", "80")]);
    assert_says(&firm.to_string(), &["no load factor brings collapse"]);
}

#[test]
fn assumptions_are_printed_reported_and_drawn() {
    let desk = Desk::new();
    let wall = std::fs::read_to_string(root().join("tests/misread/propped_wall.toml")).unwrap();
    desk.write(
        "wall.toml",
        wall.replace("[[-20,0],[0,0],[0,1.5],[20,1.5]]", "[[-20,1],[0.001,1],[0.001,1.5],[20,1.5]]"),
    );
    let said = ["held in x at (0, 1)", "water standing on it", "the water table is snapped"];
    let solved = desk.run(&["solve", "wall.toml", "--out", "r", "--gap", "5%"]);
    assert!(solved.err.find("`pivot`") < solved.err.find("pass  1"));
    for text in
        [solved.err, desk.read("r/result.json"), desk.read("r/report.html"), desk.run(&["inspect", "wall.toml"]).out]
    {
        assert_says(&text, &said);
    }
    desk.run(&["inspect", "wall.toml", "--draw", "wall.svg"]);
    assert_says(&desk.read("wall.svg"), &["wet, with", "ring: pivot", "ring: snapped"]);
}
