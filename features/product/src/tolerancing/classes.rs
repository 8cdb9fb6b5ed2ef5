//! The tolerance classes of ISO 286, for sizes up to 500 mm.

use locule_reasoning::Fault;

/// mm. The largest size in each step.
const STEPS: [f64; 13] = [
    3.0, 6.0, 10.0, 18.0, 30.0, 50.0, 80.0, 120.0, 180.0, 250.0, 315.0, 400.0, 500.0,
];

/// µm. The grades IT4 to IT11 in each step.
const GRADES: [[i32; 13]; 8] = [
    [3, 4, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20],
    [4, 5, 6, 8, 9, 11, 13, 15, 18, 20, 23, 25, 27],
    [6, 8, 9, 11, 13, 16, 19, 22, 25, 29, 32, 36, 40],
    [10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63],
    [14, 18, 22, 27, 33, 39, 46, 54, 63, 72, 81, 89, 97],
    [25, 30, 36, 43, 52, 62, 74, 87, 100, 115, 130, 140, 155],
    [40, 48, 58, 70, 84, 100, 120, 140, 160, 185, 210, 230, 250],
    [60, 75, 90, 110, 130, 160, 190, 220, 250, 290, 320, 360, 400],
];

/// µm. How far the nearer limit of a shaft is from its size: below it up to `h`, and above it from `k`.
const DEVIATIONS: [(&str, [i32; 13]); 10] = [
    (
        "d",
        [20, 30, 40, 50, 65, 80, 100, 120, 145, 170, 190, 210, 230],
    ),
    (
        "e",
        [14, 20, 25, 32, 40, 50, 60, 72, 85, 100, 110, 125, 135],
    ),
    ("f", [6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68]),
    ("g", [2, 4, 5, 6, 7, 9, 10, 12, 14, 15, 17, 18, 20]),
    ("h", [0; 13]),
    ("js", [0; 13]),
    ("k", [0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5]),
    ("m", [2, 4, 6, 7, 8, 9, 11, 13, 15, 17, 20, 21, 23]),
    ("n", [4, 8, 10, 12, 15, 17, 20, 23, 27, 31, 34, 37, 40]),
    ("p", [6, 12, 15, 18, 22, 26, 32, 37, 43, 50, 56, 62, 68]),
];

/// A class such as `H7`.
pub(crate) struct Class {
    letter: usize,
    pub is_hole: bool,
    pub grade: usize,
}

impl Class {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let (letters, digits) = text.split_at(text.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
        let is_hole = letters == letters.to_uppercase();
        let letter = DEVIATIONS.iter().position(|known| {
            letters
                == if is_hole {
                    known.0.to_uppercase()
                } else {
                    known.0.into()
                }
        });
        let highest = if matches!(letters, "K" | "M" | "N") {
            8
        } else {
            11
        };
        let grade = digits
            .parse()
            .ok()
            .filter(|grade| (5..=highest).contains(grade));
        letter.zip(grade).map(|(letter, grade)| Self { letter, is_hole, grade }).ok_or_else(|| {
            Fault::new(format!("{text:?} is not a class of d e f g h js k m n p in grades 5 to 11, or to 8 for K M N"))
        })
    }

    /// The smallest and the largest diameter that it allows for a nominal one.
    pub fn limits(&self, size: f64) -> Result<[f64; 2], Fault> {
        let step = STEPS
            .iter()
            .position(|most| size <= most + locule_geometry::tolerance::DEFAULT);
        let step = step.ok_or_else(|| Fault::new("classes are known up to 500 mm"))?;
        let ((letter, deviations), width) = (DEVIATIONS[self.letter], GRADES[self.grade - 4][step]);
        // A fine hole is moved by the step between two grades, so that K7/h6 is the same fit as H7/k6.
        let shift = if step > 0 && (letter != "p" || self.grade <= 7) {
            width - GRADES[self.grade - 5][step]
        } else {
            0
        };
        let (deviation, width) = (f64::from(deviations[step]), f64::from(width));
        let low = match (letter, self.is_hole) {
            ("js", _) => -0.5 * width,
            ("d" | "e" | "f" | "g" | "h", true) => deviation,
            ("d" | "e" | "f" | "g" | "h", false) => -deviation - width,
            ("k", false) if self.grade > 7 => 0.0,
            (_, false) => deviation,
            // The standard makes this one exception.
            ("m", true) if (self.grade, step) == (6, 10) => -9.0 - width,
            (_, true) => f64::from(shift) - deviation - width,
        };
        Ok([low, low + width].map(|micrometres| size + 1e-3 * micrometres))
    }
}
