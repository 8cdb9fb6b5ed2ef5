//! Fits the section with a spline to its two patches.
//!
//! A spline meets its neighbours only to within the tolerance. So where a rim lies in the other surface, the section
//! wavers beside the rim, and is not wanted: the rim is the edge. And where the surfaces become tangent, a branch
//! stops short, and is carried on to the vertex that it was heading for.

use locule_geometry::tolerance::{ON_SECTION, contact_zone};
use locule_geometry::{Point, Section, Span, Surface};

use super::Failure;
use crate::store::{Complex, Element};

/// Two patches, of which one at least is on a spline.
pub(super) struct Crossing<'a> {
    complex: &'a Complex,
    patches: [Element; 2],
    surfaces: [&'a Surface; 2],
    tolerance: f64,
}

impl<'a> Crossing<'a> {
    /// `None` if both are analytic.
    pub fn of(complex: &'a Complex, patches: [Element; 2]) -> Option<Self> {
        let surfaces = patches.map(|patch| complex.surface(complex.carrier(patch).surface));
        surfaces[0].spline().or(surfaces[1].spline())?;
        Some(Self {
            complex,
            patches,
            surfaces,
            tolerance: complex.tolerance_of(&patches),
        })
    }

    fn is_on_both(&self, point: &Point, tolerances: f64) -> bool {
        self.surfaces
            .iter()
            .all(|surface| surface.distance(point).abs() <= tolerances * self.tolerance)
    }

    /// Whether the surfaces stay together all the way from `point` to a rim, and along that for as far again, or for
    /// this `length`. A rim that merely passes through the section does not, nor one that continues it.
    fn is_at_rim(&self, point: &Point, length: f64) -> bool {
        self.patches.iter().any(|patch| {
            let boundary = &self.complex.operands[patch.operand].boundary;
            let spans = boundary.faces[patch.local.index()]
                .edges
                .iter()
                .map(|rim| &boundary.edges[rim.0 as usize].span);
            let mut feet: Vec<_> = spans.map(|span| (span.closest(point), span)).collect();
            feet.sort_by(|a, b| (a.0.1 - point).norm().total_cmp(&(b.0.1 - point).norm()));
            feet.iter().take(2).any(|&((t, foot), span)| {
                let (offset, velocity) = (foot - point, span.curve.jet(t).1);
                let step = length.max(offset.norm()) / velocity.norm();
                let is_abreast = offset.dot(&velocity.normalize()).abs()
                    <= 0.7 * offset.norm() + ON_SECTION * self.tolerance;
                let mut beside = [t - step, t + step]
                    .into_iter()
                    .map(|t| span.unwrapped(t))
                    .filter(|t| (span.start..=span.end).contains(t));
                let is_together = |share: f64| {
                    let (on_chord, slack) = (
                        point.lerp(&foot, share),
                        0.2 * offset.norm() + self.tolerance,
                    );
                    let between = self.surfaces[0].project(&on_chord);
                    (between - on_chord).norm() <= slack && self.is_on_both(&between, 2.0)
                };
                is_abreast
                    && self.is_on_both(&foot, 1.0)
                    && beside.any(|t| self.is_on_both(&span.curve.point(t), 2.0))
                    && [0.3, 0.7].into_iter().all(is_together)
            })
        })
    }

    /// Whether `point` is inside both patches, and belongs to no rim.
    fn is_free(&self, point: &Point) -> bool {
        let is_inside = |patch: &Element| {
            self.complex.operands[patch.operand]
                .boundary
                .locate_on_face(patch.local.index() as u32, point, self.tolerance)
                == Some(patch.local)
        };
        self.patches.iter().all(is_inside) && !self.is_at_rim(point, 0.0)
    }

    /// The parameters at which `span` passes a vertex on both patches. A loop may begin and end at one.
    pub fn stops(&self, span: &Span, vertex: &Point) -> impl Iterator<Item = f64> + use<> {
        let is_at = |start: bool| {
            !span.is_closed() && (span.tip(start) - vertex).norm() <= 0.01 * self.tolerance
        };
        let (t, foot) = span.closest(vertex);
        // A vertex that is a tolerance off one surface is farther off a shallow section.
        let is_on = (foot - vertex).norm() <= ON_SECTION * self.tolerance
            && self.is_on_both(&self.surfaces[0].project(&foot.lerp(vertex, 0.5)), 2.0);
        if is_at(true) && is_at(false) {
            [Some(span.start), Some(span.end)]
        } else {
            [is_on.then_some(t), None]
        }
        .into_iter()
        .flatten()
    }

