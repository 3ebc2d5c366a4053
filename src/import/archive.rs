//! The limits on what a workbook unpacks to.
//!
//! The crate that reads workbooks holds their texts in memory, and any one cell, however large. The
//! sizes that an archive declares may be false, so each part is unpacked once here and measured.

use std::io::{BufReader, Read};

use zip::ZipArchive;

use super::LoadOptions;
use super::input::Input;
use super::limits::{self, MEBIBYTE};
use crate::Result;

/// Real workbooks expand about tenfold, and seldom more than fortyfold.
const EXPANSION: u64 = 200;
/// Any workbook may unpack to this much.
const ALLOWANCE: u64 = 64 * MEBIBYTE as u64;
/// Its texts and styles, which are not streamed.
const HELD_BYTES: u64 = 1024 * MEBIBYTE as u64;

/// A damaged archive passes, and is reported by the workbook's reader.
pub(super) fn check(input: &Input, options: &LoadOptions) -> Result<()> {
    let Ok(mut archive) = ZipArchive::new(BufReader::new(input.seekable(options)?)) else {
        return Ok(());
    };
    let refusal =
        |what: String| Err(input.fault(None, format!("{what}; save its sheets as CSV")).into());
    let (mut total, mut held, mut chunk) = (0, 0, vec![0; 1 << 16]);
    for index in 0..archive.len() {
        let Ok(mut part) = archive.by_index(index) else { continue };
        let name = String::from_utf8_lossy(part.name_raw()).to_ascii_lowercase();
        let is_held = ["sharedstrings.xml", "styles.xml"].iter().any(|own| name.ends_with(own));
        let is_markup = name.ends_with(".xml");
        let mut since_tag = 0;
        while let Ok(length @ 1..) = part.read(&mut chunk) {
            options.cancel.check()?;
            total += length as u64;
            held += if is_held { length as u64 } else { 0 };
            since_tag = memchr::memrchr(b'<', &chunk[..length])
                .map_or(since_tag + length, |at| length - at);
            if total > ALLOWANCE.max(input.size.saturating_mul(EXPANSION)) {
                return refusal(format!(
                    "the workbook unpacks to more than the limit of {EXPANSION} times its size"
                ));
            } else if held > HELD_BYTES {
                return refusal(format!(
                    "the workbook's texts pass the limit of {} MiB",
                    HELD_BYTES >> 20
                ));
            } else if is_markup && since_tag > limits::VALUE_BYTES {
                let message = limits::too_long("a value in the workbook", limits::VALUE_BYTES);
                return Err(input.fault(None, message).into());
            }
        }
    }
    Ok(())
}
