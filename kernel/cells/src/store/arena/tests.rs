use super::Arena;
use crate::store::VertexKey;

type Numbers = Arena<VertexKey, u32>;

fn content(arena: &Numbers) -> Vec<(u32, u32, u32)> {
    let entry = |(key, item): (VertexKey, &u32)| (key.0, arena.stamp(key), *item);
    arena.iter().map(entry).collect()
}

fn filled(count: u32) -> Numbers {
    let mut arena = Numbers::default();
    arena.begin(1);
    arena.append(vec![(0..count).collect()]);
    arena.commit();
    arena
}

#[test]
fn a_log_undoes_and_then_redoes_its_pass() {
    let mut arena = filled(3);
    let before = content(&arena);
    arena.begin(2);
    arena.remove(VertexKey(0));
    arena[VertexKey(1)] = 10;
    assert_eq!(arena.insert(7), VertexKey(3), "a slot rests for a pass");
    let mut log = arena.commit();
    let after = content(&arena);
    assert_eq!(after, [(1, 1, 10), (2, 1, 2), (3, 2, 7)]);

    arena.exchange(&mut log);
    assert_eq!((content(&arena), arena.len()), (before, 3));
    arena.exchange(&mut log);
    assert_eq!(content(&arena), after);
    arena.begin(3);
    assert_eq!(arena.insert(8), VertexKey(0));
}

#[test]
fn a_bulk_gets_the_keys_that_were_announced_and_is_taken_back_whole() {
    let mut arena = filled(10);
    let before = content(&arena);
    arena.begin(2);
    let announced = arena.upcoming(5000);
    assert_eq!(arena.append(vec![vec![0; 100]; 50]), announced);
    let updates: Vec<_> = arena.keys().map(|key| (key, key.0)).collect();
    arena.update(&[updates], |item, slot| *item = 2 * slot);
    assert!(arena.iter().all(|(key, item)| *item == 2 * key.0));

    let mut log = arena.commit();
    arena.exchange(&mut log);
    assert_eq!(content(&arena), before);
}
