//! Proximity's data XML, the one format that holds ids, rows and containers.

use std::io::{self, Write};

use super::ExportSummary;
use super::attribute::{Attribute, Class};
use super::graph::Graph;
use super::spelling::{Escaper, plain};
use crate::import::conventions::{INSTRUCTION_TARGET, is_type_name, quoted, type_setting};
use crate::value::Sort;
use crate::{Error, Result, Value};

pub(super) fn write(graph: &Graph<'_>, out: &mut dyn Write) -> Result<ExportSummary> {
    let whole = "SELECT (SELECT count(*) FROM object) + (SELECT count(*) FROM link)
                      + (SELECT count(*) FROM subgraph_item) + sum(number_count + text_count) FROM attribute";
    graph.expect_steps(graph.root.is_none().then(|| graph.number(whole)).transpose()?);
    let mut writer =
        Writer { graph, out, escaper: Escaper::default(), summary: ExportSummary::default() };
    writer.document()?;
    let Writer { mut summary, escaper, .. } = writer;
    let any = |table: &str, test: String| {
        graph.number(&format!("SELECT EXISTS (SELECT 1 FROM {table} WHERE {test})"))
    };
    if any("object_key", graph.has(Sort::Object, "item"))? > 0 {
        summary.warnings.push(
            "Proximity XML holds keys only as attributes, so links that are loaded later cannot name them; --format csv keeps them".to_owned(),
        );
    }
    if any("container", format!("query IS NOT NULL AND {}", graph.has_container("id")))? > 0 {
        summary
            .warnings
            .push("Proximity XML cannot hold the query that made a container".to_owned());
    }
    summary.warnings.extend(escaper.warning());
    Ok(summary)
}

struct Writer<'a> {
    graph: &'a Graph<'a>,
    out: &'a mut dyn Write,
    escaper: Escaper,
    summary: ExportSummary,
}

/// Whose attributes are being written.
struct Owner {
    element: &'static str,
    item_type: Option<&'static str>,
    /// An SQL test that `item` is exported.
    has_item: String,
}

fn item_type(sort: Sort) -> &'static str {
    if sort == Sort::Object { "O" } else { "L" }
}

