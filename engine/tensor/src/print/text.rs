//! `input_form()` and `str()`.

use std::fmt::Write;

use cdbls_syntax::maths::greek;

use super::{groups, is_natural_number, is_relation};
use crate::{Context, Expr, Kinds, Name, Number, Role};

/// Text that reads back as the same expression, but for the forms that `docs/differences.md` lists.
pub fn input_form(cx: &Context, expr: &Expr) -> String {
    Printer { cx, for_people: false, out: String::new() }.finish(expr, None)
}

/// Python's `str()`: as [`input_form`], with Greek letters and arrows.
pub fn text(cx: &Context, expr: &Expr) -> String {
    Printer { cx, for_people: true, out: String::new() }.finish(expr, None)
}

/// [`text`] with the brackets that a parent of this name calls for.
pub fn text_within(cx: &Context, expr: &Expr, parent: Name) -> String {
    Printer { cx, for_people: true, out: String::new() }.finish(expr, Some(parent))
}

struct Printer<'a> {
    cx: &'a Context<'a>,
    for_people: bool,
    out: String,
}

impl Printer<'_> {
    fn finish(mut self, expr: &Expr, parent: Option<Name>) -> String {
        match parent {
            Some(_) if expr.is_index() => self.node(expr, parent),
            _ => self.operand(expr, parent),
        }
        self.out
    }

    /// A child of an operator, which shows its position if it is a bare index, as in
    /// `_{a} -> _{b}`.
    fn operand(&mut self, node: &Expr, parent: Option<Name>) {
        if node.is_index() {
            self.indices(std::slice::from_ref(node), " ");
        } else {
            self.node(node, parent);
        }
    }

    fn node(&mut self, node: &Expr, parent: Option<Name>) {
        match node.name {
            _ if node.is_number() => return self.number(&node.coefficient),
            Name::HIDDEN => return self.out += " ... ",
            _ => self.coefficient(&node.coefficient),
        }
        self.bracketed(needs_brackets(node, parent), |printer| printer.body(node));
    }

    fn body(&mut self, node: &Expr) {
        match (node.name, node.children()) {
            (Name::SUM, terms @ [_, ..]) => {
                for (at, term) in terms.iter().enumerate() {
                    if at > 0 && !term.coefficient.is_negative() {
                        self.out += " + ";
                    }
                    self.node(term, Some(Name::SUM));
                }
            }
            (Name::PRODUCT, [_, ..]) => self.factors(node, " "),
            (Name::WEDGE, [_, ..]) => self.factors(node, " ^ "),
            (Name::INNER, [_, ..]) => self.factors(node, if self.for_people { "·" } else { "." }),
            (Name::COMMUTATOR, [_, ..]) => self.enclosed("[", node, ", ", "]"),
            (Name::ANTICOMMUTATOR, [_, ..]) => self.enclosed("{", node, ", ", "}"),
            (Name::POWER, [base, exponent]) => {
                if is_natural_number(base) {
                    self.keep_digits_apart();
                }
                self.power_part(base);
                self.out += "**";
                self.power_part(exponent);
            }
            (Name::LIST, _) => self.enclosed("{", node, ", ", "}"),
            (Name::EQUALS, [_, ..]) => self.joined(node, " = "),
            (Name::ARROW, [_, ..]) => {
                self.joined(node, if self.for_people { " → " } else { " -> " })
            }
            (Name::LESS, [_, ..]) => self.joined(node, " < "),
            (Name::GREATER, [_, ..]) => self.joined(node, " > "),
            (Name::CONDITIONAL, [_, ..]) => self.joined(node, " with "),
            (Name::INTEGRAL, parts @ [_, ..]) => {
                self.out += if self.for_people { "∫(" } else { "\\int{" };
                self.separated(parts, "}{", |printer, part| printer.node(part, None));
                self.out.push('}');
            }
            (Name::COMPONENTS, [indices @ .., table]) if self.for_people => {
                self.table(indices, table)
            }
            (Name::INTERPOLATION, _) => self.out += " (NInterpolatingFunction)",
            (Name::INDEX_BRACKET, _) => self.children(node),
            _ => {
                self.name(node.name);
                self.children(node);
            }
        }
    }

    /// A factor with a minus sign, which only an edit by hand leaves, would read as a new term.
    fn factors(&mut self, product: &Expr, separator: &str) {
        for (at, factor) in product.children().iter().enumerate() {
            if at > 0 {
                self.out += separator;
            }
            let is_signed = at > 0 && factor.coefficient.is_negative() && !factor.is_index();
            self.bracketed(is_signed, |printer| printer.operand(factor, Some(product.name)));
        }
    }

    fn power_part(&mut self, part: &Expr) {
        let is_bare =
            is_natural_number(part) || (part.name == Name::INTEGRAL && part.coefficient.is_one());
        self.bracketed(!is_bare, |printer| printer.node(part, Some(Name::POWER)));
    }

    fn children(&mut self, node: &Expr) {
        if node.children().first().is_some_and(|child| child.name == Name::ANY_CHILDREN) {
            self.out += "{#}";
            return;
        }
        for group in groups(node) {
            let (opening, separator, closing) = match group {
                [first, ..] if first.is_index() => {
                    self.indices(group, " ");
                    continue;
                }
                [only] if only.in_square_brackets => ("[", "", "]"),
                _ if group.iter().any(|argument| argument.in_square_brackets) => ("(", ")(", ")"),
                _ if self.cx.is(node, Kinds::ACCENT) => ("{", " , ", "}"),
                _ => ("(", " , ", ")"),
            };
            self.out += opening;
            self.separated(group, separator, |printer, argument| {
                printer.node(argument, Some(node.name))
            });
            self.out += closing;
        }
    }

    fn indices(&mut self, group: &[Expr], separator: &str) {
        self.out += if group[0].role == Role::Upper { "^{" } else { "_{" };
        self.separated(group, separator, |printer, index| {
            let is_ambiguous = index.terms().iter().any(is_juxtaposed);
            printer.bracketed(is_ambiguous, |printer| printer.node(index, None));
        });
        self.out.push('}');
    }

    fn table(&mut self, indices: &[Expr], table: &Expr) {
        self.out.push('□');
        indices
            .chunk_by(|left, right| left.role == right.role)
            .for_each(|group| self.indices(group, ""));
        self.out.push('\n');
        for entry in table.entries() {
            self.out += "    ";
            self.node(entry, None);
            self.out.push('\n');
        }
    }

    fn name(&mut self, name: Name) {
        let text = name.text();
        if text.starts_with(|c: char| c.is_ascii_digit()) {
            self.keep_digits_apart();
        }
        match text {
            _ if !self.for_people || !text.starts_with('\\') => self.out += text,
            "\\sin" | "\\cos" | "\\tan" | "\\sinh" | "\\cosh" | "\\tanh" => self.out += &text[1..],
            "\\iu" => self.out.push('i'),
            _ => match greek::letter(text) {
                Some(letter) => self.out.push(letter),
                None => self.out += text,
            },
        }
    }

    /// Without a space, 3 times 2**a would read as 32**a.
    fn keep_digits_apart(&mut self) {
        if self.out.ends_with(|c: char| c.is_ascii_digit()) {
            self.out.push(' ');
        }
    }

    fn coefficient(&mut self, value: &Number) {
        if value.is_minus_one() {
            self.out.push('-');
        } else if !value.is_one() {
            self.number(value);
        }
    }

    fn number(&mut self, value: &Number) {
        let written = match value {
            _ if value.is_float() && !self.for_people => {
                write!(self.out, "{}", without_exponent(value))
            }
            _ if value.is_integer() || value.is_float() => write!(self.out, "{value}"),
            _ if value.is_negative() => write!(self.out, " -  {} ", -value),
            _ => write!(self.out, " {value} "),
        };
        written.expect("a string takes any text");
    }

    fn bracketed(&mut self, is_needed: bool, write: impl FnOnce(&mut Self)) {
        self.out.extend(is_needed.then_some('('));
        write(self);
        self.out.extend(is_needed.then_some(')'));
    }

    fn enclosed(&mut self, opening: &str, node: &Expr, separator: &str, closing: &str) {
        self.out += opening;
        self.joined(node, separator);
        self.out += closing;
    }

    fn joined(&mut self, node: &Expr, separator: &str) {
        self.separated(node.children(), separator, |printer, child| {
            printer.operand(child, Some(node.name))
        });
    }

    fn separated(&mut self, nodes: &[Expr], separator: &str, write: impl Fn(&mut Self, &Expr)) {
        for (at, node) in nodes.iter().enumerate() {
            if at > 0 {
                self.out += separator;
            }
            write(self, node);
        }
    }
}

