//! What people are shown must not be false, so no two expressions may look alike.

use std::collections::HashMap;

use super::{latex, unicode};
use crate::print::{Form, cadabra_latex, page};
use crate::testing::Session;

fn session() -> Session {
    Session::new(&[
        r"\partial{#}::PartialDerivative",
        r"{P, Q}::NonCommuting",
        r#"root{Z??}::LaTeXForm("\sqrt{", Z??, "}")"#,
        r#"acc{Z??}::LaTeXForm("\ddot{", Z??, "}")"#,
        r#"conj{Z??}::LaTeXForm(Z??, "^*")"#,
        r#"over(X??, Y??)::LaTeXForm("\frac{", X??, "}{", Y??, "}")"#,
        r#"first(X??, Y??)::LaTeXForm("F(", X??, ")")"#,
        r#"lag::LaTeXForm("\mathcal{L}")"#,
        r#"both::LaTeXForm("p+q")"#,
        r"low{Z??}::LaTeXForm(B_{Z??})",
        r"again{Z??}::LaTeXForm(2 again{Z??})",
    ])
}

#[test]
fn a_template_adds_to_the_text() {
    let session = session();
    for (input, expected) in [
        ("root{w} - w", "√w − w"),
        ("3 acc{a}/a", "3 a\u{308}/a"),
        ("conj{u + v} root{u + v}", "(u + v)^* √(u + v)"),
        ("both**2 lag", "(p+q)² ℒ"),
        ("first(u, v) over(u + v, w)", "first(u, v) ((u + v)/w)"),
        ("low{k} again{k}", "B_k again(k)"),
        ("P**(-1) Q", "P⁻¹ Q"),
    ] {
        assert_eq!(unicode(&session.context(), &session.parse(input)), expected);
    }
}

#[test]
fn cadabras_latex_fills_in_maths_and_keeps_brackets() {
    let session = session();
    for (input, expected) in [
        ("low{2 k}", r"B_{2\,k}"),
        ("root{u v}", r"\sqrt{u v}"),
        ("conj{u v}", r"\left(u v\right)^*"),
        ("both", "p+q"),
        ("x both", r"x \left(p+q\right)"),
        (r"\inner{u + v}{w}", r"\left(u\discretionary{}{}{}+v\right) \cdot w"),
    ] {
        assert_eq!(cadabra_latex(&session.context(), &session.parse(input), false), expected);
    }
}

#[test]
fn a_list_comes_entry_by_entry() {
    let session = session();
    let pieces = page(&session.context(), &session.parse("{a -> b, c -> d}"), Form::Unicode, 0..9);
    assert_eq!(pieces, ["{a → b,", "c → d}"]);
}

/// Each way of building an expression, applied to each result of each other way.
#[test]
fn different_expressions_get_different_texts() {
    const LEAVES: &str = r"a; 2; L; lag; both; \phi; \varphi; \epsilon; \varepsilon; \iu; i; del; \del;
        P; a b; a + b; -a; 2 a; 1/2; A_{m n}; A_{mn}; A_{1 2}; A_{12}; \partial_{m}";
    const SHAPES: &str = r"@; (@) c; c (@); (@) Q; Q (@); (@) + c; c - (@); (@)/c; c/(@); Q/(@); (@)**2;
        c**(@); (@)**(1/2); (@)!; f(@); f[@]; \sin(@); \partial_{k}{@}; \dot{@}; \dot{@}_{k}; \widehat{@};
        \hat{@}; conj{@}; acc{@}; first(@, c); first(@, d); \int{@}; \int{@}{x}; \commutator{@}{c};
        \anticommutator{@}{c}; {@, c}; \inner{@}{c}; \wedge{@}{c}; (@) = c; c -> (@); T_{(@) c}";
    let session = session();
    let cx = session.context();
    let shaped = |inputs: Vec<String>| -> Vec<String> {
        let fill = |input: &String| {
            SHAPES.split(';').map(|shape| shape.replace('@', input)).collect::<Vec<_>>()
        };
        inputs.iter().flat_map(fill).collect()
    };
    let leaves = || LEAVES.split(';').map(String::from);
    let mut inner = shaped(leaves().take(1).collect());
    // `a/c Q` is rightly shown as `a Q/c`.
    inner.retain(|input| !input.contains('/'));
    let inputs = [shaped(leaves().collect()), shaped(inner)].concat();
    let mut clashes = Vec::new();
    let mut seen = HashMap::new();
    for expr in inputs.iter().filter_map(|input| crate::parse(&cx, input).ok()) {
        let written = crate::print::repr(&expr);
        // LaTeX shows `\del` and `del` alike.
        for text in [unicode(&cx, &expr), latex(&cx, &expr)] {
            let earlier = seen.entry(text.clone()).or_insert_with(|| written.clone());
            if *earlier != written && !text.contains(r"\mathrm{del}") {
                clashes.push(format!("{text}  <-  {earlier}  and  {written}"));
            }
        }
    }
    assert!(seen.len() > 2000, "{}", seen.len());
    assert!(clashes.is_empty(), "{}", clashes.join("\n"));
}
