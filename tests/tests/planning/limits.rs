//! What cutters reach, and what is reported where they do not.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use locule::planning::{Design, Hindrance, Plan, Shop};
use locule::recognition::Generator;
use locule::{Feature, Shape};
use locule_tests::check_plan;
use rayon::prelude::*;

use crate::{block, find};

fn left(plan: &Plan) -> Vec<Hindrance> {
    plan.unmachinable().iter().map(|left| left.reason).collect()
}

#[test]
fn a_sharp_corner_keeps_what_the_finest_cutter_that_reaches_leaves() {
    let plan = block(
        &Shop::default(),
        [Feature::remove("pocket", Shape::cuboid(40.0, 30.0, 10.0)).at(20.0, 10.0, 20.0)],
    );
    assert_eq!(
        (left(&plan), plan.unmachinable()[0].cells.len()),
        (vec![Hindrance::SharpCorner], 4)
    );
    assert_eq!(find(&plan, "pocket: rough_milling 2").1.diameter, 2.0);
    assert_relative_eq!(
        plan.unmachinable()[0].volume,
        (4.0 - PI) * 10.0,
        max_relative = 1e-9
    );
}

#[test]
fn an_undercut_is_reported_with_its_cells() {
    let cuts = [
        Feature::remove("bore", Shape::cylinder(6.0, 20.0)).at(40.0, 25.0, 10.0),
        Feature::remove("recess", Shape::cylinder(9.0, 4.0)).at(40.0, 25.0, 14.0),
    ];
    let plan = block(&Shop::default(), cuts);
    assert_eq!(left(&plan), [Hindrance::Undercut]);
    let cells = plan
        .model()
        .select(plan.unmachinable()[0].cells.iter().copied())
        .unwrap();
    assert_relative_eq!(
        cells.volume(),
        PI * (81.0 - 36.0) * 4.0,
        max_relative = 1e-9
    );
}

#[test]
fn a_long_hole_is_drilled_from_both_ends_or_as_far_as_it_can_be() {
    let hole = |radius: f64, length: f64| {
        [Feature::remove("hole", Shape::cylinder(radius, length))
            .at(0.0, 25.0, 15.0)
            .along(1.0, 0.0, 0.0)]
    };
    let through = block(&Shop::default(), hole(2.5, 80.0));
    assert!(
        left(&through).is_empty()
            && find(&through, "hole from +x: drilling").0
                != find(&through, "hole from -x: drilling").0
    );
    let blind = block(&Shop::default(), hole(1.0, 40.0));
    assert_eq!(
        (left(&blind), &blind.unmachinable()[0].rules[..]),
        (vec![Hindrance::TooDeep], &["drill_ratio"][..])
    );
}

#[test]
fn a_short_drill_reaches_only_where_its_holder_has_room() {
    let under = |width: f64| {
        let slot = Feature::remove("slot", Shape::cuboid(width, 50.0, 22.0)).at(
            40.0 - 0.5 * width,
            0.0,
            8.0,
        );
        block(
            &Shop::default(),
            [
                slot,
                Feature::remove("hole", Shape::cylinder(0.75, 5.0)).at(40.0, 25.0, 3.0),
            ],
        )
    };
    let wide = under(40.0);
    assert!(left(&wide).is_empty() && wide.precedences().iter().any(|pair| pair.rule == "holder"));
    assert_eq!(left(&under(20.0)), [Hindrance::TooDeep]);
}

#[test]
fn a_tight_face_is_roughed_and_then_finished() {
    let features = [
        Feature::add("base", Shape::cuboid(80.0, 50.0, 30.0)),
        Feature::remove("slot", Shape::cuboid(80.0, 14.0, 9.0)).at(0.0, 18.0, 21.0),
    ];
    let mut design = Design::new(features.clone()).unwrap();
    design.finish("slot.front", Some(7), None).unwrap();
    assert!(
        design.finish("slot.nowhere", None, Some(1.0)).is_err()
            && design.leave_raw("slot.front").is_err()
    );
    let plan = Plan::new(&design, &Shop::default().with_allowance(0.0).unwrap()).unwrap();
    assert_eq!(check_plan(&plan, &features), Ok(()));
    let volumes: Vec<f64> = plan.cuts().map(|cut| cut.volume / (80.0 * 9.0)).collect();
    assert!(
        volumes.len() == 3
            && volumes
                .iter()
                .zip([12.6, 1.0, 0.4])
                .all(|(width, wanted)| (width - wanted).abs() < 1e-9),
        "{volumes:?}"
    );
}

