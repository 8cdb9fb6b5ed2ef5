//! What the text of a product says.

use std::fmt;
use std::sync::Arc;

use crate::{Formula, Name, Value};

/// A statement and where it starts.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// Counted from 1.
    pub number: usize,
    /// What it says.
    pub statement: Statement,
}

/// What a statement defines: a name or a variable, or a field of one.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    /// A [`Formula::Name`] or a [`Formula::Variable`].
    pub owner: Formula,
    /// The rest of the path, joined by [`dotted`](crate::dotted).
    pub field: Option<Name>,
}

/// One statement. The fields and constraints in the braces of a thing follow it as statements of their own.
#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// The statements that follow belong to this view.
    View(Name),
    /// A type of thing without geometry.
    Type {
        /// Its name.
        name: Name,
        /// Its parameters, each with any default.
        parameters: Vec<(Name, Option<Formula>)>,
    },
    /// A feature or another thing.
    Thing {
        /// Its type.
        kind: Name,
        /// Its name.
        target: Target,
        /// Its view, as a name or a variable, unless it is the current one.
        view: Option<Formula>,
    },
    /// A parameter or a field.
    Let {
        /// Which.
        target: Target,
        /// Its definition.
        formula: Formula,
        /// For a field in braces without `let`: the type, which has to know it.
        of: Option<Name>,
    },
    /// A constraint and its name.
    Constraint(Target, Constraint),
    /// A fact.
    Fact(Name, Vec<Formula>),
    /// A rule.
    Rule(Arc<Rule>),
    /// The value taken by something that has several, named by its path or its text.
    Choose(Name, Formula),
}

/// How firmly a constraint holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// It is met if those with a higher priority leave room.
    Prefer(i32),
    /// It may be broken while work goes on, but the product is not valid until it is met.
    Expect,
    /// A change that breaks it is refused.
    Require,
}

/// Something that should be true.
#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    /// How firmly.
    pub strength: Strength,
    /// What.
    pub test: Formula,
    /// What to tell the user when it is not.
    pub message: Option<Name>,
}

impl Constraint {
    /// Its statement under `name`.
    pub fn text(&self, name: impl fmt::Display) -> String {
        let head = match self.strength {
            Strength::Require => format!("require {name}"),
            Strength::Expect => format!("expect {name}"),
            Strength::Prefer(0) => format!("prefer {name}"),
            Strength::Prefer(priority) => format!("prefer {name} priority {priority}"),
        };
        let tail = self
            .message
            .clone()
            .map(|message| format!(" else {}", Value::Text(message)));
        format!("{head}: {}{}", self.test, tail.unwrap_or_default())
    }
}

/// One condition of a rule. Each may use the variables that those before it bind.
#[derive(Clone, Debug, PartialEq)]
pub enum Clause {
    /// Matches each fact that fits, and binds the variables that are new.
    Pattern(Name, Vec<Formula>),
    /// Binds a variable to each item of a list.
    Each(Name, Formula),
    /// Binds a variable to one value.
    Bind(Name, Formula),
    /// Has to be true.
    Test(Formula),
}

impl Clause {
    /// The formulas in it.
    pub fn formulas(&self) -> &[Formula] {
        match self {
            Self::Pattern(_, arguments) => arguments,
            Self::Each(_, formula) | Self::Bind(_, formula) | Self::Test(formula) => {
                std::slice::from_ref(formula)
            }
        }
    }
}

/// What holds whenever some conditions do.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    /// Its name.
    pub name: Name,
    /// Rules with more fire first, and their definitions prevail.
    pub salience: i32,
    /// Its conditions.
    pub clauses: Vec<Clause>,
    /// Its consequents: one list for each alternative.
    pub alternatives: Vec<Vec<Line>>,
    /// It, as it was written.
    pub text: String,
}
