//! Writing a file's rows to the sink.

mod ends;
mod faults;
mod items;
mod key_survey;
mod repeats;

use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

pub(super) use faults::Cause;
use items::{Items, Outcome};
pub(in crate::import) use key_survey::EndSurvey;
pub(in crate::import) use repeats::RowHashes;

use super::batch::{Batch, Item, Row, Shape};
use super::header::Column;
use super::{Table, objects_instead};
use crate::error::{Cure, message};
use crate::import::file::DataFile;
use crate::import::input::Pass;
use crate::import::loader::{KEY_ATTRIBUTE, Loader, TYPES_COMPARED, Target};
use crate::import::overrides::Role;
use crate::import::reading::Reading;
use crate::import::summary::Remarks;
use crate::store::load::{AttributeId, Cell};
use crate::text::quoted;
use crate::value::{Sort, fold_name};
use crate::{Error, Result};

const BATCHES_AHEAD: usize = 4;
/// Where Gephi's `Type` goes if the database keeps its links' types under that name.
const DIRECTION_ATTRIBUTE: &str = "direction";

impl Table {
    /// `files` are all the files of the load. With `creates_ends`, a key that no object has makes one.
    pub(in crate::import) fn load(
        &self,
        files: &[DataFile],
        pass: Pass<'_>,
        creates_ends: bool,
        loader: &mut Loader<'_, '_>,
    ) -> Result<()> {
        let (file, index) = (&files[loader.file_index], loader.file_index);
        let mut writer = Writer::new(self, files, creates_ends, loader);
        let parsed = thread::scope(|scope| {
            let (sender, batches) = sync_channel(BATCHES_AHEAD);
            let parser = thread::Builder::new()
                .spawn_scoped(scope, move || self.parse(file, index, pass, &sender))
                .map_err(Error::no_thread)?;
            for batch in batches {
                if !writer.write(&batch)? {
                    break;
                }
            }
            parser.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        // A fault that was held back comes before whatever ended the pass.
        writer.conclude()?;
        loader.remarks.append(parsed?);
        match &self.links {
            Some(links) => links.load(files, file.input.survey(&file.options), false, loader),
            None => Ok(()),
        }
    }

    fn parse(
        &self,
        file: &DataFile,
        index: usize,
        pass: Pass<'_>,
        sender: &SyncSender<Batch>,
    ) -> Result<Remarks> {
        let (mut rows, shape) = (self.rows(file, pass)?, Shape::new(self, file, index));
        loop {
            let mut batch = Batch::default();
            let has_more = batch.fill(&shape, &mut rows);
            if sender.send(batch).is_err() || !has_more? {
                break;
            }
        }
        let mut remarks = Remarks::default();
        rows.report(&mut remarks);
        Ok(remarks)
    }
}

/// Where a column's values go.
#[derive(Clone, Copy)]
enum Destination {
    /// An attribute is made when its first value comes, so that an empty column leaves no trace.
    Unknown,
    Attribute(AttributeId),
    /// The type attribute, and perhaps an ordinary one of the column's name too.
    Types(Option<AttributeId>),
}

struct Writer<'w, 'a, 'sink> {
    table: &'w Table,
    /// The types that every row gets.
    types: Vec<&'w str>,
    loader: &'w mut Loader<'a, 'sink>,
    items: Items<'w>,
    destinations: Vec<Destination>,
    type_attribute: AttributeId,
    key_target: Option<Target>,
    has_types: bool,
}

impl<'w, 'a, 'sink> Writer<'w, 'a, 'sink> {
    fn new(
        table: &'w Table,
        files: &'w [DataFile],
        creates_ends: bool,
        loader: &'w mut Loader<'a, 'sink>,
    ) -> Self {
        // In a file of both objects and links, the source's types go to the objects.
        let is_second_view = table.sort == Sort::Link && table.link_marker.is_some();
        let given = files[loader.file_index].types.iter().filter(|_| !is_second_view);
        let mut types: Vec<_> = given.map(String::as_str).collect();
        for own in table.types.iter().chain(table.columns.iter().flat_map(|own| &own.label)) {
            if !types.contains(&own.as_str()) {
                types.push(own);
            }
        }
        // The named parts of a composite key are stored as ordinary values.
        let keys: Vec<_> =
            table.columns.iter().filter(|own| matches!(own.role, Role::Key(_))).collect();
        let key = keys.iter().find(|own| keys.len() == 1 || own.name.is_empty());
        let key_target = key.and_then(|key| {
            let name = if key.name.is_empty() { KEY_ATTRIBUTE } else { &key.name };
            let is_taken = table.attribute_names().any(|own| fold_name(own) == fold_name(name));
            (!is_taken).then(|| loader.key_target(table.sort, name, key.reading))
        });
        Self {
            table,
            has_types: !types.is_empty(),
            types,
            items: Items::new(table, files, creates_ends, loader),
            destinations: vec![Destination::Unknown; table.columns.len()],
            type_attribute: loader.sink.type_attribute(table.sort),
            key_target,
            loader,
        }
    }

