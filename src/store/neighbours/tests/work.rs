//! How much the functions do, counted in entries read and lists looked into.

use super::*;
use crate::Error;

const SIZE: i64 = 30_000;
const LINEAR: u64 = 12 * SIZE as u64;

fn chain() -> Graph {
    Graph::of_pairs((1..SIZE).map(|object| (object, object + 1)))
}

#[test]
fn a_long_chain_takes_linear_work_however_it_is_asked() {
    let graph = chain();
    let reach = |ends: &str| format!("qgraph_reach({ends}, 1, 'out', 1, '*', '*')");
    for from in [
        reach("1, '*'"),
        format!("object AS b CROSS JOIN {}", reach("1, b.id")),
        format!("object AS a CROSS JOIN {}", reach(&format!("a.id, {SIZE}"))),
    ] {
        assert_eq!(
            graph.within(LINEAR, &format!("SELECT sum(hops) FROM {from}")),
            SIZE * (SIZE - 1) / 2
        );
    }
    let commas = "length(walk) - length(replace(walk, ',', ''))";
    let sql = format!("SELECT {commas} FROM {}", reach(&format!("1, {SIZE}")));
    assert_eq!(graph.within(LINEAR, &sql), 2 * (SIZE - 1));
    let sql =
        format!("SELECT count(*) FROM object WHERE EXISTS (SELECT 1 FROM {})", reach("id, '*'"));
    assert_eq!(graph.within(LINEAR, &sql), SIZE - 1);
}

#[test]
fn a_complete_graph_is_read_once() {
    let graph = Graph::of_pairs((0..200).flat_map(|a| (0..200).map(move |b| (a, b))));
    let sql = "SELECT sum(hops) FROM qgraph_reach(0, '*', 1, 'out', 1, '*', '*')";
    assert_eq!(graph.within(42_000, sql), 200);
}

#[test]
fn two_given_ends_are_searched_from_both() {
    // A binary tree with its root at 1: two leaves are far apart, and few objects are near either.
    let graph = Graph::of_pairs((2..1 << 15).map(|child| (child / 2, child)));
    let sql = "SELECT hops FROM qgraph_reach(16384, 32767, 1, 'both', 1, '*', '*')";
    assert_eq!(graph.within(5000, sql), 28);
}

#[test]
fn a_huge_lower_bound_skips_whole_periods() {
    // From 0, a tail leads into a ring of three and another into a ring of five.
    let rings =
        [(0, 1), (1, 2), (2, 3), (3, 1), (0, 11), (11, 12), (12, 13), (13, 14), (14, 15), (15, 11)];
    let graph = Graph::of_pairs(rings);
    let reach = |least: i64| format!("qgraph_reach(0, '*', 1, 'out', {least}, '*', '*')");
    let least = 15 * 10_i64.pow(16) + 2;
    let sql = format!("SELECT sum(object) FROM {} WHERE hops = {least}", reach(least));
    assert_eq!(graph.within(1000, &sql), 2 + 12);
    assert_eq!(graph.within(1000, &format!("SELECT count(*) FROM {}", reach(i64::MAX))), 2);
}

#[test]
fn a_search_can_be_stopped() {
    let graph = chain();
    graph.most_checks.store(2, Ordering::Relaxed);
    let sql = format!("SELECT hops FROM qgraph_reach(1, {SIZE}, 1, 'out', 1, '*', '*')");
    assert!(matches!(graph.try_one::<i64>(&sql), Err(Error::Cancelled)));
    assert_eq!(graph.within(LINEAR, &sql), SIZE - 1);
}

/// Object 0 has a link to each of the others, and each of those has one to the next.
fn wheel() -> Graph {
    Graph::of_pairs((1..SIZE).flat_map(|object| [(0, object), (object, object + 1)]))
}

#[test]
fn a_link_between_two_objects_is_found_without_reading_a_hub() {
    let sql = "SELECT sum(link_count) FROM object CROSS JOIN qgraph_star(0, id, 1, 'out')";
    assert_eq!(wheel().within(3 * SIZE as u64, sql), SIZE - 1);
}

#[test]
fn an_intersection_costs_what_the_smaller_side_does() {
    let graph = wheel();
    for sides in ["0, 1, 'out', id", "id, 1, 'out', 0"] {
        let sql = format!(
            "SELECT count(*) FROM object CROSS JOIN qgraph_common({sides}, 1, 'out') WHERE id > 0"
        );
        assert_eq!(graph.within(5 * SIZE as u64, &sql), SIZE - 2);
    }
}

#[test]
fn rows_that_ask_about_one_object_in_turn_read_its_links_once() {
    let sql = "SELECT min(link_count) FROM object CROSS JOIN qgraph_star(id - id, '*', 1, 'out')";
    assert_eq!(wheel().within(2 * SIZE as u64, sql), SIZE - 1);
}
