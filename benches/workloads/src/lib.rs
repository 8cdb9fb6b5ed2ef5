//! Benchmark scenes of any size. Their density is constant, so cells and interactions grow in step with
//! the number of features.

use fastrand::Rng;
use locule_cells::{Feature, Nature, Path, Shape};

/// A kind of scene.
#[derive(Clone, Copy, Debug)]
pub struct Workload {
    /// Its name.
    pub name: &'static str,
    /// What it is made of.
    pub about: &'static str,
    make: fn(f64, &mut Rng) -> Vec<Feature>,
}

/// Every workload.
pub const WORKLOADS: [Workload; 7] = [
    Workload {
        name: "plate",
        about: "through holes that meet nothing but the plate",
        make: plate,
    },
    Workload {
        name: "pallet",
        about: "rounded pockets with countersunk holes, reliefs and slots",
        make: pallet,
    },
    Workload {
        name: "drilled",
        about: "unequal bores that cross in threes, off centre",
        make: drilled,
    },
    Workload {
        name: "rooms",
        about: "boxes that share walls, in floors that differ",
        make: rooms,
    },
    Workload {
        name: "rubble",
        about: "overlapping boxes in general position",
        make: rubble,
    },
    Workload {
        name: "pores",
        about: "overlapping spheres in a block",
        make: pores,
    },
    Workload {
        name: "truss",
        about: "equal struts that meet in spherical nodes",
        make: truss,
    },
];

impl Workload {
    /// The workload with this name.
    pub fn named(name: &str) -> Option<Self> {
        WORKLOADS
            .into_iter()
            .find(|workload| workload.name.eq_ignore_ascii_case(name))
    }

    /// About `count` features, named `f0`, `f1` and so on.
    pub fn features(&self, count: usize, seed: u64) -> Vec<Feature> {
        let mut features = (self.make)(count.max(1) as f64, &mut Rng::with_seed(seed));
        features
            .iter_mut()
            .enumerate()
            .for_each(|(index, feature)| feature.name = format!("f{index}"));
        features
    }
}

const AXES: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
const UP: [f64; 3] = AXES[2];
const DOWN: [f64; 3] = [0.0, 0.0, -1.0];

fn placed(nature: Nature, shape: Shape, [x, y, z]: [f64; 3], axis: [f64; 3]) -> Feature {
    Feature::new("", nature, shape)
        .at(x, y, z)
        .along(axis[0], axis[1], axis[2])
}

fn stock(x: f64, y: f64, z: f64) -> Feature {
    Feature::add("", Shape::cuboid(x, y, z))
}

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

/// To a hundredth, as on a drawing.
fn dimension(rng: &mut Rng, low: f64, high: f64) -> f64 {
    (100.0 * between(rng, low, high)).round() / 100.0
}

/// The side of a square or a cube of about `count` places, and those places at `pitch`.
fn grid(count: f64, dims: u32, pitch: f64) -> (f64, impl Iterator<Item = [f64; 3]> + Clone) {
    let side = count.powf(1.0 / f64::from(dims)).round().max(1.0) as u32;
    let place = move |index: u32| {
        [0, 1, 2].map(|axis| {
            if axis < dims {
                pitch * f64::from(index / side.pow(dims - 1 - axis) % side)
            } else {
                0.0
            }
        })
    };
    (f64::from(side), (0..side.pow(dims)).map(place))
}

fn plate(count: f64, rng: &mut Rng) -> Vec<Feature> {
    let (side, places) = grid(count, 2, 10.0);
    let holes = places.map(|[x, y, _]| {
        placed(
            Nature::Remove,
            Shape::cylinder(dimension(rng, 2.0, 4.0), 5.0),
            [x + 5.0, y + 5.0, 0.0],
            UP,
        )
    });
    [stock(10.0 * side, 10.0 * side, 5.0)]
        .into_iter()
        .chain(holes)
        .collect()
}

