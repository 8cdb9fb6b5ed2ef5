//! Finds the part of a revolved curve that a face is on.
//!
//! A profile that crosses its axis sweeps several sheets, which meet at poles. The two halves of an
//! ellipse even sweep the same sheet, with opposite normals. A face is on one sheet, so the profile
//! is cut where it crosses the axis, and one *branch* is kept. The file shows which: by where the
//! face's vertices are, by the trim of the profile, by the face's pcurves, or by a seam that lies
//! on the profile itself.

use locule_geometry::tolerance::{HEALED, SEAM, WIDEST_GAP};
use locule_geometry::{Bounds, Frame, Point, Span, Vector};

use super::entity::Entity;
use super::pcurves::parts_of;
use super::units::Units;
use crate::Result;

/// The samples of each piece of a profile, between which it is taken to cross the axis only once.
const SAMPLES: u32 = 16;

/// The halvings that take a crossing to full precision.
const BISECTIONS: u32 = 60;

/// The fractions of a trimmed profile that show which branches it covers.
const TRIM_FRACTIONS: [f64; 3] = [0.1, 0.47, 0.9];

/// The part of a profile between two crossings of the axis.
pub(super) struct Branch {
    pub span: Span,
    /// The unit vector from the axis towards it.
    side: Vector,
}

fn distance(span: &Span, point: &Point) -> f64 {
    (span.closest(point).1 - point).norm()
}

/// The part of the way from the origin of `frame` to `point` that is across its z axis.
fn radial(frame: &Frame, point: &Point) -> Vector {
    point - frame.point(0.0, 0.0, frame.local(point).z)
}

/// Points so far out that an endless profile which reaches past them covers a face with these
/// `marks`, though its edges bulge. The marks themselves come first.
pub(super) fn surroundings(frame: &Frame, marks: &[Point]) -> Vec<Point> {
    let mut radius = 0.0f64;
    let mut heights = [f64::INFINITY, f64::NEG_INFINITY];
    for mark in marks {
        let at = frame.local(mark);
        radius = radius.max(at.xy().norm());
        heights = [heights[0].min(at.z), heights[1].max(at.z)];
    }
    let mut points = marks.to_vec();
    if !marks.is_empty() {
        for z in [heights[0] - radius, heights[1] + radius] {
            for [x, y] in [[1.5, 1.5], [1.5, -1.5], [-1.5, 1.5], [-1.5, -1.5]] {
                points.push(frame.point(x * radius, y * radius, z));
            }
        }
    }
    points
}

/// The branches of a curved `profile` about the z axis of `frame`. There are none if it does not
/// cross the axis within a plane through it.
fn branches(profile: &Span, frame: &Frame) -> Vec<Branch> {
    let mut samples = Vec::new();
    for [from, to] in profile.pieces() {
        for step in 0..=SAMPLES {
            let t = from + (to - from) * f64::from(step) / f64::from(SAMPLES);
            samples.push((t, radial(frame, &profile.curve.point(t))));
        }
    }
    let offsets = samples.iter().map(|(_, offset)| *offset);
    let farthest = offsets.clone().max_by(|a, b| a.norm().total_cmp(&b.norm()));
    let farthest = farthest.unwrap_or_default();
    let Some(side) = farthest.try_normalize(HEALED) else {
        return Vec::new();
    };
    // A profile that ends on the axis may overshoot it by the rounding in the file.
    let slack = 0.1 * SEAM * farthest.norm();
    if offsets
        .clone()
        .any(|offset| offset.cross(&side).norm() > slack)
    {
        return Vec::new();
    }
    samples.retain(|(_, offset)| offset.dot(&side).abs() > slack);
    if profile.is_closed() && !samples.is_empty() {
        samples.push((samples[0].0 + profile.end - profile.start, samples[0].1));
    }

    let is_on_side = |t: f64| radial(frame, &profile.curve.point(t)).dot(&side) > 0.0;
    let mut cuts = Vec::new();
    for [(from, before), (to, after)] in samples.array_windows() {
        if before.dot(after) < 0.0 {
            let mut range = [*from, *to];
            for _ in 0..BISECTIONS {
                let middle = range[0].midpoint(range[1]);
                range[usize::from(is_on_side(middle) != is_on_side(*from))] = middle;
            }
            cuts.push(range[0]);
        }
    }
    if cuts.is_empty() {
        return Vec::new();
    }
    if profile.is_closed() {
        cuts.push(cuts[0] + profile.end - profile.start);
    } else {
        cuts.insert(0, profile.start);
        cuts.push(profile.end);
    }
    let mut branches = Vec::new();
    for &[from, to] in cuts.array_windows() {
        branches.push(Branch {
            span: profile.between(from, to),
            side: if is_on_side(from.midpoint(to)) {
                side
            } else {
                -side
            },
        });
    }
    branches
}

