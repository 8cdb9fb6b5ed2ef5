//! Building a product again from what was stored of it.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use crate::engine::Key;
use crate::{Product, Request, Result, Types};

/// All that it takes to build a product again as it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// Its statements and its choices.
    pub text: String,
    /// Each rule that has fired, with the first fact that it matched. Where rules shut each other out, these win.
    pub fired: Vec<(String, String)>,
    /// The files that it reads, by name.
    pub files: Vec<(String, Arc<[u8]>)>,
    /// As JSON, the embedders' types that it uses and the geometry of their features, for programs that lack them.
    pub types: String,
}

impl Snapshot {
    /// A snapshot of nothing but a text.
    pub fn of_text(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            fired: Vec::new(),
            files: Vec::new(),
            types: "{}".into(),
        }
    }
}

impl Product {
    /// What [`restore`](Self::restore) needs.
    #[doc(hidden)]
    pub fn snapshot(&self) -> Snapshot {
        let fired = |key: &Key| {
            if let Key::Match(rule, fact) = key {
                Some((rule.to_string(), fact.to_string()))
            } else {
                None
            }
        };
        let mut files: Vec<_> = self
            .state
            .files
            .iter()
            .map(|(name, file)| (name.to_string(), file.content.clone()))
            .collect();
        files.sort();
        let fired = self
            .state
            .matches
            .keys()
            .filter_map(fired)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        Snapshot {
            text: self.to_text(),
            fired,
            files,
            types: self.foreign_types(),
        }
    }

    /// Builds a product from scratch. What does not hold in it is no error here: [`check`](Self::check) lists it, and
    /// a later change may mend it or leave it. Features of a type that is not among `types` keep their stored geometry.
    #[doc(hidden)]
    pub fn restore(snapshot: Snapshot, types: Types) -> Result<Self> {
        let mut product = Self::with_types(types.with_stand_ins(&snapshot.types)?);
        let mut state = product.state.clone();
        state.work.loading = true;
        state.work.remembered = Arc::new(
            snapshot
                .fired
                .into_iter()
                .map(|(rule, fact)| (rule.into(), fact.into()))
                .collect(),
        );
        let files = snapshot
            .files
            .into_iter()
            .map(|(name, content)| Request::Attach { name, content });
        product.change(
            state,
            files.chain([Request::Add(snapshot.text)]).collect(),
            true,
        )?;
        product.forget_history();
        Ok(product)
    }

    /// As [`read`](Self::read), but what does not hold is left for [`check`](Self::check) to list.
    pub fn read_unchecked(path: impl AsRef<Path>) -> Result<Self> {
        let mut product = Self::new();
        product.change(product.state.clone(), Request::read(path)?, true)?;
        product.forget_history();
        Ok(product)
    }
}
