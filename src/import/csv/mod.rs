//! CSV: plain, or with the headers of Neo4j, Gremlin or APOC.
//!
//! A file is read in three steps. Its first lines give the [`layout`] and the [`header`]. Then
//! [`settle()`] decides what those leave open, such as each column's type, from all the rows and from
//! the other files of the load. A last pass [`write`]s the rows.

mod batch;
mod cells;
mod grid;
mod header;
mod layout;
mod lists;
mod nulls;
mod record;
mod rows;
mod settle;
mod stored;
mod survey;
mod views;
mod write;

use std::collections::BTreeSet;

use header::{Column, Family, Header};
use layout::{Found, Grounds, Layout};
pub(crate) use record::is_padding;
pub(super) use settle::{correct_keys, find_roles, settle};
pub(super) use write::{EndSurvey, RowHashes};

use super::LoadOptions;
use super::file::Head;
use super::input::Input;
use super::loader::is_type_name;
use super::overrides::{Role, place_name};
use super::reading::{List, Reading};
use super::summary::Remarks;
use crate::Result;
use crate::error::{Cure, Message, message};
use crate::text::{excerpt, quoted};
use crate::value::{Sort, fold_name};

/// The cure where [`Table::may_hold_objects`].
pub(super) fn objects_instead() -> Message {
    message!(
        "if its rows are objects, and `from` and `to` are ordinary columns, give {}",
        Cure::column("id", "id")
    )
}

/// What is known of a CSV file before its rows are loaded.
#[derive(Clone)]
pub(super) struct Table {
    pub sort: Sort,
    family: Family,
    layout: Layout,
    columns: Vec<Column>,
    options: LoadOptions,
    grounds: Grounds,
    /// What to say of a guessed layout, unless another file turns out to hold its header.
    guesses: Remarks,
    has_borrowed_header: bool,
    /// Whether its format has types and nulls of its own, as JSON and Parquet do.
    is_typed: bool,
    /// A row may stop short of the unnamed columns after these.
    named_width: usize,
    /// The column with Gephi's `Directed` and `Undirected`.
    directions: Option<String>,
    /// The types that its name gives to every row.
    types: Vec<String>,
    /// The words among `id`, `source` and `target` by which an option has meant a role's column.
    role_names: Vec<&'static str>,
    /// For the key, the source and the target: whether a composite one has no mark between its parts.
    runs_parts_together: [bool; 3],
    /// In a file of both objects and links: the column that only the links' rows fill.
    link_marker: Option<usize>,
    /// The same file as a table of its links, if this is the table of its objects.
    links: Option<Box<Table>>,
}

impl Table {
    /// It succeeds for a table with no key and no ends too: see [`has_roles`](Self::has_roles).
    pub(super) fn recognise(
        head: &Head,
        input: &Input,
        options: &LoadOptions,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let mut guesses = Remarks::default();
        let Found { layout, header: Header { family, sort, columns }, grounds } =
            layout::find(head, input, options, &mut guesses)?;
        let named_width =
            layout.headings.iter().rposition(|own| !own.is_empty()).map_or(0, |last| last + 1);
        let mut table = Self {
            sort,
            family,
            layout,
            columns,
            options: options.clone(),
            grounds,
            guesses,
            has_borrowed_header: false,
            is_typed: false,
            named_width,
            directions: None,
            types: Vec::new(),
            role_names: Vec::new(),
            runs_parts_together: [false; 3],
            link_marker: None,
            links: None,
        };
        table.check_columns();
        if table.grounds == Grounds::Stated {
            remarks.append(std::mem::take(&mut table.guesses));
        }
        Ok(table)
    }

    fn check_columns(&mut self) {
        let mut names = BTreeSet::new();
        for (place, column) in self.columns.iter_mut().enumerate() {
            match column.role {
                Role::Type
                    if self.options.type_attribute(self.sort).is_some() && !column.is_chosen =>
                {
                    column.role = Role::Attribute;
                    column.reading.get_or_insert(Reading::TEXT);
                }
                Role::Label if self.family == Family::Gremlin && self.sort == Sort::Object => {
                    let list = self
                        .options
                        .list_separator
                        .map_or(List::EscapedSemicolons, List::Separated);
                    column.reading = Some(Reading { list: Some(list), ..Reading::TEXT });
                }
                // APOC names an attribute once for the objects and once for the links.
                Role::Attribute
                    if !names.insert(fold_name(&column.name)) && self.family != Family::Apoc =>
                {
                    self.guesses.warn(message!(
                        "two columns are named {}; their values join in one attribute, unless one is given {}",
                        quoted(&column.name),
                        Cure::column(&place_name(place), &format!("name({}_2)", excerpt(&column.name)))
                    ));
                }
                _ => {}
            }
        }
        // A table such as `id,source_id,target_id` is objects by the rules, and more often links.
        let is_unchosen_key = |own: &Column| matches!(own.role, Role::Key(_)) && !own.is_chosen;
        if self.family == Family::Plain
            && self.columns.iter().any(is_unchosen_key)
            && let Some(ends) = layout::likely_ends(&self.layout.headings)
            && let [source, target] = ends.map(|place| &self.columns[place])
            && !source.is_chosen
        {
            self.guesses.note(message!(
                "its rows are objects, since it has `id`; {} {} makes them links",
                Cure::column(&source.name, "source"),
                Cure::column(&target.name, "target")
            ));
        }
    }

