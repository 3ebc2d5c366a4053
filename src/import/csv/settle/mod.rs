//! Settling what a table's own first lines leave open, from all its rows and from the other files.

mod dialect;
mod end_columns;
mod key_column;
mod parts;
mod spaces;

use super::Table;
use super::layout::Grounds;
use super::survey::Survey;
use crate::Result;
use crate::import::file::{DataFile, Format};
use crate::import::infer::{TimeColumn, align};
use crate::import::summary::Remarks;

/// Makes the tables among `files` ready to be written. The files must be in the order given.
pub(in crate::import) fn settle(files: &mut [DataFile]) -> Result<()> {
    let lenders = find_roles(files)?;
    let has_data = files.iter().any(|file| file.table().is_none_or(Table::has_roles));
    for file in files.iter_mut() {
        if let Some(Grounds::Lacking(fault)) = file.table().map(|table| &table.grounds) {
            if !(file.may_be_notes && has_data) {
                return Err(fault.clone().into());
            }
            let reason = "no column of this sheet is an id or an end; name the sheet by itself if it is data";
            file.format = Format::Foreign(reason.to_owned());
        }
    }
    spaces::choose_composite_spelling(files);
    infer_types(files, &lenders)
}

/// Finds each table's key or ends, as far as they can be found. Returns, for each file, the file
/// whose header it uses.
pub(in crate::import) fn find_roles(files: &mut [DataFile]) -> Result<Vec<Option<usize>>> {
    let lenders = parts::lend_headers(files)?;
    for file in files.iter_mut() {
        change(file, |table, file, remarks| {
            remarks.append(std::mem::take(&mut table.guesses));
            dialect::settle(table, file, remarks)?;
            table.split_objects_from_links();
            Ok(())
        })?;
    }
    spaces::apply_settings(files);
    spaces::match_files_to_spaces(files);
    key_column::find_missing(files)?;
    if end_columns::find_missing(files)? {
        key_column::find_missing(files)?;
    }
    Ok(lenders)
}

/// Gives the key to another column than `id` where the links show that. It is only for a database
/// with no objects yet, since the links could otherwise name those.
pub(in crate::import) fn correct_keys(files: &mut [DataFile]) -> Result<()> {
    for index in key_column::correct(files)? {
        change(&mut files[index], |table, file, remarks| {
            let mut survey = Survey::new(table);
            survey.add(table, file)?;
            table.infer(&survey, file, remarks)
        })?;
    }
    Ok(())
}

/// Lets `edit` change a file's table and remarks while it reads the file.
fn change(
    file: &mut DataFile,
    edit: impl FnOnce(&mut Table, &DataFile, &mut Remarks) -> Result<()>,
) -> Result<()> {
    let Some(mut table) = file.table().cloned() else { return Ok(()) };
    let mut remarks = std::mem::take(&mut file.remarks);
    edit(&mut table, file, &mut remarks)?;
    (file.format, file.remarks) = (Format::Csv(table.into()), remarks);
    Ok(())
}

/// `lenders` has, for each file, the file whose header it uses. The parts below one header are
/// surveyed together, so that a column has one type in all of them.
fn infer_types(files: &mut [DataFile], lenders: &[Option<usize>]) -> Result<()> {
    let mut surveys: Vec<Vec<Survey>> = Vec::new();
    for index in 0..files.len() {
        let group: Vec<_> = match lenders[index] {
            None => vec![index],
            lender => (0..files.len()).filter(|&other| lenders[other] == lender).collect(),
        };
        let (Some(mut table), true) = (files[index].table().cloned(), group[0] == index) else {
            surveys.push(Vec::new());
            continue;
        };
        let mut remarks = std::mem::take(&mut files[index].remarks);
        let mut own = Vec::new();
        table.each_view(|view, table| {
            let mut survey = Survey::new(table);
            for file in group.iter().map(|&member| &files[member]) {
                if let Some(part) = file.table().and_then(|part| part.views().nth(view)) {
                    survey.add(&part.with_columns_of(table), file)?;
                }
                if group.len() > 1 {
                    survey.attribute_samples_to(&file.input.name);
                }
            }
            table.infer(&survey, &files[index], &mut remarks)?;
            own.push(survey);
            Ok(())
        })?;
        (files[index].format, files[index].remarks) = (Format::Csv(table.into()), remarks);
        surveys.push(own);
    }
    align_times(files, &surveys);
    for index in (0..files.len()).filter(|&own| lenders[own].is_some()) {
        let first = lenders.iter().position(|own| *own == lenders[index]).unwrap_or(index);
        if let (Some(first), Some(part)) = (files[first].table().cloned(), files[index].table_mut())
        {
            part.each_view(|view, part| {
                *part = part.with_columns_of(first.views().nth(view).unwrap_or(&first));
                Ok(())
            })?;
        }
    }
    Ok(())
}

fn align_times(files: &mut [DataFile], surveys: &[Vec<Survey>]) {
    let (mut columns, mut owners) = (Vec::new(), Vec::new());
    for (index, (file, surveys)) in files.iter_mut().zip(surveys).enumerate() {
        let Some(Table { sort, columns: own, links, .. }) = file.table_mut() else { continue };
        let views = [(*sort, own)]
            .into_iter()
            .chain(links.as_mut().map(|own| (own.sort, &mut own.columns)));
        for ((sort, own), survey) in views.zip(surveys) {
            for (column, times) in own.iter_mut().zip(survey.times()) {
                if let Some(reading) = column.reading.as_mut().filter(|own| own.is_date()) {
                    columns.push(TimeColumn { sort, name: &column.name, times, reading });
                    owners.push(index);
                }
            }
        }
    }
    for (column, note) in align(&mut columns) {
        files[owners[column]].remarks.note(note);
    }
}
