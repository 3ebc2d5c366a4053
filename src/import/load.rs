//! One load: every file is looked at first, then all are written in one transaction.

use std::collections::BTreeSet;
use std::path::Path;

use super::file::{DataFile, Format};
use super::input::Pass;
use super::loader::{LoadState, Loader};
use super::mapping::Plan;
use super::overrides::{aimed_at, new_name};
use super::source::Origin;
use super::xml::Xml;
use super::{
    FileSummary, LoadOptions, LoadSummary, Source, aim, csv, dangling, expand, graphml, proximity,
};
use crate::error::{Cure, DataError, Message, message};
use crate::store::load::{Added, Sink, SinkOptions};
use crate::text::{counted, listed, quoted};
use crate::value::{Sort, fold_name};
use crate::{Error, Result};

const FAULTS_SHOWN: usize = 20;

pub(super) struct Load<'a> {
    options: &'a LoadOptions,
    files: Vec<DataFile>,
    /// The tables that a mapping or a database's keys describe.
    mapped: Plan,
    state: LoadState,
}

impl<'a> Load<'a> {
    pub(super) fn prepare(
        sources: Vec<Source>,
        database: &Path,
        options: &'a LoadOptions,
    ) -> Result<Self> {
        options.check()?;
        let mut state = LoadState::default();
        let (mapped, sources) = Plan::prepare(sources, options, &mut state)?;
        let mut load = Self { options, files: Vec::new(), mapped, state };
        let mut seen = BTreeSet::new();
        for (source, is_from_folder) in
            expand::files(sources, database, options, &mut load.state.summary)?
        {
            let identity = match &source.origin {
                Origin::Path(path) => path.canonicalize().ok(),
                Origin::StandardInput => Some("-".into()),
                Origin::Memory { .. } => None,
            };
            if let Some(path) =
                identity.filter(|path| !seen.insert((path.clone(), source.types.clone())))
            {
                load.warn(format!("{} is named twice, and was read once", path.display()));
                continue;
            }
            match DataFile::open_all(&source, options) {
                Ok(files) => {
                    files.into_iter().try_for_each(|file| load.add(file, is_from_folder))?
                }
                Err(Error::Data(fault)) if fault.breaks_off && options.skip_invalid => {
                    load.state.fault(fault, options)?
                }
                Err(error) => return Err(error),
            }
        }
        if load.files.is_empty() && load.mapped.is_empty() {
            return Err(match load.state.summary.faults.pop() {
                Some(fault) => fault.into(),
                None => Error::refused("there is no data file to load"),
            });
        }
        let settled = csv::settle(&mut load.files);
        aim::error(&load.files, settled)?;
        // Some sheets may have turned out to be no data.
        std::mem::take(&mut load.files).into_iter().try_for_each(|file| load.add(file, true))?;
        let tables = load.files.iter().filter_map(DataFile::table);
        load.state.names.extend(tables.flat_map(|table| table.names()).map(fold_name));
        // Proximity's ids are kept, so they must be taken before any is handed out. Links come last,
        // when it is known whether there are objects for them.
        load.files.sort_by_key(|file| match &file.format {
            Format::Proximity => 0,
            Format::Network(network) if network.mentions_objects() => 2,
            Format::Csv(table) if table.adds_to_objects() => 2,
            Format::Csv(table) if table.sort == Sort::Link => 3,
            _ => 1,
        });
        Ok(load)
    }

    fn add(&mut self, file: DataFile, is_from_folder: bool) -> Result<()> {
        match file.foreign() {
            None => self.files.push(file),
            Some(reason) if is_from_folder => {
                self.warn(format!("{} was passed over: {reason}", file.input.name))
            }
            Some(reason) => return Err(file.input.fault(None, reason).into()),
        }
        Ok(())
    }

    fn warn(&mut self, warning: impl Into<Message>) {
        self.state.summary.warn(warning);
    }

    pub(super) fn sink_options(&self) -> SinkOptions {
        let LoadOptions { object_type, link_type, update, dry_run, cancel, .. } =
            self.options.clone();
        let object_type = object_type.or(self.mapped.type_attribute(Sort::Object));
        let link_type = link_type.or(self.mapped.type_attribute(Sort::Link));
        SinkOptions { object_type, link_type, update, dry_run, cancel }
    }

