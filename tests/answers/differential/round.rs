//! One graph's cases. Loading costs more than a query, so consecutive seeds share a database,
//! which is written to three times along the way.

use std::ops::Range;

use super::report::{Failure, History};
use super::writes::Write;
use super::{MET_A_LIMIT, Tally};
use crate::generate::{self, Case, Dice, Topic};
use crate::product::{
    Check, Form, Loaded, OUT_OF_TIME, Outcome, TIME_LIMIT, Trial, guarded, said, shell,
};
use crate::reference::{Expected, Verdict, View, judge};

pub const CASES_PER_GRAPH: u64 = 50;

/// The cases before the first write, and those after each.
const STAGES: [Range<u64>; 4] = [0..23, 23..32, 32..41, 41..CASES_PER_GRAPH];

struct Round {
    topic: Topic,
    loaded: Loaded,
    history: History,
    writes: Vec<Write>,
    tally: Tally,
}

/// A trial that waits to share a run of the shell.
struct Pending {
    seed: u64,
    case: Case,
    trial: Trial,
    sql: String,
}

/// Checks those seeds of graph `number` that are `wanted`, up to the first failure.
pub fn play(topic: Topic, number: u64, wanted: &Range<u64>) -> Tally {
    let first = number * CASES_PER_GRAPH;
    let (graph, shape) = generate::graph(number);
    let history = History::new(topic, &graph);
    // Paths are found differently in format 1, which has no neighbour index.
    let in_format_1 = number % if topic == Topic::Paths { 2 } else { 5 } == 1;
    let loaded = Loaded::new(graph).and_then(if in_format_1 { Loaded::in_format_1 } else { Ok });
    let loaded = match loaded {
        Ok(loaded) => loaded,
        Err(fault) => {
            return Tally { failures: vec![history.report(first, &fault)], ..Tally::default() };
        }
    };
    let mut round = Round { topic, loaded, history, writes: Vec::new(), tally: Tally::default() };
    let dice = Dice::new("writes", number);
    let mut writes = [Write::Update, Write::SecondLoad, Write::Save];
    dice.shuffle(&mut writes);
    let writes = std::iter::once(None).chain(writes.map(Some));
    let stages = STAGES.map(|stage| first + stage.start..first + stage.end).into_iter().zip(writes);
    let outcome =
        stages.filter(|(seeds, _)| seeds.start < wanted.end).try_for_each(|(seeds, write)| {
            if let Some(write) = write {
                let Round { loaded, history, tally, .. } = &mut round;
                let written = guarded(|| write.apply(&dice, &shape, loaded, history, tally));
                written.map_err(|fault| history.report(seeds.start, &fault))?;
                round.writes.push(write);
            }
            round.stage(seeds.filter(|seed| wanted.contains(seed)))
        });
    round.tally.failures.extend(outcome.err());
    round.tally
}

impl Round {
    fn stage(&mut self, seeds: impl Iterator<Item = u64>) -> Outcome {
        let mut pending = Vec::new();
        for seed in seeds {
            let case = self.topic.case(seed, &self.loaded.graph);
            self.note(&case);
            let mut for_shell = None;
            for trial in trials(&Dice::new("trials", seed), &case) {
                self.tally.note(format!("trial: {:?}", trial.form));
                match self.sql_for_shell(&case, trial) {
                    Some(sql) => for_shell = Some((trial, sql)),
                    None => self.try_alone(seed, &case, trial)?,
                }
            }
            pending.extend(for_shell.map(|(trial, sql)| Pending { seed, case, trial, sql }));
        }
        self.try_in_shell(&pending)
    }

    fn note(&mut self, case: &Case) {
        self.tally.note("cases");
        let expected = match &case.verdict {
            Verdict::Answered(expected) => expected,
            Verdict::Refused(rule) => return self.tally.note(format!("refused: {rule:?}")),
            Verdict::TooCostly => unreachable!(),
        };
        self.tally.note("well formed");
        if expected.is_empty() {
            return;
        }
        self.tally.note("matched");
        let from_container = case.view == View::Container;
        let circumstances = [
            ("from a container", from_container),
            ("from a saved result", from_container && self.writes.contains(&Write::Save)),
            ("in format 1", self.loaded.is_in_format_1()),
            ("after an update", self.writes.contains(&Write::Update)),
            ("after a second load", self.writes.contains(&Write::SecondLoad)),
        ];
        let circumstances =
            circumstances.into_iter().filter(|(_, holds)| *holds).map(|(what, _)| what.to_owned());
        for what in
            self.topic.used_by(&judge(&case.query).unwrap()).into_iter().chain(circumstances)
        {
            self.tally.note(format!("matched: {what}"));
        }
    }

