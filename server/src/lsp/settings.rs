//! The editor's settings. They never come from a file, as they decide what code runs.

use serde::Deserialize;
use serde_json::{Map, Value};

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(default, rename_all = "camelCase")]
pub struct Settings {
    pub evaluate: Evaluate,
    pub python: String,
    /// Who chose `python`, if it was not the user's setting of that name.
    pub python_chosen_by: Option<String>,
    pub working_folder: String,
    pub refresh_tex: bool,
    pub inlay_hints: bool,
    pub inline_width: usize,
    pub hover_color: Color,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub enum Evaluate {
    Manual,
    OnSave,
    OnType,
    Off,
}

/// Red, green and blue. `None` asks for text.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(try_from = "String")]
pub struct Color(pub Option<[u8; 3]>);

impl Default for Settings {
    fn default() -> Self {
        Self {
            evaluate: Evaluate::Manual,
            python: String::new(),
            python_chosen_by: None,
            working_folder: String::new(),
            refresh_tex: false,
            inlay_hints: true,
            inline_width: 100,
            hover_color: Color(None),
        }
    }
}

impl Settings {
    /// The worker knows of the interpreter only as `CDBLS_PYTHON`, which the user may never have
    /// set.
    pub fn about_interpreter(&self, message: &str) -> String {
        const VARIABLE: &str = "CDBLS_PYTHON";
        if !message.contains(VARIABLE) && !message.starts_with("Python ") {
            return message.to_owned();
        }
        if self.python.is_empty() {
            return format!(
                "{message} In the editor, the setting cdbls.python chooses the interpreter."
            );
        }
        let chooser = self.python_chosen_by.as_deref().unwrap_or("the setting cdbls.python");
        let message = message.replace(&format!("{VARIABLE} names"), "The editor names");
        format!(
            "{} It was chosen by {chooser}: {}",
            message.replace(VARIABLE, "cdbls.python"),
            self.python
        )
    }

    /// Later layers override earlier ones. A bad value costs only its own key, and gives a
    /// complaint.
    pub fn from_layers(layers: &[&Value]) -> (Self, Vec<String>) {
        let read =
            |fields: Map<String, Value>| serde_json::from_value::<Self>(Value::Object(fields));
        let mut accepted = Map::new();
        let mut complaints = Vec::new();
        let sections =
            layers.iter().filter_map(|layer| layer.get("cdbls").unwrap_or(layer).as_object());
        for (key, value) in sections.flatten().filter(|(_, value)| !value.is_null()) {
            let field = Map::from_iter([(key.clone(), value.clone())]);
            match read(field.clone()) {
                Ok(_) => accepted.extend(field),
                Err(error) => {
                    complaints.push(format!("The setting cdbls.{key} is ignored: {error}."))
                }
            }
        }
        (read(accepted).unwrap_or_default(), complaints)
    }
}

impl TryFrom<String> for Color {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if text.is_empty() {
            return Ok(Self(None));
        }
        let digits = text.strip_prefix('#').filter(|digits| digits.len() == 6);
        match digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()).map(u32::to_be_bytes) {
            Some([_, red, green, blue]) => Ok(Self(Some([red, green, blue]))),
            None => Err(format!("expected a colour such as \"#d4d4d4\", found {text:?}")),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_bad_value_costs_only_its_key() {
        let options = json!({"evaluate": "onSave", "inlineWidth": 7});
        let section =
            json!({"cdbls": {"evaluate": "always", "inlineWidth": 9, "hoverColor": "#0a0b0c"}});
        let (settings, complaints) = Settings::from_layers(&[&options, &section]);
        assert_eq!(settings.evaluate, Evaluate::OnSave);
        assert_eq!(settings.inline_width, 9);
        assert_eq!(settings.hover_color, Color(Some([10, 11, 12])));
        assert!(complaints[0].contains("cdbls.evaluate") && complaints[0].contains("`onType`"));
    }
}
