//! The types that plain columns get.

use qgraph::{DateOrder, LoadOptions};

use crate::support::*;

/// A file whose column `v` has `values`, which are separated by `|`.
fn table(delimiter: char, values: &str) -> String {
    let rows =
        values.split('|').enumerate().map(|(id, value)| format!("{id}{delimiter}\"{value}\"\n"));
    format!("id{delimiter}v\n{}", rows.collect::<String>())
}

#[track_caller]
fn check(delimiter: char, cases: &[(&str, &str)]) {
    for (values, expected) in cases {
        assert_eq!(load(table(delimiter, values)).values("v"), *expected, "{values}");
    }
}

fn decimal(mark: char) -> LoadOptions {
    options(|options| options.decimal = Some(mark))
}

#[test]
fn numbers_are_inferred_only_if_none_would_change() {
    check(
        ',',
        &[
            ("1|-2|0||−3", "1 -2 0 -3"),
            ("1|2.50|.5|1e-05|1.5E3", "1.0 2.5 0.5 1e-5 1500.0"),
            ("9007199254740993|-9223372036854775808", "9007199254740993 -9223372036854775808"),
            ("9007199254740993|0.5", "9007199254740993 0.5"),
            ("0.30000000000000004|1.000000000000000056e-01", "0.30000000000000004 0.1"),
            ("1|007", "'1' '007'"),
            ("1|9223372036854775808", "'1' '9223372036854775808'"),
            ("1.5|0.12345678901234567890123", "'1.5' '0.12345678901234567890123'"),
            ("+4930123|+331234", "'+4930123' '+331234'"),
            ("12E3|7", "'12E3' '7'"),
            ("1e999|1e-999", "'1e999' '1e-999'"),
            ("inf|nan", "'inf' 'nan'"),
            ("192.168.100.200|100.100.100.100", "'192.168.100.200' '100.100.100.100'"),
        ],
    );
}

#[test]
fn the_last_row_counts_too() {
    let loaded = load(table(',', &("1|".repeat(5000) + "01")));
    assert!(loaded.values("v").starts_with("'1' '1'"));
    assert_says(loaded.report(), &["`01` on line 5002"]);
}

