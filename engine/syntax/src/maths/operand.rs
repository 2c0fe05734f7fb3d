//! Reads one operand: a name with its indices and arguments, a number, `@(name)` or a group in
//! brackets.

use super::operators::{Parsed, Reader, level, too_deep};
use super::tokens::{Kind, Token};
use super::{Head, MAX_NESTING, Node, Oddity, Operator, Role, SyntaxError, greek};

impl Reader<'_> {
    pub fn operand(&mut self) -> Parsed {
        let start = self.unopened.as_ref().map_or(self.peek().start, |node| node.span.start);
        let mut operand = self.primary(start)?;
        let mut factorials = 0;
        while self.peek().kind == Kind::Operator(Operator::Factorial) {
            let mark = self.take();
            factorials += 1;
            match operand.take() {
                _ if factorials > MAX_NESTING / 16 => return Err(too_deep(mark.span())),
                Some(node) => {
                    operand =
                        Some(self.node(Head::Operator(Operator::Factorial), vec![node], start))
                }
                None => self.oddities.push((Oddity::DanglingOperator, mark.span())),
            }
        }
        Ok(operand)
    }

    fn primary(&mut self, start: usize) -> Parsed {
        if let Some(content) = self.unopened.take() {
            return self.with_outer_indices(Some(content), start);
        }
        let token = self.peek();
        match token.kind {
            Kind::Name => self.tensor().map(Some),
            Kind::Number | Kind::ShortIndex => {
                self.take();
                let head = self.leaf(token);
                let indices = self.touching_indices()?;
                Ok(Some(self.node(head, indices, start)))
            }
            Kind::Pull => {
                self.take();
                let opening = token.text.find(['(', '[', '{']).expect("a pull has a bracket");
                let variable = token.text[opening + 1..token.text.len() - 1].trim();
                let pull = self.node(Head::Pull(variable.into()), Vec::new(), start);
                self.with_outer_indices(Some(pull), start)
            }
            Kind::Open => {
                let content = self.group()?;
                let is_one_token = content.as_ref().is_some_and(|node| node.children.is_empty());
                if is_one_token && token.text == "(" && self.touches() && self.peek().text == "(" {
                    self.note_touching_factors();
                }
                self.with_outer_indices(content, start)
            }
            Kind::Script(role) => self.nameless(role),
            // As in `^{a} -> ^{b}`.
            Kind::Operator(Operator::Wedge) if self.peek_second().start == token.end() => {
                self.nameless(Role::Upper)
            }
            _ => Ok(None),
        }
    }

    fn tensor(&mut self) -> Result<Node, SyntaxError> {
        let name = self.take();
        let head = self.leaf(name);
        let most_arguments = match name.text {
            r"\frac" => 2,
            r"\sqrt" => 1,
            _ => usize::MAX,
        };
        let is_greek = |token: Token| token.text.chars().next().and_then(greek::name).is_some();
        if self.touches() && !self.in_indices && self.peek().kind == Kind::Name {
            let next = self.peek();
            if is_greek(next) || (is_greek(name) && !next.text.starts_with('\\')) {
                self.note_touching_factors();
            }
        }
        let mut is_short = name.text.len() <= 2 && !is_greek(name);
        let mut children = Vec::new();
        while self.touches() {
            match self.peek().kind {
                Kind::Script(role) => self.script(role, &mut children)?,
                Kind::Open if children.len() < most_arguments => self.arguments(&mut children)?,
                Kind::Open => {
                    self.note_touching_factors();
                    break;
                }
                _ => break,
            }
            // Cadabra ends a short name at its first index if that is one bare character.
            let last = self.previous();
            if is_short
                && last.kind == Kind::ShortIndex
                && !last.text.starts_with('\\')
                && !is_greek(last)
            {
                if self.touches() && matches!(self.peek().kind, Kind::Script(_) | Kind::Open) {
                    self.oddities.push((Oddity::IndexEndsTensor, last.span()));
                }
                break;
            }
            is_short = false;
        }
        children.iter_mut().for_each(apply_position_prefix);
        Ok(self.node(head, children, name.start))
    }

    fn nameless(&mut self, role: Role) -> Parsed {
        let start = self.peek().start;
        let mut indices = Vec::new();
        self.script(role, &mut indices)?;
        indices.extend(self.touching_indices()?);
        Ok((!indices.is_empty()).then(|| self.node(Head::Name(String::new()), indices, start)))
    }

    /// Adds the indices of `(A + B)_{m n}`, if there are any.
    fn with_outer_indices(&mut self, content: Option<Node>, start: usize) -> Parsed {
        let mut children = self.touching_indices()?;
        if children.is_empty() {
            return Ok(content);
        }
        let Some(content) = content else {
            return Ok(Some(self.node(Head::Name(String::new()), children, start)));
        };
        children.insert(0, content);
        Ok(Some(self.node(Head::Operator(Operator::IndexBracket), children, start)))
    }

    fn touching_indices(&mut self) -> Result<Vec<Node>, SyntaxError> {
        let mut indices = Vec::new();
        while self.touches() {
            match self.peek().kind {
                Kind::Script(role) => self.script(role, &mut indices)?,
                Kind::Open if !indices.is_empty() && self.peek_second().kind == Kind::Close => {
                    self.group()?;
                }
                _ => break,
            }
        }
        Ok(indices)
    }

    /// Reads `_` or `^` and the indices that follow it.
    fn script(&mut self, role: Role, children: &mut Vec<Node>) -> Result<(), SyntaxError> {
        let mark = self.take();
        let first_new = children.len();
        let token = self.peek();
        match token.kind {
            Kind::Open if token.text == "{" => {
                self.bracketed(true, |reader| reader.indices(children))?
            }
            Kind::Open => children.extend(self.group()?),
            Kind::ShortIndex | Kind::Name | Kind::Number => {
                self.take();
                let head = self.leaf(token);
                children.push(self.node(head, Vec::new(), token.start));
                let rest = self.peek();
                let continues = rest
                    .text
                    .starts_with(|first: char| first.is_ascii_alphanumeric() || first == '?');
                if self.touches()
                    && continues
                    && !matches!(self.peek_second().kind, Kind::Script(_))
                {
                    self.oddities.push((Oddity::IndexCutShort, token.start..rest.end()));
                }
            }
            _ => self.oddities.push((Oddity::DanglingOperator, mark.span())),
        }
        children[first_new..].iter_mut().for_each(|index| index.role = role);
        Ok(())
    }

    /// The content of `_{...}`. Commas make all of it one index.
    fn indices(&mut self, children: &mut Vec<Node>) -> Result<(), SyntaxError> {
        let start = self.peek().start;
        let first_new = children.len();
        let mut is_list = false;
        loop {
            match self.peek().kind {
                Kind::Close | Kind::End => break,
                Kind::Operator(Operator::List | Operator::Tie) => {
                    self.take();
                    is_list = true;
                }
                _ => children.extend(self.expression(level(Operator::List) + 1)?),
            }
        }
        if is_list {
            let items = children.split_off(first_new);
            children.extend(self.joined(Operator::List, items, start));
        }
        Ok(())
    }

    /// `f(x, y)` has two arguments, but `f{x, y}` and `f((x, y))` have one.
    fn arguments(&mut self, children: &mut Vec<Node>) -> Result<(), SyntaxError> {
        let bracket = self.peek().text;
        let Some(content) = self.bracketed(false, |reader| reader.expression(0))? else {
            return Ok(());
        };
        let first_new = children.len();
        if bracket != "{"
            && content.head == Head::Operator(Operator::List)
            && content.span != self.last_group
        {
            children.extend(content.children);
        } else {
            children.push(content);
        }
        children[first_new..]
            .iter_mut()
            .for_each(|argument| argument.in_square_brackets = bracket == "[");
        Ok(())
    }

    fn group(&mut self) -> Parsed {
        let start = self.peek().start;
        let mut content = self.bracketed(false, |reader| reader.expression(0))?;
        self.last_group = self.span_from(start);
        if let Some(node) = content.as_mut().filter(|node| matches!(node.head, Head::Operator(_))) {
            node.span = self.last_group.clone();
        }
        Ok(content)
    }

    fn leaf(&mut self, token: Token) -> Head {
        let text = token.text;
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            let digits = &text
                [text.bytes().take(text.len() - 1).take_while(|digit| *digit == b'0').count()..];
            if digits.len() < text.len() {
                self.oddities.push((Oddity::LeadingZero, token.span()));
            }
            return Head::Integer(digits.into());
        }
        if token.kind == Kind::Number {
            return Head::Float(text.parse().expect("the grammar admits only decimal numbers"));
        }
        Head::Name(if text.is_ascii() { text.into() } else { plain_name(text) })
    }

    fn note_touching_factors(&mut self) {
        let gap = self.peek().start;
        self.oddities.push((Oddity::TouchingFactors, gap..gap));
    }
}

/// With a Greek letter spelt out, and the curly quotes of pasted text made straight.
fn plain_name(text: &str) -> String {
    let mut characters = text.chars();
    let name = match characters.next().and_then(greek::name) {
        Some(letter) => format!("{letter}{}", characters.as_str()),
        None => text.into(),
    };
    // Between straight quotes, curly ones are meant.
    if name.contains('"') {
        name
    } else {
        name.replace(['“', '”'], "\"").replace(['’', '′'], "'")
    }
}

/// `UPa` and `DNa` are the index `a`, upper and lower wherever they stand.
fn apply_position_prefix(child: &mut Node) {
    let Head::Name(name) = &mut child.head else { return };
    child.role = match name.as_bytes() {
        [b'U', b'P', _, ..] => Role::Upper,
        [b'D', b'N', _, ..] => Role::Lower,
        _ => return,
    };
    name.drain(..2);
}
