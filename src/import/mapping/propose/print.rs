//! Writing the drafts as a mapping file, with the evidence in its comments.

use super::draft::{Basis, Draft, Link, NULL_WORDS, Shape};
use super::shape::is_loose;
use super::tables::{OtherFile, Tables};
use crate::import::LoadOptions;
use crate::import::mapping::file::{options, string, strings};
use crate::import::overrides::{Override, Role, new_name, place_name, place_or_name, settings};
use crate::import::reading::Kind;
use crate::text::{counted, excerpt, grouped, listed, printable, quoted};

const COMMENT_WIDTH: usize = 100;

const INTRODUCTION: &str = r#"# A mapping from tables to a graph. Load it as you would a data file.
# Paths start at this file's folder. Any entry may also have, for example:
#   columns = { zip = "string", photo = "ignore" }
#   rename = { cust_name = "name" }
#   only = ["name", "city"]
"#;

pub(super) fn print(tables: &Tables, is_space_shared: bool, options: &LoadOptions) -> String {
    let drafts = &tables.drafts;
    let has_edge_lists = drafts.iter().any(|draft| draft.usual_ends().is_some());
    let mut page = Page { text: INTRODUCTION.to_owned(), drafts, is_space_shared, has_edge_lists };
    let settings = options::write(options);
    if !(settings.is_empty() && tables.left_out.is_empty()) {
        page.line("");
    }
    tables.left_out.iter().for_each(|what| page.comment(&format!("Left out: {what}.")));
    settings.iter().for_each(|(name, value)| page.set(name, value));
    for shape in [Shape::Objects, Shape::Links, Shape::File] {
        drafts.iter().filter(|draft| draft.shape == shape).for_each(|draft| page.entry(draft));
    }
    tables.files.iter().for_each(|file| page.other_file(file));
    page.text
}

struct Page<'a> {
    text: String,
    drafts: &'a [Draft],
    is_space_shared: bool,
    /// Beside lists of edges, a column `type` holds types, as it does when they are loaded directly.
    has_edge_lists: bool,
}

