//! Reads formulas, by precedence.

use super::{Parser, Result, Token};
use crate::formula::{NOT, OPERATORS, SIGN};
use crate::{Formula, Quantity, Value, is_function};

/// The most brackets and operators that may be open at once. It bounds every recursion over a formula.
const DEEPEST: usize = 200;

impl Parser<'_> {
    pub(super) fn formula(&mut self) -> Result<Formula> {
        self.binding(0)
    }

    fn deeper(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > DEEPEST {
            Err(self.error(format!("a formula is more than {DEEPEST} levels deep")))
        } else {
            Ok(())
        }
    }

    /// A formula whose operators bind at least as tightly as `level`.
    fn binding(&mut self, level: u8) -> Result<Formula> {
        let depth = self.depth;
        self.deeper()?;
        let mut left = match () {
            () if self.take("not") => Formula::Not(self.binding(NOT)?.into()),
            () if self.take("-") => Formula::Negative(self.binding(SIGN)?.into()),
            () => match (self.atom()?, self.segments()?) {
                (atom, names) if names.is_empty() => atom,
                (atom, names) => Formula::Member(atom.into(), names),
            },
        };
        while let Some(&(operator, ..)) = OPERATORS
            .iter()
            .find(|known| known.2 >= level && self.peek().is(known.1))
        {
            self.at += 1;
            self.skip_breaks();
            let right = self.binding(operator.operands()[1])?;
            left = Formula::Binary(operator, [left, right].into());
            // An operator puts all that is on its left one level down.
            if height(&left) + depth > DEEPEST {
                self.depth = DEEPEST;
                self.deeper()?;
            }
        }
        self.depth = depth;
        Ok(left)
    }

    pub(super) fn items(&mut self, close: &str) -> Result<Vec<Formula>> {
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(self.formula()?);
            if !self.take(",") && !self.peek().is(close) {
                return Err(self.wanted(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    fn atom(&mut self) -> Result<Formula> {
        let (token, from) = (self.peek().clone(), self.at);
        self.at += 1;
        Ok(match token {
            Token::Number(text, quantity) => Formula::Measure(text, quantity),
            Token::Text(text) => Formula::Literal(Value::Text(text)),
            Token::Variable(name) => Formula::Variable(name),
            Token::Symbol("[") => Formula::List(self.items("]")?),
            Token::Symbol("(") => {
                let inner = self.formula()?;
                self.expect(")").map(|()| inner)?
            }
            _ if token.is("_") => Formula::Wildcard,
            _ if token.is("unbound") => Formula::Unbound,
            _ if token.is("none") => Formula::Literal(Value::None),
            _ if token.is("true") || token.is("false") => Formula::Literal(token.is("true").into()),
            _ if token.is("pi") => {
                Formula::Measure("pi".into(), Quantity::plain(std::f64::consts::PI))
            }
            _ if token.is("self") => self
                .owner
                .clone()
                .ok_or_else(|| self.error("`self` is outside any feature"))?,
            _ if token.is("fact") => {
                let name = self.name("the name of a fact")?;
                self.expect("(")?;
                Formula::Fact(name, self.items(")")?)
            }
            _ => {
                self.at = from;
                let name = self.name("a value")?;
                match self.take("(") {
                    false => Formula::Name(name),
                    true if is_function(&name) || (self.is_function)(&name) => {
                        Formula::Call(name, self.items(")")?)
                    }
                    true if self.matching => Formula::Fact(name, self.items(")")?),
                    true => return Err(self.error(format!("there is no function `{name}`"))),
                }
            }
        })
    }
}

fn height(formula: &Formula) -> usize {
    1 + formula.parts().iter().map(height).max().unwrap_or(0)
}
