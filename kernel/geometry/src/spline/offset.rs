//! The surface at a constant distance from another.
//!
//! The offset of an analytic surface is one of the same kind. That of a spline is not rational, so
//! it is interpolated, on the spline's own pieces or on parts of them.

use super::chain::BezierFit;
use super::net::Net;
use super::{Foot, Spline, Uv, Weighted};
use crate::tolerance::HEALED;
use crate::{Form, Surface, Vector, chebyshev};

/// The degree of a fitted offset along both parameters.
const DEGREE: usize = 7;

/// mm. The error that is allowed along one parameter. The errors along the two together stay below
/// 10⁻⁵ mm, so that an edge on the true offset needs no healing.
const SLACK: f64 = 2e-6;

/// How often a piece is halved at most. Across a crease the offset is torn, and no halving helps.
const MOST_HALVINGS: u32 = 8;

/// The most patches in a fitted offset, which then takes about 40 MB.
const MOST_PATCHES: usize = 10_000;

/// The fractions of each piece at which the fit along the other parameter is tested.
const TESTED_FRACTIONS: [f64; 4] = [0.02, 0.35, 0.68, 0.98];

impl Surface {
    /// The surface that is `distance` along the normal from this one, with the same normal. It is
    /// exact, or for a spline good to 10⁻⁵ mm. `None` if a radius shrinks to nothing, or if a
    /// spline has a crease.
    #[doc(hidden)]
    pub fn offset(&self, distance: f64) -> Option<Self> {
        let grown = |radius: f64| (radius + distance > HEALED).then_some(radius + distance);
        let mut offset = self.clone();
        match &mut offset.form {
            Form::Plane => offset.frame.origin += self.frame.z * distance,
            Form::Cylinder { radius } | Form::Sphere { radius } => *radius = grown(*radius)?,
            Form::Torus { minor, .. } => *minor = grown(*minor)?,
            Form::Cone { radius, cos, .. } => *radius += distance / *cos,
            Form::Spline => {
                let fitter = Fitter {
                    basis: self.spline()?,
                    distance,
                    fit: BezierFit::new(DEGREE),
                };
                return fitter.spline().map(Self::from);
            }
        }
        Some(offset)
    }
}

struct Fitter<'a> {
    basis: &'a Spline,
    distance: f64,
    fit: BezierFit,
}

impl Fitter<'_> {
    fn spline(&self) -> Option<Spline> {
        let breaks = [self.breaks(0)?, self.breaks(1)?];
        if (breaks[0].len() - 1) * (breaks[1].len() - 1) > MOST_PATCHES {
            return None;
        }
        // Neighbouring patches share the samples on their common side, and so join exactly.
        let [us, vs] = [nodes(&breaks[0]), nodes(&breaks[1])];
        let samples = Net::from_fn([us.len(), vs.len()], |row, column| {
            self.point([us[row], vs[column]]).push(1.0)
        });
        let net = samples
            .with_lines(0, &|line| self.controls(line))
            .with_lines(1, &|line| self.controls(line));
        Spline::of_bezier([DEGREE; 2], breaks, net)
    }

    /// The point of the true offset.
    fn point(&self, uv: Uv) -> Vector {
        let jet = self.basis.jet(uv);
        let normal = self.basis.normal(&Foot { uv, jet, gap: 0.0 });
        jet.point.coords + normal * self.distance
    }

    /// The breaks of the basis along `axis`, and as many more as the fit needs.
    fn breaks(&self, axis: usize) -> Option<Vec<f64>> {
        let mut breaks = vec![0.0];
        let pieces = self.basis.axes[axis].breaks.array_windows();
        let mut pending: Vec<([f64; 2], u32)> = pieces.map(|piece| (*piece, 0)).collect();
        pending.reverse();
        while let Some(([from, to], depth)) = pending.pop() {
            if self.fits(axis, [from, to]) {
                breaks.push(to);
            } else if depth == MOST_HALVINGS {
                return None;
            } else {
                pending.push(([from.midpoint(to), to], depth + 1));
                pending.push(([from, from.midpoint(to)], depth + 1));
            }
        }
        Some(breaks)
    }

    /// Whether one polynomial follows the offset over this range of `axis`, all the way across.
    fn fits(&self, axis: usize, [from, to]: [f64; 2]) -> bool {
        for [low, high] in self.basis.axes[1 - axis].breaks.array_windows() {
            for across in TESTED_FRACTIONS {
                let path = |fraction: f64| {
                    let mut uv = [low + (high - low) * across; 2];
                    uv[axis] = from * (1.0 - fraction) + to * fraction;
                    self.point(uv)
                };
                let controls = self.fit.controls(&self.fit.samples(&path));
                if self.fit.strays(&controls, &path, SLACK) {
                    return false;
                }
            }
        }
        true
    }

    /// The Bézier points of the chain through a `line` of samples.
    fn controls(&self, line: &[Weighted]) -> Vec<Weighted> {
        let mut controls = vec![line[0]];
        for piece in line.windows(DEGREE + 1).step_by(DEGREE) {
            let start = piece[0].xyz();
            let offsets: Vec<Vector> = piece.iter().map(|sample| sample.xyz() - start).collect();
            for offset in &self.fit.controls(&offsets)[1..] {
                controls.push((start + offset).push(1.0));
            }
        }
        controls
    }
}

/// The parameters at which the pieces between `breaks` are sampled.
fn nodes(breaks: &[f64]) -> Vec<f64> {
    let mut nodes = vec![breaks[0]];
    for [from, to] in breaks.array_windows() {
        for index in 1..=DEGREE {
            let fraction = chebyshev::node(index as f64, DEGREE);
            nodes.push(from * (1.0 - fraction) + to * fraction);
        }
    }
    nodes
}
