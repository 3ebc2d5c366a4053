//! Proposals for folders that hold lists of edges, or tables under other extensions.

use crate::proposals::{joins, proposed};
use crate::sqlite::Folder;
use crate::support::*;

#[test]
fn tables_in_text_files_are_mapped() {
    let files = [
        ("notes.txt", "These files describe the buses of our town, as they ran in May.\nEnjoy.\n"),
        ("routes.txt", "route_id,name\nr1,Harbour\n"),
        ("trips.txt", "trip_id,route_id\nt1,r1\nt2,r1\n"),
    ];
    let (text, loaded) = proposed(&files);
    assert_eq!(joins(&loaded), ["trips -route_id-> routes 2"]);
    assert_says(text, &["Left out: ", "notes.txt`"]);
    let refusal = try_load([Folder::new(&files).path("")], &options(|_| ())).err().unwrap();
    assert_says(refusal, &["no data file", "proposes a mapping"]);
}

#[test]
fn the_ends_of_a_list_may_show_another_key_than_the_names_do() {
    let (text, loaded) = proposed(&[
        ("airports.csv", "AirportID,IATA\n1,KEF\n2,LHR\n"),
        ("routes.csv", "Source,Destination\nKEF,LHR\nLHR,KEF\nKEF,KEF\n"),
    ]);
    assert_eq!(joins(&loaded), ["airports -routes-> airports 3"]);
    assert_says(&text, &["`IATA` holds the ends of links"]);
    assert!(!text.contains("Not used"), "{text}");
}

#[test]
fn ends_that_name_no_objects_are_ordinary_columns() {
    let (text, loaded) = proposed(&[
        ("customers.csv", "id,name\n1,Ann\n"),
        ("trips.csv", "origin,destination\nLeeds,York\nLeeds,Hull\n"),
    ]);
    assert_eq!((loaded.summary.objects, loaded.summary.links), (3, 0));
    assert_says(text, &["in 2 rows one of them names no object"]);
}

#[test]
fn a_few_stray_ends_are_left_out_and_said_to_be() {
    let lacking = ("edges.csv", "source,target\na,b\nb,\nb,a\n");
    let (text, loaded) = proposed(&[lacking]);
    assert_eq!((loaded.summary.links, loaded.summary.skipped), (2, 1));
    assert_says(text, &["in 1 row one of them names no object", "skip_invalid = true"]);

    let (_, loaded) = proposed(&[
        ("cats.csv", "id,name\n1,Tom\n"),
        ("dogs.csv", "id,name\n2,Rex\n"),
        ("edges.csv", "source,target\n1,2.0\n2,1.0\n1,9.0\n"),
    ]);
    assert_eq!((loaded.summary.links, loaded.summary.skipped), (2, 1));
}

#[test]
fn a_file_of_links_finds_mapped_objects_however_it_spells_them() {
    let folder = Folder::new(&[
        ("graph.toml", "[[objects]]\nfile = 'n.csv'\nkey = 'code'\nid_space = ''\n"),
        ("n.csv", "code\n2\nNA\nZA\n"),
        ("e.csv", "source,target\n2.0,NA\n"),
    ]);
    let loaded = folder.try_load(&["graph.toml", "e.csv"], &options(|_| ())).unwrap();
    assert_eq!(loaded.links(), ["0>1"]);
}
