//! Reads rules, and checks that each variable is bound before it is used.

use super::{Parser, Result, SyntaxError, Token};
use crate::{Clause, Formula, Line, Name, Operator, Rule, Statement, Target};

/// Matching recurses once for each.
const MOST_CLAUSES: usize = 64;

pub(super) fn bound(formula: &Formula, known: &[Name], line: usize) -> Result<()> {
    match formula.find(&|part| matches!(part, Formula::Variable(name) if !known.contains(name))) {
        Some(variable) => Err(SyntaxError {
            line,
            problem: format!("nothing gives `{variable}` a value"),
        }),
        None => Ok(()),
    }
}

pub(super) fn all_bound(lines: &[Line], known: &[Name]) -> Result<()> {
    lines.iter().try_for_each(|line| {
        let formulas: Vec<&Formula> = match &line.statement {
            Statement::Thing { target, view, .. } => {
                [&target.owner].into_iter().chain(view).collect()
            }
            Statement::Let {
                target, formula, ..
            } => vec![&target.owner, formula],
            Statement::Constraint(target, constraint) => vec![&target.owner, &constraint.test],
            Statement::Fact(_, arguments) => arguments.iter().collect(),
            Statement::Choose(_, formula) => vec![formula],
            Statement::Type { parameters, .. } => parameters
                .iter()
                .flat_map(|parameter| &parameter.1)
                .collect(),
            Statement::View(_) | Statement::Rule(_) => Vec::new(),
        };
        formulas
            .into_iter()
            .try_for_each(|formula| bound(formula, known, line.number))
    })
}

impl Statement {
    /// The variable that stands for the thing, the parameter or the constraint that it makes.
    pub fn made(&self) -> Option<&Name> {
        match self {
            Self::Thing { target, .. } | Self::Let { target, .. } | Self::Constraint(target, _) => {
                match target {
                    Target {
                        owner: Formula::Variable(name),
                        field: None,
                    } => Some(name),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

impl Parser<'_> {
    fn clause(&mut self, known: &mut Vec<Name>) -> Result<Clause> {
        let line = self.line();
        let new = |formula: &Formula, known: &[Name]| match formula {
            Formula::Variable(name) if !known.contains(name) => Some(name.clone()),
            _ => None,
        };
        if matches!(self.peek(), Token::Variable(_)) && self.ahead(1).is("=") {
            let name = new(&self.target()?.owner, known);
            let name = name.ok_or_else(|| {
                self.error("this variable has a value already; compare with `==`")
            })?;
            let formula = self.expect("=").and_then(|()| self.formula())?;
            bound(&formula, known, line)?;
            known.push(name.clone());
            return Ok(Clause::Bind(name, formula));
        }
        Ok(match self.formula()? {
            Formula::Fact(name, arguments) => {
                let before = known.clone();
                for argument in &arguments {
                    match new(argument, &before) {
                        Some(name) => known.push(name),
                        None => bound(argument, &before, line)?,
                    }
                }
                Clause::Pattern(name, arguments)
            }
            Formula::Binary(Operator::In, parts) if let Some(name) = new(&parts[0], known) => {
                bound(&parts[1], known, line)?;
                known.push(name.clone());
                Clause::Each(name, parts[1].clone())
            }
            test => bound(&test, known, line).map(|()| Clause::Test(test))?,
        })
    }

    pub(super) fn rule(&mut self) -> Result<Rule> {
        let start = self.lexemes[self.at].bytes.start;
        self.expect("rule")?;
        let name = self.name("the name of a rule")?;
        let salience = if self.take_later("salience") {
            self.integer()?
        } else {
            0
        };
        self.skip_breaks();
        self.expect("when")?;
        self.skip_breaks();
        let (mut clauses, mut known, mut alternatives) = (Vec::new(), Vec::new(), Vec::new());
        self.matching = true;
        while clauses.is_empty() || !self.take("then") {
            clauses.push(self.clause(&mut known)?);
            if (!self.separated() && !self.peek().is("then")) || *self.peek() == Token::End {
                return Err(self.wanted("`,` or `then`"));
            } else if clauses.len() > MOST_CLAUSES {
                return Err(self.error(format!("a rule has more than {MOST_CLAUSES} conditions")));
            }
        }
        self.matching = false;
        while alternatives.is_empty() || self.take_later("or") {
            let mut lines: Vec<Line> = Vec::new();
            self.skip_breaks();
            if !self.peek().is("{") {
                return Err(self.wanted("`{`"));
            }
            self.braces(|parser| parser.statement(&mut lines))?;
            let made = lines.iter().filter_map(|line| line.statement.made());
            all_bound(
                &lines,
                &known.iter().chain(made).cloned().collect::<Vec<_>>(),
            )?;
            alternatives.push(lines);
        }
        let text = self.text[start..self.lexemes[self.at - 1].bytes.end].to_owned();
        Ok(Rule {
            name,
            salience,
            clauses,
            alternatives,
            text,
        })
    }
}
