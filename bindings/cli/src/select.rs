//! The expressions of `--select`.

use std::iter::Peekable;
use std::vec::IntoIter;

use locule::{Model, Selection};

const DEEPEST: usize = 64;

#[derive(PartialEq)]
enum Token {
    Sign(char),
    Word(String),
    Quoted(String),
}

/// A `-` is a sign only where a word could begin, so that `hole-3` is one name.
fn tokens(text: &str) -> Result<Vec<Token>, String> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '&' | '|' | '-' | '(' | ')' => 1,
            '"' | '\'' => 2 + rest[1..].find(first).ok_or("a quote is not closed")?,
            _ => rest
                .find(|c: char| c.is_whitespace() || "&|()".contains(c))
                .unwrap_or(rest.len()),
        };
        tokens.push(match first {
            '&' | '|' | '-' | '(' | ')' => Token::Sign(first),
            '"' | '\'' => Token::Quoted(rest[1..length - 1].to_owned()),
            _ => Token::Word(rest[..length].to_owned()),
        });
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

struct Parser<'a> {
    model: &'a Model,
    tokens: Peekable<IntoIter<Token>>,
}

impl<'a> Parser<'a> {
    fn operand(&mut self, depth: usize) -> Result<Selection<'a>, String> {
        match self.tokens.next() {
            Some(Token::Word(word)) if word == "all" => Ok(self.model.cells()),
            Some(Token::Word(word)) if word == "material" => Ok(self.model.material()),
            Some(Token::Word(word)) if word == "air" => Ok(self.model.solids().air()),
            Some(Token::Word(name) | Token::Quoted(name)) => self
                .model
                .feature(name)
                .map(|member| member.cells())
                .map_err(|error| error.to_string()),
            Some(Token::Sign('(')) if depth < DEEPEST => {
                let inner = self.expression(0, depth + 1)?;
                self.tokens
                    .next_if_eq(&Token::Sign(')'))
                    .map(|_| inner)
                    .ok_or_else(|| "a bracket is not closed".into())
            }
            Some(Token::Sign('(')) => Err(format!("brackets are more than {DEEPEST} deep")),
            _ => Err("a name is missing".into()),
        }
    }

    /// As in Rust, `-` binds tightest and `|` loosest.
    fn expression(&mut self, level: usize, depth: usize) -> Result<Selection<'a>, String> {
        let Some(&sign) = ['|', '&', '-'].get(level) else {
            return self.operand(depth);
        };
        let mut left = self.expression(level + 1, depth)?;
        while self.tokens.next_if_eq(&Token::Sign(sign)).is_some() {
            let right = self.expression(level + 1, depth)?;
            left = match sign {
                '|' => left | right,
                '&' => left & right,
                _ => left - right,
            };
        }
        Ok(left)
    }
}

/// The cells that `text` stands for.
pub fn cells<'a>(model: &'a Model, text: &str) -> Result<Selection<'a>, String> {
    let parse = || {
        let mut parser = Parser {
            model,
            tokens: tokens(text)?.into_iter().peekable(),
        };
        let selection = parser.expression(0, 0)?;
        if parser.tokens.next().is_none() {
            Ok(selection)
        } else {
            Err("an operator is missing; put a name with spaces in quotes".to_owned())
        }
    };
    parse().map_err(|problem| format!("--select {text:?}: {problem}"))
}