    /// Returns whether to go on, which is pointless some way past a fault.
    fn write(&mut self, batch: &Batch) -> Result<bool> {
        let mut types = Vec::new();
        for row in &batch.rows {
            let is_whole_row = !matches!(row, Row::Fault { cause: Cause::Value(_), .. });
            let is_last = is_whole_row && self.items.faults.has_seen_enough();
            match row {
                Row::Item(row) => self.row(batch, row, &mut types)?,
                Row::Fault { line, message, cause } => {
                    self.items.fault(*line, message.clone(), *cause, self.loader)?;
                }
            }
            if is_last {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `types` is room for the row's own types, each with its column.
    #[inline]
    fn row<'b>(
        &mut self,
        batch: &'b Batch,
        row: &Item,
        types: &mut Vec<(usize, Cell<'b>)>,
    ) -> Result<()> {
        let (line, [key, ..]) = (row.line, batch.keys(row));
        let (item, is_new) = match self.items.add(batch, row, self.loader)? {
            Outcome::New(item) => (item, true),
            Outcome::AddsTo(item) => (item, false),
            Outcome::LeftOut => return Ok(()),
        };
        match &self.key_target {
            Some(target) if is_new && !key.text.is_empty() => {
                self.loader.key(line, target, item, key.text)?
            }
            _ => self.loader.state.spellings.add(key.text),
        }
        types.clear();
        for (column, cell) in batch.values(row) {
            if let Some(sets) = &mut self.items.sets
                && !sets.insert(item, column, cell)
                && (self.table.columns[column].is_set || !is_new)
            {
                continue;
            }
            let attribute = match self.destination(column) {
                Destination::Types(also) => {
                    if is_new_type(types, column, cell) {
                        self.loader.value(line, self.type_attribute, item, cell)?;
                        types.push((column, cell));
                    }
                    also
                }
                Destination::Attribute(attribute) => Some(attribute),
                Destination::Unknown => None,
            };
            if let Some(attribute) = attribute {
                self.loader.value(line, attribute, item, cell)?;
            }
        }
        for name in self.types.iter().filter(|_| is_new) {
            if is_new_type(types, usize::MAX, Cell::Text(name)) {
                self.loader.value(line, self.type_attribute, item, Cell::Text(name))?;
            }
        }
        Ok(())
    }

    #[inline]
    fn destination(&mut self, index: usize) -> Destination {
        if let Destination::Unknown = self.destinations[index] {
            self.destinations[index] = self.find_destination(&self.table.columns[index]);
            self.has_types |= matches!(self.destinations[index], Destination::Types(_));
        }
        self.destinations[index]
    }

    fn find_destination(&mut self, column: &Column) -> Destination {
        if column.role == Role::Label {
            return Destination::Types(None);
        }
        let (sort, declared) = (self.table.sort, column.reading.map(|reading| reading.declared));
        let attribute = self.loader.sink.attribute(sort.into(), &column.name, declared);
        let is_type_attribute = attribute == self.type_attribute;
        match column.role {
            Role::Type => Destination::Types((!is_type_attribute).then_some(attribute)),
            _ if !is_type_attribute => Destination::Attribute(attribute),
            _ if self.table.directions.as_ref() == Some(&column.name) => {
                self.loader.remarks.note(format!("its directions are in `{DIRECTION_ATTRIBUTE}`"));
                let declared = Some(Reading::TEXT.declared);
                Destination::Attribute(self.loader.sink.attribute(
                    sort.into(),
                    DIRECTION_ATTRIBUTE,
                    declared,
                ))
            }
            _ => {
                self.loader.remarks.note(format!("{} is the type attribute", quoted(&column.name)));
                Destination::Types(None)
            }
        }
    }

    fn conclude(self) -> Result<()> {
        let (sort, file, remarks) = (self.table.sort, &self.loader.file, &mut self.loader.remarks);
        if self.has_types {
            self.loader.state.typed.insert(sort);
        } else if [file.objects, file.links][sort as usize] > 0 && !self.table.options.update {
            // The rows of an update may name items that have their types already.
            remarks.note(message!(
                "its {}s have no type; {} or {} gives them one",
                sort.word(),
                Cure::TypedSource,
                Cure::column("NAME", "type")
            ));
        }
        if sort == Sort::Link && file.objects > 0 && self.table.link_marker.is_none() {
            remarks.note(format!(
                "there is no file of objects, so the links' ends became objects, with their names in `{KEY_ATTRIBUTE}`"
            ));
            if self.table.may_hold_objects() {
                remarks.warn(message!(
                    "it was read as links, and their ends became objects; {}",
                    objects_instead()
                ));
            }
        }
        self.items.conclude(self.loader)
    }
}

/// A type that two columns give, or a column and the command line, counts once.
fn is_new_type(types: &[(usize, Cell<'_>)], column: usize, cell: Cell<'_>) -> bool {
    !types.iter().take(TYPES_COMPARED).any(|&(other, own)| other != column && own == cell)
}
