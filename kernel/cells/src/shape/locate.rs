//! Where a point is on a boundary, and whether it is inside.

use locule_geometry::tolerance::CLOSED_GAP;
use locule_geometry::{Bounds, Place, Point, Span, Surface, Vector, place};

use super::boundary::{Body, Boundary, Part};

impl Boundary {
    /// The part of a patch's closure that holds `point`, which is on its surface.
    #[inline]
    pub fn part_of_patch(&self, index: u32, point: &Point, tolerance: f64) -> Option<Part> {
        let patch = &self.patches[index as usize];
        if !patch.bounds.contains(point) {
            return None;
        }
        if patch.convex {
            // The side that the point is least inside of decides, unless the point is just off a corner.
            let insets = patch
                .rims
                .iter()
                .map(|rim| (self.inset(*rim, &patch.surface.frame.z, point), rim.0));
            let (inset, rim) = insets.fold((f64::INFINITY, 0), |least, next| {
                if next.0 < least.0 { next } else { least }
            });
            if inset.abs() > tolerance {
                return (inset > 0.0).then_some(Part::patch(index));
            } else if (self.rims[rim as usize].span.closest(point).1 - point).norm_squared()
                <= tolerance * tolerance
            {
                return Some(self.part_of_rim(rim, point, tolerance));
            }
        }
        let Place {
            inside,
            distance,
            border,
        } = place(
            &patch.surface,
            0..patch.rims.len(),
            |k| self.border(patch.rims[k]),
            point,
            tolerance,
        );
        if distance <= tolerance {
            return Some(self.part_of_rim(patch.rims[border].0, point, tolerance));
        }
        self.corner_among(patch.apexes.iter().copied(), point, tolerance)
            .or(inside.then_some(Part::patch(index)))
    }

    #[inline]
    fn corner_among(
        &self,
        mut corners: impl Iterator<Item = u32>,
        point: &Point,
        tolerance: f64,
    ) -> Option<Part> {
        corners
            .find(|corner| {
                (self.corners[*corner as usize].point - point).norm_squared()
                    <= tolerance * tolerance
            })
            .map(Part::corner)
    }

    /// The part of a rim's closure that holds `point`, which is on it.
    #[inline]
    fn part_of_rim(&self, rim: u32, point: &Point, tolerance: f64) -> Part {
        self.corner_among(
            self.rims[rim as usize].corners.into_iter().flatten(),
            point,
            tolerance,
        )
        .unwrap_or(Part::rim(rim))
    }

