//! The thresholds that features add to the kernel's, each with its unit and its reason.

/// Cosine. Of two axes that are this nearly as steep to a face, the later is taken for its normal. So rounding does
/// not choose on a face at 45°.
pub(crate) const TIE: f64 = 1e-9;

/// Relative to its radius, or to 1 mm: how closely a round touches its faces, far within the kernel's tolerance.
pub(crate) const TANGENT: f64 = 1e-11;

/// 1/mm. A face that bends less than this across an edge is straight there but for rounding.
pub(crate) const STRAIGHT: f64 = 3e-14;

/// Sine of an angle. Faces that meet more gently than this leave a blend no corner to take.
pub(crate) const SMOOTH: f64 = 3e-5;

/// Degrees. Gears whose turns are out of step by less than this are in mesh.
pub(crate) const MESHED: f64 = 1e-7;

/// Relative to the strongest: a constraint or a motion of declared joints that is weaker than this is none.
pub(crate) const WEAK: f64 = 1e-6;

/// The significant digits of a ratio of speeds, which comes from eigenvectors.
pub(crate) const RATIO_DIGITS: usize = 8;
