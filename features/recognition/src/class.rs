//! The classes of feature.

use std::fmt;
use std::str::FromStr;

use crate::Error;

macro_rules! classes {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// What an instance is. The first 24 are the classes of MFCAD++, in its order and with its names.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
        #[non_exhaustive]
        pub enum Class {
            $($(#[$doc])* #[serde(rename = $name)] $variant,)*
        }

        impl Class {
            /// Every class.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name in reports and labels.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

classes! {
    /// A flat or conical cut across an edge.
    Chamfer = "chamfer",
    /// A round hole with no floor.
    ThroughHole = "through_hole",
    /// Three walls and no floor.
    TriangularPassage = "triangular_passage",
    /// Four walls and no floor.
    RectangularPassage = "rectangular_passage",
    /// Six walls and no floor.
    SixSidedPassage = "6sides_passage",
    /// A V-shaped channel, open at both ends.
    TriangularThroughSlot = "triangular_through_slot",
    /// A square channel, open at both ends.
    RectangularThroughSlot = "rectangular_through_slot",
    /// A round channel, open at both ends.
    CircularThroughSlot = "circular_through_slot",
    /// A floor and a wall along a whole edge.
    RectangularThroughStep = "rectangular_through_step",
    /// A step whose two walls meet in its middle.
    TwoSidedThroughStep = "2sides_through_step",
    /// A step whose wall is at an angle to its edge.
    SlantedThroughStep = "slanted_through_step",
    /// A ring-shaped groove in a face.
    ORing = "Oring",
    /// A round hole with a flat or pointed floor.
    BlindHole = "blind_hole",
    /// Three walls and a floor.
    TriangularPocket = "triangular_pocket",
    /// Four walls and a floor.
    RectangularPocket = "rectangular_pocket",
    /// Six walls and a floor.
    SixSidedPocket = "6sides_pocket",
    /// A pocket with two half-round ends.
    CircularEndPocket = "circular_end_pocket",
    /// A square channel with one flat end.
    RectangularBlindSlot = "rectangular_blind_slot",
    /// A channel with one half-round end.
    VerticalCircularEndBlindSlot = "v_circular_end_blind_slot",
    /// A shallow notch with two quarter-round ends.
    HorizontalCircularEndBlindSlot = "h_circular_end_blind_slot",
    /// A floor and one wall across a corner.
    TriangularBlindStep = "triangular_blind_step",
    /// A floor and a round wall across a corner.
    CircularBlindStep = "circular_blind_step",
    /// A floor and two walls in a corner.
    RectangularBlindStep = "rectangular_blind_step",
    /// A rounded edge, or a fillet.
    Round = "round",
    /// The flat-bottomed widening of a hole. The hole is an instance of its own.
    Counterbore = "counterbore",
    /// The conical widening of a hole. The hole is an instance of its own.
    Countersink = "countersink",
    /// Material that stands on the floor of another feature.
    Boss = "boss",
    /// A layer taken off a flat face.
    Facing = "facing",
    /// A pocket of any other outline.
    Pocket = "pocket",
    /// A passage of any other outline.
    Passage = "passage",
    /// An open cut of any other outline.
    Step = "step",
    /// All that is around a closed outline of walls.
    Contour = "contour",
    /// A ring cut into a shaft or a bore.
    Groove = "groove",
    /// A step or a taper on a shaft.
    Turning = "turning",
}

impl Class {
    /// Whether its walls go all the way around.
    pub(crate) fn is_enclosed(self) -> bool {
        (Self::ThroughHole..=Self::SixSidedPassage).contains(&self)
            || (Self::ORing..=Self::CircularEndPocket).contains(&self)
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Class {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL
            .iter()
            .find(|class| class.name().eq_ignore_ascii_case(name));
        found
            .copied()
            .ok_or_else(|| Error::UnknownClass(name.into()))
    }
}
