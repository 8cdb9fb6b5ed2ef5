//! The sides of profiles that are splines, and the check that such a side does not meet itself.

use locule_geometry::planar::{Segment, Vector2};
use locule_geometry::tolerance::{REACH, SMALLEST_SIZE};
use locule_geometry::{Bounds, BoxSet, Point, Span, intersect_curves};

use super::fault::are_in_reach;
use super::outline::OutlineSide;
use crate::operand::Label;

/// Cosine of an angle, about 26°. A piece of a spline is *gentle* if each half of it turns by less.
/// Two neighbouring gentle pieces turn by too little to cross each other.
const GENTLE_COSINE: f64 = 0.9;

/// What makes a side a spline: the points between its two ends.
///
/// On a path of one point the spline is smooth and closed, and that point is its first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Bow {
    /// The cubic spline passes through them. It has no curvature at its ends.
    Through(Vec<[f64; 2]>),
    /// They are the control points of a uniform B-spline: cubic, or quadratic if there is just one.
    Controls(Vec<[f64; 2]>),
}

impl Bow {
    /// The points between its ends.
    pub fn points(&self) -> &[[f64; 2]] {
        let (Self::Through(points) | Self::Controls(points)) = self;
        points
    }

    /// The side between two corners, or a closed side if there is no second. The error says what is
    /// wrong.
    pub(super) fn side(
        &self,
        from: Vector2,
        to: Option<Vector2>,
        label: Label,
        tolerance: f64,
    ) -> Result<OutlineSide, String> {
        let points = self.checked_points(from, to, tolerance)?;
        let span = match self {
            Self::Through(_) => Span::through(&points, to.is_none()),
            Self::Controls(_) => Span::guided(&points, to.is_none()),
        };
        let span = span.ok_or("the spline has no length")?;
        if let Some(point) = self_contact(&span, tolerance) {
            return Err(format!(
                "the spline crosses or touches itself at ({:.6}, {:.6})",
                point.x, point.y
            ));
        }

        let segment = match to {
            Some(to) => Segment::straight(from, to, label),
            None => {
                // A closed spline need not pass through its first control point.
                let start = span.tip(true).coords.xy();
                Segment::straight(start, start, label)
            }
        };
        if span.clone().simplified().is_straight() {
            return Ok(segment.into());
        }
        Ok(OutlineSide {
            segment,
            spline: Some(span.into()),
        })
    }

    /// All the points of the spline, with its ends.
    fn checked_points(
        &self,
        from: Vector2,
        to: Option<Vector2>,
        tolerance: f64,
    ) -> Result<Vec<Point>, String> {
        if !are_in_reach(self.points().as_flattened()) {
            return Err(format!("numbers must be finite and within ±{REACH:e}"));
        }
        let mut points = Vec::with_capacity(self.points().len() + 2);
        points.push(Point::new(from.x, from.y, 0.0));
        for &[x, y] in self.points() {
            points.push(Point::new(x, y, 0.0));
        }
        if let Some(to) = to {
            points.push(Point::new(to.x, to.y, 0.0));
        }
        if points.len() < 3 {
            return Err("a spline needs three points, its ends included".into());
        }
        for (index, point) in points.iter().enumerate() {
            let next = points[(index + 1) % points.len()];
            if (point - next).norm() < SMALLEST_SIZE * tolerance {
                return Err("the spline repeats a point".into());
            }
        }
        Ok(points)
    }
}

/// A piece of a spline that cannot cross itself or its neighbours.
struct GentlePiece {
    span: Span,
    bounds: Bounds,
}

/// A point where `span` turns straight back, or meets itself.
fn self_contact(span: &Span, tolerance: f64) -> Option<Point> {
    let mut pieces = Vec::new();
    for [start, end] in span.pieces() {
        if let Err(cusp) = add_gentle_pieces(span.between(start, end), tolerance, &mut pieces) {
            return Some(cusp);
        }
    }

    let bounds_of = |piece: &GentlePiece| piece.bounds;
    let boxes = BoxSet::new(&pieces, bounds_of);
    for (index, piece) in pieces.iter().enumerate() {
        let closes_loop = span.is_closed() && index + 1 == pieces.len();
        let mut found = None;
        boxes.search(&pieces, bounds_of, &piece.bounds, |other_index, other| {
            // Each pair is tested once, from its later piece, and neighbours are not tested.
            let is_tested = other_index + 1 < index && !(closes_loop && other_index == 0);
            if is_tested && found.is_none() {
                let contacts = intersect_curves(&piece.span, &other.span, tolerance);
                found = contacts.first().map(|contact| contact.point);
            }
        });
        if found.is_some() {
            return found;
        }
    }
    None
}

/// Halves `span` until its pieces are gentle. The error is a cusp, where no halving is enough.
fn add_gentle_pieces(
    span: Span,
    tolerance: f64,
    pieces: &mut Vec<GentlePiece>,
) -> Result<(), Point> {
    let middle = span.start.midpoint(span.end);
    let [first, inner, last] = [span.start, middle, span.end.next_down()].map(|t| {
        let (_, derivative) = span.curve.jet(t);
        derivative.normalize()
    });
    let bounds = span.bounds();
    if first.dot(&inner) > GENTLE_COSINE && inner.dot(&last) > GENTLE_COSINE {
        let bounds = bounds.padded(tolerance);
        pieces.push(GentlePiece { span, bounds });
        return Ok(());
    }
    if bounds.diameter() < SMALLEST_SIZE * tolerance || middle <= span.start {
        return Err(span.tip(true));
    }
    add_gentle_pieces(span.between(span.start, middle), tolerance, pieces)?;
    add_gentle_pieces(span.between(middle, span.end), tolerance, pieces)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn side(bow: Bow) -> Result<OutlineSide, String> {
        bow.side(
            Vector2::zeros(),
            Some(Vector2::new(4.0, 0.0)),
            Label::Wall,
            1e-7,
        )
    }

    #[test]
    fn a_parabola_encloses_two_thirds_of_its_box() {
        let parabola = side(Bow::Controls(vec![[2.0, -6.0]])).unwrap();
        assert!((parabola.area_about(&Vector2::zeros()) - 8.0).abs() < 1e-9);
    }

    #[test]
    fn a_spline_through_collinear_points_is_a_line() {
        assert!(side(Bow::Through(vec![[2.0, 0.0]])).unwrap().is_straight());
    }

    #[test]
    fn a_spline_that_loops_is_refused_where_it_crosses() {
        let problem = side(Bow::Controls(vec![[10.0, 6.0], [-6.0, 6.0]])).unwrap_err();
        assert!(
            problem.starts_with("the spline crosses or touches itself at (2.000000, "),
            "{problem}"
        );
    }
}
