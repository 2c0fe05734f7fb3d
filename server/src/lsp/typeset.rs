//! LaTeX as an SVG image for hovers: long sums wrap, and each glyph's outline is stored once.

use std::collections::HashMap;
use std::fmt::Write;

use base64::Engine;
use ratex_layout::{LayoutOptions, layout, to_display_list};
use ratex_svg::{SvgOptions, render_to_svg};
use ratex_types::color::Color;
use ratex_types::display_item::{DisplayItem, DisplayList};

/// VS Code cuts a Markdown string at 100,000 characters, and shows a cut image as raw base64.
const LONGEST_IMAGE: usize = 99_000;
const LONGEST_LATEX: usize = 20_000;
/// Coordinates are whole numbers, so many to the em.
const UNITS: f64 = 500.0;
const PIXELS_PER_EM: f64 = 16.0;
// Lengths in em.
const LINE_WIDTH: f64 = 36.0;
const LINE_GAP: f64 = 0.45;
const INDENT: f64 = 1.0;
const MARGIN: f64 = 0.2;

/// A Markdown image of the terms. `None` if they are too long, or not LaTeX that can be typeset.
pub fn image(terms: &[String], [red, green, blue]: [u8; 3]) -> Option<String> {
    if terms.iter().map(String::len).sum::<usize>() > LONGEST_LATEX {
        return None;
    }
    let color =
        Color::rgb(f32::from(red) / 255.0, f32::from(green) / 255.0, f32::from(blue) / 255.0);
    let mut canvas = Canvas::default();
    for line in break_lines(terms, &LayoutOptions::default().with_color(color))? {
        canvas.draw_line(line);
    }
    let svg = canvas.finish();
    let data = base64::engine::general_purpose::STANDARD.encode(svg);
    (data.len() < LONGEST_IMAGE).then(|| format!("![formula](data:image/svg+xml;base64,{data})"))
}

fn break_lines(terms: &[String], options: &LayoutOptions) -> Option<Vec<Vec<DisplayList>>> {
    let lay_out = |latex: &str, first: bool| {
        // The empty group makes a leading sign a binary operator, with its spacing.
        let tree =
            ratex_parser::parser::parse(&format!("{}{latex}", if first { "" } else { "{}" }))
                .ok()?;
        Some(to_display_list(&layout(&tree, options)))
    };
    let mut pieces = Vec::new();
    for term in terms {
        let whole = lay_out(term, pieces.is_empty())?;
        if whole.width <= LINE_WIDTH {
            pieces.push(whole);
            continue;
        }
        for piece in split_at_operators(term) {
            pieces.push(lay_out(&piece, pieces.is_empty())?);
        }
    }
    let mut lines: Vec<Vec<DisplayList>> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            Some(line)
                if line.iter().chain([&piece]).map(|piece| piece.width).sum::<f64>()
                    <= LINE_WIDTH =>
            {
                line.push(piece);
            }
            _ => lines.push(vec![piece]),
        }
    }
    Some(lines)
}

/// Cuts before each sign and relation outside braces. Brackets get a fixed size, so that they can span lines.
fn split_at_operators(latex: &str) -> Vec<String> {
    let mut pieces = Vec::new();
    let mut piece = String::new();
    let mut depth = 0;
    let mut rest = latex;
    while let Some(first) = rest.chars().next() {
        let letters = rest[first.len_utf8()..].bytes().take_while(u8::is_ascii_alphabetic).count();
        let length = match (first, letters) {
            ('\\', 0) => rest.chars().take(2).map(char::len_utf8).sum(),
            ('\\', _) => 1 + letters,
            _ => first.len_utf8(),
        };
        let mut token;
        (token, rest) = rest.split_at(length);
        match token {
            "{" | r"\begin" => depth += 1,
            "}" | r"\end" => depth -= 1,
            r"\left" if depth == 0 => token = r"\bigl",
            r"\right" if depth == 0 => token = r"\bigr",
            "+" | "-" | "=" | r"\rightarrow"
                if depth == 0 && !piece.trim_end().ends_with(['(', '[', '=']) =>
            {
                pieces.push(std::mem::take(&mut piece));
            }
            _ => {}
        }
        piece.push_str(token);
    }
    pieces.push(piece);
    pieces.retain(|piece| !piece.trim().is_empty());
    pieces
}

#[derive(Default)]
struct Canvas {
    glyphs: HashMap<(String, u32), usize>,
    definitions: String,
    body: String,
    width: f64,
    height: f64,
}

