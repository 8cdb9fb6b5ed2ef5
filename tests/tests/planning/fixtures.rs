//! Clamping and locating.

use approx::assert_relative_eq;
use locule::planning::PadRole::*;
use locule::planning::{Error, Pad};

use crate::{BLOCK, assert_sound, find, planned};

/// Pads for the finished block with its top up: three supports, two locators, a stop and a clamp.
fn pads() -> Vec<Pad> {
    let support = |x: f64, y: f64| {
        Pad::new(
            Supporting,
            [[x, y, 0.0], [x + 2.0, y + 2.0, 0.0]],
            [0.0, 0.0, 1.0],
        )
    };
    let locator = |x: f64| {
        Pad::new(
            Locating,
            [[x, 0.0, 2.0], [x + 4.0, 0.0, 12.0]],
            [0.0, 1.0, 0.0],
        )
    };
    let stop = Pad::new(
        Locating,
        [[0.0, 20.0, 4.0], [0.0, 24.0, 8.0]],
        [1.0, 0.0, 0.0],
    );
    let clamp = Pad::new(
        Clamping,
        [[25.0, 50.0, 2.0], [55.0, 50.0, 12.0]],
        [0.0, -1.0, 0.0],
    );
    vec![
        support(5.0, 5.0),
        support(70.0, 5.0),
        support(60.0, 44.0),
        locator(10.0),
        locator(66.0),
        stop,
        clamp,
    ]
}

#[test]
fn each_check_finds_its_own_fault() {
    let planned = planned(BLOCK);
    let (plan, place) = (planned.plan(), find(planned.plan(), "bore: drilling").0);
    let faults = |change: &dyn Fn(&mut Vec<Pad>)| {
        let mut pads = pads();
        change(&mut pads);
        let fixture = plan.check(place, &pads).unwrap();
        fixture
            .problems
            .iter()
            .map(|problem| problem.split(':').next().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(faults(&|_| {}), [""; 0]);
    assert_eq!(faults(&|pads| _ = pads.remove(5)), ["locating"]);
    // Beyond the last locator, the clamp would turn the part off the first.
    assert_eq!(
        faults(&|pads| pads[6].corners = [[72.0, 50.0, 2.0], [80.0, 50.0, 12.0]]),
        ["clamping"]
    );
    assert_eq!(
        faults(&|pads| pads[6].push = [0.0, 1.0, 0.0])[..2],
        ["contact_area", "seating"]
    );
    assert_eq!(
        faults(&|pads| pads[6].corners = [[40.0, 50.0, 4.0], [42.0, 50.0, 6.0]]),
        ["contact_area"]
    );
    assert_eq!(faults(&|pads| pads[6].corners[1][2] = 31.0), ["clearance"]);
    assert_eq!(
        faults(&|pads| pads[0].corners = [[29.0, 24.0, 0.0], [31.0, 26.0, 0.0]]),
        ["clearance"]
    );
    assert_eq!(
        faults(&|pads| pads[6] = Pad::new(
            Clamping,
            [[25.0, 0.0, 2.0], [55.0, 0.0, 12.0]],
            [0.0, 1.0, 0.0]
        )),
        ["clamping"]
    );
    assert_eq!(faults(&|pads| _ = pads.pop()), ["clamping", "friction"]);
    assert!(
        plan.check(
            place,
            &[Pad::new(Locating, [[0.0; 3], [1.0; 3]], [1.0, 0.0, 0.0])]
        )
        .is_err()
    );
    assert!(plan.check(99, &pads()).is_err());
}

#[test]
fn a_placed_clamp_is_split_by_a_later_feature_and_checked_again() {
    let mut planned = planned(BLOCK);
    let place = find(planned.plan(), "side_1: drilling").0;
    let mut pads = planned.plan().setups()[place].fixture.pads.clone();
    let clamp = Pad::new(
        Clamping,
        [[10.0, 50.0, 12.0], [50.0, 50.0, 28.0]],
        [0.0, -1.0, 0.0],
    );
    pads.splice(
        ..2,
        [
            Pad::new(
                Locating,
                [[0.0, 0.0, 0.0], [60.0, 0.0, 30.0]],
                [0.0, 1.0, 0.0],
            ),
            clamp,
        ],
    );
    *pads.last_mut().unwrap() = Pad::new(
        Locating,
        [[4.0, 20.0, 30.0], [8.0, 24.0, 30.0]],
        [0.0, 0.0, -1.0],
    );
    assert!(matches!(
        planned.place(place, &pads[1..]),
        Err(Error::Conflict { .. })
    ));
    planned.place(place, &pads).unwrap();
    assert_relative_eq!(
        planned.plan().setups()[place].fixture.pads[1].area,
        640.0,
        max_relative = 1e-9
    );

    let revision = planned
        .add("pocket notch { on = base.top, x = 35, y = 46.5, length = 16, width = 7, depth = 8 }")
        .unwrap();
    assert_sound(&planned);
    let (plan, clamp) = (
        planned.plan(),
        &planned.plan().setups()[place].fixture.pads[1],
    );
    assert!(
        revision
            .fixtures
            .iter()
            .any(|event| event.contains("lost 96.0 mm², and still holds")),
        "{revision:?}"
    );
    assert_relative_eq!(clamp.area, 640.0 - 16.0 * 6.0, max_relative = 1e-9);
    let sheet = plan
        .model()
        .feature(clamp.feature.unwrap())
        .unwrap()
        .cells()
        .of_dim(2);
    assert_relative_eq!(sheet.air().area(), 16.0 * 6.0, max_relative = 1e-9);
}
