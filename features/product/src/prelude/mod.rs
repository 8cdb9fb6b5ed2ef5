//! The statements and the catalogues that every product has.

use std::sync::LazyLock;

use crate::engine::{FIRST_PLACE, LAST_PLACE, State};
use crate::{Product, Request, Types};

/// The start of the name of each built-in rule and catalogue. No name in a text can have it.
pub(crate) const BUILT_IN: &str = "std:";

pub(crate) const CATALOGUES: [(&str, &str); 4] = [
    ("std:bearings", include_str!("bearings.csv")),
    ("std:flows", include_str!("flows.csv")),
    ("std:functions", include_str!("functions.csv")),
    ("std:screws", include_str!("screws.csv")),
];

pub(crate) static EMPTY: LazyLock<State> = LazyLock::new(|| {
    let first = concat!(
        include_str!("concept.locule"),
        include_str!("graph.locule"),
        include_str!("assembly.locule")
    );
    let mut product = Product::of_state(State::default(), Types::default());
    for (place, text) in [(0, first), (LAST_PLACE, include_str!("connectors.locule"))] {
        product.state.last = place;
        product
            .apply([Request::Add(text.into())])
            .expect("the built-in statements are sound");
    }
    product.state.last = FIRST_PLACE;
    product.state
});
