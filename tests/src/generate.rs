//! Makes scenes and edits. Sizes and places come from a coarse grid, so that flush faces, shared edges,
//! tangencies of every order and apexes on faces are the rule.

use std::f64::consts::{FRAC_PI_8, TAU};

use fastrand::Rng;
use locule::{Edit, Feature, Nature, Path, Profile, Shape, Vector};
use nalgebra::{Isometry3, UnitQuaternion};

/// How a scene's coincidences come about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Style {
    /// Exactly, on the grid.
    Snapped,
    /// To within rounding: the grid is turned, and moved up to two metres.
    Turned,
    /// They miss by 1e-12 to 1e-4 mm.
    Nudged,
    /// There are none.
    General,
}

/// A scene and edits to it.
#[derive(Clone, Debug)]
pub struct Case {
    /// How it was made.
    pub style: Style,
    /// The features to build.
    pub features: Vec<Feature>,
    /// Edits to make one at a time.
    pub edits: Vec<Edit>,
    /// Seeds the points and the motion that it is checked with.
    pub seed: u64,
    /// mm. The widest gap that the scene has on purpose, which a model may close or leave open. It is
    /// zero if the scene has no near miss.
    pub miss: f64,
    /// If it is set, loops with more coedges count as long, so that this small scene takes the path
    /// that only large ones otherwise do.
    pub long_loop: Option<usize>,
}

/// mm. The tolerance of the models, within which any gap of a nudged scene may go either way.
const TOLERANCE: f64 = 1e-7;

struct Dice {
    rng: Rng,
    /// mm. The largest nudge so far.
    largest_nudge: f64,
}

impl Dice {
    fn new(rng: Rng) -> Self {
        Self {
            rng,
            largest_nudge: 0.0,
        }
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.rng.f64()
    }

    fn direction(&mut self) -> Vector {
        let (rise, (sin, cos)) = (self.between(-1.0, 1.0), self.between(0.0, TAU).sin_cos());
        Vector::new(cos, sin, 0.0) * (1.0 - rise * rise).sqrt() + Vector::z() * rise
    }

    fn length(&mut self) -> f64 {
        self.pick(&[5.0, 10.0, 10.0, 15.0, 20.0, 20.0])
    }

    fn radius(&mut self) -> f64 {
        self.pick(&[2.5, 5.0, 5.0, 5.0, 7.5, 10.0, 10.0])
    }

    fn motion(&mut self) -> Isometry3<f64> {
        let reach = self.pick(&[50.0, 2000.0]);
        Isometry3::new(
            self.direction() * reach * self.rng.f64(),
            self.direction() * self.between(0.0, TAU),
        )
    }

    fn plan(&mut self) -> Profile {
        let (a, b, quarter) = (self.length(), self.length(), FRAC_PI_8.tan());
        match self.rng.u8(0..7) {
            0 => [[0.0, 0.0], [a, 0.0], [0.0, b]].into(),
            1 => [
                [0.0, 0.0],
                [a + 5.0, 0.0],
                [a + 5.0, 5.0],
                [5.0, 5.0],
                [5.0, b + 5.0],
                [0.0, b + 5.0],
            ]
            .into(),
            2 => [
                [0.0, -5.0, 0.0],
                [a, -5.0, 1.0],
                [a, 5.0, 0.0],
                [0.0, 5.0, 1.0],
            ]
            .into(),
            3 => [
                [0.0, 0.0, 0.0],
                [a, 0.0, quarter],
                [a + 5.0, 5.0, 0.0],
                [a + 5.0, b + 5.0, 0.0],
                [0.0, b + 5.0, 0.0],
            ]
            .into(),
            4 => Profile::from([[-10.0, -10.0], [10.0, -10.0], [10.0, 10.0], [-10.0, 10.0]])
                .with_hole(Path::circle(0.0, 0.0, 5.0)),
            5 => [[0.0, 0.0, 0.0], [a, 0.0, -quarter], [0.0, a, 0.0]].into(),
            _ => Path::circle(0.0, 0.0, self.radius()).into(),
        }
    }

