//! Imported solids against closed forms: helical ribbons, turned conics, offsets, and edges or
//! loops that are written in unusual ways.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use locule::{Adjustment, Feature, StepFile};

use crate::{built, data};

fn text(name: &str) -> String {
    std::fs::read_to_string(data(&format!("data/measures/{name}.step"))).unwrap()
}

fn changed(name: &str, changes: &[(&str, &str)]) -> String {
    let mut text = text(name);
    for (from, to) in changes {
        assert!(text.contains(from), "{from} is not in {name}");
        text = text.replace(from, to);
    }
    text
}

/// The file has this volume, and builds into a valid model.
fn assert_volume(text: String, volume: f64) {
    let file = StepFile::parse(text).unwrap();
    assert_relative_eq!(file.volume(), volume, max_relative = 2e-5);
    built([Feature::add("part", file.shape())]);
}

fn refusal(text: String) -> String {
    StepFile::parse(text).unwrap_err().to_string()
}

const VESSEL: f64 = PI * 100.0 * (20.0 + 2.0 / 3.0 * 5.0);

#[test]
fn a_thread_has_the_volume_of_its_section_along_its_path() {
    // A triangle of 0.18 mm², whose centroid is 4.1 mm from the axis, makes one turn.
    assert_volume(text("one-turn-thread"), 0.18 * 2.0 * PI * 4.1);
}

#[test]
fn conics_that_reach_the_axis_sweep_one_sheet() {
    assert_volume(text("revolved-spheroid"), 4.0 / 3.0 * PI * 250.0);
    assert_volume(text("revolved-paraboloid"), 500.0 * PI);
    assert_volume(text("revolved-ellipse-vessel"), VESSEL);
    let segment = 14.5f64.powi(2) * (10.0f64 / 14.5).asin() - 105.0;
    let lemon = 2.0 * PI * (2000.0 / 3.0 - 10.5 * segment);
    assert_volume(text("revolved-lemon"), lemon);
}

#[test]
fn a_whole_ellipse_is_cut_at_the_axis() {
    let spheroid = 4.0 / 3.0 * PI * 8.950330489151f64.powi(2) * 12.70159066323;
    assert_volume(text("two-half-spheroids"), spheroid);
    // Vertices are on both halves of this profile's sheet. The volume is Open CASCADE's.
    assert_volume(text("spheroid-sector"), 1646.679005);
}

#[test]
fn offset_surfaces_are_read() {
    assert_volume(text("offset-plane"), 1000.0);
    assert_volume(text("thickened-vase"), 5661.274091);
    let wall = "#43 = OFFSET_SURFACE('',#9100,3.,.F.);#9100 = CYLINDRICAL_SURFACE('',#44,7.);";
    let changes = [("#43 = CYLINDRICAL_SURFACE('',#44,10.);", wall)];
    assert_volume(changed("revolved-ellipse-vessel", &changes), VESSEL);
    let inverted = wall.replace("3.,", "-8.,");
    let problem = refusal(changed(
        "revolved-ellipse-vessel",
        &[(changes[0].0, &inverted)],
    ));
    assert!(problem.contains("#43 OFFSET_SURFACE"), "{problem}");
}

#[test]
fn edges_may_be_pcurves_or_composite_curves() {
    assert_volume(text("pcurve-edge"), 1000.0);
    assert_volume(text("composite-edge"), 1000.0);
    // The rims and the seam, on the cylinder and on the revolution.
    let changes = [
        ("SURFACE_CURVE('',#25,", "SURFACE_CURVE('',#42,"),
        ("SEAM_CURVE('',#63,", "SEAM_CURVE('',$,"),
        ("SURFACE_CURVE('',#84,", "SURFACE_CURVE('',#96,"),
    ];
    assert_volume(changed("revolved-ellipse-vessel", &changes), VESSEL);
}

#[test]
fn a_composite_curve_that_holds_itself_is_refused() {
    let problem = refusal(changed("composite-edge", &[(".T.,#38)", ".T.,#42)")]));
    assert!(problem.contains("refers to itself"), "{problem}");
}

#[test]
fn the_order_of_a_loop_overrules_a_wrong_flag() {
    let changes = [("*,#28,.T.)", "*,#28,.F.)")];
    assert_volume(changed("pcurve-edge", &changes), 1000.0);
}

#[test]
fn a_control_point_far_away_is_refused_by_name() {
    let changes = [("(16.90400567709,0.,", "(1.E300,0.,")];
    let problem = refusal(changed("thickened-vase", &changes));
    assert!(problem.contains("#35 CARTESIAN_POINT"), "{problem}");
}

#[test]
fn a_spline_face_on_its_own_surface_has_not_moved() {
    let shape = StepFile::parse(text("revolved-spheroid")).unwrap().shape();
    let (model, _) = built([Feature::add("part", shape)]);
    let is_merged = |found: &Adjustment| matches!(found, Adjustment::Merged { .. });
    assert!(!model.adjustments().iter().any(is_merged));
}
