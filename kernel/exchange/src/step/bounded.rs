//! Curves whose own ends matter: trimmed curves, and the composite curves that are made of them.
//!
//! An edge is cut from its curve by its vertices, so there a trim is ignored. A segment of a
//! composite curve, a pcurve and the profile of a revolution have no vertices.

use locule_geometry::tolerance::{HEALED, WIDEST_GAP};
use locule_geometry::{Curve, Point, Span};

use super::curves::PIECE;
use super::entity::{Entity, Value};
use super::units::Units;
use crate::Result;

/// A span, and whether the file's curve runs against it.
pub(super) type Directed = (Span, bool);

/// The parameter ranges of the smooth pieces of a span, in the order and direction of the curve.
pub(super) fn ranges((span, reversed): &Directed) -> Vec<[f64; 2]> {
    let mut ranges: Vec<[f64; 2]> = span.pieces().collect();
    if *reversed {
        ranges.reverse();
        for range in &mut ranges {
            range.reverse();
        }
    }
    ranges
}

/// The part of `whole` that runs forward from one point to the other. `None` if it has no length.
fn between(whole: &Span, [from, to]: [Point; 2]) -> Option<Span> {
    let is_loop = (to - from).norm() <= HEALED;
    let whole = match whole.curve {
        Curve::Line { .. } => whole.between(f64::NEG_INFINITY, f64::INFINITY),
        _ => whole.clone(),
    };
    let (start, _) = whole.closest(&from);
    let (end, _) = whole.closest(&to);
    let span = match whole.curve.period() {
        Some(period) if is_loop => whole.between(start, start + period),
        Some(period) => whole.between(start, whole.between(start, start + period).unwrapped(end)),
        None => whole.between(start, end),
    };
    (span.start < span.end).then_some(span)
}

impl Units {
    /// The place of one `trim` of the curve `basis`. A point is preferred to a parameter, since it
    /// does not depend on the unit of angle.
    pub fn trim_point(self, basis: Entity, trim: Value) -> Result<Point> {
        if let Some(point) = trim.list()?.find(|item| item.id().is_some()) {
            return self.point(point);
        }
        let parameter = trim.list()?.next().unwrap_or(trim).number()?;
        let point = (self.parametric_curve(basis)?.point)(parameter);
        if point.iter().all(|coordinate| coordinate.is_finite()) {
            Ok(point)
        } else {
            Err(basis.error(format_args!("it has no point at {parameter:e}")))
        }
    }

    /// A curve from its start to its end, or `None` if it has no length. It is part of `depth`
    /// others.
    pub fn bounded(self, entity: Entity, ends: &[Point], depth: usize) -> Result<Option<Directed>> {
        match entity.kind() {
            "TRIMMED_CURVE" => {
                let [_, basis, first, second] = entity.arguments()?;
                let basis = basis.entity()?;
                let mut trims = [
                    self.trim_point(basis, first)?,
                    self.trim_point(basis, second)?,
                ];
                let (whole, reversed) = self.nested_curve(entity, &trims, depth)?;
                if reversed {
                    trims.reverse();
                }
                let span = whole.and_then(|whole| between(&whole, trims));
                Ok(span.map(|span| (span, reversed)))
            }
            "LINE" | "PARABOLA" | "HYPERBOLA" => Err(entity.unexpected("a curve with two ends")),
            _ => {
                let (span, reversed) = self.nested_curve(entity, ends, depth)?;
                Ok(span.map(|span| (span, reversed)))
            }
        }
    }

    /// The segments of a composite curve as one span.
    pub fn composite(self, entity: Entity, ends: &[Point], depth: usize) -> Result<Option<Span>> {
        let [segments] = entity.own("COMPOSITE_CURVE", 1)?;
        let mut arcs: Vec<(Curve, [f64; 2])> = Vec::new();
        for segment in segments.list()? {
            let segment = segment.entity()?;
            let kinds = [
                "COMPOSITE_CURVE_SEGMENT",
                "REPARAMETRISED_COMPOSITE_CURVE_SEGMENT",
            ];
            let [_, same_sense, parent] = segment.of(&kinds)?;
            let Some((span, reversed)) = self.bounded(parent.entity()?, ends, depth)? else {
                continue;
            };
            let directed = (span, reversed == same_sense.flag()?);
            for [from, to] in ranges(&directed) {
                segment.charge(PIECE)?;
                let curve = directed.0.curve.clone();
                if let Some((last, [_, end])) = arcs.last()
                    && (last.point(*end) - curve.point(from)).norm() > WIDEST_GAP
                {
                    return Err(segment.error("it does not begin where the one before ends"));
                }
                arcs.push((curve, [from, to]));
            }
        }
        let paths = arcs
            .iter()
            .map(|(curve, [from, to])| move |share: f64| curve.point(from + (to - from) * share));
        Ok(Span::along(paths).map(Span::simplified))
    }
}
