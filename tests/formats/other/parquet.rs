//! Parquet, as pandas and DuckDB write and read it.

use std::fs;

use qgraph::{ExportFormat, Query, RenderFormat, RenderOptions};

use super::Desk;
use super::damage::mutate;
use crate::support::*;

#[test]
fn every_type_that_duckdb_writes_loads() {
    let Some(desk) = Desk::with(&["duckdb"]) else { return };
    desk.run(
        r#"
import duckdb
duckdb.sql("""CREATE TABLE t AS SELECT 1 AS id, 'x' AS type, true AS ok, -3::TINYINT AS tiny, 4000000000::UINTEGER AS big,
    0.1::FLOAT AS single, 'inf'::DOUBLE AS far, -12.50::DECIMAL(9, 2) AS price, -1.5::DECIMAL(38, 10) AS wide,
    7::DECIMAL(38, 0) AS whole, DATE '1969-12-31' AS day, TIMESTAMP '9999-12-31 23:59:59' AS last,
    TIMESTAMPTZ '2003-08-25 16:30:00.25+02' AS instant, TIME '14:30:00' AS clock, '007' AS code,
    '6ba7b810-9dad-11d1-80b4-00c04fd430c8'::UUID AS uuid, ['a;b', NULL, ''] AS tags, [[1, 2], [3]] AS grid,
    {'town': 'Oslo', 'zips': [1]} AS home, MAP {'k': 1} AS pairs, '\\xFF'::BLOB AS bytes, INTERVAL 1 DAY AS span""")
duckdb.sql("INSERT INTO t (id, far, tags, grid) VALUES (2, 'nan', [], [[], [4]])")
for codec in ["uncompressed", "snappy", "gzip", "zstd", "lz4", "brotli"]:
    duckdb.sql(f"COPY t TO '{codec}.parquet' (COMPRESSION {codec})")
duckdb.sql("COPY (SELECT * REPLACE (big::BIGINT AS big) FROM t) TO 'v2.parquet' (PARQUET_VERSION v2)")
duckdb.sql("COPY (SELECT 1 AS id, 18446744073709551615::UBIGINT AS n) TO 'huge.parquet'")
"#,
    );
    for name in ["uncompressed", "snappy", "gzip", "zstd", "lz4", "v2"] {
        let loaded = desk.load(&format!("{name}.parquet"));
        assert_eq!(
            loaded.objects(),
            [
                ":'x' big=4000000000 clock='14:30:00' code='007' day='1969-12-31' far=inf grid=1 grid=2 grid=3 \
                 home.town='Oslo' home.zips=1 id=1 instant='2003-08-25T14:30:00.25Z' last='9999-12-31T23:59:59' \
                 ok='true' pairs.key='k' pairs.value=1 price=-12.5 single=0.1 tags='a;b' tags='' tiny=-3 \
                 uuid='6ba7b810-9dad-11d1-80b4-00c04fd430c8' whole=7 wide=-1.5",
                "grid=4 id=2",
            ],
            "{name}"
        );
        assert_says(loaded.report(), &["(Parquet)", "left out `bytes`, `span`"]);
    }
    let content = |name| fs::read(desk.path(name)).unwrap();
    assert_says(refusal(content("brotli.parquet")), &["Brotli"]);
    assert_says(refusal(content("huge.parquet")), &["line 1", "64-bit"]);
    let as_text = load_with(content("huge.parquet"), &columns(&[("n", "string")]));
    assert_eq!(as_text.values("n"), "'18446744073709551615'");
    assert_eq!(load(gzip(content("snappy.parquet"))).summary.objects, 2);
    assert_says(refusal(&content("snappy.parquet")[..500]), &["truncated"]);
}

