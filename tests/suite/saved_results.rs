//! `verify` on saved results: sound, spoiled, and from earlier releases.

use crate::common::*;
use serde_json::Value;

fn edited(text: &str, pointer: &str, change: impl Fn(f64) -> f64) -> String {
    let mut json: Value = serde_json::from_str(text).unwrap();
    let value = json.pointer_mut(pointer).unwrap();
    *value = change(value.as_f64().unwrap()).into();
    json.to_string()
}

#[test]
fn verify_rejects_a_result_that_is_spoiled_in_any_part() {
    for (name, good, bad) in [
        ("prandtl", "force = [0, -1]", "force = [0, -1.1]"),
        ("prandtl", "force = [0, -1]", "force = [0, -0.9]"),
        ("circular_footing", "cohesion = 1", "cohesion = 0.9"),
        ("rock_footing", "compressive_strength = 10", "compressive_strength = 11"),
        ("hoek_brown", "gsi = 50", "gsi = 49"),
        ("wet_slope", "[30, 23]", "[30, 22]"),
    ] {
        let desk = Desk::new();
        assert_eq!(desk.run(&["solve", &benchmark(name), "--out", "r", "--gap", "2%"]).code, 0);
        let [result, fields, problem] = ["r/result.json", "r/fields.json", "r/solved-problem.toml"];
        let spoilings = [
            (result, edited(&desk.read(result), "/lower", |lower| lower * 1.000001)),
            (result, edited(&desk.read(result), "/upper", |upper| upper * 0.999999)),
            (result, edited(&desk.read(result), "/gap", |gap| gap / 2.0)),
            (fields, edited(&desk.read(fields), "/stress/values/100/2", |stress| stress + 0.01)),
            (fields, edited(&desk.read(fields), "/mechanism/values/504/1", |velocity| velocity + 0.01)),
            (fields, edited(&desk.read(fields), "/stress/points/9/0", |x| x + 0.01)),
            (result, desk.read(result).replace("converged", "collapsed")),
            (result, desk.read(result).replace("converged", "no_collapse")),
            (fields, desk.read(fields)[..1000].to_string()),
            (problem, desk.read(problem).replace(good, bad)),
            ("r/stress.vtu", desk.read("r/velocity.vtu")),
        ];
        for (file, spoiled) in spoilings {
            assert_says(&desk.run(&["verify", "r"]).out, &["both bounds stand"]);
            let sound = desk.read(file);
            desk.write(file, spoiled);
            let verdict = desk.run(&["verify", "r"]);
            assert_eq!(verdict.code, 1, "{name}, {file}: {}", verdict.out);
            desk.write(file, sound);
        }
    }
}

#[test]
fn a_result_stands_without_its_original_files() {
    let desk = Desk::new();
    desk.run(&["new", "from-mesh"]);
    desk.run(&["solve", "from-mesh.toml", "--set", "materials.clay.cohesion=25", "--out", "r"]);
    ["from-mesh.toml", "embankment.msh"].into_iter().for_each(|name| std::fs::remove_file(desk.path(name)).unwrap());
    std::fs::rename(desk.path("r"), desk.path("moved")).unwrap();
    assert_eq!(desk.run(&["verify", "moved"]).code, 0);
    let again = desk.run(&["solve", "moved/solved-problem.toml", "--json"]).json();
    assert_eq!(again["lower"], desk.run(&["verify", "moved", "--json"]).json()["lower"]);
}

#[test]
fn verify_exits_zero_only_for_two_bounds() {
    let desk = Desk::new();
    desk.run(&["solve", &benchmark("prandtl"), "--out", "r"]);
    desk.run(&["solve", &benchmark("prandtl"), "--out", "r", "--method", "rigid-block"]);
    let verdict = desk.run(&["verify", "r"]);
    assert!(
        verdict.code == 3 && verdict.out.contains("at most 5.142") && !desk.path("r/stress.vtu").exists(),
        "{}",
        verdict.out
    );
    assert_eq!(desk.run(&["verify", "nowhere"]).code, 2);
}

#[test]
fn results_and_problems_of_every_format_still_open() {
    let fixtures: Vec<_> = std::fs::read_dir(root().join("tests/formats"))
        .unwrap()
        .flat_map(|format| std::fs::read_dir(format.unwrap().path()).unwrap())
        .map(|entry| entry.unwrap().path())
        .collect();
    assert!(fixtures.len() >= 3);
    for folder in fixtures {
        let saved: geolimit::Summary =
            serde_json::from_slice(&std::fs::read(folder.join("result.json")).unwrap()).unwrap();
        let verified = geolimit::verify(&folder).unwrap();
        assert!(
            (verified.lower.unwrap() / saved.lower.unwrap() - 1.0).abs() < 1e-9
                && (verified.upper.unwrap() / saved.upper.unwrap() - 1.0).abs() < 1e-9
        );
        assert_agree(
            &saved,
            &solve_problem(&geolimit::Problem::from_file(folder.join("solved-problem.toml")).unwrap()),
        );
    }
}