#[test]
fn a_face_that_no_cut_finishes_is_named() {
    let mut design = Design::new([
        Feature::add("base", Shape::cuboid(80.0, 50.0, 30.0)),
        Feature::remove("bore", Shape::cylinder(6.0, 20.0)).at(40.0, 25.0, 10.0),
        Feature::remove("recess", Shape::cylinder(9.0, 4.0)).at(40.0, 25.0, 14.0),
    ])
    .unwrap();
    ["bore.wall", "recess.wall", "base.top"]
        .iter()
        .for_each(|face| design.finish(face, None, Some(1.6)).unwrap());
    assert_eq!(
        Plan::new(&design, &Shop::default()).unwrap().unfinished(),
        ["recess.wall"]
    );
}

#[test]
fn a_blank_that_no_machine_takes_is_all_reported() {
    let plan = Plan::new(
        &Design::new([Feature::add("base", Shape::cuboid(5000.0, 50.0, 30.0))]).unwrap(),
        &Shop::default(),
    )
    .unwrap();
    assert!(
        plan.setups().is_empty()
            && left(&plan)
                .iter()
                .all(|reason| *reason == Hindrance::NotHeld)
    );
    assert_relative_eq!(
        plan.unmachinable()
            .iter()
            .map(|left| left.volume)
            .sum::<f64>(),
        5004.0 * 54.0 * 34.0 - 7.5e6,
        max_relative = 1e-9
    );
}

#[test]
fn generated_parts_in_any_pose_pass_the_independent_check() {
    let shares = (0..24).into_par_iter().map(|seed| {
        let made = Generator::new().turned(true).part(seed).unwrap();
        let features: Vec<Feature> = made
            .model()
            .features()
            .map(|member| member.definition().clone())
            .collect();
        let plan = Plan::new(&Design::new(features.clone()).unwrap(), &Shop::default()).unwrap();
        assert_eq!(check_plan(&plan, &features), Ok(()), "seed {seed}");
        (
            plan.unmachinable()
                .iter()
                .map(|left| left.volume)
                .sum::<f64>(),
            made.model().solids().air().volume(),
        )
    });
    let (left, removed) = shares.reduce(|| (0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
    assert!(left < 0.1 * removed, "{left} of {removed}");
}

#[test]
fn the_independent_check_sees_a_cutter_in_the_part() {
    let hole =
        |radius: f64| Feature::remove("hole", Shape::cylinder(radius, 30.0)).at(40.0, 25.0, 0.0);
    let plan = block(&Shop::default(), [hole(5.0)]);
    let moved = [
        Feature::add("base", Shape::cuboid(80.0, 50.0, 30.0)),
        hole(5.0).at(41.0, 25.0, 0.0),
    ];
    assert!(
        check_plan(&plan, &moved)
            .unwrap_err()
            .contains("is in the part")
    );
}

#[test]
fn a_spline_pocket_is_reported_and_the_hole_beside_it_is_made() {
    let features = vec![
        Feature::add("base", Shape::cuboid(80.0, 50.0, 30.0)),
        Feature::remove("arch", Shape::extrude(locule_tests::arch(), 5.0)).at(20.0, 20.0, 25.0),
        Feature::remove("bore", Shape::cylinder(4.0, 30.0)).at(60.0, 25.0, 0.0),
    ];
    let plan = Plan::new(&Design::new(features).unwrap(), &Shop::default()).unwrap();
    assert!(plan.cuts().any(|cut| cut.name.starts_with("bore")));
    assert_relative_eq!(
        plan.unmachinable()
            .iter()
            .map(|left| left.volume)
            .sum::<f64>(),
        180.0,
        max_relative = 1e-8
    );
}
