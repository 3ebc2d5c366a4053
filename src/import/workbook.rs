//! A workbook's sheets as data files, each called `book.xlsx[Sheet]`.

use super::file::{DataFile, Format};
use super::grid::Workbook;
use super::input::Input;
use super::summary::Remarks;
use super::{LoadOptions, Source, archive};
use crate::error::message;
use crate::text::{listed, quoted};
use crate::value::fold_name;
use crate::{Error, Result};

/// Names that say nothing of what a sheet's rows are, less any number at their end.
const PLAIN_NAMES: [&str; 14] = [
    "sheet",
    "tabelle",
    "feuil",
    "hoja",
    "foglio",
    "blad",
    "data",
    "nodes",
    "vertices",
    "objects",
    "edges",
    "links",
    "relationships",
    "arcs",
];

/// The sheet `wanted`, or else every visible sheet that holds a table.
pub(super) fn sheets(
    input: &Input,
    wanted: Option<&str>,
    source: &Source,
    options: &LoadOptions,
) -> Result<Vec<DataFile>> {
    archive::check(input, options)?;
    let mut book = Workbook::open(input, options)?;
    let all = book.sheets();
    let is_wanted = |(name, is_visible): &&(String, bool)| {
        wanted.map_or(*is_visible, |wanted| fold_name(wanted) == fold_name(name))
    };
    let (mut files, mut failures) = (Vec::new(), Vec::new());
    for (sheet, _) in all.iter().filter(is_wanted) {
        let mut remarks = Remarks::default();
        let Some((grid, cells, size)) = book.read(sheet, options, &mut remarks)? else { continue };
        let is_alone = all.len() == 1 && wanted.is_none();
        let name = if is_alone { input.name.clone() } else { format!("{}[{sheet}]", input.name) };
        let mut input = Input::of_temporary(name, cells, size);
        // An option may be aimed at the sheet as well as at the workbook.
        let options = &options.for_file(&input.name);
        match Format::of_grid(&mut input, Box::new(grid), options, &mut remarks) {
            Ok(format) => {
                files.push((sheet, DataFile::new(input, format, source, options, remarks)))
            }
            Err(Error::Data(fault)) => failures.push(fault),
            Err(error) => return Err(error),
        }
    }
    let has_several = files.len() > 1;
    let Some((_, first)) = files.first_mut() else {
        let names = listed(all.iter().map(|(name, _)| quoted(name)));
        let message = match wanted {
            Some(wanted) => {
                format!("it has no sheet {} with cells; its sheets are {names}", quoted(wanted))
            }
            None => "the workbook is empty".to_owned(),
        };
        return Err(failures.into_iter().next().unwrap_or(input.fault(None, message)).into());
    };
    for fault in failures {
        first.remarks.warn(message!("passed over {}", fault.with_place()));
    }
    for (name, _) in all.iter().filter(|(_, is_visible)| !is_visible && wanted.is_none()) {
        first.remarks.warn(format!("passed over the hidden sheet {}", quoted(name)));
    }
    for (sheet, file) in files.iter_mut().filter(|_| has_several) {
        file.may_be_notes = true;
        let word = sheet.trim_end_matches(|own: char| own.is_ascii_digit() || own == ' ');
        let is_untyped = matches!(&file.format, Format::Csv(table) if !table.has_type_column());
        if is_untyped && file.types.is_empty() && !PLAIN_NAMES.contains(&fold_name(word).as_str()) {
            file.remarks
                .note(format!("its rows have the sheet's name for their type, {}", quoted(sheet)));
            file.types.push((*sheet).clone());
        }
    }
    Ok(files.into_iter().map(|(_, file)| file).collect())
}
