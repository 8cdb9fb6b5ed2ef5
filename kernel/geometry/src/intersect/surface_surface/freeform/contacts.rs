//! Step 3: the points and the curves at which the surfaces touch.
//!
//! The curvatures of the height at a seed tell the kind of contact. If both are small, the surfaces
//! coincide over an area, and the section there is in doubt. If both are large, they touch at a
//! point. Otherwise they touch along the floor of a valley, which is traced like a branch.

use super::pair_point::{HeightModel, PairPoint};
use super::trace::{self, Course, Stop};
use super::{SEED_MARGIN, Section, SurfacePair, is_near};
use crate::tolerance::{WIDEST_CONTACT, contact_zone};
use crate::{Point, Span};

/// Relative to the spline's size: a valley that is wider than this is an area of contact.
const WIDEST_VALLEY: f64 = 0.3;

/// Relative to the window's diameter: the spacing of the points that mark such an area.
const DOUBT_SPACING: f64 = 0.02;

/// A contact is a point if the height's lesser curvature is more than this share of the greater.
const POINT_LIKE: f64 = 0.1;

/// Widths of the valley: a place this near a known contact is part of it.
const SAME_CONTACT: f64 = 2.0;

/// Widths of the valley: how far a point of contact can be from its seed.
const POINT_REACH: f64 = 10.0;

/// Widths of the valley: how far its floor can be from its seed.
const FLOOR_REACH: f64 = 3.0;

/// Adds the contacts that the `seeds` are in, each once.
pub(super) fn add(pair: &SurfacePair, seeds: &[PairPoint], found: &mut Section) {
    let mut contacts = Contacts {
        pair,
        floors: Vec::new(),
        found,
    };
    for seed in seeds {
        contacts.add_at(seed);
    }
}

struct Contacts<'a> {
    pair: &'a SurfacePair<'a>,
    /// Every floor that has been traced, with those that were short enough to count as points.
    floors: Vec<Span>,
    found: &'a mut Section,
}

impl Contacts<'_> {
    fn add_at(&mut self, seed: &PairPoint) {
        let model = seed.height_model();
        let width = self.pair.valley_width(&model);
        if width > WIDEST_VALLEY * self.pair.spline.size() {
            self.add_doubt(seed);
            return;
        }
        if self.is_known(&seed.point, width) {
            return;
        }
        if model.curvatures[1].abs() > POINT_LIKE * model.curvatures[0].abs() {
            self.add_point(seed, width);
        } else if let Some(floor) = self.new_floor_near(seed, &model, width) {
            self.add_valley(floor, width);
        }
    }

    fn add_doubt(&mut self, seed: &PairPoint) {
        let spacing = DOUBT_SPACING * self.pair.window.diameter();
        let is_new = self
            .found
            .doubts
            .iter()
            .all(|known| (known - seed.point).norm() > spacing);
        if is_new && self.touches(seed) {
            self.found.doubts.push(seed.point);
        }
    }

    fn add_point(&mut self, seed: &PairPoint, width: f64) {
        if let Some(level) = seed.onto_level_point(self.pair.precision())
            && (level.point - seed.point).norm() <= POINT_REACH * width
            && self.touches(&level)
            && !self.is_known(&level.point, width)
        {
            self.found.points.push(level.point);
        }
    }

    /// The point of the valley's floor beside `seed`, if it is a contact that is not yet known.
    fn new_floor_near<'a>(
        &self,
        seed: &PairPoint<'a>,
        model: &HeightModel,
        width: f64,
    ) -> Option<PairPoint<'a>> {
        let floor = seed.onto_valley_floor(seed.point, &model.axes[0], self.pair.precision())?;
        let is_new_contact = (floor.point - seed.point).norm() <= FLOOR_REACH * width
            && self.touches(&floor)
            && self
                .pair
                .is_near_tangent(&floor.height_model(), SEED_MARGIN)
            && !self.is_known(&floor.point, width);
        is_new_contact.then_some(floor)
    }

    /// Traces a valley's floor from `start`, as far as the surfaces touch along it.
    fn add_valley(&mut self, start: PairPoint, width: f64) {
        let traced = trace::through(self.pair, start, Course::ValleyFloor);
        let Some(floor) = traced.span else {
            self.found.points.push(start.point);
            return;
        };
        // At these ends the surfaces part, or begin to cross.
        let mut free_ends = traced.ends;
        free_ends.retain(|end| end.stop != Stop::Boundary);

        let longest_point = WIDEST_CONTACT * contact_zone(self.pair.tolerance).min(width);
        if free_ends.len() == 2 && floor.length() <= longest_point {
            let point = self.centre_of_short_floor(&floor, start, width);
            self.found.points.push(point);
        } else {
            for end in free_ends {
                self.found.points.push(end.at.point);
            }
            self.found.contacts.push(floor.clone());
        }
        self.floors.push(floor);
    }

    /// A short floor is an elongated contact at one point. That is where the surfaces are parallel,
    /// if such a place can be found, and otherwise the floor's middle.
    fn centre_of_short_floor(&self, floor: &Span, start: PairPoint, width: f64) -> Point {
        match start.onto_level_point(self.pair.precision()) {
            Some(level) if self.touches(&level) && is_near(floor, &level.point, width) => {
                level.point
            }
            _ => floor.curve.point(floor.at(0.5)),
        }
    }

    fn touches(&self, at: &PairPoint) -> bool {
        at.height_model().height.abs() <= SEED_MARGIN * self.pair.tolerance && at.is_on_pieces()
    }

    fn is_known(&self, point: &Point, width: f64) -> bool {
        let reach = SAME_CONTACT * width;
        self.found
            .points
            .iter()
            .any(|known| (known - point).norm() <= reach)
            || self.floors.iter().any(|floor| is_near(floor, point, reach))
    }
}
