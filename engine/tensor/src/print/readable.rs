//! Maths for people: compact Unicode for a line in an editor, or LaTeX that needs no extra macros.
//!
//! Different expressions never get the same text, unless a `LaTeXForm` gives them one symbol.
//! Both take trees that are not clean, so that input can be shown as it was written.

use super::latex::denominator;
use super::latex_form::{LatexForm, Piece, Template, is_sum, latex_form, part_number, tokens};
use super::latex_text::as_unicode;
use super::pages::{component_rows, in_reading_order};
use super::{groups, is_natural_number, is_relation, symbols};
use crate::{Context, Expr, Kind, Kinds, Name, Number, Role};

/// `Γ^a_bc → 1/2 g^ad (∂_b g_dc + …)`
pub fn unicode(cx: &Context, expr: &Expr) -> String {
    Printer::new(cx, false, usize::MAX).finish(expr)
}

pub fn latex(cx: &Context, expr: &Expr) -> String {
    Printer::new(cx, true, usize::MAX).finish(expr)
}

/// Writes either form. Each pair of strings below is a piece of text in Unicode and in LaTeX.
pub(super) struct Printer<'a> {
    cx: &'a Context<'a>,
    is_latex: bool,
    /// Past this many bytes, the rest of each sum or list is left out.
    budget: usize,
    pub out: String,
}

/// What stands above or below the bar of a fraction.
struct Product<'a> {
    coefficient: &'a Number,
    factors: &'a [Expr],
}

impl<'a> Printer<'a> {
    pub fn new(cx: &'a Context<'a>, is_latex: bool, budget: usize) -> Self {
        Self { cx, is_latex, budget, out: String::new() }
    }

    pub fn finish(mut self, expr: &Expr) -> String {
        self.operand(expr);
        self.out
    }

    /// A later term of a sum, with its sign and without the space before that.
    pub fn next_term(&mut self, term: &Expr) {
        let (is_negative, magnitude) = split_sign(term);
        self.push(if is_negative { ("− ", "- ") } else { ("+ ", "+ ") });
        let is_loose = is_relation(&magnitude) || (is_negative && magnitude.name == Name::SUM);
        self.bracketed(is_loose, &magnitude);
    }

    /// One side of `relation`. Only a condition is written next to another relation without
    /// brackets.
    pub fn side(&mut self, relation: &Expr, side: &Expr) {
        let has_condition = [relation, side].iter().any(|node| node.name == Name::CONDITIONAL);
        if is_relation(side) && !has_condition {
            self.bracketed(true, side)
        } else {
            self.operand(side)
        }
    }

    pub fn relation(&mut self, name: Name) {
        self.push(match name {
            Name::ARROW => ("→", "\\rightarrow"),
            Name::UNEQUALS => ("≠", "\\neq"),
            Name::LESS => ("<", "<"),
            Name::GREATER => (">", ">"),
            Name::CONDITIONAL => ("with", "\\quad\\text{with}\\quad"),
            _ => ("=", "="),
        });
        self.out.push(' ');
    }

    fn operand(&mut self, node: &Expr) {
        if node.is_index() {
            self.indices(std::slice::from_ref(node), true)
        } else {
            self.node(node)
        }
    }

    fn node(&mut self, node: &Expr) {
        if let Some(rows) = component_rows(node) {
            return self.rows(&in_reading_order(self.cx, node, rows));
        }
        let (is_negative, magnitude) = split_sign(node);
        if is_negative {
            self.push(("−", "-"));
        }
        let is_term = node.name == Name::PRODUCT
            || node.is_number()
            || !node.coefficient.is_one()
            || self.below_bar(node).is_some();
        if is_term { self.term(&magnitude) } else { self.body(&magnitude) }
    }

    /// A positive coefficient and factors, of which negative powers go below a bar.
    fn term(&mut self, term: &Expr) {
        let (mut coefficient, mut factors) = term.split_factors();
        // As it was written, a product may still have numbers and signs among its factors.
        if let Some(first) = factors.first_mut() {
            coefficient = &coefficient * &std::mem::replace(&mut first.coefficient, Number::ONE);
        }
        factors.retain(|factor| !(factor.is_number() && factor.coefficient.is_one()));
        let below: Vec<_> = factors.iter().filter_map(|factor| self.below_bar(factor)).collect();
        factors.retain(|factor| self.below_bar(factor).is_none());
        if below.is_empty() {
            return self.factors(&coefficient, &factors);
        }
        let (numerator, divisor) = coefficient.as_fraction();
        let above = Product { coefficient: &numerator, factors: &factors };
        self.quotient(above, Product { coefficient: &divisor, factors: &below });
    }

