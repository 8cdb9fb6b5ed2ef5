//! Reads statements.

use super::{Parser, Result, Token, VERSION, rules};
use crate::{Constraint, Formula, Line, Name, Statement, Strength, Target, dotted};

fn joined(names: &[Name]) -> Option<Name> {
    (!names.is_empty()).then(|| dotted(names.iter().map(|name| &**name)).into())
}

impl Parser<'_> {
    pub(super) fn document(&mut self) -> Result<Vec<Line>> {
        if self.take("version") && !(1..=VERSION as i32).contains(&self.integer()?) {
            self.at -= 1;
            return Err(self.error(format!(
                "this program reads version {VERSION} and earlier, not {}",
                self.peek()
            )));
        }
        let mut lines = Vec::new();
        self.skip_breaks();
        while *self.peek() != Token::End {
            let (number, from) = (self.line(), lines.len());
            match self.declaration()? {
                Some(statement) => lines.push(Line { number, statement }),
                None => self.statement(&mut lines)?,
            }
            rules::all_bound(&lines[from..], &[])?;
            if !matches!(self.peek(), Token::Break | Token::End) {
                return Err(self.wanted("the end of the line"));
            }
            self.skip_breaks();
        }
        Ok(lines)
    }

    /// A statement that no rule can make.
    fn declaration(&mut self) -> Result<Option<Statement>> {
        Ok(Some(if self.peek().is("rule") {
            Statement::Rule(self.rule()?.into())
        } else if self.take("view") {
            Statement::View(self.name("the name of a view")?)
        } else if self.take("choose") {
            let subject = match self.peek() {
                Token::Text(_) => self.segment()?,
                _ => joined(&[vec![self.name("a name")?], self.segments()?].concat())
                    .unwrap_or_default(),
            };
            self.expect("=")?;
            Statement::Choose(subject, self.formula()?)
        } else if self.take("type") {
            let (name, mut parameters) = (self.name("the name of a type")?, Vec::new());
            self.braces(|parser| {
                let name = parser.name("the name of a parameter")?;
                parameters.push((
                    name,
                    parser.take("=").then(|| parser.formula()).transpose()?,
                ));
                Ok(())
            })?;
            Statement::Type { name, parameters }
        } else {
            return Ok(None);
        }))
    }

    /// Reads each item between braces, if there are any.
    pub(super) fn braces(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let opened = self.line();
        if self.take_later("{") {
            self.separated();
            while !self.take("}") {
                if *self.peek() == Token::End {
                    return Err(super::SyntaxError {
                        line: opened,
                        problem: "a brace is not closed".into(),
                    });
                }
                item(self)?;
                if !self.separated() && !self.peek().is("}") && *self.peek() != Token::End {
                    return Err(self.wanted("`,`, `}` or the end of the line"));
                }
            }
        }
        Ok(())
    }

    /// Within braces, a path starts at the thing.
    pub(super) fn target(&mut self) -> Result<Target> {
        let (owner, first) = match (self.owner.clone(), self.peek().clone()) {
            (Some(owner), _) => (owner, vec![self.segment()?]),
            (None, Token::Variable(name)) => {
                self.at += 1;
                (Formula::Variable(name), Vec::new())
            }
            (None, _) => (Formula::Name(self.name("a name")?), Vec::new()),
        };
        Ok(Target {
            owner,
            field: joined(&[first, self.segments()?].concat()),
        })
    }

    /// `path = formula`. A tolerance and datums after it become fields of their own.
    fn definition(&mut self, of: Option<&Name>, lines: &mut Vec<Line>) -> Result<()> {
        let (number, target) = (self.line(), self.target()?);
        self.expect("=")?;
        self.skip_breaks();
        let mut push = |target, formula, of| {
            lines.push(Line {
                number,
                statement: Statement::Let {
                    target,
                    formula,
                    of,
                },
            })
        };
        push(target.clone(), self.formula()?, of.cloned());
        for (marks, suffix) in [(&["+-", "±"][..], "tolerance"), (&["from"], "datum")] {
            if marks.iter().any(|mark| self.take(mark)) {
                let field = target
                    .field
                    .as_ref()
                    .ok_or_else(|| self.error(format!("only a field has a {suffix}")))?;
                let field = Some(format!("{field}.{suffix}").into());
                push(
                    Target {
                        field,
                        ..target.clone()
                    },
                    self.formula()?,
                    of.cloned(),
                );
            }
        }
        Ok(())
    }

    /// A definition or a constraint that starts with its word, if one is next.
    fn introduced(&mut self, lines: &mut Vec<Line>) -> Result<bool> {
        let number = self.line();
        let mut strength = match () {
            () if self.take("let") => return self.definition(None, lines).map(|()| true),
            () if self.take("require") => Strength::Require,
            () if self.take("expect") => Strength::Expect,
            () if self.take("prefer") => Strength::Prefer(0),
            () => return Ok(false),
        };
        let target = self.target()?;
        if strength == Strength::Prefer(0) && self.take("priority") {
            strength = Strength::Prefer(self.integer()?);
        }
        if !self.take(":") {
            return Err(self.wanted("`:` after the name of the constraint"));
        }
        self.skip_breaks();
        let test = self.formula()?;
        let message = self
            .take_later("else")
            .then(|| self.segment())
            .transpose()?;
        lines.push(Line {
            number,
            statement: Statement::Constraint(
                target,
                Constraint {
                    strength,
                    test,
                    message,
                },
            ),
        });
        Ok(true)
    }

    /// A statement that a rule can make too.
    pub(super) fn statement(&mut self, lines: &mut Vec<Line>) -> Result<()> {
        let number = self.line();
        if self.introduced(lines)? {
            return Ok(());
        } else if self.take("fact") {
            let name = self.name("the name of a fact")?;
            self.expect("(")?;
            lines.push(Line {
                number,
                statement: Statement::Fact(name, self.items(")")?),
            });
            return Ok(());
        } else if self.ahead(1).is("=") || self.ahead(1).is(".") {
            return Err(self.error("a definition starts with `let`"));
        }
        let (kind, target) = (self.name("a statement")?, self.target()?);
        if target.field.is_some() {
            return Err(self.error("the name of a feature has no dot"));
        }
        let view = self.take("in").then(|| self.target()).transpose()?;
        if view.as_ref().is_some_and(|view| view.field.is_some()) {
            return Err(self.error("the name of a view has no dot"));
        }
        let view = view.map(|view| view.owner);
        self.owner = Some(target.owner.clone());
        lines.push(Line {
            number,
            statement: Statement::Thing {
                kind: kind.clone(),
                target,
                view,
            },
        });
        self.braces(|parser| {
            if parser.introduced(lines)? {
                Ok(())
            } else {
                parser.definition(Some(&kind), lines)
            }
        })?;
        self.owner = None;
        Ok(())
    }
}
