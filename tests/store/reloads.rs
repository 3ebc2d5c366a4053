//! Loads that update.

use qgraph::{Database, LoadOptions, LoadSummary, Result, RunOptions, Source};

use crate::support::*;

const KEYED: &str = "~id,~from,~to,~label,w:int\ne1,a,b,likes,1\ne2,b,c,likes,2\n";

fn reload_with(
    database: &Database,
    sources: Vec<Source>,
    set: fn(&mut LoadOptions),
) -> Result<LoadSummary> {
    let mut options = LoadOptions::default();
    options.update = true;
    set(&mut options);
    let summary = database.load(sources, &options);
    assert_sound(database.path());
    summary
}

fn reload(database: &Database, files: &[&str]) -> LoadSummary {
    reload_with(database, sources(files), |_| {}).unwrap()
}

fn links(database: &Database, type_name: &str) -> Vec<String> {
    ids(&run(database, &format!("(a)-[e:{type_name}]->(b)"), &RunOptions::default()))
}

#[test]
fn a_row_replaces_what_it_gives_and_leaves_the_rest() {
    let database = films();
    let summary =
        reload(&database, &["id,type,name,year\nx,,,1981\ny,play,Yentl,\nz,film,Zelig,1983\n"]);
    assert_eq!(object_values(&database, "year"), "4=[1981] 5=[1983] 6=[1983]");
    assert_eq!(count(&database, "(f:film where name in ('Xanadu', 'Zelig'))"), 2);
    assert_eq!(count(&database, "(p)-[:directed]->(f:play)"), 1);
    assert!(
        summary
            .to_string()
            .ends_with("Added 1 object and 4 values. Changed 2 objects and 2 values."),
        "{summary}"
    );
}

#[test]
fn a_dry_run_reports_the_same_and_changes_nothing() {
    let files = ["id,year\nx,1981\nz,1983\n"];
    for database in [films(), Database::temporary().unwrap()] {
        let before = content(database.path());
        let rehearsed = reload_with(&database, sources(&files), |own| own.dry_run = true).unwrap();
        assert_eq!(content(database.path()), before);
        assert_eq!(rehearsed.to_string(), reload(&database, &files).to_string());
    }
    let (folder, mut options) = (tempfile::tempdir().unwrap(), LoadOptions::default());
    options.dry_run = true;
    let summary = Database::load_into(folder.path().join("new.db"), sources(&files), &options);
    assert_eq!((summary.unwrap().objects, file_names(folder.path())), (2, vec![]));
}

#[test]
fn without_the_option_a_stored_key_is_a_fault_that_offers_it() {
    let refusal =
        films().load(sources(&["id,name\na,Anne\n"]), &LoadOptions::default()).unwrap_err();
    assert!(refusal.to_string().contains("LoadOptions::update"), "{refusal}");
}

#[test]
fn loading_the_same_files_again_changes_nothing() {
    let graphml = r#"<graphml><key id="w" for="edge" attr.name="w" attr.type="int"/><graph>
        <node id="a"/><node id="b"/><edge source="a" target="b"><data key="w">1</data></edge></graph></graphml>"#;
    let xml = r#"<PROX3DB><OBJECTS><OBJECT ID="3"/></OBJECTS><LINKS><LINK ID="1" O1-ID="3" O2-ID="3"/></LINKS>
        <ATTRIBUTES><ATTRIBUTE NAME="Take" ITEM-TYPE="O" DATA-TYPE="year:int,gross:dbl">
        <ATTR-VALUE ITEM-ID="3"><COL-VALUE>1990</COL-VALUE><COL-VALUE/></ATTR-VALUE>
        <ATTR-VALUE ITEM-ID="3"><COL-VALUE>1991</COL-VALUE><COL-VALUE>2.0</COL-VALUE></ATTR-VALUE>
        </ATTRIBUTE></ATTRIBUTES></PROX3DB>"#;
    let json = r#"{"nodes": [{"id": "a", "n": 1}, {"id": "b"}], "links": [{"source": "a", "target": "b"}]}"#;
    let cases: [&dyn Fn() -> Vec<Source>; 8] = [
        &|| vec!["examples/films".into()],
        &|| sources(&["source,target\na,b\na,b\nb,c\n"]),
        &|| sources(&["id,name\na,Ann\nb,Bo\na,Ann\nc,Cy\n", KEYED]),
        &|| sources(&["~id,~label,tag:String(set)\na,one,x\na,one,y\n"]),
        &|| sources(&[graphml]),
        &|| sources(&[xml]),
        &|| sources(&[json]),
        &|| sources(&["*Vertices 2\n1 \"a\"\n2 \"b\"\n*Arcs\n1 2\n"]),
    ];
    for files in cases {
        let database = Database::temporary().unwrap();
        let first = reload_with(&database, files(), |_| {}).unwrap();
        let again = reload_with(&database, files(), |_| {}).unwrap();
        assert!(
            first.objects > 0 && again.to_string().ends_with("Changed nothing."),
            "{first}\n{again}"
        );
    }
}

