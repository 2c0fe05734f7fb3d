//! Algorithms and properties in one shape, for hover, completion and signature help.

use cdbls_tensor::Kind;
use cdbls_tensor::algorithm::{Example, Takes};

use super::markdown;

#[derive(Clone)]
pub struct Help {
    pub name: String,
    /// Markdown.
    pub text: String,
    pub parameters: Vec<Parameter>,
    example: Option<&'static Example>,
}

#[derive(Clone)]
pub struct Parameter {
    /// With its default, as in `repeat=False`.
    pub label: String,
    pub help: &'static str,
}

impl Help {
    pub fn of_algorithm(name: &str) -> Option<Self> {
        let algorithm = cdbls_catalogue::algorithm(name)?;
        let flag = |default| if default { "=True" } else { "=False" };
        let own = algorithm.parameters.iter().map(|parameter| {
            let default = match parameter.takes {
                Takes::Expr | Takes::Integers => "",
                Takes::OptionalExpr => "=Ex()",
                Takes::Flag(default) => flag(default),
                Takes::Text => "=\"\"",
            };
            (parameter.name, default, parameter.help)
        });
        let first = [("ex", "", "The expression, which is changed in place.")];
        let last = [
            (
                "deep",
                flag(algorithm.deep),
                "Whether to act inside the expression too, and not only at its top.",
            ),
            ("repeat", "=False", "Whether to act again until nothing changes."),
            ("depth", "=0", "The level of the expression at which to act."),
        ];
        let parameter =
            |(name, default, help)| Parameter { label: format!("{name}{default}"), help };
        Some(Self {
            name: name.to_owned(),
            text: algorithm.help.to_owned(),
            parameters: first.into_iter().chain(own).chain(last).map(parameter).collect(),
            example: Some(&algorithm.example),
        })
    }

    pub fn of_property(name: &str) -> Option<Self> {
        let spec = Kind::named(name)?.spec();
        let parameters = spec.parameters.iter().map(|parameter| Parameter {
            label: format!("{}{}", parameter.name, if parameter.positional { "" } else { "=…" }),
            help: parameter.help,
        });
        let name = name.to_owned();
        let text = spec.help.to_owned();
        Some(Self { name, text, parameters: parameters.collect(), example: Some(&spec.example) })
    }

    pub fn of_function(name: &str, parameters: Vec<String>, docstring: &str) -> Self {
        let parameters =
            parameters.into_iter().map(|label| Parameter { label, help: "" }).collect();
        Self {
            name: name.to_owned(),
            text: markdown::of_docstring(docstring),
            parameters,
            example: None,
        }
    }

    pub fn signature(&self) -> String {
        let labels: Vec<_> =
            self.parameters.iter().map(|parameter| parameter.label.as_str()).collect();
        format!("{}({})", self.name, labels.join(", "))
    }

    /// The sentence, the parameters and an example.
    pub fn details(&self) -> String {
        let mut details = format!("{}\n", self.text);
        for parameter in self.parameters.iter().filter(|parameter| !parameter.help.is_empty()) {
            details += &format!("\n- `{}`: {}", parameter.name(), parameter.help);
        }
        if let Some(Example(lines, printed)) = self.example {
            details += &format!(
                "\n\n{}",
                markdown::block("cdb", &format!("{}\n# {printed}", lines.join("\n")))
            );
        }
        details
    }
}

impl Parameter {
    pub fn name(&self) -> &str {
        self.label.split(['=', ':']).next().unwrap_or_default().trim()
    }

    pub fn is_optional(&self) -> bool {
        self.label.contains('=')
    }

    /// The values of a flag, or the words that the help gives as code.
    pub fn choices(&self) -> Vec<&'static str> {
        if self.label.ends_with("True") || self.label.ends_with("False") {
            return vec!["True", "False"];
        }
        self.help
            .split('`')
            .skip(1)
            .step_by(2)
            .filter(|code| code.chars().all(char::is_alphabetic))
            .collect()
    }
}
