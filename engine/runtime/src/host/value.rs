//! The values that cross the channel, in Python's `marshal` format.
//!
//! `marshal` is built into the interpreter, so it costs no import and is read and written at C
//! speed. Version 2 of the format is the same in every Python 3.

use std::io;
use std::path::Path;

use cdbls_number::BigInt;

/// Names an object that the engine holds for Python, where it is a tuple of one integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Handle(pub u64);

/// A Python value.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    None,
    Bool(bool),
    Integer(BigInt),
    Float(f64),
    Text(String),
    Bytes(Vec<u8>),
    Handle(Handle),
    List(Vec<Value>),
    /// A dictionary with string keys.
    Map(Vec<(String, Value)>),
}

/// Python's long integers are written in digits of this many bits.
const DIGIT_BITS: usize = 15;

impl Value {
    pub fn map<'a>(entries: impl IntoIterator<Item = (&'a str, Value)>) -> Value {
        Value::Map(entries.into_iter().map(|(key, value)| (key.into(), value)).collect())
    }

    /// The name of the Python type, for messages.
    pub fn type_name(&self) -> &'static str {
        match self {
            Value::None => "None",
            Value::Bool(_) => "bool",
            Value::Integer(_) => "int",
            Value::Float(_) => "float",
            Value::Text(_) => "str",
            Value::Bytes(_) => "bytes",
            Value::Handle(_) => "Ex",
            Value::List(_) => "list",
            Value::Map(_) => "dict",
        }
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        match self {
            Value::None => out.push(b'N'),
            Value::Bool(truth) => out.push(if *truth { b'T' } else { b'F' }),
            Value::Integer(integer) => write_integer(integer, out),
            Value::Float(float) => {
                out.push(b'g');
                out.extend(float.to_le_bytes());
            }
            Value::Text(text) => write_bytes(b'u', text.as_bytes(), out),
            Value::Bytes(bytes) => write_bytes(b's', bytes, out),
            Value::Handle(handle) => {
                write_header(b'(', 1, out);
                write_integer(&handle.0.into(), out);
            }
            Value::List(items) => {
                write_header(b'[', items.len() as i32, out);
                items.iter().for_each(|item| item.write(out));
            }
            Value::Map(entries) => {
                out.push(b'{');
                for (key, value) in entries {
                    write_bytes(b'u', key.as_bytes(), out);
                    value.write(out);
                }
                out.push(b'0');
            }
        }
    }

    /// Reads one value from the front of `input`.
    pub fn read(input: &mut &[u8]) -> io::Result<Value> {
        Ok(match take_array::<1>(input)?[0] {
            b'N' => Value::None,
            b'T' => Value::Bool(true),
            b'F' => Value::Bool(false),
            b'i' => Value::Integer(i32::from_le_bytes(take_array(input)?).into()),
            b'l' => Value::Integer(read_long(input)?),
            b'g' => Value::Float(f64::from_le_bytes(take_array(input)?)),
            b'u' | b't' => Value::Text(String::from_utf8_lossy(take_bytes(input)?).into_owned()),
            b's' => Value::Bytes(take_bytes(input)?.to_vec()),
            b'[' => Value::List(read_items(input)?),
            b'(' => match read_items(input)?.as_slice() {
                [Value::Integer(id)] => {
                    Value::Handle(Handle(id.try_into().map_err(|_| damaged())?))
                }
                _ => return Err(damaged()),
            },
            b'{' => Value::Map(read_entries(input)?),
            _ => return Err(damaged()),
        })
    }
}

pub(super) fn write_header(tag: u8, count: i32, out: &mut Vec<u8>) {
    out.push(tag);
    out.extend(count.to_le_bytes());
}

pub(super) fn write_bytes(tag: u8, bytes: &[u8], out: &mut Vec<u8>) {
    write_header(tag, bytes.len() as i32, out);
    out.extend(bytes);
}

fn write_integer(integer: &BigInt, out: &mut Vec<u8>) {
    if let Ok(small) = i32::try_from(integer) {
        return write_header(b'i', small, out);
    }
    let is_negative = *integer < BigInt::ZERO;
    let magnitude = if is_negative { -integer } else { integer.clone() };
    let mut digits =
        regrouped(magnitude.to_le_bytes().iter().map(|byte| (*byte).into()), 8, DIGIT_BITS);
    while digits.pop_if(|digit| *digit == 0).is_some() {}
    let count = digits.len() as i32;
    write_header(b'l', if is_negative { -count } else { count }, out);
    out.extend(digits.into_iter().flat_map(u16::to_le_bytes));
}

