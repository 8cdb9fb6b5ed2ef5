//! Surfaces, in millimetres. A spline, an extrusion or a revolution that is really analytic is read as that.

use locule_geometry::spline::{Knots, Weighted};
use locule_geometry::tolerance::{HEALED, PARALLEL, REACH};
use locule_geometry::{Bounds, Frame, Point, Span, Surface, Vector};
use nalgebra::{Rotation3, Unit};

use super::curves::{PIECE, heading, knots};
use super::entity::{Entity, LONGEST_CHAIN, Value};
use super::profiles::surroundings;
use super::units::Units;
use crate::{Result, spline};

/// The most offsets that may be stacked on one surface. Each is fitted to the one before.
const DEEPEST_OFFSET: usize = 3;

/// A surface, and whether its normal is opposite to the file's.
type Found = Option<(Surface, bool)>;

/// Of the sheets that one equation has, the one that the `marks` of the face are on; the first if they are on both.
fn nearest(sheets: impl IntoIterator<Item = (Surface, bool)>, marks: &[Point]) -> Found {
    let stray = |sheet: &(Surface, bool)| {
        marks
            .iter()
            .map(|mark| sheet.0.distance(mark).abs())
            .fold(0.0, f64::max)
    };
    sheets.into_iter().reduce(|best, next| {
        if stray(&next) + HEALED < stray(&best) {
            next
        } else {
            best
        }
    })
}

/// A profile. A line is taken as far as the `marks` reach.
fn stretch(span: &Span, marks: &[Point]) -> Span {
    let reach = Bounds::of(marks.iter().copied().map(Bounds::at)).diameter();
    if span.is_straight() {
        span.between(-reach, reach)
    } else {
        span.clone()
    }
}

/// Points and unit tangents along the [`stretch`] of a profile.
fn profile(span: &Span, reversed: bool, marks: &[Point]) -> Vec<(Point, Vector)> {
    let span = stretch(span, marks);
    let places = span
        .pieces()
        .flat_map(|[a, b]| (0..12).map(move |step| a + (b - a) * (f64::from(step) + 0.4) / 12.0));
    places
        .map(|t| span.curve.jet(t))
        .map(|(point, way)| (point, way.normalize() * if reversed { -1.0 } else { 1.0 }))
        .collect()
}

impl Units {
    /// The knots of a spline surface, and a row of control points for each step along u.
    pub fn spline_net(self, entity: Entity) -> Result<([Knots; 2], Vec<Vec<Weighted>>)> {
        let [u_degree, v_degree, points] = entity.own("B_SPLINE_SURFACE", 1)?;
        let weights = entity
            .is("RATIONAL_B_SPLINE_SURFACE")
            .then(|| entity.own::<1>("RATIONAL_B_SPLINE_SURFACE", 8)?[0].each(Ok));
        let weights = weights.transpose()?.unwrap_or_default();
        let rows = points
            .list()?
            .enumerate()
            .map(|(index, row)| self.controls(entity, row, weights.get(index).copied()));
        let controls = rows.collect::<Result<Vec<_>>>()?;
        let width = controls.first().map_or(0, Vec::len);
        if controls.iter().any(|row| row.len() != width) {
            return Err(entity.error("the rows of control points differ in length"));
        }
        let listed = entity
            .is("B_SPLINE_SURFACE_WITH_KNOTS")
            .then(|| entity.own::<4>("B_SPLINE_SURFACE_WITH_KNOTS", 8));
        let listed = listed.transpose()?;
        let along = knots(
            entity,
            u_degree,
            controls.len(),
            listed.map(|[times, _, values, _]| [times, values]),
        )?;
        let across = knots(
            entity,
            v_degree,
            width,
            listed.map(|[_, times, _, values]| [times, values]),
        )?;
        entity.charge(PIECE * controls.len() * width)?;
        Ok(([along, across], controls))
    }

    fn spline_surface(self, entity: Entity) -> Result<Found> {
        let (knots, controls) = self.spline_net(entity)?;
        Ok(spline::surface(&knots, &controls))
    }

    /// An offset surface, which is the basis of `depth` others.
    fn offset(self, face: Entity, entity: Entity, marks: &[Point], depth: usize) -> Result<Found> {
        if depth == DEEPEST_OFFSET {
            let problem = format_args!("it is an offset of offsets, over {DEEPEST_OFFSET} deep");
            return Err(entity.error(problem));
        }
        let [_, basis, distance] = entity.arguments()?;
        let distance = self.length(distance)?;
        if distance.abs() > REACH {
            return Err(entity.error(format_args!("its distance is not within ±{REACH:e} mm")));
        }
        // The sheet of the basis is chosen by points on it, and the marks are `distance` away.
        let (rough, _) = self.nested_surface(face, basis, marks, depth + 1)?;
        let feet: Vec<Point> = marks.iter().map(|mark| rough.project(mark)).collect();
        let (basis, opposite) = self.nested_surface(face, basis, &feet, depth + 1)?;
        let Some(offset) = basis.offset(if opposite { -distance } else { distance }) else {
            return Err(
                entity.error("its basis has a crease, or curves too tightly for its distance")
            );
        };
        entity.charge(
            offset
                .spline()
                .map_or(0, |spline| spline.controls().flatten().count()),
        )?;
        Ok(Some((offset, opposite)))
    }

