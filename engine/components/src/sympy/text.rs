//! Expressions as input for SymPy and for Mathematica.

use cdbls_syntax::maths::greek;
use itertools::Itertools;

use super::{Bridge, Term};
use cdbls_tensor::elementary::from_sympy;
use cdbls_tensor::{Context, Expr};

const MATHEMATICA_NAMES: &[(&str, &str)] = &[
    ("diff", "D"),
    ("integrate", "Integrate"),
    ("oo", "Infinity"),
    ("factorial", "Factorial"),
    ("Lt", "Less"),
    ("Gt", "Greater"),
    ("Ne", "Unequal"),
];

pub fn sympy_form(cx: &Context, expr: &Expr) -> String {
    let bridge = Bridge::new(cx, [expr]);
    Printer { bridge: &bridge, dialect: Dialect::Sympy }.term(&bridge.term(expr))
}

/// Without `unicode`, Greek letters are written as `\[Alpha]`.
pub fn mma_form(cx: &Context, expr: &Expr, unicode: bool) -> String {
    let bridge = Bridge::new(cx, [expr]);
    Printer { bridge: &bridge, dialect: Dialect::Mathematica { unicode } }.term(&bridge.term(expr))
}

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    Sympy,
    Mathematica { unicode: bool },
}

struct Printer<'p> {
    bridge: &'p Bridge<'p>,
    dialect: Dialect,
}

impl Printer<'_> {
    fn term(&self, term: &Term) -> String {
        let is_sympy = self.dialect == Dialect::Sympy;
        let (name, arguments) = match term {
            Term::Number(text) => return text.clone(),
            Term::Symbol(name) => return self.symbol(name),
            Term::Undefined(name, arguments) => return self.call(&self.symbol(name), arguments),
            Term::Named(name, arguments) => (name.as_str(), &arguments[..]),
        };
        match (name, arguments) {
            ("Add", _) => {
                let terms = arguments.iter().map(|term| self.term(term)).enumerate();
                terms
                    .map(
                        |(at, text)| {
                            if at == 0 || text.starts_with('-') { text } else { format!("+{text}") }
                        },
                    )
                    .collect()
            }
            ("Mul", [Term::Number(sign), rest @ ..]) if sign == "-1" => {
                format!("-{}", self.factors(rest))
            }
            ("Mul", _) => self.factors(arguments),
            ("Pow", [base, exponent]) => self.power(base, exponent),
            ("list", _) if is_sympy => format!("[{}]", self.list(arguments)),
            ("list", _) => format!("{{{}}}", self.list(arguments)),
            ("Eq", [left, right]) if !is_sympy => {
                format!("{} == {}", self.term(left), self.term(right))
            }
            ("rule", [left, right]) if !is_sympy => {
                format!("{} -> {}", self.term(left), self.term(right))
            }
            (_, []) => self.head(name),
            _ => self.call(&self.head(name), arguments),
        }
    }

    fn factors(&self, factors: &[Term]) -> String {
        let factor = |factor: &Term| match factor {
            Term::Named(name, _) if name == "Add" => format!("({})", self.term(factor)),
            _ => self.term(factor),
        };
        factors.iter().map(factor).join("*")
    }

    /// The brackets are Cadabra's, doubled ones too.
    fn power(&self, base: &Term, exponent: &Term) -> String {
        let base_text = self.term(base);
        let exponent_text = self.term(exponent);
        let is_compound = match exponent {
            Term::Named(name, operands) if name == "Mul" => {
                operands.len() > 2 || !matches!(operands[0], Term::Number(_))
            }
            Term::Named(name, _) => name == "Add",
            _ => false,
        };
        let is_sympy = self.dialect == Dialect::Sympy;
        let doubles = is_compound || (is_sympy && exponent_text.starts_with('-'));
        let base = if base_text.bytes().all(|byte| byte.is_ascii_digit()) {
            base_text
        } else {
            format!("({base_text})")
        };
        let exponent = if doubles { format!("({exponent_text})") } else { exponent_text };
        format!("{base}{}({exponent})", if is_sympy { "**" } else { "^" })
    }

    fn list(&self, terms: &[Term]) -> String {
        terms.iter().map(|term| self.term(term)).join(", ")
    }

    fn call(&self, head: &str, arguments: &[Term]) -> String {
        match self.dialect {
            Dialect::Sympy => format!("{head}({})", self.list(arguments)),
            Dialect::Mathematica { .. } => format!("{head}[{}]", self.list(arguments)),
        }
    }

    fn head(&self, name: &str) -> String {
        match MATHEMATICA_NAMES.iter().find(|(own, _)| *own == name) {
            _ if self.dialect == Dialect::Sympy => name.into(),
            Some((_, renamed)) => (*renamed).into(),
            None if let Some(function) = from_sympy(name) => function.mathematica.into(),
            None => self.symbol(name),
        }
    }

    fn symbol(&self, name: &str) -> String {
        let Dialect::Mathematica { unicode } = self.dialect else { return name.into() };
        let own = self.bridge.names.symbol(name);
        if own.is_index() {
            return format!("{}{}", &name[..2], self.symbol(&name[2..]));
        }
        let plain = own.name.text().trim_start_matches('\\');
        match greek::letter(own.name.text()) {
            None => plain.into(),
            // Mathematica's plain phi is the stroked one.
            Some(_) if unicode && plain == "phi" => "ϕ".into(),
            Some(_) if unicode && plain == "varphi" => "φ".into(),
            Some(letter) if unicode => letter.to_string(),
            Some(_) => match plain.strip_prefix("var") {
                Some(variant) => format!(r"\[Curly{}]", capitalised(variant)),
                None if plain.starts_with(char::is_uppercase) => format!(r"\[Capital{plain}]"),
                None => format!(r"\[{}]", capitalised(plain)),
            },
        }
    }
}

fn capitalised(name: &str) -> String {
    name[..1].to_uppercase() + &name[1..]
}
