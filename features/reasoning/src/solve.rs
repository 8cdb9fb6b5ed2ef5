//! Solves simultaneous equations and inequalities.
//!
//! Each step is the shortest that closes the gaps of the linearised system, so an unknown that no gap needs
//! stays where it is. An inequality joins the equations while it is violated, and leaves them when it pulls
//! the wrong way.

use nalgebra::{DMatrix, DVector};

use crate::quantity::rounded;
use crate::tolerance::{DAMPING, NOISE, PROBE, ROUNDING, STALLED};

/// How far one condition is from being met.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    size: f64,
    slack: f64,
    one_sided: bool,
}

impl Gap {
    /// `size` should be zero, give or take `slack`.
    pub fn zero(size: f64, slack: f64) -> Self {
        Self {
            size,
            slack,
            one_sided: false,
        }
    }

    /// `size` should not be positive, give or take `slack`.
    pub fn at_most(size: f64, slack: f64) -> Self {
        Self {
            size,
            slack,
            one_sided: true,
        }
    }

    /// A condition that is either met or not.
    pub fn of(met: bool) -> Self {
        Self::zero(f64::from(!met), 0.0)
    }

    /// Whether the condition is met.
    pub fn is_closed(&self) -> bool {
        self.excess() <= self.slack
    }

    fn excess(&self) -> f64 {
        if self.one_sided {
            self.size.max(0.0)
        } else {
            self.size.abs()
        }
    }
}

/// A linear condition `size + normal · step`, with a unit normal.
struct Row {
    normal: DVector<f64>,
    size: f64,
    one_sided: bool,
}

fn shortest_step(rows: &[Row], unknowns: usize, small: f64) -> Option<DVector<f64>> {
    let mut active: Vec<usize> = (0..rows.len())
        .filter(|k| !rows[*k].one_sided || rows[*k].size > 0.0)
        .collect();
    let mut step = DVector::zeros(unknowns);
    for _ in 0..=2 * rows.iter().filter(|row| row.one_sided).count() {
        let normals = DMatrix::from_fn(active.len(), unknowns, |row, column| {
            rows[active[row]].normal[column]
        });
        let products = &normals * normals.transpose()
            + DMatrix::identity(active.len(), active.len()) * DAMPING;
        let pulls = products
            .cholesky()?
            .solve(&DVector::from_fn(active.len(), |row, _| {
                rows[active[row]].size
            }));
        step = -normals.tr_mul(&pulls);
        let wrong = (0..active.len()).filter(|k| rows[active[*k]].one_sided && pulls[*k] < 0.0);
        let left = |k: &usize| rows[*k].size + rows[*k].normal.dot(&step);
        let violated = (0..rows.len()).filter(|k| left(k) > small && !active.contains(k));
        match (
            wrong.min_by(|a, b| pulls[*a].total_cmp(&pulls[*b])),
            violated.max_by(|a, b| left(a).total_cmp(&left(b))),
        ) {
            (Some(wrong), _) => drop(active.remove(wrong)),
            (None, Some(violated)) => active.push(violated),
            (None, None) => break,
        }
    }
    Some(step)
}

type Gaps<'a> = dyn FnMut(&[f64]) -> Option<Vec<Gap>> + 'a;

fn slopes(at: &[f64], here: &[Gap], limits: &[[f64; 2]], gaps: &mut Gaps) -> DMatrix<f64> {
    let (mut slopes, mut probe) = (DMatrix::zeros(here.len(), at.len()), at.to_vec());
    for (column, &[low, high]) in limits.iter().enumerate() {
        let length = PROBE * at[column].abs().max(1.0);
        for step in [length, -length]
            .into_iter()
            .filter(|step| (low..=high).contains(&(at[column] + step)))
        {
            probe[column] = at[column] + step;
            let Some(there) = gaps(&probe).filter(|there| there.len() == here.len()) else {
                continue;
            };
            for (row, (here, there)) in here.iter().zip(there).enumerate() {
                // A gap without slack is either open or closed, and has no slope.
                let moved = here.slack > 0.0 && (there.size - here.size).abs() > NOISE * here.slack;
                slopes[(row, column)] = if moved {
                    (there.size - here.size) / step
                } else {
                    0.0
                };
            }
            break;
        }
        probe[column] = at[column];
    }
    slopes
}

