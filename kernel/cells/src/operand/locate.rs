//! Where a point is on a boundary, and whether it is inside.

use locule_geometry::tolerance::CLOSED_GAP;
use locule_geometry::{Bounds, Place, Point, Span, Surface, Vector, place};

use super::boundary::{Boundary, Interior, LocalElement};

impl Boundary {
    /// The part of a patch's closure that holds `point`, which is on its surface.
    #[inline]
    pub fn locate_on_face(
        &self,
        index: u32,
        point: &Point,
        tolerance: f64,
    ) -> Option<LocalElement> {
        let patch = &self.faces[index as usize];
        if !patch.bounds.contains(point) {
            return None;
        }
        if patch.convex {
            // The side that the point is least inside of decides, unless the point is just off a corner.
            let insets = patch
                .edges
                .iter()
                .map(|rim| (self.inset(*rim, &patch.surface.frame.z, point), rim.0));
            let (inset, rim) = insets.fold((f64::INFINITY, 0), |least, next| {
                if next.0 < least.0 { next } else { least }
            });
            if inset.abs() > tolerance {
                return (inset > 0.0).then_some(LocalElement::face(index));
            } else if (self.edges[rim as usize].span.closest(point).1 - point).norm_squared()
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
            0..patch.edges.len(),
            |k| self.border(patch.edges[k]),
            point,
            tolerance,
        );
        if distance <= tolerance {
            return Some(self.part_of_rim(patch.edges[border].0, point, tolerance));
        }
        self.corner_among(patch.apexes.iter().copied(), point, tolerance)
            .or(inside.then_some(LocalElement::face(index)))
    }

    #[inline]
    fn corner_among(
        &self,
        mut corners: impl Iterator<Item = u32>,
        point: &Point,
        tolerance: f64,
    ) -> Option<LocalElement> {
        corners
            .find(|corner| {
                (self.vertices[*corner as usize].point - point).norm_squared()
                    <= tolerance * tolerance
            })
            .map(LocalElement::vertex)
    }

    /// The part of a rim's closure that holds `point`, which is on it.
    #[inline]
    fn part_of_rim(&self, rim: u32, point: &Point, tolerance: f64) -> LocalElement {
        self.corner_among(
            self.edges[rim as usize].vertices.into_iter().flatten(),
            point,
            tolerance,
        )
        .unwrap_or(LocalElement::edge(rim))
    }

