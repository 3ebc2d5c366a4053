//! The worked cases in tests/cases, put to the library and to the reference.

use std::fs;

use crate::model::worked::{self, Folder};
use crate::model::{Answer, Graph, Operator, Query, Value};
use crate::product::{Asked, Loaded, rules_cited};
use crate::reference::values::{against_literal, against_value};
use crate::reference::{Expected, Rule, View, judge, verdict};

/// Each invalid case, the first rule that it breaks, and an element that its refusal must name.
const INVALID: [(&str, Rule, &str); 7] = [
    ("adjacent-annotations", Rule::EdgesNest, "role"),
    ("constraint-between-siblings", Rule::ConstraintOnOnePath, "b"),
    ("disconnected", Rule::Connected, "b"),
    ("joined-by-an-optional-vertex", Rule::Connected, "m"),
    ("only-a-negated-edge", Rule::Connected, "won"),
    ("optional-edge-to-optional-vertex", Rule::AttachedToParent, "movie"),
    ("unannotated-edge", Rule::CrossingEdgeIsAnnotated, "role"),
];

fn graph_of(folder: &Folder) -> Graph {
    Graph::from_xml(&fs::read_to_string(&folder.graph_file).unwrap())
}

#[test]
fn the_reference_gives_every_worked_answer() {
    let mut seen = 0;
    for folder in worked::folders() {
        let graph = graph_of(&folder);
        for case in &folder.cases {
            let found = verdict(&Query::from_xml(&case.xml), &graph, View::Whole, usize::MAX);
            assert_eq!(found.answered().unwrap().answer, case.answer, "{}", case.name);
            seen += 1;
        }
    }
    assert!(seen >= 37, "only {seen} cases were found");
}

#[test]
fn the_library_gives_every_worked_answer_from_text_and_xml() {
    for folder in worked::folders() {
        let loaded = Loaded::from_source((&folder.graph_file).into(), graph_of(&folder)).unwrap();
        for case in folder.cases {
            let expected = Expected::new(&judge(&Query::from_xml(&case.xml)).unwrap(), case.answer);
            for (form, source) in [("text", &case.text), ("XML", &case.xml)] {
                let label = format!("{} as {form}", case.name);
                let asked = Asked::text(source).unwrap_or_else(|why| panic!("{label}: {why}"));
                loaded.assert_answers(&label, &asked, &expected);
            }
        }
    }
}

#[test]
fn every_invalid_case_is_refused() {
    let files = worked::entries(&worked::root().join("invalid"));
    assert_eq!(files.len(), INVALID.len());
    for (file, (name, rule, element)) in files.iter().zip(INVALID) {
        assert_eq!(file.file_stem().unwrap(), name);
        let asked = Asked::text(&fs::read_to_string(file).unwrap()).unwrap();
        let refusal = asked.query.check().unwrap_err();
        assert!(rules_cited(&refusal).unwrap().contains(&rule), "{name}: {refusal}");
        assert!(refusal.to_string().contains(&format!("`{element}`")), "{name}: {refusal}");
        assert_eq!(judge(&asked.as_model()).err(), Some(rule), "{name}");
    }
}

#[test]
fn answers_differ_by_a_repeated_subgraph() {
    let (once, twice) = (Answer::from_lines(&["a=1"]), Answer::from_lines(&["a=1", "a=1"]));
    assert!(once.expect(&twice).unwrap_err().ends_with(r#"extra:   [{"a":[1]}]"#));
}

#[test]
fn the_reference_compares_numbers_exactly() {
    let equal = |value, literal| against_literal(&value, Operator::Eq, literal);
    assert!(equal(Value::Integer(2), "2.0") && equal(Value::Real(2.0), "2"));
    assert!(!equal(Value::text("2"), "2.0"));
    assert!(!equal(Value::Real(9007199254740992.0), "9007199254740993"));
    assert!(against_literal(&Value::Integer(-2), Operator::Lt, "-1.5"));
    assert!(against_literal(&Value::Integer(i64::MAX), Operator::Lt, "1e300"));
    assert!(!against_literal(&Value::Integer(2), Operator::Ne, "two"));
    assert!(!against_value(&Value::Integer(2), Operator::Ne, &Value::text("3")));
}
