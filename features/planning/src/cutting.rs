//! The speed, the feed and the depth of a cut, within what the machine gives and the fixture holds.

use std::f64::consts::PI;

use crate::jobs::Step;
use crate::shop::{Machine, Shop};

/// mm. The shallowest pass, and the thinnest chip.
const SHALLOWEST: f64 = 0.1;
const THINNEST: f64 = 0.01;
/// mm. A larger cutter takes no thicker a chip than one of this diameter.
const STOUTEST: f64 = 20.0;
/// Diameters. Beyond this a cutter bends, and its passes are made shallower in proportion.
const STIFF: f64 = 3.0;
/// Seconds to get to the start of each pass.
const APPROACH: f64 = 1.5;

pub(crate) struct Cutting {
    pub depth: f64,
    pub passes: usize,
    pub speed: f64,
    pub rpm: f64,
    pub feed: f64,
    pub force: f64,
    pub time: f64,
}

/// N. The force of the lightest cut that is worth making.
pub(crate) fn lightest(shop: &Shop) -> f64 {
    shop.material().cutting_pressure * SHALLOWEST * THINNEST
}

/// How `step` removes a `volume` that is `height` deep, when the fixture `holds` so many newtons.
pub(crate) fn settings(
    shop: &Shop,
    machine: &Machine,
    step: &Step,
    [volume, height, length]: [f64; 3],
    holds: f64,
) -> Cutting {
    let (material, method, cutter) = (shop.material(), &shop.methods[step.method], &step.cutter);
    let (pressure, teeth, plunges) = (
        material.cutting_pressure,
        f64::from(cutter.teeth),
        cutter.kind.plunges(),
    );
    let mut rpm = machine
        .rpm
        .min(1e3 * material.speed * method.speed / (PI * cutter.diameter));
    let mut chip = material.feed * method.feed * cutter.diameter.min(STOUTEST);
    let deepest = method.depth
        * cutter.diameter
        * if plunges {
            1.0
        } else {
            (STIFF * cutter.diameter / length).min(1.0)
        };
    let deepest = if plunges {
        deepest
    } else {
        deepest.min(holds / (pressure * chip)).max(SHALLOWEST)
    };
    let passes = (height / deepest).ceil().max(1.0);
    // The edge that cuts: a mill's is as long as its pass is deep, and a drill's goes across what it removes.
    let section = if plunges {
        volume / height
    } else {
        height / passes * method.width * cutter.diameter
    };
    let edge = if plunges {
        teeth * (cutter.radius() - (cutter.radius().powi(2) - section / PI).max(0.0).sqrt())
    } else {
        height / passes
    };
    chip = chip.min(holds / (pressure * edge));
    // Watts are the pressure times the volume that goes each second.
    rpm = rpm.min(6e7 * machine.power / (pressure * section * chip * teeth));
    let feed = rpm * teeth * chip;
    let time = 60.0 * volume / (section * feed) + APPROACH * passes;
    Cutting {
        depth: height / passes,
        passes: passes as usize,
        speed: 1e-3 * PI * cutter.diameter * rpm,
        rpm,
        feed,
        force: pressure * edge * chip,
        time,
    }
}
