//! Joins operands by the precedence of their operators, and matches brackets.

use super::tokens::{Kind, Token};
use super::{Head, MAX_NESTING, Node, Oddity, Operator, Reading, Role, Span, SyntaxError};

pub type Parsed = Result<Option<Node>, SyntaxError>;

/// Binary operators, loosest first.
const PRECEDENCE: [Operator; 14] = {
    use Operator::*;
    [
        Tie,
        List,
        Arrow,
        Conditional,
        Greater,
        Less,
        Unequals,
        Equals,
        Sequence,
        Sum,
        Wedge,
        Product,
        Divide,
        Power,
    ]
};

pub fn level(operator: Operator) -> usize {
    PRECEDENCE.iter().position(|known| *known == operator).unwrap_or(PRECEDENCE.len())
}

pub struct Reader<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: usize,
    /// Directly inside `_{...}`, where a blank separates indices instead of multiplying.
    pub in_indices: bool,
    /// The brackets that closed last, to tell `f(x, y)` from `f((x, y))`.
    pub last_group: Span,
    /// All that precedes a bracket which was never opened. It is the first operand of what follows.
    pub unopened: Option<Node>,
    pub oddities: Vec<(Oddity, Span)>,
}

impl<'a> Reader<'a> {
    pub fn new(tokens: Vec<Token<'a>>) -> Self {
        let oddities = Vec::new();
        Self {
            tokens,
            next: 0,
            depth: 0,
            in_indices: false,
            last_group: 0..0,
            unopened: None,
            oddities,
        }
    }

    pub fn read(mut self) -> Result<Reading, SyntaxError> {
        let mut tree = self.expression(0)?;
        while self.peek().kind == Kind::Close {
            let bracket = self.take();
            self.descend(bracket.span())?;
            self.oddities.push((Oddity::UnopenedBracket, bracket.span()));
            self.unopened = tree;
            tree = self.expression(0)?;
        }
        match tree.as_ref().and_then(|tree| node_at_depth(tree, MAX_NESTING)) {
            Some(node) => Err(too_deep(node.span.clone())),
            None => Ok(Reading { tree, oddities: self.oddities }),
        }
    }

    /// Reads as far as the operators bind at least as tightly as `loosest`.
    pub fn expression(&mut self, loosest: usize) -> Parsed {
        let start = self.unopened.as_ref().map_or(self.peek().start, |node| node.span.start);
        self.descend(self.peek().span())?;
        let mut left = self.signed_operand(loosest)?;
        while let Some(operator) =
            self.next_operator().filter(|operator| level(*operator) >= loosest)
        {
            left = self.chain(operator, left, start)?;
        }
        self.depth -= 1;
        Ok(left)
    }

    /// Reads a run of one operator, such as the rest of `a + b - c`.
    fn chain(&mut self, operator: Operator, first: Option<Node>, start: usize) -> Parsed {
        let mut operands = Vec::from_iter(first);
        while self.next_operator() == Some(operator) {
            let sign = self.peek();
            let is_written = matches!(sign.kind, Kind::Operator(_));
            if is_written {
                self.take();
            }
            let is_signed = self.is_at_sign();
            let operand_start = self.peek().start;
            let operand = self.expression(level(operator) + 1)?;
            let is_minus = sign.kind == Kind::Operator(Operator::Negate);
            if is_signed && (is_minus || level(operator) > level(Operator::Sum)) {
                self.oddities.push((Oddity::SignAfterOperator, self.span_from(operand_start)));
            }
            if is_written
                && operator != Operator::List
                && (operand.is_none() || operands.is_empty())
            {
                self.oddities.push((Oddity::DanglingOperator, sign.span()));
            }
            operands.extend(
                operand.map(|node| if is_minus { self.negated(node, sign.start) } else { node }),
            );
        }
        if operator == Operator::Product {
            return Ok(self.product(operands, start));
        }
        Ok(self.joined(operator, operands, start))
    }

    /// Indices on an empty group, as in `A {}^{m}`, belong to the product around them.
    fn product(&self, operands: Vec<Node>, start: usize) -> Option<Node> {
        let is_loose = |node: &Node| {
            node.head == Head::Name(String::new()) && self.token_at(node.span.start) == Kind::Open
        };
        if !operands.iter().any(is_loose) || operands.iter().all(is_loose) {
            return self.joined(Operator::Product, operands, start);
        }
        let (loose, factors): (Vec<_>, Vec<_>) = operands.into_iter().partition(is_loose);
        let content = self.joined(Operator::Product, factors, start);
        let children =
            content.into_iter().chain(loose.into_iter().flat_map(|node| node.children)).collect();
        Some(self.node(Head::Operator(Operator::IndexBracket), children, start))
    }

