//! The native half of the Python package. It is private: `locule/` has the API, and `_native.pyi` the types of this.

mod cells;
mod database;
mod failure;
mod knowledge;
mod machining;
mod model;
mod product;
mod shapes;
mod store;
mod wait;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyfunction]
fn command(py: Python, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| locule_cli::run(arguments))
}

#[pyfunction]
fn write_whole(py: Python, path: std::path::PathBuf, content: &[u8]) -> failure::Result<()> {
    Ok(py.detach(|| locule::write_whole(&path, content))?)
}

#[pyfunction]
fn read_bytes(py: Python, path: std::path::PathBuf) -> failure::Result<Vec<u8>> {
    wait::compute(py, move || Ok(locule::read_bytes(&path)?))
}

/// Adds the functions of some modules.
macro_rules! functions {
    ($module:ident: $($function:path),* $(,)?) => { $($module.add_function(wrap_pyfunction!($function, $module)?)?;)* };
}
use functions;

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<store::Store>()?;
    module.add_class::<shapes::Solid>()?;
    module.add_class::<shapes::Step>()?;
    module.add_class::<database::Connection>()?;
    module.add_class::<knowledge::Index>()?;
    functions!(module: command, read_bytes, write_whole, wait::set_threads);
    [
        model::add,
        cells::add,
        product::add,
        machining::add,
        knowledge::add,
    ]
    .iter()
    .try_for_each(|add| add(module))?;
    // Nothing here is public.
    module.delattr("__all__")
}
