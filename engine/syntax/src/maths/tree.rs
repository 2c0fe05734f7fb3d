//! The syntax tree of maths.

/// Byte offsets into the text that was parsed.
pub type Span = std::ops::Range<usize>;

/// One piece of maths. Brackets that only group leave no node.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub head: Head,
    /// Indices and arguments of a name, or operands of an operator, in written order.
    pub children: Vec<Node>,
    pub role: Role,
    /// An argument written in square brackets, as in `f[x]`.
    pub in_square_brackets: bool,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Head {
    /// With its backslash and wildcard marks; Greek letters have their LaTeX names.
    /// `\frac`, `\sqrt` and typed node names such as `\sum` are plain names here.
    Name(String),
    /// Decimal digits, without a sign.
    Integer(String),
    Float(f64),
    /// `@(name)`: the value of a Python variable.
    Pull(String),
    Operator(Operator),
}

/// How a node hangs from its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Role {
    Argument,
    Lower,
    Upper,
}

/// A chain of one operator is one node: `a - b + c` is `Sum(a, Negate(b), c)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Sum,
    Negate,
    Product,
    /// The first operand over each of the others.
    Divide,
    Power,
    Wedge,
    Factorial,
    Sequence,
    Equals,
    Unequals,
    Less,
    Greater,
    Conditional,
    Arrow,
    List,
    Tie,
    /// `(A + B)_{m n}`: the content, then the indices.
    IndexBracket,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub message: String,
    pub span: Span,
}
