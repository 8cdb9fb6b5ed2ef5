//! The names that files give to faces.
//!
//! A shape knows its faces by the numbers of their entities, and each file of an assembly counts
//! its own from the start. So the names are kept file by file.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::sources::Source;

type Names = BTreeMap<u32, String>;

#[derive(Clone, Debug, Default)]
pub(super) struct FaceNames {
    /// By source.
    names: Vec<Arc<Names>>,
    /// By source: the ids of all its faces, where they are needed.
    faces: Vec<Vec<u32>>,
}

impl FaceNames {
    /// Takes the `names` that were read from each of the `sources`.
    pub fn new(sources: &[Source], names: Vec<Names>) -> Self {
        let mut all = Self::default();
        for (source, mut names) in sources.iter().zip(names) {
            let mut faces = Vec::new();
            if sources.len() > 1 || source.table.has_large_numbers() {
                for entity in source.table.iter() {
                    if !entity.is("ADVANCED_FACE") && !entity.is("FACE_SURFACE") {
                        continue;
                    }
                    faces.push(entity.id);
                    // A number that is too large for a label lives on as a name.
                    if entity.number() != u64::from(entity.id) {
                        names
                            .entry(entity.id)
                            .or_insert(format!("#{}", entity.number()));
                    }
                }
            }
            all.names.push(Arc::new(names));
            all.faces.push(faces);
        }
        all
    }

    /// The names for a shape whose solids are from these `sources`. Faces of two files that share a
    /// number keep a name only if they share that too.
    pub fn of(&self, sources: &[usize]) -> Arc<Names> {
        let first = sources.first().copied().unwrap_or_default();
        if sources.iter().all(|source| *source == first) {
            return self.names[first].clone();
        }
        let mut agreed: BTreeMap<u32, Option<&String>> = BTreeMap::new();
        for &source in BTreeSet::from_iter(sources) {
            for id in &self.faces[source] {
                let name = self.names[source].get(id);
                let known = agreed.entry(*id).or_insert(name);
                if *known != name {
                    *known = None;
                }
            }
        }
        let named = agreed
            .into_iter()
            .filter_map(|(id, name)| Some((id, name?.clone())));
        Arc::new(named.collect())
    }
}
