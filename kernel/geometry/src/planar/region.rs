//! Regions of several loops, and their measures.

use super::{Box2, Segment, Vector2, area, bounds, encloses, reversed};

/// A part of the plane, which may have holes and may be in several pieces.
#[derive(Clone, Debug)]
pub struct Region<T> {
    /// Its loops, with the region on their left.
    pub loops: Vec<Vec<Segment<T>>>,
}

fn anticlockwise<T: Copy>(segments: Vec<Segment<T>>) -> Vec<Segment<T>> {
    if area(&segments) >= 0.0 {
        segments
    } else {
        reversed(&segments)
    }
}

impl<T: Copy> Region<T> {
    /// What is within one loop, which may run in either direction.
    pub fn within(segments: Vec<Segment<T>>) -> Self {
        Self {
            loops: vec![anticlockwise(segments)],
        }
    }

    /// This region with a hole that is wholly inside it. The loop may run in either direction.
    #[must_use]
    pub fn with_hole(mut self, segments: Vec<Segment<T>>) -> Self {
        self.loops.push(reversed(&anticlockwise(segments)));
        self
    }

    /// The segments of all its loops.
    pub fn segments(&self) -> impl Iterator<Item = &Segment<T>> + Clone {
        self.loops.iter().flatten()
    }

    /// Its area, without that of its holes.
    pub fn area(&self) -> f64 {
        self.loops.iter().map(|segments| area(segments)).sum()
    }

    /// The length of all its loops.
    pub fn perimeter(&self) -> f64 {
        self.segments().map(Segment::length).sum()
    }

    /// The smallest box around it.
    pub fn bounds(&self) -> Box2 {
        bounds(&self.loops.concat())
    }

    /// Whether it holds `point`. A point on the boundary may get either answer.
    pub fn contains(&self, point: &Vector2) -> bool {
        let around = self
            .loops
            .iter()
            .filter(|segments| encloses(segments, point));
        around.count() % 2 == 1
    }

    /// Its connected pieces, from the largest outer loop to the smallest. The outer loop of each
    /// comes before its holes.
    pub fn components(self) -> Vec<Self> {
        let (mut outer_loops, holes): (Vec<_>, Vec<_>) = self
            .loops
            .into_iter()
            .partition(|segments| area(segments) > 0.0);

        // A hole belongs to the smallest outer loop around it.
        outer_loops.sort_by(|a, b| area(a).total_cmp(&area(b)));
        let mut components: Vec<Self> = outer_loops.into_iter().map(Self::within).collect();
        for hole in holes {
            let point = hole[0].at(0.5);
            let is_around = |component: &Self| encloses(&component.loops[0], &point);
            if let Some(index) = components.iter().position(is_around) {
                components[index].loops.push(hole);
            }
        }
        components.reverse();
        components
    }
}

#[cfg(test)]
mod tests {
    use super::super::rectangle;
    use super::*;

    #[test]
    fn an_island_in_a_hole_is_a_component_with_its_own_hole() {
        let square = |half: f64| rectangle([-half, half], [-half, half], ());
        let mut region = Region::within(square(2.0)).with_hole(square(1.0));
        region
            .loops
            .extend(Region::within(square(4.0)).with_hole(square(3.0)).loops);
        assert_eq!(region.perimeter(), 80.0);
        assert!(region.contains(&Vector2::new(1.5, 0.0)));
        assert!(!region.contains(&Vector2::new(2.5, 0.0)));
        let areas: Vec<f64> = region.components().iter().map(Region::area).collect();
        assert_eq!(areas, [28.0, 12.0]);
    }
}
