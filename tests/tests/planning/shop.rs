//! A shop's own data.

use locule::planning::{Hindrance, Shop};
use locule::{Feature, Shape};

use crate::{block, find};

fn pocket() -> [Feature; 1] {
    [Feature::remove("pocket", Shape::cuboid(40.0, 30.0, 10.0)).at(20.0, 10.0, 20.0)]
}

#[test]
fn the_stored_file_of_version_1_replaces_cutters_material_and_rules() {
    let shop = Shop::parse(include_str!("../../data/shop-1.toml")).unwrap();
    let (own, usual) = (block(&shop, pocket()), block(&Shop::default(), pocket()));
    assert!(own.operations().all(|operation| operation.diameter == 10.0));
    assert_eq!(
        (own.blank().1, own.unmachinable()[0].reason),
        ([82.0, 52.0, 32.0], Hindrance::SharpCorner)
    );
    let speed = |plan| find(plan, "pocket: rough_milling").1.cuts[0].speed;
    assert!(speed(&own) < 0.5 * speed(&usual));
    assert_eq!(
        Shop::parse(&Shop::DEFAULTS.replace('\n', "\r")).unwrap(),
        Shop::default()
    );
}

#[test]
fn a_weak_vice_makes_the_cuts_lighter() {
    let weak = Shop::parse(
        "vices = [{ name = 'weak', opening = 200, force = 600, friction = 0.2, jaws = [100, 20], grips = [10, 3] }]",
    )
    .unwrap();
    let passes =
        |shop: &Shop| find(&block(shop, pocket()), "pocket: rough_milling").1.cuts[0].passes;
    assert!(passes(&weak) > 5 * passes(&Shop::default()));
}

#[test]
fn bad_data_is_refused_by_its_place() {
    for (text, words) in [
        ("version = 2\nnew = 1", "version: 2 is later"),
        ("\nallowence = 1", "line 2: unknown field `allowence`"),
        ("allowance = nan", "allowance: NaN"),
        ("material = 'wood'", "\"wood\" is not among aluminium"),
        (
            "cutters = [{ kind = 'end_mill', diameter = 5, holder = 20, teeth = 2 }]",
            "end_mill 5",
        ),
        ("methods = []", "\"drilling\" is needed"),
        ("[rules]\nburrs = 'never'", "rules: unknown variant `never`"),
    ] {
        let error = Shop::parse(text).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    for empty in ["cutters = []", "vices = []", "machines = []"] {
        assert!(
            block(&Shop::parse(empty).unwrap(), pocket())
                .setups()
                .is_empty()
        );
    }
}