fn pallet(count: f64, rng: &mut Rng) -> Vec<Feature> {
    let (side, places) = grid(count / 4.0, 2, 40.0);
    let mut features = vec![stock(40.0 * side, 40.0 * side, 30.0)];
    for [x, y, _] in places {
        let (depth, flat) = (
            f64::from(8 + 2 * rng.u8(0..3)),
            f64::from(12 - rng.u8(2..=4)),
        );
        let quarter = std::f64::consts::FRAC_PI_8.tan();
        let sides = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)].into_iter();
        let outline = sides.flat_map(|(cos, sin)| {
            [(-flat, 0.0), (flat, quarter)]
                .map(|(along, bulge)| [along * cos + 12.0 * sin, along * sin - 12.0 * cos, bulge])
        });
        let sunk = [
            [0.0, 0.0],
            [5.0, 0.0],
            [3.0, 2.0],
            [3.0, 30.0 - depth],
            [0.0, 30.0 - depth],
        ];
        features.extend([
            placed(
                Nature::Remove,
                Shape::extrude(Path::from_iter(outline), depth),
                [x + 20.0, y + 20.0, 30.0],
                DOWN,
            ),
            placed(
                Nature::Remove,
                Shape::revolve(sunk, 360.0),
                [x + 20.0, y + 20.0, 30.0 - depth],
                DOWN,
            ),
            placed(
                Nature::Remove,
                Shape::cylinder(dimension(rng, 2.5, 3.5), 15.0),
                [x + 8.0, y + 8.0, 30.0],
                DOWN,
            ),
            placed(
                Nature::Remove,
                Shape::cuboid(24.0, 6.0, 8.0),
                [x + 28.0, y + 17.0, 22.0],
                UP,
            ),
        ]);
    }
    features
}

fn drilled(count: f64, rng: &mut Rng) -> Vec<Feature> {
    let (side, places) = grid(count / 3.0, 3, 30.0);
    let mut features = vec![stock(30.0 * side, 30.0 * side, 30.0 * side)];
    for (corner, (axis, radius)) in places.flat_map(|corner| {
        [6.0, 4.5, 3.0]
            .into_iter()
            .enumerate()
            .map(move |bore| (corner, bore))
    }) {
        let origin = std::array::from_fn(|i| {
            corner[i]
                + if i == axis {
                    2.0
                } else {
                    dimension(rng, 14.0, 16.0)
                }
        });
        features.push(placed(
            Nature::Remove,
            Shape::cylinder(radius, 26.0),
            origin,
            AXES[axis],
        ));
    }
    features
}

fn rooms(count: f64, rng: &mut Rng) -> Vec<Feature> {
    let side = grid(count, 3, 1.0).0 as i32;
    let mut features = Vec::new();
    for floor in 0..side {
        let mut wall = |index: i32| {
            f64::from(
                4000 * index
                    + if index % side == 0 {
                        0
                    } else {
                        500 * rng.i32(-2..=2)
                    },
            )
        };
        let [xs, ys] = [(); 2].map(|()| (0..=side).map(&mut wall).collect::<Vec<_>>());
        for (x, y) in xs
            .windows(2)
            .flat_map(|x| ys.windows(2).map(move |y| (x, y)))
        {
            features.push(placed(
                Nature::Add,
                Shape::cuboid(x[1] - x[0], y[1] - y[0], 3000.0),
                [x[0], y[0], f64::from(3000 * floor)],
                UP,
            ));
        }
    }
    features
}

fn rubble(count: f64, rng: &mut Rng) -> Vec<Feature> {
    let reach = 12.0 * count.cbrt();
    let block = |_| {
        let (origin, size) = (
            [(); 3].map(|()| between(rng, 0.0, reach)),
            [(); 3].map(|()| between(rng, 6.0, 14.0)),
        );
        let (rise, (sin, cos)) = (
            between(rng, -1.0, 1.0),
            between(rng, 0.0, std::f64::consts::TAU).sin_cos(),
        );
        let level = (1.0 - rise * rise).sqrt();
        placed(
            Nature::Add,
            Shape::Cuboid { size },
            origin,
            [level * cos, level * sin, rise],
        )
    };
    (0..count as usize).map(block).collect()
}

fn pores(count: f64, rng: &mut Rng) -> Vec<Feature> {
    let reach = 10.0 * count.cbrt();
    let pore = |_| {
        placed(
            Nature::Remove,
            Shape::sphere(between(rng, 3.0, 6.0)),
            [(); 3].map(|()| between(rng, 0.0, reach)),
            UP,
        )
    };
    [stock(reach, reach, reach)]
        .into_iter()
        .chain((0..count as usize).map(pore))
        .collect()
}

fn truss(count: f64, rng: &mut Rng) -> Vec<Feature> {
    let (side, nodes) = grid((count / 3.3).max(8.0), 3, 20.0);
    let balls = nodes.clone().map(|node| {
        placed(
            Nature::Add,
            Shape::sphere(dimension(rng, 3.0, 4.0)),
            node,
            UP,
        )
    });
    let ways = nodes
        .flat_map(|node| (0..3).map(move |axis| (node, axis)))
        .filter(|(node, axis)| node[*axis] < 20.0 * (side - 1.0));
    balls
        .chain(
            ways.map(|(node, axis)| {
                placed(Nature::Add, Shape::cylinder(1.5, 20.0), node, AXES[axis])
            }),
        )
        .collect()
}
