//! LaTeX whose commands are also the names of built-in nodes, and which would otherwise be misread.

use crate::{Error, Expr, Name, Result};

/// Notation that would silently mean something else.
pub fn refuse_misread_latex(written: &Expr) -> Result<()> {
    // These are the names of `+` and of a product, so the `i` of `\sum_{i}` would become a term.
    if matches!(written.name, Name::SUM | Name::PRODUCT) && written.indices().next().is_some() {
        return Err(Error::runtime(format!("{} cannot have indices.", written.name)).with_hint(
            "an index that occurs twice is summed over; for a symbol, use another name",
        ));
    }
    // With no terms, `\sum` is 0 and `\prod` is 1.
    let is_bare_sign =
        |factor: &&Expr| matches!(factor.name, Name::SUM | Name::PRODUCT) && factor.is_leaf();
    if written.name == Name::PRODUCT
        && let Some(sign) = written.children().iter().find(is_bare_sign)
    {
        return Err(Error::runtime(format!("{} cannot stand alone as a factor.", sign.name))
            .with_hint(
                "an index that occurs twice is summed over; for a symbol, use another name",
            ));
    }
    // `\sqrt[3]{x}` would be the square root of 3, times x.
    if let (Name::ROOT, [degree]) = (written.name, written.children())
        && degree.in_square_brackets
        && degree.is_leaf()
    {
        return Err(Error::runtime("\\sqrt takes no degree.")
            .with_hint(format!("write the root as a power, such as x**(1/{degree})")));
    }
    written.arguments().try_for_each(refuse_misread_latex)
}

/// Reads `A \wedge B`, a product of three factors as written, as `A ^ B`. `None` if there is none.
pub fn with_wedges(written: &Expr) -> Result<Option<Expr>> {
    if written.heads_below() & Name::WEDGE.bit() == 0 {
        return Ok(None);
    }
    let child = |child: &Expr| Ok(with_wedges(child)?.unwrap_or_else(|| child.clone()));
    let children = written.children().iter().map(child).collect::<Result<Vec<_>>>()?;
    // In `A \wedge{B}` the bracket has become an argument of the command.
    let is_sign = |factor: &Expr| factor.name == Name::WEDGE && factor.children().len() < 2;
    if written.name != Name::PRODUCT || !children.iter().any(is_sign) {
        return Ok(Some(written.with_children(children)));
    }
    let mut operands = vec![Vec::new()];
    for factor in children {
        if is_sign(&factor) {
            operands.push(factor.children().to_vec());
        } else if let Some(operand) = operands.last_mut() {
            operand.push(factor);
        }
    }
    if operands.iter().any(|factors| factors.first().is_none_or(Expr::is_index)) {
        return Err(Error::runtime("\\wedge needs a form on each side."));
    }
    let operands = operands.into_iter().map(|factors| Expr::new(Name::PRODUCT, factors));
    let mut wedge = written.with_children(operands.collect::<Vec<_>>());
    wedge.name = Name::WEDGE;
    Ok(Some(wedge))
}

#[cfg(test)]
mod tests {
    use crate::testing::Session;

    #[test]
    fn the_wedge_command_is_the_wedge_product() {
        let session = Session::new(&[]);
        let read = session.parse(r"-2 k A \wedge B \wedge(C + D) + f(A\wedge B)");
        assert_eq!(read, session.parse("-2 k A ^ B ^ (C + D) + f(A ^ B)"));
        assert!(session.try_parse(r"A B \wedge").is_err());
    }

    #[test]
    fn a_summation_sign_is_no_factor() {
        let error = Session::new(&[]).try_parse(r"x + \sum u v").unwrap_err();
        assert_eq!(error.message(), r"\sum cannot stand alone as a factor.");
    }
}
