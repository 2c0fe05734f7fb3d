//! The parameters of algorithms, with their types.

use std::marker::PhantomData;

use crate::Expr;

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub takes: Takes,
    pub help: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    /// Required.
    Expr,
    /// The empty expression by default.
    OptionalExpr,
    /// With its default.
    Flag(bool),
    /// Empty by default.
    Text,
    /// A list of integers; required.
    Integers,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Expr(Expr),
    Flag(bool),
    Text(String),
    Integers(Vec<i64>),
}

/// A parameter whose type the compiler knows.
///
/// With `const RIGHT: Typed<bool> = Typed::flag("right", false, "...")`, an algorithm lists
/// `RIGHT.parameter` in its entry, and `call.get(&RIGHT)` is a `bool`.
pub struct Typed<T> {
    pub parameter: Parameter,
    read_as: PhantomData<T>,
}

impl Takes {
    /// `None` if the argument is required.
    pub fn default(self) -> Option<Value> {
        match self {
            Self::Expr | Self::Integers => None,
            Self::OptionalExpr => Some(Value::Expr(Expr::empty())),
            Self::Flag(default) => Some(Value::Flag(default)),
            Self::Text => Some(Value::Text(String::new())),
        }
    }
}

impl<T> Typed<T> {
    const fn new(name: &'static str, takes: Takes, help: &'static str) -> Self {
        Self { parameter: Parameter { name, takes, help }, read_as: PhantomData }
    }
}

impl Typed<Expr> {
    pub const fn expression(name: &'static str, help: &'static str) -> Self {
        Self::new(name, Takes::Expr, help)
    }

    pub const fn optional_expression(name: &'static str, help: &'static str) -> Self {
        Self::new(name, Takes::OptionalExpr, help)
    }
}

impl Typed<bool> {
    pub const fn flag(name: &'static str, default: bool, help: &'static str) -> Self {
        Self::new(name, Takes::Flag(default), help)
    }
}

impl Typed<String> {
    pub const fn text(name: &'static str, help: &'static str) -> Self {
        Self::new(name, Takes::Text, help)
    }
}

impl Typed<Vec<i64>> {
    pub const fn integers(name: &'static str, help: &'static str) -> Self {
        Self::new(name, Takes::Integers, help)
    }
}

/// A type that a [`Value`] can hold.
pub trait Readable {
    /// How it is borrowed: `&str` for a `String`.
    type Read<'a>;

    fn read(value: &Value) -> Option<Self::Read<'_>>;
}

impl Readable for Expr {
    type Read<'a> = &'a Expr;

    fn read(value: &Value) -> Option<Self::Read<'_>> {
        if let Value::Expr(expr) = value { Some(expr) } else { None }
    }
}

impl Readable for bool {
    type Read<'a> = bool;

    fn read(value: &Value) -> Option<Self::Read<'_>> {
        if let Value::Flag(flag) = value { Some(*flag) } else { None }
    }
}

impl Readable for String {
    type Read<'a> = &'a str;

    fn read(value: &Value) -> Option<Self::Read<'_>> {
        if let Value::Text(text) = value { Some(text) } else { None }
    }
}

impl Readable for Vec<i64> {
    type Read<'a> = &'a [i64];

    fn read(value: &Value) -> Option<Self::Read<'_>> {
        if let Value::Integers(list) = value { Some(list) } else { None }
    }
}