impl Canvas {
    fn draw_line(&mut self, line: Vec<DisplayList>) {
        let (mut left, gap) =
            if self.body.is_empty() { (MARGIN, MARGIN) } else { (INDENT, LINE_GAP) };
        let baseline =
            self.height + gap + line.iter().map(|piece| piece.height).fold(0.0, f64::max);
        for piece in line {
            self.height = self.height.max(baseline + piece.depth);
            let _ = write!(
                self.body,
                r#"<g transform="translate({:.0} {:.0})">"#,
                left * UNITS,
                (baseline - piece.height) * UNITS
            );
            piece.items.into_iter().for_each(|item| self.draw(item));
            self.body.push_str("</g>");
            left += piece.width;
        }
        self.width = self.width.max(left);
    }

    fn draw(&mut self, item: DisplayItem) {
        let DisplayItem::GlyphPath { x, y, scale, font, char_code, color } = item else {
            self.body.push_str(&render(item));
            return;
        };
        let unused = self.glyphs.len();
        let id = *self.glyphs.entry((font.clone(), char_code)).or_insert(unused);
        if id == unused {
            let outline = render(DisplayItem::GlyphPath {
                x: 0.0,
                y: 0.0,
                scale: 1.0,
                font,
                char_code,
                color,
            });
            let _ = write!(self.definitions, r#"<g id="{id}">{outline}</g>"#);
        }
        let (x, y) = (x * UNITS, y * UNITS);
        let _ = if scale == 1.0 {
            write!(self.body, r##"<use href="#{id}" x="{x:.0}" y="{y:.0}"/>"##)
        } else {
            write!(
                self.body,
                r##"<use href="#{id}" transform="matrix({scale:.2} 0 0 {scale:.2} {x:.0} {y:.0})"/>"##
            )
        };
    }

    fn finish(self) -> String {
        let (width, height) = (self.width + MARGIN, self.height + MARGIN);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {:.0} {:.0}" width="{:.0}" height="{:.0}"><defs>{}</defs>{}</svg>"#,
            width * UNITS,
            height * UNITS,
            width * PIXELS_PER_EM,
            height * PIXELS_PER_EM,
            self.definitions,
            self.body
        )
    }
}

/// The SVG element of one item, with its numbers cut to whole units.
fn render(item: DisplayItem) -> String {
    let options = SvgOptions {
        font_size: UNITS,
        padding: 0.0,
        stroke_width: UNITS / 25.0,
        embed_glyphs: true,
        ..SvgOptions::default()
    };
    let svg = render_to_svg(&DisplayList { items: vec![item], ..DisplayList::default() }, &options);
    let element = svg.split_once('>').map_or("", |(_, rest)| rest.trim_end_matches("</svg>"));
    element.split('.').enumerate().fold(String::new(), |whole, (index, part)| {
        whole
            + if index == 0 {
                part
            } else {
                part.trim_start_matches(|next: char| next.is_ascii_digit())
            }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn svg(terms: &[String]) -> String {
        let image = image(terms, [255, 255, 255]).unwrap();
        let data = image.split_once(',').unwrap().1.trim_end_matches(')');
        String::from_utf8(base64::engine::general_purpose::STANDARD.decode(data).unwrap()).unwrap()
    }

    fn width(svg: &str) -> f64 {
        svg.split_once(" width=\"").unwrap().1.split('"').next().unwrap().parse().unwrap()
    }

    #[test]
    fn a_long_sum_wraps_and_shares_its_glyphs() {
        let svg = svg(&vec![r"+\frac{1}{2} g^{a d} \partial_{b}{g_{d c}}".to_owned(); 60]);
        assert_eq!(svg.matches("<g id=").count(), "+12gad∂bc".chars().count());
        assert!(width(&svg) < 40.0 * PIXELS_PER_EM);
        assert!(svg.contains("255,255,255"));
    }

    #[test]
    fn a_long_term_wraps_inside_its_brackets() {
        let term = format!(r"x \left(a{}\right)", r" + \frac{b + c}{2} R_{m n}".repeat(30));
        assert!(width(&svg(&[term])) < 40.0 * PIXELS_PER_EM);
    }

    #[test]
    fn unknown_macros_give_no_image() {
        assert_eq!(image(&[r"\nosuchmacro".to_owned()], [0, 0, 0]), None);
    }
}
