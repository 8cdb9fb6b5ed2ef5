//! Cuts curves at their vertices.
//!
//! Three kinds of curve are cut: old edges, fresh rims and sections. A stretch that several of them
//! share is made by the first of these kinds that has it, and among rims by the least.

use locule_geometry::tolerance::{ON_SECTION, contact_zone};
use locule_geometry::{Bounds, Curve, Point, Span, Vector};
use smallvec::SmallVec;

use super::Failure;
use super::ancestors::Ancestors;
use super::freeform::Crossing;
use super::sections::{Cut, Task};
use crate::operand::LocalElement;
use crate::store::{Complex, Edge, EdgeKey, Element, OperandKey, Support, VertexKey};
use crate::tolerance::ToleranceLevel;
use crate::work::Filed;

/// Vertices along a curve, with their parameters.
type Stops = SmallVec<[(f64, VertexKey); 8]>;

/// A stretch of curve between two consecutive stops, or a whole closed curve that has none.
struct Piece {
    span: Span,
    ends: Option<[VertexKey; 2]>,
    point: Point,
    tangent: Vector,
}

/// Visits the pieces of `span`, which wraps around if it is `closed`.
fn pieces(
    span: &Span,
    closed: bool,
    stops: &mut Stops,
    mut visit: impl FnMut(Piece) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut piece = |span: Span, ends| {
        let (point, tangent) = span.witness();
        visit(Piece {
            span,
            ends,
            point,
            tangent,
        })
    };
    stops.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    match stops.first().copied() {
        None if closed => return piece(span.clone(), None),
        Some((t, first)) if closed => stops.push((t + (span.end - span.start), first)),
        _ => {}
    }
    stops.windows(2).try_for_each(|pair| {
        piece(
            span.between(pair[0].0, pair[1].0),
            Some([pair[0].1, pair[1].1]),
        )
    })
}

/// What some workers made.
#[derive(Default)]
pub(super) struct Made {
    pub edges: Vec<Edge>,
    /// Sections in three patches or more, which another pair of those may have made too.
    pub shared: Vec<Edge>,
    pub grazed: Vec<OperandKey>,
    pub doubts: Vec<Bounds>,
}

pub(super) struct Cutter<'a> {
    pub complex: &'a Complex,
    /// For each operand, the touched vertices on it and the part that each is on.
    pub vertices: Filed<(VertexKey, LocalElement)>,
    pub ancestors: &'a Ancestors,
}