#[test]
fn text_that_is_nearly_numbers_is_warned_of() {
    let file = table(',', "10|n/a|9");
    assert_says(load(&file).warnings(), &["`n/a` on line 3", r#"("v", "int")"#, "skip_invalid"]);
    let mut mended = columns(&[("v", "int")]);
    mended.skip_invalid = true;
    assert_eq!(load_with(&file, &mended).values("v"), "10 9");
    for amounts in ["$10|$9.50", "10 %|9 %", "61 kg|100 kg"] {
        assert_says(load(table(',', amounts)).warnings(), &["currency or unit"]);
    }
}

#[test]
fn decimal_commas_and_groups_are_read_where_they_are_plain() {
    check(
        ';',
        &[
            ("1,5|2|-0,25", "1.5 2.0 -0.25"),
            ("1.234,5|1.000", "1234.5 1000.0"),
            ("1\u{a0}234,5", "1234.5"),
            ("1'234.5", "1234.5"),
            ("1.5|2.250", "1.5 2.25"),
            ("1,5|2.5", "'1,5' '2.5'"),
        ],
    );
    check(',', &[("1,234.5|1,000", "1234.5 1000.0"), ("1,234,567", "1234567")]);
    assert_eq!(load(":ID;v:double\na;1,5\n").values("v"), "1.5");
    assert_eq!(load("id;v;w\na;1.234;0,5\n").values("v"), "1234");
}

#[test]
fn an_ambiguous_number_names_the_flag_that_settles_it() {
    for (delimiter, value, unsettled, with_point, with_comma) in [
        (',', "1,234", "'1,234'", "1234", "1.234"),
        (',', "1,5", "'1,5'", "'1,5'", "1.5"),
        (';', "1,234", "1.234", "1234", "1.234"),
        (';', "1.234", "1.234", "1.234", "1234"),
    ] {
        let file = table(delimiter, value);
        assert_eq!(load(&file).values("v"), unsettled);
        assert_says(load(&file).warnings(), &[value, "LoadOptions::decimal"]);
        assert_eq!(load_with(&file, &decimal('.')).values("v"), with_point);
        assert_eq!(load_with(&file, &decimal(',')).values("v"), with_comma);
    }
    assert_says(refusal(":ID,v:double\na,\"1,234\"\n"), &["`1,234`", "LoadOptions::decimal"]);
}

#[test]
fn declared_numbers_take_what_data_frames_write() {
    assert_eq!(load(":ID,v:long\na,12.0\nb,007\nc,1e+05\n").values("v"), "12 7 100000");
    assert_eq!(load(":ID,v:double\na,NaN\nb,-Infinity\nc,3\n").values("v"), "-inf 3.0");
    for misfit in ["1.5", "9223372036854775808", "1e19", "x"] {
        assert_says(refusal(format!(":ID,v:int\na,{misfit}\n")), &["line 2", misfit]);
    }
}

#[test]
fn booleans_are_true_or_false() {
    assert_eq!(load(":ID,v:boolean\na,1\nb,FALSE\nc,True\n").values("v"), "'true' 'false' 'true'");
    check(',', &[("TRUE|False", "'true' 'false'"), ("TRUE|maybe", "'TRUE' 'maybe'")]);
    assert_says(refusal(":ID,v:boolean\na,2\n"), &["`2`", "true or false"]);
}

#[test]
fn dates_in_other_spellings_become_iso() {
    for values in [
        "2003-08-25|2011-02-03",
        "25/08/2003|03/02/2011",
        "8/25/2003|2/3/2011",
        "25.08.2003|3.2.2011",
        "2003/08/25|2011/2/3",
        "25 Aug 2003|3rd February 2011",
        "25-AUG-2003|Feb. 3, 2011",
        "August 25, 2003|2011-02-03",
    ] {
        check(',', &[(values, "'2003-08-25' '2011-02-03'")]);
    }
    check(',', &[("31/02/2003", "'31/02/2003'"), ("1.2.24|1.10.11", "'1.2.24' '1.10.11'")]);
    assert_eq!(load(":ID,v:date\na,20030825\nb,2003\n").values("v"), "'2003-08-25' '2003'");
}

#[test]
fn times_are_respelled_only_where_they_would_not_order() {
    check(
        ',',
        &[
            ("2003-08-25 09:00|2003-08-25 10:00:01", "'2003-08-25 09:00' '2003-08-25 10:00:01'"),
            ("2003-08-25T09:00|2003-08-25 10:00", "'2003-08-25T09:00:00' '2003-08-25T10:00:00'"),
            (
                "8/25/2003 12:05 AM|8/25/2003 1:05:09 PM",
                "'2003-08-25T00:05:00' '2003-08-25T13:05:09'",
            ),
            (
                "2003-12-31T23:30:00-05:00|2004-03-01T01:00:00.5+0530",
                "'2004-01-01T04:30:00Z' '2004-02-29T19:30:00.5Z'",
            ),
        ],
    );
}

#[test]
fn an_ambiguous_date_stops_the_load_until_it_is_settled() {
    let order = |order| options(|options| options.date_order = Some(order));
    let file = table(',', "01/02/2024");
    assert_says(
        refusal(&file),
        &["line 2", "`01/02/2024`", "DateOrder::DayFirst", r#"("v", "string")"#],
    );
    assert_says(refusal_with(&file, &skipping()), &["DateOrder::DayFirst"]);
    assert_eq!(load_with(&file, &order(DateOrder::DayFirst)).values("v"), "'2024-02-01'");
    assert_eq!(load_with(&file, &order(DateOrder::MonthFirst)).values("v"), "'2024-01-02'");
    assert_eq!(load_with(&file, &columns(&[("v", "string")])).values("v"), "'01/02/2024'");
    assert_eq!(load("id,v,w\na,01/02/2024,13/02/2024\n").values("v"), "'2024-02-01'");

    let short = table(',', "8/25/03|1/2/70");
    assert_says(refusal(&short), &["DateOrder::DayFirst"]);
    let settled = load_with(&short, &order(DateOrder::MonthFirst));
    assert_eq!(settled.values("v"), "'2003-08-25' '1970-01-02'");
    assert_says(refusal(table(',', "13/01/2024|01/13/2024")), &["day first", "line 3"]);
    assert_says(
        refusal_with(table(',', "01/13/2024"), &order(DateOrder::DayFirst)),
        &["other way"],
    );
}

#[test]
fn text_that_is_nearly_dates_is_warned_of() {
    assert_says(load(table(',', "25/08/2003|soon")).warnings(), &["`soon`", r#"("v", "date")"#]);
}

#[test]
fn an_update_keeps_the_type_of_what_it_corrects() {
    let mut loaded = load("id,zip,age\na,01234,30\nb,12345,40\n");
    let update = options(|own| own.update = true);
    loaded.summary = loaded.database.load([file("id,zip,age\na,54321,old\n")], &update).unwrap();
    assert_eq!(loaded.values("zip"), "'54321' '12345'");
    assert_says(loaded.report(), &["`zip` stays text, as its stored values are"]);
    assert_says(loaded.warnings(), &["`age` is text here, but its stored values are numbers"]);
    assert!(!loaded.report().contains("have no type"));
}
