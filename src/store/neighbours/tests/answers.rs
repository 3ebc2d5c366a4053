//! What the functions give.

use std::collections::{BTreeMap, BTreeSet};

use super::*;

/// One question to `qgraph_reach`, apart from its ends.
#[derive(Debug)]
pub(super) struct Question {
    kinds: &'static str,
    direction: &'static str,
    least: u64,
    most: Option<u64>,
    /// Links whose ids this divides are ruled out.
    divisor: Option<i64>,
}

impl Question {
    fn random(random: &mut fastrand::Rng) -> Self {
        Self {
            kinds: random.choice(["'*'", "'*'", "1", "'2,1'", "'2, 3'", "''"]).unwrap(),
            direction: random.choice(["out", "in", "both"]).unwrap(),
            least: random.choice([0, 1, 1, 1, 2, 3, 7, 40]).unwrap(),
            most: random
                .choice([None, None, Some(0), Some(2), Some(3), Some(9), Some(41)])
                .unwrap(),
            divisor: random.choice([None, None, Some(1), Some(3)]).unwrap(),
        }
    }

    /// A question that rules out no link, and the arguments `kinds, direction` that ask it.
    pub(super) fn of_one_step(random: &mut fastrand::Rng) -> (Self, String) {
        let own = Self { divisor: None, ..Self::random(random) };
        let arguments = format!("{}, '{}'", own.kinds, own.direction);
        (own, arguments)
    }

    /// The steps that it permits: from, link, to.
    pub(super) fn steps(&self, graph: &Graph) -> Vec<[i64; 3]> {
        let mut steps = Vec::new();
        for &[id, kind, source, target] in &graph.links {
            if (self.kinds == "'*'" || self.kinds.contains(&kind.to_string()))
                && self.divisor.is_none_or(|divisor| id % divisor != 0)
            {
                steps.extend((self.direction != "in").then_some([source, id, target]));
                let is_new =
                    self.direction == "in" || (self.direction == "both" && source != target);
                steps.extend(is_new.then_some([target, id, source]));
            }
        }
        steps
    }

    fn call(&self, goal: &str) -> String {
        let Self { kinds, direction, least, .. } = self;
        let most = self.most.map_or("'*'".to_owned(), |most| most.to_string());
        let links = self.divisor.map_or("'*'".to_owned(), |divisor| {
            format!("(SELECT qgraph_id_set(id) FROM link WHERE id % {divisor} <> 0)")
        });
        format!("qgraph_reach(a.id, {goal}, {kinds}, '{direction}', {least}, {most}, {links}) AS r")
    }

    /// By start and object, the hops: from the sets that walks of each exact length reach.
    fn expected(&self, graph: &Graph) -> BTreeMap<(i64, i64), u64> {
        let (steps, objects) = (self.steps(graph), graph.rows("SELECT id FROM object").concat());
        let mut found = BTreeMap::new();
        for &start in &objects {
            let mut level = BTreeSet::from([start]);
            for hops in 0..=self.most.unwrap_or(self.least + objects.len() as u64) {
                for &object in level.iter().filter(|_| hops >= self.least) {
                    found.entry((start, object)).or_insert(hops);
                }
                level =
                    steps.iter().filter(|own| level.contains(&own[0])).map(|own| own[2]).collect();
            }
        }
        found
    }
}

pub(super) fn random_links(random: &mut fastrand::Rng) -> Vec<Link> {
    let spread = random.choice([1, 1, -7, i64::MAX / 64]).unwrap();
    let objects = random.i64(1..16);
    let link = |id: i64| {
        let [source, target] = [(); 2].map(|()| (random.i64(0..objects) - 2) * spread);
        [id * spread, random.i64(1..4), source, target]
    };
    (0..2 * objects).map(link).collect()
}

type Answer = BTreeMap<(i64, i64), (u64, String)>;

fn answer(graph: &Graph, from: &str, walk: &str) -> Answer {
    let sql = format!("SELECT a.id, r.object, r.hops, {walk} FROM {from}");
    let mut statement = graph.connection.prepare(&sql).unwrap();
    let rows = statement.query_map([], |row| row.try_into()).unwrap().map(Result::unwrap);
    let mut answer = Answer::new();
    for (start, object, hops, walk) in rows {
        assert_eq!(answer.insert((start, object), (hops, walk)), None, "a pair came twice");
    }
    answer
}