/// Whether `node` would otherwise fall apart among its neighbours, or under its own coefficient.
fn needs_brackets(node: &Expr, parent: Option<Name>) -> bool {
    let Some(own) = binding_strength(node.name).filter(|_| !node.is_leaf()) else { return false };
    let is_loose = node.name == Name::SUM || is_relation(node);
    match parent {
        _ if is_loose && !node.coefficient.is_one() => true,
        // Cadabra doubles the brackets of this one name.
        Some(Name::PARTIAL) => is_loose,
        // Sums and products are associative, and a scalar can stand anywhere in a wedge product.
        Some(Name::SUM) if node.name == Name::SUM => false,
        Some(Name::PRODUCT | Name::WEDGE) => is_loose,
        Some(parent) => binding_strength(parent).is_some_and(|outer| own <= outer),
        None => false,
    }
}

/// Of the operators that are written between their operands; the loosest has the least.
fn binding_strength(operator: Name) -> Option<usize> {
    const LOOSEST_FIRST: [Name; 9] = [
        Name::ARROW,
        Name::CONDITIONAL,
        Name::GREATER,
        Name::LESS,
        Name::EQUALS,
        Name::SUM,
        Name::WEDGE,
        Name::PRODUCT,
        Name::INNER,
    ];
    LOOSEST_FIRST.iter().position(|known| *known == operator)
}

/// Whether `term` is written as several things side by side, as `2n` and `m n` are. Among indices,
/// each would be read as one.
fn is_juxtaposed(term: &Expr) -> bool {
    term.name == Name::PRODUCT || !(term.is_number() || term.coefficient.abs().is_one())
}

/// The usual six digits. The language has no exponents: `1e-05` would be read as `e - 5`.
fn without_exponent(value: &Number) -> String {
    let usual = value.to_string();
    match usual.parse::<f64>() {
        Ok(rounded) if usual.contains("e+") => format!("{rounded}.0"),
        Ok(rounded) if usual.contains("e-") => rounded.to_string(),
        _ => usual,
    }
}
