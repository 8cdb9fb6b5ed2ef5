//! The surface that one side of an outline sweeps as it turns about z.

use locule_geometry::{Frame, Surface, Vector};

use crate::shape::outline::OutlineSide;

/// Tolerances. A line whose ends differ by less than this in z sweeps a plane, and one whose ends
/// differ by less in r sweeps a cylinder. Its edges then stay well within the tolerance of the
/// face.
const AXIS_ALIGNED: f64 = 0.1;

/// The frame whose xy plane holds the outline once it has turned to the direction `radial`.
pub(super) fn meridian_plane(frame: &Frame, radial: Vector) -> Frame {
    Frame {
        origin: frame.origin,
        x: radial,
        y: frame.z,
        z: radial.cross(&frame.z),
    }
}

/// The surface that a side sweeps, and whether its normal points into the solid.
pub(super) fn swept_surface(side: &OutlineSide, frame: &Frame, tolerance: f64) -> (Surface, bool) {
    if side.spline.is_some()
        && let Some(surface) =
            Surface::revolution(&side.span(&meridian_plane(frame, frame.x)), frame)
    {
        return (surface, false);
    }
    let frame_at = |z: f64| frame.at(frame.point(0.0, 0.0, z));
    let segment = &side.segment;
    if let Some((circle, sweep)) = segment.arc {
        let [r, z] = circle.centre.into();
        let surface = if r.abs() <= tolerance {
            Surface::sphere(frame_at(z).origin, circle.radius)
        } else if (r - circle.radius).abs() <= tolerance {
            // A tube that is within the tolerance of the axis is made to touch it exactly.
            Surface::torus(frame_at(z), circle.radius, circle.radius)
        } else {
            Surface::torus(frame_at(z), r, circle.radius)
        };
        return (surface, sweep < 0.0);
    }

    // The surface of a line is placed at the end that is nearer to the axis.
    let [widening, rise] = (segment.to - segment.from).into();
    let [r, z] = if widening > 0.0 {
        segment.from
    } else {
        segment.to
    }
    .into();
    if rise.abs() <= AXIS_ALIGNED * tolerance {
        (Surface::plane(frame_at(z)), widening > 0.0)
    } else if widening.abs() <= AXIS_ALIGNED * tolerance {
        (Surface::cylinder(frame_at(z), r), rise < 0.0)
    } else {
        (Surface::cone(frame_at(z), r, widening, rise), rise < 0.0)
    }
}
