//! Signature help for algorithms, properties and the user's functions.

use lsp_types::{ParameterInformation, ParameterLabel, SignatureHelp, SignatureInformation};

use super::cursor::Cursor;
use super::markdown::documentation;
use crate::lsp::session::View;

pub fn help(view: &View, offset: usize) -> Option<SignatureHelp> {
    let call = Cursor::at(&view.snapshot, offset).call?;
    let help = view.workspace.help(&view.snapshot, &call.name)?;
    let active = match call.keyword() {
        Some(keyword) => help.parameters.iter().position(|parameter| parameter.name() == keyword),
        None => Some(call.arguments.len() - 1),
    };
    let parameters = help.parameters.iter().map(|parameter| ParameterInformation {
        label: ParameterLabel::Simple(parameter.label.clone()),
        documentation: (!parameter.help.is_empty())
            .then(|| documentation(parameter.help.to_owned())),
    });
    let signature = SignatureInformation {
        label: help.signature(),
        documentation: Some(documentation(help.text.clone())),
        parameters: Some(parameters.collect()),
        active_parameter: None,
    };
    let active_parameter = Some(active.unwrap_or(help.parameters.len()) as u32);
    Some(SignatureHelp { signatures: vec![signature], active_signature: Some(0), active_parameter })
}
