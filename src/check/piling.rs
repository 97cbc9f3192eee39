//! How residuals add up from one element to the next.
//!
//! Each may be within the tolerance, and yet ten thousand thin layers of them carry a real load. So the
//! unbalanced forces are summed over squares of every size, and each sum is divided by its square's side.

use crate::geometry::Point;
use std::collections::BTreeMap;

/// A stress by which a face or a triangle is out of balance.
pub(super) struct Imbalance {
    pub stress: f64,
    pub centre: Point,
    /// The length of the face, or of the triangle's longest edge.
    pub length: f64,
}

/// The most stress that the imbalances could add up to, across any part of a model of this size.
pub(super) fn piled_up(imbalances: &[Imbalance], size: f64) -> f64 {
    const LEVELS: usize = 50;
    // The squares of a level have a side of `size / 2^level`. Each imbalance starts in the finest that holds it.
    let side = |level: usize| size * 0.5_f64.powi(level as i32);
    let mut forces = vec![BTreeMap::<[i64; 2], f64>::new(); LEVELS];
    for imbalance in imbalances {
        let level = ((size / imbalance.length).log2() as usize).min(LEVELS - 1);
        let square = [0, 1].map(|axis| (imbalance.centre[axis] / side(level)).floor() as i64);
        *forces[level].entry(square).or_default() += imbalance.stress * imbalance.length;
    }
    let mut most = 0.0_f64;
    for level in (0..LEVELS).rev() {
        for (square, force) in std::mem::take(&mut forces[level]) {
            most = most.max(force / side(level));
            if level > 0 {
                *forces[level - 1].entry(square.map(|index| index.div_euclid(2))).or_default() += force;
            }
        }
    }
    most
}

#[test]
fn stacked_faces_add_up_and_faces_in_a_row_do_not() {
    let faces = |step: Point| -> Vec<Imbalance> {
        (0..1000).map(|k| Imbalance { stress: 1.0, centre: step * f64::from(k), length: 1e-3 }).collect()
    };
    assert!(piled_up(&faces(Point::new(0.0, 1e-12)), 1.0) > 500.0);
    assert!(piled_up(&faces(Point::new(1e-3, 0.0)), 1.0) < 2.0);
}
