//! What a formula stands for.

use std::fmt::{self, Write};
use std::sync::Arc;

use crate::syntax::is_word;
use crate::{Dimension, Fault, Quantity};

/// The name of anything. Clones share the text.
pub type Name = Arc<str>;

/// The value of a formula or of a field.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// No value.
    None,
    /// True or false.
    Flag(bool),
    /// A number, with or without units.
    Number(Quantity),
    /// Any text.
    Text(Name),
    /// The numbers from one to another, both included.
    Range(Quantity, Quantity),
    /// Several values in order.
    List(Arc<[Value]>),
    /// A feature, a view or another named thing.
    Thing(Name),
    /// A feature, and the name of one of its faces.
    Face(Name, Name),
    /// Where features and faces meet.
    Meet(Arc<[Value]>),
}

impl Value {
    /// The fault of finding this value where `wanted` is needed.
    pub fn is_not(&self, wanted: &str) -> Fault {
        let problem = format!("{self:#} is not {wanted}");
        if *self == Self::None {
            Fault::missing(problem)
        } else {
            Fault::new(problem)
        }
    }

    /// It as a number with its dimension.
    pub fn quantity(&self) -> Result<Quantity, Fault> {
        if let Self::Number(quantity) = self {
            Ok(*quantity)
        } else {
            Err(self.is_not("a number"))
        }
    }

    /// It as a number of `dimension`. A plain number is taken to be in millimetres, degrees and so on.
    pub fn number(&self, dimension: Dimension) -> Result<f64, Fault> {
        match self.quantity()? {
            quantity if [dimension, Dimension::NONE].contains(&quantity.dimension) => {
                Ok(quantity.value)
            }
            _ if dimension == Dimension::NONE => Err(self.is_not("a plain number")),
            _ => Err(self.is_not(&format!("a number of {dimension}"))),
        }
    }

    /// It as true or false.
    pub fn flag(&self) -> Result<bool, Fault> {
        if let Self::Flag(flag) = self {
            Ok(*flag)
        } else {
            Err(self.is_not("true or false"))
        }
    }

    /// It as text.
    pub fn text(&self) -> Result<&str, Fault> {
        if let Self::Text(text) = self {
            Ok(text)
        } else {
            Err(self.is_not("text"))
        }
    }

    /// It as the name of a thing.
    pub fn thing(&self) -> Result<&Name, Fault> {
        if let Self::Thing(name) = self {
            Ok(name)
        } else {
            Err(self.is_not("a feature"))
        }
    }

    /// The items of a list. `none` has no item, and any other value is its own only one.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::None => &[],
            Self::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The things that it names, or whose faces it names.
    #[doc(hidden)]
    pub fn things(&self) -> Vec<&Name> {
        match self {
            Self::Thing(name) | Self::Face(name, _) => vec![name],
            Self::List(items) | Self::Meet(items) => items.iter().flat_map(Self::things).collect(),
            _ => Vec::new(),
        }
    }

    /// It, with other names for its things.
    #[must_use]
    #[doc(hidden)]
    pub fn renamed(&self, rename: &impl Fn(&Name) -> Name) -> Self {
        let all = |items: &[Self]| items.iter().map(|item| item.renamed(rename)).collect();
        match self {
            Self::Thing(name) => Self::Thing(rename(name)),
            Self::Face(name, face) => Self::Face(rename(name), face.clone()),
            Self::List(items) => Self::List(all(items)),
            Self::Meet(items) => Self::Meet(all(items)),
            _ => self.clone(),
        }
    }

    /// How many values it holds at all levels, and how many levels there are.
    pub(crate) fn size(&self) -> (usize, usize) {
        let (Self::List(items) | Self::Meet(items)) = self else {
            return (1, 0);
        };
        items
            .iter()
            .map(Self::size)
            .fold((1, 1), |sum, item| (sum.0 + item.0, sum.1.max(item.1 + 1)))
    }
}

/// A value that is not finite is kept, and refused where it is used.
impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self::Number(Quantity::plain(value))
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\n' => out.push_str("\\n"),
            _ if c.is_control()
                || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') =>
            {
                out.extend(c.escape_unicode());
            }
            _ => out.push(c),
        }
    }
    out + "\""
}

/// Names joined by dots, each in quotes unless it is a word.
pub fn dotted<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let text = |name: &str| {
        if is_word(name) {
            name.to_owned()
        } else {
            quoted(name)
        }
    };
    names.into_iter().map(text).collect::<Vec<_>>().join(".")
}

pub(crate) fn joined(
    f: &mut fmt::Formatter<'_>,
    items: &[impl fmt::Display],
    between: &str,
) -> fmt::Result {
    items.iter().enumerate().try_for_each(|(index, item)| {
        f.write_str(if index == 0 { "" } else { between })?;
        item.fmt(f)
    })
}

/// The plain form is a formula that has exactly this value. The alternate form, `{:#}`, rounds numbers.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::Number(quantity) => quantity.fmt(f),
            Self::Text(text) => f.write_str(&quoted(text)),
            Self::Range(low, high) => joined(f, &[low, high], " .. "),
            Self::List(items) => f
                .write_char('[')
                .and(joined(f, items, ", "))
                .and(f.write_char(']')),
            Self::Thing(name) => f.write_str(name),
            Self::Face(feature, face) => f.write_str(&dotted([&**feature, face])),
            Self::Meet(items) => joined(f, items, " & "),
        }
    }
}
