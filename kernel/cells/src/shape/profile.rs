//! Paths and profiles as users give them. Nothing here is checked until a shape is built.

use std::collections::BTreeMap;

use super::Bow;

/// Points `[x, y, bulge]` joined by lines, arcs and splines.
///
/// As in DXF, the bulge belongs to the side that starts at its point: it is the tangent of a
/// quarter of the arc's angle, positive anticlockwise, and zero for a line.
///
/// ```
/// use locule_cells::{Path, Shape};
///
/// // Two lines and two half circles.
/// let slot = Path::from([[0.0, 0.0, 0.0], [20.0, 0.0, 1.0], [20.0, 8.0, 0.0], [0.0, 8.0, 1.0]]);
/// let key = Shape::extrude(slot, 5.0);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Path {
    /// The corners.
    pub points: Vec<[f64; 3]>,
    /// The sides that are splines, by the index of the point that each starts at.
    pub splines: BTreeMap<usize, Bow>,
}

impl FromIterator<[f64; 3]> for Path {
    fn from_iter<T: IntoIterator<Item = [f64; 3]>>(points: T) -> Self {
        Self {
            points: points.into_iter().collect(),
            splines: BTreeMap::new(),
        }
    }
}

impl<const N: usize> From<[[f64; 2]; N]> for Path {
    fn from(points: [[f64; 2]; N]) -> Self {
        points.map(|[x, y]| [x, y, 0.0]).into()
    }
}

impl<const N: usize> From<[[f64; 3]; N]> for Path {
    fn from(points: [[f64; 3]; N]) -> Self {
        points.into_iter().collect()
    }
}

/// A plane region: a closed outline and then its holes, each in either direction.
///
/// ```
/// use locule_cells::{Path, Profile, Shape};
///
/// let washer = Profile::from(Path::circle(0.0, 0.0, 8.0)).with_hole(Path::circle(0.0, 0.0, 4.2));
/// let shape = Shape::extrude(washer, 1.6);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile(pub Vec<Path>);

impl<T: Into<Path>> From<T> for Profile {
    fn from(outline: T) -> Self {
        Self(vec![outline.into()])
    }
}

impl Path {
    /// The rectangle from the origin to `(x, y)`.
    pub fn rectangle(x: f64, y: f64) -> Self {
        [[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]].into()
    }

    /// The circle about `(x, y)`.
    pub fn circle(x: f64, y: f64, radius: f64) -> Self {
        [[x - radius, y, 1.0], [x + radius, y, 1.0]].into()
    }

    /// This path with a spline for the side that starts at the point with this `index`.
    ///
    /// ```
    /// # use locule_cells::{Bow, Path};
    /// let wave = Bow::Through(vec![[28.0, 24.0], [12.0, 17.0]]);
    /// let wavy = Path::rectangle(40.0, 20.0).with_spline(2, wave);
    /// ```
    #[must_use]
    pub fn with_spline(mut self, index: usize, bow: Bow) -> Self {
        self.splines.insert(index, bow);
        self
    }

    /// Its mirror image in the x axis.
    #[must_use]
    pub fn mirrored(mut self) -> Self {
        for [_, y, bulge] in &mut self.points {
            *y = -*y;
            *bulge = -*bulge;
        }
        for Bow::Through(points) | Bow::Controls(points) in self.splines.values_mut() {
            for [_, y] in points {
                *y = -*y;
            }
        }
        self
    }

    /// The number of its points, with those of its splines.
    pub(super) fn point_count(&self) -> usize {
        let in_splines: usize = self.splines.values().map(|bow| bow.points().len()).sum();
        self.points.len() + in_splines
    }
}

impl Profile {
    /// This profile with one more hole.
    #[must_use]
    pub fn with_hole(mut self, hole: impl Into<Path>) -> Self {
        self.0.push(hole.into());
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mirror_image_reverses_bulges_and_moves_splines() {
        let path = |y: f64| {
            Path::from([[0.0, y, y], [4.0, y, 0.0]]).with_spline(1, Bow::Through(vec![[2.0, y]]))
        };
        assert_eq!(path(1.0).mirrored(), path(-1.0));
        assert_eq!(path(1.0).point_count(), 3);
    }
}
