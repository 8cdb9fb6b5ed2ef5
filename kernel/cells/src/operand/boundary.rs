//! The boundary of one operand, before it meets any other.
//!
//! Its parts are *corners*, *rims* and *patches*, so that vertex, edge and face always mean cells.

use locule_geometry::planar::Stencil;
use locule_geometry::tolerance::{BESIDE, SMOOTH};
use locule_geometry::{Border, Bounds, BoxSet, Frame, Point, Region, Span, Surface, Vector};
use smallvec::SmallVec;

use super::Label;
use crate::tolerance::ToleranceLevel;

/// A polygon with more sides than this is not tested for convexity.
const MOST_CONVEX_SIDES: usize = 8;

/// A corner, a rim or a patch, by index. The order is that of their dimensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LocalElement(u32);

impl LocalElement {
    const SHIFT: u32 = 30;

    pub fn vertex(index: u32) -> Self {
        Self(index)
    }

    pub fn edge(index: u32) -> Self {
        Self(1 << Self::SHIFT | index)
    }

    pub fn face(index: u32) -> Self {
        Self(2 << Self::SHIFT | index)
    }

    pub fn dim(self) -> u32 {
        self.0 >> Self::SHIFT
    }

    pub fn index(self) -> usize {
        (self.0 & ((1 << Self::SHIFT) - 1)) as usize
    }

    pub fn bits(self) -> u32 {
        self.0
    }
}

#[derive(Clone, Debug)]
pub(crate) struct OperandVertex {
    pub point: Point,
    pub faces: SmallVec<[u32; 4]>,
}

#[derive(Clone, Debug)]
pub(crate) struct OperandEdge {
    pub span: Span,
    pub vertices: Option<[u32; 2]>,
    pub bounds: Bounds,
    /// The patches that it bounds, and whether each is on its left.
    pub faces: SmallVec<[(u32, bool); 2]>,
    /// Whether two patches meet here at an angle, so that whatever crosses it in one pierces the other.
    pub sharp: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct OperandFace {
    pub surface: Surface,
    /// Whether the surface's normal points into the solid.
    pub flipped: bool,
    /// Whether it is planar with straight rims, and so within the hull of its corners.
    pub polygon: bool,
    /// Whether it is a convex polygon.
    pub convex: bool,
    /// Its rims, and whether it is on the left of each as seen from the normal's side.
    pub edges: SmallVec<[(u32, bool); 4]>,
    /// Corners inside it.
    pub apexes: SmallVec<[u32; 2]>,
    pub bounds: Bounds,
    pub label: Label,
}

/// How to tell whether a point is inside. The swept forms do it without the boundary, which makes them
/// an independent check on it.
#[derive(Clone, Debug, Default)]
pub(crate) enum Interior {
    /// It is not a solid.
    #[default]
    None,
    Extruded {
        frame: Frame,
        stencil: Stencil,
        height: f64,
    },
    Revolved {
        frame: Frame,
        stencil: Stencil,
        angle: f64,
    },
    /// By counting the patches that a ray passes.
    Shell,
}

/// Every box here is padded by the widest tolerance that could apply.
#[derive(Clone, Debug)]
pub(crate) struct Boundary {
    pub vertices: Vec<OperandVertex>,
    pub edges: Vec<OperandEdge>,
    pub faces: Vec<OperandFace>,
    pub bounds: Bounds,
    /// See [`ToleranceLevel::grade`].
    pub import_level: u8,
    pub(super) interior: Interior,
    rim_search: BoxSet,
    patch_search: BoxSet,
}

impl Boundary {
    pub fn with_capacity(corners: usize, rims: usize, patches: usize) -> Self {
        Self {
            vertices: Vec::with_capacity(corners),
            edges: Vec::with_capacity(rims),
            faces: Vec::with_capacity(patches),
            bounds: Bounds::EMPTY,
            import_level: 0,
            interior: Interior::None,
            rim_search: BoxSet::default(),
            patch_search: BoxSet::default(),
        }
    }

    pub fn add_vertex(&mut self, point: Point) -> u32 {
        self.vertices.push(OperandVertex {
            point,
            faces: SmallVec::new(),
        });
        self.vertices.len() as u32 - 1
    }

    pub fn add_edge(&mut self, span: Span, corners: Option<[u32; 2]>) -> u32 {
        self.edges.push(OperandEdge {
            bounds: span.bounds(),
            span,
            vertices: corners,
            faces: SmallVec::new(),
            sharp: false,
        });
        self.edges.len() as u32 - 1
    }

