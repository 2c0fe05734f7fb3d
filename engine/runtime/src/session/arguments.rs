//! Reads the arguments of a request as Rust values.

use cdbls_tensor::Number;

use super::{Failure, Result};
use crate::host::{Handle, Value};

pub struct Arguments(std::vec::IntoIter<Value>);

impl Arguments {
    /// The next argument; past the last, Python's `None`.
    pub fn next<T: FromValue>(&mut self) -> Result<T> {
        T::from_value(self.0.next().unwrap_or(Value::None))
    }
}

impl From<Value> for Arguments {
    fn from(list: Value) -> Arguments {
        match list {
            Value::List(items) => Arguments(items.into_iter()),
            other => Arguments(vec![other].into_iter()),
        }
    }
}

pub trait FromValue: Sized {
    fn from_value(value: Value) -> Result<Self>;
}

macro_rules! from_value {
    ($($target:ty: $variant:ident, $description:literal;)*) => {$(
        impl FromValue for $target {
            fn from_value(value: Value) -> Result<Self> {
                match value {
                    Value::$variant(content) => {
                        content.try_into().map_err(|_| Failure::new("ValueError", "this number is out of range"))
                    }
                    other => Err(Failure::wrong_type($description, &other)),
                }
            }
        }
    )*};
}

from_value! {
    bool: Bool, "True or False";
    i64: Integer, "an int";
    u64: Integer, "an int";
    usize: Integer, "an int";
    f64: Float, "a float";
    String: Text, "a str";
    Vec<u8>: Bytes, "bytes";
    Handle: Handle, "an Ex";
    Vec<(String, Value)>: Map, "a dict";
}

impl FromValue for Value {
    fn from_value(value: Value) -> Result<Self> {
        Ok(value)
    }
}

impl<T: FromValue> FromValue for Option<T> {
    fn from_value(value: Value) -> Result<Self> {
        if value == Value::None { Ok(None) } else { T::from_value(value).map(Some) }
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: Value) -> Result<Self> {
        match value {
            Value::List(items) => items.into_iter().map(T::from_value).collect(),
            other => Err(Failure::wrong_type("a list", &other)),
        }
    }
}

/// A float, or a list of numerator and denominator.
impl From<&Number> for Value {
    fn from(number: &Number) -> Value {
        match number.to_rational() {
            Some(rational) => {
                vec![rational.numerator().to_big(), rational.denominator().to_big()].into()
            }
            None => number.to_f64().into(),
        }
    }
}
