//! Graphs with one part far larger than the rest, whose size a query should not pay for.

use qgraph::{Query, SqlOptions};

use crate::built::Built;
use crate::model::{CONTAINER, Container, Graph, Value};

/// Person 0 knows `size` people and is known by them, and has acted in `size` films. Each of the
/// others has acted in one of those, and all of them in one more. Any fixed order is quadratic.
fn hubs(size: i64) -> Built {
    let (film, blockbuster) = (|person| 10_000 + person, 10_000);
    let people = (0..=size).map(|id| (id, "person"));
    let objects: Vec<_> = people.chain((0..=size).map(|id| (film(id), "film"))).collect();
    let links = (1..=size).flat_map(|id| {
        let roles = [(0, "acted", film(id)), (id, "acted", film(id)), (id, "acted", blockbuster)];
        roles.into_iter().chain([(0, "knows", id), (id, "knows", 0)])
    });
    Built::new(&Graph::typed(&objects, &links.collect::<Vec<_>>()))
}

#[test]
fn common_neighbours_are_sought_from_the_end_with_fewer() {
    let [small, large] = [100, 300].map(|size| {
        let built = hubs(size);
        built.steps(&built.sql("(a)-[:knows]->(b)-[:acted]->(f)<-[:acted]-(a)"))
    });
    assert!(large <= 3.5 * small, "from {small} to {large}");
}

#[test]
fn a_query_from_a_small_container_does_not_read_the_rest() {
    // Whichever of the two sorts it holds few of is the place to start.
    for has_every_object in [false, true] {
        let [small, large] = [100, 300].map(|size| {
            let objects: Vec<_> = (0..=size).map(|id| (id, "stop")).collect();
            let links: Vec<_> = (0..size).map(|id| (id, "next", id + 1)).collect();
            let (last_object, last_link) = if has_every_object { (size, 3) } else { (3, size) };
            let container = Container {
                objects: (0..=last_object).collect(),
                links: (1..=last_link).collect(),
            };
            let graph = Graph { container: Some(container), ..Graph::typed(&objects, &links) };
            let (built, mut options) = (Built::new(&graph), SqlOptions::default());
            options.from = Some(CONTAINER.into());
            let query = Query::parse("(a)-[e]->(b)").unwrap();
            built.steps(&built.database.sql(&query, &options).unwrap())
        });
        assert!(large <= 1.5 * small, "from {small} to {large}");
    }
}

/// The planner counts only so many of the values that pass a test.
#[test]
fn an_equality_that_nearly_all_pass_is_not_taken_for_a_rare_one() {
    const SIZE: i64 = 12_000;
    let objects: Vec<_> = (0..SIZE).map(|id| (id, "stop")).collect();
    let links: Vec<_> = (1..SIZE).map(|id| (id - 1, "next", id)).collect();
    let mut graph = Graph::typed(&objects, &links);
    for id in 0..SIZE {
        graph.add_value(id, "open", Value::Integer(1));
        graph.add_value(id, "n", Value::Integer(id));
    }
    let built = Built::new(&graph);
    let [plain, tested] = ["(a)", "(a where open = 1)"]
        .map(|a| built.steps(&built.sql(&format!("{a}-[e]->(b where n < 100)"))));
    assert!(tested <= 3.0 * plain, "from {plain} to {tested}");
}