fn read_long(input: &mut &[u8]) -> io::Result<BigInt> {
    let count = i32::from_le_bytes(take_array(input)?);
    let digits = (0..count.unsigned_abs()).map(|_| take_array(input).map(u16::from_le_bytes));
    let digits = digits.collect::<io::Result<Vec<_>>>()?;
    // The highest bit is the sign, so a zero byte goes last.
    let bytes = regrouped(digits, DIGIT_BITS, 8).into_iter().map(|byte| byte as u8).chain([0]);
    let magnitude = BigInt::from_le_bytes(&bytes.collect::<Vec<_>>());
    Ok(if count < 0 { -magnitude } else { magnitude })
}

/// A number in digits of `from` bits, written in digits of `to` bits. The lowest comes first.
fn regrouped(digits: impl IntoIterator<Item = u16>, from: usize, to: usize) -> Vec<u16> {
    let mut result = Vec::new();
    let mut held = 0u32;
    let mut held_bits = 0;
    for digit in digits {
        held |= u32::from(digit) << held_bits;
        held_bits += from;
        while held_bits >= to {
            result.push((held & ((1 << to) - 1)) as u16);
            held >>= to;
            held_bits -= to;
        }
    }
    result.push(held as u16);
    result
}

fn read_items(input: &mut &[u8]) -> io::Result<Vec<Value>> {
    let count = u32::from_le_bytes(take_array(input)?);
    (0..count).map(|_| Value::read(input)).collect()
}

fn read_entries(input: &mut &[u8]) -> io::Result<Vec<(String, Value)>> {
    let mut entries = Vec::new();
    while input.first() != Some(&b'0') {
        let Value::Text(key) = Value::read(input)? else { return Err(damaged()) };
        entries.push((key, Value::read(input)?));
    }
    take_array::<1>(input)?;
    Ok(entries)
}

pub(super) fn take_bytes<'a>(input: &mut &'a [u8]) -> io::Result<&'a [u8]> {
    let length = u32::from_le_bytes(take_array(input)?) as usize;
    input.split_off(..length).ok_or_else(damaged)
}

pub(super) fn take_array<const N: usize>(input: &mut &[u8]) -> io::Result<[u8; N]> {
    input.split_off(..N).and_then(|bytes| bytes.try_into().ok()).ok_or_else(damaged)
}

pub(super) fn damaged() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "a damaged message came from Python")
}

macro_rules! into_value {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(source: $source) -> Value {
                Value::$variant(source.into())
            }
        }
    )*};
}

into_value!(bool => Bool, i64 => Integer, u64 => Integer, usize => Integer, BigInt => Integer, f64 => Float);
into_value!(&str => Text, String => Text, Handle => Handle);

impl From<&Path> for Value {
    fn from(path: &Path) -> Value {
        Value::Text(path.to_string_lossy().into_owned())
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Value {
        option.map_or(Value::None, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Value {
        items.into_iter().collect()
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Value {
        Value::List(items.into_iter().map(Into::into).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_and_writes_what_python_does() {
        // marshal.dumps([None, -2**31 - 1, "α", (7,), {"k": True}], 2)
        let bytes = b"[\x05\0\0\0Nl\xfd\xff\xff\xff\x01\0\0\0\x02\0u\x02\0\0\0\xce\xb1(\x01\0\0\0i\x07\0\0\0{u\x01\0\0\0kT0";
        let map = Value::Map(vec![("k".into(), true.into())]);
        let value = Value::List(vec![
            Value::None,
            (-2_147_483_649_i64).into(),
            "α".into(),
            Handle(7).into(),
            map,
        ]);
        assert_eq!(Value::read(&mut &bytes[..]).unwrap(), value);
        let mut written = Vec::new();
        value.write(&mut written);
        assert_eq!(written, bytes);
        for length in 0..bytes.len() {
            assert!(Value::read(&mut &bytes[..length]).is_err());
        }
    }
}
