//! The parts of the language that Proximity could not run.

use super::gives;

#[test]
fn subqueries_nest() {
    gives(
        "(s:studio)
         { (s)-[m:made [1..]]->(f)
           { (f)<-[r:acted [1..]]-(p)-[k:knows [1..]]->(q [2..]) } [1..]
         } [1..]",
        &["s=31 m=13 f=11 r=4 p=2 k=17,18 q=1,3", "s=32 m=15 f=13 r=5 p=2 k=17,18 q=1,3"],
    );
}

#[test]
fn several_boundary_edges_must_all_hold() {
    gives(
        "(p:person) { (p)-[a:acted [1..]]->(f)<-[d:directed [1..]]-(p) } [1]",
        &["p=1 a=3 d=7 f=12", "p=3 a=6 d=9 f=13"],
    );
}

#[test]
fn several_boundary_vertices_are_counted_as_tuples() {
    let pairs_from_one_studio = "(p:person)
        { (p)-[a:acted [1..]]->(f)<-[m:made]-(s)-[n:made]->(g)<-[b:acted [1..]]-(p) }";
    gives(
        &format!("{pairs_from_one_studio} [4]"),
        &["p=1 a=1,2,3 f=11,12 m=13,14 s=31 n=13,14 g=11,12 b=1,2,3"],
    );
    gives(
        &format!("{pairs_from_one_studio} [2]"),
        &["p=2 a=4,5 f=11,13 m=13,15 s=31,32 n=13,15 g=11,13 b=4,5"],
    );
}

#[test]
fn inner_vertices_are_gathered_but_not_counted() {
    gives(
        "(p:person) { (p)-[d:directed [1..]]->(f)-[w:won]->(x) } [1]",
        &["p=1 d=7 f=12 w=11,12 x=21,22", "p=3 d=8 f=11 w=10 x=21"],
    );
}

#[test]
fn an_optional_edge_makes_no_boundary_vertex() {
    // Were `x` on the boundary, person 1 would count two.
    gives(
        "(p:person) { (p)-[d:directed [1..]]->(f)-[w:won]->(x)-[h:honours [0..]]->(p) } [1]",
        &["p=1 d=7 f=12 w=11,12 x=21,22 h=20", "p=3 d=8 f=11 w=10 x=21 h="],
    );
}

#[test]
fn behind_an_annotated_boundary_vertex_the_own_vertices_are_counted() {
    gives(
        "(s:studio) { (s)-[m:made [1..]]->(f [1..])-[w:won [1..]]->(x) } [2]",
        &["s=31 m=13,14 f=11,12 w=10,11,12 x=21,22"],
    );
    gives(
        "(s:studio) { (s)-[m:made [1..]]->(f [2..])-[w:won [1..]]->(x) } [1]",
        &["s=31 m=13,14 f=11,12 w=10,11 x=21"],
    );
}

#[test]
fn an_edge_crosses_two_boundaries() {
    let query = |bounds: &str| {
        format!(
            "(p:person)
             {{ (p)-[a:acted [1..]]->(f)
                {{ (f)-[w:won [1..]]->(x)-[h:honours {bounds}]->(p) }} [1..]
             }} [1..]"
        )
    };
    gives(&query("[1..]"), &["p=1 a=1,2,3 f=11,12 w=10,11 x=21 h=20"]);
    gives(&query("[0]"), &["p=1 a=3 f=12 w=12 x=22", "p=2 a=4 f=11 w=10 x=21"]);
}

#[test]
fn negation_inside_negation_means_for_all() {
    // Every film of theirs won something; person 4 has none.
    gives("(p:person) { (p)-[:acted [1..]]->(f)-[:won [1..]]->(x [0]) } [0]", &["p=1", "p=4"]);
}

#[test]
fn three_negations_nest() {
    // No film of theirs has a cast that all direct.
    gives(
        "(s:studio)
         { (s)-[:made [1..]]->(f)
           { (f)<-[:acted [1..]]-(p)-[:directed [1..]]->(g [0]) } [0]
         } [0]",
        &["s=32"],
    );
}

#[test]
fn a_negated_edge_filters_an_annotated_vertex() {
    gives(
        "(p:person)-[a:acted [1..]]->(f [1..])<-[d:directed [0]]-(p)",
        &["p=1 a=1,2 f=11", "p=2 a=4,5 f=11,13"],
    );
}

#[test]
fn an_optional_edge_gathers_only_for_the_members_of_an_annotated_vertex() {
    // Person 3 also directed film 11, but did not act in it.
    gives(
        "(p:person)-[a:acted [1..]]->(f [1..])<-[d:directed [0..]]-(p)",
        &["p=1 a=1,2,3 f=11,12 d=7", "p=2 a=4,5 f=11,13 d=", "p=3 a=6 f=13 d=9"],
    );
}

#[test]
fn an_annotated_vertex_alone_connects_three_others() {
    gives(
        "(p)-[a:acted [1..]]->(f [1..])<-[b:acted [1..]]-(q), (f)<-[m:made [1..]]-(s) where p < q",
        &["p=1 q=2 s=31 f=11 a=1,2 b=4 m=13", "p=2 q=3 s=32 f=13 a=5 b=6 m=15"],
    );
}

#[test]
fn a_constraint_with_or_goes_whole_to_its_deepest_group() {
    gives(
        "(p:person)-[a:acted [1..]]->(f [1..]) where f.year > 1995 or p.year = 1980",
        &["p=1 a=3 f=12", "p=3 a=6 f=13"],
    );
}

#[test]
fn a_constraint_is_split_at_and_but_not_under_not() {
    let optional = "(p:person)-[d:directed [1..]]->(f [0..])";
    gives(&format!("{optional} where p.year < 1965 and f.year > 1995"), &["p=1 d=7 f=12"]);
    gives(
        &format!("{optional} where not (p.year >= 1965 or f.year <= 1995)"),
        &["p=1 d=7 f=12", "p=2 d= f=", "p=3 d= f=", "p=4 d= f="],
    );
}

#[test]
fn a_constraint_with_not_denies_every_pair_of_values() {
    gives("(p)-[k:knows]->(q) where not p.year < q.year", &["p=2 k=17 q=1"]);
}

#[test]
fn a_constraint_compares_a_vertex_with_an_edge() {
    gives("(p)-[a:acted]->(f) where a.year < f.year", &["p=1 a=1 f=11", "p=2 a=5 f=13"]);
}

#[test]
fn a_constraint_on_an_annotated_edge_filters_before_the_count() {
    gives(
        "(p)-[a:acted [1]]->(f) where a.year = f.year",
        &["p=1 a=2 f=11", "p=1 a=3 f=12", "p=2 a=4 f=11", "p=3 a=6 f=13"],
    );
}

#[test]
fn a_constraint_reaches_out_of_any_depth() {
    gives(
        "(p:person)
         { (p)-[a:acted [1..]]->(f)
           { (f)<-[m:made [1..]]-(s)
             { (s)-[n:made [1..]]->(g)<-[d:directed [1..]]-(q [1..]) } [1..]
           } [1..]
         } [1..]
         where q = p and g <> f",
        &["p=1 a=1,2 f=11 m=13 s=31 n=14 g=12 d=7 q=1"],
    );
}

#[test]
fn a_lone_annotated_vertex_gives_at_most_one_subgraph() {
    gives("(f:film [4])", &["f=11,12,13,14"]);
    gives("(f:film [2]) where f.year >= 1990", &["f=11,12"]);
    for unmet in ["(f:film [5..])", "(f:film [1..3])", "(f:novel [1..])"] {
        gives(unmet, &[]);
    }
}