    fn meridian(&mut self) -> Profile {
        let (r, h, quarter) = (self.radius(), self.length(), FRAC_PI_8.tan());
        match self.rng.u8(0..8) {
            0 => [[0.0, 0.0], [r + 2.5, 0.0], [r, 2.5], [r, h], [0.0, h + r]].into(),
            1 => [[r, 0.0], [r + 5.0, 0.0], [r + 5.0, h], [r, h]].into(),
            2 => [
                [0.0, 0.0, 0.0],
                [r + 5.0, 0.0, 0.0],
                [r + 5.0, h, quarter],
                [r, h + 5.0, 0.0],
                [0.0, h + 5.0, 0.0],
            ]
            .into(),
            3 => [
                [0.0, 0.0, 0.0],
                [r, 0.0, 0.0],
                [r, h, quarter],
                [0.0, h + r, 0.0],
            ]
            .into(),
            4 => Path::circle(r + self.pick(&[2.5, 5.0, 10.0]), 0.0, r).into(),
            5 => [[0.0, 0.0, self.pick(&[0.5, 1.0, 2.0])], [0.0, h, 0.0]].into(),
            6 => [
                [0.0, 0.0, 0.0],
                [r + 5.0, 0.0, -quarter],
                [r, 5.0, 0.0],
                [r, h + 5.0, 0.0],
                [0.0, h + 5.0, 0.0],
            ]
            .into(),
            _ => [[0.0, 0.0], [r, h], [r + 5.0, 0.0], [r, -5.0]].into(),
        }
    }

    fn shape(&mut self) -> Shape {
        let (a, b, c, r) = (self.length(), self.length(), self.length(), self.radius());
        match self.rng.u8(0..26) {
            0..4 => Shape::cuboid(a, b, c),
            4..9 => Shape::cylinder(r, a),
            9..12 => Shape::cone(r, self.pick(&[0.0, 0.0, r + 5.0, r - 2.5]), a),
            12..15 => Shape::sphere(r),
            15..17 => Shape::torus(
                self.pick(&[5.0, 7.5, 10.0, 10.0, 15.0]),
                self.pick(&[2.5, 5.0, 5.0, 7.5]),
            ),
            17..19 => Shape::extrude(self.plan(), a),
            19..21 => Shape::revolve(
                self.meridian(),
                self.pick(&[360.0, 360.0, 90.0, 180.0, 270.0]),
            ),
            21 => Shape::polyhedron(
                [[0.0; 3], [a, 0.0, 0.0], [0.0, b, 0.0], [0.0, 0.0, c]],
                [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]],
            ),
            22 => Shape::sheet(self.plan()),
            23 => Shape::wall(
                [
                    [0.0, 0.0, 0.0],
                    [a, 0.0, self.pick(&[0.0, 1.0, FRAC_PI_8.tan()])],
                    [a + self.pick(&[0.0, 5.0]), 5.0, 0.0],
                ],
                b,
            ),
            24 => Shape::wire([
                [-a, 0.0, 0.0],
                [b, 0.0, 0.0],
                [b, c, self.pick(&[0.0, 5.0])],
            ]),
            _ => Shape::Point,
        }
    }

    fn feature(&mut self, name: String, style: Style) -> Feature {
        let shape = self.shape();
        let nature = if shape.dim() < 3 {
            Nature::None
        } else {
            self.pick(&[Nature::Add, Nature::Add, Nature::Remove, Nature::None])
        };
        let mut feature = Feature::new(name, nature, shape);
        let axes = [Vector::x(), Vector::y(), Vector::z()];
        let axis = self.rng.usize(..3);
        let mut signed = |axis: usize| axes[axis % 3] * self.pick(&[1.0, -1.0]);
        let (z, x, aside) = (signed(axis), signed(axis + 1), signed(axis + 2));
        (feature.z, feature.x) = (
            self.pick(&[z, z, z, z, z, z, z + aside, z * 4.0 + aside * 3.0]),
            Some(x),
        );
        feature.origin = [(); 3]
            .map(|()| self.pick(&[0.0, 0.0, 0.0, 0.0, 5.0, 5.0, -5.0, 10.0, 2.5]))
            .into();
        match style {
            Style::General => {
                (feature.origin, feature.z, feature.x) = (
                    feature.origin + self.direction() * 3.0,
                    self.direction(),
                    None,
                )
            }
            Style::Nudged if self.rng.bool() => self.nudge(&mut feature),
            _ => {}
        }
        feature
    }

    fn nudge(&mut self, feature: &mut Feature) {
        let miss = 10f64.powf(self.between(-12.0, -4.0)) * self.pick(&[1.0, -1.0]);
        self.largest_nudge = self.largest_nudge.max(miss.abs());
        match (self.rng.u8(0..4), &mut feature.shape) {
            (
                0,
                Shape::Cylinder { radius, .. }
                | Shape::Cone { radius, .. }
                | Shape::Sphere { radius },
            ) => *radius += miss,
            (0, Shape::Torus { minor_radius, .. }) => *minor_radius += miss,
            (0 | 1, _) => feature.origin[self.rng.usize(..3)] += miss,
            (2, _) => feature.origin += self.direction() * miss,
            _ => feature.z += self.direction() * (miss / 20.0),
        }
    }
}

