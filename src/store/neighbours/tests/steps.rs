//! What the functions for single steps give.

use std::collections::BTreeSet;

use super::answers::{Question, random_links};
use super::*;

/// Small graphs of either format, and some whose hubs and parallel links span several chunks.
fn each_graph(mut check: impl FnMut(&Graph, &mut fastrand::Rng)) {
    for seed in 0..48 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let links = if seed < 40 { random_links(random) } else { with_hubs(random) };
        check(&Graph::new(1 + i64::from(seed % 4 != 0), links), random);
    }
}

fn with_hubs(random: &mut fastrand::Rng) -> Vec<Link> {
    let hub = random.i64(0..3);
    let link = |id| {
        let kind = 1 + i64::from(random.u8(..) < 20);
        let (one, other) = (if id % 20 == 0 { random.i64(0..6) } else { hub }, random.i64(0..3000));
        match id {
            ..1200 => [id, kind, hub, 4],
            _ if id % 2 == 0 => [id, kind, one, other],
            _ => [id, kind, other, one],
        }
    };
    (1..9000).map(link).collect()
}

/// The first few objects, as a table.
const FEW: &str = "(SELECT id FROM object ORDER BY id LIMIT 7)";

fn sorted(rows: impl IntoIterator<Item = Vec<i64>>) -> Vec<Vec<i64>> {
    let mut rows = Vec::from_iter(rows);
    rows.sort();
    rows
}

/// The steps from those objects: from, link, to, and the link's source and target.
fn steps(graph: &Graph, question: &Question) -> Vec<Vec<i64>> {
    let few = graph.rows(&format!("SELECT id FROM {FEW}")).concat();
    let steps = question.steps(graph).into_iter().filter(|step| few.contains(&step[0]));
    let by_id: std::collections::HashMap<_, _> =
        graph.links.iter().map(|own| (own[0], own)).collect();
    steps.map(|step| [&step[..], &by_id[&step[1]][2..]].concat()).collect()
}

#[test]
fn neighbours_are_the_links_of_an_object_or_those_between_two() {
    each_graph(|graph, random| {
        let (question, list) = Question::of_one_step(random);
        let (steps, few) = (steps(graph, &question), graph.rows(&format!("SELECT id FROM {FEW}")));
        let select = "SELECT x.id, link, n.object, source, target";
        let sql = format!("{select} FROM {FEW} AS x, qgraph_neighbours(x.id, '*', {list}) AS n");
        assert_eq!(sorted(graph.rows(&sql)), sorted(steps.clone()));
        let sql = format!(
            "{select} FROM {FEW} AS x, {FEW} AS y, qgraph_neighbours(x.id, y.id, {list}) AS n"
        );
        let between = steps.into_iter().filter(|step| few.contains(&vec![step[2]]));
        assert_eq!(sorted(graph.rows(&sql)), sorted(between));
    });
}

#[test]
fn a_star_counts_and_lists_the_same_links() {
    each_graph(|graph, random| {
        let (question, list) = Question::of_one_step(random);
        let (steps, few) =
            (steps(graph, &question), graph.rows(&format!("SELECT id FROM {FEW}")).concat());
        let goals = || [None].into_iter().chain(few.iter().map(Some));
        for (&start, goal) in few.iter().flat_map(|start| goals().map(move |goal| (start, goal))) {
            let is_asked =
                |step: &&Vec<i64>| step[0] == start && goal.is_none_or(|&own| own == step[2]);
            let own = sorted(steps.iter().filter(is_asked).cloned());
            let goal = goal.map_or("'*'".to_owned(), i64::to_string);
            let star = format!("qgraph_star({start}, {goal}, {list})");
            let objects = BTreeSet::from_iter(own.iter().map(|step| step[2])).len();
            let counts = graph.rows(&format!("SELECT link_count, object_count FROM {star}"));
            assert_eq!(counts, [[own.len() as i64, objects as i64]], "{star}");
            let lists = ["links", "objects", "sources", "targets"].map(|name| {
                let list: Option<String> = graph.one(&format!("SELECT {name} FROM {star}"));
                assert_eq!(list.is_none(), own.is_empty());
                Vec::from_iter(
                    list.iter().flat_map(|list| list.split(',')).map(|id| id.parse().unwrap()),
                )
            });
            let row =
                |place| [start].into_iter().chain(lists.iter().map(|list| list[place])).collect();
            assert_eq!(sorted((0..lists[0].len()).map(row)), own, "{star}");
        }
    });
}

#[test]
fn common_neighbours_come_once_for_each_pair_of_links() {
    each_graph(|graph, random| {
        let [(one, a), (other, b)] = [(); 2].map(|()| Question::of_one_step(random));
        // The many parallel links would pair with themselves over a million times.
        let is_large = graph.links.len() > 1000;
        let sql = format!(
            "SELECT x.id, link_a, c.object, source_a, target_a, y.id, link_b, c.object, source_b, target_b
             FROM {FEW} AS x CROSS JOIN {FEW} AS y CROSS JOIN qgraph_common(x.id, {a}, y.id, {b}) AS c
             WHERE x.id <> y.id OR NOT {is_large}"
        );
        let mut others = steps(graph, &other);
        others.sort_by_key(|step| step[2]);
        let pairs = steps(graph, &one).into_iter().flat_map(|one| {
            let meeting = others[others.partition_point(|other| other[2] < one[2])..].iter();
            let meeting = meeting.take_while(|other| other[2] == one[2]);
            let meeting = meeting.filter(|other| !is_large || other[0] != one[0]);
            meeting.map(|other| [&one[..], other].concat()).collect::<Vec<_>>()
        });
        assert!(sorted(graph.rows(&sql)) == sorted(pairs), "{sql}");
    });
}

#[test]
fn two_steps_add_up_the_degrees_of_the_neighbours() {
    each_graph(|graph, random| {
        let [(one, a), (other, b)] = [(); 2].map(|()| Question::of_one_step(random));
        let mut starts: Vec<_> = other.steps(graph).iter().map(|step| step[0]).collect();
        starts.sort();
        let degree = |object| {
            starts.partition_point(|&own| own <= object)
                - starts.partition_point(|&own| own < object)
        };
        let first = steps(graph, &one);
        for row in
            graph.rows(&format!("SELECT id, walk_count FROM {FEW}, qgraph_two_steps(id, {a}, {b})"))
        {
            let own = first.iter().filter(|step| step[0] == row[0]);
            assert_eq!(row[1] as usize, own.map(|step| degree(step[2])).sum::<usize>());
        }
    });
}
