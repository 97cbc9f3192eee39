//! The benchmarks on each method and back end.

use crate::common::*;
use geolimit::classical;

#[test]
fn the_benchmarks_reach_their_gaps_on_the_native_solver() {
    let benchmarks = [
        ("prandtl", "0.0025", PRANDTL, PRANDTL),
        ("davis_booker", "0.0025", 7.2574, 7.2702),
        ("two_clays", "0.0025", 2.268, 2.278),
        ("vertical_cut", "0.0025", 3.7752, 3.7776),
        ("n_gamma", "0.02", 14.7535, 14.7545),
        ("passive_wall", "0.02", 5.662, 5.691),
    ];
    for (name, gap, low, high) in benchmarks {
        let summary = solve(&text_of(name), &[("analysis.gap", gap)]);
        assert_meets(&summary, low, high);
        assert!(
            summary.gap <= gap.parse().ok() && summary.effort.fallbacks == 0,
            "{name}"
        );
    }
}

#[test]
fn every_degree_brackets_the_truth_and_more_is_tighter() {
    let gaps = ["1", "2", "3", "4", "5"].map(|degree| {
        let summary = solve(
            &text_of("prandtl"),
            &[("analysis.degree", degree), ("mesh.adapt", "false")],
        );
        assert_brackets(&summary, PRANDTL);
        summary.gap
    });
    assert!(gaps.is_sorted_by(|a, b| a > b), "{gaps:?}");
}

#[test]
fn clarabel_gives_the_same_bounds_on_the_same_mesh() {
    for name in ["two_clays", "n_gamma", "circular_footing", "rock_footing"] {
        let [native, clarabel] = ["native", "clarabel"].map(|backend| {
            solve(
                &text_of(name),
                &[("analysis.backend", backend), ("mesh.adapt", "false")],
            )
        });
        for (one, other) in [
            (native.lower, clarabel.lower),
            (native.upper, clarabel.upper),
        ] {
            assert!(
                (one.unwrap() / other.unwrap() - 1.0).abs() < 1e-4,
                "{name}: {native}, {clarabel}"
            );
        }
    }
}

/// Only the native solver moves a trial factor as it goes.
#[test]
fn clarabel_gives_the_same_safety_factors_in_more_solves() {
    let changes = [("analysis.find", "safety_factor"), ("mesh.adapt", "false")];
    for name in ["wet_slope", "vertical_cut"] {
        let [native, clarabel] = ["native", "clarabel"].map(|backend| {
            let backend = [("analysis.backend", backend)];
            solve(&text_of(name), &[&changes[..], &backend].concat())
        });
        // Each bound may give up a twentieth of the gap.
        let slack = 0.1 * native.gap.unwrap();
        for (one, other) in [
            (native.lower, clarabel.lower),
            (native.upper, clarabel.upper),
        ] {
            let difference = (one.unwrap() / other.unwrap() - 1.0).abs();
            assert!(difference < slack, "{name}: {native}, {clarabel}");
        }
        assert!(native.effort.solves < clarabel.effort.solves, "{name}");
    }
}

#[test]
fn polygons_loosen_each_bound_on_its_safe_side() {
    let [cones, polygons] = [&[][..], &[("analysis.sides", "12")]].map(|sides| {
        solve(
            &text_of("strip"),
            &[sides, &[("mesh.adapt", "false"), ("phi", "20")]].concat(),
        )
    });
    assert!(polygons.lower < cones.lower && polygons.upper > cones.upper);
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    for name in ["two_clays", "wet_slope"] {
        let [one, four] = [1, 4].map(|threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| solve(&text_of(name), &[]))
        });
        assert_eq!(
            (one.lower, one.upper, one.elements),
            (four.lower, four.upper, four.elements)
        );
    }
}

#[test]
fn a_method_that_cannot_take_a_problem_says_what_can() {
    for (name, why) in [
        ("circular_footing", "axisymmetric"),
        ("rock_footing", "curved"),
    ] {
        for method in ["mesh_free", "rigid_block"] {
            assert_says(
                &refusal(&text_of(name), &[("analysis.method", method)]),
                &[method, why, "finite_element"],
            );
        }
        assert_says(
            &refusal(&text_of(name), &[("analysis.backend", "highs")]),
            &[why, "native"],
        );
    }
    assert_says(
        &refusal(
            &text_of("vertical_cut"),
            &[
                ("analysis.method", "rigid_block"),
                ("analysis.blocks", "footing"),
            ],
        ),
        &["level strip", "voronoi"],
    );
}

#[cfg(not(feature = "highs"))]
#[test]
fn a_build_without_highs_says_how_to_get_it() {
    assert_says(
        &refusal(&text_of("prandtl"), &[("analysis.backend", "highs")]),
        &["--features highs"],
    );
}

#[cfg(feature = "highs")]
#[test]
fn highs_serves_every_method() {
    let highs = |name: &str, changes: &[(&str, &str)]| {
        solve(
            &text_of(name),
            &[
                changes,
                &[("analysis.backend", "highs"), ("analysis.gap", "0.05")],
            ]
            .concat(),
        )
    };
    assert_brackets(&highs("prandtl", &[]), PRANDTL);
    assert_meets(&highs("passive_wall", &[]), 5.662, 5.691);
    assert_meets(&highs("dry_slope", &[]), 0.978, 0.984);
    let blocks = |name: &str, pattern: &str| {
        let changes = [
            ("analysis.method", "rigid_block"),
            ("analysis.blocks", pattern),
        ];
        highs(name, &changes).upper.unwrap()
    };
    assert!((PRANDTL..PRANDTL * 1.001).contains(&blocks("prandtl", "footing")));
    assert!((3.776..3.776 * 1.06).contains(&blocks("vertical_cut", "layout")));
    assert!((1.117..1.117 * 1.06).contains(&blocks("wet_slope", "layout")));
    assert!(
        (highs(
            "davis_booker",
            &[("analysis.method", "mesh_free"), ("analysis.nodes", "200")]
        )
        .estimate
        .unwrap()
            / 7.26
            - 1.0)
            .abs()
            < 0.15
    );
}

#[test]
fn closed_forms_keep_to_their_limits_and_ranges() {
    let value = |name: &str, inputs: &[(&str, f64)], result: &str| {
        classical::find(name)
            .unwrap()
            .evaluate(inputs)
            .unwrap()
            .get(result)
            .unwrap()
    };
    assert!((value("prandtl-reissner", &[("friction_angle", 1e-9)], "q") - PRANDTL).abs() < 1e-8);
    assert!(
        (value("prandtl-reissner", &[("friction_angle", 30.0)], "Nc") - 30.139628).abs() < 1e-6
    );
    assert!((value("axis-stresses", &[], "radial") - 0.8).abs() < 1e-12);
    assert!((value("axis-stresses", &[("depth", 0.637)], "shear") - 0.333).abs() < 5e-4);
    assert!(
        (value(
            "settlement",
            &[("pressure", 100.0), ("modulus", 1e4), ("radius", 2.0)],
            "centre"
        ) - 0.0364)
            .abs()
            < 1e-12
    );
    for (name, input, cause) in [
        ("circular-columns", ("n", 3.0), "even"),
        ("parabolic-columns", ("tensile_strength", 5.0), "3 times"),
        ("first-yield", ("poisson", 0.5), "out of range"),
        ("puzyrevsky", ("cohesoin", 1.0), "`cohesion`"),
    ] {
        assert_says(
            &classical::find(name)
                .unwrap()
                .evaluate(&[input])
                .unwrap_err()
                .to_string(),
            &[cause],
        );
    }
}