    pub(super) fn write(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        let outcome = self.write_all(sink);
        aim::error(&self.files, outcome)
    }

    fn write_all(&mut self, sink: &mut Sink<'_>) -> Result<()> {
        if sink.has_objects() {
            // The keys of earlier loads may be spelled in any way.
            self.state.spellings.has_unusual = true;
            for file in self.files.iter_mut().filter(|_| self.options.update) {
                if let Format::Csv(table) = &mut file.format {
                    table.follow_stored_types(sink, &mut file.remarks);
                }
            }
        } else if !self.mapped.has_objects() {
            csv::correct_keys(&mut self.files)?;
        }
        let total = self.files.iter().map(|file| file.input.size).sum::<u64>() + self.mapped.size();
        let mut pass = Pass { options: self.options, verb: "reading", before: 0, total };
        let is_links = |file: &&DataFile| file.table().is_some_and(|own| own.sort == Sort::Link);
        let first_links = self.files.len() - self.files.iter().filter(is_links).count();
        let creates_ends = first_links == 0 && !self.mapped.has_objects() && !sink.has_objects();
        // An end such as `2.0` or `NA` is looked up as it is read, so every object must be there.
        let mapped_place = if self.mapped.has_objects() { first_links } else { self.files.len() };
        let mut mapped_summaries = Vec::new();
        let first_keyed =
            self.files.iter().position(|file| !matches!(file.format, Format::Proximity));
        for index in 0..=self.files.len() {
            if first_keyed == Some(index) {
                self.offer_type_names(sink);
            }
            if index == mapped_place {
                self.mapped.write(pass, creates_ends, sink, &mut self.state)?;
                pass.before += self.mapped.size();
                // A file's summary is found by the file's place.
                mapped_summaries = self.state.summary.files.split_off(index);
            }
            if index == self.files.len() {
                break;
            }
            self.write_file(index, pass, creates_ends, sink)?;
            pass.before += self.files[index].input.size;
        }
        self.state.summary.files.append(&mut mapped_summaries);
        self.check_columns()?;
        if let values @ 1.. = sink.release_held_values()? {
            self.warn(format!("left out: {} for ids that were repeated", counted(values, "value")));
        }
        self.options.progress.report("building indexes", 0, None);
        dangling::resolve(sink, &self.files, &mut self.state, self.options)
    }

    /// Done for all CSV files at once, so that their order does not matter.
    fn offer_type_names(&self, sink: &mut Sink<'_>) {
        let tables = || {
            self.files.iter().filter_map(|file| match &file.format {
                Format::Csv(table) => Some(table),
                _ => None,
            })
        };
        // A file that is no table may have an ordinary attribute of any name.
        let has_graphml = self
            .files
            .iter()
            .any(|file| matches!(file.format, Format::GraphMl | Format::Network(_)));
        for table in tables() {
            let Some((name, is_binding)) = table.type_name() else { continue };
            let mut ordinary = tables()
                .filter(|other| other.sort == table.sort)
                .flat_map(|other| other.attribute_names())
                .chain(self.mapped.attribute_names(table.sort));
            if is_binding
                || !(has_graphml || ordinary.any(|other| fold_name(other) == fold_name(name)))
            {
                sink.offer_type_attribute(table.sort, name);
            }
        }
        // The types that a program gives to its own table go where a column of them would.
        for file in self.files.iter().filter(|own| own.input.is_table && !own.types.is_empty()) {
            if let (Some(table), false) = (file.table(), has_graphml) {
                let is_ordinary = |name: &str| fold_name(name) == "type";
                let others = tables().filter(|other| other.sort == table.sort);
                let mut names = others.flat_map(|other| other.attribute_names());
                if !names.any(is_ordinary)
                    && !self.mapped.attribute_names(table.sort).any(is_ordinary)
                {
                    sink.offer_type_attribute(table.sort, "type");
                }
            }
        }
    }

