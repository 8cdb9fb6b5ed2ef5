//! Sides of profiles that are splines.

use locule_geometry::tolerance::{REACH, SMALLEST_SIZE};
use locule_geometry::{Bounds, BoxSet, Point, Span, intersect_curves};

use super::Label;
use super::outline::{Side, Spot};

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

/// Adds `piece` in parts so gentle that two neighbours cannot cross. The error is a point where it turns straight back.
fn add_gentle(piece: Span, tolerance: f64, parts: &mut Vec<(Span, Bounds)>) -> Result<(), Point> {
    const LEAST_COSINE: f64 = 0.9;
    let middle = piece.start.midpoint(piece.end);
    let [first, inner, last] =
        [piece.start, middle, piece.end.next_down()].map(|t| piece.curve.jet(t).1.normalize());
    let bounds = piece.bounds();
    if first.dot(&inner) > LEAST_COSINE && inner.dot(&last) > LEAST_COSINE {
        parts.push((piece, bounds.padded(tolerance)));
        return Ok(());
    } else if bounds.diameter() < SMALLEST_SIZE * tolerance || middle <= piece.start {
        return Err(piece.tip(true));
    }
    add_gentle(piece.between(piece.start, middle), tolerance, parts)?;
    add_gentle(piece.between(middle, piece.end), tolerance, parts)
}

/// A point where `span` turns straight back, or meets itself.
fn kink(span: &Span, tolerance: f64) -> Option<Point> {
    let mut pieces = Vec::new();
    if let Err(cusp) = span
        .pieces()
        .try_for_each(|[a, b]| add_gentle(span.between(a, b), tolerance, &mut pieces))
    {
        return Some(cusp);
    }
    let (search, mut found) = (BoxSet::new(&pieces, |piece| piece.1), None);
    for (index, (piece, bounds)) in pieces.iter().enumerate() {
        search.search(
            &pieces,
            |piece| piece.1,
            bounds,
            |other, (earlier, _)| {
                if other + 1 < index
                    && !(span.is_closed() && other == 0 && index + 1 == pieces.len())
                {
                    found = found.or_else(|| {
                        intersect_curves(piece, earlier, tolerance)
                            .first()
                            .map(|contact| contact.point)
                    });
                }
            },
        );
    }
    found
}

impl Bow {
    /// The points between its ends.
    pub fn points(&self) -> &[[f64; 2]] {
        let (Self::Through(points) | Self::Controls(points)) = self;
        points
    }

    /// The side between two corners, or with no second a closed one. The error says what is wrong.
    pub(super) fn side(
        &self,
        from: Spot,
        to: Option<Spot>,
        label: Label,
        tolerance: f64,
    ) -> Result<Side, String> {
        let inner = self.points();
        let points: Vec<Point> = [&from]
            .into_iter()
            .chain(inner)
            .chain(&to)
            .map(|[x, y]| Point::new(*x, *y, 0.0))
            .collect();
        let is_short = |(a, b): (&Point, &Point)| (a - b).norm() < SMALLEST_SIZE * tolerance;
        if !inner.iter().flatten().all(|c| c.abs() <= REACH) {
            return Err(format!("numbers must be finite and within ±{REACH:e}"));
        } else if points.len() < 3 {
            return Err("a spline needs three points, its ends included".into());
        } else if points
            .iter()
            .zip(points.iter().cycle().skip(1))
            .any(is_short)
        {
            return Err("the spline repeats a point".into());
        }
        let span = if let Self::Through(_) = self {
            Span::through(&points, to.is_none())
        } else {
            Span::guided(&points, to.is_none())
        };
        let span = span.ok_or("the spline has no length")?;
        if let Some(point) = kink(&span, tolerance) {
            return Err(format!(
                "the spline crosses or touches itself at ({:.6}, {:.6})",
                point.x, point.y
            ));
        }
        let from = if to.is_some() {
            from
        } else {
            span.tip(true).xy().into()
        };
        let spline = (!span.clone().simplified().is_straight()).then(|| span.into());
        Ok(Side {
            from,
            to: to.unwrap_or(from),
            bend: None,
            spline,
            label,
        })
    }
}
