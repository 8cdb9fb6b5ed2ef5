//! Sections that are lines, circles or ellipses.

use super::{Section, Unresolved, ruled_range};
use crate::tolerance::SHALLOW;
use crate::{
    Bounds, Conic, Curve, Form, Frame, Meeting, Point, Span, Surface, Vector,
    intersect_curve_surface,
};

/// The section, if it has a closed form. `other` is the simpler surface.
pub(super) fn section(
    swept: &Surface,
    other: &Surface,
    window: &Bounds,
    tolerance: f64,
) -> Option<Result<Section, Unresolved>> {
    let mut found = Section::default();
    let (axis, reach) = (swept.frame.z, window.diameter());
    let tilt = || axis.cross(&other.frame.z).norm();
    match (swept.form, other.form) {
        (Form::Plane, _) => planes(swept, other, window, &mut found),
        (Form::Sphere { radius }, _) => {
            ball(swept.frame.origin, radius, other, tolerance, &mut found)
        }
        _ if offset_from_coaxial(swept, other, window) <= 0.5 * tolerance => {
            return Some(coaxial(swept, other, window, tolerance));
        }
        (Form::Cylinder { .. }, Form::Plane)
            if axis.dot(&other.frame.z).abs() * reach <= tolerance =>
        {
            return Some(parallel(swept, other, window, tolerance));
        }
        (Form::Cylinder { .. }, Form::Cylinder { .. }) if tilt() * reach <= tolerance => {
            return Some(parallel(swept, other, window, tolerance));
        }
        (Form::Cylinder { .. } | Form::Cone { .. }, Form::Plane) => {
            oblique(swept, other, tolerance, &mut found)?
        }
        (Form::Cylinder { radius }, Form::Cylinder { radius: twin }) if tilt() > 3.0 * SHALLOW => {
            let across = axis.cross(&other.frame.z).normalize();
            let between = other.frame.origin - swept.frame.origin;
            if between.dot(&across).abs() + (radius - twin).abs() > tolerance {
                return None;
            }
            // Equal bores whose axes cross meet in the two planes that bisect the axes.
            let centre =
                swept.frame.origin + axis * (between.cross(&other.frame.z).dot(&across) / tilt());
            for normal in [axis + other.frame.z, axis - other.frame.z] {
                oblique(
                    swept,
                    &Surface::plane(Frame::about(centre, normal.normalize())),
                    tolerance,
                    &mut found,
                )?;
            }
            found.points = vec![centre + across * radius, centre - across * radius];
        }
        _ => return None,
    }
    Some(Ok(found))
}

fn add_line(origin: Point, direction: Vector, window: &Bounds, found: &mut Section) {
    if let Some([start, end]) = window.clip(&origin, &direction, [f64::NEG_INFINITY, f64::INFINITY])
    {
        found.curves.push(Span {
            curve: Curve::Line { origin, direction },
            start,
            end,
        });
    }
}

fn planes(a: &Surface, b: &Surface, window: &Bounds, found: &mut Section) {
    let along = a.frame.z.cross(&b.frame.z);
    let sin = along.norm();
    let foot = a.project(&window.centre());
    let height = b.distance(&foot);
    if height.abs() < sin * window.diameter() {
        // Nearly parallel normals leave their cross product off both planes.
        let direction = (along - a.frame.z * along.dot(&a.frame.z)).normalize();
        add_line(
            foot - direction.cross(&a.frame.z) * (height / sin),
            direction,
            window,
            found,
        );
    }
}

fn ball(centre: Point, radius: f64, other: &Surface, tolerance: f64, found: &mut Section) {
    // `depth` is how far the surfaces pass through each other, `rise` the circle's distance along `axis`.
    let (axis, depth, rise) = match other.form {
        Form::Sphere { radius: second } => {
            let between = other.frame.origin - centre;
            let apart = between.norm();
            if apart == 0.0 {
                return;
            }
            let depth = (radius + second - apart).min(apart - (radius - second).abs());
            (
                between / apart,
                depth,
                0.5 * (apart + (radius - second) * (radius + second) / apart),
            )
        }
        _ => (
            other.frame.z,
            radius - other.distance(&centre).abs(),
            -other.distance(&centre),
        ),
    };
    if depth > tolerance {
        let frame = Frame::about(centre + axis * rise, axis);
        found.curves.push(
            Conic::circle(
                frame.origin,
                frame.x,
                frame.y,
                ((radius - rise) * (radius + rise)).sqrt(),
            )
            .whole(),
        );
    } else if depth >= -tolerance {
        found.points.push(centre + axis * radius.copysign(rise));
    }
}

