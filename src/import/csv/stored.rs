//! Keeping a table of corrections in step with the attributes that it corrects.
//!
//! A few rows can show another type than the whole did: `12345` alone is a number, though it was
//! text beside `01234`.

use super::Table;
use crate::error::{Cure, message};
use crate::import::reading::{Kind, Reading};
use crate::import::summary::Remarks;
use crate::store::load::Sink;
use crate::text::quoted;

impl Table {
    pub(in crate::import) fn follow_stored_types(
        &mut self,
        sink: &Sink<'_>,
        remarks: &mut Remarks,
    ) {
        for column in self.columns.iter_mut().filter(|own| own.is_inferred) {
            let (name, kind) = (&column.name, column.reading.map(|own| own.kind));
            match (kind, sink.stored_numbers_and_text(self.sort, name)) {
                (Some(Kind::Integer | Kind::Real | Kind::Number), (false, true)) => {
                    let word = if kind == Some(Kind::Integer) { "int" } else { "double" };
                    remarks.note(message!(
                        "but {} stays text, as its stored values are; {} says otherwise",
                        quoted(name),
                        Cure::column(name, word)
                    ));
                    column.reading = Some(Reading::TEXT);
                }
                (Some(Kind::Text), (true, false)) => {
                    remarks.warn(message!(
                        "{} is text here, but its stored values are numbers, which no text equals; {} {} takes only its numbers",
                        quoted(name),
                        Cure::column(name, "double"),
                        Cure::SkipInvalid
                    ));
                }
                _ => {}
            }
        }
    }
}
