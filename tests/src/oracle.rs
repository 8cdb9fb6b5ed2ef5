//! What a feature is, by plain arithmetic that shares no code with the kernel.

use std::f64::consts::{PI, TAU};

use locule::{Feature, Path, Point, Profile, Shape, Vector};

/// An arc's centre and radius.
type Arc = ([f64; 2], f64);

/// The start, the end and the bulge of each side, and its circle if it has one.
fn sides(
    path: &Path,
    closed: bool,
) -> impl Iterator<Item = ([f64; 2], [f64; 2], f64, Option<Arc>)> {
    (0..path.points.len() - usize::from(!closed)).map(|index| {
        let ([x, y, bulge], [u, v, _]) = (
            path.points[index],
            path.points[(index + 1) % path.points.len()],
        );
        let shift = 0.5 / (2.0 * bulge.atan()).tan();
        let centre = [
            0.5 * (x + u) - shift * (v - y),
            0.5 * (y + v) + shift * (u - x),
        ];
        (
            [x, y],
            [u, v],
            bulge,
            (bulge != 0.0).then(|| (centre, (x - centre[0]).hypot(y - centre[1]))),
        )
    })
}

/// By the angle that the loops turn through, seen from the point.
fn in_profile(profile: &Profile, [x, y]: [f64; 2]) -> bool {
    let turn = |(a, b, bulge, arc): ([f64; 2], [f64; 2], f64, Option<Arc>)| {
        let (p, q) = ([a[0] - x, a[1] - y], [b[0] - x, b[1] - y]);
        let chord = (p[0] * q[1] - p[1] * q[0]).atan2(p[0] * q[0] + p[1] * q[1]);
        let within =
            arc.is_some_and(|(centre, radius)| (x - centre[0]).hypot(y - centre[1]) < radius);
        if within && chord * bulge < 0.0 {
            chord + TAU * bulge.signum()
        } else {
            chord
        }
    };
    profile
        .0
        .iter()
        .filter(|path| sides(path, true).map(turn).sum::<f64>().abs() > PI)
        .count()
        % 2
        == 1
}

/// The area of a profile and its first moment about x = 0.
fn area_and_moment(profile: &Profile) -> [f64; 2] {
    let of_loop = |path: &Path| {
        let [area, moment] =
            sides(path, true).fold([0.0; 2], |[area, moment], (a, b, bulge, arc)| {
                let triangle = 0.5 * (a[0] * b[1] - a[1] * b[0]);
                let (segment, lever) = arc.map_or((0.0, 0.0), |(centre, radius)| {
                    let angle = 4.0 * bulge.atan();
                    let segment = 0.5 * radius * radius * (angle - angle.sin());
                    (
                        segment,
                        segment * centre[0]
                            + (b[1] - a[1]) * ((b[0] - a[0]).powi(2) + (b[1] - a[1]).powi(2))
                                / 12.0,
                    )
                });
                [
                    area + triangle + segment,
                    moment + triangle * (a[0] + b[0]) / 3.0 + lever,
                ]
            });
        [area.abs(), moment * area.signum()]
    };
    profile.0[1..]
        .iter()
        .map(of_loop)
        .fold(of_loop(&profile.0[0]), |whole, hole| {
            [whole[0] - hole[0], whole[1] - hole[1]]
        })
}

/// Whether a solid feature holds `point`. A polyhedron must be convex.
pub fn contains(feature: &Feature, point: &Point) -> bool {
    let local = feature
        .frame()
        .expect("the feature has a frame")
        .local(point);
    let (r, z) = (local.xy().norm(), local.z);
    match &feature.shape {
        Shape::Cuboid { size } => (0..3).all(|axis| 0.0 < local[axis] && local[axis] < size[axis]),
        Shape::Cylinder { radius, height } => r < *radius && 0.0 < z && z < *height,
        Shape::Cone {
            radius,
            top_radius,
            height,
        } => r < radius + (top_radius - radius) * z / height && 0.0 < z && z < *height,
        Shape::Sphere { radius } => local.norm() < *radius,
        Shape::Torus {
            major_radius,
            minor_radius,
        } => (r - major_radius).hypot(z) < *minor_radius,
        Shape::Extrude { profile, height } => {
            0.0 < z && z < *height && in_profile(profile, [local.x, local.y])
        }
        Shape::Revolve { profile, angle } => {
            local.y.atan2(local.x).to_degrees().rem_euclid(360.0) <= *angle
                && in_profile(profile, [r.max(1e-12), z])
        }
        Shape::Polyhedron { points, faces } => {
            let middle =
                points.iter().copied().map(Vector::from).sum::<Vector>() / points.len() as f64;
            faces.iter().all(|face| {
                let [a, b, c] = [0, 1, 2].map(|corner| Vector::from(points[face[0][corner]]));
                let normal = (b - a).cross(&(c - a));
                normal.dot(&(local - a)) * normal.dot(&(middle - a)) > 0.0
            })
        }
        _ => false,
    }
}

/// The volume, area or length of a shape. A polyhedron must be a tetrahedron.
pub fn measure(shape: &Shape) -> f64 {
    match shape {
        Shape::Cuboid { size } => size.iter().product(),
        Shape::Cylinder { radius, height } => PI * radius * radius * height,
        Shape::Cone {
            radius: a,
            top_radius: b,
            height,
        } => PI * height * (a * a + a * b + b * b) / 3.0,
        Shape::Sphere { radius } => 4.0 * PI * radius.powi(3) / 3.0,
        Shape::Torus {
            major_radius: major,
            minor_radius: minor,
        } => {
            let half = (-major / minor).max(-1.0).acos();
            TAU * minor
                * minor
                * (major * (half - half.sin() * half.cos())
                    + 2.0 * minor * half.sin().powi(3) / 3.0)
        }
        Shape::Extrude { profile, height } => area_and_moment(profile)[0] * height,
        Shape::Revolve { profile, angle } => area_and_moment(profile)[1] * angle.to_radians(),
        Shape::Polyhedron { points, .. } => {
            let [a, b, c] =
                [1, 2, 3].map(|corner| Vector::from(points[corner]) - Vector::from(points[0]));
            a.dot(&b.cross(&c)).abs() / 6.0
        }
        Shape::Sheet { profile } => area_and_moment(profile)[0],
        Shape::Wall { path, height } => {
            let length = |(a, b, bulge, arc): ([f64; 2], [f64; 2], f64, Option<Arc>)| {
                arc.map_or((a[0] - b[0]).hypot(a[1] - b[1]), |arc| {
                    4.0 * bulge.atan().abs() * arc.1
                })
            };
            sides(path, false).map(length).sum::<f64>() * height
        }
        Shape::Wire { points } => points
            .windows(2)
            .map(|pair| (Vector::from(pair[1]) - Vector::from(pair[0])).norm())
            .sum(),
        _ => 0.0,
    }
}
