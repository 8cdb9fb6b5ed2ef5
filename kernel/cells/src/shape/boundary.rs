//! The boundary of one operand, before it meets any other.
//!
//! Its parts are *corners*, *rims* and *patches*, so that vertex, edge and face always mean cells.

use locule_geometry::tolerance::{BESIDE, CLOSED_GAP, SMOOTH};
use locule_geometry::{Border, Bounds, BoxSet, Frame, Place, Point, Region, Span, Surface, Vector, place};
use smallvec::SmallVec;

use super::Label;
use super::outline::Stencil;
use crate::store::Rung;

/// A polygon with more sides than this is not tested for convexity.
const MOST_CONVEX_SIDES: usize = 8;

/// A corner, a rim or a patch, by index. The order is that of their dimensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Part(u32);

impl Part {
    const SHIFT: u32 = 30;

    pub fn corner(index: u32) -> Self {
        Self(index)
    }

    pub fn rim(index: u32) -> Self {
        Self(1 << Self::SHIFT | index)
    }

    pub fn patch(index: u32) -> Self {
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
pub(crate) struct Corner {
    pub point: Point,
    pub patches: SmallVec<[u32; 4]>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rim {
    pub span: Span,
    pub corners: Option<[u32; 2]>,
    pub bounds: Bounds,
    /// The patches that it bounds, and whether each is on its left.
    pub patches: SmallVec<[(u32, bool); 2]>,
    /// Whether two patches meet here at an angle, so that whatever crosses it in one pierces the other.
    pub sharp: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Patch {
    pub surface: Surface,
    /// Whether the surface's normal points into the solid.
    pub flipped: bool,
    /// Whether it is planar with straight rims, and so within the hull of its corners.
    pub polygon: bool,
    /// Whether it is a convex polygon.
    pub convex: bool,
    /// Its rims, and whether it is on the left of each as seen from the normal's side.
    pub rims: SmallVec<[(u32, bool); 4]>,
    /// Corners inside it.
    pub apexes: SmallVec<[u32; 2]>,
    pub bounds: Bounds,
    pub label: Label,
}

/// How to tell whether a point is inside. The swept forms do it without the boundary, which makes them
/// an independent check on it.
#[derive(Clone, Debug, Default)]
pub(crate) enum Body {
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
    pub corners: Vec<Corner>,
    pub rims: Vec<Rim>,
    pub patches: Vec<Patch>,
    pub bounds: Bounds,
    /// See [`Rung::grade`].
    pub grade: u8,
    body: Body,
    rim_search: BoxSet,
    patch_search: BoxSet,
}

impl Boundary {
    pub fn with_capacity(corners: usize, rims: usize, patches: usize) -> Self {
        Self {
            corners: Vec::with_capacity(corners),
            rims: Vec::with_capacity(rims),
            patches: Vec::with_capacity(patches),
            bounds: Bounds::EMPTY,
            grade: 0,
            body: Body::None,
            rim_search: BoxSet::default(),
            patch_search: BoxSet::default(),
        }
    }

    pub fn add_corner(&mut self, point: Point) -> u32 {
        self.corners.push(Corner { point, patches: SmallVec::new() });
        self.corners.len() as u32 - 1
    }

    pub fn add_rim(&mut self, span: Span, corners: Option<[u32; 2]>) -> u32 {
        self.rims.push(Rim { bounds: span.bounds(), span, corners, patches: SmallVec::new(), sharp: false });
        self.rims.len() as u32 - 1
    }

    /// Adds a patch that is on the left of `rims` as seen from outside the solid.
    pub fn add_patch(
        &mut self,
        surface: Surface,
        flipped: bool,
        rims: impl IntoIterator<Item = (u32, bool)>,
        label: Label,
    ) {
        let index = self.patches.len() as u32;
        let rims: SmallVec<[(u32, bool); 4]> =
            rims.into_iter().map(|(rim, forward)| (rim, forward != flipped)).collect();
        let (mut bounds, mut polygon) = (Bounds::EMPTY, surface.is_plane());
        for &(rim, forward) in &rims {
            let rim = &mut self.rims[rim as usize];
            rim.patches.push((index, forward));
            bounds = bounds.union(&rim.bounds);
            polygon &= rim.span.is_straight();
            for corner in rim.corners.into_iter().flatten() {
                let patches = &mut self.corners[corner as usize].patches;
                if patches.last() != Some(&index) {
                    patches.push(index);
                }
            }
        }
        let left_of_all = |&(rim, _): &(u32, bool)| {
            let span = &self.rims[rim as usize].span;
            let ends = [BESIDE, 1.0 - BESIDE].map(|fraction| span.curve.point(span.at(fraction)));
            rims.iter()
                .all(|other| other.0 == rim || ends.iter().all(|end| self.inset(*other, &surface.frame.z, end) > 0.0))
        };
        let convex = polygon && rims.len() <= MOST_CONVEX_SIDES && rims.iter().all(left_of_all);
        self.patches.push(Patch { surface, flipped, polygon, convex, rims, apexes: SmallVec::new(), bounds, label });
    }

    /// How far `point` is to the left of the line of a straight rim, in a plane with this `normal`.
    #[inline]
    fn inset(&self, (rim, forward): (u32, bool), normal: &Vector, point: &Point) -> f64 {
        let (origin, direction) = self.rims[rim as usize].span.curve.jet(0.0);
        let inset = normal.cross(&direction).dot(&(point - origin));
        if forward { inset } else { -inset }
    }

    /// Puts `corner` inside the last patch.
    pub fn add_apex(&mut self, corner: u32) {
        let index = self.patches.len() - 1;
        let (patch, at) = (&mut self.patches[index], &mut self.corners[corner as usize]);
        if !patch.apexes.contains(&corner) {
            patch.apexes.push(corner);
            patch.bounds = patch.bounds.with(at.point);
            at.patches.push(index as u32);
        }
    }

    pub fn finish(mut self, body: Body, tolerance: f64) -> Self {
        let margin = 2.0 * Rung::widest(self.grade, tolerance);
        for index in 0..self.patches.len() {
            let patch = &self.patches[index];
            let bounds = if let Some(spline) = patch.surface.spline().filter(|_| patch.surface.bulges()) {
                patch.bounds.union(&spline.hull())
            } else if patch.surface.is_closed() {
                self.region(patch, tolerance).bounds(patch.bounds)
            } else {
                patch.bounds
            };
            self.patches[index].bounds = bounds.padded(margin);
        }
        for rim in &mut self.rims {
            rim.bounds = rim.bounds.padded(margin);
            if let [(a, _), (b, _)] = rim.patches[..] {
                let [a, b] = [a, b].map(|patch| &self.patches[patch as usize].surface);
                let point = rim.span.witness().0;
                // The angle at a spline may change along the rim.
                rim.sharp =
                    a.spline().or(b.spline()).is_none() && a.normal(&point).cross(&b.normal(&point)).norm() > SMOOTH;
            }
        }
        self.bounds = match self.patches.is_empty() {
            true => Bounds::of(self.corners.iter().map(|corner| Bounds::around(corner.point, margin))),
            false => Bounds::of(self.patches.iter().map(|patch| patch.bounds)),
        };
        self.rim_search = BoxSet::new(&self.rims, |rim| rim.bounds);
        self.patch_search = BoxSet::new(&self.patches, |patch| patch.bounds);
        Self { body, ..self }
    }

    pub fn is_solid(&self) -> bool {
        !matches!(self.body, Body::None)
    }

    #[inline]
    pub fn rims_near<'a>(&'a self, window: &Bounds, mut visit: impl FnMut(u32, &'a Rim)) {
        self.rim_search.search(&self.rims, |rim| rim.bounds, window, |index, rim| visit(index as u32, rim));
    }

    #[inline]
    pub fn patches_near<'a>(&'a self, window: &Bounds, mut visit: impl FnMut(u32, &'a Patch)) {
        self.patch_search.search(
            &self.patches,
            |patch| patch.bounds,
            window,
            |index, patch| visit(index as u32, patch),
        );
    }

    #[inline]
    fn border(&self, (rim, forward): (u32, bool)) -> Border<'_> {
        let rim = &self.rims[rim as usize];
        Border { span: &rim.span, forward, corners: rim.corners, bounds: &rim.bounds }
    }

    pub fn region<'a>(&'a self, patch: &'a Patch, tolerance: f64) -> Region<'a> {
        Region::new(&patch.surface, patch.rims.iter().map(|rim| self.border(*rim)), tolerance)
    }

    /// The part of a patch's closure that holds `point`, which is on its surface.
    #[inline]
    pub fn part_of_patch(&self, index: u32, point: &Point, tolerance: f64) -> Option<Part> {
        let patch = &self.patches[index as usize];
        if !patch.bounds.contains(point) {
            return None;
        }
        if patch.convex {
            // The side that the point is least inside of decides, unless the point is just off a corner.
            let insets = patch.rims.iter().map(|rim| (self.inset(*rim, &patch.surface.frame.z, point), rim.0));
            let (inset, rim) =
                insets.fold((f64::INFINITY, 0), |least, next| if next.0 < least.0 { next } else { least });
            if inset.abs() > tolerance {
                return (inset > 0.0).then_some(Part::patch(index));
            } else if (self.rims[rim as usize].span.closest(point).1 - point).norm_squared() <= tolerance * tolerance {
                return Some(self.part_of_rim(rim, point, tolerance));
            }
        }
        let Place { inside, distance, border } =
            place(&patch.surface, 0..patch.rims.len(), |k| self.border(patch.rims[k]), point, tolerance);
        if distance <= tolerance {
            return Some(self.part_of_rim(patch.rims[border].0, point, tolerance));
        }
        self.corner_among(patch.apexes.iter().copied(), point, tolerance).or(inside.then_some(Part::patch(index)))
    }

    #[inline]
    fn corner_among(&self, mut corners: impl Iterator<Item = u32>, point: &Point, tolerance: f64) -> Option<Part> {
        corners
            .find(|corner| (self.corners[*corner as usize].point - point).norm_squared() <= tolerance * tolerance)
            .map(Part::corner)
    }

    /// The part of a rim's closure that holds `point`, which is on it.
    #[inline]
    fn part_of_rim(&self, rim: u32, point: &Point, tolerance: f64) -> Part {
        self.corner_among(self.rims[rim as usize].corners.into_iter().flatten(), point, tolerance)
            .unwrap_or(Part::rim(rim))
    }

    /// The lowest part within `tolerance` of `point`. `surface` gives the surface that a patch was merged into.
    #[inline]
    pub fn part_at<'a>(&self, point: &Point, tolerance: f64, surface: impl Fn(u32) -> &'a Surface) -> Option<Part> {
        if self.patches.is_empty() {
            let on_rim = || {
                self.rims
                    .first()
                    .filter(|rim| (rim.span.closest(point).1 - point).norm() <= tolerance)
                    .map(|_| Part::rim(0))
            };
            return self.corner_among(0..self.corners.len() as u32, point, tolerance).or_else(on_rim);
        }
        let mut found: Option<Part> = None;
        self.patches_near(&Bounds::at(*point), |index, _| {
            if found.is_none_or(|part| part.dim() == 2) {
                let distance = surface(index).distance(point).abs();
                if distance <= 2.0 * tolerance {
                    let part = self
                        .part_of_patch(index, point, tolerance)
                        .filter(|part| part.dim() < 2 || distance <= tolerance);
                    found = part.into_iter().chain(found).min();
                }
            }
        });
        found
    }

    /// The rim or the patch that holds a curve through `point` whose ends are on these parts. The ends decide for a
    /// curve so short that `point` is within `tolerance` of parts that it only passes.
    pub fn part_between<'a>(
        &self,
        ends: [Part; 2],
        point: &Point,
        tolerance: f64,
        surface: impl Fn(u32) -> &'a Surface,
    ) -> Option<Part> {
        let mut found: Option<Part> = None;
        self.patches_at(ends[0], |index| {
            let (patch, holds) =
                (&self.patches[index as usize], |whole| ends.iter().all(|end| self.holds(whole, *end)));
            let is_along = |rim: &u32| {
                holds(Part::rim(*rim)) && (self.rims[*rim as usize].span.closest(point).1 - point).norm() <= tolerance
            };
            let is_inside = |whole: &Part| {
                holds(*whole)
                    && surface(index).distance(point).abs() <= tolerance
                    && self.region(patch, CLOSED_GAP * CLOSED_GAP * tolerance).contains(point)
            };
            let rim = patch.rims.iter().map(|rim| rim.0).find(is_along).map(Part::rim);
            found = rim.or_else(|| Some(Part::patch(index)).filter(is_inside)).into_iter().chain(found).min();
        });
        found
    }

    /// The patches whose closure holds `part`.
    #[inline]
    pub fn patches_at(&self, part: Part, mut visit: impl FnMut(u32)) {
        match part.dim() {
            0 => self.corners[part.index()].patches.iter().for_each(|patch| visit(*patch)),
            1 => self.rims[part.index()].patches.iter().for_each(|(patch, _)| visit(*patch)),
            _ => visit(part.index() as u32),
        }
    }

    /// Whether `part` is in the closure of `whole`.
    #[inline]
    pub fn holds(&self, whole: Part, part: Part) -> bool {
        let index = whole.index() as u32;
        match (whole.dim(), part.dim()) {
            (2, 0) => self.corners[part.index()].patches.contains(&index),
            (2, 1) => self.rims[part.index()].patches.iter().any(|(patch, _)| *patch == index),
            (1, 0) => self.rims[whole.index()].corners.is_some_and(|corners| corners.contains(&(part.index() as u32))),
            _ => whole == part,
        }
    }

    /// Whether the solid holds `point`, which is not on its boundary.
    pub fn contains(&self, point: &Point, tolerance: f64) -> bool {
        match &self.body {
            _ if !self.bounds.contains(point) => false,
            Body::None => false,
            Body::Extruded { frame, stencil, height } => {
                let local = frame.local(point);
                0.0 < local.z && local.z < *height && stencil.contains([local.x, local.y])
            }
            Body::Revolved { frame, stencil, angle } => {
                let local: Vector = frame.local(point);
                let within = *angle >= std::f64::consts::TAU
                    || local.y.atan2(local.x).rem_euclid(std::f64::consts::TAU) < *angle;
                within && stencil.contains([local.xy().norm(), local.z])
            }
            Body::Shell => self.shell_contains(point, tolerance),
        }
    }

    fn shell_contains(&self, point: &Point, tolerance: f64) -> bool {
        let mut odd = false;
        for ray in Span::rays(*point, 2.0 * self.bounds.diameter()) {
            let (mut hits, mut grazes, direction) = (0, false, ray.heading(point));
            self.patches_near(&ray.bounds(), |_, patch| {
                if patch.bounds.clip(point, &direction, [ray.start, ray.end]).is_some() {
                    let cast = self.region(patch, tolerance).cast(&ray);
                    (hits, grazes) = (hits + cast.hits.len(), grazes | cast.grazes);
                }
            });
            odd = hits % 2 == 1;
            if !grazes {
                break;
            }
        }
        odd
    }
}
