//! Proposing a mapping. The Chinook and Northwind fixtures have those databases' names and made-up rows.

use std::fs;
use std::path::Path;

use qgraph::mapping::propose;
use qgraph::{DateOrder, LoadOptions};

use crate::sqlite::Folder;
use crate::support::*;

/// The proposal for `source`, and the graph that it loads with no edit.
#[track_caller]
fn proposed_with(source: &Path, options: &LoadOptions) -> (String, Loaded) {
    let home = Folder::new(&[]);
    let text = propose([source], Some(&home.path("")), options).unwrap();
    home.write("graph.toml", &text);
    let loaded = home.try_load(&["graph.toml"], &LoadOptions::default());
    let loaded = loaded.unwrap_or_else(|error| panic!("{error}\n{text}"));
    (text.replace("\n# ", " "), loaded)
}

#[track_caller]
pub fn proposed(files: &[(&str, &str)]) -> (String, Loaded) {
    proposed_with(&Folder::new(files).path(""), &LoadOptions::default())
}

/// Each type of link, with the types that it joins and how many there are.
pub fn joins(loaded: &Loaded) -> Vec<String> {
    let type_of =
        |end| format!("(SELECT value FROM object JOIN object_type USING (kind) WHERE id = {end})");
    let rows = loaded.select(&format!(
        "SELECT {} || ' -' || value || '-> ' || {}, count(*) FROM link JOIN link_type USING (kind) GROUP BY 1",
        type_of("source"),
        type_of("target")
    ));
    rows.iter().map(|row| row.replace('\'', "")).collect()
}

const CHINOOK: [&str; 10] = [
    "Album -ArtistId-> Artist 5",
    "Customer -SupportRepId-> Employee 5",
    "Employee -ReportsTo-> Employee 5",
    "Invoice -CustomerId-> Customer 3",
    "InvoiceLine -InvoiceId-> Invoice 5",
    "InvoiceLine -TrackId-> Track 5",
    "Playlist -PlaylistTrack-> Track 6",
    "Track -AlbumId-> Album 6",
    "Track -GenreId-> Genre 6",
    "Track -MediaTypeId-> MediaType 7",
];

const NORTHWIND: [&str; 9] = [
    "Employees -EmployeeTerritories-> Territories 3",
    "Employees -ReportsTo-> Employees 3",
    "Orders -CustomerID-> Customers 4",
    "Orders -EmployeeID-> Employees 4",
    "Orders -Order Details-> Products 6",
    "Orders -ShipVia-> Shippers 4",
    "Products -CategoryID-> Categories 4",
    "Products -SupplierID-> Suppliers 4",
    "Territories -RegionID-> Region 4",
];

#[test]
fn chinook_needs_no_edit() {
    let (text, loaded) = proposed_with(&fixture("chinook"), &LoadOptions::default());
    assert_eq!(joins(&loaded), CHINOOK);
    assert_eq!((loaded.summary.objects, loaded.warnings().as_str()), (50, ""));
    assert_says(
        &text,
        &["`SupportRepId` names a job, and the staff are in `Employee`; 5 of 5 values"],
    );
    assert!(!text.contains("Not used"), "{text}");
}

#[test]
fn northwind_needs_no_edit() {
    let (text, loaded) = proposed_with(&fixture("northwind"), &LoadOptions::default());
    assert_eq!(joins(&loaded), NORTHWIND);
    assert_eq!(loaded.summary.objects, 32);
    assert_eq!(loaded.values("shipregion"), "'RJ' 'WA'");
    assert_eq!(loaded.values("territoryid"), "'01002' '03301' '98201' '98402'");
    assert_says(
        loaded.links().join("\n"),
        &[":'Order Details' discount=0.15 quantity=4 unitprice=17.1"],
    );
    assert!(!text.contains("Not used"), "{text}");
}

/// `OrderID` as `order_id`.
fn snake(name: &str) -> String {
    let mut snake = String::new();
    for (before, own) in std::iter::once(' ').chain(name.chars()).zip(name.chars()) {
        snake.extend((before.is_lowercase() && own.is_uppercase()).then_some('_'));
        snake.push(if own == ' ' { '_' } else { own.to_ascii_lowercase() });
    }
    snake
}

#[test]
fn both_need_none_however_their_names_are_spelled() {
    let spellings: [fn(&str) -> String; 3] = [snake, str::to_lowercase, str::to_uppercase];
    let plain = |joins: Vec<String>| {
        let mut all: Vec<_> =
            joins.iter().map(|own| own.to_lowercase().replace(['_', ' '], "")).collect();
        all.sort();
        all
    };
    for (name, expected) in [("chinook", &CHINOOK[..]), ("northwind", &NORTHWIND)] {
        for spell in spellings {
            let folder = Folder::new(&[]);
            for path in fs::read_dir(fixture(name)).unwrap().map(|entry| entry.unwrap().path()) {
                let text = fs::read_to_string(&path).unwrap();
                let (header, rows) = text.split_once('\n').unwrap();
                let table = spell(path.file_stem().unwrap().to_str().unwrap());
                folder.write(&format!("{table}.csv"), format!("{}\n{rows}", spell(header)));
            }
            let (text, loaded) = proposed_with(&folder.path(""), &LoadOptions::default());
            let expected = expected.iter().map(|own| own.to_string()).collect();
            assert_eq!(plain(joins(&loaded)), plain(expected), "{text}");
        }
    }
}

