//! Finding the tables in a proposal's sources.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use super::draft::{Column, Draft, Shape};
use super::names::Name;
use crate::error::DataError;
use crate::import::file::{DataFile, Format};
use crate::import::mapping::entry::Entry;
use crate::import::mapping::opened::{Identity, Kind, Opened};
use crate::import::mapping::relation::Relation;
use crate::import::mapping::settle::{Usage, settle};
use crate::import::mapping::{declared, unused_name};
use crate::import::overrides::Role;
use crate::import::source::Origin;
use crate::import::sqlite::SqliteFile;
use crate::import::{LoadOptions, Source, csv, folder};
use crate::store::is_other_database;
use crate::text::quoted;
use crate::{Error, Result};

pub(super) struct Tables<'a> {
    pub drafts: Vec<Draft>,
    pub files: Vec<OtherFile>,
    /// What no entry covers, a phrase each.
    pub left_out: Vec<String>,
    /// Where the mapping file will be.
    home: Option<&'a Path>,
    options: &'a LoadOptions,
    opened: Opened,
    seen: BTreeSet<Identity>,
    /// Each table as a load with no mapping sees it, with the place of its draft.
    unmapped: Vec<(usize, DataFile)>,
}

/// A file that needs no mapping.
pub(super) struct OtherFile {
    pub path: String,
    pub format: String,
    pub types: Vec<String>,
    pub columns: Vec<(String, String)>,
}

impl<'a> Tables<'a> {
    pub(super) fn new(home: Option<&'a Path>, options: &'a LoadOptions) -> Self {
        let (drafts, files, left_out, opened, seen, unmapped) = Default::default();
        Self { drafts, files, left_out, home, options, opened, seen, unmapped }
    }

    pub(super) fn add(&mut self, source: Source) -> Result<()> {
        let Some(path) = source.path().map(Path::to_owned) else {
            let message =
                "a mapping file names its tables by their paths, so save this in a file first";
            return Err(DataError::new(&source.name(), None, message).into());
        };
        if !path.is_dir() {
            return self.add_file(source, &path, false);
        }
        let mut listing = folder::list(&path, None, self.options)?;
        // Beside files with a table's extension, text files are more often notes.
        if listing.data.iter().all(|file| ["txt", "dat"].contains(&&*folder::extension(file))) {
            let is_table = |file: &mut PathBuf| folder::is_table_in_text(file, self.options);
            listing.data.extend(listing.doubtful.extract_if(.., is_table));
            listing.data.sort();
        }
        for file in &listing.data {
            // Spark writes a table as a folder of parts.
            let table = file.parent().filter(|parent| *parent != path).unwrap_or(file);
            self.add_file(
                Source { origin: Origin::Path(file.clone()), ..source.clone() },
                table,
                true,
            )?;
        }
        let databases = listing.passed_over.iter().filter(|other| is_other_database(other));
        for other in listing.doubtful.iter().chain(databases).collect::<BTreeSet<_>>() {
            let name = quoted(&self.shown(other)?);
            self.left_out.push(format!("{name}; name it by itself if it is data"));
        }
        Ok(())
    }

    /// `table` is the file itself, or the folder of which it is a part.
    fn add_file(&mut self, mut source: Source, table: &Path, is_from_folder: bool) -> Result<()> {
        if !self.seen.insert(Identity::of(&source)) {
            return Ok(());
        }
        let path = self.shown(table)?;
        match self.opened.look_at(&mut source, self.options)? {
            Kind::SqliteFile(database) => return self.add_database(&database, &source, &path),
            Kind::Mapping(input) => {
                return Err(input
                    .fault(None, "this is a mapping file already; name its tables")
                    .into());
            }
            Kind::Workbook | Kind::Other => {}
        }
        for sheet in self.sheets(&source)? {
            let source = Source { sheet: sheet.clone(), ..source.clone() };
            // A table with no id and no ends may be an error to the ordinary reader.
            match DataFile::open(&source, self.options) {
                Ok(file) if file.foreign().is_some() => {
                    let reason = file.foreign().unwrap_or_default();
                    if !is_from_folder {
                        return Err(file.input.fault(None, reason).into());
                    }
                    self.left_out.push(format!("{}, since {reason}", quoted(&path)));
                }
                Ok(file) if !matches!(&file.format, Format::Csv(table) if table.is_plain()) => {
                    let path = sheet.map_or(path.clone(), |sheet| format!("{path}[{sheet}]"));
                    self.add_other_file(&file, path);
                }
                unmapped => {
                    let relation = self.open(&Entry::objects(source.clone()))?;
                    let name = sheet.clone().unwrap_or_else(|| stem(table));
                    self.add_draft(name, &source, &path, sheet, relation);
                    self.unmapped.extend(unmapped.ok().map(|file| (self.drafts.len() - 1, file)));
                }
            }
        }
        Ok(())
    }

    /// Notes which columns a load of the same files with no mapping would take for keys and ends.
    pub(super) fn find_unmapped_roles(&mut self) -> Result<()> {
        let (drafts, mut files): (Vec<_>, Vec<_>) = self.unmapped.drain(..).unzip();
        match csv::find_roles(&mut files).and_then(|_| csv::correct_keys(&mut files)) {
            // Tables that need a mapping may well fail such a load.
            Ok(()) | Err(Error::Data(_)) => {}
            Err(error) => return Err(error),
        }
        for (draft, file) in drafts.into_iter().zip(&files) {
            let (draft, Some(table)) = (&mut self.drafts[draft], file.table()) else { continue };
            let width = draft.columns.len();
            draft.unmapped_ends = table.ends().filter(|ends| ends.iter().all(|&end| end < width));
            draft.unmapped_key = table.found_key().filter(|&key| key < width);
        }
        Ok(())
    }

