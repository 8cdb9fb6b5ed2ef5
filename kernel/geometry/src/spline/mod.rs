//! Freeform surfaces, held as grids of rational Bézier patches.
//!
//! Both parameters run from 0 to 1. A spline is put in a standard form, which keeps its normal: if
//! it closes on itself one way, that is along u, and if it then has one pole, that is at v = 0. An
//! open side is continued a little, so that curves pass the edges that lie on it. An extrusion is
//! continued far, so that it can carry the faces of its copies, unless it would run into itself.

mod chain;
mod classify;
mod coincidence;
mod green;
mod jet;
mod knots;
mod local;
mod nearest;
mod net;
mod offset;
mod overlap;
mod standard;
mod tile;
mod tree;
mod uv_loop;

use std::sync::{Arc, OnceLock};

pub use self::chain::Chain;
pub(crate) use self::chain::bernstein;
pub(crate) use self::jet::Jet;
pub use self::knots::Knots;
pub(crate) use self::nearest::Foot;
use self::net::Net;
pub(crate) use self::tile::{Slab, Tile};
pub(crate) use self::tree::Leaf;
use self::tree::Tree;
pub(crate) use self::uv_loop::UvLoop;
use crate::{Bounds, Form, Frame, Point, Surface};

/// A control point times its weight, and then the weight.
pub type Weighted = nalgebra::Vector4<f64>;

/// The parameters u and v.
pub(crate) type Uv = [f64; 2];

/// `point` with a weight.
pub fn weighted(point: Point, weight: f64) -> Weighted {
    (point.coords * weight).push(weight)
}

/// The place of a control point.
pub fn unweighted(control: &Weighted) -> Point {
    (control.xyz() / control.w).into()
}

/// How a spline goes along one parameter.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// The degree of its pieces.
    pub degree: usize,
    /// Where they begin and end.
    pub breaks: Vec<f64>,
    /// Whether it ends where it begins.
    pub closed: bool,
    /// The point that the side at each end shrinks to, if it does.
    pub poles: [Option<Point>; 2],
    /// How far it is continued past each end.
    pub(crate) margins: [f64; 2],
}

impl Axis {
    pub(crate) fn pieces(&self) -> usize {
        self.breaks.len() - 1
    }

    /// The piece that holds `at`, or the nearest.
    pub(crate) fn piece(&self, at: f64) -> usize {
        self.breaks[1..self.pieces()].partition_point(|knot| *knot <= at)
    }

    pub(crate) fn wrapped(&self, at: f64) -> f64 {
        if self.closed && !(0.0..=1.0).contains(&at) {
            at - at.floor()
        } else {
            at
        }
    }

    /// The parameter for the same place as `at` that is nearest `other`.
    pub(crate) fn beside(&self, at: f64, other: f64) -> f64 {
        if self.closed {
            at - (at - other).round()
        } else {
            at
        }
    }

    /// The range of the parameter, with its margins.
    pub(crate) fn range(&self) -> [f64; 2] {
        if self.closed {
            [f64::NEG_INFINITY, f64::INFINITY]
        } else {
            [-self.margins[0], 1.0 + self.margins[1]]
        }
    }

    fn is_straight(&self) -> bool {
        self.degree == 1 && self.pieces() == 1
    }
}

/// A NURBS surface.
#[derive(Clone)]
pub struct Spline {
    axes: [Axis; 2],
    net: Net,
    /// The diagonal of its control points, as they were given.
    size: f64,
    hull: Bounds,
    /// For each piece, row after row, the coefficients of [`Net::powers`].
    powers: Vec<Weighted>,
    tree: OnceLock<Tree>,
    totals: OnceLock<[f64; 2]>,
}

impl Spline {
    fn assembled(axes: [Axis; 2], net: Net, size: f64) -> Self {
        let hull = Bounds::of(net.positions().map(Bounds::at));
        let mut spline = Self {
            axes,
            net,
            size,
            hull,
            powers: Vec::new(),
            tree: OnceLock::new(),
            totals: OnceLock::new(),
        };
        for row in 0..spline.axes[0].pieces() {
            for column in 0..spline.axes[1].pieces() {
                let powers = spline.patch([row, column]).powers();
                spline.powers.extend(powers.points);
            }
        }
        spline
    }

    /// How it goes along u and along v.
    pub fn axes(&self) -> &[Axis; 2] {
        &self.axes
    }

    /// Its Bézier points, in a row for each step along u. Neighbouring pieces share theirs.
    pub fn controls(&self) -> impl Iterator<Item = &[Weighted]> {
        self.net.points.chunks(self.net.counts[1])
    }

    /// A box around it.
    pub fn hull(&self) -> Bounds {
        self.hull
    }

    pub(crate) fn size(&self) -> f64 {
        self.size
    }

    /// The parameters for the same place as `uv` that are nearest `other`.
    pub(crate) fn beside(&self, uv: Uv, other: Uv) -> Uv {
        [0, 1].map(|axis| self.axes[axis].beside(uv[axis], other[axis]))
    }

    /// The Bézier patch of one piece.
    fn patch(&self, piece: [usize; 2]) -> Net {
        let [p, q] = [0, 1].map(|axis| self.axes[axis].degree);
        Net::from_fn([p + 1, q + 1], |row, column| {
            self.net.at(piece[0] * p + row, piece[1] * q + column)
        })
    }

    pub(crate) fn poles(&self) -> impl Iterator<Item = Point> {
        self.axes.iter().flat_map(|axis| axis.poles).flatten()
    }

    pub(crate) fn is_ring(&self) -> bool {
        self.axes[1].closed
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.is_ring() || self.axes[0].closed && self.axes[1].poles.iter().all(Option::is_some)
    }

    /// Whether each of its points is on a straight line between two sides.
    pub(crate) fn is_ruled(&self) -> bool {
        self.axes.iter().any(Axis::is_straight) && self.poles().next().is_none()
    }

    pub(crate) fn placed(&self, frame: &Frame) -> Self {
        let mut axes = self.axes.clone();
        for axis in &mut axes {
            axis.poles = axis.poles.map(|pole| Some(frame.place(&pole?)));
        }
        let points = self
            .net
            .points
            .iter()
            .map(|control| weighted(frame.place(&unweighted(control)), control.w));
        Self::assembled(
            axes,
            Net {
                counts: self.net.counts,
                points: points.collect(),
            },
            self.size,
        )
    }
}

impl PartialEq for Spline {
    fn eq(&self, other: &Self) -> bool {
        self.axes == other.axes && self.net == other.net
    }
}

impl std::fmt::Debug for Spline {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Spline")
            .field("axes", &self.axes)
            .field("hull", &self.hull)
            .finish_non_exhaustive()
    }
}

impl From<Spline> for Surface {
    fn from(spline: Spline) -> Self {
        Self {
            frame: Frame::WORLD.at(spline.jet([0.5; 2]).point),
            form: Form::Spline,
            spline: Some(Arc::new(spline)),
        }
    }
}
