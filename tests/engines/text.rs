//! What the text of a statement must and must not hold. These tests need no engine.

use qgraph::{Dialect, Query, SqlOptions};

use crate::model::Graph;
use crate::session::Exported;

const DIALECTS: [Dialect; 3] = [Dialect::Postgres, Dialect::DuckDb, Dialect::Spark];

fn options(dialect: Dialect) -> SqlOptions {
    let mut options = SqlOptions::default();
    options.dialect = dialect;
    options
}

fn sql(query: &str, dialect: Dialect) -> String {
    Query::parse(query).unwrap().to_sql(&options(dialect)).unwrap()
}

/// Clients and editors rewrite line ends and tabs.
#[test]
fn control_characters_are_spelled_out() {
    for dialect in DIALECTS.into_iter().chain([Dialect::Sqlite]) {
        let sql = sql(r"(x where v = 'one\r\ntwo\tthree')", dialect);
        assert!(!sql.contains(['\r', '\t']) && !sql.contains("\ntwo"), "{sql}");
    }
}

#[test]
fn a_quote_does_not_end_a_string_for_spark() {
    let sql = sql(r#"(x where v = "it's  ( FROM , a\\" and w = "b  ) c")"#, Dialect::Spark);
    assert!(sql.contains(r"'it\'s  ( FROM , a\\'") && sql.contains("'b  ) c'"), "{sql}");
}

#[test]
fn only_spark_needs_a_name_kept_from_expansion() {
    for dialect in DIALECTS {
        assert_eq!(sql("(`${x}`)", dialect).contains("${"), dialect != Dialect::Spark);
        assert!(!sql("(`two words`)", dialect).contains("IDENTIFIER"));
    }
}

#[test]
fn plain_names_and_literals_stay_plain() {
    let query = "(p1 where height > 1.85 and name = 'Ann')-[e]->(_to), \
        (p1)-[r [1..]]->(film [2]), (p1)-[k [1..]]->(friend [0..])";
    for dialect in DIALECTS.into_iter().chain([Dialect::Sqlite]) {
        let sql = sql(query, dialect);
        let decimal = match dialect {
            Dialect::DuckDb | Dialect::Spark => "> 1.85e0 ",
            _ => "> 1.85 ",
        };
        for plain in ["AS p1,", "AS _to,", "FROM film_group", "= 'Ann'", ") = 2", decimal] {
            assert!(sql.contains(plain), "no {plain} in {sql}");
        }
    }
}

#[test]
fn types_are_read_from_their_own_tables_alone() {
    for dialect in DIALECTS {
        let sql = sql("(p:person)-[r:acted]->(f:film)", dialect);
        assert!(!sql.contains("_value") && sql.matches("SELECT").count() == 1, "{sql}");
    }
}

#[test]
fn a_choice_of_conditions_is_one_pass_with_no_grouping() {
    for dialect in DIALECTS {
        for condition in ["born < 1950 or name = 'Ann'", "not born < 1950"] {
            let sql = sql(&format!("(p:person)-[r:acted]->(f where {condition})"), dialect);
            assert_eq!(sql.matches("qg_object_value").count(), 1, "{sql}");
            assert!(!sql.contains("GROUP BY"), "{sql}");
        }
    }
}

#[test]
fn a_comparison_reads_each_side_once() {
    for dialect in DIALECTS {
        let sql = sql("(a)-[e]->(b) where a.born <> b.born", dialect);
        assert_eq!(sql.matches("qg_object_value").count(), 2, "{sql}");
    }
}

#[test]
fn each_join_starts_a_line() {
    for dialect in DIALECTS {
        let sql = sql("(a)-[x]->(b)-[y]->(c)-[z]->(d)", dialect);
        assert_eq!(sql.lines().filter(|line| line.starts_with("JOIN")).count(), 2, "{sql}");
    }
}

#[test]
fn a_negated_group_is_an_anti_join_with_no_grouping() {
    for dialect in DIALECTS {
        let sql = sql("(f:film)-[:won [1..]]->(a [0])", dialect);
        assert!(sql.contains("NOT EXISTS") && !sql.contains("GROUP BY"), "{sql}");
        assert_eq!(sql.matches("'film'").count(), 1, "{sql}");
    }
}

#[test]
fn statistics_spare_the_tests_that_they_prove() {
    let objects = [(1, "person"), (2, "film"), (3, "film")];
    let links = [(1, "acted", 2), (1, "directed", 3), (2, "follows", 3)];
    let exported = Exported::of(&Graph::typed(&objects, &links));
    let query = Query::parse("(p:person)-[r:acted|directed]->(f:film)").unwrap();
    for dialect in DIALECTS {
        let sql = exported.database.sql(&query, &options(dialect)).unwrap();
        assert!(!sql.contains("qg_object") && !sql.contains("DISTINCT"), "{sql}");
    }
}