    /// Whether it is known which columns are its key or its ends.
    pub(super) fn has_roles(&self) -> bool {
        !matches!(self.grounds, Grounds::Lacking(_))
    }

    pub(super) fn starts_with_header(&self) -> bool {
        self.grounds == Grounds::Stated && self.layout.has_header && !self.layout.has_title
    }

    /// Whether its headings are LDBC's, such as `Person.id`.
    pub(super) fn names_spaces(&self) -> bool {
        self.grounds == Grounds::SpaceNames
    }

    pub(super) fn has_header_of(&self, other: &Self) -> bool {
        self.layout.headings == other.layout.headings
    }

    /// The places of the columns that make up its key, its source and its target.
    fn name_columns(&self) -> [Vec<usize>; 3] {
        let mut places = [const { Vec::new() }; 3];
        for (place, column) in self.columns.iter().enumerate() {
            match column.role {
                Role::Key(_) => places[0].push(place),
                Role::Source(_) => places[1].push(place),
                Role::Target(_) => places[2].push(place),
                _ => {}
            }
        }
        places
    }

    /// The column of its key, if the ends of the load's links have shown it.
    pub(super) fn found_key(&self) -> Option<usize> {
        let is_found = self.sort == Sort::Object && self.grounds == Grounds::Guessed;
        self.name_columns()[0].first().copied().filter(|_| is_found)
    }

    /// The columns of its source and its target, if it has one for each.
    pub(super) fn ends(&self) -> Option<[usize; 2]> {
        match self.name_columns().each_ref().map(Vec::as_slice) {
            [_, &[source], &[target]] => Some([source, target]),
            _ => None,
        }
    }

    /// Whether its rows could be those of a table, and not lines of prose.
    pub(super) fn is_delimited(&self) -> bool {
        let is_name = |own: &String| own.split_whitespace().count() <= 4;
        self.layout.syntax.delimiter != record::BLANKS
            && !self.layout.has_title
            && self.named_width > 1
            && self.layout.headings.iter().all(is_name)
    }

    /// A name by which an option can mean the first of `places`, and no other column.
    fn option_name(&self, places: &[usize]) -> String {
        let Some(&place) = places.first() else { return "NAME".to_owned() };
        let (name, heading) = (&self.columns[place].name, &self.layout.headings[place]);
        let name = if name.is_empty() { heading } else { name };
        let is_shared = self.layout.headings.iter().filter(|own| *own == heading).count() > 1;
        if is_shared { place_name(place) } else { name.clone() }
    }

    fn key_name(&self) -> String {
        self.option_name(&self.name_columns()[0])
    }

    pub(super) fn end_names(&self) -> (String, String) {
        let [_, sources, targets] = self.name_columns();
        (self.option_name(&sources), self.option_name(&targets))
    }

    /// Whether only `from` and `to`, which are as often dates or places, make its rows links.
    pub(super) fn may_hold_objects(&self) -> bool {
        let has = |name: &str, role: Role| {
            self.columns.iter().any(|own| own.role == role && own.name.eq_ignore_ascii_case(name))
        };
        let is_chosen = |own: &Column| own.is_chosen && matches!(own.role, Role::Source(_));
        self.family == Family::Plain
            && has("id", Role::Attribute)
            && has("from", Role::Source(String::new()))
            && !self.columns.iter().any(is_chosen)
    }

    /// Every name by which an option may know a column.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        let names = self.columns.iter().map(|column| &column.name);
        names.chain(&self.layout.headings).map(String::as_str)
    }

    /// Whether an option that names `name` means one of its columns.
    pub(super) fn has_column(&self, name: &str) -> bool {
        let name = fold_name(name.trim());
        let mut columns = self.columns.iter().zip(&self.layout.headings).enumerate();
        self.role_names.contains(&&*name)
            || columns.any(|(place, (column, heading))| {
                header::option_names(heading, column, place)
                    .iter()
                    .any(|own| fold_name(own) == name)
            })
    }

    /// The names of its ordinary columns.
    pub(super) fn attribute_names(&self) -> impl Iterator<Item = &str> {
        let ordinary = self.columns.iter().filter(|column| column.role == Role::Attribute);
        ordinary.map(|column| column.name.as_str())
    }

    /// The name that it would give the type attribute, and whether that column holds labels.
    pub(super) fn type_name(&self) -> Option<(&str, bool)> {
        match self.columns.iter().find(|column| matches!(column.role, Role::Type | Role::Label)) {
            Some(column) if column.name.is_empty() => None,
            Some(column) => Some((&column.name, column.role == Role::Label)),
            None => self
                .attribute_names()
                .find(|name| is_type_name(self.sort, name))
                .map(|name| (name, true)),
        }
    }

    pub(super) fn describe(&self) -> String {
        let family = match self.family {
            _ if !self.layout.has_header && !self.has_borrowed_header => "CSV with no header",
            Family::Apoc => "APOC CSV",
            Family::Plain => "plain CSV",
            Family::Gremlin => "Gremlin CSV",
            Family::Neo4j => "Neo4j CSV",
        };
        match self.layout.syntax.delimiter {
            b',' => family.to_owned(),
            b'\t' => format!("{family}, split at tabs"),
            record::BLANKS => format!("{family}, split at blanks"),
            other => format!("{family}, split at {}", quoted(&char::from(other).to_string())),
        }
    }
}