impl Cutter<'_> {
    /// `found`, the part of `operand` at the middle of `piece`. The tolerance of an imported part is so wide that
    /// short pieces are common, and there a part that does not hold both ends is only nearby.
    fn confirmed(
        &self,
        piece: &Piece,
        operand: OperandKey,
        found: Option<LocalElement>,
        rung: ToleranceLevel,
    ) -> Option<LocalElement> {
        let (complex, record, part) = (self.complex, &self.complex.operands[operand], found?);
        let rung = rung.max(record.level);
        let on = |end: VertexKey| {
            complex.vertices[end]
                .support
                .iter()
                .find(|on| on.operand == operand)
                .map(|on| on.local)
        };
        match piece
            .ends
            .filter(|_| rung.import > 0)
            .map(|ends| ends.map(on))
        {
            Some([Some(a), Some(b)])
                if part.dim() == 0
                    || ![a, b].iter().all(|end| record.boundary.holds(part, *end)) =>
            {
                let surface = |patch: u32| complex.surface(record.carriers[patch as usize].surface);
                record.boundary.locate_between(
                    [a, b],
                    &piece.point,
                    complex.tolerance_at(rung),
                    surface,
                )
            }
            _ => found,
        }
    }

    /// Adds to `support` the elements that `piece` lies in, among the operands that `wanted` lets through.
    /// An operand that holds a piece holds its ends; one with no ends looks among `near`.
    fn complete(
        &self,
        piece: &Piece,
        support: &mut Support,
        near: &[OperandKey],
        wanted: impl Fn(OperandKey) -> bool,
    ) -> Result<(), Failure> {
        let complex = self.complex;
        let (rung, known) = (complex.level_of(support), support.len());
        let mut consider = |operand: OperandKey| {
            if wanted(operand)
                && support[..known]
                    .iter()
                    .all(|element| element.operand != operand)
            {
                let found = complex
                    .element_at(operand, &piece.point, rung)
                    .map(|element| element.local);
                support.extend(
                    self.confirmed(piece, operand, found, rung)
                        .map(|part| Element {
                            operand,
                            local: part,
                        }),
                );
            }
        };
        match piece
            .ends
            .map(|ends| ends.map(|end| &complex.vertices[end].support))
        {
            Some([from, to]) => from
                .iter()
                .filter(|a| to.iter().any(|b| a.operand == b.operand))
                .for_each(|element| consider(element.operand)),
            None => near.iter().copied().for_each(consider),
        }
        support.sort_unstable();
        if support.iter().any(|element| element.local.dim() == 0)
            || piece.span.start >= piece.span.end
        {
            return Err(Failure::new(
                piece.point,
                support,
                "an edge is no longer than the tolerance",
            ));
        }
        let is_end = |end: VertexKey, whole: &Element| {
            let mut parts = complex.vertices[end]
                .support
                .iter()
                .filter(|element| element.operand == whole.operand);
            parts.any(|element| {
                element.local == whole.local
                    || complex.operands[whole.operand]
                        .boundary
                        .holds(whole.local, element.local)
            })
        };
        match piece
            .ends
            .into_iter()
            .flatten()
            .all(|end| support.iter().all(|whole| is_end(end, whole)))
        {
            true => Ok(()),
            false => Err(Failure::new(
                piece.point,
                support,
                "an edge lies on a face that its end does not",
            )),
        }
    }
    fn edge(
        &self,
        piece: Piece,
        support: Support,
        parent: Option<&Edge>,
        made: &mut Made,
    ) -> Result<(), Failure> {
        let complex = self.complex;
        let covers = complex.covers(&support, &piece.point, &piece.tangent);
        let (mut fins, grazing) = super::radial::fins(
            complex,
            &covers,
            &piece.span,
            &piece.point,
            &piece.tangent,
            &support,
        )?;
        for fin in &mut fins {
            if let Some(old) =
                parent.and_then(|parent| Some(parent.fins[parent.fin(fin.surface, fin.forward)?]))
            {
                fin.face = old.face;
            } else if !self.ancestors.is_empty() {
                let cover = covers
                    .iter()
                    .filter(|cover| (cover.0, cover.1) == (fin.surface, fin.forward))
                    .map(|cover| cover.2);
                fin.face = self.ancestors.face(complex, cover, &piece.point)?;
            }
        }
        let (bounds, tolerance) = (piece.span.bounds(), complex.tolerance());
        let is_curved = || {
            fins.iter()
                .any(|fin| !complex.surface(fin.surface).is_plane())
        };
        let tiny = bounds.diameter() < 0.1 * contact_zone(tolerance)
            && (bounds.diameter() < ON_SECTION * ON_SECTION * tolerance || is_curved());
        // A section bends without limit beside an apex, and the two funnels of a horn torus nearly touch there.
        let passes_apex = || {
            let apexes = || {
                fins.iter()
                    .filter(|fin| fin.forward)
                    .flat_map(|fin| complex.surface(fin.surface).apexes())
            };
            matches!(piece.span.curve, Curve::Series(_))
                && apexes().any(|apex| {
                    (piece.span.closest(&apex).1 - apex).norm() < contact_zone(tolerance)
                })
        };
        let (section, fragile) = (
            support.iter().all(|element| element.local.dim() == 2),
            grazing || tiny || passes_apex(),
        );
        let crosses =
            section && support.len() == 2 && fins.len() == 4 && fins[0].surface == fins[2].surface;
        if support.len() > 1 && !crosses {
            made.grazed
                .extend(support.iter().map(|element| element.operand));
        }
        made.doubts.extend(fragile.then_some(bounds));
        let list = if section && support.len() > 2 && parent.is_none() {
            &mut made.shared
        } else {
            &mut made.edges
        };
        list.push(Edge {
            bounds,
            bulge: piece.span.bulge(),
            span: piece.span,
            ends: piece.ends,
            support,
            fins,
            fragile,
        });
        Ok(())
    }
    fn was_crease(&self, support: &[Element]) -> bool {
        self.complex.is_crease(
            support
                .iter()
                .copied()
                .filter(|element| !self.complex.operands.is_fresh(element.operand)),
        )
    }

    fn cut_rims(&self, task: &Task, made: &mut Made) -> Result<(), Failure> {
        let (complex, operand) = (self.complex, task.operand);
        let mut on: SmallVec<[(LocalElement, VertexKey); 64]> = self
            .vertices
            .get(operand.0)
            .filter(|on| on.1.dim() < 2)
            .map(|on| (on.1, on.0))
            .collect();
        on.sort_unstable();
        let at = |part: LocalElement| {
            on[on.partition_point(|entry| entry.0 < part)..]
                .iter()
                .take_while(move |entry| entry.0 == part)
                .map(|entry| entry.1)
        };
        for (index, rim) in (0..).zip(&complex.operands[operand].boundary.edges) {
            let own = Element {
                operand,
                local: LocalElement::edge(index),
            };
            let mut stops: Stops = at(own.local)
                .map(|vertex| (rim.span.closest(&complex.vertices[vertex].point).0, vertex))
                .collect();
            for (corner, t) in rim
                .vertices
                .into_iter()
                .flatten()
                .zip([rim.span.start, rim.span.end])
            {
                let mut found = at(LocalElement::vertex(corner));
                let (Some(vertex), None) = (found.next(), found.next()) else {
                    return Err(Failure::new(
                        rim.span.curve.point(t),
                        &[own],
                        "a corner is not exactly one vertex",
                    ));
                };
                stops.push((t, vertex));
            }
            pieces(&rim.span, rim.vertices.is_none(), &mut stops, |piece| {
                let mut support = Support::from_slice(&[own]);
                self.complete(&piece, &mut support, &task.near, |_| true)?;
                if support.iter().find(|element| element.local.dim() == 1) == Some(&own)
                    && !self.was_crease(&support)
                {
                    self.edge(piece, support, None, made)?;
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Cuts the curves of one pair of patches. `on_patch` are the vertices on the first of them.
    fn cut_pair(
        &self,
        task: &Task,
        cuts: &[Cut],
        on_patch: &[VertexKey],
        made: &mut Made,
    ) -> Result<(), Failure> {
        let (complex, other) = (self.complex, cuts[0].other);
        let boundary = &complex.operands[other.operand].boundary;
        let on_both = on_patch.iter().copied().filter(|key| {
            complex.vertices[*key].support.iter().any(|element| {
                element.operand == other.operand && boundary.holds(other.local, element.local)
            })
        });
        if let Some(crossing) = Crossing::of(
            complex,
            [
                Element {
                    operand: task.operand,
                    local: LocalElement::face(cuts[0].patch),
                },
                other,
            ],
        ) {
            let vertices: Vec<VertexKey> = on_both.collect();
            return cuts
                .iter()
                .try_for_each(|cut| self.cut_freeform(task, &crossing, cut, &vertices, made));
        }
        let tips = |span: &Span| {
            (!span.is_closed() && matches!(span.curve, Curve::Series(_)))
                .then(|| [(span.start, span.tip(true)), (span.end, span.tip(false))])
        };
        let mut stops: SmallVec<[Stops; 2]> = cuts.iter().map(|_| Stops::new()).collect();
        for key in on_both {
            let vertex = &complex.vertices[key];
            let reach = ON_SECTION * complex.tolerance_of(&vertex.support);
            let is_near = |point: &Point| (point - vertex.point).norm() <= reach;
            let mut placed = false;
            for (cut, stops) in cuts.iter().zip(&mut stops) {
                let before = stops.len();
                stops.extend(
                    tips(&cut.span)
                        .into_iter()
                        .flatten()
                        .filter(|(_, tip)| is_near(tip))
                        .map(|(t, _)| (t, key)),
                );
                if stops.len() == before {
                    let (t, foot) = cut.span.closest(&vertex.point);
                    stops.extend(is_near(&foot).then_some((t, key)));
                }
                placed |= stops.len() > before;
            }
            // Where surfaces are nearly tangent, a point can be within tolerance of both and far from their section.
            if !placed && !task.singular.iter().any(is_near) {
                return Err(Failure::new(
                    vertex.point,
                    &vertex.support,
                    "a vertex on two faces is off their section",
                ));
            }
        }
        cuts.iter()
            .zip(stops)
            .try_for_each(|(cut, stops)| self.cut_section(task, cut, stops, |_| true, made))
    }

    /// Cuts a section with a spline at the `vertices` that are on both its patches.
    fn cut_freeform(
        &self,
        task: &Task,
        crossing: &Crossing,
        cut: &Cut,
        vertices: &[VertexKey],
        made: &mut Made,
    ) -> Result<(), Failure> {
        let points: Vec<Point> = vertices
            .iter()
            .map(|key| self.complex.vertices[*key].point)
            .collect();
        let span = if cut.is_contact {
            cut.span.clone()
        } else {
            crossing.completed(&cut.span, &points)?
        };
        let stops: Stops = vertices
            .iter()
            .zip(&points)
            .flat_map(|(key, point)| crossing.stops(&span, point).map(|t| (t, *key)))
            .collect();
        if cut.is_contact {
            crossing.check_covered(&span, stops.iter().map(|stop| stop.0))?;
        }
        self.cut_section(
            task,
            &Cut { span, ..*cut },
            stops,
            |piece| !crossing.repeats_rim(piece),
            made,
        )
    }

    fn cut_section(
        &self,
        task: &Task,
        cut: &Cut,
        mut stops: Stops,
        is_wanted: impl Fn(&Span) -> bool,
        made: &mut Made,
    ) -> Result<(), Failure> {
        let complex = self.complex;
        let pair = [
            Element {
                operand: task.operand,
                local: LocalElement::face(cut.patch),
            },
            cut.other,
        ];
        let tolerance = complex.tolerance_of(&pair);
        pieces(&cut.span, cut.span.is_closed(), &mut stops, |piece| {
            let inside = |patch: &Element| {
                let boundary = &complex.operands[patch.operand].boundary;
                let found =
                    boundary.locate_on_face(patch.local.index() as u32, &piece.point, tolerance);
                self.confirmed(&piece, patch.operand, found, complex.level_of(&pair))
                    == Some(patch.local)
                    && complex
                        .surface(complex.carrier(*patch).surface)
                        .distance(&piece.point)
                        .abs()
                        <= ON_SECTION * tolerance
            };
            if pair.iter().all(inside) && is_wanted(&piece.span) {
                let mut support = Support::from_slice(&pair);
                self.complete(&piece, &mut support, &task.near, |_| true)?;
                if support.iter().all(|element| element.local.dim() == 2)
                    && !self.was_crease(&support)
                {
                    self.edge(piece, support, None, made)?;
                }
            }
            Ok(())
        })
    }

    pub fn cut_task(&self, task: &Task, made: &mut Made) -> Result<(), Failure> {
        if self.complex.operands.is_fresh(task.operand) {
            self.cut_rims(task, made)?;
        }
        let boundary = &self.complex.operands[task.operand].boundary;
        let mut on: SmallVec<[(u32, VertexKey); 128]> = SmallVec::new();
        for (vertex, part) in self
            .vertices
            .get(task.operand.0)
            .take_while(|_| !task.cuts.is_empty())
        {
            if self.complex.vertices[vertex].support.len() > 1 {
                boundary.faces_at(part, |patch| on.push((patch, vertex)));
            }
        }
        on.sort_unstable();
        on.dedup();
        for cuts in task.cuts.chunk_by(|a, b| a.patch == b.patch) {
            let from = on.partition_point(|entry| entry.0 < cuts[0].patch);
            let on_patch: SmallVec<[VertexKey; 32]> = on[from..]
                .iter()
                .take_while(|entry| entry.0 == cuts[0].patch)
                .map(|entry| entry.1)
                .collect();
            cuts.chunk_by(|a, b| a.other == b.other)
                .try_for_each(|cuts| self.cut_pair(task, cuts, &on_patch, made))?;
        }
        Ok(())
    }

    /// The pieces that replace an old edge, if fresh operands touch its inside.
    pub fn recut(&self, key: EdgeKey, fresh: &[OperandKey]) -> Result<Made, Failure> {
        let (complex, edge) = (self.complex, &self.complex.edges[key]);
        let mut stops = Stops::new();
        let home = complex.smallest(edge.support.iter().map(|element| element.operand));
        let on_home = home.into_iter().flat_map(|home| {
            self.vertices.get(home.0).filter(move |on| {
                edge.support.contains(&Element {
                    operand: home,
                    local: on.1,
                })
            })
        });
        for (key, _) in on_home.filter(|on| complex.vertices.is_fresh(on.0)) {
            let vertex = &complex.vertices[key];
            if edge
                .support
                .iter()
                .all(|element| vertex.support.contains(element))
            {
                let (t, foot) = edge.span.closest(&vertex.point);
                stops.extend(
                    ((foot - vertex.point).norm()
                        <= ON_SECTION * complex.tolerance_of(&vertex.support))
                    .then_some((t, key)),
                );
            }
        }
        let is_touched = |end: &VertexKey| {
            complex.vertices[*end]
                .support
                .iter()
                .any(|element| complex.operands.is_fresh(element.operand))
        };
        let (mut made, mut changed) = (Made::default(), !stops.is_empty());
        if !changed && edge.ends.is_some_and(|ends| !ends.iter().all(is_touched)) {
            return Ok(made);
        }
        stops.extend(
            [edge.span.start, edge.span.end]
                .into_iter()
                .zip(edge.ends.into_iter().flatten()),
        );
        pieces(&edge.span, edge.ends.is_none(), &mut stops, |piece| {
            let mut support = edge.support.clone();
            let near: SmallVec<[OperandKey; 8]> = if piece.ends.is_none() {
                complex.fresh_near(fresh, &piece.point).collect()
            } else {
                SmallVec::new()
            };
            self.complete(&piece, &mut support, &near, |operand| {
                complex.operands.is_fresh(operand)
            })?;
            changed |= support.len() > edge.support.len();
            if changed {
                self.edge(piece, support, Some(edge), &mut made)?;
            }
            Ok(())
        })?;
        Ok(made)
    }
}
