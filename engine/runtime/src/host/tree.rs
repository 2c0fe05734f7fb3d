//! A whole expression in Python's `marshal` format, as the nested tuples of `cadabra2/_tree.py`.
//!
//! `2 A_{m}` is `("A", 2, 0, ("m", 1, 1))`: the name, the coefficient, the place, then the
//! children.

use std::io;

use cdbls_tensor::{Expr, Name, Number, Role};
use rustc_hash::FxHashMap;

use super::Value;
use super::value::{damaged, take_array, take_bytes, write_bytes, write_header};

/// A place is a position in this list, plus [`IN_SQUARE_BRACKETS`] for `f[x]`.
const ROLES: [Role; 3] = [Role::Argument, Role::Lower, Role::Upper];
const IN_SQUARE_BRACKETS: usize = 4;
/// The items of a tuple that come before the children.
const HEAD: usize = 3;
/// On a tag, this lets later items refer back to the value, so Python makes each name only once.
const IS_REFERRED_TO: u8 = 0x80;

pub fn write_tree(expr: &Expr) -> Vec<u8> {
    let mut out = Vec::new();
    let mut names = FxHashMap::default();
    // Each tuple says how long it is, so the nodes simply follow each other, parents first.
    for node in expr.descendants() {
        write_header(b'(', (HEAD + node.children().len()) as i32, &mut out);
        if let Some(earlier) = names.get(&node.name) {
            write_header(b'r', *earlier, &mut out);
        } else {
            names.insert(node.name, names.len() as i32);
            write_bytes(b'u' | IS_REFERRED_TO, node.name.text().as_bytes(), &mut out);
        }
        write_coefficient(&node.coefficient, &mut out);
        let role = ROLES.iter().position(|role| *role == node.role).unwrap_or(0);
        let brackets = if node.in_square_brackets { IN_SQUARE_BRACKETS } else { 0 };
        write_header(b'i', (role + brackets) as i32, &mut out);
    }
    out
}

/// An integer, a float, or a tuple of numerator and denominator.
fn write_coefficient(number: &Number, out: &mut Vec<u8>) {
    let Some(rational) = number.to_rational() else {
        return Value::Float(number.to_f64()).write(out);
    };
    if let Some(small) = rational.to_i32() {
        return write_header(b'i', small, out);
    }
    let numerator = Value::from(rational.numerator().to_big());
    if rational.is_integer() {
        return numerator.write(out);
    }
    write_header(b'(', 2, out);
    numerator.write(out);
    Value::from(rational.denominator().to_big()).write(out);
}

/// Reads one tree from the front of `input`, which has no back-references.
pub fn read_tree(input: &mut &[u8]) -> io::Result<Expr> {
    let length = read_header(b'(', input)?;
    let [b'u' | b't'] = take_array(input)? else { return Err(damaged()) };
    let mut node = Expr::symbol(Name::new(&String::from_utf8_lossy(take_bytes(input)?)));
    node.coefficient = read_coefficient(input)?;
    let place = read_header(b'i', input)? as usize;
    node.role = *ROLES.get(place % IN_SQUARE_BRACKETS).ok_or_else(damaged)?;
    node.in_square_brackets = place >= IN_SQUARE_BRACKETS;
    let children = (HEAD as i32..length).map(|_| read_tree(input));
    Ok(node.with_children(children.collect::<io::Result<Vec<_>>>()?))
}

fn read_coefficient(input: &mut &[u8]) -> io::Result<Number> {
    match input.first() {
        Some(b'i') => Ok(i64::from(read_header(b'i', input)?).into()),
        Some(b'(') => {
            read_header(b'(', input)?;
            let numerator = read_coefficient(input)?;
            numerator.divided_by(&read_coefficient(input)?).map_err(|_| damaged())
        }
        _ => match Value::read(input)? {
            Value::Integer(integer) => Ok(integer.into()),
            Value::Float(float) => Ok(Number::float(float)),
            _ => Err(damaged()),
        },
    }
}

fn read_header(tag: u8, input: &mut &[u8]) -> io::Result<i32> {
    if take_array(input)? != [tag] {
        return Err(damaged());
    }
    Ok(i32::from_le_bytes(take_array(input)?))
}
