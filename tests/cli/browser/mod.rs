//! The HTML page, in headless Chromium. `checks.py` has the checks; this makes their pages.

use std::path::Path;

use crate::common::{has_tool, python};
use crate::sandbox::{HOSTILE, PROJECT, Ran, Sandbox};

pub fn chromium() -> String {
    std::env::var("QGRAPH_CHROMIUM").unwrap_or_else(|_| "chromium".into())
}

/// Runs the checks whose names start with `group` on the sandbox's `page.html`.
fn check(sandbox: &Sandbox, group: &str) {
    let script = Path::new(PROJECT).join("tests/cli/browser/checks.py");
    let mut command = sandbox.program(python());
    command.arg(script).args([&chromium(), group, &serde_json::json!(HOSTILE).to_string()]);
    // Chromium makes a socket there, whose path must be short.
    command.env("TMPDIR", std::env::temp_dir());
    Ran::from(command.output().unwrap()).ok();
}

pub fn has_browser() -> bool {
    has_tool(&python(), &["-c", "import playwright"]) && has_tool(&chromium(), &["--version"])
}

#[test]
fn an_ordinary_page_works_by_mouse_and_keyboard_in_light_and_dark() {
    if !has_browser() {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.run("run examples/films examples/queries/overlooked.qg -o page.html").quiet();
    sandbox.run("run examples/films -e '(a:flim)' -o empty.html").ok();
    check(&sandbox, "films");
    if std::env::var_os("QGRAPH_UPDATE_DOCS").is_some() {
        let picture = Path::new(PROJECT).join("docs/images/page.png");
        std::fs::copy(sandbox.path("page.png"), picture).unwrap();
    }
}

#[test]
fn hostile_text_stays_text() {
    if !has_browser() {
        return;
    }
    let sandbox = Sandbox::with_hostile();
    let (name, image) = (HOSTILE[0], HOSTILE[1]);
    let query = format!("# {name}\n(`{name}`:hub where name <> '{image}') -[`{image}`]-> (spoke)");
    sandbox.write(image, &query);
    sandbox.run(&format!("run hostile.db '{image}' -o page.html")).quiet();
    check(&sandbox, "hostile");
}

#[test]
fn a_large_answer_and_a_large_group_stay_usable() {
    if !has_browser() {
        return;
    }
    let sandbox = Sandbox::with_dense(60);
    let rows: String = (0..5000).map(|number| format!("hub,member{number}\n")).collect();
    sandbox.write("star.csv", &format!("source,target\n{rows}"));
    sandbox.run("run star.csv -e '(hub) -[[1..]]-> (member [2..])' -o star.html").ok();
    sandbox.run("run dense.db -e '(a) --> (b) --> (c)' -o page.html").quiet();
    check(&sandbox, "large");
}

#[test]
fn a_table_sorts_and_filters() {
    if !has_browser() {
        return;
    }
    let sandbox = Sandbox::with_hostile();
    let query = "(d:person) -[:directed [1..]]-> (f:film [1..])\n\
                 return d as director, count(f) as films, min(f.year) as first, collect(f.title) as titles\n\
                 order by films desc, director";
    sandbox.write("directors.qg", query);
    sandbox.run("run examples/films directors.qg -o page.html").quiet();

    sandbox.write("n.csv", ":ID,v:long\na,9007199254740993\nb,9007199254740992\nc,-5\nd,\ne,10\n");
    sandbox.write("t.csv", ":ID,v\nf,\u{1f3ac}\ng,\u{ff5e}\nh,9\n");
    sandbox.run("load mixed.db n.csv t.csv").ok();
    sandbox.run("run mixed.db -e '(o) return o.v order by o' -o mixed.html").ok();
    sandbox.run("run mixed.db -e '(o) return o.v order by o.v' -o mixed.csv").ok();

    let name = HOSTILE[1];
    sandbox.write(
        "hostile.qg",
        &format!("(:hub)-[r]->(s) return r.role as `{name}`, s, collect(s.name)"),
    );
    sandbox.run("run hostile.db hostile.qg -o hostile.html").quiet();

    let rows: String = (0..500).map(|number| format!("k{number},{number}\n")).collect();
    sandbox.write("many.csv", &format!("id,n\n{rows}"));
    sandbox.run("run many.csv -e '(a) also (b) return a.n, b.n' -o many.html").ok();
    check(&sandbox, "table");
}

#[test]
fn walks_are_drawn_in_order() {
    if !has_browser() {
        return;
    }
    let sandbox = crate::walks::line();
    for (page, query) in [
        ("page", r#"(a where name = "Dee") -[p *]- (b where name = "Abe")"#),
        ("long", r#"(a where id = "n0") -[p *]-> (b where id = "n12")"#),
        ("many", r#"(a where id = "n50") -[p *]-> (b [1..])"#),
    ] {
        sandbox.run(&format!("run line.db -e '{query}' -o {page}.html")).quiet();
    }
    check(&sandbox, "walks");
}
