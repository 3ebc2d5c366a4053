//! SQLite itself judges the pages.

use super::*;
use crate::Value;
use crate::store::Stored;
use crate::store::insert::Rows;
use crate::store::load::Cell;

/// Writes `rows` as a table of each shape, after leaving the file `gap` pages longer than it is.
fn assert_read_back(rows: &[(i64, Value)], gap: u32) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trees.db");
    let connection = Connection::open(&path).unwrap();
    connection
        .execute_batch(
            "PRAGMA page_size = 4096; PRAGMA synchronous = OFF;
             CREATE TABLE by_id (id INTEGER PRIMARY KEY, value);
             CREATE TABLE by_row (id INTEGER PRIMARY KEY, value) WITHOUT ROWID;",
        )
        .unwrap();
    let file = PageFile::open(&path, &connection).unwrap();
    file.end().last_page += gap;
    for (name, shape) in [("by_id", Shape::ById), ("by_row", Shape::ByRow)] {
        let mut tree = file.tree(name, shape).unwrap();
        for (id, value) in rows {
            tree.insert([Cell::Integer(*id), value.into()]).unwrap();
        }
        Rows::<2>::finish(tree).unwrap();
    }
    file.finish().unwrap();
    for name in ["by_id", "by_row"] {
        let mut all = connection.prepare(&format!("SELECT * FROM {name}")).unwrap();
        let found = all.query_map([], |row| Ok((row.get(0)?, row.get::<_, Stored>(1)?.0))).unwrap();
        assert!(found.map(Result::unwrap).eq(rows.iter().cloned()), "{name}, {} rows", rows.len());
    }
    if gap == 0 {
        let verdict =
            connection.query_row("PRAGMA integrity_check", [], |row| row.get::<_, String>(0));
        assert_eq!(verdict.unwrap(), "ok", "{} rows", rows.len());
    } else {
        let mut lock_page = [1; PAGE_SIZE];
        let mut raw = File::open(&path).unwrap();
        raw.seek(SeekFrom::Start(1 << 30)).unwrap();
        raw.read_exact(&mut lock_page).unwrap();
        assert_eq!(lock_page, [0; PAGE_SIZE]);
    }
}

fn texts(lengths: impl Iterator<Item = usize>) -> Vec<(i64, Value)> {
    let text = |length| (0..length).map(|at| char::from(b'a' + (at % 23) as u8)).collect();
    (1..).zip(lengths.map(|length| Value::Text(text(length)))).collect()
}

#[test]
fn integers_of_every_width() {
    let mut numbers: Vec<i64> = (0..64)
        .flat_map(|bit| [-1, 0, 1].map(|step| (1_i64 << bit).wrapping_add(step)))
        .flat_map(|number| [number, !number])
        .collect();
    numbers.sort_unstable();
    numbers.dedup();
    assert_read_back(&numbers.iter().map(|&n| (n, Value::Integer(n))).collect::<Vec<_>>(), 0);
    assert_read_back(&numbers.iter().map(|&n| (n, Value::Real(n as f64))).collect::<Vec<_>>(), 0);
}

#[test]
fn text_on_both_sides_of_each_overflow_rule() {
    let near = |length: usize| length - 20..length + 20;
    let lengths = [20, 58, 1002, 4061, 4581, 5094, 8153, 8673, 50_000].into_iter().flat_map(near);
    assert_read_back(&texts(lengths), 0);
}

#[test]
fn trees_that_end_at_every_point_of_a_page() {
    // Four such rows fill a page, so these trees are up to five pages high.
    for count in (0..90).chain(188..200).chain(252..262) {
        assert_read_back(&texts(std::iter::repeat_n(990, count)), 0);
    }
    assert_read_back(&texts(std::iter::repeat_n(2100, 1500)), 0);
}

#[test]
#[cfg(unix)] // Elsewhere the gap may take up a gigabyte.
fn the_lock_page_is_passed_over() {
    assert_read_back(&texts(std::iter::repeat_n(990, 100)), LOCK_PAGE - 10);
    assert_read_back(&texts(std::iter::repeat_n(90_000, 2)), LOCK_PAGE - 10);
}
