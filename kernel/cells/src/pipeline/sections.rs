//! Intersects the boundaries of operands whose boxes meet.
//!
//! Each pair or triple of operands is the work of its smallest member, so a stock that meets 10,000
//! holes has almost nothing to do. The results are section curves, and *candidates* for vertices:
//! corners, rims through patches, rims across rims, singular points, and sections through a third patch.

use locule_geometry::{
    Bounds, Contact, Curve, Meeting, Point, Span, intersect_curve_surface, intersect_curves,
    intersect_surfaces,
};
use smallvec::SmallVec;

use super::freeform::Crossing;
use super::{Failure, Halt, Pass};
use crate::operand::{Boundary, LocalElement, OperandFace};
use crate::store::{Complex, Element, OperandKey};
use crate::tolerance::ToleranceLevel;
use crate::work::{distinct, map};

/// A point that has to be a vertex.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub point: Point,
    /// How far away the true point may be.
    pub spread: f32,
    pub rung: ToleranceLevel,
    /// What it was found on; the last may repeat.
    pub on: [Element; 3],
}

/// A section curve of a patch of the task's operand and a patch of a larger one.
#[derive(Debug)]
pub(super) struct Cut {
    pub patch: u32,
    pub other: Element,
    pub span: Span,
    /// Whether a spline touches the other surface along it.
    pub is_contact: bool,
}

#[derive(Debug)]
pub(super) struct Task {
    pub operand: OperandKey,
    /// The operands whose boxes meet its own, itself included, ascending.
    pub near: SmallVec<[OperandKey; 8]>,
    pub cuts: Vec<Cut>,
    /// The singular points of all its sections.
    pub singular: Vec<Point>,
    pub candidates: Vec<Candidate>,
}

impl Pass<'_> {
    pub(super) fn sections(&self, fresh: &[OperandKey]) -> Result<Vec<Task>, Halt> {
        let complex = &*self.complex;
        let mut operands = fresh.to_vec();
        if fresh.len() < complex.operands.len() {
            let smaller = |key: &OperandKey| {
                let mut near = complex.operands_near(&complex.operands[*key].bounds);
                near.retain(|other| complex.rank(*other) <= complex.rank(*key));
                near
            };
            operands = distinct(map(fresh, 64, smaller).into_iter().flatten());
        }
        let runs = self.each(&operands, 24, |operand, tasks: &mut Vec<Task>| {
            tasks.push(Worker::new(complex, *operand).run()?);
            Ok(())
        })?;
        Ok(runs.into_iter().flatten().collect())
    }
}

/// A patch of a larger operand that may meet the patch in hand.
struct Partner {
    element: Element,
    window: Bounds,
    /// Its curves among the task's cuts, or `None` if both operands are old and were not intersected.
    cuts: Option<std::ops::Range<usize>>,
}

struct Worker<'a> {
    complex: &'a Complex,
    task: Task,
}

impl<'a> Worker<'a> {
    fn new(complex: &'a Complex, operand: OperandKey) -> Self {
        let near = complex.operands_near(&complex.operands[operand].bounds);
        Self {
            complex,
            task: Task {
                operand,
                near,
                cuts: Vec::new(),
                singular: Vec::new(),
                candidates: Vec::new(),
            },
        }
    }

