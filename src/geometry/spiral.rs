//! Rigid motions, and the curves along which one rigid block can slip on another.
//!
//! Where two blocks turn about each other, the jump in velocity keeps a constant angle `psi` to a
//! logarithmic spiral, which for `psi = 0` is a circle. Triangles have straight edges, so the curve
//! is made of steps. Each step is a chord `AB` with a flat isosceles triangle `ACB` on it, its
//! lens, of base angle `delta`. If the jump is at `psi` to `AC` at `A`, then it is at `psi` to `CB`
//! at `B`, and to `AB` at `C`: the four points `A`, `C`, `B` and the centre lie on one circle. So
//! the lens can take up the difference between the two blocks with a linear velocity, and obey the
//! flow rule exactly.

use super::{Point, point, turned_left};
use nalgebra::Complex;
use smallvec::SmallVec;

/// A rigid motion.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Twist {
    /// The velocity at the origin.
    pub velocity: Point,
    /// Anticlockwise.
    pub spin: f64,
}

impl Twist {
    /// The one that has this velocity at `p`.
    pub fn through(p: Point, velocity: Point, spin: f64) -> Self {
        Self {
            velocity: velocity - turned_left(p) * spin,
            spin,
        }
    }

    pub fn at(self, p: Point) -> Point {
        self.velocity + turned_left(p) * self.spin
    }

    pub fn times(self, factor: f64) -> Self {
        Self {
            velocity: self.velocity * factor,
            spin: self.spin * factor,
        }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            velocity: self.velocity + other.velocity,
            spin: self.spin + other.spin,
        }
    }
}

/// Which way the block on the left of a line slides along it. Turning the line round leaves this as
/// it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sense {
    Forwards,
    Backwards,
}

impl Sense {
    pub const BOTH: [Self; 2] = [Self::Forwards, Self::Backwards];

    fn sign(self) -> f64 {
        if self == Self::Forwards { 1.0 } else { -1.0 }
    }
}

/// A slip line, which may be straight.
#[derive(Clone, Debug)]
pub(crate) struct Spiral {
    /// The ends of its chords.
    pub points: SmallVec<[Point; 8]>,
    /// The tangent of the base angle of each lens: positive if the lens lies on the left of its
    /// chord.
    pub lean: f64,
    /// The motion of the block on its left, less that of the block on its right.
    pub jump: Twist,
}

impl Spiral {
    pub fn straight(ends: [Point; 2], jump: Twist) -> Self {
        Self {
            points: ends.into_iter().collect(),
            lean: 0.0,
            jump,
        }
    }

    /// The line from `a` to `b` that turns clockwise through `turn` in so many steps, with a jump
    /// at the angle `opening` to it. The jumps at its two ends have a mean size of 1.
    ///
    /// As complex numbers, each chord and each jump is the last one times `q = growth exp(-2 i
    /// delta)`. The jump along a chord is the same at both its ends, so `growth = cos(psi + delta)
    /// / cos(psi - delta)`.
    pub fn new(
        [a, b]: [Point; 2],
        sense: Sense,
        opening: f64,
        turn: f64,
        steps: usize,
    ) -> Option<Self> {
        const NEARLY_SQUARE: f64 = 1.565;
        let delta = turn / (2 * steps) as f64;
        let psi = sense.sign() * opening;
        if turn != 0.0 && opening + delta.abs() > NEARLY_SQUARE {
            return None;
        }
        let growth = (psi + delta).cos() / (psi - delta).cos();
        let q = Complex::from_polar(growth, -2.0 * delta);
        let powers =
            || std::iter::successors(Some(Complex::from(1.0)), |power| Some(power * q)).take(steps);
        let first_chord = Complex::new(b.x - a.x, b.y - a.y) / powers().sum::<Complex<f64>>();
        let mut points = SmallVec::from_slice(&[a]);
        for power in powers() {
            let chord = first_chord * power;
            points.push(points[points.len() - 1] + point(chord.re, chord.im));
        }
        points[steps] = b;

        let first_speed = 2.0 / (1.0 + growth.powi(steps as i32));
        let length = first_chord.norm_sqr().sqrt();
        let first_jump =
            first_chord * Complex::from_polar(sense.sign() * first_speed / length, delta + psi);
        // The opening falls from one end of a chord to the other by the spin times its length.
        let spin =
            -sense.sign() * first_speed * (2.0 * delta).sin() / ((psi - delta).cos() * length);
        let jump = Twist::through(a, point(first_jump.re, first_jump.im), spin);
        Some(Self {
            points,
            lean: delta.tan(),
            jump,
        })
    }

    /// The ends of each chord, and then the apex of its lens.
    pub fn steps(&self) -> impl Iterator<Item = [Point; 3]> {
        self.points.windows(2).map(|pair| {
            let [a, b] = [pair[0], pair[1]];
            [a, b, (a + b) / 2.0 + turned_left(b - a) * (self.lean / 2.0)]
        })
    }
}

#[test]
fn the_jump_keeps_its_angle_to_every_edge_of_every_lens() {
    let mut rng = fastrand::Rng::with_seed(1);
    for sense in Sense::BOTH.repeat(50) {
        let ends = [0; 2].map(|_| point(rng.f64(), rng.f64()));
        let opening = rng.f64() * 0.8;
        let spiral = Spiral::new(
            ends,
            sense,
            opening,
            4.0 * rng.f64() - 2.0,
            rng.usize(3..20),
        )
        .unwrap();
        for [a, b, c] in spiral.steps() {
            for (at, edge) in [(a, c - a), (b, b - c), (c, b - a)] {
                let direction = spiral.jump.at(at).normalize();
                assert!((edge.normalize().perp(&direction) - opening.sin()).abs() < 1e-10);
                assert!(edge.dot(&direction) * sense.sign() > 0.0);
            }
        }
    }
}
