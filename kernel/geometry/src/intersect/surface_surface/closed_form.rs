//! Sections that are lines, circles or ellipses.

use super::{Section, Unresolved, ruled_range};
use crate::tolerance::SHALLOW;
use crate::{
    Bounds, Conic, Curve, Form, Frame, Meeting, Point, Span, Surface, Vector,
    intersect_curve_surface,
};

/// Sine of an angle. The planes that bisect two axes cut their cylinders at half of it, which must
/// be safely above [`SHALLOW`].
const LEAST_CROSSING: f64 = 3.0 * SHALLOW;

/// Relative to the window's diameter: a window whose centre is farther than this from an axis has a
/// meridian that passes through it.
const OFF_AXIS: f64 = 0.25;

/// The section, if it has a closed form. `other` is the simpler surface.
pub(super) fn section(
    swept: &Surface,
    other: &Surface,
    window: &Bounds,
    tolerance: f64,
) -> Option<Result<Section, Unresolved>> {
    let axis = swept.frame.z;
    let is_negligible = |sine: f64| sine * window.diameter() <= tolerance;
    let mut found = Section::default();
    match (swept.form, other.form) {
        (Form::Plane, _) => two_planes(swept, other, window, &mut found),
        (Form::Sphere { radius }, _) => {
            sphere_and_sphere_or_plane(swept.frame.origin, radius, other, tolerance, &mut found);
        }
        _ if offset_from_coaxial(swept, other, window) <= 0.5 * tolerance => {
            return Some(coaxial(swept, other, window, tolerance));
        }
        (Form::Cylinder { .. }, Form::Plane) if is_negligible(axis.dot(&other.frame.z).abs()) => {
            return Some(cylinder_and_parallel(swept, other, window, tolerance));
        }
        (Form::Cylinder { .. }, Form::Cylinder { .. })
            if is_negligible(axis.cross(&other.frame.z).norm()) =>
        {
            return Some(cylinder_and_parallel(swept, other, window, tolerance));
        }
        (Form::Cylinder { .. } | Form::Cone { .. }, Form::Plane) => {
            ruled_and_plane(swept, other, tolerance, &mut found)?;
        }
        (Form::Cylinder { radius }, Form::Cylinder { radius: second }) => {
            equal_crossing_cylinders([swept, other], [radius, second], tolerance, &mut found)?;
        }
        _ => return None,
    }
    Some(Ok(found))
}

/// Adds the part of a line that is in the window.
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

/// Starts on `a` near the middle of the window, and goes within `a` straight to `b`.
fn two_planes(a: &Surface, b: &Surface, window: &Bounds, found: &mut Section) {
    let along = a.frame.z.cross(&b.frame.z);
    let sine = along.norm();
    let foot = a.project(&window.centre());
    let height = b.distance(&foot);
    if height.abs() < sine * window.diameter() {
        // Rounding leaves the cross product of nearly parallel normals off both planes.
        let direction = (along - a.frame.z * along.dot(&a.frame.z)).normalize();
        let origin = foot - direction.cross(&a.frame.z) * (height / sine);
        add_line(origin, direction, window, found);
    }
}

/// The section is a circle about an axis through the sphere's centre, or a point on that axis.
fn sphere_and_sphere_or_plane(
    centre: Point,
    radius: f64,
    other: &Surface,
    tolerance: f64,
    found: &mut Section,
) {
    // `depth` is how far the surfaces pass through each other, and `rise` is how far along the axis
    // the circle is from the centre.
    let (axis, depth, rise);
    if let Form::Sphere { radius: second } = other.form {
        let between = other.frame.origin - centre;
        let apart = between.norm();
        if apart == 0.0 {
            return;
        }
        axis = between / apart;
        depth = (radius + second - apart).min(apart - (radius - second).abs());
        rise = 0.5 * (apart + (radius - second) * (radius + second) / apart);
    } else {
        debug_assert!(other.is_plane());
        axis = other.frame.z;
        rise = -other.distance(&centre);
        depth = radius - rise.abs();
    }
    if depth > tolerance {
        let frame = Frame::about(centre + axis * rise, axis);
        let circle_radius = ((radius - rise) * (radius + rise)).sqrt();
        found
            .curves
            .push(Conic::circle(frame.origin, frame.x, frame.y, circle_radius).whole());
    } else if depth >= -tolerance {
        found.points.push(centre + axis * radius.copysign(rise));
    }
}

/// The part of the way from the origin of `surface` to `point` that is perpendicular to its axis.
fn from_axis(surface: &Surface, point: Point) -> Vector {
    let (radial, _) = surface.split(&(point - surface.frame.origin));
    radial
}