    /// The inverse of a matrix or an operator keeps its place among the factors.
    fn below_bar(&self, factor: &Expr) -> Option<Expr> {
        const ORDERED: Kinds =
            Kinds::IMPLICIT_INDEX.and(Kinds::of(&[Kind::NonCommuting, Kind::SelfNonCommuting]));
        denominator(factor)
            .filter(|below| !below.descendants().any(|node| self.cx.is(node, ORDERED)))
    }

    fn quotient(&mut self, above: Product, below: Product) {
        let write = |printer: &mut Self, part: Product, has_brackets: bool| match part.factors {
            [only] if part.coefficient.is_one() && has_brackets => printer.node(only),
            factors => printer.factors(part.coefficient, factors),
        };
        let is_compound = below.factors.len() + usize::from(!below.coefficient.is_one()) > 1
            || below
                .factors
                .iter()
                .any(|factor| matches!(factor.name, Name::PRODUCT | Name::FRACTION));
        self.push(("", "\\frac{"));
        write(self, above, self.is_latex);
        self.push((if is_compound { "/(" } else { "/" }, "}{"));
        write(self, below, self.is_latex || is_compound);
        self.push((if is_compound { ")" } else { "" }, "}"));
    }

    fn factors(&mut self, coefficient: &Number, factors: &[Expr]) {
        if factors.is_empty() || !coefficient.is_one() {
            self.number(coefficient);
        }
        for (at, factor) in factors.iter().enumerate() {
            if at > 0 || !coefficient.is_one() {
                let starts_with_digit = factor
                    .descendants()
                    .take_while(|node| !node.is_index())
                    .find(|node| node.name != Name::POWER);
                self.push(if starts_with_digit.is_some_and(Expr::is_number) {
                    ("·", " \\cdot ")
                } else {
                    (" ", "\\, ")
                });
            }
            let is_loose =
                matches!(factor.name, Name::SUM | Name::WEDGE | Name::COMPONENTS | Name::SEQUENCE)
                    || is_relation(factor)
                    || (factors.len() > 1 && factor.name == Name::INNER)
                    || (at + 1 < factors.len() && self.is_bare_operator(factor));
            self.bracketed(is_loose || split_sign(factor).0, factor);
        }
    }

    /// A derivative or a function without an argument, which the next factor would read as.
    fn is_bare_operator(&self, factor: &Expr) -> bool {
        factor.arguments().next().is_none()
            && (symbols::is_function(factor.name.text()) || self.cx.is(factor, Kinds::DERIVATIVE))
    }

    fn number(&mut self, value: &Number) {
        let (numerator, denominator) = value.as_fraction();
        self.out += &match value.to_string().split_once('e') {
            _ if !self.is_latex => value.to_string(),
            Some((mantissa, exponent)) => {
                format!("{mantissa} \\times 10^{{{}}}", exponent.trim_start_matches('+'))
            }
            None if denominator.is_one() => value.to_string(),
            None => format!("\\frac{{{numerator}}}{{{denominator}}}"),
        };
    }

