//! Makes the plain generated scenes more like those that users bring.

use locule::{Edit, Feature, Vector};

use crate::{Case, Style, turned};

/// mm. A bound on the size of a generated feature.
const SIZE: f64 = 50.0;

/// mm. Where a far scene is, and how far rounding moves a point there.
const FAR: [f64; 3] = [5e6, -4e6, 1e5];
const FAR_MISS: f64 = 1e-7;

/// What is done to a scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Nothing.
    Plain,
    /// It has 20 to 50 features.
    Crowded,
    /// It is turned, and its origins and axes are rounded to 3, 6 or 9 decimals or to single precision.
    Rounded,
    /// It is several kilometres from the origin.
    Far,
}

impl Case {
    /// The case of this `kind` with this number.
    pub fn of_kind(kind: Kind, seed: u64) -> Self {
        let mut case = Self::new(seed);
        match kind {
            Kind::Plain => {}
            Kind::Crowded => case = crowded(seed),
            Kind::Rounded => case.round(),
            Kind::Far => {
                case.change_each(&|feature| feature.origin += Vector::from(FAR));
                case.miss += FAR_MISS;
            }
        }
        case
    }

    fn change_each(&mut self, change: &dyn Fn(&mut Feature)) {
        self.features.iter_mut().for_each(change);
        for edit in &mut self.edits {
            if let Edit::Insert(feature) | Edit::Replace(feature) = edit {
                change(feature);
            }
        }
    }

    fn round(&mut self) {
        let seed = self.seed;
        let scale = [Some(1e3), Some(1e6), Some(1e9), None][(seed / 28 + seed) as usize % 4];
        let round = |number: f64| match scale {
            Some(scale) => (number * scale).round() / scale,
            None => f64::from(number as f32),
        };
        self.change_each(&|feature| {
            *feature = turned(std::slice::from_ref(feature), seed).remove(0);
            feature.origin = feature.origin.map(round);
            feature.z = feature.z.map(round);
            feature.x = feature.x.map(|axis| axis.map(round));
        });
        // Single precision is coarsest in the origins, which are up to a few metres.
        self.miss += scale.map_or(1e-3, |scale| (SIZE / scale).max(1e-7));
    }
}

/// The features of many snapped scenes together, with no edits.
fn crowded(seed: u64) -> Case {
    let count = 20 + (seed % 31) as usize;
    let mut features = Vec::new();
    let mut parts = (seed * 100..)
        .map(Case::new)
        .filter(|part| part.style == Style::Snapped);
    while features.len() < count
        && let Some(part) = parts.next()
    {
        for mut feature in part.features {
            feature.name = format!("f{}", features.len());
            // Each scene is moved by whole steps of the grid, so that it meets only some others.
            let steps = [1, 3, 9].map(|stride| (part.seed / 7 / stride % 3) as f64);
            feature.origin += Vector::from(steps) * 20.0;
            features.push(feature);
        }
    }
    features.truncate(count);
    Case {
        style: Style::Snapped,
        features,
        edits: Vec::new(),
        seed,
        miss: 0.0,
        long_loop: None,
    }
}
