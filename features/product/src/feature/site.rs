//! Where a feature stands.

use locule_cells::{Path, Profile};
use locule_geometry::{Frame, Point, Vector};

use crate::tolerance::TIE;

/// A place and its axes, with z out of the material.
///
/// Positions on a face are measured along the axes of the face's own feature, so on half the faces of a block the
/// site's y is the opposite of its frame's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    pub(crate) frame: Frame,
    pub(crate) mirrored: bool,
}

impl Site {
    /// Its right-handed frame, moved by `height` along z.
    pub fn frame(&self, height: f64) -> Frame {
        self.frame.at(self.frame.point(0.0, 0.0, height))
    }

    /// The point with these coordinates.
    pub fn point(&self, x: f64, y: f64, z: f64) -> Point {
        self.frame.point(x, self.hand() * y, z)
    }

    /// A profile that is given in the site's coordinates, in those of its frame.
    pub fn profile(&self, profile: impl Into<Profile>) -> Profile {
        let turned = |path: Path| if self.mirrored { path.mirrored() } else { path };
        Profile(profile.into().0.into_iter().map(turned).collect())
    }

    pub(crate) fn hand(&self) -> f64 {
        if self.mirrored { -1.0 } else { 1.0 }
    }

    pub(crate) fn axes(&self) -> [Vector; 3] {
        [self.frame.x, self.frame.y * self.hand(), self.frame.z]
    }

    /// The site on a plane of the feature that stands here.
    pub(crate) fn on_plane(&self, point: &Point, normal: Vector) -> Self {
        let axes = self.axes();
        let steepness = |index: &usize| axes[*index].dot(&normal).abs() + TIE * *index as f64;
        let steepest = (0..3).max_by(|a, b| steepness(a).total_cmp(&steepness(b)));
        let [x, y] = [[1, 2], [0, 2], [0, 1]][steepest.unwrap_or(2)].map(|index| axes[index]);
        let frame = Frame::new(
            self.frame.origin + normal * (point - self.frame.origin).dot(&normal),
            normal,
            x,
        );
        Self {
            frame,
            mirrored: frame.y.dot(&y) < 0.0,
        }
    }

    /// It, moved along its axes and then turned from its x towards its y.
    pub(crate) fn shifted(&self, [x, y, z]: [f64; 3], degrees: f64) -> Self {
        let [cos, sin] = turn(degrees * self.hand());
        let frame = Frame::new(
            self.point(x, y, z),
            self.frame.z,
            self.frame.vector(cos, sin, 0.0),
        );
        Self { frame, ..*self }
    }
}

/// The cosine and the sine, which are exact for whole quarter turns.
pub(crate) fn turn(degrees: f64) -> [f64; 2] {
    let exact = |value: f64| {
        if degrees % 90.0 == 0.0 {
            value.round()
        } else {
            value
        }
    };
    [degrees.to_radians().cos(), degrees.to_radians().sin()].map(exact)
}
