//! What the endpoints give is what the commands give.

use serde_json::{Value, json};

use super::server::Server;
use crate::sandbox::{HOSTILE, Sandbox};

#[test]
fn downloads_the_sql_and_the_plan_are_those_of_the_commands() {
    let sandbox = Sandbox::with_films();
    sandbox.run("run films.db -e '(p:person)-[:directed]->(f where year > 1955)' --save late").ok();
    let server = Server::start(&sandbox, "films.db");
    let pattern = "(p:person) -[[1..]]-> (f [1..] where year < $year)";
    for text in [pattern.to_owned(), format!("{pattern} return p.name, count(f) order by p.name")] {
        let mut body = json!({ "text": text, "params": { "year": "1961" }, "from": "late" });
        let flags = format!("-e '{text}' --param year=1961 --from late");
        let ran = server.post("run", &body).json();
        let count = sandbox.run(&format!("run films.db {flags} --count")).quiet();
        assert_eq!(format!("{}\n", ran["data"]["about"]["total"]), count);
        assert_eq!(format!("{}\n", server.post("count", &body).json()), count);
        for format in ran["formats"].as_array().unwrap() {
            body["format"] = format.clone();
            let format = format.as_str().unwrap();
            let written =
                sandbox.command(&format!("run films.db {flags} --format {format}")).output();
            let written = String::from_utf8_lossy(&written.unwrap().stdout).into_owned();
            assert!(server.post("download", &body).body == written, "{format} of {text}");
        }
        let explained = server.post("explain", &body).json();
        for (part, command) in [("plan", "explain films.db"), ("sql", "sql --db films.db")] {
            let printed = sandbox.run(&format!("{command} {flags}")).quiet();
            assert_eq!(explained[part].as_str().unwrap().trim_end(), printed.trim_end());
        }
    }
}

#[test]
fn the_parts_of_a_large_answer_are_the_whole_in_order() {
    let sandbox = Sandbox::with_dense(71);
    let server = Server::start(&sandbox, "dense.db");
    let text = "(a) -[link]-> (b)";
    let part = |text: &str, skip: u64| {
        server.post("run", &json!({ "text": text, "skip": skip })).json()["data"].take()
    };
    let extent =
        |part: &Value| json!(["skipped", "total", "more"].map(|name| &part["about"][name]));
    let parts = [part(text, 0), part(text, 4800), part(text, u64::MAX)];
    assert_eq!(
        json!(parts.iter().map(extent).collect::<Vec<_>>()),
        json!([[0, 4800, true], [4800, 4970, false], [4970, 4970, false]])
    );
    // Each subgraph has one link of its own, so the links are listed in the subgraphs' order.
    let links = parts.iter().flat_map(|part| part["links"].as_array().unwrap());
    let paged: Vec<i64> = links.map(|link| link[0].as_str().unwrap().parse().unwrap()).collect();
    let database = qgraph::Database::open(sandbox.path("dense.db")).unwrap();
    let whole = database.run(&text.parse().unwrap(), &Default::default()).unwrap();
    let whole: Vec<_> = whole.map(|own| own.unwrap().links("link").unwrap()[0].id).collect();
    assert!(paged == whole);

    let table = part("(a) return a.key order by a.key", 69);
    assert_eq!(
        (extent(&table), &table["rows"]),
        (json!([69, 71, false]), &json!([["n8"], ["n9"]]))
    );
}

#[test]
fn an_update_is_applied_once_and_only_to_the_graph_that_its_dry_run_saw() {
    let sandbox = Sandbox::with_films();
    let server = Server::start(&sandbox, "films.db --write");
    let films = || sandbox.run("run films.db -e '(f:film)' --count").quiet();
    let text = "(f:film where year < 1940) delete f";
    let rehearse = || server.post("rehearse", &json!({ "text": text })).json();
    let apply =
        |seen: &Value| server.post("apply", &json!({ "text": text, "revision": seen["revision"] }));

    assert_eq!(server.post("run", &json!({ "text": text })).json()["data"], Value::Null);
    server.post("apply", &json!({ "text": text })).refused(400, "revision");
    let early = rehearse();
    assert_eq!((&early["subgraphs"], films().as_str()), (&json!(1), "25\n"));

    sandbox.run("run films.db -e '(f where title = \"Psycho\") set f.year = 1900' --write").ok();
    apply(&early).refused(422, "the graph has changed since the dry run");
    assert_eq!(films(), "25\n");

    let late = rehearse();
    assert_eq!(apply(&late).json()["report"], late["report"]);
    assert_eq!(films(), "23\n");
    apply(&late).refused(422, "the graph has changed since the dry run");
}

#[test]
fn neighbours_are_found_by_any_type_of_link_and_by_none() {
    let sandbox = Sandbox::new();
    let types = HOSTILE.into_iter().chain(["a`b", "`]->(x) delete x //", "7", ""]);
    let rows = types.clone().map(|name| format!("hub,spoke,\"{}\"\n", name.replace('"', "\"\"")));
    sandbox.write("links.csv", &format!("source,target,type\n{}", rows.collect::<String>()));
    let server = Server::start(&sandbox, "links.csv");
    let hub = server.post("run", &json!({ "text": "(a)-->(b) return distinct a" })).json();
    let id = &hub["data"]["rows"][0][0]["id"];

    let found = server.post("object", &json!({ "id": id })).json();
    assert_eq!(found["incoming"]["rows"], json!([]));
    let fans = found["outgoing"]["rows"].as_array().unwrap();
    assert_eq!(fans.len(), types.count());
    for fan in fans {
        let wanted = json!({ "id": id, "outgoing": true, "type": fan[0], "skip": 0 });
        let rows = server.post("neighbours", &wanted).json()["rows"].take();
        assert_eq!((rows.as_array().unwrap().len(), &rows[0][0]["label"]), (1, &json!("spoke")));
    }
    server.post("object", &json!({ "id": "1) delete centre" })).refused(422, "whole number");
}
