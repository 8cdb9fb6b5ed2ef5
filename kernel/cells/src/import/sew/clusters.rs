//! Groups the ends of free edges that are at one place.

use locule_geometry::{Point, Vector};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The first point of a cluster, which stands for it.
#[derive(Clone, Copy)]
pub(super) struct Leader {
    pub point: Point,
    /// mm. How far from it another point of the cluster may be.
    pub reach: f64,
}

/// Each point joins the nearest leader, so a row of close points is not chained into one cluster.
pub(super) struct Clusters {
    pub leaders: Vec<Leader>,
    /// mm. No reach is greater.
    gap: f64,
    /// The leaders in each cube of a grid. A side is two gaps, so a reach meets at most eight cubes.
    grid: FxHashMap<[i64; 3], SmallVec<[usize; 2]>>,
}

impl Clusters {
    pub fn new(gap: f64) -> Self {
        Self {
            leaders: Vec::new(),
            gap,
            grid: FxHashMap::default(),
        }
    }

    fn cube(&self, point: Point) -> [i64; 3] {
        [0, 1, 2].map(|axis| (point[axis] / (2.0 * self.gap)).floor() as i64)
    }

    /// The cluster of `point`, which is a new one if no leader is within `reach` of it.
    pub fn join(&mut self, point: Point, reach: f64) -> usize {
        debug_assert!(reach <= self.gap);
        let [low, high] = [-reach, reach].map(|step| self.cube(point + Vector::repeat(step)));
        let (mut nearest, mut least) = (None, reach);
        for x in low[0]..=high[0] {
            for y in low[1]..=high[1] {
                for z in low[2]..=high[2] {
                    for &index in self.grid.get(&[x, y, z]).into_iter().flatten() {
                        let leader = self.leaders[index];
                        let distance = (leader.point - point).norm();
                        if distance <= least.min(leader.reach) {
                            (nearest, least) = (Some(index), distance);
                        }
                    }
                }
            }
        }
        if let Some(index) = nearest {
            return index;
        }
        let (cube, index) = (self.cube(point), self.leaders.len());
        self.grid.entry(cube).or_default().push(index);
        self.leaders.push(Leader { point, reach });
        index
    }
}
