//! Warnings about queries that do not fit the graph.

mod bounds;
mod expressions;
mod sorts;
mod updates;

use qgraph::{Database, LoadOptions, Query, RunOptions, Source, Warning};

use crate::sandbox::{PROJECT, Sandbox};

fn loaded(sources: impl IntoIterator<Item = Source>) -> Database {
    let database = Database::temporary().unwrap();
    database.load(sources, &LoadOptions::default()).unwrap();
    database
}

fn films() -> Database {
    let odd = Source::bytes("odd.csv", "id:ID,:LABEL,zip:string\nx,studio;place,90028\n");
    loaded([format!("{PROJECT}/examples/films").into(), odd])
}

fn lines(warnings: Vec<Warning>) -> Vec<String> {
    let line =
        |warning: &Warning| format!("{}: {}", warning.message(), warning.advice().unwrap_or(""));
    warnings.iter().map(line).collect()
}

fn warnings(database: &Database, query: &str) -> Vec<String> {
    lines(database.warnings(&Query::parse(query).unwrap(), &RunOptions::default()).unwrap())
}

fn unmatched(database: &Database, query: &str) -> Vec<String> {
    lines(database.unmatched_tests(&Query::parse(query).unwrap(), &RunOptions::default()).unwrap())
}

#[track_caller]
fn assert_one(found: Vec<String>, parts: &[&str]) {
    assert!(found.len() == 1 && parts.iter().all(|part| found[0].contains(part)), "{found:#?}");
}

