//! Knot vectors, and the polynomial pieces that they define.

use super::Weighted;
use crate::tolerance::ROUNDING;

/// The knots of a spline in one direction.
#[derive(Clone, Debug, PartialEq)]
pub struct Knots {
    degree: usize,
    values: Vec<f64>,
}

impl Knots {
    /// The highest degree of a spline.
    pub const HIGHEST_DEGREE: usize = 25;

    /// The knots for so many control points, each repeated as often as it counts. The error says
    /// what is wrong.
    pub fn new(degree: usize, values: Vec<f64>, controls: usize) -> Result<Self, &'static str> {
        if degree == 0 || degree > Self::HIGHEST_DEGREE {
            return Err("the spline's degree is not from 1 to 25");
        }
        if controls <= degree || values.len() != controls + degree + 1 {
            return Err("the spline's knots do not fit its degree and its control points");
        }
        if !values.is_sorted() || !(values[controls] - values[degree]).is_normal() {
            return Err("the spline's knots do not ascend");
        }
        Ok(Self { degree, values })
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    pub(super) fn controls(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// For each polynomial piece, its first control point and the knots that bear on it. It lies
    /// between the middle two.
    pub fn pieces(&self) -> impl Iterator<Item = (usize, &[f64])> {
        let whole = self.values[self.values.len() - 1] - self.values[0];
        let has_width = move |(_, knots): &(usize, &[f64])| {
            knots[self.degree + 1] - knots[self.degree] > ROUNDING * whole
        };
        self.values
            .windows(2 * self.degree + 2)
            .enumerate()
            .filter(has_width)
    }

    /// Where the pieces begin, and where the last one ends.
    pub(super) fn breaks(&self) -> Vec<f64> {
        self.pieces()
            .map(|(_, knots)| knots[self.degree])
            .chain([self.values[self.controls()]])
            .collect()
    }

    /// The Bézier points of the pieces. Each is a blossom, which de Boor's rule gives from the two
    /// ends of its piece.
    pub(crate) fn bezier(&self, controls: &[Weighted]) -> Vec<Weighted> {
        let degree = self.degree;
        let mut points = Vec::new();
        let mut row = Vec::new();
        for (first, knots) in self.pieces() {
            // `highs` of the blossom's arguments are the upper end. A piece shares its first point
            // with the piece before.
            for highs in usize::from(!points.is_empty())..=degree {
                controls[first..=first + degree].clone_into(&mut row);
                for level in 1..=degree {
                    let at = knots[degree + usize::from(level <= highs)];
                    for index in (level..=degree).rev() {
                        let share = (at - knots[index])
                            / (knots[index + degree + 1 - level] - knots[index]);
                        row[index] = row[index - 1].lerp(&row[index], share);
                    }
                }
                points.push(row[degree]);
            }
        }
        points
    }
}
