//! Each case is a text and its tree, written as `Head(children)` with `_` and `^` in front of
//! indices.

use super::*;

fn dump(node: &Node) -> String {
    let role = match node.role {
        Role::Argument => "",
        Role::Lower => "_",
        Role::Upper => "^",
    };
    let head = match &node.head {
        Head::Name(text) | Head::Integer(text) => text.clone(),
        Head::Float(value) => format!("{value:?}"),
        Head::Pull(name) => format!("@{name}"),
        Head::Operator(operator) => format!("{operator:?}"),
    };
    if node.children.is_empty() {
        return format!("{role}{head}");
    }
    format!("{role}{head}({})", node.children.iter().map(dump).collect::<Vec<_>>().join(" "))
}

fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(
            parse(text).unwrap().as_ref().map(dump).unwrap_or_default(),
            *expected,
            "{text}"
        );
    }
}

#[test]
fn names_and_numbers() {
    check(&[
        (r"ab c\beta\gamma'", r"Product(ab c \beta \gamma')"),
        ("2ab a2.b", "Product(2 ab a2.b)"),
        ("α1 β_{μν} Θ", r"Product(\alpha1 \beta(_\mu _\nu) \Theta)"),
        (".5 + 1.25 + 010 + 0", "Sum(0.5 1.25 10 0)"),
        (r#"f("a, \b")"#, r#"f("a, \b")"#),
        ("long_name abc_d", "Product(long_name abc(_d))"),
        ("X?? u# + y.", "Sum(Product(X?? u#) y)"),
        ("2@(my_ex) @[ b ]", "Product(2 @my_ex @b)"),
        ("a’ \u{2014} α′", r"Sum(a' Negate(\alpha'))"),
        ("f(“a b”, \"“c”\")", r#"f("a b" "“c”")"#),
        ("a\u{a0}b \u{2212}\r\n c", "Sum(Product(a b) Negate(c))"),
        ("# nothing", ""),
        ("{}", ""),
    ]);
}

#[test]
fn indices_and_arguments() {
    check(&[
        ("A_{m n}{}^{p}", "A(_m _n ^p)"),
        ("A_{mn 1m ; 12}", "A(_mn _1 _m _; _12)"),
        ("A_{m+1 (p q)}^{-m}", "A(_Sum(m 1) _Product(p q) ^Negate(m))"),
        ("A_{m n,p}", "A(_List(m n p))"),
        (r"A_\mu^\nu B_mn", r"Product(A(_\mu ^\nu) B(_m) n)"),
        (r"R^a_{b} \Gamma^a_{b}", r"Product(R(^a) (_b) \Gamma(^a _b))"),
        ("_{x} -> ^{y}", "Arrow((_x) (^y))"),
        ("A_{UPa b}", "A(^a _b)"),
        (
            "f(x,y) f(x)(y) f{x,y} f((x,y)) f()",
            "Product(f(x y) f(x y) f(List(x y)) f(List(x y)) f)",
        ),
        ("f((x,y),z)", "f(List(x y) z)"),
        ("a(b+c) a (b+c)", "Product(a(Sum(b c)) a Sum(b c))"),
        ("(A+B)_{m}{}^{n}", "IndexBracket(Sum(A B) _m ^n)"),
        ("A_{m} {}^{n}", "IndexBracket(A(_m) ^n)"),
        (r"\frac{1}{2}(a+b)", r"Product(\frac(1 2) Sum(a b))"),
        ("A{#{a,1..2}}", "A(#(List(a Sequence(1 2))))"),
    ]);
}

#[test]
fn operators() {
    check(&[
        ("a - b + c", "Sum(a Negate(b) c)"),
        ("-a**2 b!", "Negate(Product(Power(a 2) Factorial(b)))"),
        ("a b/c/d e", "Product(a Divide(b c d) e)"),
        ("a**1/2", "Divide(Power(a 1) 2)"),
        ("a**-1 b", "Product(Power(a Negate(1)) b)"),
        ("a - -b*-c", "Sum(a Negate(Negate(Product(b Negate(c)))))"),
        ("(a)(b)", "Product(a b)"),
        ("a b ^ c ^{d}", "Wedge(Product(a b) c d)"),
        ("0..n-1", "Sequence(0 Sum(n Negate(1)))"),
        ("a = b | c != d -> e, f", "List(Arrow(Conditional(Equals(a b) Unequals(c d)) e) f)"),
        ("a with b > c -> with", "Arrow(Conditional(a Greater(b c)) with)"),
        ("{a,{b,c},} ~ {d}", "Tie(List(a List(b c)) d)"),
        ("a+b) c", "Product(Sum(a b) c)"),
    ]);
}

#[test]
fn oddities_are_placed() {
    for (text, oddity, span) in [
        ("(a+b", Oddity::UnclosedBracket, 0..1),
        ("a+b)", Oddity::UnopenedBracket, 3..4),
        ("a +", Oddity::DanglingOperator, 2..3),
        ("x**-2 y", Oddity::SignAfterOperator, 3..5),
        ("x**+2 y", Oddity::SignAfterOperator, 3..5),
        ("(a)(b)", Oddity::TouchingFactors, 3..3),
        ("R^a_{b}", Oddity::IndexEndsTensor, 2..3),
        ("A_mn", Oddity::IndexCutShort, 2..4),
        ("010", Oddity::LeadingZero, 0..3),
    ] {
        assert_eq!(read(text, 0).unwrap().oddities, [(oddity, span)], "{text}");
    }
}

#[test]
fn errors_are_placed() {
    for (text, span) in [("(a+b]", 14..15), (r"a \, b", 12..13), ("a @ b", 12..13)] {
        assert_eq!(read(text, 10).unwrap_err().span, span, "{text}");
    }
}

#[test]
fn deep_nesting_is_an_error() {
    for piece in ["(", "f{", "A_{", "-", "a)b", "!", "(a+b c**"] {
        let error = parse(&format!("x {}", piece.repeat(5000))).unwrap_err();
        assert!(error.message.contains("nested"), "{piece}");
    }
    assert!(parse(&format!("{}x{}", "f(".repeat(200), ")".repeat(200))).is_ok());
}

#[test]
fn any_blank_may_stand_before_the_bracket_of_a_pull() {
    for text in ["@ (x)", "@\u{feff}(x)", "@\u{200b}[x]"] {
        assert_eq!(super::parse(text).unwrap().unwrap().head, super::Head::Pull("x".into()));
    }
}