    fn body(&mut self, node: &Expr) {
        match (node.name, node.children()) {
            (Name::SUM, [first, rest @ ..]) => {
                self.bracketed(is_relation(first), first);
                self.within_budget(rest, (" + …", " + \\ldots"), |printer, term| {
                    printer.out.push(' ');
                    printer.next_term(term);
                });
            }
            (_, [first, rest @ ..]) if is_relation(node) => {
                self.side(node, first);
                for side in rest {
                    self.out.push(' ');
                    self.relation(node.name);
                    self.side(node, side);
                }
            }
            (Name::WEDGE, parts @ [_, ..]) => self.infix(parts, (" ∧ ", " \\wedge ")),
            (Name::INNER, parts @ [_, ..]) => self.infix(parts, (" · ", " \\cdot ")),
            (Name::SEQUENCE, parts @ [_, ..]) => self.infix(parts, ("..", " \\ldots ")),
            (Name::FRACTION, [above, below @ ..]) if !below.is_empty() => {
                let above =
                    Product { coefficient: &Number::ONE, factors: std::slice::from_ref(above) };
                self.quotient(above, Product { coefficient: &Number::ONE, factors: below });
            }
            (Name::ROOT, [base]) => self.power(base, &Expr::number(Number::ratio(1, 2))),
            (Name::POWER, [base, exponent]) => self.power(base, exponent),
            (Name::POWER, [base, tower @ ..]) if !tower.is_empty() => {
                self.power(base, &Expr::new(Name::POWER, tower.to_vec()))
            }
            (Name::FACTORIAL, [operand]) => {
                self.bracketed(!self.is_atom(operand), operand);
                self.out.push('!');
            }
            (Name::LIST, parts) => self.listed(("{", "\\left\\{"), parts, ("}", "\\right\\}")),
            (Name::ANTICOMMUTATOR, parts) => {
                self.listed(("{", "\\left\\{"), parts, ("}₊", "\\right\\}_{+}"))
            }
            (Name::COMMUTATOR, parts) => self.listed(("[", "\\left["), parts, ("]", "\\right]")),
            (Name::HIDDEN, _) => self.push(("…", "\\ldots")),
            (Name::INTERPOLATION, [argument, _]) => {
                self.push(("□", "\\square"));
                self.bracketed(true, argument);
            }
            (Name::INTEGRAL, [integrand, variables @ ..]) => self.integral(integrand, variables),
            (Name::INDEX_BRACKET, _) => self.children(node, false),
            (Name::PULL, [name, indices @ ..]) => {
                let name = name.name.text();
                self.out += &if self.is_latex {
                    format!("\\texttt{{@({})}}", name.replace('_', "\\_"))
                } else {
                    format!("@({name})")
                };
                self.children(&node.with_children(indices.to_vec()), false);
            }
            _ => self.tensor(node),
        }
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) {
        if exponent.as_number() == Some(&Number::ratio(1, 2)) {
            self.push(("√", "\\sqrt{"));
            self.bracketed(!self.is_latex && !self.is_atom(base), base);
            return self.push(("", "}"));
        }
        let is_function = base.coefficient.is_one()
            && symbols::is_function(base.name.text())
            && latex_form(self.cx, base).is_none();
        if is_function && is_natural_number(exponent) {
            self.name(base.name);
            self.exponent(exponent);
            return self.children(base, true);
        }
        self.push(("", "{"));
        self.bracketed(!self.is_atom(base), base);
        self.push(("", "}"));
        self.exponent(exponent);
    }

    fn exponent(&mut self, exponent: &Expr) {
        if let Some(whole) = exponent.as_integer().filter(|_| !self.is_latex) {
            self.out += &symbols::superscript(&whole.to_string());
            return;
        }
        // In plain text `^` marks an index.
        self.push(("**", "^{"));
        self.bracketed(!self.is_latex && !self.is_atom(exponent), exponent);
        self.push(("", "}"));
    }

    fn integral(&mut self, integrand: &Expr, variables: &[Expr]) {
        for at in 0..variables.len().max(1) {
            self.push(("∫", "\\int"));
            if let Some([_, from, to]) = variables.get(at).map(Expr::entries) {
                self.indices(&[from.clone().with_role(Role::Lower)], true);
                self.indices(&[to.clone().with_role(Role::Upper)], true);
            }
        }
        // Without a `dx`, nothing else would show where the integrand ends.
        self.out.extend(variables.first().map(|_| ' '));
        self.bracketed(variables.is_empty() || integrand.name == Name::SUM, integrand);
        for variable in variables.iter().filter_map(|variable| variable.entries().first()) {
            self.push((" d", "\\, \\mathrm{d}"));
            self.node(variable);
        }
    }

    fn tensor(&mut self, node: &Expr) {
        let mut symbol = node.name.text();
        match latex_form(self.cx, node) {
            Some(LatexForm::Template(template)) if !template.hides_parts => {
                return self.template(&template);
            }
            Some(LatexForm::Name(form)) if symbols::accent(form).is_some() => symbol = form,
            Some(LatexForm::Name(form)) => {
                self.form(form, &[], true);
                return self.children(node, self.cx.is(node, Kinds::DERIVATIVE));
            }
            Some(LatexForm::Template(_)) | None => {}
        }
        match (symbols::accent(symbol), node.children()) {
            (Some(mark), [wrapped, rest @ ..]) if !wrapped.is_index() => {
                // `ψ̄_a` has the index under the bar, and `(ψ̄)_a` outside it.
                let is_enclosed = !self.is_latex && !rest.is_empty();
                self.out.extend(is_enclosed.then_some('('));
                self.accented(symbol, mark, wrapped);
                self.out.extend(is_enclosed.then_some(')'));
                self.children(&node.with_children(rest.to_vec()), false);
            }
            _ => {
                self.name(node.name);
                self.children(
                    node,
                    symbols::is_function(symbol) || self.cx.is(node, Kinds::DERIVATIVE),
                );
            }
        }
    }

