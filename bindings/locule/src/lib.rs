#![doc = include_str!("../docs/guide.md")]

#[cfg(doctest)]
#[doc = include_str!("../docs/files.md")]
mod files {}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}

#[doc(hidden)]
pub use locule_cells::raw::{Open, catch_panic};
pub use locule_cells::{
    Adjustment, Bow, Cell, CellId, Change, Check, Counts, Defect, Edit, Error, Feature, FeatureId,
    FeatureRef, Geometry, Imported, Interaction, LeftOut, MOST_FEATURES, Mass, Member, Model,
    Monitor, Nature, Owners, Path, Profile, Reference, Relation, Result, Rows, Selection, Shape,
    Source, Step, Table, Void,
};
pub use locule_exchange::{
    Collider, Component, Error as FileError, Export, Fineness, Format, Hit, Mesh, Scene, Skipped,
    StepFile, StepOptions, from_truck, to_truck,
};
#[doc(hidden)]
pub use locule_exchange::{read_bytes, read_text, write_whole};
pub use locule_geometry::{
    Bounds, Conic, Curve, Form, Frame, Matrix, Point, Series, Span, Surface, Vector,
};

#[cfg(feature = "product")]
#[doc = include_str!("../docs/products.md")]
pub mod product {
    pub use locule_product::{
        Body, Cause, Comparison, Condition, Conflict, Difference, Dimension, Division, Draft,
        Error, Explanation, Fault, FeatureType, Field, Input, Name, Outcome, Parameter, Product,
        Quantity, Reason, Request, Result, Role, Severity, Site, Specification, Spot, Types,
        UnifiedFeature, Value, ValueChange, View, Violation,
    };
    /// What the database needs. Like all that is hidden, it is no part of the public API, and may change in any release.
    #[doc(hidden)]
    pub use locule_product::{Entry, Snapshot};
}

#[cfg(feature = "database")]
#[doc = include_str!("../docs/database.md")]
pub mod database {
    pub use locule_store::{Database, Effect, Error, Record, Result, Status, Version};
}

#[cfg(feature = "recognition")]
#[doc = include_str!("../docs/recognition.md")]
pub mod recognition {
    pub use locule_recognition::{
        CellGraph, CellLink, CellNode, Class, Convexity, Error, FaceGraph, FaceLink, FaceNode,
        Generator, Instance, Labelled, LabelledInstance, LabelledInteraction, Labels, Part,
        Reading, Recognition, Result, Stock, Unrecognised, Volume, maximal_volumes,
    };
}

#[cfg(feature = "planning")]
#[doc = include_str!("../docs/planning.md")]
pub mod planning {
    pub use locule_planning::{
        Cut, Design, Error, Fixture, Hindrance, Machined, Operation, Pad, PadRole, Plan, Planned,
        Precedence, Result, Revision, Route, Section, Setup, Shop, Unmachinable,
    };
}

#[cfg(feature = "assembly")]
#[doc = include_str!("../docs/assemblies.md")]
pub mod assembly {
    pub use locule_assembly::{
        Assembly, Contradiction, Fit, Joint, JointKind, Mobility, Replacement, Rework, Stack,
    };
}

#[cfg(feature = "graph")]
#[doc = include_str!("../docs/graph.md")]
pub mod graph {
    pub use locule_graph::{
        DesignState, Direction, Effect, Graph, Impact, Link, LinkKind, Node, Reached,
    };
}
