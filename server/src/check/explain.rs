//! `cdbls explain`: the documentation of the lint rules.

use std::io::{self, Write};

use cdbls_lint::{Group, Rule, Settings};

#[derive(clap::Args)]
pub struct ExplainOptions {
    /// The code of a rule, or a group to list.
    #[arg(default_value = "all", value_parser = Settings::selector)]
    code: String,
    /// Print the reference page of all rules.
    #[arg(long, conflicts_with = "code")]
    all: bool,
}

pub fn main(options: &ExplainOptions) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    if options.all {
        return write!(stdout, "{}", cdbls_lint::reference());
    }
    if let Some(rule) = Rule::named(&options.code) {
        return write!(
            stdout,
            "# {} ({})\n\n{}",
            rule.code,
            rule.group.name(),
            rule.documentation()
        );
    }
    for group in Group::ALL
        .into_iter()
        .filter(|group| ["all", group.name()].contains(&options.code.as_str()))
    {
        writeln!(stdout, "{}", group.name())?;
        group
            .rules()
            .try_for_each(|rule| writeln!(stdout, "  {:30}{}", rule.code, rule.summary))?;
    }
    Ok(())
}
