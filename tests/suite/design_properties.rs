//! What must hold of any design check. Set GEOLIMIT_RANDOM_CASES to run more than the quick subset.

use crate::common::*;
use crate::random::cases;
use fastrand::Rng;
use geolimit::{Design, DesignResult, Runner, Verdict};
use rayon::prelude::*;

const CODES: [&str; 3] = ["EC7-DA1", "EC7-DA2", "EC7-DA3"];

#[track_caller]
fn check(code: &str, text: &str) -> DesignResult {
    let result =
        problem(text, &[]).and_then(|problem| Design::new(code).run(&problem, &Runner::new()));
    result.unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The bounds on the least factor of any case.
fn bracket(result: &DesignResult) -> [f64; 2] {
    let lowers = result.cases.iter().map(|case| case.lower.unwrap_or(0.0));
    let uppers = result.cases.iter().filter_map(|case| case.upper);
    [
        lowers.fold(f64::MAX, f64::min),
        uppers.fold(f64::MAX, f64::min),
    ]
}

#[derive(Clone, Copy, PartialEq)]
enum Base {
    Ground,
    Plate,
    Block,
}

/// A strip 2 wide, with loads near its capacity.
struct Footing {
    code: &'static str,
    base: Base,
    /// All but the regions, the supports and the loads.
    tables: String,
    /// The upright force, the horizontal force and its height, and the other keys of each load.
    loads: Vec<([f64; 3], String)>,
}

impl Footing {
    fn random(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let base = [Base::Ground, Base::Plate, Base::Block][rng.usize(..3)];
        let (soil, capacity) = match rng.bool() {
            true => ("model = 'tresca', cohesion = 40".to_string(), 400.0),
            false => {
                let angle = rng.u8(30..36);
                (
                    format!("model = 'mohr_coulomb', cohesion = 5, friction_angle = {angle}"),
                    700.0,
                )
            }
        };
        let mut tables = format!(
            "analysis = {{ find = 'safety_factor', gap = 0.04 }}\nmaterials.soil = {{ {soil}, unit_weight = 19 }}\n"
        );
        tables += &match base {
            Base::Ground => String::new(),
            Base::Plate => "plates = [{ line = [[-1, 0], [1, 0]], roughness = 0.6 }]\n".into(),
            Base::Block => format!(
                "bodies = [{{ name = 'f', polygon = [[-1, -1], [1, -1], [1, 3], [-1, 3]], unit_weight = {}, \
                 roughness = 0.6 }}]\n",
                rng.u8(4..25)
            ),
        };
        if rng.u8(..3) == 0 {
            tables += &format!(
                "water.table = [[-40, {0}], [40, {0}]]\n",
                [-0.5, 2.5][rng.usize(..2)]
            );
        }
        let count = rng.usize(1..=3);
        let mut load = |_| {
            let upright = between(rng, -0.1, 1.0) * capacity / count as f64;
            let horizontal =
                f64::from(rng.bool()) * between(rng, -0.1, 0.1) * capacity / count as f64;
            let marks = ["", "", ", favourable = true", ", favourable = false"];
            let keys = format!("variable = {}{}", rng.bool(), marks[rng.usize(..4)]);
            ([upright, horizontal, between(rng, 0.0, 3.0)], keys)
        };
        Self {
            loads: (0..count).map(&mut load).collect(),
            code: CODES[seed as usize % 3],
            base,
            tables,
        }
    }

    /// `form` picks one of two ways to type each load. `bank` is the height of a bank or a ditch, far to the right.
    fn text(&self, form: usize, bank: f64) -> String {
        let typed = |([upright, horizontal, height], keys): &([f64; 3], String)| {
            let force = [*horizontal, -upright];
            let place = match (self.base, form) {
                (Base::Block, 0) => format!("body = 'f', force = {force:?}, at = [0, {height}]"),
                (Base::Block, _) => {
                    format!(
                        "body = 'f', force = {force:?}, at = [0, 0], moment = {}",
                        -horizontal * height
                    )
                }
                (Base::Plate, 1) => format!("point = [0, 0], force = {force:?}"),
                (Base::Ground, 1) => format!("point = [0, 0], width = 2, force = {force:?}"),
                _ if *horizontal == 0.0 => {
                    format!("line = [[-1, 0], [1, 0]], pressure = {}", upright / 2.0)
                }
                _ => format!(
                    "line = [[-1, 0], [1, 0]], traction = {:?}",
                    force.map(|part| part / 2.0)
                ),
            };
            format!("{{ {place}, {keys} }}")
        };
        let loads: Vec<String> = self.loads.iter().map(typed).collect();
        format!(
            "{}loads = [{}]\n\
             regions = [{{ material = 'soil', polygon = [[-12, 0], [-12, -7], [26, -7], [26, {bank}], [22, {bank}], [16, 0]] }}]\n\
             supports = [{{ kind = 'fixed', line = [[-12, 0], [-12, -7], [26, -7], [26, {bank}]] }}]\n",
            self.tables,
            loads.join(", ")
        )
    }
}

#[track_caller]
fn assert_same_verdict(one: &DesignResult, other: &DesignResult, text: &str) {
    let verdicts = [one.verdict, other.verdict];
    let is_alike = verdicts[0] == verdicts[1] || verdicts.contains(&Verdict::Undecided);
    assert!(is_alike, "{one}\n{other}\n{text}");
}

#[test]
fn random_footings_keep_their_verdict_however_they_are_typed() {
    let verdicts: Vec<Verdict> = (0..cases(18))
        .into_par_iter()
        .map(|seed| {
            let footing = Footing::random(seed);
            let text = footing.text(0, 0.0);
            let result = check(footing.code, &text);

            let unfactored = geolimit::solve(&problem(&text, &[]).unwrap()).unwrap();
            let fails = unfactored.summary().upper.is_some_and(|upper| upper < 1.0);
            assert!(
                !fails || result.verdict != Verdict::Adequate,
                "{seed}: {result}\n{text}"
            );

            let retyped = check(footing.code, &footing.text(1, 0.0));
            assert_same_verdict(&result, &retyped, &text);
            let [one, other] = [&result, &retyped].map(bracket);
            assert!(
                one[0] <= other[1] && other[0] <= one[1],
                "{seed}: {result}\n{retyped}\n{text}"
            );

            let banked = footing.text(0, [0.6, -0.6, 1.2][seed as usize / 3 % 3]);
            assert_same_verdict(&result, &check(footing.code, &banked), &banked);
            result.verdict
        })
        .collect();
    for verdict in [Verdict::Adequate, Verdict::Inadequate] {
        let count = verdicts.iter().filter(|found| **found == verdict).count();
        assert!(6 * count >= verdicts.len(), "{verdicts:?}");
    }
}

/// The least of some function of the loads, over every pattern of the factors of DA3.
fn least_over_patterns(loads: &[(bool, [f64; 2])], factor_of: impl Fn([f64; 2]) -> f64) -> f64 {
    let total = |pattern: usize| {
        let factored = loads
            .iter()
            .enumerate()
            .map(|(index, (is_variable, load))| {
                let factor =
                    [[1.0, 1.35], [0.0, 1.5]][usize::from(*is_variable)][pattern >> index & 1];
                load.map(|part| part * factor)
            });
        factored.fold([0.0; 2], |sum, load| [sum[0] + load[0], sum[1] + load[1]])
    };
    (0..1 << loads.len())
        .map(total)
        .map(factor_of)
        .fold(f64::MAX, f64::min)
}

/// Up to 14 loads, on a specimen of clay or on a block that slides. Each has a closed form.
fn many_loads(seed: u64) -> (String, f64) {
    let rng = &mut Rng::with_seed(seed);
    let count = rng.usize(5..=14);
    let is_block = rng.bool();
    let mut load = |index: usize| {
        let sizes = [between(rng, -3.0, 3.0), between(rng, 2.0, 9.0)];
        let is_variable = index > 0 && rng.bool();
        match (is_block, rng.bool()) {
            (true, _) => (is_variable, sizes),
            (false, is_on_top) => (
                is_variable,
                [is_on_top, !is_on_top].map(|acts| f64::from(acts) * sizes[1]),
            ),
        }
    };
    let loads: Vec<(bool, [f64; 2])> = (0..count).map(&mut load).collect();
    let typed = |(is_variable, [first, second]): &(bool, [f64; 2])| match is_block {
        true => format!(
            "{{ body = 'b', force = [{first}, {}], variable = {is_variable} }}",
            -second
        ),
        false => {
            let side = if *first > 0.0 { "top" } else { "right" };
            format!(
                "{{ side = '{side}', pressure = {}, variable = {is_variable} }}",
                first + second
            )
        }
    };
    let typed = Vec::from_iter(loads.iter().map(typed)).join(", ");
    let margin = between(rng, -0.4, 1.0).exp();
    let (strength, parts) = if is_block {
        let friction = margin / least_over_patterns(&loads, |[h, v]| v / h.abs() / 1.25);
        (
            format!(
                "model = 'mohr_coulomb', cohesion = 0, friction_angle = {}",
                friction.atan().to_degrees()
            ),
            "bodies = [{ name = 'b', line = [[0, 1], [1, 1]], free = ['x', 'y'] }]\n\
             supports = [{ kind = 'fixed', line = [[0, 1], [0, 0], [1, 0], [1, 1]] }]",
        )
    } else {
        let cohesion =
            margin / least_over_patterns(&loads, |[top, side]| 2.0 / (top - side).abs() / 1.4);
        (
            format!("model = 'tresca', cohesion = {cohesion}"),
            "supports = [{ kind = 'roller', line = [[0, 1], [0, 0], [1, 0]], real = true }]",
        )
    };
    let text = format!(
        "analysis.gap = 0.03\nmaterials.soil = {{ {strength}, unit_weight = 0 }}\n{parts}\nloads = [{typed}]\n\
         regions = [{{ material = 'soil', polygon = [[0, 0], [1, 0], [1, 1], [0, 1]] }}]"
    );
    (text, margin)
}

#[test]
fn every_pattern_of_many_loads_is_covered_or_the_verdict_is_undecided() {
    let undecided = (0..cases(12)).into_par_iter().filter(|&seed| {
        let (text, truth) = many_loads(seed);
        let folder = tempfile::tempdir().unwrap();
        let runner = Runner::new().in_folder(&folder);
        let result = Design::new("EC7-DA3")
            .run(&problem(&text, &[]).unwrap(), &runner)
            .unwrap();
        let [lower, upper] = bracket(&result);
        assert!(
            lower <= truth * 1.000001 && truth <= upper * 1.000001,
            "{seed}: {result}, {truth}\n{text}"
        );
        assert!(
            truth > 0.97 || result.verdict == Verdict::Inadequate,
            "{seed}: {result}\n{text}"
        );
        let verified = geolimit::verify_study(&folder).unwrap().unwrap();
        assert!(verified.answer.starts_with(&result.verdict.to_string()));
        result.verdict == Verdict::Undecided
    });
    assert!(5 * undecided.count() as u64 <= cases(12));
}

#[test]
fn the_known_traps_are_inadequate() {
    for (name, code, factor) in [
        ("da2_buoyant_moment", "EC7-DA2", None),
        ("da2_floats", "EC7-DA2", None),
        ("da2_level_pressure", "EC7-DA2", Some(0.931)),
        ("da2_sliding_passive", "EC7-DA2", None),
        ("da3_pressure_on_plate", "EC7-DA3", Some(0.80)),
        ("da3_raft_becomes_wall", "EC7-DA3", Some(0.837)),
        ("six_loads", "EC7-DA1", None),
    ] {
        let result = check(code, &case_text(name));
        let [lower, upper] = bracket(&result);
        assert_eq!(result.verdict, Verdict::Inadequate, "{name}");
        assert!(
            factor.is_none_or(|factor| lower <= factor && factor <= upper),
            "{name}: {result}"
        );
    }
}

#[test]
fn sliding_divides_base_friction_and_passive_resistance_apart() {
    let verdict = |force: &str| {
        check(
            "EC7-DA2",
            &case_text("da2_sliding_passive").replace("H = 135", force),
        )
        .verdict
    };
    assert_eq!(
        [verdict("H = 123"), verdict("H = 127")],
        [Verdict::Adequate, Verdict::Inadequate]
    );
}

#[test]
fn a_buoyant_structure_has_the_factor_of_its_dry_twin() {
    let desk = Desk::new();
    let code = desk.write("c.toml", "[[cases]]\nname = 'A'\nbearing = 1.4\npermanent = [1, 1]\nvariable = [1, 0]\nfriction = 1\ncohesion = 1");
    let code = code.to_str().unwrap();
    let wet = case_text("da2_buoyant_moment");
    let dry = wet[..wet.find("[[water.wet]]").unwrap()]
        .replace("[water]\ntable = [[-15,6],[15,6]]\nunit_weight = 10\n", "")
        .replace("unit_weight = 20", "unit_weight = 10")
        .replace("unit_weight = 16", "unit_weight = 6");
    let solid = |water: &str, weights: [u8; 2]| {
        format!(
            "analysis = {{ geometry = '3d', gap = 0.15 }}\n{water}\n\
             materials.sand = {{ model = 'mohr_coulomb', cohesion = 0, friction_angle = 35, unit_weight = {} }}\n\
             regions = [{{ material = 'sand', box = [[0, 0, -1], [2, 2, 0]] }}]\n\
             supports = [{{ kind = 'fixed', side = 'bottom' }}, {{ kind = 'fixed', side = 'left' }}, \
             {{ kind = 'fixed', side = 'right' }}, {{ kind = 'fixed', side = 'front' }}, {{ kind = 'fixed', side = 'back' }}]\n\
             bodies = [{{ name = 'b', box = [[0, 0, 0], [2, 2, 1]], unit_weight = {}, roughness = 0.5, free = ['x', 'z'] }}]\n\
             loads = [{{ body = 'b', force = [6, 0, 0] }}]",
            weights[0], weights[1]
        )
    };
    let solids = [
        solid("water = { level = 3, unit_weight = 10 }", [20, 16]),
        solid("", [10, 6]),
    ];
    for twins in [[wet, dry], solids] {
        let [wet, dry] = twins.map(|text| bracket(&check(code, &text)));
        assert!(
            wet[0] <= dry[1] && dry[0] <= wet[1] && wet[1] < 1.4 * wet[0],
            "{wet:?} {dry:?}"
        );
    }
}

#[test]
fn a_design_check_keeps_every_warning_of_its_solves() {
    let mut design = Design::new("EC7-DA1");
    design.factors = vec![("nails".into(), "1.5".into())];
    let problem = problem(&case_text("warnings_dropped"), &[("analysis.gap", "0.1")]).unwrap();
    let warnings = design.run(&problem, &Runner::new()).unwrap().warnings;
    for nail in ["`n1`", "`n3`", "`n5`"] {
        assert_eq!(
            warnings
                .iter()
                .filter(|warning| warning.contains(nail))
                .count(),
            1,
            "{warnings:?}"
        );
    }
}

#[test]
fn verify_rejects_a_built_in_code_that_has_lost_a_case() {
    let desk = Desk::new();
    desk.run(&[
        "design",
        &benchmark("designed_strip"),
        "--code",
        "EC7-DA1",
        "--factor",
        "undrained=1.4",
        "-o",
        "d",
    ]);
    assert_eq!(desk.run(&["verify", "d"]).code, 0);
    let saved: serde_json::Value = serde_json::from_str(&desk.read("d/design.json")).unwrap();
    for is_as_old in [false, true] {
        let mut forged = saved.clone();
        forged["cases"].as_array_mut().unwrap().remove(0);
        forged["code"]["combinations"]
            .as_array_mut()
            .unwrap()
            .remove(0);
        forged["verdict"] = forged["cases"][0]["verdict"].clone();
        if is_as_old {
            forged["job_origin"].take();
        }
        desk.write("d/design.json", forged.to_string());
        let printed = desk.run(&["verify", "d"]);
        assert_eq!(printed.code, 1);
        assert_says(&printed.err, &["other cases or factors"]);
    }
    // A user's copy of the code is another code, and verifies as one.
    let copy = std::fs::read_to_string(root().join("codes/EC7-DA1.toml")).unwrap();
    desk.write("annex.toml", copy.replace("1.4", "1.5"));
    desk.run(&[
        "design",
        &benchmark("designed_strip"),
        "--code",
        "annex.toml",
        "-o",
        "d",
    ]);
    assert_says(
        &desk.run(&["verify", "d"]).out,
        &["EC7-DA1 (modified)", "unchecked: code"],
    );
}

/// A strip 2 wide on clay with su = 20, whose other tables are given.
fn on_clay(tables: &str) -> String {
    format!(
        "analysis = {{ find = 'safety_factor', gap = 0.03 }}\n\
         materials.clay = {{ model = 'tresca', cohesion = 20, unit_weight = 20 }}\n\
         regions = [{{ material = 'clay', polygon = [[-15, 0], [-15, -10], [15, -10], [15, 0]] }}]\n\
         supports = [{{ kind = 'fixed', line = [[-15, 0], [-15, -10], [15, -10], [15, 0]] }}]\n{tables}"
    )
}

#[test]
fn a_surcharge_beside_a_footing_gains_nothing_from_the_factor_for_bearing() {
    // By hand, 1.35 G = 2 (5.14 x 20 + 40) / 1.4 at G = 151.
    let sides = ["[[-15, 0], [-1.02, 0]]", "[[1.02, 0], [15, 0]]"];
    let each_side = |keys: &str| {
        sides
            .map(|line| format!("{{ line = {line}, {keys} }}"))
            .join(", ")
    };
    let slab = "plastic_moment = 1, roughness = 0.01";
    for (plates, loads) in [
        (
            String::new(),
            each_side("pressure = 40, structural = true, favourable = true"),
        ),
        (each_side(&format!("weight = 40, {slab}")), String::new()),
        (
            each_side(slab),
            each_side("pressure = 40, favourable = true"),
        ),
    ] {
        for (load, verdict) in [(142, Verdict::Adequate), (165, Verdict::Inadequate)] {
            let text = on_clay(&format!(
                "bodies = [{{ name = 'f', line = [[-1, 0], [1, 0]] }}]\nplates = [{plates}]\n\
                 loads = [{{ body = 'f', force = [0, -{load}], favourable = false }}, {loads}]"
            ));
            assert_eq!(check("EC7-DA2", &text).verdict, verdict, "{text}");
        }
    }
}

#[test]
fn backfill_on_a_footing_counts_as_the_footing_s_own_weight() {
    let section = |shape: &str, water: &str| {
        on_clay(&format!(
            "bodies = [{{ name = 'f', polygon = {shape}, unit_weight = 20 }}]\n\
             loads = [{{ body = 'f', force = [0, -300], favourable = false }}]\n{water}"
        ))
    };
    let tee = "[[-2, -2], [2, -2], [2, -1.5], [0.2, -1.5], [0.2, 0], [-0.2, 0], [-0.2, -1.5], [-2, -1.5]]";
    let block = "[[-2, -2], [2, -2], [2, 0], [-2, 0]]";
    let mut twins = Vec::from(
        ["", "water.table = [[-15, -1], [15, -1]]"]
            .map(|water| [tee, block].map(|shape| section(shape, water))),
    );
    twins.push([-1.5, 0.0].map(|top| {
        format!(
            "analysis = {{ geometry = '3d', gap = 0.02 }}\n\
             materials.clay = {{ model = 'tresca', cohesion = 20, unit_weight = 20 }}\n\
             regions = [{{ material = 'clay', box = [[0, 0, -6], [8, 1, 0]] }}]\n\
             supports = [{{ kind = 'fixed', side = 'bottom' }}, {{ kind = 'roller', side = 'left' }}, \
             {{ kind = 'fixed', side = 'right' }}, {{ kind = 'roller', side = 'front' }}, {{ kind = 'roller', side = 'back' }}]\n\
             bodies = [{{ name = 'f', box = [[0, 0, -2], [2, 1, {top}]], unit_weight = 20, free = ['z'] }}]\n\
             loads = [{{ body = 'f', force = [0, 0, -150], favourable = false }}]"
        )
    }));
    // The load on each footing is the sum of its own load and of the loads that the factors add.
    let factors =
        "\nfactors = { ground = 1.35, structures = 1.89, buoyancy = 1.4, backfill = 1.89 }";
    for twins in twins {
        let [buried, solid] = twins.map(|text| {
            let summary = solve(
                &(text + factors),
                &[("analysis.find", "safety_factor"), ("analysis.gap", "0.05")],
            );
            [summary.lower.unwrap(), summary.upper.unwrap()]
        });
        assert!(
            buried[0] <= 1.03 * solid[1] && 0.9 * solid[0] <= buried[1],
            "{buried:?} {solid:?}"
        );
    }
}

#[test]
fn a_load_on_a_gentle_slope_stays_in_the_case_for_the_slope() {
    let slope = |tables: &str| {
        format!(
            "analysis = {{ find = 'safety_factor', gap = 0.03 }}\n\
             materials.soil = {{ model = 'mohr_coulomb', cohesion = 5, friction_angle = 28, unit_weight = 20 }}\n\
             materials.weak = {{ model = 'mohr_coulomb', cohesion = 0, friction_angle = 10, unit_weight = 20 }}\n\
             regions = [{{ material = 'soil', polygon = [[-20, -10], [-20, 0], [0, 0], [66, -6], [90, -6], [90, -10]] }}, \
             {{ material = 'weak', polygon = [[-20, -2], [66, -8], [90, -8], [90, -8.5], [66, -8.5], [-20, -2.5]] }}]\n\
             supports = [{{ kind = 'fixed', line = [[-20, 0], [-20, -10], [90, -10], [90, -6]] }}]\n\
             water = {{ unit_weight = 10, table = [[-20, -0.5], [0, -0.5], [66, -6.5], [90, -6.5]] }}\n{tables}"
        )
    };
    // The slope has a factor of 1.54 alone and 1.3 with the load, and needs 1.485.
    let on_crest = "{ line = [[-10, 0], [0, 0]], pressure = 40, favourable = false }";
    let footing = "{ line = [[80, -6], [80.5, -6]], pressure = 95, favourable = false }";
    for loads in [on_crest.to_string(), format!("{on_crest}, {footing}")] {
        let result = check("EC7-DA2", &slope(&format!("loads = [{loads}]")));
        let of_slope = result
            .cases
            .iter()
            .find(|case| case.name == "DA2 slope")
            .unwrap();
        assert_eq!(of_slope.verdict, Verdict::Inadequate, "{result}");
        assert!(of_slope.upper > Some(0.85), "{result}");
    }
}
