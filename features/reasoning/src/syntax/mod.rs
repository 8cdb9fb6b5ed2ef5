//! Reads the text of products. `docs/language.md` describes it.

mod formulas;
mod rules;
mod statements;
mod tokens;

pub(crate) use self::tokens::is_word;
use self::tokens::{Lexeme, Token};
use crate::{Formula, Line, Name, Target};

/// The version of the language that is written, and the latest that is read.
pub const VERSION: u32 = 1;

/// Words that cannot name a thing, a parameter, a constraint or a rule.
const RESERVED: [&str; 22] = [
    "_", "and", "choose", "else", "expect", "fact", "false", "from", "in", "let", "none", "not",
    "or", "pi", "prefer", "require", "rule", "self", "then", "true", "unbound", "when",
];

/// Why a text was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct SyntaxError {
    /// Where, counted from 1.
    pub line: usize,
    /// What is wrong.
    pub problem: String,
}

type Result<T> = std::result::Result<T, SyntaxError>;

struct Parser<'a> {
    text: &'a str,
    lexemes: Vec<Lexeme>,
    at: usize,
    depth: usize,
    is_function: &'a dyn Fn(&str) -> bool,
    /// What `self` stands for.
    owner: Option<Formula>,
    /// In the conditions of a rule, where a call of no function is a fact.
    matching: bool,
}

fn whole<T>(
    text: &str,
    is_function: &dyn Fn(&str) -> bool,
    read: impl FnOnce(&mut Parser) -> Result<T>,
) -> Result<T> {
    let text = text
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let lexemes = tokens::read(&text)?;
    let mut parser = Parser {
        text: &text,
        lexemes,
        at: 0,
        depth: 0,
        is_function,
        owner: None,
        matching: false,
    };
    parser.skip_breaks();
    let result = read(&mut parser)?;
    parser.skip_breaks();
    if *parser.peek() == Token::End {
        Ok(result)
    } else {
        Err(parser.wanted("the end"))
    }
}

/// Reads statements. `is_function` knows the functions that the [`Scope`](crate::Scope) adds.
pub fn parse(text: &str, is_function: &dyn Fn(&str) -> bool) -> Result<Vec<Line>> {
    whole(text, is_function, |parser| parser.document())
}

/// Reads one formula, in which `self` stands for `owner`.
pub fn parse_formula(
    text: &str,
    owner: Option<&Name>,
    is_function: &dyn Fn(&str) -> bool,
) -> Result<Formula> {
    whole(text, is_function, |parser| {
        parser.owner = owner.cloned().map(Formula::Name);
        let formula = parser.formula()?;
        rules::bound(&formula, &[], 1).map(|()| formula)
    })
}

/// Reads a path such as `bore.wall.roughness`.
pub fn parse_target(text: &str) -> Result<Target> {
    whole(text, &|_| false, |parser| parser.target())
}

impl Parser<'_> {
    fn peek(&self) -> &Token {
        self.ahead(0)
    }

    fn ahead(&self, steps: usize) -> &Token {
        self.lexemes
            .get(self.at + steps)
            .map_or(&Token::End, |lexeme| &lexeme.token)
    }

    fn line(&self) -> usize {
        self.lexemes[self.at.min(self.lexemes.len() - 1)].line
    }

    fn error(&self, problem: impl Into<String>) -> SyntaxError {
        SyntaxError {
            line: self.line(),
            problem: problem.into(),
        }
    }

    fn wanted(&self, what: &str) -> SyntaxError {
        self.error(format!("expected {what}, found {}", self.peek()))
    }

    /// Moves past a word or a symbol, if it is next.
    fn take(&mut self, text: &str) -> bool {
        let found = self.peek().is(text);
        self.at += usize::from(found);
        found
    }

    /// As [`take`](Self::take), but it may be on a later line.
    fn take_later(&mut self, text: &str) -> bool {
        let from = self.at;
        self.skip_breaks();
        let found = self.take(text);
        self.at = if found { self.at } else { from };
        found
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.take(text) {
            Ok(())
        } else {
            Err(self.wanted(&format!("`{text}`")))
        }
    }

    fn skip_breaks(&mut self) {
        while *self.peek() == Token::Break {
            self.at += 1;
        }
    }

    /// Moves past commas and line ends, and says whether there were any.
    fn separated(&mut self) -> bool {
        let from = self.at;
        while self.peek().is(",") || *self.peek() == Token::Break {
            self.at += 1;
        }
        self.at > from
    }

    fn name(&mut self, what: &str) -> Result<Name> {
        match self.peek().clone() {
            Token::Word(word) if !RESERVED.contains(&&*word) => {
                self.at += 1;
                Ok(word)
            }
            _ => Err(self.wanted(what)),
        }
    }

    /// The name of a field or a face: any word, or text in quotes.
    fn segment(&mut self) -> Result<Name> {
        let (Token::Word(name) | Token::Text(name)) = self.peek().clone() else {
            return Err(self.wanted("the name of a field or a face"));
        };
        self.at += 1;
        Ok(name)
    }

    fn segments(&mut self) -> Result<Vec<Name>> {
        let mut names = Vec::new();
        while self.take(".") {
            names.push(self.segment()?);
        }
        Ok(names)
    }

    fn integer(&mut self) -> Result<i32> {
        let sign = if self.take("-") { -1 } else { 1 };
        let number = if let Token::Number(text, _) = self.peek() {
            text.parse::<i32>().ok()
        } else {
            None
        };
        let number = number.ok_or_else(|| self.wanted("a whole number"))?;
        self.at += 1;
        Ok(sign * number)
    }
}
