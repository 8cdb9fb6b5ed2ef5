//! Checks the measures of a face against facts that do not share their errors, so that a face
//! which was misread is refused and not measured wrongly.
//!
//! A face is measured by integrals around its loops. They give a number even if a loop is put on
//! the wrong sheet of its surface, or goes around it once too often. The checks here need little
//! more than those integrals.
//!
//! In a closed shell each edge is used both ways, so the vector areas that the edges give add up to
//! zero. If each face's surface gives the same vector as its edges, those add up to zero as well,
//! and the volume then does not depend on the origin. Comparing them face by face tests both
//! facts, and names the face at fault.

use std::f64::consts::TAU;

use locule_geometry::{Bounds, Form, Surface, Survey};

use super::{Brep, Flaw, RawFace};

/// Relative to a face's area or size: a disagreement that is put down to integration.
const SLACK: f64 = 1e-3;

/// Tolerances. How far the loops as measured may be from the edges, where these meet at a gap.
const STRAY: f64 = 4.0;

/// What is known of a face without measuring it.
struct Outline<'a> {
    surface: &'a Surface,
    /// A box around its edges.
    bounds: Bounds,
    /// mm. How far its loops as measured may be from its edges.
    stray: f64,
    /// mm². The area that this leaves in doubt.
    doubt: f64,
}

pub(super) fn verify_face(brep: &Brep, face: &RawFace, survey: &Survey) -> Result<(), Flaw> {
    let boxes = brep.edge_boxes(face);
    let stray = STRAY * brep.tolerance();
    let mut outline = Outline {
        surface: &face.surface,
        doubt: stray * boxes.iter().map(Bounds::diameter).sum::<f64>(),
        bounds: Bounds::of(boxes),
        stray,
    };
    let area = survey.tally.area(&face.surface);
    if outline.fault(survey, area).is_none() {
        return Ok(());
    }
    // An edge that winds is much longer than its box, but its length takes longer to find.
    let length = |&(edge, _): &(usize, bool)| brep.edges[edge].span.length();
    outline.doubt += stray * face.edges.iter().map(length).sum::<f64>();
    match outline.fault(survey, area) {
        Some(fault) => {
            let problem = format!("the face cannot be measured reliably, since {fault}");
            Err(Flaw::new(face.id, problem))
        }
        None => Ok(()),
    }
}

impl Outline<'_> {
    /// The first check that a face with this `survey` and `area` fails.
    fn fault(&self, survey: &Survey, area: f64) -> Option<&'static str> {
        let noise = self.doubt + SLACK * area.abs();
        if !area.is_finite() || area < -noise {
            return Some("its area is not positive");
        }
        if survey.unpaired_bands != 0 {
            return Some("a loop goes around its surface and no other comes back");
        }
        if survey.detour > self.stray && survey.detour > self.stray + SLACK * self.size() {
            return Some("its edges are on different sheets of its surface");
        }
        if (survey.surface_vector - survey.edge_vector).norm() > noise {
            return Some("its surface and its edges disagree about its vector area");
        }
        if area + noise < survey.edge_vector.norm() {
            return Some("its area is less than that of its own shadow");
        }
        if area - noise > self.greatest_area() {
            return Some("its area is more than its surface has room for");
        }
        None
    }

    fn size(&self) -> f64 {
        self.bounds.diameter()
    }

    /// A bound on the area of the untrimmed surface that the face can cover.
    fn greatest_area(&self) -> f64 {
        let surface = self.surface;
        if surface.is_closed() {
            return surface.totals()[0];
        }
        // A convex surface has no more area within a ball than the ball has.
        let within_ball = 0.5 * TAU * self.size().powi(2);
        match surface.form {
            Form::Plane | Form::Cylinder { .. } => within_ball,
            // A face may reach out of the box of its edges as far as the apex.
            Form::Cone { sin, .. } => within_ball / sin,
            _ => surface
                .spline()
                .map_or(f64::INFINITY, |spline| spline.area_bound()),
        }
    }
}

#[cfg(test)]
mod tests {
    use locule_geometry::{Frame, Point, Span, Vector};

    use super::*;
    use crate::import::fixtures::cylinder;

    fn fault(surface: &Surface, area: f64, change: impl Fn(&mut Survey)) -> &'static str {
        let outline = Outline {
            surface,
            bounds: Bounds::around(Point::origin(), 1.0),
            stray: 1e-6,
            doubt: 1e-5,
        };
        let mut survey = Survey {
            edge_vector: Vector::z(),
            surface_vector: Vector::z(),
            ..Survey::default()
        };
        change(&mut survey);
        outline.fault(&survey, area).unwrap_or("none")
    }

    #[test]
    fn each_check_can_fail() {
        let plane = Surface::plane(Frame::WORLD);
        assert_eq!(fault(&plane, 1.0, |_| ()), "none");
        assert!(fault(&plane, -1.0, |_| ()).contains("not positive"));
        assert!(fault(&plane, f64::NAN, |_| ()).contains("not positive"));
        assert!(fault(&plane, 0.9, |_| ()).contains("shadow"));
        assert!(fault(&plane, 1.0, |survey| survey.unpaired_bands = 1).contains("goes around"));
        assert!(fault(&plane, 1.0, |survey| survey.detour = 0.1).contains("sheets"));
        assert!(fault(&plane, 1.0, |survey| survey.surface_vector.x = 0.1).contains("vector"));

        let ball = Surface::sphere(Point::origin(), 1.0);
        let profile = Span::segment(Point::new(1.0, 0.0, 0.0), Point::new(0.5, 0.0, 1.0));
        let tube = Surface::revolution(&profile, &Frame::WORLD).unwrap();
        for surface in [plane, ball, tube] {
            assert_eq!(fault(&surface, 6.0, |_| ()), "none");
            assert!(fault(&surface, 100.0, |_| ()).contains("room"));
        }
    }

    #[test]
    fn a_wall_whose_rims_run_the_same_way_is_refused_by_name() {
        let mut raw = cylinder();
        raw.faces[1].edges[0].1 = false;
        raw.faces[2].edges[2].1 = true;
        let flaw = Brep::new(raw).unwrap_err();
        assert!(flaw.id == 102 && flaw.problem.contains("reliably"));
    }
}
