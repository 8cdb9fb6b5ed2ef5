//! Cuts text into words, numbers, texts and symbols.

use std::fmt;
use std::ops::Range;

use super::{Result, SyntaxError};
use crate::{Name, Quantity, Value};

/// The longer come first.
const SYMBOLS: [&str; 25] = [
    "==", "!=", "<=", ">=", "..", "+-", "±", "<", ">", "=", "+", "-", "*", "/", "^", "&", "(", ")",
    "[", "]", "{", "}", ",", ":", ".",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Word(Name),
    Variable(Name),
    Number(Name, Quantity),
    Text(Name),
    Symbol(&'static str),
    /// The end of a line that is not within round or square brackets.
    Break,
    End,
}

pub(super) struct Lexeme {
    pub token: Token,
    pub line: usize,
    pub bytes: Range<usize>,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        matches!(self, Self::Word(word) if **word == *text)
            || matches!(self, Self::Symbol(symbol) if *symbol == text)
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(text) | Self::Number(text, _) => write!(f, "`{text}`"),
            Self::Variable(name) => write!(f, "`?{name}`"),
            Self::Text(text) => Value::Text(text.clone()).fmt(f),
            Self::Symbol(symbol) => write!(f, "`{symbol}`"),
            Self::Break => f.write_str("the end of the line"),
            Self::End => f.write_str("the end of the text"),
        }
    }
}

/// Combining accents count as letters.
fn is_letter(c: char) -> bool {
    c == '_' || c.is_alphanumeric() || ('\u{300}'..='\u{36f}').contains(&c)
}

pub(crate) fn is_word(text: &str) -> bool {
    text.chars().all(is_letter) && text.starts_with(|c: char| !c.is_ascii_digit())
}

/// The symbol that `text` begins with.
fn leading_symbol(text: &str) -> Option<&'static str> {
    // The first byte rules out nearly every symbol, and is quicker to compare than a string.
    let first = text.bytes().next();
    SYMBOLS
        .iter()
        .copied()
        .find(|symbol| symbol.bytes().next() == first && text.starts_with(symbol))
}

fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

fn digits(text: &str) -> usize {
    run(text, |c| c.is_ascii_digit())
}

/// The length of one of `marks`, a sign and some digits at the start of `text`, or 0.
fn exponent(text: &str, marks: &[char]) -> usize {
    let rest = text
        .strip_prefix(marks)
        .map(|rest| rest.strip_prefix(['-', '+']).unwrap_or(rest));
    rest.filter(|rest| digits(rest) > 0)
        .map_or(0, |rest| text.len() - rest.len() + digits(rest))
}

/// One unit with any power, and its length.
fn unit(text: &str) -> Option<(Quantity, usize)> {
    let name = run(text, |c| is_letter(c) || "°%".contains(c));
    let (unit, end) = (
        Quantity::unit(&text[..name])?,
        name + exponent(&text[name..], &['^']),
    );
    Some((
        if end > name {
            unit.power(text[name + 1..end].parse().ok()?).ok()?
        } else {
            unit
        },
        end,
    ))
}

/// A number with its units, which are written without spaces between them.
fn number(text: &str) -> std::result::Result<(Token, usize), String> {
    let mut end = digits(text);
    end += text[end..]
        .strip_prefix('.')
        .map(digits)
        .filter(|count| *count > 0)
        .map_or(0, |count| count + 1);
    end += exponent(&text[end..], &['e', 'E']);
    let large = |_| format!("the number {} is too large", &text[..digits(text).min(20)]);
    let mut quantity =
        Quantity::plain(1.0).times(Quantity::plain(text[..end].parse().unwrap_or(f64::NAN)));
    let space = run(&text[end..], |c| c != '\n' && c.is_whitespace());
    let mut next = unit(&text[end + space..]).map(|(unit, length)| (unit, space + length, false));
    while let Some((factor, length, below)) = next {
        quantity = quantity.and_then(|quantity| {
            if below {
                quantity.over(factor)
            } else {
                quantity.times(factor)
            }
        });
        end += length;
        let more = text[end..].strip_prefix(['*', '/']).and_then(unit);
        next = more.map(|(unit, length)| (unit, length + 1, text[end..].starts_with('/')));
    }
    Ok((
        Token::Number(
            text[..end]
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .into(),
            quantity.map_err(large)?,
        ),
        end,
    ))
}

fn quoted(text: &str) -> std::result::Result<(Token, usize), String> {
    let (mut content, mut rest) = (String::new(), text[1..].chars());
    loop {
        content.push(match rest.next() {
            None | Some('\n') => return Err("a quote is not closed".into()),
            Some('"') => {
                return Ok((
                    Token::Text(content.into()),
                    text.len() - rest.as_str().len(),
                ));
            }
            Some('\\') => match rest.next() {
                Some(c @ ('"' | '\\')) => c,
                Some('n') => '\n',
                Some('u') if rest.next() == Some('{') => {
                    let code: String = rest.by_ref().take_while(|c| *c != '}').take(7).collect();
                    u32::from_str_radix(&code, 16)
                        .ok()
                        .and_then(char::from_u32)
                        .ok_or("`\\u{…}` names no character")?
                }
                _ => return Err("a backslash in quotes is written twice".into()),
            },
            Some(c) => c,
        });
    }
}

fn token(text: &str, first: char) -> std::result::Result<(Token, usize), String> {
    match first {
        '\n' => Ok((Token::Break, 1)),
        '"' => quoted(text),
        '0'..='9' => number(text),
        '?' => match run(&text[1..], is_letter) {
            0 => Err("`?` must be followed by the name of a variable".into()),
            length => Ok((Token::Variable(text[1..=length].into()), length + 1)),
        },
        _ if is_letter(first) => {
            let length = run(text, is_letter);
            Ok((Token::Word(text[..length].into()), length))
        }
        _ => match leading_symbol(text) {
            Some(symbol) => Ok((Token::Symbol(symbol), symbol.len())),
            None => Err(format!("{first:?} has no meaning here")),
        },
    }
}

pub(super) fn read(text: &str) -> Result<Vec<Lexeme>> {
    let (mut lexemes, mut at, mut line, mut open) = (Vec::new(), 0, 1, Vec::new());
    while let Some(first) = text[at..].chars().next() {
        if first == '#' || (first != '\n' && first.is_whitespace()) {
            at += if first == '#' {
                run(&text[at..], |c| c != '\n')
            } else {
                first.len_utf8()
            };
            continue;
        }
        let (token, length) =
            token(&text[at..], first).map_err(|problem| SyntaxError { line, problem })?;
        match first {
            '(' | '[' => open.push(line),
            ')' | ']' => drop(open.pop()),
            _ => {}
        }
        if first != '\n' || open.is_empty() {
            lexemes.push(Lexeme {
                token,
                line,
                bytes: at..at + length,
            });
        }
        (at, line) = (at + length, line + usize::from(first == '\n'));
    }
    lexemes.push(Lexeme {
        token: Token::End,
        line,
        bytes: at..at,
    });
    open.pop().map_or(Ok(lexemes), |line| {
        Err(SyntaxError {
            line,
            problem: "a bracket is not closed".into(),
        })
    })
}
