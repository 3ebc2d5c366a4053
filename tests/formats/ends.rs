//! Which columns are a link's ends, where the header does not say so outright.

use qgraph::Source;

use crate::support::*;

/// Rows that go twice round a ring of eight: `row` is given each pair of neighbours.
fn ring(header: &str, row: impl Fn(usize, usize) -> String) -> String {
    let rows = (0..16).map(|step| row(step % 8, (step + 1 + step / 8) % 8) + "\n");
    format!("{header}\n{}", rows.collect::<String>())
}

fn size(loaded: &Loaded) -> (u64, u64) {
    (loaded.summary.objects, loaded.summary.links)
}

#[test]
fn two_columns_of_the_same_names_are_the_ends() {
    let text = ring("day,home,away,type", |a, b| format!("2020-01-01,T{a},T{b},cup"));
    let loaded = load(&text);
    assert_eq!(size(&loaded), (8, 16));
    assert_eq!(loaded.links()[0], "0>1 :'cup' day='2020-01-01'");
    assert_says(loaded.warnings(), &["from `home` to `away`, since the same names are in both"]);
    let turned = load_with(&text, &columns(&[("away", "source"), ("home", "target")]));
    assert_eq!(turned.objects()[..2], ["key='T1'", "key='T0'"]);
}

#[test]
fn shared_values_are_not_always_ends() {
    for text in [
        ring("user,film", |a, b| format!("{a},{b}")),
        ring("born,died", |a, b| format!("2020-Jan-1{a},2020-Jan-1{b}")),
        ring("smokes,drinks", |a, b| format!("v{},v{}", a % 3, b % 3)),
        ring("first,second,third", |a, b| format!("v{a},v{b},v{}", (a + 4) % 8)),
        ring("billing,shipping", |a, _| format!("v{a},v{a}")),
        ring("name,home,work", |a, b| format!("p{a}{b},v{a},v{b}")),
        ring("start,end", |a, b| format!("2020-01-1{a},2020-01-1{b}")),
        "start,end\n1,2\n2,3\n3,4\n4,5\n5,6\n6,7\n7,8\n".to_owned(),
    ] {
        assert_says(refusal(&text), &["has neither `id`"]);
    }
    // Its first line is a row, which must not be lost as a header.
    let headless = ring("T0,T5,x,y", |a, b| format!("T{a},T{b},x,y"));
    assert_says(refusal(headless), &["if that line is a row"]);
}

#[test]
fn opposite_words_go_with_any_noun_if_the_values_are_names() {
    let loaded = load("rate,to_currency,from_currency\n1.5,EUR,USD\n1.5,CHF,USD\n");
    assert_eq!(loaded.objects(), ["key='USD'", "key='EUR'", "key='CHF'"]);
    assert_says(refusal("from_year,to_year\n1990,1995\n1990,1991\n"), &["has neither `id`"]);
}

#[test]
fn ends_that_were_found_show_the_key_of_another_table() {
    let nodes: String = (0..8).map(|own| format!("0.{own}5,{own}\n")).collect();
    let edges = ring("start,end", |a, b| format!("{a},{b}"));
    let loaded = load_all([file(format!("x,index\n{nodes}")), Source::bytes("edges", edges)]);
    assert_eq!(size(&loaded), (8, 16));
    assert_eq!(loaded.objects()[1], "index='1' x=0.15");
}

#[test]
fn a_guessed_header_may_have_a_column_of_types() {
    let loaded = load("sourceNodeId,targetNodeId,relationshipType\n1,2,CITES\n");
    assert_eq!(loaded.count("(a) -[:CITES]-> (b)"), 1);
}

#[test]
fn a_matrix_is_not_a_list_of_edges() {
    for text in [
        ",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,1\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,0\n\"2\",1,0,1\n\"3\",0,1,0\n",
        ",Ann,Bo,Cy\nAnn,0,1,0\nBo,1,0,1\nCy,0,1,0\n",
        "0 1 0 1\n1 0 1 0\n0 1 0 0\n1 0 0 0\n",
    ] {
        assert_says(refusal(text), &["an adjacency matrix"]);
    }
    assert_eq!(size(&load(",0,1,2\n0,5,6,1\n1,6,7,1\n2,7,5,1\n3,5,7,1\n")), (3, 4));
}

#[test]
fn numbered_columns_may_be_attributes() {
    for text in [
        "x1,x2,y\n0.5,1.25,1\n0.7,3.5,0\n",
        "u,v\n0.5,1.25\n0.7,3.5\n",
        "address_line1,address_line2\n1 Main St,Flat 2\n5 High St,Unit 4\n",
        "V1,V2,V3,V4,V5,V6,V7\n1,2,3,4,5,6,7\n2,2,3,4,5,6,7\n",
    ] {
        assert_says(refusal(text), &["has neither `id`"]);
    }
    assert_eq!(size(&load("citing,cited\n0704.0001,0704.0002\n")), (2, 1));
}

#[test]
fn the_two_sides_of_a_konect_file_are_different_objects() {
    let text = "% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 2\n";
    let loaded = load(text);
    let objects = [":'left' key='1'", ":'right' key='1'", ":'right' key='2'", ":'left' key='2'"];
    assert_eq!(loaded.objects(), objects);
    assert_eq!(loaded.links(), ["0>1", "0>2", "3>2"]);
    let as_one = options(|own| own.header = Some("source,target".into()));
    assert_eq!(size(&load_with(text, &as_one)), (2, 3));
    // A file of objects that numbers both sides together is taken at its word.
    let both = load_all([file("id\n1\n2\n"), Source::bytes("out", "% bip unweighted\n1 2\n")]);
    assert_eq!(both.graph(), ["id='1'", "id='2'", "0>1"]);
    let timed = load("% asym positive\n1\t2\t3\t1082040961\n");
    assert_eq!(timed.links(), ["0>1 time=1082040961 weight=3"]);
}

#[test]
fn a_first_column_of_times_is_warned_of() {
    let text = "140 11 12\n160 11 13\n500 12 14\n520 13 14\n";
    assert_says(load(text).warnings(), &["time,source,target"]);
    let timed = options(|own| own.header = Some("time,source,target".into()));
    assert_eq!(load_with(text, &timed).links()[0], "0>1 time=140");
    assert!(!load("1 2 1\n2 3 2\n3 4 1\n4 1 3\n").warnings().contains("time,"));
}

#[test]
fn lists_of_neighbours_are_named_and_not_taken_for_edges() {
    for (name, text, format) in [
        ("g.adjlist", "1 2 3\n2 3 4\n", "an adjacency list"),
        ("g.txt", "#write.py\n# GMT Mon Aug 25 2003\n# \n1 2 3\n2 3 4\n", "an adjacency list"),
        ("g.lgl", "# 1\n2 1\n3 2\n", "LGL"),
        ("g.metis", "3 3\n2 3\n1 3\n1 2\n", "METIS"),
    ] {
        let refusal = try_load([Source::bytes(name, text)], &options(|_| ())).err().unwrap();
        assert_says(refusal, &[format, "does not read"]);
    }
}