    /// The lowest part within `tolerance` of `point`. `surface` gives the surface that a patch was merged into.
    #[inline]
    pub fn part_at<'a>(
        &self,
        point: &Point,
        tolerance: f64,
        surface: impl Fn(u32) -> &'a Surface,
    ) -> Option<Part> {
        if self.patches.is_empty() {
            let on_rim = || {
                self.rims
                    .first()
                    .filter(|rim| (rim.span.closest(point).1 - point).norm() <= tolerance)
                    .map(|_| Part::rim(0))
            };
            return self
                .corner_among(0..self.corners.len() as u32, point, tolerance)
                .or_else(on_rim);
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

    /// Whether `point`, which is on `part`, is also inside a patch that is no neighbour of it. Only a shell that was
    /// given face by face can touch itself so.
    pub fn touches_itself(&self, part: Part, point: &Point, tolerance: f64) -> bool {
        let mut touches = false;
        if matches!(self.body, Body::Shell) {
            self.patches_near(&Bounds::at(*point), |index, patch| {
                let mut is_neighbour = self.holds(Part::patch(index), part);
                if !is_neighbour {
                    let borders = |own: u32| {
                        patch
                            .rims
                            .iter()
                            .any(|rim| self.holds(Part::patch(own), Part::rim(rim.0)))
                    };
                    self.patches_at(part, |own| is_neighbour |= borders(own));
                }
                touches |= !is_neighbour
                    && patch.surface.distance(point).abs() <= tolerance
                    && self.part_of_patch(index, point, tolerance) == Some(Part::patch(index));
            });
        }
        touches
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
            let (patch, holds) = (&self.patches[index as usize], |whole| {
                ends.iter().all(|end| self.holds(whole, *end))
            });
            let is_along = |rim: &u32| {
                holds(Part::rim(*rim))
                    && (self.rims[*rim as usize].span.closest(point).1 - point).norm() <= tolerance
            };
            let is_inside = |whole: &Part| {
                holds(*whole)
                    && surface(index).distance(point).abs() <= tolerance
                    && self
                        .region(patch, CLOSED_GAP * CLOSED_GAP * tolerance)
                        .contains(point)
            };
            let rim = patch
                .rims
                .iter()
                .map(|rim| rim.0)
                .find(is_along)
                .map(Part::rim);
            found = rim
                .or_else(|| Some(Part::patch(index)).filter(is_inside))
                .into_iter()
                .chain(found)
                .min();
        });
        found
    }

    /// The patches whose closure holds `part`.
    #[inline]
    pub fn patches_at(&self, part: Part, mut visit: impl FnMut(u32)) {
        match part.dim() {
            0 => self.corners[part.index()]
                .patches
                .iter()
                .for_each(|patch| visit(*patch)),
            1 => self.rims[part.index()]
                .patches
                .iter()
                .for_each(|(patch, _)| visit(*patch)),
            _ => visit(part.index() as u32),
        }
    }

    /// Whether `part` is in the closure of `whole`.
    #[inline]
    pub fn holds(&self, whole: Part, part: Part) -> bool {
        let index = whole.index() as u32;
        match (whole.dim(), part.dim()) {
            (2, 0) => self.corners[part.index()].patches.contains(&index),
            (2, 1) => self.rims[part.index()]
                .patches
                .iter()
                .any(|(patch, _)| *patch == index),
            (1, 0) => self.rims[whole.index()]
                .corners
                .is_some_and(|corners| corners.contains(&(part.index() as u32))),
            _ => whole == part,
        }
    }

    /// Whether the solid holds `point`, which is not on its boundary.
    pub fn contains(&self, point: &Point, tolerance: f64) -> bool {
        match &self.body {
            _ if !self.bounds.contains(point) => false,
            Body::None => false,
            Body::Extruded {
                frame,
                stencil,
                height,
            } => {
                let local = frame.local(point);
                0.0 < local.z && local.z < *height && stencil.contains([local.x, local.y])
            }
            Body::Revolved {
                frame,
                stencil,
                angle,
            } => {
                let local: Vector = frame.local(point);
                let within = *angle >= std::f64::consts::TAU
                    || local.y.atan2(local.x).rem_euclid(std::f64::consts::TAU) < *angle;
                within && stencil.contains([local.xy().norm(), local.z])
            }
            Body::Shell => self.shell_contains(point, tolerance),
        }
    }

    /// By the parity of a ray that grazes nothing. A solid with gaps may leak, so there two rays must agree.
    fn shell_contains(&self, point: &Point, tolerance: f64) -> bool {
        let (mut odd, mut votes) = (false, [0; 2]);
        for ray in Span::rays(*point, 2.0 * self.bounds.diameter()) {
            let (mut hits, mut grazes, direction) = (0, false, ray.heading(point));
            self.patches_near(&ray.bounds(), |_, patch| {
                if patch
                    .bounds
                    .clip(point, &direction, [ray.start, ray.end])
                    .is_some()
                {
                    let cast = self.region(patch, tolerance).cast(&ray);
                    // The borders of a patch that is narrower than the gaps may cross, and then face outwards.
                    hits += cast
                        .hits
                        .iter()
                        .filter(|t| patch.bounds.contains(&ray.curve.point(**t)))
                        .count();
                    grazes |= cast.grazes;
                }
            });
            odd = hits % 2 == 1;
            votes[usize::from(odd)] += u8::from(!grazes);
            if votes[usize::from(odd)] > u8::from(self.grade > 0) {
                return odd;
            }
        }
        if votes[0] == votes[1] {
            odd
        } else {
            votes[1] > votes[0]
        }
    }
}