    /// The names of a workbook's sheets. Any other file is one table that has no name.
    fn sheets(&self, source: &Source) -> Result<Vec<Option<String>>> {
        let as_tables = LoadOptions { is_mapped: true, ..self.options.clone() };
        let start = source.name() + "[";
        let sheet = |file: &DataFile| {
            Some(file.input.name.strip_prefix(&start)?.strip_suffix(']')?.to_owned())
        };
        Ok(DataFile::open_all(source, &as_tables)?.iter().map(sheet).collect())
    }

    fn add_other_file(&mut self, file: &DataFile, path: String) {
        let applies = |(name, _): &&(String, String)| match &file.format {
            Format::Csv(table) => table.has_column(name),
            _ => !self.options.columns.iter().any(|(own, _)| own == name && own.contains(':')),
        };
        let columns = file.options.columns.iter().filter(applies).cloned().collect();
        if self.files.iter().all(|other| other.path != path) {
            self.files.push(OtherFile {
                path,
                format: file.describe(),
                types: file.types.clone(),
                columns,
            });
        }
    }

    fn add_database(
        &mut self,
        database: &Rc<SqliteFile>,
        source: &Source,
        path: &str,
    ) -> Result<()> {
        self.left_out.extend(
            declared::left_out(database)
                .into_iter()
                .map(|what| format!("in {}, {what}", quoted(path))),
        );
        for table in &database.schema.tables {
            let relation = self.open(&Entry::objects(source.clone()).table(&table.name))?;
            self.add_draft(table.name.clone(), source, path, Some(table.name.clone()), relation);
            if let Some(draft) = self.drafts.last_mut() {
                draft.database = Some(Rc::clone(database));
            }
        }
        Ok(())
    }

    fn open(&mut self, entry: &Entry) -> Result<Relation> {
        let mut relation = Relation::open(entry, &mut self.opened, self.options)?;
        let names = Name::of_columns(&relation.columns);
        let all = || 0..names.len();
        let references = all().filter(|&column| names[column].has_key_word()).collect();
        let unused = all().filter(|&own| relation.role(own) == Some(Role::Ignored)).collect();
        settle(&mut [Usage { relation: &mut relation, keys: Vec::new(), references, unused }])?;
        Ok(relation)
    }

    fn add_draft(
        &mut self,
        name: String,
        source: &Source,
        path: &str,
        part: Option<String>,
        relation: Relation,
    ) {
        if let Some(first) =
            self.drafts.last_mut().filter(|own| own.path == path && own.part == part)
        {
            return first
                .more_parts
                .extend((relation.columns == first.relation.columns).then_some(relation));
        }
        // A file's type says what its rows are better than its name does.
        let (name, more_types) = match source.types.split_first() {
            Some((first, rest)) if part.is_none() => (first.clone(), rest.to_vec()),
            _ => (name, source.types.clone()),
        };
        let column = |words| Column {
            words,
            is_foreign: false,
            filled: 0,
            has_text: false,
            is_measure: false,
        };
        self.drafts.push(Draft {
            space: unused_name(&name, |own| self.drafts.iter().any(|other| other.space == own)),
            words: Name::new(&name),
            name,
            more_types,
            path: path.to_owned(),
            part,
            database: None,
            columns: Name::of_columns(&relation.columns).into_iter().map(column).collect(),
            relation,
            more_parts: Vec::new(),
            unmapped_ends: None,
            unmapped_key: None,
            stray_ends: 0,
            rows: 0,
            null_words: [0; 2],
            key: None,
            false_key: None,
            links: Vec::new(),
            shape: Shape::Objects,
        });
    }

    /// `path` as the mapping file must give it.
    fn shown(&self, path: &Path) -> Result<String> {
        let seen_from_home = self.home.map(|home| seen_from(home, path)).transpose()?;
        let text = seen_from_home.as_deref().unwrap_or(path).to_str().map(str::to_owned);
        text.ok_or_else(|| {
            let message = "a mapping file can only name paths that are UTF-8; rename this one";
            DataError::new(&path.display().to_string(), None, message).into()
        })
    }
}

/// A file's name without `.csv` or `.csv.gz`.
fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem).to_owned()
}

/// The way from the folder `home` to `path`. An absolute path stays so, unless it is inside `home`.
fn seen_from(home: &Path, path: &Path) -> Result<PathBuf> {
    // `..` leads to a folder's real parent, so links must be resolved before it is used.
    let real = |folder: &Path| {
        Path::new(".").join(folder).canonicalize().map_err(|error| Error::file(folder, error))
    };
    let (home, folder) = (real(home)?, real(path.parent().unwrap_or(path))?);
    let shared =
        home.components().zip(folder.components()).take_while(|(one, other)| one == other).count();
    let ups = home.components().count() - shared;
    let way: PathBuf = match ups {
        1.. if path.is_absolute() => return Ok(path.to_owned()),
        _ if shared == 0 => folder,
        _ => std::iter::repeat_n(Component::ParentDir, ups)
            .chain(folder.components().skip(shared))
            .collect(),
    };
    Ok(way.join(path.file_name().unwrap_or_default()))
}
