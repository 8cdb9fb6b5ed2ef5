//! Grids of control points.

use super::{Weighted, unweighted};
use crate::Point;

/// Control points in rows. Axis 0 is u, which picks the row.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Net {
    pub counts: [usize; 2],
    pub points: Vec<Weighted>,
}

impl Net {
    pub fn from_fn(counts: [usize; 2], point: impl Fn(usize, usize) -> Weighted) -> Self {
        let mut points = Vec::with_capacity(counts[0] * counts[1]);
        for row in 0..counts[0] {
            for column in 0..counts[1] {
                points.push(point(row, column));
            }
        }
        Self { counts, points }
    }

    /// The index of the point that is so many `steps` along `axis`, on one of the lines that run
    /// that way.
    pub fn index(&self, axis: usize, line: usize, steps: usize) -> usize {
        if axis == 0 {
            steps * self.counts[1] + line
        } else {
            line * self.counts[1] + steps
        }
    }

    pub fn at(&self, row: usize, column: usize) -> Weighted {
        self.points[self.index(1, row, column)]
    }

    pub fn positions(&self) -> impl Iterator<Item = Point> + Clone {
        self.points.iter().map(unweighted)
    }

    /// The indices of the points at the start or the end of `axis`.
    pub fn side(&self, axis: usize, end: usize) -> Vec<usize> {
        (0..self.counts[1 - axis])
            .map(|line| self.index(axis, line, end * (self.counts[axis] - 1)))
            .collect()
    }

    /// The net with each line along `axis` changed, to any one length.
    pub fn with_lines(&self, axis: usize, change: &dyn Fn(&[Weighted]) -> Vec<Weighted>) -> Self {
        let mut lines = Vec::new();
        for line in 0..self.counts[1 - axis] {
            let steps = 0..self.counts[axis];
            let points: Vec<_> = steps
                .map(|step| self.points[self.index(axis, line, step)])
                .collect();
            lines.push(change(&points));
        }
        let mut counts = self.counts;
        counts[axis] = lines[0].len();
        Self::from_fn(counts, |row, column| {
            if axis == 0 {
                lines[column][row]
            } else {
                lines[row][column]
            }
        })
    }

    /// The two halves of a Bézier patch.
    pub fn halves(&self, axis: usize) -> [Self; 2] {
        let (mut low, mut high) = (self.clone(), self.clone());
        for line in 0..self.counts[1 - axis] {
            let index = |step: usize| self.index(axis, line, step);
            for level in 1..self.counts[axis] {
                for step in 0..self.counts[axis] - level {
                    high.points[index(step)] =
                        (high.points[index(step)] + high.points[index(step + 1)]) * 0.5;
                }
                low.points[index(level)] = high.points[index(0)];
            }
        }
        [low, high]
    }

    /// The coefficients of a Bézier patch, in powers of parameters that run from −1 to 1.
    pub fn powers(&self) -> Self {
        self.with_lines(0, &bezier_to_powers)
            .with_lines(1, &bezier_to_powers)
    }
}

/// The coefficients of a Bézier curve in powers of t, which runs from −1 to 1.
///
/// This is de Casteljau's rule with a polynomial at each place: a and b combine to
/// (a + b)/2 + t·(b − a)/2. Each row of the table holds the coefficients of one place.
fn bezier_to_powers(controls: &[Weighted]) -> Vec<Weighted> {
    let count = controls.len();
    let mut table = vec![Weighted::zeros(); count * count];
    for (place, control) in controls.iter().enumerate() {
        table[place * count] = *control;
    }
    for level in 1..count {
        for place in 0..count - level {
            let own = place * count;
            let next = own + count;
            for power in (0..=level).rev() {
                let rise = if power > 0 {
                    table[next + power - 1] - table[own + power - 1]
                } else {
                    Weighted::zeros()
                };
                table[own + power] = (table[own + power] + table[next + power] + rise) * 0.5;
            }
        }
    }
    table.truncate(count);
    table
}