    fn extrusion(self, entity: Entity, marks: &[Point]) -> Result<Found> {
        let [_, curve, vector] = entity.arguments()?;
        let ((Some(span), reversed), axis) = (self.curve(curve, marks)?, heading(vector)?) else {
            return Ok(None);
        };
        let (profile, reach) = (profile(&span, reversed, marks), span.bounds().diameter());
        let drawn = |step: f64| {
            profile
                .iter()
                .map(move |(point, way)| (point + axis * step, way.cross(&axis).normalize()))
        };
        let analytic = Surface::recognise(
            &[-reach, 0.0, reach]
                .into_iter()
                .flat_map(drawn)
                .collect::<Vec<_>>(),
        );
        // The spline is long, but not endless, so it is put where the face is.
        let shift = axis
            * marks
                .first()
                .map_or(0.0, |mark| (mark - span.tip(true)).dot(&axis));
        Ok(analytic.or_else(|| {
            Some((
                Surface::extrusion(&span.placed(&Frame::WORLD.at(shift.into())), &axis)?,
                reversed,
            ))
        }))
    }

    fn revolution(self, face: Entity, entity: Entity, marks: &[Point]) -> Result<Found> {
        let [_, curve, axis] = entity.arguments()?;
        let frame = self.axis(axis)?;
        // A line is taken where the face is, on both sides of the axis.
        let around = |mark: &Point| {
            let at = frame.local(mark);
            [[1.0, 1.0], [-1.0, -1.0]]
                .map(|[x, y]| frame.point(x * at.xy().norm(), y * at.xy().norm(), at.z))
        };
        let reach: Vec<Point> = marks
            .iter()
            .copied()
            .chain(marks.iter().flat_map(around))
            .collect();
        let (Some(mut span), reversed) = self.curve(curve, &surroundings(&frame, marks))? else {
            return Ok(None);
        };
        let mut branches = Vec::new();
        if !span.is_straight() {
            branches = self.branches_under(face, entity, &span, marks)?;
        }
        if let [branch] = &branches[..] {
            span = branch.span.clone();
        }
        let profile = profile(&span, reversed, &reach);
        let onward = |point: &Point| frame.z.cross(&(point - frame.origin));
        let Some(side) = profile
            .iter()
            .map(|sample| onward(&sample.0))
            .max_by(|a, b| a.norm().total_cmp(&b.norm()))
        else {
            return Ok(None);
        };
        let sheet = |sign: f64| {
            let half = profile.iter().filter(|sample| {
                sign * onward(&sample.0).dot(&side) > PARALLEL * side.norm_squared()
            });
            let turned = |angle: i32| {
                let turn =
                    Rotation3::from_axis_angle(&Unit::new_unchecked(frame.z), f64::from(angle));
                let sample = move |(point, way): &(Point, Vector)| {
                    (
                        frame.origin + turn * (point - frame.origin),
                        turn * onward(point).cross(way).normalize(),
                    )
                };
                half.clone().map(sample)
            };
            (half.clone().count() > 3)
                .then(|| Surface::recognise(&(0..6).flat_map(turned).collect::<Vec<_>>()))?
        };
        let on_face = |sheet: &(Surface, bool)| {
            marks
                .iter()
                .all(|mark| sheet.0.distance(mark).abs() <= locule_geometry::tolerance::WIDEST_GAP)
        };
        let analytic = nearest([1.0, -1.0].into_iter().filter_map(sheet), marks).filter(on_face);
        if analytic.is_some() {
            return Ok(analytic);
        }
        // Branches that sweep one sheet differ in their normal. That is no matter on an open
        // surface, or for a face without edges, since there the loops or the shell settle it.
        if let [branch, _, ..] = &branches[..] {
            if branch.is_closed(&frame) && !marks.is_empty() {
                let problem = "its profile covers the surface twice, and nothing shows which half the face is on; trim the profile at the axis";
                return Err(entity.error(problem));
            }
            span = branch.span.clone();
        }
        let surface = Surface::revolution(&stretch(&span, &reach), &frame);
        Ok(surface.map(|surface| (surface, reversed)))
    }