#[test]
fn every_way_of_asking_gives_the_same_shortest_walks() {
    let mut walks = 0;
    for seed in 0..20 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let links = random_links(random);
        let graphs = [Graph::new(2, links.clone()), Graph::new(1, links)];
        for _ in 0..8 {
            let question = Question::random(random);
            let (expected, steps) = (question.expected(&graphs[0]), question.steps(&graphs[0]));
            let (open, closed) = (question.call("'*'"), question.call("b.id"));
            let ways = [
                format!("object AS a CROSS JOIN {open}"),
                format!("object AS a CROSS JOIN object AS b CROSS JOIN {closed}"),
                format!("object AS b CROSS JOIN object AS a CROSS JOIN {closed}"),
                format!(
                    "(SELECT x.id, y.id AS goal FROM object AS x, object AS y
                      ORDER BY (x.id % 101 * 7 + y.id % 101 * 13) % 17 LIMIT -1) AS a CROSS JOIN {}",
                    question.call("a.goal")
                ),
            ];
            let first = answer(&graphs[0], &ways[0], "r.walk");
            for (&(start, object), (hops, walk)) in &first {
                let ids: Vec<i64> = walk.split(',').map(|id| id.parse().unwrap()).collect();
                assert_eq!((ids[0], ids[ids.len() - 1]), (start, object));
                assert_eq!(ids.len() as u64, 2 * hops + 1);
                assert!(ids.windows(3).step_by(2).all(|step| steps.iter().any(|own| own == step)));
                walks += 1;
            }
            for (graph, way) in
                graphs.iter().flat_map(|graph| ways.iter().map(move |way| (graph, way)))
            {
                assert_eq!(answer(graph, way, "r.walk"), first, "seed {seed}: {way}");
                let hops =
                    answer(graph, way, "''").into_iter().map(|(pair, (hops, _))| (pair, hops));
                assert_eq!(hops.collect::<BTreeMap<_, _>>(), expected, "seed {seed}: {way}");
            }
        }
    }
    assert!(walks > 1500, "{walks}");
}

#[test]
fn a_walk_can_be_read_from_its_far_end() {
    let graph = Graph::of_pairs([(10, 20), (20, 30), (30, 10)]);
    let sql = "SELECT reversed_walk FROM qgraph_reach(10, 20, 1, 'out', 2, '*', '*')";
    assert_eq!(graph.one::<String>(sql), "20,1,10,3,30,2,20,1,10");
}

#[test]
fn a_null_argument_gives_no_rows() {
    let graph = Graph::of_pairs([(1, 2)]);
    let count =
        |arguments| graph.one::<i64>(&format!("SELECT count(*) FROM qgraph_reach({arguments})"));
    assert_eq!(count("1, '*', 1, 'out', 0, '*', '*'"), 2);
    assert_eq!(count("NULL, '*', 1, 'out', 0, '*', '*'"), 0);
    assert_eq!(count("1, NULL, 1, 'out', 0, '*', '*'"), 0);
    let malformed = graph.try_one::<i64>("SELECT hops FROM qgraph_reach(1, 2, 1, 'up', 0, 1, '*')");
    assert!(malformed.unwrap_err().to_string().starts_with("internal error: argument 4"));
}

#[test]
fn many_constraints_on_its_columns_lose_no_row() {
    let graph = Graph::of_pairs([(1, 2), (2, 3)]);
    let tests: Vec<_> = (3..30).map(|object| format!("object <> {object}")).collect();
    let call = "qgraph_reach(1, '*', '1', 'out', 1, '*', '*')";
    assert_eq!(
        graph.rows(&format!("SELECT object FROM {call} WHERE {}", tests.join(" AND "))),
        [[2]]
    );
}

#[test]
fn a_set_under_a_key_is_made_once() {
    let graph = Graph::of_pairs([(1, 2), (2, 3)]);
    let count = |test: &str| {
        let set = format!("(SELECT qgraph_id_set(id) FROM link WHERE {test})");
        let links = format!("coalesce(qgraph_once(1), qgraph_once(1, {set}))");
        graph.one::<i64>(&format!(
            "SELECT count(*) FROM qgraph_reach(1, '*', 1, 'out', 1, '*', {links})"
        ))
    };
    assert_eq!([count("id = 1"), count("true")], [1, 1]);
}

#[test]
fn a_write_empties_the_cache() {
    let graph = Graph::of_pairs([(1, 2)]);
    let sql = "SELECT count(*) FROM qgraph_reach(1, '*', 1, 'out', 1, '*', '*')";
    assert_eq!(graph.one::<i64>(sql), 1);
    let mut changes = Changes::new(&scratch());
    changes.add([2, 1, 2, 3]).unwrap();
    changes.apply(&graph.connection).unwrap();
    graph.connection.execute_batch("UPDATE graph SET revision = 1").unwrap();
    assert_eq!(graph.one::<i64>(sql), 2);
}
