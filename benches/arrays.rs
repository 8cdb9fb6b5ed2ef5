//! Builds a scene and reads it back as arrays, and prints the least seconds of three. `arrays.py` runs it.

use std::time::Instant;

use locule::{Model, Scene};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> Result<(), locule::FileError> {
    let Some(path) = std::env::var_os("LOCULE_SCENE") else {
        return Ok(());
    };
    let (scene, mut least) = (Scene::read(path)?, f64::INFINITY);
    for _ in 0..3 {
        let start = Instant::now();
        let model = Model::build(scene.features.clone())?;
        let _table = std::hint::black_box(model.cells().table());
        least = least.min(start.elapsed().as_secs_f64());
    }
    println!("{least}");
    Ok(())
}
