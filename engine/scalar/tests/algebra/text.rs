//! A small notation for tests. `f` and `g` are unknown functions, `a` depends on `x` and `y`, and
//! `D(e, x)` is a derivative.

use std::rc::Rc;

use cdbls_scalar::{Bessel, Depends, Expr, Function, Symbol};

pub const FUNCTIONS: [Function; 20] = {
    use Function::*;
    [
        Exp, Log, Sin, Cos, Tan, Cot, Sinh, Cosh, Tanh, Coth, Acos, Acosh, Asin, Asinh, Atan,
        Atanh, Csc, Csch, Sec, Sech,
    ]
};

pub fn symbol(letter: char) -> Symbol {
    let depends = if letter == 'a' { vec!['x' as usize, 'y' as usize] } else { Vec::new() };
    Symbol::new(letter as usize, letter.to_string(), Vec::new(), Depends::On(depends))
}

pub fn parse(text: &str) -> Expr {
    let spaced: String = text
        .chars()
        .map(|c| if c.is_alphanumeric() { c.into() } else { format!(" {c} ") })
        .collect();
    let mut tokens: Vec<&str> = spaced.split_whitespace().rev().collect();
    let expr = sum(&mut tokens);
    assert!(tokens.is_empty(), "{text}");
    expr
}

fn eat(tokens: &mut Vec<&str>, wanted: &str) -> bool {
    tokens.pop_if(|token| *token == wanted).is_some()
}

fn sum(tokens: &mut Vec<&str>) -> Expr {
    let mut terms = Vec::new();
    while tokens.last().is_some_and(|token| !"),".contains(token)) {
        let mut factors = if !eat(tokens, "+") && eat(tokens, "-") {
            vec![Expr::integer(-1)]
        } else {
            Vec::new()
        };
        while tokens.last().is_some_and(|token| !"),+-".contains(token)) {
            let divides = eat(tokens, "/");
            let mut factor = primary(tokens);
            if eat(tokens, "^") {
                factor = Expr::Power(Rc::new(factor), Rc::new(primary(tokens)));
            }
            factors.push(if divides {
                Expr::Power(Rc::new(factor), Rc::new(Expr::integer(-1)))
            } else {
                factor
            });
        }
        terms.push(if factors.len() == 1 {
            factors.remove(0)
        } else {
            Expr::Product(factors.into())
        });
    }
    if terms.len() == 1 { terms.remove(0) } else { Expr::Sum(terms.into()) }
}

fn primary(tokens: &mut Vec<&str>) -> Expr {
    let token = tokens.pop().unwrap();
    let function = Function::named(&token.replace("ellipticK", "elliptic_k"));
    let letter = token.chars().next().unwrap();
    match token {
        "(" => (sum(tokens), tokens.pop()).0,
        "pi" => Expr::Pi,
        "i" => Expr::ImaginaryUnit,
        "sqrt" => Expr::Power(Rc::new(primary(tokens)), Rc::new(parse("1/2"))),
        "f" | "g" => Expr::Unknown(symbol(letter), [primary(tokens)].into()),
        _ if let Some(kind) = Bessel::named(token) => {
            let parts = [(); 2].map(|()| (tokens.pop(), sum(tokens)).1);
            tokens.pop();
            Expr::Bessel(kind, Rc::new(parts))
        }
        "D" => {
            tokens.pop();
            let of = sum(tokens);
            let mut by = Vec::new();
            while tokens.pop() == Some(",") {
                by.push(symbol(tokens.pop().unwrap().chars().next().unwrap()));
            }
            Expr::Derivative(Rc::new(of), by.into())
        }
        _ => match (function, token.parse()) {
            (Some(function), _) => Expr::Call(function, Rc::new(primary(tokens))),
            (_, Ok(number)) => Expr::integer(number),
            _ => Expr::Symbol(symbol(letter)),
        },
    }
}

pub fn show(expr: &Expr) -> String {
    let letter = |symbol: &Symbol| char::from(symbol.id() as u8);
    let bracketed = |expr: &Expr| match show(expr) {
        text if matches!(expr, Expr::Call(..)) || text.chars().all(char::is_alphanumeric) => text,
        text => format!("({text})"),
    };
    match expr {
        Expr::Number(number) if number.is_integer() => number.numerator().to_big().to_string(),
        Expr::Number(number) => {
            format!("{}/{}", number.numerator().to_big(), number.denominator().to_big())
        }
        Expr::Pi => "pi".into(),
        Expr::ImaginaryUnit => "i".into(),
        Expr::Symbol(symbol) => letter(symbol).into(),
        Expr::Sum(terms) => {
            terms.iter().map(show).collect::<Vec<_>>().join(" + ").replace("+ -", "- ")
        }
        Expr::Product(factors) => {
            let factor =
                |factor| if let &Expr::Sum(_) = factor { bracketed(factor) } else { show(factor) };
            let text = factors.iter().map(factor).collect::<Vec<_>>().join(" ");
            text.strip_prefix("-1 ").map_or(text.clone(), |rest| format!("-{rest}"))
        }
        Expr::Power(base, exponent) => format!("{}^{}", bracketed(base), bracketed(exponent)),
        Expr::Call(function, argument) => {
            format!("{}({})", function.name(), show(argument))
        }
        Expr::Bessel(kind, parts) => {
            format!("{}({}, {})", kind.name(), show(&parts[0]), show(&parts[1]))
        }
        Expr::Unknown(head, arguments) => format!("{}({})", letter(head), show(&arguments[0])),
        Expr::Derivative(of, by) => {
            format!(
                "D({}{})",
                show(of),
                by.iter().map(|by| format!(", {}", letter(by))).collect::<String>()
            )
        }
    }
}
