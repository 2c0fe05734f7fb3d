//! Each case is a text and its statements, written as `kind[parts]`.

use super::*;

fn outline(text: &str) -> Vec<String> {
    let file = parse(text);
    let describe = |statement: &Statement| {
        let maths = statement.maths().map(|span| {
            file.maths_text(text, span).split_whitespace().collect::<Vec<_>>().join(" ")
        });
        let kind = match &statement.kind {
            Kind::Definition { target, .. } => format!("{}:=", &text[target.clone()]),
            Kind::Declaration { property, .. } => format!("::{}", &text[property.clone()]),
            Kind::Converge { argument } => format!("converge {}", &text[argument.clone()]),
            Kind::Python { .. } => "python".into(),
        };
        let error =
            statement.error.as_ref().map(|error| format!(" {:?}", error.kind)).unwrap_or_default();
        format!(
            "{kind}[{}]{}{error}",
            maths.collect::<Vec<_>>().join("|"),
            if statement.displays { ";" } else { "" }
        )
    };
    file.statements.iter().map(describe).collect()
}

#[test]
fn definitions() {
    assert_eq!(outline("match := a.\ncase.x := b."), ["match:=[a]", "case.x:=[b]"]);
    assert_eq!(outline("d['k'] := a' b:\nf(x) := @(x);"), ["d['k']:=[a' b]", "f(x):=[@(x)]"]);
    assert_eq!(outline("a := x y\r\n\r\n# c\r\n z # d.\r\n:\r\nb"), ["a:=[x y z];", "python[]"]);
    assert_eq!(
        outline("a := A{#} u# B{ # }.# c\nb := x;  #{c}"),
        ["a:=[A{#} u# B{ # }]", "b:=[x];"]
    );
}

#[test]
fn declarations() {
    assert_eq!(
        outline(r"\partial{#} :: PartialDerivative; # c"),
        [r"::PartialDerivative[\partial{#}];"]
    );
    assert_eq!(
        outline("{a', # c\n b#\n}::Indices(s,\n  position=fixed)\nx"),
        ["::Indices[{a', b# }|s, position=fixed]", "python[]"]
    );
    assert_eq!(outline(r##"A::LaTeXForm{"a #b"}."##), [r##"::LaTeXForm[A|"a #b"]"##]);
    assert_eq!(outline(";::Symbol."), ["::Symbol[;]"]);
    assert_eq!(
        outline("f'::Depends(x');.\nB::Depends(x) .;"),
        ["::Depends[f'|x']", "::Depends[B|x];"]
    );
}

#[test]
fn python_keeps_its_own_syntax() {
    for text in [
        "l[::n]",
        "x = 'A::B.'",
        "print('a := b.')  # c := $d",
        "'''A::B.\na := x.\n'''",
        "while x := f(y := 1):",
        "f(a,\n  # c\nb) \\\n + 1",
        "{1,\n 2}",
        "b'a::b'",
        "match n := 3:",
        "case [a] if n := a:",
        "x = f'{'$a := b.'}'",
        "x = t'{a # c\n + b}'",
    ] {
        assert_eq!(outline(text), ["python[]"], "{text}");
    }
}

#[test]
fn inline_maths_and_converge() {
    assert_eq!(outline("f($A{#}'$,\n $b -> # c\n d$);"), ["python[A{#}'|b -> d];"]);
    assert_eq!(outline("converge (ex):\n  f(ex)"), ["converge ex[]", "python[]"]);
}

#[test]
fn a_broken_statement_hides_nothing() {
    for (broken, expected) in [
        ("a := x\n  + y", "a:=[x + y] MissingTerminator"),
        (r"\Gamma := x.", r"\Gamma:=[x] BadTarget"),
        ("f(a, $x)", "python[] UnclosedDollar"),
        ("f(a,\n  b", "python[] UnclosedBracket"),
        ("A::Symmetric", "::Symmetric[A] MissingTerminator"),
        ("A::Depends(x", "::Depends[A] UnclosedBracket"),
        ("A::Symbol. B::Symbol.", "::Symbol[A] TextAfterProperty"),
    ] {
        assert_eq!(
            outline(&format!("{broken}\ng(b)\nf($y$)\nc := z.")),
            [expected, "python[]", "python[y]", "c:=[z]"]
        );
    }
}
