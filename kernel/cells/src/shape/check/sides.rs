//! Reads the points of one path as lines, arcs and splines.

use std::f64::consts::TAU;

use locule_geometry::planar::{Segment, Vector2};
use locule_geometry::tolerance::{REACH, SMALLEST_SIZE};

use crate::operand::Label;
use crate::shape::fault::are_in_reach;
use crate::shape::outline::{Chain, OutlineSide};
use crate::shape::{Fault, Path};

/// Tolerances. A point this close to the one before it repeats it, but for rounding.
const REPEATED: f64 = 0.01;

/// Tolerances. A corner this close to the line between its neighbours is no corner. The face that
/// replaces the two sides then stays well within the tolerance of both.
const STRAIGHTNESS: f64 = 0.1;

/// A path, with what is needed to read it.
pub(super) struct PathReader<'a> {
    pub path: &'a Path,
    /// Gives the name of the path in an error.
    pub field: &'a dyn Fn() -> String,
    /// Whether a side leads from the last point back to the first.
    pub is_closed: bool,
    /// The number in the name of the first side.
    pub first_number: u32,
    pub tolerance: f64,
}

impl PathReader<'_> {
    /// The sides of the path. Neighbours on one line or circle become one side.
    pub fn sides(&self) -> Result<Chain, Fault> {
        self.check_input()?;
        let mut sides = Chain::new();
        for index in 0..self.side_count() {
            if let Some(bow) = self.path.splines.get(&index) {
                let [from, to] = self.ends(index);
                let to = (self.path.points.len() > 1).then_some(to);
                let side = bow.side(from, to, self.label(index), self.tolerance);
                sides.push(side.map_err(|problem| self.fault(index, problem))?);
                continue;
            }
            let Some(segment) = self.segment(index)? else {
                continue;
            };
            let side = OutlineSide::from(segment);
            if let Some(last) = sides.last_mut()
                && let Some(whole) = merged(last, &side, self.tolerance)
            {
                last.segment = whole;
            } else {
                sides.push(side);
            }
        }

        // The first point of a loop may be in the middle of a line or an arc too.
        if self.is_closed
            && let [first, .., last] = &mut sides[..]
            && let Some(whole) = merged(last, first, self.tolerance)
        {
            first.segment = Segment {
                tag: first.segment.tag,
                ..whole
            };
            sides.pop();
        }
        Ok(sides)
    }

    fn side_count(&self) -> usize {
        let points = self.path.points.len();
        if self.is_closed {
            points
        } else {
            points.saturating_sub(1)
        }
    }

    fn ends(&self, index: usize) -> [Vector2; 2] {
        let points = &self.path.points;
        [points[index], points[(index + 1) % points.len()]].map(|[x, y, _]| Vector2::new(x, y))
    }

    fn bulge(&self, index: usize) -> f64 {
        let [_, _, bulge] = self.path.points[index];
        bulge
    }

    fn label(&self, index: usize) -> Label {
        Label::Side(self.first_number + index as u32)
    }

    fn fault(&self, index: usize, problem: impl Into<String>) -> Fault {
        Fault::new(format!("{}[{index}]", (self.field)()), problem)
    }

    /// Checks the range of the numbers, and the places of the splines.
    fn check_input(&self) -> Result<(), Fault> {
        for (index, point) in self.path.points.iter().enumerate() {
            if !are_in_reach(point) {
                let problem = format!("numbers must be finite and within ±{REACH:e}");
                return Err(self.fault(index, problem));
            }
        }
        for &index in self.path.splines.keys() {
            if index >= self.side_count() || self.bulge(index) != 0.0 {
                let problem = "a spline has to start at a point that has a side and no bulge";
                return Err(self.fault(index, problem));
            }
        }
        Ok(())
    }

    /// The line or the arc that starts at a point, or `None` if the next point repeats that one.
    fn segment(&self, index: usize) -> Result<Option<Segment<Label>>, Fault> {
        let [from, to] = self.ends(index);
        let chord = (to - from).norm();
        if chord <= REPEATED * self.tolerance {
            return Ok(None);
        }
        if chord < SMALLEST_SIZE * self.tolerance {
            let problem =
                format!("the side from here is shorter than {SMALLEST_SIZE} times the tolerance");
            return Err(self.fault(index, problem));
        }

        // An arc that stays within the tolerance of its chord is a line.
        let bulge = self.bulge(index);
        let sagitta = 0.5 * chord * bulge.abs();
        if sagitta <= self.tolerance {
            return Ok(Some(Segment::straight(from, to, self.label(index))));
        }
        let segment = Segment::bulging(from, to, bulge, self.label(index));
        if segment.arc.is_some_and(|(circle, _)| circle.radius > REACH) {
            let problem = format!("the bulge makes an arc whose radius is more than {REACH:e} mm");
            return Err(self.fault(index, problem));
        }
        Ok(Some(segment))
    }
}

/// One segment for two sides, if the second continues the line or the circle of the first.
fn merged(first: &OutlineSide, second: &OutlineSide, tolerance: f64) -> Option<Segment<Label>> {
    if first.spline.is_some() || second.spline.is_some() {
        return None;
    }
    let mut whole = first
        .segment
        .joined(&second.segment, tolerance, STRAIGHTNESS * tolerance)?;
    if let Some((_, sweep)) = &mut whole.arc {
        // A whole circle is recognised by a sweep of exactly one turn.
        if (whole.from - whole.to).norm() <= tolerance {
            *sweep = TAU.copysign(*sweep);
        }
        if sweep.abs() > TAU {
            return None;
        }
    }
    Some(whole)
}
