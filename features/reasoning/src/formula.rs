//! Formulas as trees, and their text.

use std::fmt;

use crate::value::joined;
use crate::{Name, Quantity, Value, dotted};

/// What joins two formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is named for what it does")]
pub enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    More,
    AtLeast,
    In,
    Range,
    Plus,
    Minus,
    Times,
    Over,
    Power,
    Meet,
}

/// How tightly `not` and a minus sign bind, on the scale of [`OPERATORS`].
pub(crate) const NOT: u8 = 3;
pub(crate) const SIGN: u8 = 8;
const ATOM: u8 = 11;

/// Each operator, in order, with its text and how tightly it binds.
pub(crate) const OPERATORS: [(Operator, &str, u8); 16] = [
    (Operator::Or, "or", 1),
    (Operator::And, "and", 2),
    (Operator::Equal, "==", 4),
    (Operator::Unequal, "!=", 4),
    (Operator::Less, "<", 4),
    (Operator::AtMost, "<=", 4),
    (Operator::More, ">", 4),
    (Operator::AtLeast, ">=", 4),
    (Operator::In, "in", 4),
    (Operator::Range, "..", 5),
    (Operator::Plus, "+", 6),
    (Operator::Minus, "-", 6),
    (Operator::Times, "*", 7),
    (Operator::Over, "/", 7),
    (Operator::Power, "^", 9),
    (Operator::Meet, "&", 10),
];

impl Operator {
    /// How tightly its left and its right operand have to bind.
    pub(crate) fn operands(self) -> [u8; 2] {
        let level = OPERATORS[self as usize].2;
        if self == Self::Power {
            [level + 1, SIGN]
        } else {
            [level, level + 1]
        }
    }
}

/// An expression.
#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    /// A value.
    Literal(Value),
    /// A number and its units as they were written, and what they come to.
    Measure(Name, Quantity),
    /// A parameter or a thing.
    Name(Name),
    /// A variable of a rule, without its `?`.
    Variable(Name),
    /// `_`, which matches anything in a fact.
    Wildcard,
    /// A value that has not been decided yet.
    Unbound,
    /// Fields and faces, each of the one before.
    Member(Box<Formula>, Vec<Name>),
    /// A list.
    List(Vec<Formula>),
    /// A function with its arguments.
    Call(Name, Vec<Formula>),
    /// Whether a fact is believed.
    Fact(Name, Vec<Formula>),
    /// The opposite of a truth.
    Not(Box<Formula>),
    /// The negative of a number.
    Negative(Box<Formula>),
    /// Two formulas, joined.
    Binary(Operator, Box<[Formula; 2]>),
}

impl Formula {
    /// The formulas directly in it.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Member(inner, _) | Self::Not(inner) | Self::Negative(inner) => {
                std::slice::from_ref(inner)
            }
            Self::List(parts) | Self::Call(_, parts) | Self::Fact(_, parts) => parts,
            Self::Binary(_, parts) => &parts[..],
            _ => &[],
        }
    }

    /// The first formula in it, itself included, that passes `test`.
    pub fn find(&self, test: &impl Fn(&Self) -> bool) -> Option<&Self> {
        if test(self) {
            Some(self)
        } else {
            self.parts().iter().find_map(|part| part.find(test))
        }
    }

    /// Whether it is made of numbers and texts alone.
    pub fn is_constant(&self) -> bool {
        let varies = |part: &Self| match part {
            Self::Literal(value) => !value.things().is_empty(),
            Self::Name(_)
            | Self::Unbound
            | Self::Call(..)
            | Self::Fact(..)
            | Self::Binary(Operator::Range, _) => true,
            _ => false,
        };
        self.find(&varies).is_none()
    }

    /// The parameters and things that it names.
    pub fn names(&self) -> Vec<&Name> {
        match self {
            Self::Name(name) => vec![name],
            Self::Literal(value) => value.things(),
            _ => self.parts().iter().flat_map(Self::names).collect(),
        }
    }

    /// It, with values in place of its variables.
    #[must_use]
    pub fn with(&self, bindings: &[(Name, Value)]) -> Self {
        self.rewritten(&|part| match part {
            Self::Variable(name) => Some(Self::Literal(
                bindings
                    .iter()
                    .find(|binding| binding.0 == *name)?
                    .1
                    .clone(),
            )),
            _ => None,
        })
    }

    /// It, with other names for its parameters and things.
    #[must_use]
    pub fn renamed(&self, rename: &impl Fn(&Name) -> Name) -> Self {
        self.rewritten(&|part| match part {
            Self::Name(name) => Some(Self::Name(rename(name))),
            Self::Literal(value) => Some(Self::Literal(value.renamed(rename))),
            _ => None,
        })
    }

    fn rewritten(&self, rewrite: &impl Fn(&Self) -> Option<Self>) -> Self {
        let one = |part: &Self| part.rewritten(rewrite);
        let all = |parts: &[Self]| parts.iter().map(one).collect();
        match self {
            _ if let Some(new) = rewrite(self) => new,
            Self::Member(inner, names) => Self::Member(one(inner).into(), names.clone()),
            Self::List(parts) => Self::List(all(parts)),
            Self::Call(name, parts) => Self::Call(name.clone(), all(parts)),
            Self::Fact(name, parts) => Self::Fact(name.clone(), all(parts)),
            Self::Not(inner) => Self::Not(one(inner).into()),
            Self::Negative(inner) => Self::Negative(one(inner).into()),
            Self::Binary(operator, parts) => {
                Self::Binary(*operator, parts.each_ref().map(one).into())
            }
            _ => self.clone(),
        }
    }

    fn level(&self) -> u8 {
        match self {
            Self::Binary(operator, _) => OPERATORS[*operator as usize].2,
            Self::Literal(Value::Range(..)) => OPERATORS[Operator::Range as usize].2,
            Self::Literal(Value::Meet(_)) => OPERATORS[Operator::Meet as usize].2,
            Self::Literal(Value::Number(number)) if number.value < 0.0 => SIGN,
            Self::Negative(_) => SIGN,
            Self::Not(_) => NOT,
            _ => ATOM,
        }
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, level: u8) -> fmt::Result {
        if self.level() < level {
            write!(f, "({self})")
        } else {
            write!(f, "{self}")
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal(value) => value.fmt(f),
            Self::Measure(text, _) | Self::Name(text) => f.write_str(text),
            Self::Variable(name) => write!(f, "?{name}"),
            Self::Wildcard => f.write_str("_"),
            Self::Unbound => f.write_str("unbound"),
            Self::Member(inner, names) => {
                inner
                    .write(f, ATOM)
                    .and(write!(f, ".{}", dotted(names.iter().map(|name| &**name))))
            }
            Self::List(parts) => f
                .write_str("[")
                .and(joined(f, parts, ", "))
                .and(f.write_str("]")),
            Self::Call(name, parts) => write!(f, "{name}(")
                .and(joined(f, parts, ", "))
                .and(f.write_str(")")),
            Self::Fact(name, parts) => write!(f, "fact {name}(")
                .and(joined(f, parts, ", "))
                .and(f.write_str(")")),
            Self::Not(inner) => f.write_str("not ").and(inner.write(f, NOT)),
            Self::Negative(inner) => f.write_str("-").and(inner.write(f, SIGN)),
            Self::Binary(operator, parts) => {
                let [left, right] = operator.operands();
                parts[0].write(f, left)?;
                write!(f, " {} ", OPERATORS[*operator as usize].1)?;
                parts[1].write(f, right)
            }
        }
    }
}