    fn boundary(&self, operand: OperandKey) -> &'a Boundary {
        &self.complex.operands[operand].boundary
    }

    fn run(mut self) -> Result<Task, Failure> {
        let (complex, operand) = (self.complex, self.task.operand);
        let (own, fresh) = (self.boundary(operand), complex.operands.is_fresh(operand));
        let larger: SmallVec<[OperandKey; 16]> = self
            .task
            .near
            .iter()
            .copied()
            .filter(|other| complex.rank(*other) > complex.rank(operand))
            .collect();
        if fresh {
            let rung = complex.operands[operand].level;
            let on = |index: u32| {
                [Element {
                    operand,
                    local: LocalElement::vertex(index),
                }; 3]
            };
            self.task
                .candidates
                .extend((0..).zip(&own.vertices).map(|(index, corner)| Candidate {
                    point: corner.point,
                    spread: 0.0,
                    rung,
                    on: on(index),
                }));
        }
        for &other in larger
            .iter()
            .filter(|other| fresh || complex.operands.is_fresh(**other))
        {
            self.pierce(operand, other);
            self.pierce(other, operand);
            if let ([], [], [a], [b]) = (
                &own.faces[..],
                &self.boundary(other).faces[..],
                &own.edges[..],
                &self.boundary(other).edges[..],
            ) {
                let on = [operand, other, other].map(|operand| Element {
                    operand,
                    local: LocalElement::edge(0),
                });
                intersect_curves(&a.span, &b.span, complex.tolerance_of(&on))
                    .iter()
                    .for_each(|contact| self.add(contact, 1.0, on));
            }
        }
        let mut partners = Vec::new();
        for (index, patch) in (0..).zip(&own.faces) {
            let element = Element {
                operand,
                local: LocalElement::face(index),
            };
            if fresh
                || larger.iter().any(|other| {
                    complex.operands.is_fresh(*other)
                        && complex.operands[*other].bounds.meets(&patch.bounds)
                })
            {
                self.cut(element, &larger, &mut partners)?;
                self.triples(element, &partners);
                partners.clear();
            }
        }
        self.task.cuts.shrink_to_fit();
        Ok(self.task)
    }

    fn add(&mut self, contact: &Contact, doubt: f64, on: [Element; 3]) {
        self.task.candidates.push(Candidate {
            point: contact.point,
            spread: (contact.spread * doubt) as f32,
            rung: self.complex.level_of(&on),
            on,
        });
    }

    /// Finds where the rims of one operand meet the patches of another.
    fn pierce(&mut self, rims_of: OperandKey, patches_of: OperandKey) {
        let complex = self.complex;
        let (piercing, pierced) = (&complex.operands[rims_of], &complex.operands[patches_of]);
        let tolerance = complex.tolerance_at(piercing.level.max(pierced.level));
        piercing
            .boundary
            .edges_near(&pierced.bounds, |rim_index, rim| {
                pierced
                    .boundary
                    .faces_near(&rim.bounds, |patch_index, patch| {
                        let (carrier, element) = (
                            pierced.carriers[patch_index as usize].surface,
                            Element {
                                operand: rims_of,
                                local: LocalElement::edge(rim_index),
                            },
                        );
                        let on = |part: LocalElement| {
                            [
                                element,
                                element,
                                Element {
                                    operand: patches_of,
                                    local: part,
                                },
                            ]
                        };
                        let flush = rim
                            .faces
                            .iter()
                            .any(|(own, _)| piercing.carriers[*own as usize].surface == carrier);
                        let meeting = if flush {
                            Meeting::Lies
                        } else {
                            intersect_curve_surface(&rim.span, complex.surface(carrier), tolerance)
                        };
                        for contact in meeting.contacts() {
                            // A corner is a candidate already.
                            if let Some(part) = pierced
                                .boundary
                                .locate_on_face(patch_index, &contact.point, tolerance)
                                .filter(|part| part.dim() > 0)
                            {
                                self.add(contact, 1.0, on(part));
                            }
                        }
                        // A rim can lie in a spline for just a part of its length.
                        if matches!(meeting, Meeting::Lies) || patch.surface.spline().is_some() {
                            for &(index, _) in &patch.edges {
                                let border = &pierced.boundary.edges[index as usize];
                                if !border.sharp && border.bounds.meets(&rim.bounds) {
                                    intersect_curves(&rim.span, &border.span, tolerance)
                                        .iter()
                                        .for_each(|contact| {
                                            self.add(contact, 1.0, on(LocalElement::edge(index)))
                                        });
                                }
                            }
                        }
                    });
            });
    }

    /// Whether a patch may pass through the surface of another away from its own rims.
    fn may_cross(
        &self,
        element: Element,
        patch: &OperandFace,
        other: Element,
        window: &Bounds,
        tolerance: f64,
    ) -> bool {
        let surface = self.complex.surface(self.complex.carrier(other).surface);
        if !(patch.polygon && surface.is_plane()) {
            return surface.may_meet(window);
        }
        let boundary = self.boundary(element.operand);
        let corners = patch.edges.iter().filter_map(|&(rim, forward)| {
            Some(boundary.edges[rim as usize].vertices?[usize::from(forward)])
        });
        let heights =
            corners.map(|corner| surface.distance(&boundary.vertices[corner as usize].point));
        let (above, below) = heights.fold((false, false), |(above, below), height| {
            (above | (height > tolerance), below | (height < -tolerance))
        });
        above && below
    }

    /// Intersects one patch with those of the `larger` operands.
    fn cut(
        &mut self,
        element: Element,
        larger: &[OperandKey],
        partners: &mut Vec<Partner>,
    ) -> Result<(), Failure> {
        let complex = self.complex;
        let (patch, carrier) = (
            &self.boundary(element.operand).faces[element.local.index()],
            complex.carrier(element).surface,
        );
        let mut result = Ok(());
        for &operand in larger
            .iter()
            .filter(|other| complex.operands[**other].bounds.meets(&patch.bounds))
        {
            let old =
                !complex.operands.is_fresh(operand) && !complex.operands.is_fresh(element.operand);
            let tolerance = complex.tolerance_at(
                complex.operands[operand]
                    .level
                    .max(complex.operands[element.operand].level),
            );
            self.boundary(operand)
                .faces_near(&patch.bounds, |index, second| {
                    let other = Element {
                        operand,
                        local: LocalElement::face(index),
                    };
                    let (window, surface) = (
                        patch.bounds.intersection(&second.bounds),
                        complex.carrier(other).surface,
                    );
                    if surface == carrier
                        || !self.may_cross(element, patch, other, &window, tolerance)
                        || !self.may_cross(other, second, element, &window, tolerance)
                    {
                        return;
                    } else if old {
                        return partners.push(Partner {
                            element: other,
                            window,
                            cuts: None,
                        });
                    }
                    let Ok(mut found) = intersect_surfaces(
                        complex.surface(carrier),
                        complex.surface(surface),
                        &window,
                        tolerance,
                    ) else {
                        result = Err(Failure::new(
                            window.centre(),
                            &[element, other],
                            "two surfaces are too nearly tangent to be intersected",
                        ));
                        return;
                    };
                    if let Some(Err(failure)) = Crossing::of(complex, [element, other])
                        .map(|crossing| crossing.sift(&mut found))
                    {
                        return result = Err(failure);
                    }
                    self.task.singular.extend(&found.points);
                    for point in found.points {
                        if self.holds(element, &point, tolerance)
                            && self.holds(other, &point, tolerance)
                        {
                            self.add(
                                &Contact {
                                    at: 0.0,
                                    point,
                                    spread: 0.5 * tolerance,
                                },
                                1.0,
                                [element, element, other],
                            );
                        }
                    }
                    let first = self.task.cuts.len();
                    let (patch, curves) = (element.local.index() as u32, found.curves.len());
                    let spans = found.curves.into_iter().chain(found.contacts).enumerate();
                    self.task.cuts.extend(spans.map(|(index, span)| Cut {
                        patch,
                        other,
                        span,
                        is_contact: index >= curves,
                    }));
                    if self.task.cuts.len() > first {
                        partners.push(Partner {
                            element: other,
                            window,
                            cuts: Some(first..self.task.cuts.len()),
                        });
                    }
                });
        }
        result
    }

    fn holds(&self, patch: Element, point: &Point, tolerance: f64) -> bool {
        // The sweep does not tell the two sheets of a cone or a spindle torus apart.
        self.complex
            .surface(self.complex.carrier(patch).surface)
            .distance(point)
            .abs()
            <= 2.0 * tolerance
            && self
                .boundary(patch.operand)
                .locate_on_face(patch.local.index() as u32, point, tolerance)
                .is_some()
    }

    /// Finds the points where a patch meets two of its partners.
    fn triples(&mut self, element: Element, partners: &[Partner]) {
        let complex = self.complex;
        // The plainer curve is the faster and the more accurate to cut.
        let difficulty = |cuts: &[Cut], partner: &Partner| match partner
            .cuts
            .as_ref()
            .map(|range| &cuts[range.start].span.curve)
        {
            Some(Curve::Line { .. }) => 0,
            Some(Curve::Conic(_)) => 1,
            Some(_) => 2,
            None => 3,
        };
        for (index, a) in partners.iter().enumerate() {
            for b in partners[..index]
                .iter()
                .filter(|b| b.element.operand != a.element.operand && b.window.meets(&a.window))
            {
                let (along, across) =
                    if difficulty(&self.task.cuts, a) <= difficulty(&self.task.cuts, b) {
                        (a, b)
                    } else {
                        (b, a)
                    };
                let (surface, on) = (
                    complex.carrier(across.element).surface,
                    [element, along.element, across.element],
                );
                if surface == complex.carrier(along.element).surface {
                    continue;
                }
                let (tolerance, window) =
                    (complex.tolerance_of(&on), a.window.intersection(&b.window));
                for cut in along.cuts.clone().into_iter().flatten() {
                    let span = &self.task.cuts[cut].span;
                    let doubt = if let Curve::Series(_) = span.curve {
                        1.5
                    } else {
                        1.0
                    };
                    for contact in
                        intersect_curve_surface(span, complex.surface(surface), tolerance)
                            .contacts()
                    {
                        if window.contains(&contact.point)
                            && on
                                .iter()
                                .all(|patch| self.holds(*patch, &contact.point, tolerance))
                        {
                            self.add(contact, doubt, on);
                        }
                    }
                }
            }
        }
    }
}