    fn cone(self, entity: Entity, marks: &[Point]) -> Result<Found> {
        let [_, place, radius, angle] = entity.arguments()?;
        let (frame, radius, (sin, cos)) = (
            self.frame(place)?,
            self.length(radius)?,
            (angle.number()? * self.angle).sin_cos(),
        );
        if cos <= 0.0 {
            return Err(entity.error("the half angle is not less than a right angle"));
        }
        let nappe = |sign: f64| {
            // Its origin is put beside the face, since the file's can be far away.
            let z = marks.first().map_or(0.0, |mark| frame.local(mark).z);
            (
                Surface::cone(
                    frame.at(frame.point(0.0, 0.0, z)),
                    sign * (radius + z * sin / cos),
                    sign * sin,
                    cos,
                ),
                false,
            )
        };
        Ok(nearest([1.0, -1.0].map(nappe), marks))
    }

    fn torus(self, entity: Entity, marks: &[Point]) -> Result<Found> {
        let [_, place, major, minor] = entity.arguments()?;
        let (frame, signed, minor) = (
            self.frame(place)?,
            self.length(major)?,
            self.length(minor)?.abs(),
        );
        let major = if (signed.abs() - minor).abs() <= HEALED {
            minor
        } else {
            signed.abs()
        };
        if major <= HEALED {
            return Ok(Some((Surface::sphere(frame.origin, minor), false)));
        }
        // Where a tube crosses the axis it sweeps an apple, and inside that a lemon.
        let (apple, lemon) = (
            Surface::torus(frame, major, minor),
            Surface::torus(frame, -major, minor),
        );
        Ok(match entity.kind() {
            _ if major >= minor => Some((apple, signed < 0.0)),
            "DEGENERATE_TOROIDAL_SURFACE" if entity.arguments::<5>()?[4].flag()? => {
                Some((apple, false))
            }
            "DEGENERATE_TOROIDAL_SURFACE" => Some((lemon, false)),
            _ => nearest([(apple, signed < 0.0), (lemon, signed > 0.0)], marks),
        })
    }

    /// The surface of `face`, whose edges pass through `marks`, and whether its normal is opposite to the file's.
    pub fn surface(self, face: Entity, value: Value, marks: &[Point]) -> Result<(Surface, bool)> {
        self.nested_surface(face, value, marks, 0)
    }

    /// The same, for the basis of `depth` offsets.
    fn nested_surface(
        self,
        face: Entity,
        value: Value,
        marks: &[Point],
        depth: usize,
    ) -> Result<(Surface, bool)> {
        let (mut entity, mut reversed) = (value.entity()?, false);
        for _ in 0..LONGEST_CHAIN {
            let found = match entity.kind() {
                "PLANE" => {
                    let plane = Surface::plane(self.frame(entity.arguments::<2>()?[1])?);
                    Some((
                        Surface::plane(
                            plane
                                .frame
                                .at(plane.project(marks.first().unwrap_or(&plane.frame.origin))),
                        ),
                        false,
                    ))
                }
                kind @ ("CYLINDRICAL_SURFACE" | "SPHERICAL_SURFACE") => {
                    let [_, place, radius] = entity.arguments()?;
                    let (frame, radius) = (self.frame(place)?, self.length(radius)?);
                    let level = frame.point(
                        0.0,
                        0.0,
                        marks.first().map_or(0.0, |mark| frame.local(mark).z),
                    );
                    let sphere = Surface::sphere(frame.origin, radius).in_frame(frame);
                    Some((
                        if kind == "SPHERICAL_SURFACE" {
                            sphere
                        } else {
                            Surface::cylinder(frame.at(level), radius)
                        },
                        false,
                    ))
                }
                "CONICAL_SURFACE" => self.cone(entity, marks)?,
                "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => self.torus(entity, marks)?,
                "SURFACE_OF_LINEAR_EXTRUSION" => self.extrusion(entity, marks)?,
                "SURFACE_OF_REVOLUTION" => self.revolution(face, entity, marks)?,
                "OFFSET_SURFACE" => self.offset(face, entity, marks, depth)?,
                "RECTANGULAR_TRIMMED_SURFACE" => {
                    let [_, basis, _, _, _, _, along, across] = entity.arguments()?;
                    (entity, reversed) =
                        (basis.entity()?, reversed ^ along.flag()? ^ across.flag()?);
                    continue;
                }
                "B_SPLINE_SURFACE_WITH_KNOTS"
                | "BEZIER_SURFACE"
                | "UNIFORM_SURFACE"
                | "QUASI_UNIFORM_SURFACE" => self.spline_surface(entity)?,
                "" if entity.is("B_SPLINE_SURFACE") => self.spline_surface(entity)?,
                _ => {
                    return Err(entity.unexpected(
                        "an elementary surface, a spline, an extrusion or a revolution",
                    ));
                }
            };
            let flat = || {
                let name = face
                    .arguments()
                    .ok()
                    .and_then(|[name]| name.name())
                    .map(|name| format!(" {name:?}"));
                face.error(format_args!(
                    "the face{} is on #{} {}, which has no area",
                    name.unwrap_or_default(),
                    entity.id,
                    entity.title()
                ))
            };
            return found
                .map(|(surface, opposite)| (surface, opposite != reversed))
                .ok_or_else(flat);
        }
        Err(entity.cyclic())
    }
}
