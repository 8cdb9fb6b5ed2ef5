//! Reasoning that knows no geometry: quantities, formulas, the text of products and rules, truth maintenance, and
//! the solving of equations.

mod evaluate;
mod fault;
mod formula;
mod network;
mod quantity;
mod solve;
mod statement;
mod syntax;
mod tolerance;
mod value;

pub use evaluate::{Scope, evaluate, gaps, is_function};
pub use fault::{Fault, FaultKind};
pub use formula::{Formula, Operator};
pub use network::{Network, Support};
pub use quantity::{Dimension, Quantity};
pub use solve::{Gap, solve};
pub use statement::{Clause, Constraint, Line, Rule, Statement, Strength, Target};
pub use syntax::{SyntaxError, VERSION, parse, parse_formula, parse_target};
pub use tolerance::DIGITS;
pub use value::{Name, Value, dotted};

/// A map whose clones share their content, so that keeping an old state costs nothing.
pub type Map<K, V> = rpds::HashTrieMap<K, V, archery::ArcTK, rustc_hash::FxBuildHasher>;

/// An ordered set whose clones share their content.
pub type Set<T> = rpds::RedBlackTreeSetSync<T>;

/// An empty [`Map`].
pub fn new_map<K: Eq + std::hash::Hash, V>() -> Map<K, V> {
    Map::new_with_hasher_and_ptr_kind(rustc_hash::FxBuildHasher)
}