    /// Checks that a curve of contact runs nowhere inside both patches before its first stop or after its last.
    /// Nothing else would show that it is lost, since the owners are the same on both its sides.
    pub fn check_covered(
        &self,
        contact: &Span,
        stops: impl Iterator<Item = f64>,
    ) -> Result<(), Failure> {
        let (first, last) = stops.fold((contact.end, contact.start), |(first, last), t| {
            (t.min(first), t.max(last))
        });
        for (stop, tip) in [(first, contact.start), (last, contact.end)]
            .into_iter()
            .filter(|_| !contact.is_closed())
        {
            let is_apart = |point: &Point| {
                (point - contact.curve.point(stop)).norm() > contact_zone(self.tolerance)
            };
            let beyond =
                [0.03, 0.15, 0.5].map(|share| contact.curve.point(stop + (tip - stop) * share));
            if let Some(lost) = beyond
                .iter()
                .find(|point| is_apart(point) && self.is_free(point))
            {
                return Err(Failure::new(
                    *lost,
                    &self.patches,
                    "a contact with a spline ends at no vertex",
                ));
            }
        }
        Ok(())
    }

    /// Whether a piece of a section only repeats a rim.
    pub fn repeats_rim(&self, piece: &Span) -> bool {
        let marks = [0.5, 0.15, 0.85].map(|fraction| piece.curve.point(piece.at(fraction)));
        marks
            .iter()
            .all(|mark| self.is_at_rim(mark, 0.5 * (marks[2] - marks[1]).norm()))
    }

    /// Drops from `section` the contacts that belong to rims.
    pub fn sift(&self, section: &mut Section) -> Result<(), Failure> {
        if let Some(doubt) = section.doubts.iter().find(|doubt| self.is_free(doubt)) {
            return Err(Failure::new(
                *doubt,
                &self.patches,
                "a spline is too nearly tangent to a face to be intersected",
            ));
        }
        section.points.retain(|point| self.is_free(point));
        section.contacts.retain(|span| {
            (0..16).any(|step| {
                self.is_free(&span.curve.point(span.at((f64::from(step) + 0.5) / 16.0)))
            })
        });
        Ok(())
    }

    /// A branch, with each end carried on to the nearest of the `vertices` that the surfaces stay together up to.
    pub fn completed(&self, branch: &Span, vertices: &[Point]) -> Result<Span, Failure> {
        let mut span = branch.clone();
        for start in [true, false].into_iter().filter(|_| !branch.is_closed()) {
            let tip = branch.tip(start);
            let onward = branch
                .curve
                .jet(if start { branch.start } else { branch.end })
                .1
                .normalize()
                * if start { -1.0 } else { 1.0 };
            let is_ahead =
                |vertex: &&Point| (*vertex - tip).dot(&onward) > 0.2 * (*vertex - tip).norm();
            let nearest = vertices
                .iter()
                .filter(is_ahead)
                .min_by(|a, b| (*a - tip).norm().total_cmp(&(*b - tip).norm()));
            let is_bridged = |vertex: &&Point| {
                [0.5, 0.2, 0.8]
                    .into_iter()
                    .all(|share| self.is_on_both(&tip.lerp(vertex, share), 2.0))
            };
            match nearest.filter(is_bridged) {
                Some(vertex) if (vertex - tip).norm() > 0.01 * self.tolerance => {
                    span = span.extended(start, vertex)
                }
                _ if vertices
                    .iter()
                    .all(|vertex| (vertex - tip).norm() > ON_SECTION * self.tolerance)
                    && self.is_free(&tip) =>
                {
                    return Err(Failure::new(
                        tip,
                        &self.patches,
                        "a section with a spline ends at no vertex",
                    ));
                }
                _ => {}
            }
        }
        Ok(span)
    }
}
