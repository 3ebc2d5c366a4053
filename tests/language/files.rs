//! Query files as people save them.

use std::io::Write;

use encoding_rs::{Encoding, ISO_8859_2, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use qgraph::{Error, Query};

use crate::support::{assert_same, meaning, parse, query_error};

const CLEAN: &str =
    "# A comment\n(a:café where name = \"Zoë Müller\")\n// another\n(a)-[r [1..]]->(b [0..2])\n";

#[track_caller]
fn assert_reads_as(bytes: &[u8], clean: &str) {
    let query = Query::from_bytes(bytes, "q").unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(meaning(&query), meaning(&parse(clean)), "{:?}", query.source());
}

fn encoded(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    encoding.encode(text).0.into_owned()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut zipper = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipper.write_all(bytes).unwrap();
    zipper.finish().unwrap()
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_query() {
    for clean in [CLEAN.to_owned(), parse(CLEAN).to_xml()] {
        for ending in ["\n", "\r\n", "\r"] {
            let text = clean.replace('\n', ending);
            for marked in
                [text.clone(), format!("\u{feff}{text}"), format!("{ending} {text}\u{1a}")]
            {
                assert_reads_as(marked.as_bytes(), CLEAN);
                assert_reads_as(&gzipped(marked.as_bytes()), CLEAN);
                for order in [u16::to_le_bytes, u16::to_be_bytes] {
                    assert_reads_as(
                        &marked.encode_utf16().flat_map(order).collect::<Vec<_>>(),
                        CLEAN,
                    );
                }
            }
            assert_reads_as(&encoded(&text, WINDOWS_1252), CLEAN);
        }
    }
}

#[test]
fn other_code_pages_are_detected_or_declared() {
    for (value, encoding) in [
        ("Москва слезам не верит", WINDOWS_1251),
        ("千と千尋の神隠し", SHIFT_JIS),
        ("£5 café", WINDOWS_1252),
    ] {
        let text = format!("(a where title = \"{value}\")");
        assert_reads_as(&encoded(&text, encoding), &text);
        let guess = |bytes: &[u8]| {
            Query::from_bytes(bytes, "q").unwrap().guessed_encoding().map(str::to_owned)
        };
        assert_eq!(
            (guess(&encoded(&text, encoding)), guess(text.as_bytes())),
            (Some(encoding.name().to_owned()), None)
        );
    }
    let text = "(a where city = \"Łódź\")";
    let declared = parse(text).to_xml().replace("UTF-8", "ISO-8859-2");
    assert_reads_as(&encoded(&declared, ISO_8859_2), text);
    assert_reads_as(declared.as_bytes(), text);
}

#[test]
fn text_from_a_word_processor_is_read_as_it_was_typed() {
    for (pasted, typed) in [
        (
            "(a where x = “O’Brien” or y = ‘O’Brien’)",
            "(a where x = \"O’Brien\" or y = \"O’Brien\")",
        ),
        ("(a where x in („b“, ”c”, «d», ‚e‘))", "(a where x in ('b', 'c', 'd', 'e'))"),
        (
            "(a\u{a0}where\u{202f}x\u{200b} ≥ −1 and y ≠ 2 and z ≤ 3)",
            "(a where x >= -1 and y <> 2 and z <= 3)",
        ),
        ("(a)–>(b)<—(c)—(d)→(e)←(f) –[x]– (g)", "(a)-->(b)<--(c)--(d)-->(e)<--(f)-[x]-(g)"),
        ("(a [2…])", "(a [2..])"),
    ] {
        assert_same(pasted, typed);
    }
    assert_reads_as(
        &encoded("(a\u{a0}where\u{a0}x\u{a0}=\u{a0}“é”)", WINDOWS_1252),
        "(a where x = 'é')",
    );
}

#[test]
fn faults_give_the_file_line_and_column_whatever_the_line_ending() {
    for ending in ["\n", "\r\n", "\r"] {
        let text = ["\u{feff}# é", "(a)", "(é) (b", ""].join(ending);
        let report = query_error(Query::from_bytes(text.as_bytes(), "my.qg")).to_string();
        assert!(report.contains("my.qg:3:7"), "{report}");
    }
    let long = format!("(a where x = '{}') ?", "é".repeat(500));
    assert!(
        query_error(Query::from_bytes(long.as_bytes(), "my.qg"))
            .to_string()
            .contains("my.qg:1:518")
    );
}

#[test]
fn what_is_not_a_query_file_is_named() {
    let zipped = gzipped(CLEAN.as_bytes());
    for (bytes, message) in [
        (&b"SQLite format 3\0\x10\0"[..], "a database"),
        (b"\xff\xfe(\0a\0)", "not text in UTF-16LE"),
        (b"\xef\xbb\xbf(\xe9)", "not text in UTF-8"),
        (&zipped[..zipped.len() - 12], "gzip"),
        (&gzipped(&vec![b' '; 9 << 20]), "longer than 4 MiB"),
    ] {
        let report = query_error(Query::from_bytes(bytes, "my.qg")).to_string();
        assert!(report.contains("my.qg") && report.contains(message), "{report}");
    }
    assert!(matches!(Query::read("no such file.qg"), Err(Error::File { .. })));
    assert!(query_error(Query::parse(" # nothing\n")).to_string().contains("the query is empty"));
}
