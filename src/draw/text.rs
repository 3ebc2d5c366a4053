//! Blocks of text. They are set in a monospaced font, so that their size is known without it.

use serde::Serialize;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::geometry::{Point, point};

pub(super) const FONT_SIZE: f64 = 13.0;
/// No common monospaced font is wider than this.
pub(super) const CELL: f64 = FONT_SIZE * 0.61;
pub(super) const LINE: f64 = 17.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Style {
    Name,
    Type,
    Condition,
    Annotation,
}

/// Lines, each a row of differently styled runs.
#[derive(Clone, Debug, Default)]
pub(super) struct Block(pub Vec<Vec<(Style, String)>>);

impl Block {
    /// Adds a line of the runs that are not empty, if any is.
    pub(super) fn line(&mut self, runs: impl IntoIterator<Item = (Style, String)>) {
        let runs: Vec<_> = runs.into_iter().filter(|(_, text)| !text.is_empty()).collect();
        if !runs.is_empty() {
            self.0.push(runs);
        }
    }

    /// Adds each paragraph from a new line, and at most `limit` lines in all.
    pub(super) fn paragraphs(&mut self, paragraphs: &[String], columns: usize, limit: usize) {
        let lines = paragraphs.iter().flat_map(|paragraph| wrap(paragraph, columns));
        let mut lines: Vec<_> = lines.take(limit + 1).collect();
        if lines.len() > limit {
            lines.truncate(limit - 1);
            lines.push("…".to_owned());
        }
        self.0.extend(lines.into_iter().map(|line| vec![(Style::Condition, line)]));
    }

    pub(super) fn plain_lines(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|runs| runs.iter().map(|(_, text)| text.as_str()).collect())
    }

    pub(super) fn size(&self) -> Point {
        let widest = self.plain_lines().map(|line| width(&line)).fold(0.0, f64::max);
        point(widest, self.0.len() as f64 * LINE)
    }
}

pub(super) fn width(text: &str) -> f64 {
    text.width() as f64 * CELL
}

/// Replaces what XML forbids or a viewer would obey.
pub(super) fn printable(character: char) -> char {
    match character {
        '\t' | '\n' | '\r' => ' ',
        '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

pub(super) fn shorten(text: &str, columns: usize) -> String {
    let mut used = 0;
    let fits = |character: &char| {
        used += character.width().unwrap_or(1).max(1);
        used <= columns
    };
    let kept: String = text.chars().map(printable).take_while(fits).collect();
    if used > columns { kept + "…" } else { kept }
}

fn wrap(text: &str, columns: usize) -> impl Iterator<Item = String> {
    let mut words = text.split(' ').map(move |word| shorten(word, columns)).peekable();
    std::iter::from_fn(move || {
        let mut line = words.next()?;
        while let Some(word) = words.next_if(|word| line.width() + word.width() < columns) {
            line = format!("{line} {word}");
        }
        Some(line)
    })
}
