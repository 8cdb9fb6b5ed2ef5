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
        (0..counts[0])
            .for_each(|row| points.extend((0..counts[1]).map(|column| point(row, column))));
        Self { counts, points }
    }

    /// The index of the point that is so many `steps` along `axis`, on one of the lines that run that way.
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
        let line = |line: usize| {
            change(
                &(0..self.counts[axis])
                    .map(|step| self.points[self.index(axis, line, step)])
                    .collect::<Vec<_>>(),
            )
        };
        let (lines, mut counts): (Vec<_>, _) =
            ((0..self.counts[1 - axis]).map(line).collect(), self.counts);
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
        // De Casteljau's rule, with a polynomial at each place.
        let convert = |line: &[Weighted]| {
            let (count, mut table) = (line.len(), vec![Weighted::zeros(); line.len() * line.len()]);
            line.iter()
                .enumerate()
                .for_each(|(place, point)| table[place * count] = *point);
            for level in 1..count {
                for place in 0..count - level {
                    let (own, next) = (place * count, (place + 1) * count);
                    for power in (0..=level).rev() {
                        let rise = if power > 0 {
                            table[next + power - 1] - table[own + power - 1]
                        } else {
                            Weighted::zeros()
                        };
                        table[own + power] =
                            (table[own + power] + table[next + power] + rise) * 0.5;
                    }
                }
            }
            table.truncate(count);
            table
        };
        self.with_lines(0, &convert).with_lines(1, &convert)
    }
}