fn moved(feature: &Feature, motion: &Isometry3<f64>) -> Feature {
    let (mut moved, frame) = (
        feature.clone(),
        feature.frame().expect("a generated feature has a frame"),
    );
    let rotation: UnitQuaternion<f64> = motion.rotation;
    (moved.origin, moved.z, moved.x) = (
        motion * frame.origin,
        rotation * frame.z,
        Some(rotation * frame.x),
    );
    moved
}

/// `features` after one random rigid motion.
pub fn turned(features: &[Feature], seed: u64) -> Vec<Feature> {
    let motion = Dice::new(Rng::with_seed(seed)).motion();
    features
        .iter()
        .map(|feature| moved(feature, &motion))
        .collect()
}

impl Case {
    /// The case with this number: two to five features and up to three edits.
    pub fn new(seed: u64) -> Self {
        let mut dice = Dice::new(Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
        let style = [
            Style::Snapped,
            Style::Turned,
            Style::Nudged,
            Style::Snapped,
            Style::Turned,
            Style::Nudged,
            Style::General,
        ][(seed % 7) as usize];
        let motion = (style == Style::Turned || (style == Style::Nudged && dice.rng.bool()))
            .then(|| dice.motion());
        let feature = |dice: &mut Dice, name: String| {
            let feature = dice.feature(name, style);
            motion.map_or(feature.clone(), |motion| moved(&feature, &motion))
        };
        let mut names: Vec<String> = (0..dice.rng.usize(2..=5))
            .map(|index| format!("f{index}"))
            .collect();
        let features = names
            .iter()
            .map(|name| feature(&mut dice, name.clone()))
            .collect();
        let edit = |index: usize| match dice.rng.u8(0..7) {
            0..2 if names.len() > 1 => {
                Edit::Remove(names.swap_remove(dice.rng.usize(..names.len())).into())
            }
            0..4 => {
                names.push(format!("g{index}"));
                Edit::Insert(feature(&mut dice, format!("g{index}")))
            }
            4..6 => {
                let name = dice.pick(&names);
                Edit::Replace(feature(&mut dice, name))
            }
            _ => Edit::Reorder {
                feature: dice.pick(&names).into(),
                before: Some(dice.pick(&names).into()),
            },
        };
        let edits = (0..(seed / 7 % 4) as usize).map(edit).collect();
        // Two features may be nudged in opposite directions.
        let mut miss = 2.0 * dice.largest_nudge;
        if miss > 0.0 {
            miss = miss.max(TOLERANCE);
        }
        Self {
            style,
            features,
            edits,
            seed,
            miss,
            long_loop: None,
        }
    }
}