#[track_caller]
fn assert_none(found: Vec<String>) {
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn unknown_names_get_the_nearest() {
    let database = films();
    for (query, parts) in [
        ("(a:flim)", ["no object has the type `flim`", "did you mean `film`?"]),
        ("(a:Person)", ["`person`", "Case matters"]),
        ("(a)-[:ACTED_IN]->(b)", ["no link has the type", "`acted_in`"]),
        ("(a)-[:acted]->(b)", ["`acted`", "did you mean `acted_in`?"]),
        ("(a:movie)", ["`movie`", "`film`, `oscar`, `person`, `place` and `studio`"]),
        ("(a:married)", ["`married`", "it is a type of link"]),
        ("(a:film|flim)", ["`flim`", "`film`"]),
        ("(a where titel = 'x')", ["no object has the attribute `titel`", "`title`"]),
        ("(a where not exists(bron))", ["`bron`", "`born`"]),
        ("(a where role = 'x')", ["`role`", "links have it"]),
        ("(a where label = 'film')", ["`label`", "after a colon"]),
        ("(a)-->(b) where a.born < b.yaer", ["`yaer`", "`year`"]),
        ("(a)-[l]->(b) where l.rol = 'x'", ["no link has the attribute `rol`", "`role`"]),
        ("(a:flim)-->(b:flim)", ["`flim`", "`film`"]),
    ] {
        assert_one(warnings(&database, query), &parts);
    }
}

#[test]
fn links_that_cannot_join_their_ends() {
    let database = films();
    for (query, parts) in [
        ("(f:film)-[:directed]->(p:person)", ["no `directed` link leads from", "other way round"]),
        ("(f:film)-[:directed]->(p)", ["any `film` object", "other way round"]),
        ("(o:oscar)-->(f)", ["no link leads from any `oscar`", "other way round"]),
        ("(p:person)-[:won]->(o:oscar)", ["no `won` link joins", "from `film` to `oscar`"]),
        (
            "(p:person)-[:won]-(f:film)",
            ["no `won` link joins", "joined by `acted_in` and `directed`"],
        ),
        ("(p:person)-[:won [1..]]->(:oscar [0])", ["no `won` link joins", "from `film`"]),
        ("(a:person)-->(b) (a:film)", ["all the types", "`:person|film`"]),
        ("(p:person)-[directed]->(f:film)", ["`directed` is only a name", "directed:directed"]),
        ("(person)", ["`person` is only a name", "person:person"]),
    ] {
        assert_one(warnings(&database, query), &parts);
    }
}

#[test]
fn numbers_against_text() {
    let database = films();
    for (query, parts) in [
        ("(a where zip > 9)", ["`zip` holds text", r#"("zip", "int")"#]),
        ("(a where year = '1,960')", ["`year` holds only numbers", "\"1,960\""]),
        ("(a where year <> 'inf')", ["`year` holds only numbers", "never holds"]),
        ("(a)-->(b) where a.zip = b.year", ["`year` holds numbers and `zip` holds text", "never"]),
    ] {
        assert_one(warnings(&database, query), &parts);
    }
}

#[test]
fn queries_that_fit_get_none() {
    let database = films();
    for query in [
        "(p:person)-[:directed]->(f:film where YEAR >= '1950' and title < 'M')",
        "(f:film)-[:directed]-(p:person)",
        "(f:film|person)-[:directed|won]->(p:oscar)",
        "(a:studio) (a:place where zip = 90028)",
        "(a where not type = 'film')-[:directed]->(b where type = 'oscar' or year > 1.9e3)",
        "(person)-[:directed]->(film)",
        "(f:film)-[won]->(oscar)",
        "(a:$kind where born > $year)",
    ] {
        assert_eq!(warnings(&database, query), [""; 0], "{query}");
        assert_eq!(unmatched(&database, query), [""; 0], "{query}");
    }
}

#[test]
fn tests_that_no_item_passes() {
    let database = films();
    for (query, parts) in [
        (
            "(p where name = 'Cary Grnat')",
            ["no object has name = \"Cary Grnat\"", "\"Cary Grant\""],
        ),
        ("(p where name = 'hitchcock')", ["hitchcock", "\"Alfred Hitchcock\""]),
        ("(f where year > 1990)", ["no object has year > 1990", "from 1938 to 1964"]),
        (
            "(f:film where name = 'Psycho')",
            ["no `film` object has the attribute `name`", "`person`"],
        ),
        ("(a)-[where role = 'Sam Spaed']->(b)", ["no link has role", "\"Sam Spade\""]),
    ] {
        assert_eq!(warnings(&database, query), [""; 0], "{query}");
        assert_one(unmatched(&database, query), &parts);
    }
}

#[test]
fn a_long_list_of_slips_is_cut_short() {
    let types: Vec<_> = (0..500).map(|number| format!("t{number}")).collect();
    let found = warnings(&films(), &format!("(a:{})", types.join("|")));
    assert!(found.len() == 21 && found[20].contains("more warnings"), "{found:#?}");
}

#[test]
fn commands_warn_on_standard_error_and_still_succeed() {
    let sandbox = Sandbox::with_films();
    for command in ["run films.db", "explain films.db", "check --db films.db", "sql --db films.db"]
    {
        let ran = sandbox.run(&format!("{command} -e '(a:$t)' --param t=flim --param u=1")).ok();
        assert!(!ran.out.contains("warning"));
        ran.says("did you mean `film`?").says("(a:$t)").says("no parameter `$u`");
    }
    let count =
        |names| sandbox.run(&format!("run films.db -e '(f where title in ({names}))' --count"));
    assert_eq!(count("\"Psyco\"").ok().says("did you mean \"Psycho\"?").out, "0\n");
    assert_eq!(count("\"Psyco\", \"Vertigo\"").quiet(), "1\n");
}

#[test]
fn a_date_in_another_spelling_is_respelled() {
    let database = Database::temporary().unwrap();
    let days = "id,day,at,note\na,25.08.2003,25.08.2003 14:30,25.08.2003\nb,01.09.2004,,soon\n";
    database.load([Source::bytes("days.csv", days)], &LoadOptions::default()).unwrap();
    for (test, advice) in [
        ("day > '31.12.2003'", r#"write "2003-12-31""#),
        ("day = '25 Aug 2003'", r#"write "2003-08-25""#),
        ("day > 20031231", r#"write "2003-12-31""#),
        ("day < '1/2/2004'", r#"write "2004-02-01" or "2004-01-02""#),
        ("at < '2003-08-25 15:00'", r#"write "2003-08-25T15:00:00""#),
    ] {
        let query = format!("(a where {test})");
        assert_one(warnings(&database, &query), &["holds dates", advice]);
        assert!(unmatched(&database, &query).is_empty());
    }
    let right =
        "(a where day > '2003-12-31' and day > 2003 and at > '2003-08-25' and note = '25.08.2003')";
    assert!(warnings(&database, right).is_empty());
}
