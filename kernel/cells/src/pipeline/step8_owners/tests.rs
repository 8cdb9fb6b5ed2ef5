use super::check;
use crate::pipeline::testing::{block, cube, hole, with_pass};
use crate::pipeline::{Halt, imprint};
use crate::store::FaceKey;

#[test]
fn a_solid_that_no_new_face_touches_gains_the_owner_around_it() {
    let inner = cube("inner", 2.0).at(4.0, 4.0, 4.0);
    with_pass(&[inner], &[cube("outer", 10.0)], |pass, insertions| {
        imprint(pass, insertions).unwrap();
        let solids = &pass.complex().solids;
        let (key, inner) = solids.iter().nth(1).unwrap();
        assert!(!solids.is_fresh(key), "it keeps its id");
        assert_eq!((inner.volume.round(), inner.owners.len()), (8.0, 2));
    });
}

#[test]
fn a_wrong_owner_fails_at_each_face_of_its_solid() {
    with_pass(&[block(), hole()], &[], |pass, _| {
        let faces: Vec<FaceKey> = pass.complex().faces.keys().collect();
        assert!(check(pass, &faces).is_ok());

        let mut solids = pass.complex().solids.iter();
        let (plug, record) = solids.find(|(_, solid)| solid.owners.len() == 2).unwrap();
        pass.set_owners(plug, record.owners[..1].into());
        let Err(Halt::Failed(failures)) = check(pass, &faces) else {
            panic!("the check passed");
        };
        assert_eq!(failures.len(), 3);
    });
}