    fn write_file(
        &mut self,
        index: usize,
        pass: Pass<'_>,
        creates_ends: bool,
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        let remarks = std::mem::take(&mut self.files[index].remarks);
        let file = &self.files[index];
        let summary = FileSummary {
            name: file.input.name.clone(),
            format: file.describe(),
            ..FileSummary::default()
        };
        self.state.ids_before.push([Sort::Object, Sort::Link].map(|sort| sink.last_id(sort)));
        let mut loader = Loader {
            sink,
            options: &file.options,
            state: &mut self.state,
            file: summary,
            file_index: index,
            remarks,
        };
        let xml = || Ok::<_, Error>(Xml::new(&file.input, file.text(pass)?));
        let outcome = match &file.format {
            Format::Proximity => proximity::read(xml()?, &file.types, &mut loader),
            Format::GraphMl => graphml::read(xml()?, file, &mut loader),
            Format::Csv(table) => table.load(&self.files, pass, creates_ends, &mut loader),
            Format::Network(network) => network.read(file, pass, &mut loader),
            Format::Foreign(_) => Ok(()),
        };
        let Loader { file: summary, mut remarks, .. } = loader;
        std::mem::take(&mut self.state.declared_text).report(&mut remarks);
        match outcome {
            Err(Error::Data(mut fault)) if fault.breaks_off => {
                if self.options.skip_invalid {
                    fault = fault.and("; the rest of the file is left out too");
                }
                self.state.fault(fault, self.options)?;
            }
            other => other?,
        }
        let aimed = |remark: &Message| aim::message(&self.files, index, remark);
        for warning in remarks.warnings {
            self.state.summary.warn(message!("{}: {}", &summary.name, aimed(&warning)));
        }
        self.state
            .summary
            .files
            .push(summary.with_notes(remarks.notes.iter().map(aimed).collect()));
        Ok(())
    }

    fn check_columns(&self) -> Result<()> {
        let names = &self.state.names;
        let is_known = |name: &str| {
            self.files.iter().any(|file| match (aimed_at(&file.input.name, name), &file.format) {
                (bare, Format::Csv(table)) => table.has_column(bare.unwrap_or(name)),
                (bare, _) => names.contains(&fold_name(bare.unwrap_or(name).trim())),
            }) || names.contains(&fold_name(name.trim()))
        };
        // A new name that no column has got was given for an old one in the wrong case.
        let is_unused =
            |setting: &str| new_name(setting).is_some_and(|own| !names.contains(&fold_name(own)));
        match self
            .options
            .columns
            .iter()
            .find(|(name, setting)| !is_known(name) || is_unused(setting))
        {
            None => Ok(()),
            Some((name, _)) if is_known(name) => Err(Error::refused(message!(
                "{} renames {}, but no file spells it just so; here case counts",
                Cure::Columns,
                quoted(name)
            ))),
            Some((name, _)) => Err(Error::refused(message!(
                "{} names {}, which no file has; they have {}",
                Cure::Columns,
                quoted(name),
                listed(names.iter().filter(|own| !own.is_empty()).map(|own| quoted(own)))
            ))),
        }
    }

    pub(super) fn summarise(mut self, added: &Added) -> LoadSummary {
        let Added { changes, known_links, containers, .. } = *added;
        let [objects, links, values] =
            [changes.objects, changes.links, changes.values].map(|own| own.added);
        if let parallel @ 1.. = known_links.parallel {
            self.warn(format!(
                "{} added beside stored links with the same ends and types, but other values; \
                 only a link with an id of its own can be updated",
                if parallel == 1 {
                    "1 link was".to_owned()
                } else {
                    counted(parallel, "link") + " were"
                }
            ));
        }
        for (sort, count) in [(Sort::Object, objects), (Sort::Link, links)] {
            if let Some(name) = self.options.type_attribute(sort)
                && count > 0
                && !self.state.names.contains(&fold_name(name))
            {
                self.warn(message!(
                    "{} names {}, which none of these files has",
                    Cure::type_attribute(sort.word(), None),
                    quoted(name)
                ));
            }
        }
        let mut summary = self.state.summary;
        let shown: Vec<_> =
            summary.faults.iter().take(FAULTS_SHOWN).map(DataError::with_place).collect();
        shown.into_iter().for_each(|fault| summary.warn(message!("left out: {}", fault)));
        if let Some(more @ 1..) = summary.skipped.checked_sub(FAULTS_SHOWN as u64) {
            summary.warn(format!("left out: {}", counted(more, "further faulty record")));
        }
        let (known_links, is_update) = (known_links.left_out, self.options.update);
        LoadSummary {
            objects,
            links,
            values,
            containers,
            changes,
            known_links,
            is_update,
            ..summary
        }
    }
}
