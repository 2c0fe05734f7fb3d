//! Splits maths into tokens, by the grammar in `maths.pest`.

use pest::Parser;

use super::{Operator, Role, Span, SyntaxError, short_cut};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Name,
    Number,
    Pull,
    Open,
    Close,
    /// `_` or `^`.
    Script(Role),
    /// The one character or command after a script that has no bracket.
    ShortIndex,
    Operator(Operator),
    End,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn span(&self) -> Span {
        self.start..self.end()
    }
}

#[derive(pest_derive::Parser)]
#[grammar = "maths/maths.pest"]
struct Grammar;

/// The tokens of `text`, which starts `offset` bytes into its file. The last one is [`Kind::End`].
pub fn split(text: &str, offset: usize) -> Result<Vec<Token<'_>>, SyntaxError> {
    let mut tokens = short_cut::split(text, offset).map_or_else(|| by_grammar(text, offset), Ok)?;
    if text.contains(" with ") {
        // That is how the `|` of a condition is printed.
        let stands_alone = |token: &Token| {
            let before = &text[..token.start - offset];
            before.ends_with(' ') && text[before.len()..].starts_with("with ")
        };
        for token in tokens.iter_mut().filter(|token| token.text == "with" && stands_alone(token)) {
            token.kind = Kind::Operator(Operator::Conditional);
        }
    }
    tokens.push(Token { kind: Kind::End, text: "", start: offset + text.len() });
    Ok(tokens)
}

pub fn by_grammar(text: &str, offset: usize) -> Result<Vec<Token<'_>>, SyntaxError> {
    let pairs = Grammar::parse(Rule::tokens, text).expect("every character belongs to some token");
    let mut tokens = Vec::with_capacity(pairs.len() + 1);
    for pair in pairs.flatten() {
        let mut text = pair.as_str();
        let mut start = offset + pair.as_span().start();
        let kind = match pair.as_rule() {
            Rule::name => Kind::Name,
            Rule::number => Kind::Number,
            Rule::pull => Kind::Pull,
            Rule::open => Kind::Open,
            Rule::close => Kind::Close,
            Rule::short_index => Kind::ShortIndex,
            Rule::operator => Kind::Operator(operator(text)),
            Rule::script => {
                text = &text[..1];
                Kind::Script(if text == "_" { Role::Lower } else { Role::Upper })
            }
            Rule::wedge => {
                start += text.len() - 1;
                text = "^";
                Kind::Operator(Operator::Wedge)
            }
            _ => return Err(stray(text, start)),
        };
        tokens.push(Token { kind, text, start });
    }

    Ok(tokens)
}

pub fn operator(text: &str) -> Operator {
    match text {
        "+" => Operator::Sum,
        "*" => Operator::Product,
        "/" => Operator::Divide,
        "**" => Operator::Power,
        "!" => Operator::Factorial,
        ".." => Operator::Sequence,
        "=" | "==" => Operator::Equals,
        "!=" => Operator::Unequals,
        "<" => Operator::Less,
        ">" => Operator::Greater,
        "|" => Operator::Conditional,
        "," => Operator::List,
        "~" => Operator::Tie,
        _ if text.ends_with(['>', '→']) => Operator::Arrow,
        _ => Operator::Negate,
    }
}

fn stray(text: &str, start: usize) -> SyntaxError {
    let message = match text {
        "@" => "`@` must be followed by the name of a Python variable in brackets, as in `@(ex)`",
        _ => {
            r"a backslash must start a name: LaTeX spacing and escapes such as `\,` and `\{` are not maths"
        }
    };
    SyntaxError { message: message.into(), span: start..start + text.len() }
}
