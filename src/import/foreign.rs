//! Formats that we do not read, so that an error can name them and the way out.

/// The first bytes of files that are not text, and what such a file is.
const BINARY: [(&[u8], &str); 18] = [
    (b"\xd0\xcf\x11\xe0", "an old Excel workbook, or one with a password; save it as xlsx or CSV"),
    (b"SQLite format 3\0", super::encoding::A_DATABASE),
    (b"PARE\x15", "an encrypted Parquet file; write it without encryption"),
    (b"ARROW1\0", "in Arrow's format, also called Feather; write it as Parquet or CSV"),
    (b"Obj\x01", "in Avro's format; write it as Parquet or CSV"),
    (b"ORC\x11", "in the ORC format; write it as Parquet or CSV"),
    (b"\x89HDF\r\n", "in the HDF5 format; write its tables as Parquet or CSV"),
    (b"MATLAB 5.0 MAT", "a MATLAB file; write the matrix in Matrix Market's format"),
    (b"\x93NUMPY", "a NumPy array; write the matrix with scipy.io.mmwrite"),
    (b"\x80\x04\x95", "a Python pickle; in NetworkX, use write_graphml"),
    (b"\x80\x05\x95", "a Python pickle; in NetworkX, use write_graphml"),
    (b"%PDF-1.", "a PDF document"),
    (b"BZh91AY", "compressed with bzip2; unpack it, or use gzip"),
    (b"\xfd7zXZ\0", "compressed with xz; unpack it, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it, or use gzip"),
    (b"\x1f\x8b", "gzipped twice; unpack it once"),
    (b"\xff\xfe\0\0", "in UTF-32; save it as UTF-8"),
    (b"\0\0\xfe\xff", "in UTF-32; save it as UTF-8"),
];

const AS_GRAPHML: &str = "export the graph as GraphML";
const AS_TRIPLES: &str = "write its triples as CSV, with the header `source,type,target`";

/// What a file that starts with these bytes is, if it is a binary format that we do not read.
pub(super) fn binary(start: &[u8]) -> Option<String> {
    let (_, what) = BINARY.iter().find(|(magic, _)| start.starts_with(magic))?;
    Some(format!("this file is {what}"))
}

/// Why XML with this root cannot be loaded.
pub(super) fn xml(root: &str) -> String {
    match root.to_ascii_lowercase().as_str() {
        "graph-query" => "this is a query, not data".to_owned(),
        "rdf" => not_read("RDF/XML", AS_TRIPLES),
        "graph" => not_read("XGMML", AS_GRAPHML),
        "gxl" => not_read("GXL", AS_GRAPHML),
        "workbook" => not_read("Excel's XML of 2003", "save it as xlsx or CSV"),
        "html" => "this is `html`, a web page; if it was a download, fetch the raw file".to_owned(),
        _ => format!(
            "the root element is {}, not `PROX3DB`, `graphml` or `gexf`",
            crate::text::quoted(root)
        ),
    }
}

/// What a text that starts so is, if it is a format of graphs that we do not read.
pub(super) fn text(head: &str) -> Option<String> {
    let mut head = head.trim_start();
    if let Some((_, rest)) = head.strip_prefix("/*").and_then(|rest| rest.split_once("*/")) {
        head = rest;
    }
    let is_comment = |line: &str| ["#", "//", "-- ", "c "].iter().any(|own| line.starts_with(own));
    let mut lines = head.split(['\n', '\r']).map(str::trim);
    let mut lines =
        lines.by_ref().filter(|line| !["", "c", "--"].contains(line) && !is_comment(line));
    let first: String = lines.next()?.chars().take(1000).collect::<String>().to_ascii_lowercase();
    let starts = |openings: &[&str]| openings.iter().any(|own| first.starts_with(own));
    let words: Vec<_> = first.split_whitespace().collect();
    let (format, cure) = if is_dot(&first, lines.next().unwrap_or_default()) {
        ("Graphviz's DOT", "convert it to GML with Graphviz's gv2gml")
    } else if starts(&["@prefix ", "@base ", "base <"])
        || (starts(&["prefix "]) && first.contains(": <"))
    {
        ("RDF in Turtle", AS_TRIPLES)
    } else if let [subject, predicate, object, ..] = words[..]
        && (subject.starts_with("_:") || is_iri(subject))
        && is_iri(predicate)
        && object.starts_with(['<', '"', '_'])
    {
        ("RDF in N-Triples", AS_TRIPLES)
    } else if starts(&["nodedef>"]) {
        ("GDF", "in Gephi, export the graph as GEXF")
    } else if starts(&["(tlp "]) {
        ("Tulip's TLP", "export the graph as GML")
    } else if starts(&["leda.graph"]) {
        ("LEDA's format", AS_GRAPHML)
    } else if first == "dl" || starts(&["dl n=", "dl n =", "dl nr", "dl, n"]) {
        ("UCINET's DL", "export the graph in Pajek's format")
    } else if starts(&["*node data"]) {
        ("NetDraw's VNA", "export the graph in Pajek's format")
    } else if matches!(words[..], ["p", "edge" | "sp" | "max" | "min" | "col", _, _]) {
        ("the DIMACS format", "write its arcs as CSV, with the header `source,target`")
    } else if starts(&[">>graph6<<", ">>sparse6<<", ">>digraph6<<"]) {
        ("graph6 or one of its kin", "in NetworkX, read it and use write_graphml")
    } else if starts(&["create (", "merge (", ":begin", "unwind [", "create constraint "]) {
        ("a Cypher script", "run it in Neo4j, and export the graph as GraphML or CSV")
    } else if starts(&[
        "create table ",
        "begin transaction",
        "pragma ",
        "drop table ",
        "insert into ",
    ]) {
        ("an SQL script", "run it with sqlite3, and load the database that it makes")
    } else {
        return None;
    };
    Some(not_read(format, cure))
}

/// What a file is, if it is a list of neighbours, whose lines could pass for those of an edge list.
pub(super) fn neighbour_list(extension: &str, head: &str) -> Option<String> {
    // NetworkX starts these files, and no others, with its command and the time.
    let is_stamped =
        head.starts_with('#') && head.lines().nth(1).is_some_and(|own| own.starts_with("# GMT "));
    Some(match extension {
        "lgl" => not_read("the LGL format", "in igraph, read it and write GraphML"),
        "metis" => {
            not_read("METIS's format", "write its edges as CSV, with the header `source,target`")
        }
        _ if is_stamped || ["adjlist", "multiline_adjlist"].contains(&extension) => {
            not_read("an adjacency list", "in NetworkX, read it and use write_graphml")
        }
        _ => return None,
    })
}

pub(super) fn not_read(format: &str, cure: &str) -> String {
    format!("this is {format}, which qgraph does not read; {cure}")
}

/// `strict digraph name {`, where the brace may be on the next line.
fn is_dot(first: &str, second: &str) -> bool {
    let opening = first.split_once('{').map(|(before, _)| before);
    let Some(opening) = opening.or(second.starts_with('{').then_some(first)) else { return false };
    let opening = opening.strip_prefix("strict ").unwrap_or(opening);
    let mut words = opening.split_whitespace();
    matches!(words.next(), Some("graph" | "digraph"))
        && words.next().is_none_or(|name| name.starts_with('"') || words.next().is_none())
}

fn is_iri(word: &str) -> bool {
    word.starts_with('<') && word.ends_with('>') && word.contains(':')
}
