//! Point classification by ray parity: a point is inside closed shells if a ray from it passes
//! through their faces an odd number of times.
//!
//! A ray that grazes a face or hits an edge proves nothing, so rays are tried in turn until enough
//! clean ones agree.

use locule_geometry::{Bounds, Point, Span};

/// How one ray meets the faces of some shells.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RayCrossings {
    /// How many times it passes through a face.
    pub count: usize,
    /// Whether it also grazes a face or meets an edge.
    pub grazes: bool,
}

/// What the rays say of a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Parity {
    pub is_inside: bool,
    /// Whether enough clean rays agreed. If not, `is_inside` is what most clean rays said, or in a
    /// tie the last ray.
    pub is_certain: bool,
}

/// Classifies `point`, which is within `bounds`, against shells that are within them too.
/// The answer is the first that `votes_needed` clean rays give.
pub(crate) fn classify(
    point: &Point,
    bounds: &Bounds,
    votes_needed: usize,
    cast: &dyn Fn(&Span) -> RayCrossings,
) -> Parity {
    let (mut inside_votes, mut outside_votes) = (0, 0);
    let mut is_inside = false;
    for ray in Span::rays(*point, 2.0 * bounds.diameter()) {
        let crossings = cast(&ray);
        is_inside = crossings.count % 2 == 1;
        if crossings.grazes {
            continue;
        }
        let votes = if is_inside {
            &mut inside_votes
        } else {
            &mut outside_votes
        };
        *votes += 1;
        if *votes >= votes_needed {
            return Parity {
                is_inside,
                is_certain: true,
            };
        }
    }
    if inside_votes != outside_votes {
        is_inside = inside_votes > outside_votes;
    }
    Parity {
        is_inside,
        is_certain: false,
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    /// Classifies with rays that have these counts and grazes, and then graze for ever.
    fn with_rays(votes_needed: usize, rays: &[(usize, bool)]) -> (bool, bool) {
        let next = Cell::new(0);
        let cast = |_: &Span| {
            let ray = rays.get(next.replace(next.get() + 1));
            let (count, grazes) = ray.copied().unwrap_or((0, true));
            RayCrossings { count, grazes }
        };
        let bounds = Bounds::around(Point::origin(), 1.0);
        let parity = classify(&Point::origin(), &bounds, votes_needed, &cast);
        (parity.is_inside, parity.is_certain)
    }

    #[test]
    fn a_grazing_ray_has_no_vote() {
        assert_eq!(with_rays(1, &[(2, true), (3, false)]), (true, true));
    }

    #[test]
    fn a_ray_that_leaks_through_a_gap_is_outvoted() {
        let rays = [(0, false), (1, false), (1, false)];
        assert_eq!(with_rays(2, &rays), (true, true));
    }

    #[test]
    fn too_few_clean_rays_give_an_uncertain_answer() {
        assert_eq!(with_rays(2, &[(1, false)]), (true, false));
    }
}
