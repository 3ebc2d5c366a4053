//! Reporting the records that name items which no file has.

use super::LoadOptions;
use super::csv::objects_instead;
use super::file::{DataFile, Format};
use super::loader::LoadState;
use crate::Result;
use crate::error::{Cure, DataError, Message, message};
use crate::store::load::{FaultKind, Sink};
use crate::text::{counted, grouped};

/// Leaving out a few such links mends a graph. If most of a file's links dangle, the cause is
/// elsewhere, so they are all counted before the first is reported.
pub(super) fn resolve(
    sink: &mut Sink<'_>,
    files: &[DataFile],
    state: &mut LoadState,
    options: &LoadOptions,
) -> Result<()> {
    let mut first: Option<(usize, DataError)> = None;
    let mut dangling = 0;
    sink.resolve(|place, fault| {
        let is_link = fault.kind == FaultKind::DanglingLink;
        let summary = &mut state.summary.files[place.file];
        summary.links = summary.links.saturating_sub(u64::from(is_link));
        let message = match files.get(place.file).map(|file| &file.format) {
            Some(Format::Csv(table)) if table.may_hold_objects() => {
                message!("{}; {}", fault.message, objects_instead())
            }
            _ => fault.message.into(),
        };
        let fault = DataError::new(&summary.name, Some(place.line), message);
        // An entry of a mapping may skip faults where the load as a whole does not.
        let options = files.get(place.file).map_or(options, |file| &file.options);
        if options.skip_invalid {
            return state.fault(fault, options);
        }
        let (file, _) = first.get_or_insert((place.file, fault));
        dangling += u64::from(is_link && *file == place.file);
        Ok(())
    })?;
    let Some((index, fault)) = first else { return Ok(()) };
    let sound = state.summary.files[index].links;
    let table = files.get(index).and_then(DataFile::table);
    if dangling <= sound || (dangling == 1 && table.is_none()) {
        let count = (dangling > 1).then(|| format!(" ({} in all)", counted(dangling, "such link")));
        return state.fault(fault.and(count.unwrap_or_default()), options);
    }
    let in_tables = table.map_or_else(Message::default, |table| {
        let (source, target) = table.end_names();
        if table.names_spaces() {
            message!(
                ". If the objects have no id space, give {} {}",
                Cure::column(&source, "source"),
                Cure::column(&target, "target")
            )
        } else {
            message!(
                ". If their key is another column, give it {}; if they have an id space, name it as in {}",
                Cure::column("NAME", "id"),
                Cure::column(&source, "source(SPACE)")
            )
        }
    });
    let (share, links) = (grouped(dangling), counted(dangling + sound, "link"));
    let cause = message!(
        ". That is so for {share} of its {links}, so a file of objects may be missing{}",
        in_tables
    );
    Err(fault.and(cause).into())
}