impl Branch {
    /// The greatest distance of `marks` from the sheet that it sweeps.
    fn stray(&self, frame: &Frame, marks: &[Point]) -> f64 {
        let mut stray = 0.0f64;
        for mark in marks {
            let offset = radial(frame, mark);
            let turned = mark - offset + self.side * offset.norm();
            stray = stray.max(distance(&self.span, &turned));
        }
        stray
    }

    /// Whether both of its ends are on the axis, so that it sweeps a closed surface.
    pub fn is_closed(&self, frame: &Frame) -> bool {
        let slack = SEAM * self.span.bounds().diameter();
        let is_pole = |start: &bool| radial(frame, &self.span.tip(*start)).norm() <= slack;
        [true, false].iter().all(is_pole)
    }
}

/// Keeps the branches that pass through the most of `points`.
fn keep_best(branches: &mut Vec<Branch>, points: &[Point]) {
    let size = Bounds::of(branches.iter().map(|branch| branch.span.bounds())).diameter();
    let count = |branch: &Branch| {
        let is_on = |point: &&Point| distance(&branch.span, point) <= SEAM * size;
        points.iter().filter(is_on).count()
    };
    let most = branches.iter().map(count).max().unwrap_or(0);
    branches.retain(|branch| count(branch) == most);
}

impl Units {
    /// The branches of `profile` that `face` may be on, given that it is on the revolution
    /// `surface` and passes through `marks`. There are none if the profile is all one.
    pub fn branches_under(
        self,
        face: Entity,
        surface: Entity,
        profile: &Span,
        marks: &[Point],
    ) -> Result<Vec<Branch>> {
        let [_, curve, axis] = surface.arguments()?;
        let (curve, frame) = (curve.entity()?, self.axis(axis)?);
        let mut branches = branches(profile, &frame);
        if branches.len() > 1
            && curve.kind() == "TRIMMED_CURVE"
            && let Some((trimmed, _)) = self.bounded(curve, marks, 0)?
        {
            let points = TRIM_FRACTIONS.map(|share| trimmed.curve.point(trimmed.at(share)));
            keep_best(&mut branches, &points);
        }
        let strays = branches.iter().map(|branch| branch.stray(&frame, marks));
        let least = strays.fold(f64::INFINITY, f64::min);
        branches.retain(|branch| {
            branch.stray(&frame, marks) <= (2.0 * least).min(least + WIDEST_GAP) + HEALED
        });
        if branches.len() > 1 {
            keep_best(&mut branches, &self.under_pcurves(face, surface, curve)?);
            keep_best(&mut branches, marks);
        }
        Ok(branches)
    }

    /// Points of `profile` that the pcurves of `face` on `surface` pass over.
    fn under_pcurves(self, face: Entity, surface: Entity, profile: Entity) -> Result<Vec<Point>> {
        let mut points = Vec::new();
        for pcurve in pcurves_of(face)? {
            let (basis, flat) = parts_of(pcurve)?;
            if basis.id != surface.id {
                continue;
            }
            let (Some(span), _) = self.of_parameters().nested_curve(flat, &[], 0)? else {
                continue;
            };
            // An endless line says where it is along the profile only if it stays there.
            let (at, tangent) = span.witness();
            if !span.is_straight() || tangent.y.abs() <= HEALED {
                points.push((self.parametric_curve(profile)?.point)(at.y));
            }
        }
        Ok(points)
    }
}

/// The pcurves of the edges of `face`, on any surface.
fn pcurves_of(face: Entity) -> Result<Vec<Entity>> {
    let mut pcurves = Vec::new();
    for bound in face.arguments::<2>()?[1].list()? {
        let edge_loop = bound.entity()?.arguments::<2>()?[1].entity()?;
        if edge_loop.kind() != "EDGE_LOOP" {
            continue;
        }
        for coedge in edge_loop.arguments::<2>()?[1].list()? {
            let mut edge = coedge.entity()?;
            if edge.kind() == "ORIENTED_EDGE" {
                edge = edge.arguments::<4>()?[3].entity()?;
            }
            let curve = edge.arguments::<4>()?[3].entity()?;
            if matches!(
                curve.kind(),
                "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE"
            ) {
                let others = curve.arguments::<3>()?[2].each(|other| other.entity())?;
                pcurves.extend(others.into_iter().filter(|other| other.kind() == "PCURVE"));
            }
        }
    }
    Ok(pcurves)
}
