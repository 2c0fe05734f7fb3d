//! How `repeat=True` ends, seen through `substitute`.

use cdbls_tensor::{ErrorKind, Limits, Result};

use crate::testing::Session;

fn repeated(start: &str, rules: &str) -> Result<String> {
    let mut session = Session::new(&["{a, b, c#}::Indices"]);
    session.limits = Limits { growth: 10_000, rounds: 2000, ..Limits::default() };
    let result = session.try_run("substitute", &session.parse(start), &[rules, "repeat"])?;
    Ok(session.show(&result))
}

#[test]
fn every_kind_of_endless_growth_is_stopped() {
    for (start, rule) in [
        ("u", "u -> u u"),
        ("u", "u -> f(u, u)"),
        ("u", "u -> u + k u"),
        ("u", "u -> u k"),
        ("u_{a}", "u_{a} -> u_{a} + T_{a b} u_{b}"),
        ("f(u)", "f(X??) -> f(f(g(X??, X??)))"),
    ] {
        let error = repeated(start, rule).unwrap_err();
        assert_eq!(*error.kind(), ErrorKind::Limit, "{rule}");
        assert!(error.message().contains("keeps growing"), "{rule}: {error}");
    }
}

#[test]
fn a_cycle_is_told_from_endless_change() {
    let message = |rules| repeated("s", rules).unwrap_err().to_string();
    assert!(
        message("s -> t, t -> u, u -> v, v -> w, w -> u").contains("returns to an earlier form")
    );
    assert_eq!(message("s -> 2 s"), "repeat=True has not settled after 2000 rounds.");
}

#[test]
fn a_round_that_would_go_far_past_the_limit_is_not_finished() {
    let error = repeated("u", &format!("u -> {}", "u ".repeat(400))).unwrap_err();
    assert!(error.message().ends_with("from 401 symbols to 160001."), "{error}");
}

#[test]
fn growth_that_ends_is_allowed_in_proportion_to_the_start() {
    let rules = "p -> q + q, q -> r + r, r -> s + s, s -> t + t";
    assert_eq!(
        repeated(&format!("f({})", ["p"; 2000].join(", ")), rules).unwrap().matches("16t").count(),
        2000
    );
}