#[test]
fn a_link_with_a_key_is_updated_and_moved() {
    let database = films();
    load(&database, &[KEYED]);
    reload(&database, &["~id,~from,~to,~label,w:int\ne1,a,b,,5\ne2,c,a,hates,\n"]);
    assert_eq!(link_values(&database, "w"), "6=[5] 7=[2]");
    assert_eq!(
        [links(&database, "likes"), links(&database, "hates")],
        [["a=1 b=2 e=6"], ["a=3 b=1 e=7"]]
    );
}

#[test]
fn a_link_with_no_key_is_added_unless_it_is_there() {
    let database = films();
    let summary = reload(
        &database,
        &["source,target,type,role\na,x,acted,Muse\na,x,acted,\na,x,acted,Extra\na,x,wrote,\n"],
    );
    assert_eq!((summary.known_links, summary.links), (2, 2));
    assert_eq!(link_values(&database, "role"), r#"1=["Kira"] 2=["Muse"] 8=["Extra"]"#);
    assert!(
        summary.warnings.iter().any(|own| own.starts_with("1 link was added beside")),
        "{summary}"
    );
}

#[test]
fn a_faulty_row_that_is_skipped_leaves_its_stored_link_alone() {
    let database = films();
    load(&database, &[KEYED]);
    let file = sources(&["~id,~from,~to,~label,w:int\ne1,a,nobody,hates,9\ne2,b,c,likes,3\n"]);
    let summary = reload_with(&database, file, |options| options.skip_invalid = true).unwrap();
    assert_eq!((summary.skipped, summary.changes.links.changed), (1, 1));
    assert_eq!(
        (link_values(&database, "w").as_str(), links(&database, "likes").len()),
        ("6=[1] 7=[3]", 2)
    );
}

#[test]
fn two_rows_that_disagree_about_a_stored_key_are_a_fault() {
    let database = films();
    for files in [&["id,name\na,Anne\na,Annie\n"][..], &["id,name\na,Anne\n", "id,year\na,1\n"]] {
        let refusal = reload_with(&database, sources(files), |_| {}).unwrap_err().to_string();
        assert!(refusal.contains("already updated the object with the id `a`"), "{refusal}");
        assert!(!refusal.contains("LoadOptions::update"), "{refusal}");
    }
    assert_eq!(count(&database, "(p where name = 'Ann')"), 1);
}

#[test]
fn the_type_attribute_can_change_in_the_same_load() {
    let database = films();
    let by_name: fn(&mut LoadOptions) = |options| options.object_type = Some("name".into());
    let summary = reload_with(&database, sources(&["id,name\na,Anne\nb,Bo\n"]), by_name).unwrap();
    assert_eq!((summary.changes.objects.changed, summary.changes.values.changed), (1, 1));
    assert_eq!(count(&database, "(p:Anne where type = 'person')-->(f:Xanadu)"), 2);
}
