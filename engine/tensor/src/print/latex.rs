//! `_latex_()`, with Cadabra's spacing and hints for line breaks.

use cdbls_syntax::maths::greek;

use super::latex_form::{LatexForm, Piece, is_sum, latex_form};
use super::{groups, is_natural_number, is_relation};
use crate::{Context, Expr, Kind, Kinds, Name, Number, Role};

const BREAK: &str = "\\discretionary{}{}{}";
/// TeX's input lines have a limited length, so a long sum is cut after this many terms.
const TERMS_PER_LINE: usize = 19;

/// With `display_fractions`, negative powers are gathered under a bar.
pub fn cadabra_latex(cx: &Context, expr: &Expr, display_fractions: bool) -> String {
    let mut printer = Printer { cx, whole: expr, display_fractions, out: String::new() };
    printer.operand(expr);
    printer.out
}

struct Printer<'a> {
    cx: &'a Context<'a>,
    whole: &'a Expr,
    display_fractions: bool,
    out: String,
}

impl Printer<'_> {
    fn operand(&mut self, node: &Expr) {
        if node.is_index() { self.indices(std::slice::from_ref(node)) } else { self.node(node) }
    }

    fn node(&mut self, node: &Expr) {
        if node.is_number() {
            self.coefficient(&node.coefficient);
            self.out.extend(node.coefficient.abs().is_one().then_some('1'));
            return;
        }
        if self.display_fractions
            && node.factors().iter().any(|factor| denominator(factor).is_some())
        {
            return self.fraction(node);
        }
        self.coefficient(&node.coefficient);
        if !node.coefficient.is_one() && (node.name == Name::SUM || is_relation(node)) {
            return self.bracketed(true, &node.without_coefficient());
        }
        match (node.name, node.children()) {
            (Name::SUM, terms @ [_, ..]) => self.sum(terms),
            (Name::PRODUCT, factors @ [_, ..]) => self.factors(factors),
            (Name::WEDGE, factors @ [_, ..]) => {
                self.separated(factors, "\\wedge ", |printer, factor| {
                    printer.bracketed(matches!(factor.name, Name::SUM | Name::PRODUCT), factor);
                })
            }
            (Name::POWER, [base, exponent]) => self.power(base, exponent),
            (Name::LIST, _) => self.listed("\\left[", node, "\\right]"),
            (Name::COMMUTATOR, [_, ..]) => self.listed("{}\\left[", node, "\\right]{}"),
            (Name::ANTICOMMUTATOR, [_, ..]) => self.listed("{}\\left\\{", node, "\\right\\}{}"),
            (Name::HIDDEN, _) => self.out += " \\ldots ",
            (Name::INTERPOLATION, [argument, _]) => {
                self.out += "\\square{}";
                self.bracketed(true, argument);
            }
            (Name::INTEGRAL, [integrand, variables @ ..]) => self.integral(integrand, variables),
            (Name::COMPONENTS, [indices @ .., table]) => self.table(indices, table),
            (Name::INDEX_BRACKET, _) => self.children(node),
            (name, operands @ [_, ..]) if let Some(sign) = infix(name) => {
                self.separated(operands, sign, |printer, operand| {
                    let is_loose = match name {
                        Name::INNER => operand.name == Name::SUM,
                        Name::CONDITIONAL => false,
                        _ => is_relation(operand) && operand.name != Name::CONDITIONAL,
                    };
                    if is_loose {
                        printer.bracketed(true, operand)
                    } else {
                        printer.operand(operand)
                    }
                })
            }
            _ => self.tensor(node),
        }
    }

    fn sum(&mut self, terms: &[Expr]) {
        for (at, term) in terms.iter().enumerate() {
            if at > 0 {
                self.out += BREAK;
                if at % TERMS_PER_LINE == 0 {
                    self.out += "%\n";
                }
                if !term.coefficient.is_negative() {
                    self.out += if self.is_diagram(term) { " \\oplus " } else { "+" };
                }
            }
            self.bracketed(is_relation(term), term);
        }
    }

    fn factors(&mut self, factors: &[Expr]) {
        for (at, factor) in factors.iter().enumerate() {
            if at > 0 {
                self.out += if self.is_diagram(factor) { " \\otimes " } else { " " };
            }
            self.bracketed(factor.name == Name::SUM || is_relation(factor), factor);
        }
    }

    fn fraction(&mut self, term: &Expr) {
        let (coefficient, factors) = term.split_factors();
        let (numerator, divisor) = coefficient.abs().as_fraction();
        let above: Vec<_> =
            factors.iter().filter(|factor| denominator(factor).is_none()).cloned().collect();
        let below: Vec<_> = factors.iter().filter_map(denominator).collect();
        self.out += if coefficient.is_negative() { "-\\frac{" } else { "\\frac{" };
        if above.is_empty() {
            self.node(&Expr::number(numerator));
        } else {
            self.coefficient(&numerator);
            self.factors(&above);
        }
        self.out += "}{";
        self.coefficient(&divisor);
        match &below[..] {
            [only] if term.name == Name::POWER && divisor.is_one() => self.node(only),
            _ => self.factors(&below),
        }
        self.out.push('}');
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) {
        if exponent.as_number() == Some(&Number::ratio(1, 2)) {
            self.out += "\\sqrt{";
            self.node(base);
            self.out.push('}');
            return;
        }
        let is_compound = |part: &Expr| {
            matches!(part.name, Name::SUM | Name::PRODUCT | Name::WEDGE | Name::INNER)
                || self.cx.is(part, Kinds::DERIVATIVE)
        };
        let is_scaled = !base.coefficient.is_one() && !is_natural_number(base);
        let is_open =
            base.name == Name::INTEGRAL || (self.display_fractions && denominator(base).is_some());
        let around_base = is_compound(base) || is_scaled || is_open || is_elementary(base);
        self.out.push('{');
        self.bracketed(around_base, base);
        self.out += "}^{";
        self.bracketed(is_compound(exponent), exponent);
        self.out.push('}');
    }

    fn integral(&mut self, integrand: &Expr, variables: &[Expr]) {
        self.out.extend(variables.is_empty().then_some("\\int"));
        for variable in variables {
            self.out += "\\int";
            if let [_, from, to] = variable.entries() {
                self.indices(&[from.clone().with_role(Role::Lower)]);
                self.indices(&[to.clone().with_role(Role::Upper)]);
            }
        }
        self.out.push(' ');
        self.bracketed(integrand.name == Name::SUM, integrand);
        self.out.extend(variables.first().map(|_| "\\,"));
        for variable in variables.iter().filter_map(|variable| variable.entries().first()) {
            self.out += "\\,{\\rm d}";
            self.node(variable);
        }
    }

    /// Entries of equal value share a row.
    fn table(&mut self, indices: &[Expr], table: &Expr) {
        let square = |printer: &mut Self, values: &[Expr]| {
            printer.out += "\\square";
            for (value, index) in values.iter().zip(indices) {
                printer.out += "{}";
                printer.indices(&[value.clone().with_role(index.role)]);
            }
        };
        square(self, indices);
        self.out += "\\left\\{\\begin{aligned}";
        let mut rows = indexmap::IndexMap::<&Expr, Vec<&Expr>>::new();
        for entry in table.entries() {
            if let [values, value] = entry.children() {
                rows.entry(value).or_default().push(values);
            }
        }
        for (value, all_values) in rows {
            for (at, values) in all_values.iter().enumerate() {
                square(self, values.entries());
                self.out += if at == 0 { "& = " } else { " = " };
            }
            self.node(value);
            self.out += "\\\\[-.5ex]\n";
        }
        self.out += "\\end{aligned}\\right\\}\n";
    }

    fn tensor(&mut self, node: &Expr) {
        if self.is_diagram(node) {
            return self.diagram(node);
        }
        // A form such as `a + b` may go without brackets only where nothing is next to it.
        let is_alone = std::ptr::eq(node, self.whole) && node.coefficient.is_one();
        match latex_form(self.cx, node) {
            Some(LatexForm::Template(template)) => {
                let is_loose = !is_alone && is_sum(&template.with_placeholders());
                self.out.extend(is_loose.then_some("\\left("));
                for (at, piece) in template.pieces.iter().enumerate() {
                    let is_all = is_alone && template.pieces.len() == 1;
                    match piece {
                        Piece::Text(text) => self.out += text,
                        Piece::Maths(maths) => {
                            self.bracketed(!is_all && template.needs_brackets(at), maths)
                        }
                    }
                }
                return self.out.extend(is_loose.then_some("\\right)"));
            }
            Some(LatexForm::Name(name)) if is_sum(name) && !(is_alone && node.is_leaf()) => {
                self.out += &format!("\\left({name}\\right)");
            }
            Some(LatexForm::Name(name)) => self.out += name,
            None => match (node.name.text(), node.name.stem_and_number()) {
                ("\\hat", _) => self.out += "\\widehat",
                ("\\tilde", _) => self.out += "\\widetilde",
                ("\\iu", _) => self.out.push('i'),
                (text, Some((stem, _))) => {
                    self.out += &format!("{{{stem}_{{{}}}}}", &text[stem.text().len()..])
                }
                (text, None) => self.out += &text.replace('#', "\\#"),
            },
        }
        self.children(node);
    }

    fn is_diagram(&self, node: &Expr) -> bool {
        node.factors()
            .first()
            .is_some_and(|first| self.cx.is(first, Kind::Tableau | Kind::FilledTableau))
    }

    fn diagram(&mut self, node: &Expr) {
        if self.cx.is(node, Kind::Tableau) {
            self.out += "\\ydiagram{";
            self.separated(node.children(), ",", |printer, row| {
                printer.out += &row.coefficient.to_string()
            });
        } else {
            self.out += "\\ytableaushort{";
            self.separated(node.children(), ",", |printer, row| {
                printer.out.push('{');
                printer.separated(row.entries(), "}{", Self::node);
                printer.out.push('}');
            });
        }
        self.out.push('}');
    }

    fn children(&mut self, node: &Expr) {
        for (at, group) in groups(node).enumerate() {
            let (opening, closing) = match &group[0] {
                first if first.is_index() => {
                    self.out.extend((at > 0).then_some("\\,"));
                    self.indices(group);
                    continue;
                }
                first if first.in_square_brackets && group.len() == 1 => ("\\left[", "\\right]"),
                first if self.takes_braces(node, first) => ("{", "}"),
                _ => ("\\left(", "\\right)"),
            };
            self.out += opening;
            self.separated(group, &format!(" , {BREAK}"), Self::node);
            self.out += closing;
        }
    }

    fn takes_braces(&self, head: &Expr, argument: &Expr) -> bool {
        let name = argument.name.text();
        let is_short = argument.coefficient.is_one()
            && (name.len() == 1
                || greek::letter(name).is_some()
                || self.cx.is(argument, Kind::LaTeXForm));
        let is_derivative = self.cx.is(head, Kinds::DERIVATIVE);
        self.cx.is(head, Kinds::ACCENT)
            || head.name.text() == "\\dot"
            || (is_short && (is_derivative || is_elementary(head)))
            || (is_derivative && argument.name == Name::POWER)
    }

    fn indices(&mut self, group: &[Expr]) {
        self.out += if group[0].role == Role::Upper { "^{" } else { "_{" };
        self.separated(group, " ", |printer, index| {
            printer.bracketed(matches!(index.name, Name::SUM | Name::PRODUCT), index)
        });
        self.out.push('}');
    }

    fn coefficient(&mut self, value: &Number) {
        let (numerator, denominator) = value.abs().as_fraction();
        self.out += &match value.to_string().split_once('e') {
            _ if value.is_one() => return,
            _ if value.is_minus_one() => "-".into(),
            Some((mantissa, exponent)) => format!("{mantissa} \\times 10^{{{exponent}}}"),
            None if denominator.is_one() => value.to_string(),
            None => format!(
                "{}\\frac{{{numerator}}}{{{denominator}}}",
                if value.is_negative() { " - " } else { "" }
            ),
        };
        self.out += "\\,";
    }

    fn bracketed(&mut self, is_needed: bool, node: &Expr) {
        self.out.extend(is_needed.then_some("\\left("));
        self.node(node);
        self.out.extend(is_needed.then_some("\\right)"));
    }

    fn listed(&mut self, opening: &str, node: &Expr, closing: &str) {
        self.out += opening;
        self.separated(node.children(), &format!(", {BREAK}"), Self::operand);
        self.out += closing;
    }

    fn separated(&mut self, nodes: &[Expr], separator: &str, write: impl Fn(&mut Self, &Expr)) {
        for (at, node) in nodes.iter().enumerate() {
            self.out.extend((at > 0).then_some(separator));
            write(self, node);
        }
    }
}

fn infix(name: Name) -> Option<&'static str> {
    Some(match name {
        Name::EQUALS => " = ",
        Name::UNEQUALS => " \\not= ",
        Name::LESS => " < ",
        Name::GREATER => " > ",
        Name::ARROW => " \\rightarrow ",
        Name::CONDITIONAL => "\\quad\\text{with}\\quad{}",
        Name::INNER => " \\cdot ",
        _ => return None,
    })
}

fn is_elementary(function: &Expr) -> bool {
    matches!(function.name.text(), "\\sin" | "\\cos" | "\\tan" | "\\exp")
}

/// `b**2` for `b**(-2)`; `None` if `factor` is not a negative numerical power.
pub fn denominator(factor: &Expr) -> Option<Expr> {
    let (Name::POWER, [base, exponent]) = (factor.name, factor.children()) else { return None };
    let exponent = -exponent.as_number().filter(|exponent| exponent.is_negative())?;
    Some(if exponent.is_one() {
        base.clone()
    } else {
        Expr::new(Name::POWER, vec![base.clone(), Expr::number(exponent)])
    })
}