/// How far, within `window`, `other` is from being a surface of revolution about the axis of `swept`.
fn offset_from_coaxial(swept: &Surface, other: &Surface, window: &Bounds) -> f64 {
    let tilt = swept.frame.z.cross(&other.frame.z).norm() * window.diameter();
    let aside = |point: Point| swept.split(&(point - swept.frame.origin)).0.norm();
    match other.form {
        Form::Plane => tilt,
        Form::Sphere { .. } => aside(other.frame.origin),
        _ => {
            tilt + aside(
                other
                    .frame
                    .point(0.0, 0.0, other.frame.local(&window.centre()).z),
            )
        }
    }
}

/// Surfaces about one axis meet in the circles through the points where a meridian of one meets the other.
fn coaxial(
    swept: &Surface,
    other: &Surface,
    window: &Bounds,
    tolerance: f64,
) -> Result<Section, Unresolved> {
    let aside = swept.split(&(window.centre() - swept.frame.origin)).0;
    let spoke = if aside.norm() > 0.25 * window.diameter() {
        aside.normalize()
    } else {
        swept.frame.x
    };
    let meridian = match swept.generator_along(spoke) {
        Curve::Conic(circle) => circle.whole(),
        curve => {
            let [start, end] = ruled_range(swept, window);
            Span { curve, start, end }
        }
    };
    let mut found = Section::default();
    if meridian.start >= meridian.end {
        return Ok(found);
    }
    let Meeting::At(contacts) = intersect_curve_surface(&meridian, other, tolerance) else {
        return Err(Unresolved);
    };
    for contact in contacts {
        let circle = swept.parallel(contact.at);
        if circle.major > tolerance {
            found.curves.push(circle.whole());
        } else if circle.major >= -tolerance {
            found.points.push(circle.centre);
        }
    }
    Ok(found)
}

/// A cylinder meets what is parallel to it in the lines through the points where one of its circles does.
fn parallel(
    cylinder: &Surface,
    other: &Surface,
    window: &Bounds,
    tolerance: f64,
) -> Result<Section, Unresolved> {
    let circle = cylinder
        .parallel(cylinder.frame.local(&window.centre()).z)
        .whole();
    let Meeting::At(contacts) = intersect_curve_surface(&circle, other, tolerance) else {
        return Err(Unresolved);
    };
    let mut found = Section::default();
    contacts
        .iter()
        .for_each(|contact| add_line(contact.point, cylinder.frame.z, window, &mut found));
    Ok(found)
}

/// The ellipse in which a plane cuts every generator, from the two generators in the plane of symmetry.
fn oblique(ruled: &Surface, plane: &Surface, tolerance: f64, found: &mut Section) -> Option<()> {
    let (axis, normal) = (ruled.frame.z, plane.frame.z);
    let across = ruled
        .split(&axis.cross(&normal))
        .0
        .try_normalize(0.0)
        .unwrap_or(ruled.frame.y);
    let spoke = across.cross(&axis);
    let [Some((first, v)), Some((second, w))] = [spoke, -spoke].map(|spoke| {
        let (origin, direction) = ruled.generator_along(spoke).jet(0.0);
        let slope = direction.dot(&normal);
        let v = -plane.distance(&origin) / slope;
        (slope * axis.dot(&normal).signum() > SHALLOW).then(|| (origin + direction * v, v))
    }) else {
        return None;
    };
    let (near, far) = (ruled.meridian(v).0[0], ruled.meridian(w).0[0]);
    if let Some(apex) = ruled
        .apexes()
        .into_iter()
        .find(|apex| plane.distance(apex).abs() <= tolerance)
    {
        found.points.push(apex);
    } else if near > 0.0 {
        let (major, minor) = (0.5 * (first - second).norm(), (near * far).sqrt());
        let centre = nalgebra::center(&first, &second);
        let x = across.cross(&normal).normalize();
        found.curves.push(
            Conic {
                centre,
                x,
                y: across,
                major: major.max(minor),
                minor,
            }
            .whole(),
        );
    }
    Some(())
}
