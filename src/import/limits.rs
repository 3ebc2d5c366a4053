//! What a data file may hold. Each limit keeps a damaged or hostile file from using up memory.

pub(super) const MEBIBYTE: usize = 1 << 20;
/// One value, or one XML tag or comment.
pub(super) const VALUE_BYTES: usize = 16 * MEBIBYTE;
/// One CSV row, or one row of a multi-column attribute.
pub(super) const ROW_BYTES: usize = 32 * MEBIBYTE;
/// The columns of a CSV file or of an attribute.
pub(super) const COLUMNS: usize = 10_000;
/// The values in one list.
pub(super) const LIST_VALUES: usize = 1_000_000;
/// The name of an XML element or of an attribute.
pub(super) const NAME_BYTES: usize = 4096;
pub(super) const XML_DEPTH: usize = 256;
pub(super) const XML_ATTRIBUTES: usize = 256;

pub(super) fn too_long(what: &str, limit: usize) -> String {
    let size = match limit / MEBIBYTE {
        0 => format!("{limit} bytes"),
        whole => format!("{whole} MiB"),
    };
    format!("{what} is longer than the limit of {size}")
}
