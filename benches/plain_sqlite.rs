//! Runs one SQL statement on the SQLite that qgraph bundles, and writes its rows as CSV.
//! The benchmark times hand-written SQL with it: `plain_sqlite DB SQL OUTPUT`.

use std::error::Error;
use std::fs::File;
use std::io::{BufWriter, Write};

use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [database, sql, output] = arguments.as_slice() else {
        // `cargo bench` comes here.
        eprintln!("This is one part of the benchmark. Run benches/run.");
        return Ok(());
    };
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_with_flags(database, flags)?;
    connection.execute_batch("PRAGMA mmap_size = 1099511627776; PRAGMA cache_size = -65536")?;
    let mut statement = connection.prepare(sql)?;
    let mut output = BufWriter::with_capacity(1 << 16, File::create(output)?);
    writeln!(output, "{}", statement.column_names().collect::<Vec<_>>().join(","))?;

    let width = statement.column_count();
    let mut rows = statement.query([])?;
    while let Some(row) = rows.next()? {
        for column in 0..width {
            write_cell(&mut output, row.get_ref(column)?)?;
            output.write_all(if column + 1 < width { b"," } else { b"\n" })?;
        }
    }
    Ok(output.flush()?)
}

fn write_cell(output: &mut impl Write, cell: ValueRef<'_>) -> std::io::Result<()> {
    match cell {
        ValueRef::Null => Ok(()),
        ValueRef::Integer(id) => output.write_all(itoa::Buffer::new().format(id).as_bytes()),
        ValueRef::Real(number) => write!(output, "{number}"),
        ValueRef::Text(ids) | ValueRef::Blob(ids) => {
            [b"\"", ids, b"\""].iter().try_for_each(|part| output.write_all(part))
        }
    }
}
