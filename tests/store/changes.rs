//! `set`, `remove`, `delete` and `add object`, case by case. tests/answers/sequences tries them at random.

use std::collections::BTreeSet;
use std::io;

use qgraph::{Database, Error, RenderOptions, RunOptions, UpdateOptions};

use crate::support::*;

const ROLES: &str = "(p:person) -[r:acted [1..]]-> (f [0..])";

/// The report.
fn update(database: &Database, text: &str) -> String {
    let written = database.update(&query(text), &RunOptions::default()).unwrap();
    assert_sound(database.path());
    written.to_string()
}

#[test]
fn set_gives_each_item_what_the_table_lists_for_it() {
    for (value, expected) in [
        ("count(f)", "1=[1] 2=[2] 3=[0]"),
        ("count(r)", "1=[2] 2=[2] 3=[0]"),
        ("f.year", "1=[1980] 2=[1980,1983]"),
        ("r.role", r#"1=["Kira","Muse"]"#),
        ("max(f.year) + 0.5", "1=[1980.5] 2=[1983.5]"),
        ("collect(length(r.role))", "1=[4,4]"),
        ("p.name || '!'", r#"1=["Ann!"] 2=["Bo!"] 3=["Cy!"]"#),
        ("p.nothing", ""),
    ] {
        let database = films();
        update(&database, "(p:person) set p.x = 'old'");
        update(&database, &format!("{ROLES} set p.x = {value}"));
        assert_eq!(object_values(&database, "x"), expected, "{value}");
    }
}

#[test]
fn sets_of_one_attribute_unite_however_they_name_it() {
    let database = films();
    update(
        &database,
        "(a)-[:directed]->(f) also (b where name = 'Cy') set a.x = 'b', b.X = 2.0, a.x = 1 + 1, b.x = 'a' remove a.x",
    );
    assert_eq!(object_values(&database, "x"), r#"3=[2,"a","b"]"#);
    update(&database, "(p where name = 'Bo') set type(p) = type(p), p.TYPE = 'actor'");
    assert_eq!((count(&database, "(p:actor)"), count(&database, "(p:person)")), (1, 3));
}

#[test]
fn every_expression_sees_the_graph_as_it_was() {
    let database = films();
    update(&database, "(f:film) set f.name = f.year, f.year = f.name");
    assert_eq!(object_values(&database, "year"), r#"4=["Xanadu"] 5=["Yentl"]"#);
    update(&database, "(p)-[:directed]->(f) delete f set p.made = f.year");
    assert_eq!(object_values(&database, "made"), r#"3=["Yentl"]"#);
}

#[test]
fn the_report_counts_what_differs() {
    let database = films();
    for (text, report) in [
        ("(f:film) set f.year = 1980", "Changed 1 object and 1 value."),
        ("(f:film) set f.year = 1980", "Changed nothing."),
        ("(f:film) set f.year = 1980, f.year = 2001", "Added 2 values. Changed 2 objects."),
        ("(a)-[e]->(b) remove e.role", "Changed 2 links. Deleted 2 values."),
        ("(p where name = 'Ann') delete p", "Deleted 1 object, 2 links and 5 values."),
        ("add object (p:person:actor) set p.name = 'Di'", "Added 1 object and 3 values."),
        ("(p:actor) add link (p)-[:likes]->(p)", "Added 1 link."),
        ("(p:nobody) add link (p)-[:likes]->(p)", "Added 0 links."),
    ] {
        assert_eq!(update(&database, text), report, "{text}");
    }
}

#[test]
fn what_the_compiler_had_proved_is_revised_after_a_change_of_type() {
    let database = films();
    let questions =
        ["(:person)-[:directed]->(:film)", "(:film)-[:directed]->()", "(a)-[:directed [2]]->(b)"];
    assert_eq!(questions.map(|text| count(&database, text)), [1, 0, 0]);
    update(&database, "(p)-[:directed]->(f) set type(p) = 'film'");
    assert_eq!(questions.map(|text| count(&database, text)), [0, 1, 0]);
    update(&database, "(p)-[e where exists(role)]->(f) set type(e) = 'directed'");
    assert_eq!(questions.map(|text| count(&database, text)), [2, 1, 1]);
}

#[test]
fn deleting_wins_and_reaches_keys_and_containers() {
    let database = films();
    save(&database, "(p)-[e:acted]->(f)", "roles").unwrap();
    save(&database, "(f:film)", "roles/films").unwrap();
    let text = "(p:person)-[:directed]->(f) delete f set f.seen = 1 add link (p)-[:likes]->(f)";
    assert_eq!(update(&database, text), "Deleted 1 object, 2 links and 6 values.");
    assert_eq!(
        ids(&stored(&database, "roles")),
        ["p=1 f=4 e=1", "p=1 f=4 e=2", "p=2 f= e=", "p=2 f=4 e=3"]
    );
    assert_eq!(
        Vec::from_iter(database.containers().unwrap().iter().map(|own| own.subgraphs)),
        [4, 1]
    );
    load(&database, &["id,type\ny,remake\n"]);
    assert_eq!(ids(&run(&database, "(f:remake)", &RunOptions::default())), ["f=6"]);
}

#[test]
fn no_id_is_given_out_twice_even_when_the_graph_was_emptied() {
    let database = films();
    update(&database, "(x) delete x");
    assert_eq!(count(&database, "(x)"), 0);
    update(&database, "add object (a) add object (b) add link (a)-[:to]->(b)");
    assert_eq!(ids(&run(&database, "(a)-[e]->(b)", &RunOptions::default())), ["a=6 b=7 e=6"]);
}

#[test]
fn a_new_object_reads_its_own_subgraph_and_a_new_link_its_ends() {
    let database = films();
    update(
        &database,
        "(f:film) <-[:acted [1..]]- (p [1..]) order by f.year desc add object (c:cast)
         add link (p)-[k:among]->(c) set c.size = count(p), k.who = p.name || f.year",
    );
    assert_eq!(object_values(&database, "size"), "6=[1] 7=[2]");
    assert_eq!(link_values(&database, "who"), r#"6=["Ann1980"] 7=["Bo1983"] 8=["Bo1980"]"#);
    update(
        &database,
        "(a)-[:acted]->(f)<-[:acted]-(b) where a < b add link (a)-[k n = 0]->(b) set k.n = count(f)",
    );
    assert_eq!(link_values(&database, "n"), "9=[2]");
}

#[test]
fn an_attribute_that_loses_its_last_value_leaves_no_trace() {
    let database = films();
    let names = || {
        let connection = rusqlite::Connection::open(database.path()).unwrap();
        connection
            .query_row("SELECT group_concat(name) FROM attribute", [], |row| {
                row.get::<_, String>(0)
            })
            .unwrap()
    };
    let before = names();
    update(&database, "(p:person) set p.nmae = p.name, p.never = p.nothing");
    assert_eq!(names(), format!("{before},nmae"));
    update(&database, "(p:person) remove p.nmae, type(p), p.other");
    assert_eq!(names(), before);
}

#[test]
fn a_limit_cuts_what_aggregates_see() {
    let database = films();
    let limited = options(|options| options.limit = Some(3));
    let written =
        database.update(&query("(p)-[:acted]->(f) set p.roles = count(*)"), &limited).unwrap();
    assert_eq!((written.subgraphs, object_values(&database, "roles").as_str()), (3, "1=[2] 2=[1]"));
}

#[test]
fn a_limit_leaves_the_subgraphs_that_it_would_with_no_update() {
    let database = Database::temporary().unwrap();
    load(&database, &web(0, 400).each_ref().map(String::as_str));
    let (pattern, one) = ("(p)<-[e]-(b)", options(|options| options.limit = Some(1)));
    let first = run(&database, pattern, &one)[0].objects("p").unwrap()[0].id;
    assert!(first > 10, "the test needs an answer that is not in order of id");
    database.update(&query(&format!("{pattern} set p.own = p + 0")), &one).unwrap();
    assert_eq!(object_values(&database, "own"), format!("{first}=[{first}]"));
}

#[test]
fn values_are_computed_along_the_walks_that_were_found() {
    // Searches from the two ends find different walks from 1 to 6.
    let files = ["id\n1\n2\n3\n4\n5\n6\n", "from,to,n\n1,2,1\n1,3,2\n2,5,3\n3,4,4\n4,6,5\n5,6,6\n"];
    let database = Database::temporary().unwrap();
    load(&database, &files);
    let mut seen = BTreeSet::new();
    for seed in 0..12 {
        let planned = options(|options| options.plan_seed = Some(seed));
        let pattern = "(a)-[w *3]->(b)";
        let found = run(&database, pattern, &planned);
        let links = found[0].walks("w").unwrap()[0].links.iter().map(|link| link.id);
        let expected = format!("1={:?}", links.collect::<Vec<_>>()).replace(' ', "");
        let text = format!("{pattern} set a.way = collect(w.n), b.steps = hops(w)");
        database.update(&query(&text), &planned).unwrap();
        assert_eq!(object_values(&database, "way"), expected);
        assert_eq!(object_values(&database, "steps"), "6=[3]");
        seen.insert(expected);
    }
    assert_eq!(seen.len(), 2);
    update(&database, "(a where id = 1)-[_way *]->(b) set b.steps = hops(_way)");
    assert_eq!(object_values(&database, "steps"), "2=[1] 3=[1] 4=[2] 5=[2] 6=[3]");
}

#[test]
fn values_are_computed_for_more_subgraphs_than_one_statement_keeps() {
    let database = Database::temporary().unwrap();
    load(&database, &web(0, 400).each_ref().map(String::as_str));
    update(&database, "(a)-[e]->(b) set e.sum = a.n + b.n, a.out = count(*)");
    assert_eq!(count(&database, "(a where out = 3)-[e]->(b) where e.sum = a.n + b.n"), 1200);
}

#[test]
fn a_dry_run_reports_the_same_and_changes_nothing() {
    let database = films();
    let text = query("(p)-[e:directed]->(f) add object (n) set p.x = f.year delete e");
    let (before, mut dry) = (content(database.path()), UpdateOptions::default());
    (dry.dry_run, dry.save) = (true, Some("kept".into()));
    let rehearsed = database.update_with(&text, &RunOptions::default(), &dry).unwrap();
    assert_eq!(content(database.path()), before);
    assert_eq!(database.update(&text, &RunOptions::default()).unwrap(), rehearsed);
}

#[test]
fn output_that_fails_stops_the_update_unless_its_reader_has_only_left() {
    struct Failing(io::ErrorKind);
    impl io::Write for Failing {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(self.0.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let database = films();
    let attempt = |kind| {
        let (run, style) = (RunOptions::default(), RenderOptions::default());
        database.render_update(
            &query("(x) delete x"),
            &run,
            &UpdateOptions::default(),
            &style,
            &mut Failing(kind),
        )
    };
    assert!(matches!(attempt(io::ErrorKind::StorageFull), Err(Error::Output(_))));
    assert_eq!(count(&database, "(x)"), 5);
    assert_eq!(attempt(io::ErrorKind::BrokenPipe).unwrap().changes.objects.deleted, 5);
}

#[test]
fn a_table_cannot_be_saved() {
    let refusal = save(&films(), "(p) return p.name", "names").unwrap_err();
    assert!(refusal.to_string().contains("needs subgraphs"), "{refusal}");
}

#[test]
fn a_container_keeps_the_items_of_walks() {
    let database = films();
    save(&database, "(a where name = 'Ann') -[p *2]- (b where name = 'Bo')", "walk").unwrap();
    let from = options(|options| options.from = Some("walk".into()));
    assert_eq!(ids(&run(&database, "(x)", &from)), ["x=1", "x=2", "x=4"]);
    assert_eq!(database.count(&query("(a)-[e]->(b)"), &from).unwrap(), 2);
}

/// Large enough for many chunks of the neighbour index, for a hub that spans several, and for the
/// indexes of SQLite to be built afresh.
#[test]
fn large_changes_keep_everything_true() {
    let database = Database::temporary().unwrap();
    let files = web(0, 4000);
    load(&database, &[&files[0], &files[1]]);
    for text in [
        "(a) also (hub where key = '7') add link (a)-[:to]->(hub) add link (hub)-[:to]->(a)",
        "(a where key = '9') also (hub where key = '7') add link (a)-[:to]->(hub)",
        "(a)-[e]->(b) set e.sum = a.n + b.n",
        "(a where n < 30) set type(a) = a.n",
        "(a)-[e where sum < 60]->(b) set type(e) = 'light'",
        "(a where n = 50) delete a",
        "(hub where key = '7') delete hub",
        "(a where n > 10) delete a",
    ] {
        assert_ne!(update(&database, text), "Changed nothing.", "{text}");
    }
    assert_eq!(count(&database, "(a)"), 11 * 40 - 1);
}
