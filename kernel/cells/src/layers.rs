//! Holds the modules to the layers that `docs/architecture.md` lists, so that no cycle comes in.

use std::path::{Path, PathBuf};

/// From the bottom up. A module may use only those of earlier layers.
const LAYERS: &[&[&str]] = &[
    &["work"],
    &["appearance", "orientation", "panics", "parity", "tolerance"],
    &["operand"],
    &["import"],
    &["shape"],
    &["store"],
    &["inspect"],
    &["pipeline", "validate"],
    &["query"],
    &["interaction"],
    &["edit"],
];

/// The source files at or below `path`, without the tests.
fn sources(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        let is_test = path.ends_with("tests.rs") || path.ends_with("testing.rs");
        return if is_test { vec![] } else { vec![path.into()] };
    }
    let entries = std::fs::read_dir(path).unwrap();
    entries
        .flat_map(|entry| sources(&entry.unwrap().path()))
        .collect()
}

/// The lines of code in a module, with their files.
fn lines_of(module: &str) -> Vec<(PathBuf, String)> {
    let mut path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("src")
        .join(module);
    if !path.is_dir() {
        path.set_extension("rs");
    }
    let mut lines = Vec::new();
    for file in sources(&path) {
        let text = std::fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for line in code.lines() {
            if !line.trim_start().starts_with("//") {
                lines.push((file.clone(), line.to_owned()));
            }
        }
    }
    lines
}

#[test]
fn a_module_uses_only_the_layers_below_it() {
    for (level, layer) in LAYERS.iter().enumerate() {
        for module in *layer {
            let mut forbidden = LAYERS[level..].concat();
            forbidden.retain(|other| other != module);
            for (file, line) in lines_of(module) {
                for other in &forbidden {
                    let is_used = line.contains(&format!("crate::{other}:"));
                    assert!(!is_used, "{} uses {other}", file.display());
                }
            }
        }
    }
}

#[test]
fn only_the_store_adds_methods_to_the_complex() {
    for module in LAYERS.concat() {
        let lines = lines_of(module);
        let has_methods = lines.iter().any(|(_, line)| line == "impl Complex {");
        assert_eq!(has_methods, module == "store", "{module}");
    }
}
