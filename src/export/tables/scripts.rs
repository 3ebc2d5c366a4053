//! The script that creates and fills the portable tables on each engine.

use super::Survey;
use super::layout::{Cell, Content, Table};
use crate::value::Sort;

/// A PostgreSQL index entry holds about 2,700 bytes, and some of ours hold two texts.
const LONGEST_INDEXED_TEXT: usize = 1300;
/// What DuckDB accepts by default.
const DUCKDB_LINE_BYTES: usize = 2_000_000;

/// Each script's file name and text.
pub(super) fn all(files: &[(&Table, Survey)]) -> [(&'static str, String); 3] {
    let each = |part: fn(&Table, &Survey) -> String| {
        files.iter().map(|(table, survey)| part(table, survey)).collect::<Vec<_>>().join("\n")
    };
    let names: Vec<_> = files.iter().map(|(table, _)| table.name).collect();
    let postgres = format!(
        "-- Run from this folder: psql -f load-postgres.sql DATABASE\n\
         \\set ON_ERROR_STOP on\nSET client_encoding = 'UTF8';\nBEGIN;\n\n{}\nCOMMIT;\n\
         VACUUM ANALYZE {};\n",
        each(postgres),
        names.join(", ")
    );
    let duckdb = format!(
        "-- Run from this folder: duckdb DATABASE < load-duckdb.sql\nBEGIN;\n\n{}\nCOMMIT;\n",
        each(duckdb)
    );
    let spark = format!("-- Run from this folder: spark-sql -f load-spark.sql\n\n{}", each(spark));
    [("load-postgres.sql", postgres), ("load-duckdb.sql", duckdb), ("load-spark.sql", spark)]
}

fn list(table: &Table, describe: impl Fn(&str, Cell) -> String) -> String {
    table.columns.iter().map(|&(name, cell)| describe(name, cell)).collect::<Vec<_>>().join(", ")
}

fn type_name<'a>(cell: Cell, real: &'a str, text: &'a str) -> &'a str {
    match cell {
        Cell::Id | Cell::Integer => "BIGINT",
        Cell::Real => real,
        Cell::Name | Cell::Text => text,
    }
}

fn create(table: &Table, text: &str) -> String {
    let columns = list(table, |name, cell| {
        let required = if matches!(cell, Cell::Id | Cell::Name) { " NOT NULL" } else { "" };
        format!("{name} {}{required}", type_name(cell, "DOUBLE PRECISION", text))
    });
    format!("CREATE TABLE {} ({columns});\n", table.name)
}

fn postgres(table: &Table, survey: &Survey) -> String {
    let name = table.name;
    // Compiled SQL compares in this collation, and can use only an index that has it too.
    let mut script = create(table, "TEXT COLLATE \"C\"");
    script += &format!("\\copy {name} FROM '{}' (FORMAT csv, HEADER)\n", table.file());
    if table.content == Content::Items {
        script += &format!("ALTER TABLE {name} ADD PRIMARY KEY (id);\n");
    }
    let text_fits = survey.longest_text <= LONGEST_INDEXED_TEXT;
    let indexes: &[&str] = match (table.content, table.sort, text_fits) {
        (Content::Items, Sort::Object, _) => &[],
        (Content::Items, Sort::Link, _) | (Content::Types, Sort::Link, false) => {
            &["(source, target) INCLUDE (id)", "(target, source) INCLUDE (id)"]
        }
        (Content::Types, Sort::Object, true) => &["(type, id)"],
        (Content::Types, Sort::Link, true) => {
            &["(type, source, target) INCLUDE (id)", "(type, target, source) INCLUDE (id)"]
        }
        (Content::Values, _, true) => &[
            "(name, id)",
            "(name, integer_value) INCLUDE (id) WHERE integer_value IS NOT NULL",
            "(name, real_value) INCLUDE (id) WHERE real_value IS NOT NULL",
            "(name, text_value) INCLUDE (id) WHERE text_value IS NOT NULL",
        ],
        (Content::Types, Sort::Object, false) => &["(id)"],
        (Content::Values, _, false) => &["(id)", "(integer_value)", "(real_value)"],
    };
    script.extend(indexes.iter().map(|index| format!("CREATE INDEX ON {name} {index};\n")));
    script
}

fn duckdb(table: &Table, survey: &Survey) -> String {
    // A line has at most two texts, which quoting at most doubles.
    let line = 4 * survey.longest_text + 100;
    let limit = if line > DUCKDB_LINE_BYTES {
        format!(", MAX_LINE_SIZE {line}, BUFFER_SIZE {}", 2 * line)
    } else {
        String::new()
    };
    format!(
        "{}COPY {} FROM '{}' (\n  HEADER, AUTO_DETECT false, DELIMITER ',', QUOTE '\"', ESCAPE '\"', \
         NEW_LINE '\\n', ALLOW_QUOTED_NULLS false{limit});\n",
        create(table, "TEXT"),
        table.name,
        table.file()
    )
}

fn spark(table: &Table, survey: &Survey) -> String {
    let (name, file) = (table.name, table.file());
    let columns =
        list(table, |name, cell| format!("{name} {}", type_name(cell, "DOUBLE", "STRING")));
    // Spark reads empty text as NULL.
    let cells = list(table, |name, cell| match cell {
        Cell::Name => format!("coalesce({name}, '')"),
        Cell::Text => {
            format!("if(integer_value IS NULL AND real_value IS NULL, coalesce({name}, ''), NULL)")
        }
        _ => name.to_owned(),
    });
    // Without `multiLine`, many tasks can share one file. With a location, a session whose catalog
    // is not kept can load again over the files that an earlier one left.
    format!(
        "CREATE TABLE {name} ({columns}) USING parquet LOCATION '{name}';\n\
         CREATE OR REPLACE TEMPORARY VIEW qg_file ({columns}) USING csv OPTIONS (\n  \
         path '{file}', header true, escape '\"', lineSep '\\n', multiLine {}, mode 'FAILFAST');\n\
         INSERT OVERWRITE {name} SELECT {cells} FROM qg_file;\n",
        survey.has_line_break
    )
}
