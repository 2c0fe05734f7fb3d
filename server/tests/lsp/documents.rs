//! The derivation as a document, and its export.

use serde_json::{Value, json};

use crate::client::Editor;

const SCRIPT: &str = r"## A <b>sum</b>
# We expand $x^2$, 100% \input{secret} $\input{secret}$.
ex := (A + B) C.
distribute(ex);
print('<script>\\end{document}')
1/0
";

fn exported(format: &str, every_step: bool) -> String {
    let mut editor = Editor::with(SCRIPT);
    let params = json!({"uri": editor.uri, "format": format, "everyStep": every_step});
    assert_eq!(editor.request("cdbls/export", params.clone()), Value::Null);
    editor.evaluate();
    editor.request("cdbls/export", params).as_str().unwrap().to_owned()
}

#[test]
fn html_has_prose_results_and_the_error_and_text_stays_text() {
    let html = exported("html", false);
    let places = [
        "<h2>A &lt;b&gt;sum",
        r#"alt="x^2""#,
        r#"alt="A\, C + B\, C""#,
        "&lt;script&gt;",
        "ZeroDivisionError",
    ];
    assert!(places.map(|text| html.find(text).expect(text)).is_sorted());
    assert!(!html.contains("<script") && !html.contains(r"\left(A + B"));
}

#[test]
fn latex_has_every_step_on_request_and_text_stays_text() {
    let latex = exported("latex", true);
    assert!(latex.contains(r"We expand $x^2$, 100\% \textbackslash{}input"), "{latex}");
    assert!(latex.contains(r"\left(A + B\right)") && latex.contains("distribute(ex);"), "{latex}");
    assert!(!latex.contains(r"\input") && latex.matches(r"\end{document}").count() == 1, "{latex}");
}
