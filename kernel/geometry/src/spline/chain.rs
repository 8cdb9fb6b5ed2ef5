//! Curves as chains of Bézier pieces, and the surfaces that they sweep.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, Rotation3, Unit};

use super::net::Net;
use super::{Spline, Weighted, unweighted, weighted};
use crate::chebyshev;
use crate::tolerance::EXPORTED;
use crate::{Conic, Curve, Frame, Point, Span, Surface, Vector};

/// A rational curve of Bézier pieces.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chain {
    /// The degree of each piece.
    pub degree: usize,
    /// The parameters at which pieces begin and end.
    pub breaks: Vec<f64>,
    /// The control points. Neighbouring pieces share one.
    pub controls: Vec<Weighted>,
}

pub(crate) fn bernstein(degree: usize, t: f64) -> Vec<f64> {
    let mut values = vec![0.0; degree + 1];
    values[0] = 1.0;
    for level in 1..=degree {
        for index in (0..=level).rev() {
            values[index] = values[index] * (1.0 - t)
                + if index > 0 {
                    values[index - 1] * t
                } else {
                    0.0
                };
        }
    }
    values
}

impl Chain {
    /// The chain of `span`: exact for a line, a conic or a cubic spline, and else within [`EXPORTED`].
    pub fn of(span: &Span) -> Self {
        match &span.curve {
            Curve::Line { .. } => Self {
                degree: 1,
                breaks: vec![0.0, 1.0],
                controls: [true, false]
                    .map(|start| weighted(span.tip(start), 1.0))
                    .into(),
            },
            Curve::Conic(conic) => {
                let mut controls = vec![weighted(span.tip(true), 1.0)];
                for [a, b] in span.pieces() {
                    let weight = (0.5 * (b - a)).cos();
                    let corner =
                        conic.centre + (span.curve.point(a.midpoint(b)) - conic.centre) / weight;
                    controls.extend([weighted(corner, weight), weighted(span.curve.point(b), 1.0)]);
                }
                Self {
                    degree: 2,
                    breaks: (0..=controls.len() / 2).map(|knot| knot as f64).collect(),
                    controls,
                }
            }
            Curve::Series(_) => match Self::fitted(span, 3, 0) {
                (cubic, true) => cubic,
                _ => Self::fitted(span, 7, 8).0,
            },
        }
    }

    /// A chain whose pieces are those of `span`, halved at most `deepest` times; and whether it follows the span.
    /// The breaks are spaced so that the speed does not jump.
    fn fitted(span: &Span, degree: usize, deepest: u32) -> (Self, bool) {
        let node = |index: f64| chebyshev::node(index, degree);
        let basis = DMatrix::from_fn(degree + 1, degree + 1, |row, column| {
            bernstein(degree, node(row as f64))[column]
        });
        let inverse = basis.clone().try_inverse().unwrap_or(basis);
        let checks: Vec<_> = (0..degree)
            .map(|index| node(index as f64 + 0.5))
            .map(|t| (t, bernstein(degree, t)))
            .collect();
        let (mut breaks, mut controls) = (vec![0.0], vec![weighted(span.tip(true), 1.0)]);
        let mut pending: Vec<([f64; 2], u32)> = span.pieces().map(|piece| (piece, 0)).collect();
        pending.reverse();
        let (mut speed, mut follows) = (None, true);
        while let Some(([a, b], depth)) = pending.pop() {
            let first = span.curve.point(a);
            let at = |fraction: f64| span.curve.point(a + (b - a) * fraction) - first;
            let samples: Vec<Vector> = (0..=degree).map(|index| at(node(index as f64))).collect();
            let net: Vec<Vector> = inverse
                .row_iter()
                .map(|row| {
                    samples
                        .iter()
                        .zip(&row)
                        .map(|(sample, share)| sample * *share)
                        .sum()
                })
                .collect();
            let strays = checks.iter().any(|(t, shares)| {
                (net.iter()
                    .zip(shares)
                    .map(|(point, share)| point * *share)
                    .sum::<Vector>()
                    - at(*t))
                .norm()
                    > EXPORTED
            });
            if strays && depth < deepest {
                pending.extend([
                    ([a.midpoint(b), b], depth + 1),
                    ([a, a.midpoint(b)], depth + 1),
                ]);
            } else if samples[degree].norm() > EXPORTED || pending.is_empty() && breaks.len() == 1 {
                // Within reason, since a section can all but stop.
                let last = breaks[breaks.len() - 1];
                let width = (net[1].norm() / speed.unwrap_or(net[1].norm()))
                    .max(1e-2 * last / breaks.len() as f64)
                    .min(1e2);
                breaks.push(last + width);
                controls.extend(net[1..].iter().map(|offset| weighted(first + offset, 1.0)));
                (speed, follows) = (
                    Some((net[degree] - net[degree - 1]).norm() / width),
                    follows && !strays,
                );
            }
        }
        (
            Self {
                degree,
                breaks,
                controls,
            },
            follows,
        )
    }

    /// The surface with this chain along u, whose control points each become a chain along v.
    fn swept(&self, path: impl Fn(Point) -> Self) -> Option<Surface> {
        let paths: Vec<Self> = self
            .controls
            .iter()
            .map(|control| path(unweighted(control)))
            .collect();
        let rows = paths
            .iter()
            .zip(&self.controls)
            .flat_map(|(path, control)| path.controls.iter().map(|point| point * control.w));
        let net = Net {
            counts: [self.controls.len(), paths[0].controls.len()],
            points: rows.collect(),
        };
        Spline::of_bezier(
            [self.degree, paths[0].degree],
            [self.breaks.clone(), paths[0].breaks.clone()],
            net,
        )
        .map(Surface::from)
    }
}

impl Surface {
    /// The spline that `profile` sweeps along the unit vector `way`. Its normal is the tangent crossed with that.
    /// `None` if it has no area.
    pub fn extrusion(profile: &Span, way: &Vector) -> Option<Self> {
        let length = profile.bounds().diameter();
        Chain::of(profile).swept(|origin| {
            Chain::of(&Span {
                curve: Curve::Line {
                    origin,
                    direction: *way,
                },
                start: 0.0,
                end: length,
            })
        })
    }

    /// The spline that `profile` sweeps about the z axis of `frame`. Its normal is the motion crossed with the
    /// tangent. `None` if it has no area.
    pub fn revolution(profile: &Span, frame: &Frame) -> Option<Self> {
        let backward = Rotation3::from_axis_angle(&Unit::new_unchecked(frame.z), -0.25 * TAU);
        Chain::of(profile).swept(|point| {
            let centre = frame.point(0.0, 0.0, frame.local(&point).z);
            Chain::of(
                &Conic::circle(centre, point - centre, backward * (point - centre), 1.0).whole(),
            )
        })
    }
}
