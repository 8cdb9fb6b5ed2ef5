//! The colours and names that a file gives a solid. They go with it into any model, have no effect
//! on its cells, and are there for the files that are written of those.

use std::collections::BTreeMap;

/// Red, green and blue in sRGB, and then the opacity. Each is from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour(pub [f64; 4]);

impl Colour {
    /// Its bits, by which colours are sorted and told apart.
    pub fn key(self) -> [u64; 4] {
        self.0.map(f64::to_bits)
    }
}

/// How an imported solid looks, and what it is called.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Appearance {
    /// The name of the product that it is a body of.
    pub product: String,
    /// Its own name.
    pub name: Option<String>,
    /// The colour of its material, and of each face that has no other.
    pub colour: Option<Colour>,
    /// The colours of single faces, by their ids.
    pub faces: BTreeMap<u32, Colour>,
}
