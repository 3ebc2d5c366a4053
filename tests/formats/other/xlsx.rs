//! Workbooks, as pandas and openpyxl write them.

use std::fs;

use qgraph::{OutputFile, Source};

use super::Desk;
use super::damage::mutate;
use crate::support::*;

#[test]
fn a_sheet_has_real_dates_and_the_header_rules_of_csv() {
    let Some(desk) = Desk::with(&["openpyxl"]) else { return };
    desk.run(
        r##"
import datetime as dt, openpyxl
from openpyxl.utils.datetime import CALENDAR_MAC_1904
for name in ["windows", "mac"]:
    book = openpyxl.Workbook()
    if name == "mac":
        book.epoch = CALENDAR_MAC_1904
    sheet = book.active
    sheet["B1"] = "People, 2024"
    for row in [
        [],
        [None, "id", "name", "born", "at", "clock", "height", "zip", "tame", "score", "span"],
        [None, 1, " Ann,\n\"A\" ", dt.date(1984, 2, 1), dt.datetime(2003, 8, 25, 14, 30), dt.time(9, 5), 1.234, "01234", True, 3, dt.timedelta(hours=26)],
        [],
        [None, 2, "#DIV/0!", None, None, None, 2, 99999, False, "NA"],
    ]:
        sheet.append(row)
    book.save(f"{name}.xlsx")
sheet.append([None, 1, "Another"])
book.save("repeat.xlsx")
"##,
    );
    let objects = [
        "at='2003-08-25T14:30:00' born='1984-02-01' clock='09:05:00' height=1.234 id='1' name='Ann,\\n\"A\"' \
         score=3 span='26:00:00' tame='true' zip='01234'",
        "height=2.0 id='2' tame='false' zip='99999'",
    ];
    for name in ["windows.xlsx", "mac.xlsx"] {
        let loaded = desk.load(name);
        assert_eq!(loaded.objects(), objects, "{name}");
        assert_says(
            loaded.report(),
            &[".xlsx: 2 objects (xlsx)", "header is on line 3", "1 cell with an error"],
        );
    }
    let content = fs::read(desk.path("windows.xlsx")).unwrap();
    assert_eq!(
        load_with(&content, &options(|options| options.decimal = Some(','))).objects(),
        objects
    );
    assert_says(refusal(fs::read(desk.path("repeat.xlsx")).unwrap()), &["line 7", "is taken"]);
    let cut = Source::bytes("cut.xlsx", &content[..2000]);
    assert_says(try_load([cut], &options(|_| ())).err().unwrap(), &["truncated"]);
    mutate("book.xlsx", &content);
}

#[test]
fn a_sheet_may_lack_a_header_or_a_column_called_id() {
    let Some(desk) = Desk::with(&["openpyxl"]) else { return };
    desk.run(
        r#"
import openpyxl
for name, sheets in {
    "bare": {"Sheet1": [[3, 2], [1, 2], [2, 3], [3, 1]]},
    "named": {"Nodes": [["code", "size"], ["a", 1], ["b", 1]], "Edges": [["from", "to"], ["b", "a"]]},
    "notes": {"One": [["Some words"]], "Two": [["More words"]]},
}.items():
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(f"{name}.xlsx")
"#,
    );
    assert_eq!(desk.load("bare.xlsx").links(), ["0>1", "2>1", "1>0", "0>2"]);
    assert_eq!(desk.load("named.xlsx").graph(), ["code='a' size=1", "code='b' size=1", "1>0"]);
    assert_says(
        refusal(fs::read(desk.path("notes.xlsx")).unwrap()),
        &["data[One]", "neither `id`"],
    );
}

#[test]
fn each_sheet_is_a_file_of_its_own() {
    let Some(desk) = Desk::with(&["pandas", "openpyxl"]) else { return };
    desk.run(
        r#"
from pandas import DataFrame, ExcelWriter
with ExcelWriter("book.xlsx", engine="openpyxl") as book:
    DataFrame({"source": ["ann"], "target": ["up"]}).to_excel(book, sheet_name="Edges", index=False)
    DataFrame({"About this book": ["Some words"]}).to_excel(book, sheet_name="Notes", index=False)
    DataFrame({"id": ["ann"]}).to_excel(book, sheet_name="Person", index=False)
    DataFrame({"id": ["up"], "type": ["film"]}).to_excel(book, sheet_name="Works", index=False)
    DataFrame({"id": ["old"]}).to_excel(book, sheet_name="Draft", index=False)
    book.sheets["Draft"].sheet_state = "hidden"
    book.book.create_sheet("Empty")
"#,
    );
    let loaded = desk.load("book.xlsx");
    assert_eq!(loaded.graph(), [":'Person' id='ann'", ":'film' id='up'", "0>1"]);
    assert_says(
        loaded.report(),
        &["book.xlsx[Person]: 1 object", "book.xlsx[Notes]", "hidden sheet `Draft`"],
    );

    let sheet = |name: &str| Source::from(desk.path(format!("book.xlsx[{name}]")));
    let loaded = load_all([sheet("draft").with_type("x"), sheet("Person")]);
    assert_eq!(
        (loaded.graph().join(", "), loaded.warnings()),
        (":'x' id='old', id='ann'".into(), "".into())
    );
    assert_says(
        try_load([sheet("None")], &options(|_| ())).err().unwrap(),
        &["no sheet `None`", "`Works`"],
    );
    let overwriting = OutputFile::create(desk.path("book.xlsx"), sheet("Works").path());
    assert_says(overwriting.unwrap_err().to_string(), &["would overwrite"]);
    let aimed = columns(&[("book.xlsx[Works]:type", "ignore")]);
    assert_eq!(
        try_load([desk.path("book.xlsx")], &aimed).unwrap().objects()[1],
        ":'Works' id='up'"
    );
}

#[test]
fn a_workbook_that_unpacks_hugely_is_refused() {
    let Some(desk) = Desk::with(&["zlib"]) else { return };
    desk.run(
        r#"
import zipfile
for name, text in [("long", b"a" * (17 << 20)), ("many", b"<si/>" * (13 << 20))]:
    with zipfile.ZipFile(f"{name}.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/sharedStrings.xml", text)
"#,
    );
    let refusal = |name| refusal(fs::read(desk.path(name)).unwrap());
    assert_says(refusal("long.xlsx"), &["a value in the workbook", "limit of 16 MiB"]);
    assert_says(refusal("many.xlsx"), &["more than the limit of 200 times its size"]);
}
