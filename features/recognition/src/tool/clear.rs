//! Finds the faces of a part that enter a tool, without building any cell.
//!
//! A face enters if a point or an edge of it is inside the tool, or if an edge of the tool passes through it. That
//! misses only two curved faces that meet in a closed loop, away from all edges. The cells find those later.

use locule_geometry::sorting::CompactSort;
use locule_geometry::{
    Bounds, Form, OFF_CENTRE, Point, Region, Span, Surface, intersect_curve_surface,
};

use super::Tool;
use crate::part::{Edge, Part};
use crate::tolerance::TANGENT;

pub struct Obstacles<'a> {
    part: &'a Part,
    regions: Vec<Region<'a>>,
}

impl<'a> Obstacles<'a> {
    pub fn new(part: &'a Part) -> Self {
        Self {
            part,
            regions: (0..part.faces.len())
                .map(|face| part.region(face))
                .collect(),
        }
    }

    pub fn region(&self, face: usize) -> &Region<'a> {
        &self.regions[face]
    }

    /// Whether no face but the `excused` enters `tool`.
    pub fn is_clear(&self, tool: &Tool, excused: &[usize]) -> bool {
        self.find(tool, excused, |_| true).is_none()
    }

    /// The first face that enters `tool` and is `wanted`. The cheap tests come first, for all faces.
    pub fn find(
        &self,
        tool: &Tool,
        excused: &[usize],
        mut wanted: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let (part, slack, bounds) = (self.part, self.part.slack, tool.bounds());
        let is_near =
            |face: &usize| part.faces[*face].bounds.meets(&bounds) && !excused.contains(face);
        let near: Vec<usize> = (0..part.faces.len()).filter(is_near).collect();
        let probed = near.iter().copied().filter(|face| {
            part.faces[*face].probes.iter().any(|probe| {
                bounds.contains(probe)
                    && tool.holds(probe, slack)
                    && !self.is_behind(probe, excused)
            })
        });
        if let Some(face) = probed.into_iter().find(|face| wanted(*face)) {
            return Some(face);
        }
        let ends = tool
            .range
            .iter()
            .filter(|_| !tool.is_ring())
            .map(|level| Surface::plane(tool.sweep.plane(*level)));
        let surfaces: Vec<Surface> = tool
            .walls(slack)
            .map(|side| tool.sweep.surface(side, slack))
            .chain(ends)
            .collect();
        let edges = part
            .edges
            .iter()
            .filter(|edge| edge.bounds.meets(&bounds) && edge.faces.iter().all(is_near));
        let crossing = edges
            .filter(|edge| self.enters(edge, tool, &surfaces, excused))
            .flat_map(|edge| edge.faces);
        if let Some(face) = crossing.into_iter().find(|face| wanted(*face)) {
            return Some(face);
        }
        let wires = wires(tool, slack);
        near.into_iter()
            .filter(|face| wires.iter().any(|wire| self.pierces(wire, *face, excused)))
            .find(|face| wanted(*face))
    }

    /// Whether `point` is in the corner that one of some blends fills.
    fn is_behind(&self, point: &Point, blends: &[usize]) -> bool {
        blends.iter().any(|blend| {
            let face = &self.part.faces[*blend];
            let depth = face.surface.distance(point) * if face.reversed { 1.0 } else { -1.0 };
            let is_flat = matches!(face.surface.form, Form::Plane | Form::Cone { .. });
            depth >= -self.part.slack
                && (is_flat
                    || self.regions[*blend].distance(point)
                        <= face.surface.radius_near(&face.inner()))
        })
    }

    fn enters(&self, edge: &Edge, tool: &Tool, surfaces: &[Surface], excused: &[usize]) -> bool {
        let (span, slack) = (&edge.span, self.part.slack);
        let carries = |surface: &Surface| {
            edge.faces.iter().any(|face| {
                self.part.faces[*face]
                    .surface
                    .deviation(surface, &edge.bounds)
                    <= slack
            })
        };
        let mut marks = vec![span.start, span.end];
        for surface in surfaces
            .iter()
            .filter(|surface| surface.may_meet(&edge.bounds) && !carries(surface))
        {
            marks.extend(
                intersect_curve_surface(span, surface, slack)
                    .contacts()
                    .iter()
                    .map(|contact| contact.at),
            );
        }
        marks.compact_sort_by(f64::total_cmp);
        let mut middles = marks
            .windows(2)
            .map(|pair| span.curve.point(0.5 * (pair[0] + pair[1])));
        middles.any(|middle| tool.holds(&middle, slack) && !self.is_behind(&middle, excused))
    }

    /// Whether a span passes right through a face.
    fn pierces(&self, (span, bounds): &(Span, Bounds), face: usize, excused: &[usize]) -> bool {
        let (region, slack) = (&self.regions[face], self.part.slack);
        self.part.faces[face].bounds.meets(bounds)
            && intersect_curve_surface(span, region.surface, slack)
                .contacts()
                .iter()
                .any(|contact| {
                    let heading = span.curve.jet(contact.at).1.normalize();
                    let is_inner = span.is_closed()
                        || [true, false].iter().all(|start| {
                            (span.tip(*start) - contact.point).norm()
                                > 2.0 * contact.spread.max(slack)
                        });
                    is_inner
                        && region.surface.normal(&contact.point).dot(&heading).abs() > TANGENT
                        && {
                            let place = region.place(&contact.point);
                            place.inside
                                && place.distance > slack + contact.spread
                                && !self.is_behind(&contact.point, excused)
                        }
                })
    }
}

/// The edges of a tool, its outline half way along, and lines along the middles of its curved sides.
fn wires(tool: &Tool, slack: f64) -> Vec<(Span, Bounds)> {
    let sweep = &tool.sweep;
    let [low, high] = tool.range;
    let levels = [low, low + OFF_CENTRE * (high - low), high];
    let rims = levels
        .iter()
        .flat_map(|level| tool.walls(slack).map(|side| sweep.rim(side, *level)));
    let spots = tool
        .walls(slack)
        .flat_map(|side| [Some(side.from), side.arc.map(|_| side.at(0.5))])
        .flatten();
    let tracks = spots
        .filter(|spot| !sweep.is_turned || spot.x > slack)
        .map(|spot| sweep.track(&spot, tool.range));
    rims.chain(tracks)
        .map(|span| (span.bounds().padded(slack), span))
        .map(|(bounds, span)| (span, bounds))
        .collect()
}
