//! Loads the film graph, runs a query with a parameter, and walks through the answer.
//!
//! Run it with `cargo run --example library`.

use qgraph::{Attributes, Database, LoadOptions, Query, RunOptions};

const FILMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/films");

fn main() -> qgraph::Result<()> {
    // `Database::create` and `Database::open` give one that lasts.
    let database = Database::temporary()?;
    database.load([FILMS], &LoadOptions::default())?;

    let query = Query::parse(
        "(director:person) -[:directed [1..]]-> (film:film [2..] where year >= $since)",
    )?;
    let mut options = RunOptions::default();
    options.params.insert("since".into(), "1955".into());
    for warning in database.warnings(&query, &options)? {
        eprintln!("{warning}");
    }

    println!("{} directors made two or more films from 1955 on", database.count(&query, &options)?);
    for subgraph in database.run(&query, &options)? {
        let subgraph = subgraph?;
        for director in subgraph.objects("director").unwrap_or_default() {
            println!("{}", first(&director.attributes, "name"));
        }
        for film in subgraph.objects("film").unwrap_or_default() {
            println!("  {} {}", first(&film.attributes, "year"), first(&film.attributes, "title"));
        }
    }
    Ok(())
}

/// An attribute may have any number of values.
fn first(attributes: &Attributes, name: &str) -> String {
    attributes.get(name).first().map(ToString::to_string).unwrap_or_default()
}