#[test]
fn what_pandas_writes_loads() {
    let Some(desk) = Desk::with(&["pandas", "pyarrow"]) else { return };
    desk.run(
        r#"
import os, pandas
os.makedirs("g/links.parquet")
n = 9000
people = pandas.DataFrame({"id": range(n), "tags": [list(range(i % 3)) for i in range(n)],
                           "kind": pandas.Categorical(["a", "b", None] * (n // 3))})
people.set_index("id").to_parquet("g/people.parquet", row_group_size=7000)
links = pandas.DataFrame({"from": [0.0, 8999.0], "to": [1, 2], "at": pandas.to_datetime(["1969-12-31 23:59:59", None])})
links[:1].to_parquet("g/links.parquet/part-0.parquet", use_deprecated_int96_timestamps=True)
links[1:].to_parquet("g/links.parquet/part-1.parquet", index=False)
links[:0].to_parquet("g/links.parquet/part-2.parquet", index=False)
pandas.DataFrame({"source": [1, None], "target": [b"a", b"b"]}).to_parquet("gap.parquet")
"#,
    );
    let loaded = desk.load("g");
    let objects = loaded.objects();
    assert_eq!(objects.len(), 9000);
    for (id, object) in objects.iter().enumerate() {
        let rest = ["kind='a'", "kind='b' tags=0", "tags=0 tags=1"][id % 3];
        assert_eq!(*object, format!("id={id} {rest}"));
    }
    assert_eq!(loaded.links(), ["0>1 at='1969-12-31T23:59:59'", "8999>2"]);
    let gap = fs::read(desk.path("gap.parquet")).unwrap();
    assert_says(refusal(&gap), &["line 2", "no source"]);
    assert_eq!(load_with(gap, &skipping()).graph(), ["key='1'", "key='a'", "0>1"]);
}

fn people() -> Loaded {
    load_all([
        file(
            "id,type,born,height,day,at,ok,tags:string[]\nann,x,1984,1.5,2003-08-25,2003-08-25 14:30,true,p;q\nbo,y,,2,,,,\n",
        ),
        file("source,target,type,w:json\nann,bo,knows,1\nbo,bo,knows,\"\"\"a\"\"\"\n"),
    ])
}

fn write_table(loaded: &Loaded, query: &str) -> qgraph::Result<Vec<u8>> {
    let (mut options, mut bytes) = (RenderOptions::default(), Vec::new());
    options.format = RenderFormat::Parquet;
    loaded.database.render(&Query::parse(query)?, &Default::default(), &options, &mut bytes)?;
    Ok(bytes)
}

#[test]
fn duckdb_and_pandas_read_our_export() {
    let Some(desk) = Desk::with(&["duckdb", "pandas", "pyarrow"]) else { return };
    let loaded = load_all([
        file(
            "id,type,born,day,at,ok,tags:string[]\nann,x,1984,2003-08-25,2003-08-25T14:30:00,true,p;q\nbo,y,,,,,\n",
        ),
        file("source,target,type,w:json\nann,bo,knows,1\nbo,bo,knows,\"\"\"a\"\"\"\n"),
    ]);
    let summary =
        loaded.database.export(ExportFormat::Parquet, desk.path("g"), &Default::default());
    assert_says(summary.unwrap().warnings.concat(), &["`w` are of mixed types"]);
    desk.run(
        r#"
import datetime, duckdb, pandas
objects = duckdb.sql("SELECT id, type, born, day, \"at\", ok, tags FROM 'g/objects.parquet'").fetchall()
assert objects == [("ann", "x", 1984, datetime.date(2003, 8, 25), datetime.datetime(2003, 8, 25, 14, 30), True, ["p", "q"]),
                   ("bo", "y", None, None, None, None, None)], objects
links = pandas.read_parquet("g/links.parquet").to_dict("list")
assert links == {"source": ["ann", "bo"], "target": ["bo", "bo"], "type": ["knows"] * 2, "w": ["[1]", '["a"]']}, links
"#,
    );
}

#[test]
fn duckdb_reads_a_querys_table() {
    let Some(desk) = Desk::with(&["duckdb"]) else { return };
    let loaded = people();
    for (name, query) in [
        (
            "plain",
            "(a) return a, a.id as name, a.born, coalesce(a.born, a.height) as n, collect(a.tags) as tags order by name",
        ),
        ("mixed", "(a)-[k]->(b) return k.w as w order by w"),
        ("empty", "(a where born = 0) return a.id"),
    ] {
        fs::write(desk.path(format!("{name}.parquet")), write_table(&loaded, query).unwrap())
            .unwrap();
    }
    desk.run(
        r#"
import duckdb
plain = duckdb.sql("FROM 'plain.parquet'")
assert plain.columns == ["a", "name", "a.born", "n", "tags"], plain.columns
assert list(map(str, plain.types)) == ["BIGINT", "VARCHAR", "BIGINT", "DOUBLE", "VARCHAR[]"], plain.types
assert plain.fetchall() == [(1, "ann", 1984, 1984.0, ["p", "q"]), (2, "bo", None, 2.0, [])], plain.fetchall()
assert duckdb.sql("FROM 'mixed.parquet'").fetchall() == [("1",), ("a",)]
assert duckdb.sql("FROM 'empty.parquet'").fetchall() == []
"#,
    );
}

#[test]
fn a_querys_table_loads_by_name_but_is_passed_over_in_a_folder() {
    let (loaded, folder) = (people(), tempfile::tempdir().unwrap());
    let table =
        write_table(&loaded, "(a)-->(b) return b.id as source, a.id as target order by target")
            .unwrap();
    assert_eq!(load(&table).graph(), ["key='bo'", "key='ann'", "0>1", "0>0"]);
    loaded.database.export(ExportFormat::Parquet, folder.path(), &Default::default()).unwrap();
    fs::write(folder.path().join("answer.parquet"), table).unwrap();
    let again = load_all([folder.path()]);
    assert_eq!(again.links(), loaded.links());
    assert_says(again.warnings(), &["answer.parquet was passed over"]);
}

#[test]
fn subgraphs_are_no_table() {
    assert_says(write_table(&people(), "(a)").unwrap_err().to_string(), &["`return`"]);
}

#[test]
fn mutated_files_load_or_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    people().database.export(ExportFormat::Parquet, folder.path(), &Default::default()).unwrap();
    mutate("objects.parquet", &fs::read(folder.path().join("objects.parquet")).unwrap());
}

/// The fixture is an export with one byte changed, so that a page names a dictionary that is not there.
#[cfg(feature = "cli")]
#[test]
fn a_panic_of_the_decoder_is_reported_only_as_damage() {
    let content = std::fs::read(fixture("lacks-its-dictionary.parquet")).unwrap();
    let said = crate::shell::Shell::with(&[("t.parquet", content)]).load("t.parquet").said;
    assert!(said.starts_with("error: t.parquet") && !said.contains("panicked"), "{said}");
    assert_says(said, &["its parts do not fit together"]);
}