fn descend(mut at: Vec<f64>, limits: &[[f64; 2]], gaps: &mut Gaps) -> Option<Vec<f64>> {
    let mut here = gaps(&at)?;
    for _ in 0..100 {
        let slopes = slopes(&at, &here, limits, gaps);
        let weights: Vec<f64> = slopes
            .row_iter()
            .map(|row| row.norm())
            .map(|n| if n > 0.0 { 1.0 / n } else { 0.0 })
            .collect();
        let distance = |gaps: &[Gap]| {
            gaps.iter()
                .zip(&weights)
                .map(|(gap, w)| (gap.excess() * w).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        let (far, small) = (
            distance(&here),
            ROUNDING * at.iter().fold(1.0, |most: f64, x| most.max(x.abs())),
        );
        let sloped = here
            .iter()
            .zip(slopes.row_iter())
            .zip(&weights)
            .filter(|(_, weight)| **weight > 0.0);
        let mut rows: Vec<Row> = sloped
            .map(|((gap, row), w)| Row {
                normal: row.transpose() * *w,
                size: gap.size * w,
                one_sided: gap.one_sided,
            })
            .collect();
        for (column, [low, high]) in limits.iter().enumerate() {
            for (sign, size) in [(-1.0, low - at[column]), (1.0, at[column] - high)] {
                let normal =
                    || DVector::from_fn(at.len(), |row, _| if row == column { sign } else { 0.0 });
                rows.extend(size.is_finite().then(|| Row {
                    normal: normal(),
                    size,
                    one_sided: true,
                }));
            }
        }
        let step = shortest_step(&rows, at.len(), small)?;
        let better = (0..40)
            .map(|halvings| 0.5f64.powi(halvings))
            .take_while(|share| share * step.amax() > 0.1 * small)
            .find_map(|share| {
                let moved = |k: usize| (at[k] + share * step[k]).clamp(limits[k][0], limits[k][1]);
                let next: Vec<f64> = (0..at.len()).map(moved).collect();
                let there = gaps(&next)
                    .filter(|there| there.len() != here.len() || distance(there) < far)?;
                Some((next, there))
            });
        let Some((next, there)) = better else { break };
        let left = distance(&there);
        (at, here) = (next, there);
        if left <= small || left > STALLED * far {
            break;
        }
    }
    here.iter().all(Gap::is_closed).then_some(at)
}

/// Values near `start` and within `limits` that close every gap, if any are found. `gaps` gives `None` where the
/// system has no meaning. If it is `thorough`, other starts are tried when this one leads nowhere.
pub fn solve(
    start: &[f64],
    limits: &[[f64; 2]],
    thorough: bool,
    mut gaps: impl FnMut(&[f64]) -> Option<Vec<Gap>>,
) -> Option<Vec<f64>> {
    let closed = |gaps: Option<Vec<Gap>>| gaps.is_some_and(|gaps| gaps.iter().all(Gap::is_closed));
    if closed(gaps(start)) {
        return Some(start.to_vec());
    }
    // A start may be a saddle, or lie on a line of symmetry that holds no solution.
    let nudged = |by: f64| {
        let moved = |k: usize| {
            start[k] + by * start[k].abs().max(1.0) * (1.0 + k as f64 / start.len() as f64)
        };
        (0..start.len())
            .map(|k| moved(k).clamp(limits[k][0], limits[k][1]))
            .collect()
    };
    let found = [0.0, 0.1, -0.4]
        .into_iter()
        .take(if thorough { 3 } else { 1 })
        .find_map(|by| descend(nudged(by), limits, &mut gaps))?;
    // What is a round number but for rounding becomes that number.
    let tidied = |x: &f64| {
        let near = |round: &f64| (round - x).abs() <= 50.0 * ROUNDING * x.abs().max(1.0);
        [0.0, rounded(*x, 10)].into_iter().find(near).unwrap_or(*x)
    };
    let tidy: Vec<f64> = found.iter().map(tidied).collect();
    Some(if closed(gaps(&tidy)) { tidy } else { found })
}

#[cfg(test)]
mod tests {
    use super::*;

    const ANY: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

    fn zeros(sizes: &[f64]) -> Option<Vec<Gap>> {
        Some(sizes.iter().map(|size| Gap::zero(*size, 1e-9)).collect())
    }

    #[test]
    fn a_circle_meets_a_line_even_from_its_centre() {
        let found = solve(&[0.0, 0.0], &[ANY; 2], true, |x| {
            zeros(&[x[0] * x[0] + x[1] * x[1] - 25.0, x[1] - x[0] - 1.0])
        });
        assert!([vec![3.0, 4.0], vec![-4.0, -3.0]].contains(&found.unwrap()));
    }

    #[test]
    fn an_unknown_moves_no_farther_than_it_must() {
        let gaps = |x: &[f64]| {
            Some(vec![
                Gap::at_most(10.0 - x[0] - x[1], 1e-9),
                Gap::at_most(x[2] - 9.0, 1e-9),
            ])
        };
        assert_eq!(
            solve(&[1.0, 1.0, 7.0], &[[0.0, 3.0], ANY, ANY], false, gaps),
            Some(vec![3.0, 7.0, 7.0])
        );
    }

    #[test]
    fn equations_may_repeat_but_not_contradict() {
        assert_eq!(
            solve(&[0.0], &[ANY], true, |x| zeros(&[
                x[0] - 2.0,
                3.0 * x[0] - 6.0
            ])),
            Some(vec![2.0])
        );
        assert_eq!(
            solve(&[0.0], &[ANY], true, |x| zeros(&[x[0] - 2.0, x[0] - 3.0])),
            None
        );
    }
}