    /// The lowest part within `tolerance` of `point`. `surface` gives the surface that a patch was merged into.
    #[inline]
    pub fn locate<'a>(
        &self,
        point: &Point,
        tolerance: f64,
        surface: impl Fn(u32) -> &'a Surface,
    ) -> Option<LocalElement> {
        if self.faces.is_empty() {
            let on_rim = || {
                self.edges
                    .first()
                    .filter(|rim| (rim.span.closest(point).1 - point).norm() <= tolerance)
                    .map(|_| LocalElement::edge(0))
            };
            return self
                .corner_among(0..self.vertices.len() as u32, point, tolerance)
                .or_else(on_rim);
        }
        let mut found: Option<LocalElement> = None;
        self.faces_near(&Bounds::at(*point), |index, _| {
            if found.is_none_or(|part| part.dim() == 2) {
                let distance = surface(index).distance(point).abs();
                if distance <= 2.0 * tolerance {
                    let part = self
                        .locate_on_face(index, point, tolerance)
                        .filter(|part| part.dim() < 2 || distance <= tolerance);
                    found = part.into_iter().chain(found).min();
                }
            }
        });
        found
    }

    /// Whether `point`, which is on `part`, is also inside a patch that is no neighbour of it. Only a shell that was
    /// given face by face can touch itself so.
    pub fn touches_itself(&self, part: LocalElement, point: &Point, tolerance: f64) -> bool {
        let mut touches = false;
        if matches!(self.interior, Interior::Shell) {
            self.faces_near(&Bounds::at(*point), |index, patch| {
                let mut is_neighbour = self.holds(LocalElement::face(index), part);
                if !is_neighbour {
                    let borders = |own: u32| {
                        patch.edges.iter().any(|rim| {
                            self.holds(LocalElement::face(own), LocalElement::edge(rim.0))
                        })
                    };
                    self.faces_at(part, |own| is_neighbour |= borders(own));
                }
                touches |= !is_neighbour
                    && patch.surface.distance(point).abs() <= tolerance
                    && self.locate_on_face(index, point, tolerance)
                        == Some(LocalElement::face(index));
            });
        }
        touches
    }

    /// The rim or the patch that holds a curve through `point` whose ends are on these parts. The ends decide for a
    /// curve so short that `point` is within `tolerance` of parts that it only passes.
    pub fn locate_between<'a>(
        &self,
        ends: [LocalElement; 2],
        point: &Point,
        tolerance: f64,
        surface: impl Fn(u32) -> &'a Surface,
    ) -> Option<LocalElement> {
        let mut found: Option<LocalElement> = None;
        self.faces_at(ends[0], |index| {
            let (patch, holds) = (&self.faces[index as usize], |whole| {
                ends.iter().all(|end| self.holds(whole, *end))
            });
            let is_along = |rim: &u32| {
                holds(LocalElement::edge(*rim))
                    && (self.edges[*rim as usize].span.closest(point).1 - point).norm() <= tolerance
            };
            let is_inside = |whole: &LocalElement| {
                holds(*whole)
                    && surface(index).distance(point).abs() <= tolerance
                    && self
                        .region(patch, CLOSED_GAP * CLOSED_GAP * tolerance)
                        .contains(point)
            };
            let rim = patch
                .edges
                .iter()
                .map(|rim| rim.0)
                .find(is_along)
                .map(LocalElement::edge);
            found = rim
                .or_else(|| Some(LocalElement::face(index)).filter(is_inside))
                .into_iter()
                .chain(found)
                .min();
        });
        found
    }

    /// The patches whose closure holds `part`.
    #[inline]
    pub fn faces_at(&self, part: LocalElement, mut visit: impl FnMut(u32)) {
        match part.dim() {
            0 => self.vertices[part.index()]
                .faces
                .iter()
                .for_each(|patch| visit(*patch)),
            1 => self.edges[part.index()]
                .faces
                .iter()
                .for_each(|(patch, _)| visit(*patch)),
            _ => visit(part.index() as u32),
        }
    }

    /// Whether `part` is in the closure of `whole`.
    #[inline]
    pub fn holds(&self, whole: LocalElement, part: LocalElement) -> bool {
        let index = whole.index() as u32;
        match (whole.dim(), part.dim()) {
            (2, 0) => self.vertices[part.index()].faces.contains(&index),
            (2, 1) => self.edges[part.index()]
                .faces
                .iter()
                .any(|(patch, _)| *patch == index),
            (1, 0) => self.edges[whole.index()]
                .vertices
                .is_some_and(|corners| corners.contains(&(part.index() as u32))),
            _ => whole == part,
        }
    }

    /// Whether the solid holds `point`, which is not on its boundary.
    pub fn contains(&self, point: &Point, tolerance: f64) -> bool {
        match &self.interior {
            _ if !self.bounds.contains(point) => false,
            Interior::None => false,
            Interior::Extruded {
                frame,
                stencil,
                height,
            } => {
                let local = frame.local(point);
                0.0 < local.z && local.z < *height && stencil.contains([local.x, local.y])
            }
            Interior::Revolved {
                frame,
                stencil,
                angle,
            } => {
                let local: Vector = frame.local(point);
                let within = *angle >= std::f64::consts::TAU
                    || local.y.atan2(local.x).rem_euclid(std::f64::consts::TAU) < *angle;
                within && stencil.contains([local.xy().norm(), local.z])
            }
            Interior::Shell => self.shell_contains(point, tolerance),
        }
    }

    /// By the parity of a ray that grazes nothing. A solid with gaps may leak, so there two rays must agree.
    fn shell_contains(&self, point: &Point, tolerance: f64) -> bool {
        let (mut odd, mut votes) = (false, [0; 2]);
        for ray in Span::rays(*point, 2.0 * self.bounds.diameter()) {
            let (mut hits, mut grazes, direction) = (0, false, ray.heading(point));
            self.faces_near(&ray.bounds(), |_, patch| {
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
            if votes[usize::from(odd)] > u8::from(self.import_level > 0) {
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