const USERS: (&str, &str) = ("users.csv", "id,name\n1,Ann\n2,Bo\n3,Cy\n");

#[test]
fn values_overrule_names() {
    let posts = |users: [u8; 3]| {
        let rows: String =
            users.iter().zip(1..).map(|(user, id)| format!("{id},{user}\n")).collect();
        format!("id,user_id\n{rows}")
    };
    let (text, loaded) = proposed(&[USERS, ("posts.csv", &posts([1, 2, 9]))]);
    assert_eq!(joins(&loaded), ["posts -user_id-> users 2"]);
    assert_says(text, &["2 of 3 values found there, but not `9`", "skip_unmatched = true"]);

    let (text, loaded) = proposed(&[USERS, ("posts.csv", &posts([1, 8, 9]))]);
    assert_eq!(loaded.summary.links, 0);
    assert_says(text, &["1 of 3 values found there", "Not used, since too few values match"]);

    let (text, loaded) = proposed(&[("log.csv", "id,what\n1,in\n1,out\n")]);
    assert_eq!(loaded.summary.objects, 2);
    assert_says(text, &["`id` is not the key: `1` is in rows that differ", "No key was found"]);
}

#[test]
fn numbers_that_match_by_chance_are_at_most_a_comment_which_works_when_uncommented() {
    let items = ("items.csv", "id,stock,units_per_user,batch_no\n11,1,1,2\n12,2,3,2\n");
    let folder = Folder::new(&[USERS, items]);
    let text = propose([folder.path("")], Some(&folder.path("")), &LoadOptions::default()).unwrap();
    folder.write("graph.toml", &text);
    assert_eq!(folder.load("").summary.links, 0);
    let (before, doubt) = text.split_once("# [[objects.links]]").unwrap();
    let (doubt, after) = doubt.split_once("\n\n").unwrap();
    folder.write(
        "graph.toml",
        format!("{before}[[objects.links]]{}\n{after}", doubt.replace("# ", "")),
    );
    assert_eq!(joins(&folder.load("")), ["items -batch_no-> users 2"]);

    let tasks = ("tasks.csv", "id,owner_id\n7,1\n");
    let (text, loaded) = proposed(&[USERS, ("members.csv", "id\n1\n"), tasks]);
    assert_eq!(loaded.summary.links, 0);
    assert_says(text, &["several tables fit as well"]);
}

#[test]
fn other_ways_to_name_a_reference() {
    let (text, loaded) = proposed(&[
        USERS,
        ("airports.csv", "faa,height\nJFK,13\nLAX,125\n"),
        ("departments.csv", "id,parent_id\n1,\n2,1.0\n"),
        (
            "flights.csv",
            "year,origin,dest,created_by,dept_id\n2013,JFK,LAX,1,2\n2013,LAX,JFK,3,2\n",
        ),
        ("follows.csv", "follower_id,followee_id\n1,2\n1,3\n"),
        ("gates.csv", "hall_no,gate_no\n1,1\n1,2\n2,1\n"),
        ("calls.csv", "id,gate_no,hall_no\n1,2,1\n"),
        ("user_details.csv", "user_id,height\n2,180\n"),
    ]);
    let expected = [
        "calls -gates-> gates 1",
        "departments -parent_id-> departments 1",
        "flights -created_by-> users 2",
        "flights -dept_id-> departments 2",
        "flights -dest-> airports 2",
        "flights -origin-> airports 2",
        "user_details -user_id-> users 1",
        "users -follows-> users 2",
    ];
    assert_eq!(joins(&loaded), expected, "{text}");
}

#[test]
fn two_tables_of_the_same_pairs_are_both_links() {
    let (_, loaded) = proposed(&[
        USERS,
        ("posts.csv", "id\n1\n2\n"),
        ("likes.csv", "user_id,post_id\n1,1\n"),
        ("views.csv", "user_id,post_id\n1,1\n1,2\n"),
    ]);
    assert_eq!(joins(&loaded), ["users -likes-> posts 1", "users -views-> posts 2"]);
}

#[test]
fn a_table_may_have_a_prefix_and_a_zero_for_no_parent() {
    let staff = ("hr_employees.csv", "emp_no,reports_to\n1,0\n2,1\n3,1\n");
    let (_, loaded) = proposed(&[staff, ("deals.csv", "id,agent_id\n7,2\n")]);
    let expected =
        ["deals -agent_id-> hr_employees 1", "hr_employees -reports_to-> hr_employees 2"];
    assert_eq!(joins(&loaded), expected);
}

