//! Adaptive Gauss–Legendre quadrature. The error is read off the last terms of the integrand's
//! Legendre expansion, so an accepted interval costs no second rule.

use std::f64::consts::PI;
use std::sync::LazyLock;

use nalgebra::SVector;

use crate::tolerance::QUADRATURE_TAIL;

/// The nodes of the rule.
const ORDER: usize = 14;
/// How often an interval is halved at most.
const DEEPEST: u32 = 24;
/// Bounds the work on an integrand that is all noise.
const MOST_SPLITS: u32 = 120;
/// The steps of Newton's method that take a node from its estimate to full precision.
const NEWTON_STEPS: usize = 6;

struct Node {
    x: f64,
    weight: f64,
    /// Weights that give the last two Legendre coefficients.
    tail: [f64; 2],
}

/// The Legendre polynomials of degrees `ORDER - 2` to `ORDER` at `x`.
fn legendre(x: f64) -> [f64; 3] {
    let mut values = [0.0, 1.0, x];
    for degree in 2..=ORDER {
        let n = degree as f64;
        let [_, lower, upper] = values;
        values = [
            lower,
            upper,
            ((2.0 * n - 1.0) * x * upper - (n - 1.0) * lower) / n,
        ];
    }
    values
}

static NODES: LazyLock<[Node; ORDER]> = LazyLock::new(|| {
    let n = ORDER as f64;
    let slope = |x: f64, [_, lower, top]: [f64; 3]| n * (x * top - lower) / (x * x - 1.0);
    std::array::from_fn(|i| {
        let mut x = -(PI * (i as f64 + 0.75) / (n + 0.5)).cos();
        for _ in 0..NEWTON_STEPS {
            let values = legendre(x);
            x -= values[2] / slope(x, values);
        }
        let values = legendre(x);
        let weight = 2.0 / ((1.0 - x * x) * slope(x, values).powi(2));
        Node {
            x,
            weight,
            tail: [weight * values[0], weight * values[1]],
        }
    })
});

/// The nodes and weights of the fixed rule on `[from, to]`.
pub(crate) fn rule(from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    let half = 0.5 * (to - from);
    NODES
        .iter()
        .map(move |node| (from + half * (1.0 + node.x), half * node.weight))
}

/// The integral of `f` from `from` to `to`. Integrals below `scale` are not resolved beyond it.
pub(crate) fn integrate<const N: usize>(
    f: impl Fn(f64) -> SVector<f64, N>,
    from: f64,
    to: f64,
    scale: f64,
) -> SVector<f64, N> {
    refine(&f, [from, to], scale, 0, &mut 0)
}

fn refine<const N: usize>(
    f: &impl Fn(f64) -> SVector<f64, N>,
    [from, to]: [f64; 2],
    scale: f64,
    depth: u32,
    splits: &mut u32,
) -> SVector<f64, N> {
    let half = 0.5 * (to - from);
    let [mut sum, mut even, mut odd] = [SVector::<f64, N>::zeros(); 3];
    for node in NODES.iter() {
        let value = f(from + half * (1.0 + node.x)) * half;
        sum += value * node.weight;
        even += value * node.tail[0];
        odd += value * node.tail[1];
    }
    let scale = scale.max(sum.amax());
    if even.amax() + odd.amax() <= QUADRATURE_TAIL * scale
        || depth == DEEPEST
        || *splits == MOST_SPLITS
    {
        return sum;
    }
    *splits += 1;
    let middle = from + half;
    refine(f, [from, middle], scale, depth + 1, splits)
        + refine(f, [middle, to], scale, depth + 1, splits)
}