    fn template(&mut self, template: &Template) {
        let part = |(at, piece): (usize, &Piece)| {
            let mut printer = Self::new(self.cx, self.is_latex, self.budget);
            if let Piece::Maths(maths) = piece {
                printer.bracketed(template.needs_brackets(at), maths);
            }
            printer.out
        };
        let parts: Vec<String> = template.pieces.iter().enumerate().map(part).collect();
        self.form(&template.with_placeholders(), &parts, false);
    }

    /// The LaTeX of a `LaTeXForm`, with `parts` for its placeholders. A name may get indices next.
    fn form(&mut self, latex: &str, parts: &[String], is_name: bool) {
        let is_loose = is_sum(latex);
        self.push(if is_loose { ("(", "\\left(") } else { ("", if is_name { "{" } else { "" }) });
        if self.is_latex {
            for token in tokens(latex) {
                match part_number(token).and_then(|number| parts.get(number)) {
                    // The blank keeps a part from running into a command before it.
                    Some(part) => self.out += &format!(" {part} "),
                    None => self.out += token,
                }
            }
        } else {
            self.out += &as_unicode(latex, parts);
        }
        self.push(if is_loose { (")", "\\right)") } else { ("", if is_name { "}" } else { "" }) });
    }

    fn accented(&mut self, command: &str, mark: char, wrapped: &Expr) {
        // Unicode has no wide hat or tilde.
        let has_mark = !command.starts_with("\\wide")
            && wrapped.coefficient.is_one()
            && wrapped.arguments().next().is_none();
        if self.is_latex {
            self.out += &format!("{command}{{");
            self.node(wrapped);
            self.out.push('}');
        } else if has_mark {
            self.name(wrapped.name);
            self.out.push(mark);
            self.children(wrapped, false);
        } else {
            self.out += command;
            self.bracketed(true, wrapped);
        }
    }

    /// Needs no brackets under an exponent.
    fn is_atom(&self, node: &Expr) -> bool {
        let is_one_symbol = || match latex_form(self.cx, node) {
            Some(LatexForm::Name(form)) => {
                let text = as_unicode(form, &[]);
                is_sum(form)
                    || symbols::is_one_letter(text.split('_').next().unwrap_or_default())
                        && !text.contains('^')
            }
            Some(LatexForm::Template(_)) => false,
            None => true,
        };
        is_natural_number(node) || (node.coefficient.is_one() && node.is_leaf() && is_one_symbol())
    }

    fn name(&mut self, name: Name) {
        let text = name.text();
        let stem = name.stem().map_or(text, Name::text);
        let word = stem.trim_start_matches('\\');
        let ending = &text[stem.len()..];
        let character = symbols::character(stem);
        if !self.is_latex {
            let spelt = if symbols::is_function(stem) { word } else { stem };
            self.out += &character.map_or_else(|| spelt.to_owned(), String::from);
            self.out += ending;
            return;
        }
        let escaped = |text: &str| {
            ["#", "_", "%", "&"]
                .iter()
                .fold(text.to_owned(), |text, c| text.replace(c, &format!("\\{c}")))
        };
        let stem = match stem {
            "\\iu" => "\\mathrm{i}".into(),
            _ if character.is_some() || symbols::is_latex_operator(stem) => format!("{stem} "),
            _ if symbols::is_function(stem) => format!("\\operatorname{{{word}}}"),
            _ if stem.chars().count() > 1 => format!("\\mathrm{{{}}}", escaped(word)),
            _ => escaped(word),
        };
        self.out += &match name.stem_and_number() {
            Some(_) => format!("{{{stem}_{{{ending}}}}}"),
            None => stem + &escaped(ending),
        };
    }

