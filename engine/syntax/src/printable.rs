//! Keeps the escape codes in a file, or in its name, from acting on a terminal.

use std::borrow::Cow;

/// `text` with a visible sign, such as `␛`, for each control character but a line break or a tab.
pub fn printable(text: &str) -> Cow<'_, str> {
    const CONTROL_PICTURES: u32 = 0x2400;
    let acts = |character: char| {
        let turns_text_round =
            matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        (character.is_control() && !matches!(character, '\n' | '\t')) || turns_text_round
    };
    if !text.contains(acts) {
        return text.into();
    }
    let shown = |character: char| match character {
        _ if !acts(character) => Some(character),
        '\0'..' ' => char::from_u32(CONTROL_PICTURES + u32::from(character)),
        _ => None,
    };
    text.chars().map(|character| shown(character).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_what_acts_on_a_terminal_is_replaced() {
        assert_eq!(super::printable("α\x1b[2J\r\u{9b}\tb\n"), "α␛[2J␍\u{fffd}\tb\n");
    }
}