    /// Adds a patch that is on the left of `rims` as seen from outside the solid.
    pub fn add_face(
        &mut self,
        surface: Surface,
        flipped: bool,
        rims: impl IntoIterator<Item = (u32, bool)>,
        label: Label,
    ) {
        let index = self.faces.len() as u32;
        let rims: SmallVec<[(u32, bool); 4]> = rims
            .into_iter()
            .map(|(rim, forward)| (rim, forward != flipped))
            .collect();
        let (mut bounds, mut polygon) = (Bounds::EMPTY, surface.is_plane());
        for &(rim, forward) in &rims {
            let rim = &mut self.edges[rim as usize];
            rim.faces.push((index, forward));
            bounds = bounds.union(&rim.bounds);
            polygon &= rim.span.is_straight();
            for corner in rim.vertices.into_iter().flatten() {
                let patches = &mut self.vertices[corner as usize].faces;
                if patches.last() != Some(&index) {
                    patches.push(index);
                }
            }
        }
        let left_of_all = |&(rim, _): &(u32, bool)| {
            let span = &self.edges[rim as usize].span;
            let ends = [BESIDE, 1.0 - BESIDE].map(|fraction| span.curve.point(span.at(fraction)));
            rims.iter().all(|other| {
                other.0 == rim
                    || ends
                        .iter()
                        .all(|end| self.inset(*other, &surface.frame.z, end) > 0.0)
            })
        };
        let convex = polygon && rims.len() <= MOST_CONVEX_SIDES && rims.iter().all(left_of_all);
        self.faces.push(OperandFace {
            surface,
            flipped,
            polygon,
            convex,
            edges: rims,
            apexes: SmallVec::new(),
            bounds,
            label,
        });
    }

    /// How far `point` is to the left of the line of a straight rim, in a plane with this `normal`.
    #[inline]
    pub(super) fn inset(&self, (rim, forward): (u32, bool), normal: &Vector, point: &Point) -> f64 {
        let (origin, direction) = self.edges[rim as usize].span.curve.jet(0.0);
        let inset = normal.cross(&direction).dot(&(point - origin));
        if forward { inset } else { -inset }
    }

    /// Puts `corner` inside the last patch.
    pub fn add_apex(&mut self, corner: u32) {
        let index = self.faces.len() - 1;
        let (patch, at) = (&mut self.faces[index], &mut self.vertices[corner as usize]);
        if !patch.apexes.contains(&corner) {
            patch.apexes.push(corner);
            patch.bounds = patch.bounds.with(at.point);
            at.faces.push(index as u32);
        }
    }

    pub fn finish(mut self, body: Interior, tolerance: f64) -> Self {
        let margin = 2.0 * ToleranceLevel::widest(self.import_level, tolerance);
        for index in 0..self.faces.len() {
            let patch = &self.faces[index];
            let bounds =
                if let Some(spline) = patch.surface.spline().filter(|_| patch.surface.bulges()) {
                    patch.bounds.union(&spline.hull())
                } else if patch.surface.is_closed() {
                    self.region(patch, tolerance).bounds(patch.bounds)
                } else {
                    patch.bounds
                };
            self.faces[index].bounds = bounds.padded(margin);
        }
        for rim in &mut self.edges {
            rim.bounds = rim.bounds.padded(margin);
            if let [(a, _), (b, _)] = rim.faces[..] {
                let [a, b] = [a, b].map(|patch| &self.faces[patch as usize].surface);
                let point = rim.span.witness().0;
                // The angle at a spline may change along the rim.
                rim.sharp = a.spline().or(b.spline()).is_none()
                    && a.normal(&point).cross(&b.normal(&point)).norm() > SMOOTH;
            }
        }
        self.bounds = match self.faces.is_empty() {
            true => Bounds::of(
                self.vertices
                    .iter()
                    .map(|corner| Bounds::around(corner.point, margin)),
            ),
            false => Bounds::of(self.faces.iter().map(|patch| patch.bounds)),
        };
        self.rim_search = BoxSet::new(&self.edges, |rim| rim.bounds);
        self.patch_search = BoxSet::new(&self.faces, |patch| patch.bounds);
        Self {
            interior: body,
            ..self
        }
    }

    pub fn is_solid(&self) -> bool {
        !matches!(self.interior, Interior::None)
    }

    #[inline]
    pub fn edges_near<'a>(&'a self, window: &Bounds, mut visit: impl FnMut(u32, &'a OperandEdge)) {
        self.rim_search.search(
            &self.edges,
            |rim| rim.bounds,
            window,
            |index, rim| visit(index as u32, rim),
        );
    }

    #[inline]
    pub fn faces_near<'a>(&'a self, window: &Bounds, mut visit: impl FnMut(u32, &'a OperandFace)) {
        self.patch_search.search(
            &self.faces,
            |patch| patch.bounds,
            window,
            |index, patch| visit(index as u32, patch),
        );
    }

    #[inline]
    pub(super) fn border(&self, (rim, forward): (u32, bool)) -> Border<'_> {
        let rim = &self.edges[rim as usize];
        Border {
            span: &rim.span,
            forward,
            corners: rim.vertices,
            bounds: &rim.bounds,
        }
    }

    pub fn region<'a>(&'a self, patch: &'a OperandFace, tolerance: f64) -> Region<'a> {
        Region::new(
            &patch.surface,
            patch.edges.iter().map(|rim| self.border(*rim)),
            tolerance,
        )
    }
}