    /// An `is_prefix` head, such as a derivative, needs no brackets around one simple argument.
    fn children(&mut self, node: &Expr, is_prefix: bool) {
        for (at, group) in groups(node).enumerate() {
            match group {
                [first, ..] if first.is_index() => self.indices(group, at == 0),
                [only] if only.name == Name::ANY_CHILDREN => self.push(("{#}", "\\{\\#\\}")),
                [only]
                    if is_prefix
                        && self.is_simple_argument(only)
                        && node.children().last() == Some(only) =>
                {
                    self.out.push(' ');
                    self.node(only);
                }
                [only] if only.in_square_brackets => {
                    self.listed(("[", "\\left["), group, ("]", "\\right]"))
                }
                _ => self.listed(("(", "\\left("), group, (")", "\\right)")),
            }
        }
    }

    fn is_simple_argument(&self, argument: &Expr) -> bool {
        let is_wrapper = symbols::accent(argument.name.text()).is_some()
            || self.cx.is(argument, Kinds::DERIVATIVE);
        argument.coefficient.is_one()
            && !self.is_bare_operator(argument)
            && (is_wrapper || argument.arguments().next().is_none())
    }

    fn indices(&mut self, group: &[Expr], is_first: bool) {
        self.push(("", if is_first { "" } else { "{}" }));
        self.out.push(if group[0].role == Role::Upper { '^' } else { '_' });
        let text = |index: &Expr| {
            let mut printer = Self::new(self.cx, self.is_latex, self.budget);
            let is_compound = matches!(index.name, Name::SUM)
                || !(index.is_number() || index.coefficient.is_one());
            printer.bracketed(
                index.name == Name::PRODUCT || (is_compound && group.len() > 1),
                &index.detached(),
            );
            printer.out
        };
        let texts: Vec<String> = group.iter().map(text).collect();
        // LaTeX ignores a blank, and `1 2` is not `12`.
        let has_numbers = texts
            .iter()
            .filter(|text| text.starts_with(|first: char| first.is_ascii_digit() || first == '-'))
            .count()
            > 1;
        self.out += &match !self.is_latex && texts.iter().all(|text| symbols::is_one_letter(text)) {
            true => texts.concat(),
            false => format!(
                "{{{}}}",
                texts.join(if self.is_latex && has_numbers { "\\," } else { " " })
            ),
        };
    }

    fn rows(&mut self, rows: &[Expr]) {
        if let Some((first, rest)) = rows.split_first() {
            self.node(first);
            self.within_budget(rest, (", …", ", \\ldots"), |printer, row| {
                printer.push((", ", ",\\quad "));
                printer.node(row);
            });
        }
    }

    fn infix(&mut self, parts: &[Expr], sign: (&str, &str)) {
        for (at, part) in parts.iter().enumerate() {
            self.push(if at > 0 { sign } else { ("", "") });
            let is_loose =
                matches!(part.name, Name::SUM | Name::PRODUCT | Name::WEDGE | Name::INNER);
            self.bracketed(is_loose || is_relation(part), part);
        }
    }

    fn listed(&mut self, opening: (&str, &str), parts: &[Expr], closing: (&str, &str)) {
        self.push(opening);
        if let Some((first, rest)) = parts.split_first() {
            self.operand(first);
            self.within_budget(rest, (", …", ", \\ldots"), |printer, part| {
                printer.out += ", ";
                printer.operand(part);
            });
        }
        self.push(closing);
    }

    fn within_budget(
        &mut self,
        parts: &[Expr],
        omission: (&str, &str),
        write: impl Fn(&mut Self, &Expr),
    ) {
        for part in parts {
            if self.out.len() > self.budget {
                return self.push(omission);
            }
            write(self, part);
        }
    }

    fn bracketed(&mut self, is_needed: bool, node: &Expr) {
        self.push(if is_needed { ("(", "\\left(") } else { ("", "") });
        self.node(node);
        self.push(if is_needed { (")", "\\right)") } else { ("", "") });
    }

    fn push(&mut self, (unicode, latex): (&str, &str)) {
        self.out += if self.is_latex { latex } else { unicode };
    }
}

/// Whether `term` starts with a minus sign, and the term without it.
fn split_sign(term: &Expr) -> (bool, Expr) {
    let magnitude = term.detached().with_coefficient(term.coefficient.abs());
    match (term.name, term.children()) {
        (Name::PRODUCT | Name::FRACTION, [first, ..]) if first.coefficient.is_negative() => {
            (!term.coefficient.is_negative(), magnitude.with_child(0, split_sign(first).1))
        }
        _ => (term.coefficient.is_negative(), magnitude),
    }
}

#[cfg(test)]
mod tests;
