//! Questions about a point whose parameters are roughly known. They need no search, and are
//! answered on the same fold of the spline even if another is nearer.

use super::Spline;
use crate::{Point, Vector};

impl Spline {
    /// The signed distance of `point` from its foot near the parameters `uv`, and the normal there.
    #[doc(hidden)]
    pub fn probe_near(&self, uv: [f64; 2], point: &Point) -> (f64, Vector) {
        self.height(&self.foot_from(uv, point), point)
    }
}
