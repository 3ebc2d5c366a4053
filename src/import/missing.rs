//! The texts that programs write where a value is missing.

use super::LoadOptions;

/// MySQL's and PostgreSQL's way to write NULL. No one means it as text.
pub(crate) const DUMP_NULL: &str = r"\N";

/// Whether `text` is what R, SQL, pandas or a spreadsheet writes for a missing value. These are
/// words too (`NA` is Namibia), so they count only among numbers, dates or booleans.
#[inline]
pub(super) fn is_null_word(text: &str) -> bool {
    matches!(text, "NA" | "NULL" | "null" | "NaN" | "nan" | "#N/A" | "<NA>")
}

impl LoadOptions {
    /// Whether `\N` and the [null words](is_null_word) may stand for missing values.
    pub(super) fn guesses_nulls(&self) -> bool {
        !(self.has_own_nulls || self.nulls.iter().any(String::is_empty))
    }

    /// Whether the options name `text` as a missing value.
    #[inline]
    pub(super) fn names_null(&self, text: &str) -> bool {
        self.nulls.iter().any(|own| own == text)
    }
}
