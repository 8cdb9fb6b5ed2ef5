//! Cuts the curve of an edge to the edge's ends.

use locule_geometry::{Curve, Point, Span};

/// The part of the curve of `carrier` between the points nearest to `from` and `to`, or one full
/// turn if `is_closed`. On an open curve the result ends before it starts if `to` comes first.
pub(super) fn trimmed(carrier: &Span, [from, to]: [&Point; 2], is_closed: bool) -> Span {
    let whole = match &carrier.curve {
        Curve::Line { .. } => carrier.between(f64::NEG_INFINITY, f64::INFINITY),
        Curve::Series(series) => carrier.between(0.0, series.end()),
        curve => carrier.between(0.0, curve.period().unwrap_or(0.0)),
    };
    let (start, _) = whole.closest(from);
    let (end, _) = whole.closest(to);
    match whole.curve.period() {
        Some(period) if is_closed => whole.between(start, start + period),
        Some(period) => {
            let turn = whole.between(start, start + period);
            whole.between(start, turn.unwrapped(end))
        }
        None if is_closed => whole,
        None => whole.between(start, end),
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::import::fixtures::cylinder;

    #[test]
    fn an_arc_runs_forward_past_the_start_of_its_circle() {
        let circle = cylinder().edges[0].carrier.clone().unwrap();
        let ends = [&Point::new(0.0, 2.0, 0.0), &Point::new(2.0, 0.0, 0.0)];
        assert!((trimmed(&circle, ends, false).length() - 3.0 * PI).abs() < 1e-12);
        assert!((trimmed(&circle, ends, true).length() - 4.0 * PI).abs() < 1e-12);
    }
}
