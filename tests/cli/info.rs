//! `qgraph info`

use crate::sandbox::Sandbox;

fn words(text: &str) -> Vec<String> {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn it_gives_types_joins_coverage_and_samples() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "o.csv",
        ":ID,:LABEL,age:int,tags:string[]\na,big cat,3,x;y\nb,big cat,,\nc,dog,9,\nd,,,\n",
    );
    sandbox.write("l.csv", ":START_ID,:END_ID,:TYPE\na,c,sees\nb,c,sees\nc,d,sees\n");
    sandbox.run("load g.db o.csv l.csv").ok();
    sandbox.run("run g.db -e '(a:dog)' --save dogs").ok();
    let lines = words(&sandbox.run("info g.db").quiet());
    for line in [
        "4 objects and 3 links",
        "`big cat` 2",
        "(no type) 1",
        "sees 3 `big cat` → dog (2)",
        "dog → (no type) (1)",
        "age number 50% of `big cat` 3 to 9",
        "100% of dog",
        "tags text list 50% of `big cat` \"x\", \"y\"",
        "dogs 1 subgraph (a:dog)",
    ] {
        assert!(lines.contains(&line.to_owned()), "{line:?} is not in {lines:#?}");
    }
    let suggested = lines.last().unwrap();
    assert_eq!(sandbox.run(&format!("run g.db -e '{suggested}' --count")).quiet(), "2\n");
}

#[test]
fn json_has_the_same_for_programs() {
    let text = Sandbox::new().run("info examples/films --format json").quiet();
    let info: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!((&info["objects"], &info["links"]), (&62.into(), &95.into()));
    assert_eq!(info["link_types"][0]["joins"][0]["to"], "film");
}

#[test]
fn it_says_how_to_give_types_where_there_are_none() {
    let text = Sandbox::new().pipe("source,target\na,b\n", "info -").ok().out;
    assert!(text.contains("No link has a type. To give some, load with TYPE=FILE"), "{text}");
    assert!(!text.contains("(no type)"), "{text}");
}