    pub fn joined(
        &self,
        operator: Operator,
        mut operands: Vec<Node>,
        start: usize,
    ) -> Option<Node> {
        if operands.len() < 2 {
            return operands.pop();
        }
        Some(self.node(Head::Operator(operator), operands, start))
    }

    fn signed_operand(&mut self, loosest: usize) -> Parsed {
        let sign = self.peek();
        let is_minus = sign.kind == Kind::Operator(Operator::Negate);
        if self.unopened.is_some() || !self.is_at_sign() {
            return self.operand();
        }
        self.take();
        let is_signed_again = self.is_at_sign();
        let Some(operand) = self.expression(loosest.max(level(Operator::Wedge)))? else {
            self.oddities.push((Oddity::DanglingOperator, sign.span()));
            return Ok(None);
        };
        if is_minus && is_signed_again {
            self.oddities.push((Oddity::SignAfterOperator, operand.span.clone()));
        }
        Ok(Some(if is_minus { self.negated(operand, sign.start) } else { operand }))
    }

    fn is_at_sign(&self) -> bool {
        matches!(self.peek().kind, Kind::Operator(Operator::Negate | Operator::Sum))
    }

    fn negated(&self, operand: Node, start: usize) -> Node {
        self.node(Head::Operator(Operator::Negate), vec![operand], start)
    }

    /// The operator that would take what has just been read as its left operand.
    fn next_operator(&self) -> Option<Operator> {
        match self.peek().kind {
            Kind::Close | Kind::End => None,
            Kind::Operator(Operator::Negate) => Some(Operator::Sum),
            Kind::Operator(Operator::Factorial) => Some(Operator::Product),
            Kind::Operator(operator) => Some(operator),
            _ => (!self.in_indices).then_some(Operator::Product),
        }
    }

    /// Reads `content` between the opening bracket that comes next and its partner.
    pub fn bracketed<T>(
        &mut self,
        in_indices: bool,
        content: impl FnOnce(&mut Self) -> Result<T, SyntaxError>,
    ) -> Result<T, SyntaxError> {
        let open = self.take();
        let outside = std::mem::replace(&mut self.in_indices, in_indices);
        // The caller's thread may have a small stack.
        let content = stacker::maybe_grow(256 << 10, 2 << 20, || content(self))?;
        self.in_indices = outside;
        let close = self.take();
        if close.kind == Kind::End {
            self.oddities.push((Oddity::UnclosedBracket, open.span()));
        } else if !matches!((open.text, close.text), ("(", ")") | ("{", "}") | ("[", "]")) {
            let message =
                format!("`{}` does not match the `{}` that is still open", close.text, open.text);
            return Err(SyntaxError { message, span: close.span() });
        }
        Ok(content)
    }

    fn descend(&mut self, span: Span) -> Result<(), SyntaxError> {
        self.depth += 1;
        if self.depth > MAX_NESTING { Err(too_deep(span)) } else { Ok(()) }
    }

    pub fn node(&self, head: Head, children: Vec<Node>, start: usize) -> Node {
        Node {
            head,
            children,
            role: Role::Argument,
            in_square_brackets: false,
            span: self.span_from(start),
        }
    }

    pub fn span_from(&self, start: usize) -> Span {
        start..self.previous().end().max(start)
    }

    pub fn peek(&self) -> Token<'a> {
        self.tokens[self.next]
    }

    pub fn peek_second(&self) -> Token<'a> {
        self.tokens[(self.next + 1).min(self.tokens.len() - 1)]
    }

    pub fn previous(&self) -> Token<'a> {
        self.tokens[self.next.saturating_sub(1)]
    }

    pub fn take(&mut self) -> Token<'a> {
        let token = self.peek();
        self.next += usize::from(token.kind != Kind::End);
        token
    }

    /// Whether no blank comes before the next token.
    pub fn touches(&self) -> bool {
        self.peek().start == self.previous().end()
    }

    fn token_at(&self, start: usize) -> Kind {
        self.tokens[self.tokens.partition_point(|token| token.start < start)].kind
    }
}

fn node_at_depth(node: &Node, depth: usize) -> Option<&Node> {
    if depth == 0 {
        return Some(node);
    }
    node.children.iter().find_map(|child| node_at_depth(child, depth - 1))
}

pub fn too_deep(span: Span) -> SyntaxError {
    SyntaxError {
        message: format!("this expression is nested more than {MAX_NESTING} levels deep"),
        span,
    }
}
