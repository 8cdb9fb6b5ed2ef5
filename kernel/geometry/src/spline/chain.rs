//! Curves as chains of Bézier pieces, and the surfaces that they sweep.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, Rotation3, Unit};

use super::net::Net;
use super::{Spline, Weighted, unweighted, weighted};
use crate::chebyshev;
use crate::tolerance::EXPORTED;
use crate::{Conic, Curve, Frame, Point, Span, Surface, Vector};

/// The degree of a chain for a curve that is not a cubic spline.
const GENERAL_DEGREE: usize = 7;

/// How often a piece of such a curve is halved at most.
const MOST_HALVINGS: u32 = 8;

/// Relative to the mean so far: the narrowest range of the parameter that a piece gets.
const NARROWEST_PIECE: f64 = 1e-2;

/// The widest such range. That of the first piece is 1.
const WIDEST_PIECE: f64 = 1e2;

/// Interpolates arcs by Bézier curves of one degree, at the Chebyshev nodes.
pub(super) struct BezierFit {
    degree: usize,
    /// Takes the samples to the control points.
    inverse: DMatrix<f64>,
    /// The fractions between the nodes, each with the Bernstein polynomials there.
    checks: Vec<(f64, Vec<f64>)>,
}

/// The Bézier curve for one arc. Its points are offsets from the arc's start.
struct FittedArc {
    start: Point,
    chord: Vector,
    controls: Vec<Vector>,
    /// Whether it is farther than [`EXPORTED`] from the arc.
    strays: bool,
}

impl BezierFit {
    pub fn new(degree: usize) -> Self {
        let basis = DMatrix::from_fn(degree + 1, degree + 1, |row, column| {
            bernstein(degree, chebyshev::node(row as f64, degree))[column]
        });
        let mut checks = Vec::new();
        for index in 0..degree {
            let fraction = chebyshev::node(index as f64 + 0.5, degree);
            checks.push((fraction, bernstein(degree, fraction)));
        }
        Self {
            degree,
            inverse: basis.clone().try_inverse().unwrap_or(basis),
            checks,
        }
    }

    fn arc(&self, curve: &Curve, [a, b]: [f64; 2]) -> FittedArc {
        let start = curve.point(a);
        let offset_at = |fraction: f64| curve.point(a + (b - a) * fraction) - start;
        let controls = self.controls(&self.samples(&offset_at));
        FittedArc {
            start,
            chord: offset_at(1.0),
            strays: self.strays(&controls, &offset_at, EXPORTED),
            controls,
        }
    }

    /// The values at the nodes of a `path` that runs from 0 to 1.
    pub fn samples(&self, path: &impl Fn(f64) -> Vector) -> Vec<Vector> {
        (0..=self.degree)
            .map(|index| path(chebyshev::node(index as f64, self.degree)))
            .collect()
    }

    /// The control points of the curve through `samples`.
    pub fn controls(&self, samples: &[Vector]) -> Vec<Vector> {
        let rows = self.inverse.row_iter();
        rows.map(|row| combine(samples, row.iter())).collect()
    }

    /// Whether, between the nodes, the curve with these `controls` is more than `slack` off `path`.
    pub fn strays(&self, controls: &[Vector], path: &impl Fn(f64) -> Vector, slack: f64) -> bool {
        self.checks.iter().any(|(fraction, shares)| {
            (combine(controls, shares.iter()) - path(*fraction)).norm() > slack
        })
    }
}

/// The sum of `vectors`, each times its share.
fn combine<'a>(vectors: &[Vector], shares: impl Iterator<Item = &'a f64>) -> Vector {
    vectors
        .iter()
        .zip(shares)
        .map(|(vector, share)| vector * *share)
        .sum()
}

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

/// The Bernstein polynomials of one degree at `t`.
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
    /// The chain of `span`: exact for a line, a conic or a cubic spline, and else within
    /// [`EXPORTED`].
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
                _ => Self::fitted(span, GENERAL_DEGREE, MOST_HALVINGS).0,
            },
        }
    }

    /// A chain whose pieces are those of `span`, halved at most `deepest` times; and whether it
    /// follows the span. The breaks are spaced so that the speed does not jump.
    fn fitted(span: &Span, degree: usize, deepest: u32) -> (Self, bool) {
        let fit = BezierFit::new(degree);
        let mut chain = Self {
            degree,
            breaks: vec![0.0],
            controls: vec![weighted(span.tip(true), 1.0)],
        };
        let mut pending: Vec<([f64; 2], u32)> = span.pieces().map(|piece| (piece, 0)).collect();
        pending.reverse();
        let mut speed = None;
        let mut follows = true;
        while let Some(([a, b], depth)) = pending.pop() {
            let arc = fit.arc(&span.curve, [a, b]);
            let is_last_chance = pending.is_empty() && chain.breaks.len() == 1;
            if arc.strays && depth < deepest {
                pending.push(([a.midpoint(b), b], depth + 1));
                pending.push(([a, a.midpoint(b)], depth + 1));
            } else if arc.chord.norm() > EXPORTED || is_last_chance {
                speed = Some(chain.append(&arc, speed));
                follows &= !arc.strays;
            }
        }
        (chain, follows)
    }

    /// Appends a piece that starts at this `speed`, and returns the speed at its end. Both are
    /// divided by the degree. The match is only within limits, since a section can all but stop.
    fn append(&mut self, arc: &FittedArc, speed: Option<f64>) -> f64 {
        let last_break = self.breaks[self.breaks.len() - 1];
        let first_step = arc.controls[1].norm();
        let narrowest = NARROWEST_PIECE * last_break / self.breaks.len() as f64;
        let width = (first_step / speed.unwrap_or(first_step))
            .max(narrowest)
            .min(WIDEST_PIECE);
        self.breaks.push(last_break + width);
        for offset in &arc.controls[1..] {
            self.controls.push(weighted(arc.start + offset, 1.0));
        }
        (arc.controls[self.degree] - arc.controls[self.degree - 1]).norm() / width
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
    /// The spline that `profile` sweeps along the unit vector `way`. Its normal is the tangent
    /// crossed with that. `None` if it has no area.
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

    /// The spline that `profile` sweeps about the z axis of `frame`. Its normal is the motion
    /// crossed with the tangent. `None` if it has no area.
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