impl Page<'_> {
    fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }

    fn set(&mut self, name: &str, value: &str) {
        self.line(&format!("{name} = {value}"));
    }

    fn comment(&mut self, text: &str) {
        let mut line = String::from("#");
        for word in printable(text).split(' ') {
            if line.len() > 1 && line.chars().count() + 1 + word.chars().count() > COMMENT_WIDTH {
                self.line(&std::mem::replace(&mut line, "#".to_owned()));
            }
            line.extend([" ", word]);
        }
        self.line(&line);
    }

    fn entry(&mut self, draft: &Draft) {
        self.line("");
        let columns = (0..draft.columns.len()).map(|column| describe_column(draft, column));
        self.comment(&format!("{}: {}.", counted(draft.rows, "row"), listed(columns)));
        let heading = match draft.shape {
            Shape::Objects => "[[objects]]",
            Shape::Links => {
                self.comment("Each row refers to two objects, and is a link between them.");
                "[[links]]"
            }
            Shape::File => {
                self.comment(
                    "Its ends are not all in one table, so they are looked up among all objects.",
                );
                "[[files]]"
            }
        };
        self.line(heading);
        let is_typed =
            |&own: &usize| self.has_edge_lists && draft.columns[own].filled == draft.rows;
        let type_column = draft.column_with_role(|role| *role == Role::Type);
        let type_column = type_column.or(draft.column_named("type").filter(is_typed));
        let own_type = type_column.is_none().then_some(&draft.name);
        let types: Vec<_> = own_type.into_iter().chain(&draft.more_types).collect();
        if !types.is_empty() {
            self.set("type", &strings(&types));
        }
        match (&draft.part, draft.shape) {
            (Some(sheet), Shape::File) => {
                self.set("file", &string(&format!("{}[{sheet}]", draft.path)))
            }
            (part, _) => {
                self.set("file", &string(&draft.path));
                part.iter().for_each(|part| self.set("table", &string(part)));
            }
        }
        if let (Some(column), false) = (type_column, draft.shape == Shape::File) {
            self.set("type_column", &columns_of(draft, &[column]));
        }
        self.reading(draft);
        match draft.shape {
            Shape::Objects => self.objects(draft, types.first().map_or("", |name| name.as_str())),
            Shape::Links => self.ends(draft),
            Shape::File => {}
        }
        if let (stray @ 1.., Some(ends)) = (draft.stray_ends, draft.unmapped_ends) {
            let (ends, rows) = (draft.relation.show(&ends), counted(stray, "row"));
            self.comment(&format!(
                "{ends} are named like a link's ends; in {rows} one of them names no object."
            ));
            if draft.shape == Shape::File {
                self.set("skip_invalid", "true");
            }
        }
    }

    /// The options that were given for its columns, and the words for no value that it uses.
    fn reading(&mut self, draft: &Draft) {
        let relation = &draft.relation;
        let (mut types, mut names) = (Vec::new(), Vec::new());
        for (index, name) in relation.columns.iter().enumerate() {
            let given =
                || settings(&relation.options, &[name, &place_or_name(&relation.columns, index)]);
            let is_kept = |text: &&str| match Override::parse(text) {
                Ok(Override::Reading(_) | Override::Role(Role::Ignored)) => true,
                other => other.is_ok() && draft.shape == Shape::File,
            };
            let column = columns_of(draft, &[index]);
            types.extend(given().find(is_kept).map(|text| (column.clone(), text)));
            names.extend(given().find_map(new_name).map(|text| (column, text)));
        }
        self.pairs("columns", &types);
        self.pairs("rename", &names);
        let found = NULL_WORDS.iter().zip(draft.null_words).filter(|(_, count)| *count > 0);
        let mut nulls = relation.options.nulls.clone();
        for (word, count) in found {
            self.comment(&format!("`{word}` stands in {} of text.", counted(count, "field")));
            nulls.push((*word).to_owned());
        }
        if nulls != relation.options.nulls {
            self.set("null", &strings(&nulls));
        }
    }

    /// The names in `pairs` are TOML already.
    fn pairs(&mut self, setting: &str, pairs: &[(String, &str)]) {
        let pairs: Vec<_> =
            pairs.iter().map(|(name, text)| format!("{name} = {}", string(text))).collect();
        if !pairs.is_empty() {
            self.set(setting, &format!("{{ {} }}", pairs.join(", ")));
        }
    }

    fn objects(&mut self, draft: &Draft, first_type: &str) {
        draft.false_key.iter().for_each(|reason| self.comment(reason));
        match &draft.key {
            Some(key) => {
                let (names, is_one) = (draft.relation.show(&key.columns), key.columns.len() == 1);
                let values = if draft.rows == 0 {
                    "there are no rows to check"
                } else {
                    "no two rows share a value"
                };
                self.comment(&match key.basis {
                    Basis::Declared => "The key is declared.".to_owned(),
                    Basis::Ends => format!("{names} holds the ends of links, and {values}."),
                    Basis::Name => format!("{names} is named like a key, and {values}."),
                    Basis::Place if is_one => format!("{names} comes first, and {values}."),
                    Basis::Place => format!("{names} come first, and taken together {values}."),
                });
                self.set("key", &columns_of(draft, &key.columns));
            }
            None => {
                self.comment("No key was found. Objects need one only if links name them by it.")
            }
        }
        let space = self.space(draft);
        if space != first_type {
            self.set("id_space", &string(space));
        }
        for link in &draft.links {
            self.line("");
            self.evidence(draft, link);
            let target = &self.drafts[link.target];
            let link_type = match draft.names(&link.columns)[..] {
                [column] => column,
                _ => &target.name,
            };
            let lines = ["[[objects.links]]".to_owned(), format!("type = {}", string(link_type))];
            let mark = if link.doubt.is_some() { "# " } else { "" };
            for line in lines.into_iter().chain(self.end(draft, link)) {
                self.line(&format!("{mark}{line}"));
            }
        }
    }

    fn ends(&mut self, draft: &Draft) {
        for (name, link) in ["from", "to"].into_iter().zip(draft.sure_links()) {
            self.evidence(draft, link);
            self.set(name, &format!("{{ {} }}", self.end(draft, link).join(", ")));
        }
    }

    fn space<'d>(&self, draft: &'d Draft) -> &'d str {
        // The keys of a list of edges were not checked against those of other tables.
        if self.is_space_shared
            && draft.database.is_none()
            && draft.key.is_some()
            && !is_loose(draft)
        {
            ""
        } else {
            &draft.space
        }
    }

    fn end(&self, draft: &Draft, link: &Link) -> Vec<String> {
        let mut settings = vec![
            format!("column = {}", columns_of(draft, &link.columns)),
            format!("objects = {}", string(self.space(&self.drafts[link.target]))),
        ];
        settings.extend(
            (!link.other_key.is_empty()).then(|| format!("key = {}", strings(&link.other_key))),
        );
        settings.extend((link.unmatched > 0).then(|| "skip_unmatched = true".to_owned()));
        settings
    }

    fn evidence(&mut self, draft: &Draft, link: &Link) {
        let (columns, target) =
            (draft.relation.show(&link.columns), quoted(&self.drafts[link.target].name));
        let name = match link.hint {
            None => format!("The foreign key {columns} is declared to refer to {target}"),
            Some(_) if link.columns.len() > 1 => {
                format!("{columns} are named like the key of {target}")
            }
            Some(hint) => format!("{columns} {} {target}", hint.phrase()),
        };
        let example = link.first_unmatched.iter().map(|text| format!(", but not {}", quoted(text)));
        let values = match link.filled {
            0 => "there are no values to check".to_owned(),
            filled => format!(
                "{} of {} found there{}",
                grouped(filled - link.unmatched),
                counted(filled, "value"),
                example.collect::<String>()
            ),
        };
        self.comment(&format!("{name}; {values}."));
        if let Some(doubt) = link.doubt {
            self.comment(&format!("Not used, since {doubt}. Uncomment it if it is right."));
        }
    }

    fn other_file(&mut self, file: &OtherFile) {
        self.line("");
        self.comment(&format!("This is {}, which says for itself what it holds.", file.format));
        self.line("[[files]]");
        if !file.types.is_empty() {
            self.set("type", &strings(&file.types));
        }
        self.set("file", &string(&file.path));
        let mut columns: Vec<(String, &str)> = Vec::new();
        for (name, setting) in &file.columns {
            columns.retain(|(earlier, _)| *earlier != string(name));
            columns.push((string(name), setting));
        }
        self.pairs("columns", &columns);
    }
}

/// A column that shares its name with another goes by its place.
fn columns_of(draft: &Draft, columns: &[usize]) -> String {
    let name = |&column: &usize| match &draft.relation.columns[column] {
        name if draft.relation.find(name) == Ok(column) => name.clone(),
        _ => place_name(column),
    };
    strings(&columns.iter().map(name).collect::<Vec<_>>())
}

fn describe_column(draft: &Draft, column: usize) -> String {
    let word = match draft.relation.reading(column).map(|reading| reading.kind) {
        Some(Kind::Integer) => " (int)",
        Some(Kind::Real | Kind::Number) => " (double)",
        Some(Kind::Boolean) => " (boolean)",
        Some(Kind::Date) => " (date)",
        Some(Kind::Text | Kind::Any) | None => "",
    };
    excerpt(&draft.relation.columns[column]) + word
}