#[test]
fn rows_that_lack_an_end_are_not_lost_to_links() {
    let (_, loaded) =
        proposed(&[USERS, ("tags.csv", "id\n1\n"), ("uses.csv", "user_id,tag_id\n1,1\n2,\n")]);
    assert_eq!(joins(&loaded), ["uses -tag_id-> tags 1", "uses -user_id-> users 2"]);
}

#[test]
fn files_that_load_as_they_are_give_the_same_graph() {
    let films = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/films");
    let (_, loaded) = proposed_with(&films, &LoadOptions::default());
    let direct = load_all([&films]);
    assert_eq!((joins(&loaded), loaded.summary.objects), (joins(&direct), direct.summary.objects));
    let (_, loaded) = proposed(&[("knows.csv", "source,target\na,b\nb,c\n")]);
    assert_eq!((joins(&loaded).len(), loaded.summary.objects, loaded.summary.links), (1, 3, 2));
    for edges in
        ["START_ID,END_ID\na,b\n", "Person.id|Person.id\n1|2\n", "source,target\n1.1,1.10\n"]
    {
        let (text, loaded) = proposed(&[("knows.csv", edges)]);
        assert_eq!(loaded.links(), ["0>1 :'knows'"], "{text}");
    }
    let (_, loaded) = proposed(&[("offers.csv", "from,to\n2024-01-01,2024-02-01\n")]);
    assert_eq!(loaded.graph(), [":'offers' from='2024-01-01' to='2024-02-01'"]);
    let (_, loaded) = proposed(&[USERS, ("knows.csv", "target,source\n1,2\n2,3\n")]);
    assert_eq!(loaded.links(), ["1>0 :'knows'", "2>1 :'knows'"]);
}

#[test]
fn a_databases_declared_keys_give_the_graph_that_it_loads_as() {
    let folder = Folder::with_database(
        r#"CREATE TABLE "a ""b" (id INTEGER PRIMARY KEY, code TEXT COLLATE NOCASE UNIQUE);
           CREATE TABLE seat (r, n, PRIMARY KEY (r, n));
           CREATE TABLE user (id INTEGER PRIMARY KEY, c REFERENCES "a ""b" (code));
           CREATE TABLE sits (u REFERENCES user, n, r, since, FOREIGN KEY (n, r) REFERENCES seat (n, r));
           CREATE TABLE log (user_id, gone REFERENCES user);
           CREATE VIEW v AS SELECT 1;
           INSERT INTO "a ""b" VALUES (1, 'X'); INSERT INTO seat VALUES (1, 2);
           INSERT INTO user VALUES (1, 'x'); INSERT INTO sits VALUES (1, 2, 1, 2020);
           INSERT INTO log VALUES (1, 5)"#,
    );
    let (text, loaded) = proposed_with(&folder.path("s.sqlite"), &LoadOptions::default());
    assert_eq!(loaded.graph(), folder.try_load(&["s.sqlite"], &skipping()).unwrap().graph());
    assert_says(&text, &["the view `v`", "and this is not one", "0 of 1 value found"]);
    assert_eq!(text.matches("skip_unmatched").count(), 1);
}

#[test]
fn a_database_that_declares_no_foreign_keys_has_them_proposed() {
    let shop = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/views/shop.sql");
    let folder = Folder::with_database(&fs::read_to_string(shop).unwrap());
    let (_, loaded) = proposed_with(&folder.path("s.sqlite"), &LoadOptions::default());
    let expected = [
        "customer -referrer_id-> customer 3",
        "purchase -customer_id-> customer 7",
        "purchase -product_id-> product 7",
    ];
    assert_eq!(joins(&loaded), expected);
}

#[test]
fn options_parts_and_awkward_names_are_written_down() {
    let folder = Folder::new(&[
        ("days.csv/part-0.csv", "id,day,\"a\"\"\\\n[[links]]\u{1b}\",zip\n1,01/02/2024,x,1\n"),
        ("days.csv/part-1.csv", "id,day,\"a\"\"\\\n[[links]]\u{1b}\",zip\n2,03/04/2024,y,2\n"),
    ]);
    let mut options = columns(&[("column3", "ignore"), ("zip", "string"), ("zip", "name(post)")]);
    options.date_order = Some(DateOrder::DayFirst);
    let (text, loaded) = proposed_with(&folder.path(""), &options);
    let expected =
        [":'days' day='2024-02-01' id=1 post='1'", ":'days' day='2024-04-03' id=2 post='2'"];
    assert_eq!(loaded.graph(), expected);
    assert!(!text.contains('\u{1b}'));
}

#[test]
fn only_tables_in_files_can_be_mapped() {
    let folder = Folder::new(&[("graph.toml", ""), ("notes.txt", "Dear reader")]);
    let refusal =
        |source| propose([source], None, &LoadOptions::default()).unwrap_err().to_string();
    assert_says(refusal(folder.path("").into()), &["there is no table to map", "notes.txt"]);
    assert_says(refusal(folder.path("graph.toml").into()), &["a mapping file already"]);
    assert_says(refusal(file("id\n1\n")), &["save this in a file first"]);
}