impl Writer<'_> {
    fn put(
        &mut self,
        write: impl FnOnce(&mut dyn Write, &mut Escaper) -> io::Result<()>,
    ) -> Result<()> {
        write(self.out, &mut self.escaper).map_err(Error::Output)
    }

    fn line(&mut self, text: std::fmt::Arguments<'_>) -> Result<()> {
        writeln!(self.out, "{text}").map_err(Error::Output)
    }

    fn document(&mut self) -> Result<()> {
        let graph = self.graph;
        let of_objects = Attribute::of_items(graph.connection, Sort::Object)?;
        let of_links = Attribute::of_items(graph.connection, Sort::Link)?;
        let sides = [(Sort::Object, of_objects), (Sort::Link, of_links)];
        self.line(format_args!(r#"<?xml version="1.0" encoding="UTF-8"?>"#))?;
        self.line(format_args!(r#"<!DOCTYPE PROX3DB SYSTEM "prox3db.dtd">"#))?;
        self.name_type_attributes(&sides)?;
        self.line(format_args!("<PROX3DB>"))?;
        self.items()?;
        self.line(format_args!("  <ATTRIBUTES>"))?;
        for (sort, attributes) in &sides {
            let has_item = graph.has(*sort, "item");
            self.attributes(
                &Owner { element: "ATTRIBUTE", item_type: Some(item_type(*sort)), has_item },
                attributes,
            )?;
        }
        let owner = Owner {
            element: "ATTRIBUTE",
            item_type: Some("C"),
            has_item: graph.has_container("item"),
        };
        self.attributes(&owner, &Attribute::of(graph.connection, "container", None)?)?;
        self.line(format_args!("  </ATTRIBUTES>\n  <CONTAINERS>"))?;
        self.containers(
            &graph.root.map_or("parent IS NULL".to_owned(), |id| format!("id = {id}")),
        )?;
        self.line(format_args!("  </CONTAINERS>\n</PROX3DB>"))
    }

    /// Other readers pass over a processing instruction.
    fn name_type_attributes(&mut self, sides: &[(Sort, Vec<Attribute>)]) -> Result<()> {
        let types =
            sides.iter().filter_map(|(sort, attributes)| Some((*sort, &attributes.first()?.name)));
        let unusual: Vec<_> = types.filter(|(sort, name)| !is_type_name(*sort, name)).collect();
        if unusual.is_empty() {
            return Ok(());
        }
        self.put(|out, escaper| {
            write!(out, "<?{INSTRUCTION_TARGET}")?;
            unusual
                .iter()
                .try_for_each(|(sort, name)| escaper.attribute(out, type_setting(*sort), name))?;
            writeln!(out, "?>")
        })
    }

    fn items(&mut self) -> Result<()> {
        let graph = self.graph;
        self.line(format_args!("  <OBJECTS>"))?;
        let select =
            format!("SELECT id FROM object WHERE {} ORDER BY id", graph.has(Sort::Object, "id"));
        graph.each_row("writing objects", &select, |row| {
            self.summary.objects += 1;
            self.line(format_args!(r#"    <OBJECT ID="{}"/>"#, row.get::<_, i64>(0)?))
        })?;
        self.line(format_args!("  </OBJECTS>\n  <LINKS>"))?;
        let select = format!(
            "SELECT id, source, target FROM link WHERE {} ORDER BY id",
            graph.has(Sort::Link, "id")
        );
        graph.each_row("writing links", &select, |row| {
            let (id, source, target): (i64, i64, i64) = row.try_into()?;
            self.summary.links += 1;
            self.line(format_args!(r#"    <LINK ID="{id}" O1-ID="{source}" O2-ID="{target}"/>"#))
        })?;
        self.line(format_args!("  </LINKS>"))
    }

    fn attributes(&mut self, owner: &Owner, attributes: &[Attribute]) -> Result<()> {
        for attribute in attributes {
            let Some((name, _)) = &attribute.row else {
                self.attribute(owner, attribute)?;
                continue;
            };
            let is_column =
                |other: &&Attribute| other.row.as_ref().is_some_and(|(own, _)| own == name);
            let mut columns: Vec<_> = attributes.iter().filter(is_column).collect();
            let is_first = columns.first().is_some_and(|first| first.id == attribute.id);
            columns.sort_by_key(|column| column.row.as_ref().map(|(_, place)| *place));
            if columns.iter().any(|column| column.classes.len() > 1) {
                self.attribute(owner, attribute)?;
                self.summary.warnings.extend(is_first.then(|| {
                    format!(
                        "a column of {} mixes types, so each column is an attribute of its own",
                        quoted(name)
                    )
                }));
            } else if is_first {
                self.rows(owner, name, &columns)?;
            }
        }
        Ok(())
    }

    /// An element has one type, so an attribute that mixes types takes several. Going by position
    /// keeps each item's values in order.
    fn attribute(&mut self, owner: &Owner, attribute: &Attribute) -> Result<()> {
        let order = if attribute.classes.len() > 1 {
            "position, typeof(value), item"
        } else {
            "item, position"
        };
        let select = format!(
            "SELECT item, value FROM {} WHERE {} ORDER BY {order}",
            attribute.values, owner.has_item
        );
        let mut open = None;
        self.graph.each_row("writing attributes", &select, |row| {
            let (item, value): (i64, Value) = row.try_into()?;
            let class = Class::of(&value);
            if open != Some(class) {
                if open.replace(class).is_some() {
                    self.close(owner)?;
                }
                self.open(owner, &attribute.name, data_type(attribute, Some(class)))?;
            }
            self.row(item, &[Some(value)])
        })?;
        if open.is_none() {
            self.open(
                owner,
                &attribute.name,
                data_type(attribute, attribute.classes.first().copied()),
            )?;
        }
        self.close(owner)
    }

    fn rows(&mut self, owner: &Owner, name: &str, columns: &[&Attribute]) -> Result<()> {
        let declare = |column: &&Attribute| {
            let own =
                column.name.splitn(name.matches('.').count() + 2, '.').last().unwrap_or_default();
            format!("{own}:{}", data_type(column, column.classes.first().copied()))
        };
        self.open(owner, name, &columns.iter().map(declare).collect::<Vec<_>>().join(","))?;
        let parts: Vec<_> = columns
            .iter()
            .enumerate()
            .map(|(place, column)| {
                format!("SELECT item, position, {place} AS place, value FROM {}", column.values)
            })
            .collect();
        // SQLite joins at most 500 parts in one compound.
        let groups: Vec<_> = parts
            .chunks(100)
            .map(|own| format!("SELECT * FROM ({})", own.join(" UNION ALL ")))
            .collect();
        let select = format!(
            "SELECT * FROM ({}) WHERE {} ORDER BY item, position",
            groups.join(" UNION ALL "),
            owner.has_item
        );
        let (mut current, mut cells) = (None, vec![None; columns.len()]);
        self.graph.each_row("writing attributes", &select, |row| {
            let (item, position, place, value): (i64, i64, usize, Value) = row.try_into()?;
            if let Some((finished, _)) =
                current.replace((item, position)).filter(|last| *last != (item, position))
            {
                self.row(finished, &cells)?;
                cells.fill(None);
            }
            cells[place] = Some(value);
            Ok(())
        })?;
        if let Some((item, _)) = current {
            self.row(item, &cells)?;
        }
        self.close(owner)
    }

    fn open(&mut self, owner: &Owner, name: &str, data_type: &str) -> Result<()> {
        self.put(|out, escaper| {
            write!(out, "    <{}", owner.element)?;
            escaper.attribute(out, "NAME", name)?;
            owner.item_type.iter().try_for_each(|own| escaper.attribute(out, "ITEM-TYPE", own))?;
            escaper.attribute(out, "DATA-TYPE", data_type)?;
            writeln!(out, ">")
        })
    }

    fn close(&mut self, owner: &Owner) -> Result<()> {
        self.line(format_args!("    </{}>", owner.element))
    }

    fn row(&mut self, item: i64, cells: &[Option<Value>]) -> Result<()> {
        self.put(|out, escaper| {
            write!(out, r#"      <ATTR-VALUE ITEM-ID="{item}">"#)?;
            for cell in cells {
                out.write_all(b"<COL-VALUE>")?;
                escaper.text(out, &cell.as_ref().map(plain).unwrap_or_default())?;
                out.write_all(b"</COL-VALUE>")?;
            }
            out.write_all(b"</ATTR-VALUE>\n")
        })
    }

    fn containers(&mut self, test: &str) -> Result<()> {
        let connection = self.graph.connection;
        let mut statement = connection.prepare(&format!(
            "SELECT id, name, subgraph_count > 0 FROM container WHERE {test} ORDER BY id"
        ))?;
        for row in statement.query_map([], |row| <(i64, String, bool)>::try_from(row))? {
            let (id, name, has_members) = row?;
            self.summary.containers += 1;
            self.put(|out, escaper| {
                out.write_all(b"    <CONTAINER")?;
                escaper.attribute(out, "NAME", &name)?;
                writeln!(out, r#" ID="{id}">"#)
            })?;
            if has_members {
                self.members(id)?;
            }
            let owner =
                Owner { element: "SUBG-ATTRIBUTE", item_type: None, has_item: "true".to_owned() };
            let attributes = Attribute::of(connection, "subgraph", Some(id))?;
            if !attributes.is_empty() {
                self.line(format_args!("    <SUBG-ATTRIBUTES>"))?;
                self.attributes(&owner, &attributes)?;
                self.line(format_args!("    </SUBG-ATTRIBUTES>"))?;
            }
            self.containers(&format!("parent = {id}"))?;
            self.line(format_args!("    </CONTAINER>"))?;
        }
        Ok(())
    }

    fn members(&mut self, container: i64) -> Result<()> {
        let select = format!(
            "SELECT subgraph, item, sort = 'object', name FROM subgraph_item AS i
             CROSS JOIN container_element AS e ON e.container = i.container AND e.position = i.element
             WHERE i.container = {container} ORDER BY subgraph, element, item"
        );
        self.line(format_args!("    <SUBG-ITEMS>"))?;
        self.graph.each_row("writing containers", &select, |row| {
            let (subgraph, item, is_object, name): (i64, i64, bool, String) = row.try_into()?;
            let item_type = item_type(if is_object { Sort::Object } else { Sort::Link });
            self.put(|out, escaper| {
                write!(
                    out,
                    r#"      <ITEM SUBG-ID="{subgraph}" ITEM-ID="{item}" ITEM-TYPE="{item_type}""#
                )?;
                escaper.attribute(out, "NAME", &name)?;
                writeln!(out, "/>")
            })
        })?;
        self.line(format_args!("    </SUBG-ITEMS>"))
    }
}

/// The declared type, if values of `class` fit it.
fn data_type(attribute: &Attribute, class: Option<Class>) -> &str {
    match (attribute.declared.as_deref(), class) {
        (Some(own), None)
        | (Some(own @ ("int" | "oid")), Some(Class::Integer))
        | (Some(own @ "flt"), Some(Class::Real))
        | (Some(own @ ("chr" | "date" | "timestamp")), Some(Class::Text)) => own,
        (_, Some(Class::Integer)) => "lng",
        (_, Some(Class::Real)) => "dbl",
        _ if attribute.is_boolean => "bit",
        _ => "str",
    }
}
