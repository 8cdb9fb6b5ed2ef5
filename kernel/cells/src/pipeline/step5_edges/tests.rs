use crate::pipeline::testing::{assert_measures, ball, block, cube, hole, up_to_edges, with_pass};
use crate::store::{Edge, Fin, Key};
use crate::{Feature, Shape};

#[test]
fn a_section_has_four_open_fins_that_alternate() {
    with_pass(&[], &[block(), hole()], |pass, insertions| {
        assert!(up_to_edges(pass, insertions).is_empty());
        let complex = pass.complex();
        assert_eq!(complex.edges.len(), 12 + 2 + 2);
        let edges = complex.edges.iter().map(|(_, edge)| edge);
        let sections: Vec<&Edge> = edges.filter(|edge| edge.support.len() == 2).collect();
        assert_eq!(sections.len(), 2);
        for edge in sections {
            assert!(edge.ends.is_none() && edge.fins.iter().all(Fin::is_open));
            let is_plane = |fin: &Fin| complex.surface(fin.surface).is_plane();
            let planes: Vec<bool> = edge.fins.iter().map(is_plane).collect();
            assert_eq!(planes, [true, false, true, false]);
        }
        assert!(complex.operands.iter().all(|(_, it)| !it.grazed));
    });
}

#[test]
fn edges_that_coincide_are_made_once() {
    let cubes = [cube("a", 4.0), cube("b", 4.0).at(4.0, 0.0, 0.0)];
    with_pass(&[], &cubes, |pass, insertions| {
        up_to_edges(pass, insertions);
        let complex = pass.complex();
        assert_eq!(complex.edges.len(), 20);
        let shared = complex.edges.iter().filter(|(_, it)| it.fins.len() == 3);
        assert_eq!(shared.count(), 4);
        assert!(complex.operands.iter().all(|(_, it)| it.grazed));
    });
}

#[test]
fn an_old_edge_is_cut_and_its_pieces_remember_their_faces() {
    let mark = Feature::neutral("mark", Shape::Point).at(1.0, 0.0, 0.0);
    with_pass(&[cube("a", 4.0)], &[mark], |pass, insertions| {
        up_to_edges(pass, insertions);
        let edges = &pass.complex().edges;
        let pieces = || edges.iter().filter(|(key, _)| edges.is_fresh(*key));
        assert_measures(pieces().map(|(_, edge)| edge.span.length()), &[1.0, 3.0]);
        for (_, edge) in pieces() {
            assert!(edge.fins.iter().all(|it| it.is_open() && it.face.is_set()));
        }
    });
}

#[test]
fn a_resting_ball_seeds_two_lone_vertices_and_its_whole_surface() {
    let resting = ball("ball", 2.0).at(10.0, 10.0, 12.0);
    with_pass(&[], &[block(), resting], |pass, insertions| {
        let seeds = up_to_edges(pass, insertions);
        let is_vertex: Vec<bool> = seeds.iter().map(|seed| seed.vertex.is_some()).collect();
        assert_eq!(is_vertex, [true, true, false]);
    });
}
