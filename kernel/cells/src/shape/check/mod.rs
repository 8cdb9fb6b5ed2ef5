//! Checks the profiles and paths that users give, and turns them into outlines.
//!
//! `sides` reads the points of one path, and `contact` finds where sides cross or touch.

mod contact;
mod sides;

use locule_geometry::planar::Stencil;
use smallvec::SmallVec;

use self::contact::first_contact;
use self::sides::PathReader;
use super::outline::{Chain, Outline, OutlineSide, stencil};
use super::{Fault, Path, Profile};

/// The name of a profile's loop in an error.
pub(super) fn loop_field(index: usize) -> String {
    format!("shape.profile[{index}]")
}

/// The outline of a valid profile.
pub(super) fn profile(profile: &Profile, tolerance: f64) -> Result<Outline, Fault> {
    if profile.0.is_empty() {
        return Err(Fault::new("shape.profile", "a profile needs an outline"));
    }
    let mut loops = SmallVec::<[Chain; 1]>::new();
    let mut first_number = 0;
    for (index, path) in profile.0.iter().enumerate() {
        let reader = PathReader {
            path,
            field: &|| loop_field(index),
            is_closed: true,
            first_number,
            tolerance,
        };
        let sides = reader.sides()?;
        if sides.len() < 3 && sides.iter().all(OutlineSide::is_straight) {
            return Err(Fault::new(
                loop_field(index),
                "the loop is open: it needs three corners, or two and a curve, to enclose an area",
            ));
        }
        first_number += path.points.len() as u32;
        loops.push(sides);
    }

    if let Some(contact) = first_contact(&loops, true, tolerance) {
        return Err(Fault::new(
            loop_field(contact.later_chain),
            contact.problem(),
        ));
    }
    check_holes(&loops)?;
    for (index, sides) in loops.iter_mut().enumerate() {
        let is_outer = index == 0;
        if is_anticlockwise(sides) != is_outer {
            *sides = sides.iter().rev().map(OutlineSide::reversed).collect();
        }
    }
    Ok(Outline { loops })
}

/// The sides of a valid open path.
pub(super) fn open_path(path: &Path, tolerance: f64) -> Result<Chain, Fault> {
    const FIELD: &str = "shape.path";
    let reader = PathReader {
        path,
        field: &|| FIELD.to_owned(),
        is_closed: false,
        first_number: 0,
        tolerance,
    };
    let sides = reader.sides()?;
    let (Some(first), Some(last)) = (sides.first(), sides.last()) else {
        return Err(Fault::new(
            FIELD,
            "a path needs at least two distinct points",
        ));
    };
    if (first.segment.from - last.segment.to).norm() <= tolerance {
        return Err(Fault::new(
            FIELD,
            "the path must be open, but it ends where it starts",
        ));
    }
    if let Some(contact) = first_contact(std::slice::from_ref(&sides), false, tolerance) {
        return Err(Fault::new(FIELD, contact.problem()));
    }
    Ok(sides)
}

/// Checks that each hole is inside the outer loop and outside the other holes. The loops do not
/// meet, so one point of each decides.
fn check_holes(loops: &[Chain]) -> Result<(), Fault> {
    if loops.len() == 1 {
        return Ok(());
    }
    let stencils: Vec<Stencil> = loops.iter().map(stencil).collect();
    for (hole, sides) in loops.iter().enumerate().skip(1) {
        let point = sides[0].segment.from.into();
        if !stencils[0].contains(point) {
            return Err(Fault::new(
                loop_field(hole),
                "the hole is not inside the outline",
            ));
        }
        for (other, stencil) in stencils.iter().enumerate().skip(1) {
            if other != hole && stencil.contains(point) {
                let problem = format!("the hole is inside the hole of loop {other}");
                return Err(Fault::new(loop_field(hole), problem));
            }
        }
    }
    Ok(())
}

fn is_anticlockwise(sides: &[OutlineSide]) -> bool {
    // About a point of the loop, the area is accurate however far the loop is from the origin.
    let origin = sides[0].segment.from;
    let area: f64 = sides.iter().map(|side| side.area_about(&origin)).sum();
    area > 0.0
}

#[cfg(test)]
mod tests {
    use super::super::build::tests::TOLERANCE;
    use super::*;

    fn plate() -> Profile {
        Profile::from(Path::rectangle(10.0, 10.0))
    }

    fn refusal(bad: Profile) -> String {
        profile(&bad, TOLERANCE).unwrap_err().text()
    }

    fn labels(sides: &[OutlineSide]) -> Vec<String> {
        sides
            .iter()
            .map(|side| side.segment.tag.to_string())
            .collect()
    }

    #[test]
    fn loops_are_turned_to_have_the_figure_on_their_left() {
        let clockwise = Profile::from(Path::rectangle(10.0, 10.0).mirrored());
        let outline = profile(
            &clockwise.with_hole(Path::circle(5.0, -5.0, 1.0)),
            TOLERANCE,
        )
        .unwrap();
        assert!(is_anticlockwise(&outline.loops[0]));
        assert!(!is_anticlockwise(&outline.loops[1]));
    }

    #[test]
    fn sides_on_one_line_or_circle_are_merged() {
        let triangle = [[1.0, 0.0], [5.0, 0.0], [9.0, 0.0], [0.0, 9.0], [0.0, 0.0]];
        let holed = Profile::from(triangle).with_hole(Path::circle(2.0, 2.0, 1.0));
        let outline = profile(&holed, TOLERANCE).unwrap();
        assert_eq!(labels(&outline.loops[0]), ["side_0", "side_2", "side_3"]);
        assert_eq!(labels(&outline.loops[1]), ["side_5"]);
        assert!(outline.loops[1][0].is_closed());
    }

    #[test]
    fn contacts_are_refused_with_their_place() {
        assert_eq!(
            refusal([[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]].into()),
            "shape.profile[0]: crosses or touches itself at (1.000000, 1.000000)"
        );
        assert_eq!(
            refusal(plate().with_hole(Path::circle(8.0, 5.0, 2.0))),
            "shape.profile[1]: crosses or touches loop 0 at (10.000000, 5.000000)"
        );
    }

    #[test]
    fn a_hole_has_to_be_in_the_material() {
        assert_eq!(
            refusal(plate().with_hole(Path::circle(20.0, 5.0, 1.0))),
            "shape.profile[1]: the hole is not inside the outline"
        );
        let [small, large] = [1.0, 2.0].map(|radius| Path::circle(5.0, 5.0, radius));
        assert_eq!(
            refusal(plate().with_hole(small).with_hole(large)),
            "shape.profile[1]: the hole is inside the hole of loop 2"
        );
    }

    #[test]
    fn an_open_path_skips_repeated_points_and_may_not_close() {
        let bent = Path::from([[0.0, 0.0], [1.0, 0.0], [1.0, 0.0], [1.0, 1.0]]);
        assert_eq!(
            labels(&open_path(&bent, TOLERANCE).unwrap()),
            ["side_0", "side_2"]
        );
        let closed = Path::from([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0]]);
        assert!(
            open_path(&closed, TOLERANCE)
                .unwrap_err()
                .text()
                .ends_with("where it starts")
        );
    }
}
