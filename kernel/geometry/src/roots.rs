//! Zeros of a function of one variable, to a tolerance.
//!
//! The caller cuts the domain at *breaks*, between which the function crosses zero at most once. A
//! run of breaks that are all within tolerance of zero is one touching zero, however the function
//! wavers inside it. This finds a tangency as an extremum, to all its digits; as a double root it
//! would have half of them.

use smallvec::SmallVec;

use crate::tolerance::CONVERGED;

/// A place where the domain is cut.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Break {
    pub at: f64,
    pub value: f64,
    /// Whether the value counts as zero.
    pub near: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Zero {
    pub at: f64,
    /// Whether it is a run of near breaks and not a plain crossing.
    pub touching: bool,
}

pub(crate) type Zeros = SmallVec<[Zero; 4]>;

/// No stretch of one piece of a curve is longer than this many times its chord.
pub(crate) const LONGEST_ARC_PER_CHORD: f64 = 1.6;

/// What the cubic through the values and slopes at two samples says of the function between them.
pub(crate) struct Forecast {
    /// Whether the slope changes sign.
    pub turns: bool,
    /// Whether the function may come within the tolerance of zero.
    pub in_reach: bool,
    /// Whether it may do so unseen, so that the interval should be halved.
    pub is_doubtful: bool,
    /// A bound on how much it changes.
    pub swing: f64,
}

impl Forecast {
    #[inline]
    pub fn between([a, b]: [f64; 2], [from, to]: [f64; 2], step: f64, tolerance: f64) -> Self {
        let middle_slope = 1.5 * (b - a) / step - 0.25 * (from + to);
        let turns = (from > 0.0) != (to > 0.0);
        let sags = (middle_slope - 0.5 * (from + to)).abs();
        let wavers = sags
            > 0.2
                * if turns {
                    (from - to).abs()
                } else {
                    from.abs().min(to.abs())
                };
        let swing = (from.abs() + to.abs() + middle_slope.abs()) * step;
        let in_reach = a.abs().min(b.abs()) <= swing + tolerance;
        Self {
            turns,
            in_reach,
            is_doubtful: wavers && in_reach && swing > 0.01 * tolerance,
            swing,
        }
    }
}

/// The zeros among and between `breaks`, which ascend. A run that includes an end lies at that end.
pub(crate) fn scan(breaks: &[Break], mut crossing: impl FnMut(&Break, &Break) -> f64) -> Zeros {
    let mut zeros = Zeros::new();
    let mut index = 0;
    while index < breaks.len() {
        let first = index;
        index += 1;
        if breaks[first].near {
            while breaks.get(index).is_some_and(|next| next.near) {
                index += 1;
            }
            let chosen = match (first, index == breaks.len()) {
                (0, _) => 0,
                (_, true) => index - 1,
                _ => (first + index - 1) / 2,
            };
            zeros.push(Zero {
                at: breaks[chosen].at,
                touching: true,
            });
        } else if let Some(next) = breaks.get(index)
            && !next.near
            && (next.value > 0.0) != (breaks[first].value > 0.0)
        {
            zeros.push(Zero {
                at: crossing(&breaks[first], next),
                touching: false,
            });
        }
    }
    zeros
}

/// The zero of `f` between two samples `(x, f(x))` of opposite sign, by the Anderson–Björck secant rule.
pub(crate) fn solve(f: impl FnMut(f64) -> f64, a: (f64, f64), b: (f64, f64)) -> f64 {
    solve_within(0.1 * CONVERGED * (a.0.abs() + b.0.abs()), f, a, b)
}

/// As [`solve`], but done once an early step is as small as `last_step`.
pub(crate) fn solve_within(
    last_step: f64,
    mut f: impl FnMut(f64) -> f64,
    (mut a, mut fa): (f64, f64),
    (mut b, mut fb): (f64, f64),
) -> f64 {
    let precision = CONVERGED * (a.abs() + b.abs());
    for step in 0..200 {
        if fb == 0.0 || (b - a).abs() <= precision {
            break;
        }
        let secant = b - fb * (b - a) / (fb - fa);
        // Bisection now and then bounds the work where the secant crawls.
        let stalled = step >= 8 && step % 2 == 0;
        if (secant - b).abs() <= last_step && (2..8).contains(&step) {
            return secant;
        }
        let x = if !stalled && (secant - a) * (b - secant) > 0.0 {
            secant
        } else {
            0.5 * (a + b)
        };
        let fx = f(x);
        if (fx > 0.0) == (fb > 0.0) {
            let shrink = 1.0 - fx / fb;
            fa *= if shrink > 0.0 { shrink } else { 0.5 };
        } else {
            (a, fa) = (b, fb);
        }
        (b, fb) = (x, fx);
    }
    b
}
