//! Tells the encoding of a file from its byte-order mark, its `coding:` comment or its bytes.

use std::io::{self, Read};

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Format, MAX_FILE_SIZE, invalid, tex};
use crate::lines::LineIndex;
use crate::statements;

#[derive(Clone, Copy, Debug)]
pub struct Encoding {
    characters: &'static encoding_rs::Encoding,
    has_mark: bool,
    line_break: &'static str,
}

/// The text has no byte-order mark. Its lines end in LF, unless the file mixes several kinds.
pub fn read(reader: impl Read, format: Format) -> io::Result<(String, Encoding)> {
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_FILE_SIZE {
        let limit = MAX_FILE_SIZE >> 20;
        return Err(invalid(format!("the file is larger than the limit of {limit} MiB")));
    }
    let (text, encoding) = decode(&bytes, format)?;
    let line_break = match (text.matches('\r').count(), text.matches('\n').count()) {
        (0, _) => return Ok((text, encoding)),
        (_, 0) => "\r",
        (returns, feeds) if returns == feeds && text.matches("\r\n").count() == feeds => "\r\n",
        _ => return Ok((text, encoding)),
    };
    Ok((text.replace(line_break, "\n"), Encoding { line_break, ..encoding }))
}

fn decode(bytes: &[u8], format: Format) -> io::Result<(String, Encoding)> {
    let marked = encoding_rs::Encoding::for_bom(bytes);
    let known = marked.map(|(characters, _)| characters).or_else(|| match bytes {
        [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, ..] => Some(UTF_16BE),
        _ if str::from_utf8(bytes).is_ok() => Some(UTF_8),
        _ => declared(bytes),
    });
    let characters = known.unwrap_or(WINDOWS_1252);
    let (text, is_damaged) =
        characters.decode_without_bom_handling(&bytes[marked.map_or(0, |(_, length)| length)..]);
    if text.contains('\0') {
        return Err(invalid(
            "this is not a text file in UTF-8 or UTF-16: it holds a zero byte".into(),
        ));
    }
    if is_damaged {
        let line =
            LineIndex::new(&text).line(text.find(char::REPLACEMENT_CHARACTER).unwrap_or_default());
        return Err(invalid(format!(
            "line {line} is not valid {}: save the file as UTF-8",
            characters.name()
        )));
    }
    let is_paper = known.is_none() && format == Format::Tex;
    let code = if is_paper { &tex::read(&text, None, &|_| None).text } else { &*text };
    if let Some(offset) = known.is_none().then(|| first_guess_in_code(code)).flatten() {
        return Err(invalid(format!(
            "line {} is not UTF-8: save the file as UTF-8, or name its encoding on the first line, as in \
             `# coding: latin-1`",
            LineIndex::new(code).line(offset)
        )));
    }
    Ok((text.into_owned(), Encoding { characters, has_mark: marked.is_some(), line_break: "\n" }))
}

impl Default for Encoding {
    fn default() -> Self {
        Self { characters: UTF_8, has_mark: false, line_break: "\n" }
    }
}

impl Encoding {
    pub fn encode(&self, text: &str) -> io::Result<Vec<u8>> {
        let text = &text.replace('\n', self.line_break);
        let text = if self.has_mark { &format!("\u{feff}{text}") } else { text };
        // encoding_rs reads UTF-16 but does not write it.
        if self.characters == UTF_16LE {
            return Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        }
        if self.characters == UTF_16BE {
            return Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        match self.characters.encode(text) {
            (bytes, _, false) => Ok(bytes.into_owned()),
            _ => Err(invalid(format!(
                "the new text cannot be written in {}",
                self.characters.name()
            ))),
        }
    }
}

/// The encoding that a comment on one of the first two lines names, as in Python.
fn declared(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    bytes.split(|byte| *byte == b'\n').take(2).find_map(|line| {
        let line = String::from_utf8_lossy(line);
        let (_, rest) = line.trim_start().strip_prefix('#')?.split_once("coding")?;
        let label = rest.strip_prefix([':', '='])?.split_whitespace().next()?.replace('_', "-");
        [label.replace('-', ""), label]
            .iter()
            .find_map(|label| encoding_rs::Encoding::for_label(label.as_bytes()))
    })
}

/// A wrong guess of the code page does no harm in a comment, but anywhere else it would change the
/// results.
fn first_guess_in_code(text: &str) -> Option<usize> {
    let comments = statements::parse(text).comments;
    let in_comment = |offset: &usize| {
        comments
            .get(comments.partition_point(|comment| comment.end <= *offset))
            .is_some_and(|next| next.contains(offset))
    };
    text.char_indices()
        .filter(|(_, character)| !character.is_ascii())
        .map(|(offset, _)| offset)
        .find(|offset| !in_comment(offset))
}