    fn try_alone(&mut self, seed: u64, case: &Case, trial: Trial) -> Outcome {
        let Err(fault) = attempt(&self.loaded, case, trial) else { return Ok(()) };
        if is_stated_limit(&fault, case, trial) {
            println!("seed {seed} met a limit: {}", fault.lines().next().unwrap_or_default());
            self.tally.note(MET_A_LIMIT);
            return Ok(());
        }
        let failure = Failure { query: case.query.clone(), view: case.view, trial, fault };
        Err(failure.report(seed, &self.loaded, &self.history))
    }

    /// `None` also if there is no SQL, which `try_alone` will then report.
    fn sql_for_shell(&self, case: &Case, trial: Trial) -> Option<String> {
        let Check::Sql { shell: true, .. } = trial.check else { return None };
        expected(case).filter(|expected| !expected.needs_walks)?;
        let asked = trial.form.ask(&case.query, &self.loaded.graph, case.view).ok()?;
        guarded(|| trial.sql(&self.loaded, &asked).map_err(said)).ok()
    }

    fn try_in_shell(&mut self, pending: &[Pending]) -> Outcome {
        if pending.is_empty() {
            return Ok(());
        }
        let statements: Vec<_> = pending.iter().map(|waiting| waiting.sql.clone()).collect();
        let together = shell::query(self.loaded.database.path(), &statements, TIME_LIMIT / 3)
            .and_then(|results| {
                pending.iter().zip(results).try_for_each(|(waiting, rows)| {
                    self.tally.note("trial: shell");
                    waiting.trial.expect_rows(rows, expected(&waiting.case).unwrap())
                })
            });
        together.or_else(|fault| {
            let before = self.tally.count(MET_A_LIMIT);
            pending.iter().try_for_each(|one| self.try_alone(one.seed, &one.case, one.trial))?;
            if self.tally.count(MET_A_LIMIT) > before || fault == OUT_OF_TIME {
                return Ok(());
            }
            Err(self.history.report(pending[0].seed, &format!("in a batch only: {fault}")))
        })
    }
}

/// The limits of printed SQL that `docs/sql.md` states.
fn is_stated_limit(fault: &str, case: &Case, trial: Trial) -> bool {
    let has_several_cases = || case.query.to_text().to_lowercase().matches("case ").count() > 1;
    (fault == OUT_OF_TIME && trial.may_be_given_up())
        || (fault.contains("parser stack overflow") && has_several_cases())
}

fn expected(case: &Case) -> Option<&Expected> {
    match &case.verdict {
        Verdict::Answered(expected) => Some(expected),
        _ => None,
    }
}

pub fn attempt(loaded: &Loaded, case: &Case, trial: Trial) -> Outcome {
    match &case.verdict {
        Verdict::Answered(expected) => {
            trial.verify(loaded, &trial.form.ask(&case.query, &loaded.graph, case.view)?, expected)
        }
        Verdict::Refused(rule) => trial.verify_refusal(loaded, &case.query, *rule),
        Verdict::TooCostly => unreachable!(),
    }
}

/// Every case is run, counted and printed both ways, each time under settings of its own.
fn trials(dice: &Dice, case: &Case) -> Vec<Trial> {
    let Some(expected) = expected(case) else {
        let refusal = |form| Trial { check: Check::Refusal, form, ..Trial::default() };
        return vec![refusal(Form::Text), refusal(Form::Xml)];
    };
    // SQL that is printed without a database cannot name a container.
    let needs_database = case.view == View::Container || expected.needs_database;
    let sql = |tuned, count, shell| Check::Sql { tuned: tuned || needs_database, count, shell };
    let mut checks =
        vec![Check::Run, Check::Count, sql(true, false, false), sql(false, false, false)];
    checks.push(dice.pick(&[
        Check::Jsonl,
        Check::Jsonl,
        Check::Limit(dice.between(0..=4) as u64),
        sql(true, true, false),
        sql(false, true, false),
    ]));
    let in_shell = sql(dice.percent(60), dice.percent(25), true);
    let trial = |check| Trial { check, is_impatient: true, ..settings(dice) };
    let mut trials: Vec<_> = checks.into_iter().map(trial).collect();
    if dice.percent(35) && shell::is_present() {
        trials.push(trial(in_shell));
    }
    trials
}

pub fn settings(dice: &Dice) -> Trial {
    let others = [Form::Xml, Form::Xml, Form::OnlyLiterals, Form::OnlyParameters, Form::Reprinted];
    Trial {
        check: Check::Run,
        form: if dice.percent(50) { Form::Text } else { dice.pick(&others) },
        attributes: dice.percent(50),
        threads: dice.pick(&[None, Some(1), Some(1), Some(2), Some(3)]),
        parts: dice.pick(&[None, None, None, Some(1), Some(2), Some(3), Some(7)]),
        plan_seed: dice.percent(65).then(|| dice.between(0..=999) as u64),
        is_impatient: false,
    }
}
