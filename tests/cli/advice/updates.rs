//! Updates that would lose or spoil values in silence.

use super::*;

fn graph() -> Database {
    loaded([
        Source::bytes("people.csv", "id,type,name,born\nann,person,Ann,1960\nbo,person,Bo,1975\n"),
        Source::bytes("links.csv", "from,to\nann,bo\n"),
    ])
}

#[test]
fn a_slip_in_an_update_is_pointed_out() {
    let database = graph();
    for (query, parts) in [
        ("(p) set p.born = p.brn + 1", ["no object has the attribute `brn`", "`born`?"]),
        ("(p) set p.born = p.name + 1", ["`name` holds only text", "gives none"]),
        ("(p) add object (q) set q.n = sum(p.name)", ["`name` holds only text", "`sum` is 0"]),
        ("(p) remove p.brn", ["no object has the attribute `brn`", "`born`?"]),
        ("(p) set p.born = 'unknown'", ["`born` holds only numbers", "`remove`"]),
        ("add object (p) set p.born = ''", ["`born` holds only numbers", "the text \"\""]),
        ("(a)-[e]->(b) set e.type = 'knows'", ["changes no type", "`set type(e) = …`"]),
    ] {
        assert_one(warnings(&database, query), &parts);
    }
}

#[test]
fn a_sound_update_has_no_warning() {
    let database = graph();
    for query in [
        "(p) set p.born = '1961', p.name = 7, p.fresh = 'x', p.type = 'actor' remove p.id",
        "(p) set p.born = p.born || ''",
        "(a)-[e]->(b) add object (c) set type(e) = 'knows' remove c.born, type(b)",
    ] {
        assert_none(warnings(&database, query));
    }
}
