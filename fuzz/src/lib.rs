//! What the fuzz targets require of any input: no panic, and no change of meaning.

use std::hint::black_box;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs, process};

use qgraph::{Database, DrawFormat, Error, LoadOptions, Query, Source};

/// A query is refused with a report that can be printed, or it converts and draws.
pub fn query(bytes: &[u8]) {
    let query = match Query::from_bytes(bytes, "fuzz") {
        Ok(query) => query,
        Err(error) => return report(&error),
    };
    let pattern = |query: &Query| {
        let mut data = serde_json::to_value(query).expect("a query serialises");
        // XML trims these, and gives a name to a query that has none.
        for key in ["name", "description", "positions"] {
            data[key] = serde_json::Value::Null;
        }
        data
    };
    let from_xml = Query::parse(&query.to_xml()).expect("printed XML parses");
    assert_eq!(pattern(&from_xml), pattern(&query));
    let from_text = Query::parse(&query.to_text()).and_then(|query| query.check());
    assert_eq!(from_text.is_ok(), query.check().inspect_err(report).is_ok());
    black_box((query.draw(DrawFormat::Svg), query.draw(DrawFormat::Dot)));
}

fn report(error: &Error) {
    black_box(error.to_string());
    if let Error::Query(error) = error {
        let source = error.source_text().unwrap_or_default();
        for fault in error.faults() {
            assert!(fault.span().is_none_or(|span| source.get(span).is_some()));
            black_box(fault.mended(source));
        }
    }
}

/// A data file loads, or is refused for a fault in the data and not for one in the store.
pub fn data(name: &str, bytes: &[u8]) {
    load(Source::bytes(name, bytes), bytes.len() % 2 == 1);
}

/// The same holds for a mapping file, which stands beside three small tables.
pub fn mapping(bytes: &[u8]) {
    // A mapping names files. With no slash, plain or escaped, it can name only these.
    let escapes = |pair: &[u8]| matches!(pair, [b'\\', b'u' | b'U' | b'x']);
    if bytes.contains(&b'/') || bytes.windows(2).any(escapes) {
        return;
    }
    let path = TABLES.join("graph.toml");
    fs::write(&path, bytes).expect("a mapping file is written");
    load(Source::from_argument(path), false);
}

/// The folder of the tables. It is inside another, so that `..` is ours too.
static TABLES: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = env::temp_dir().join(format!("qgraph-fuzz-{}/tables", process::id()));
    fs::create_dir_all(&folder).expect("a temporary folder");
    for (name, text) in [
        (
            "a.csv",
            "id,name,boss,tags,day\n1,Ann,,x;y,2003-08-25\n2,Bo,1,y,NA\n3,Bo,9,,25.08.2003\n",
        ),
        ("b.csv", "k,n,kind,a\nx,1,T,1\ny,2,U,2.0\nx,2,T,\n"),
        ("l.csv", "from,to,n,w\n1,x,1,0.5\n2,y,2,\\N\n1,x,1,0.5\n"),
    ] {
        fs::write(folder.join(name), text).expect("a table is written");
    }
    folder
});

fn load(source: Source, skip_invalid: bool) {
    let database = Database::temporary().expect("a temporary database");
    let mut options = LoadOptions::default();
    options.skip_invalid = skip_invalid;
    if let Err(error) = database.load([source], &options) {
        assert!(!matches!(error, Error::Store(_)), "{error}");
        black_box(error.to_string());
    }
}