/// How far, within `window`, `other` is from being a surface of revolution about the axis of
/// `swept`.
fn offset_from_coaxial(swept: &Surface, other: &Surface, window: &Bounds) -> f64 {
    let tilt = swept.frame.z.cross(&other.frame.z).norm() * window.diameter();
    match other.form {
        Form::Plane => tilt,
        Form::Sphere { .. } => from_axis(swept, other.frame.origin).norm(),
        _ => {
            let on_axis = other
                .frame
                .point(0.0, 0.0, other.frame.local(&window.centre()).z);
            tilt + from_axis(swept, on_axis).norm()
        }
    }
}

/// Surfaces about one axis meet in the circles through the points where a meridian of one meets
/// the other.
fn coaxial(
    swept: &Surface,
    other: &Surface,
    window: &Bounds,
    tolerance: f64,
) -> Result<Section, Unresolved> {
    // The axes agree only within tolerance, so the meridian is taken through the window.
    let radial = from_axis(swept, window.centre());
    let spoke = if radial.norm() > OFF_AXIS * window.diameter() {
        radial.normalize()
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
        found.add_parallel(swept.parallel(contact.at), tolerance);
    }
    Ok(found)
}

/// A cylinder meets a plane or a cylinder that is parallel to its axis in the lines through the
/// points where one of its circles does.
fn cylinder_and_parallel(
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
    for contact in contacts {
        add_line(contact.point, cylinder.frame.z, window, &mut found);
    }
    Ok(found)
}

/// Adds the ellipse in which a plane cuts every meridian of a cylinder or a cone. `None` if it cuts
/// one too shallowly, or not at all.
fn ruled_and_plane(
    ruled: &Surface,
    plane: &Surface,
    tolerance: f64,
    found: &mut Section,
) -> Option<()> {
    // The two meridians in the plane of symmetry hold the ends of the major axis.
    let axis = ruled.frame.z;
    let normal = plane.frame.z;
    let (across, _) = ruled.split(&axis.cross(&normal));
    let across = across.try_normalize(0.0).unwrap_or(ruled.frame.y);
    let spoke = across.cross(&axis);
    let (first, first_radius) = meridian_and_plane(ruled, spoke, plane)?;
    let (second, second_radius) = meridian_and_plane(ruled, -spoke, plane)?;

    let is_on_plane = |apex: &Point| plane.distance(apex).abs() <= tolerance;
    if let Some(apex) = ruled.apexes().into_iter().find(is_on_plane) {
        found.points.push(apex);
    } else if first_radius > 0.0 {
        // The minor radius is the geometric mean of the surface's radii at those two ends.
        let minor = (first_radius * second_radius).sqrt();
        let ellipse = Conic {
            centre: nalgebra::center(&first, &second),
            x: across.cross(&normal).normalize(),
            y: across,
            major: (0.5 * (first - second).norm()).max(minor),
            minor,
        };
        found.curves.push(ellipse.whole());
    }
    Some(())
}

/// Where the meridian towards `spoke` meets the plane, and the surface's signed radius there.
/// `None` unless it passes through the plane the same way as the axis, and steeply enough.
fn meridian_and_plane(ruled: &Surface, spoke: Vector, plane: &Surface) -> Option<(Point, f64)> {
    let (origin, direction) = ruled.generator_along(spoke).jet(0.0);
    let slope = direction.dot(&plane.frame.z);
    let is_steep = slope * ruled.frame.z.dot(&plane.frame.z).signum() > SHALLOW;
    if !is_steep {
        return None;
    }
    let v = -plane.distance(&origin) / slope;
    Some((origin + direction * v, ruled.radius_at(v)))
}

/// Equal cylinders whose axes cross meet in two ellipses, in the planes that bisect the axes. They
/// are tangent at the two points where the ellipses cross. `None` for any other two cylinders.
fn equal_crossing_cylinders(
    [a, b]: [&Surface; 2],
    radii: [f64; 2],
    tolerance: f64,
    found: &mut Section,
) -> Option<()> {
    let across = a.frame.z.cross(&b.frame.z);
    let sine = across.norm();
    let is_steep = sine > LEAST_CROSSING;
    let across = across.normalize();
    let between = b.frame.origin - a.frame.origin;
    if !is_steep || between.dot(&across).abs() + (radii[0] - radii[1]).abs() > tolerance {
        return None;
    }
    let centre = a.frame.origin + a.frame.z * (between.cross(&b.frame.z).dot(&across) / sine);
    for normal in [a.frame.z + b.frame.z, a.frame.z - b.frame.z] {
        let bisector = Surface::plane(Frame::about(centre, normal.normalize()));
        ruled_and_plane(a, &bisector, tolerance, found)?;
    }
    found.points = vec![centre + across * radii[0], centre - across * radii[0]];
    Some(())
}
