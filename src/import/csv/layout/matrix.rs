//! Telling an adjacency matrix, whose first two columns must not be taken for the ends of links.

use super::SAMPLE_ROWS;
use crate::import::csv::record::Record;
use crate::import::number::{Mark, Numeral};

/// Whether `rows` are a square of numbers, perhaps after a column that names them. `headings` are
/// empty if the first line is one of the rows.
pub(super) fn is_matrix(headings: &[String], rows: &[Record]) -> bool {
    let width = rows.first().map_or(0, Record::len);
    [0, 1].into_iter().any(|labels| {
        let side = width.saturating_sub(labels);
        let is_number = |text: &str| text.is_empty() || Numeral::read(text, Mark::Point).is_some();
        let is_square = side >= 3
            && rows.len() == side.min(SAMPLE_ROWS)
            && rows
                .iter()
                .all(|row| row.len() == width && row.fields().skip(labels).all(is_number));
        let diagonal = || rows.iter().enumerate().map(|(index, row)| row.field(labels + index));
        let is_labelled = || {
            headings.len() == width
                && headings[1..].iter().zip(rows).all(|(heading, row)| heading == row.field(0))
        };
        is_square
            && ((labels == 1 && is_labelled())
                || diagonal().all(|own| own == rows[0].field(labels)))
    })
}
