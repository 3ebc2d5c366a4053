//! Arrow's arrays as columns of values. The rules are those for Parquet, but for durations and empty text.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, RecordBatch, new_empty_array};
use arrow_schema::{DataType, Field, Schema, TimeUnit};
use qgraph::Value;

use super::{Cells, Column};
use crate::moment::{NANOS_A_DAY, after_1970};

/// The columns, and the names of those that are left out.
pub fn columns(schema: &Schema, batches: &[RecordBatch]) -> (Vec<Column>, Vec<String>) {
    let (mut columns, mut left_out) = (Vec::new(), Vec::new());
    for (place, field) in schema.fields().iter().enumerate() {
        let leaves_of = |array: &ArrayRef| leaves(field.name(), field, array);
        // An array with no rows gives the names and the types, even if there is no batch.
        let mut own: Vec<_> = leaves_of(&new_empty_array(field.data_type()))
            .into_iter()
            .map(|Leaf { name, kind, is_list, cells }| {
                (cells.is_some(), Column { name, kind, is_list, chunks: Vec::new() })
            })
            .collect();
        let mut start = 0;
        for batch in batches {
            for ((_, column), leaf) in own.iter_mut().zip(leaves_of(batch.column(place))) {
                column.is_list |= leaf.is_list;
                column.chunks.extend(leaf.cells.map(|cells| (start, cells)));
            }
            start += batch.num_rows();
        }
        for (is_readable, column) in own {
            if is_readable { columns.push(column) } else { left_out.push(column.name) }
        }
    }
    (columns, left_out)
}

/// One column in one array. A structure has one for each of its fields.
struct Leaf {
    name: String,
    kind: &'static str,
    is_list: bool,
    /// `None` for what an attribute cannot hold.
    cells: Option<Cells>,
}

/// The places in a child array of the values that one row of its parent has.
type Span = Arc<dyn Fn(usize) -> Range<usize> + Send + Sync>;

fn leaves(name: &str, field: &Field, array: &ArrayRef) -> Vec<Leaf> {
    let within = |inner: Vec<Leaf>, is_list, span: Span| -> Vec<Leaf> {
        inner.into_iter().map(|leaf| leaf.through(array, is_list, Arc::clone(&span))).collect()
    };
    macro_rules! list {
        ($list:expr, $member:expr, $values:ident) => {{
            let (list, offsets) = ($list, $list.offsets().clone());
            let span = move |row: usize| offsets[row] as usize..offsets[row + 1] as usize;
            let members: ArrayRef = Arc::new(list.$values().clone());
            within(leaves(name, $member, &members), true, Arc::new(span))
        }};
    }
    match array.data_type() {
        DataType::List(member) => list!(array.as_list::<i32>(), member, values),
        DataType::LargeList(member) => list!(array.as_list::<i64>(), member, values),
        DataType::Map(member, _) => list!(array.as_map(), member, entries),
        &DataType::FixedSizeList(ref member, size) => {
            let span = move |row| row * size as usize..(row + 1) * size as usize;
            within(leaves(name, member, array.as_fixed_size_list().values()), true, Arc::new(span))
        }
        DataType::Struct(fields) => {
            let children = fields.iter().zip(array.as_struct().columns());
            let inner = children
                .flat_map(|(own, child)| leaves(&format!("{name}.{}", own.name()), own, child));
            within(inner.collect(), false, Arc::new(|row| row..row + 1))
        }
        DataType::Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            let is_empty = dictionary.values().is_empty();
            let keys = if is_empty { Vec::new() } else { dictionary.normalized_keys() };
            let span = move |row: usize| keys.get(row).map_or(0..0, |&key| key..key + 1);
            within(leaves(name, field, dictionary.values()), false, Arc::new(span))
        }
        _ => {
            let (kind, cells) = scalars(field, array).unzip();
            let (name, kind) = (name.to_owned(), kind.unwrap_or("string"));
            vec![Leaf { name, kind, is_list: has_empty_text(array), cells }]
        }
    }
}

impl Leaf {
    /// The same column, by the rows of the array that holds it.
    fn through(self, parent: &ArrayRef, is_list: bool, span: Span) -> Self {
        let nulls = parent.nulls().cloned();
        let outer = |inner: Cells| -> Cells {
            Box::new(move |row, cell| match &nulls {
                Some(nulls) if nulls.is_null(row) => Ok(()),
                _ => span(row).try_for_each(|place| inner(place, cell)),
            })
        };
        Self { is_list: self.is_list || is_list, cells: self.cells.map(outer), ..self }
    }
}

fn has_empty_text(array: &ArrayRef) -> bool {
    match array.data_type() {
        DataType::Utf8 => array.as_string::<i32>().iter().any(|text| text == Some("")),
        DataType::LargeUtf8 => array.as_string::<i64>().iter().any(|text| text == Some("")),
        DataType::Utf8View => array.as_string_view().iter().any(|text| text == Some("")),
        _ => false,
    }
}

fn scalars(field: &Field, array: &ArrayRef) -> Option<(&'static str, Cells)> {
    use {DataType as D, TimeUnit::*};
    fn text(own: impl ToString) -> Result<Value, String> {
        Ok(Value::Text(own.to_string()))
    }
    let is_uuid = field.extension_type_name() == Some("arrow.uuid");
    Some(match *array.data_type() {
        D::Null => ("string", Box::new(|_, _| Ok(()))),
        D::Boolean => ("boolean", each(array.as_boolean(), |own, row| text(own.value(row)))),
        D::Utf8 => ("string", each(array.as_string::<i32>(), |own, row| text(own.value(row)))),
        D::LargeUtf8 => ("string", each(array.as_string::<i64>(), |own, row| text(own.value(row)))),
        D::Utf8View => ("string", each(array.as_string_view(), |own, row| text(own.value(row)))),
        D::FixedSizeBinary(16) if is_uuid => {
            ("string", each(array.as_fixed_size_binary(), |own, row| text(uuid(own.value(row)))))
        }
        D::Int8 => integers::<Int8Type>(array),
        D::Int16 => integers::<Int16Type>(array),
        D::Int32 => integers::<Int32Type>(array),
        D::Int64 => integers::<Int64Type>(array),
        D::UInt8 => integers::<UInt8Type>(array),
        D::UInt16 => integers::<UInt16Type>(array),
        D::UInt32 => integers::<UInt32Type>(array),
        D::UInt64 => integers::<UInt64Type>(array),
        D::Float16 => {
            ("double", numbers::<Float16Type>(array, |own| Ok(Value::Real(own.to_f64()))))
        }
        // By way of its shortest spelling, so that 0.1 does not become 0.10000000149.
        D::Float32 => ("double", numbers::<Float32Type>(array, |own| real(&own.to_string()))),
        D::Float64 => ("double", numbers::<Float64Type>(array, |own| Ok(Value::Real(own)))),
        D::Decimal32(_, scale) => decimals::<Decimal32Type>(array, scale),
        D::Decimal64(_, scale) => decimals::<Decimal64Type>(array, scale),
        D::Decimal128(_, scale) => decimals::<Decimal128Type>(array, scale),
        D::Decimal256(_, scale) => decimals::<Decimal256Type>(array, scale),
        D::Date32 => times::<Date32Type>(array, NANOS_A_DAY),
        D::Date64 => times::<Date64Type>(array, 1_000_000),
        D::Time32(Second) => times::<Time32SecondType>(array, 1_000_000_000),
        D::Time32(Millisecond) => times::<Time32MillisecondType>(array, 1_000_000),
        D::Time64(Microsecond) => times::<Time64MicrosecondType>(array, 1000),
        D::Time64(Nanosecond) => times::<Time64NanosecondType>(array, 1),
        D::Timestamp(Second, _) => times::<TimestampSecondType>(array, 1_000_000_000),
        D::Timestamp(Millisecond, _) => times::<TimestampMillisecondType>(array, 1_000_000),
        D::Timestamp(Microsecond, _) => times::<TimestampMicrosecondType>(array, 1000),
        D::Timestamp(Nanosecond, _) => times::<TimestampNanosecondType>(array, 1),
        D::Duration(Second) => seconds::<DurationSecondType>(array, 1.0),
        D::Duration(Millisecond) => seconds::<DurationMillisecondType>(array, 1e3),
        D::Duration(Microsecond) => seconds::<DurationMicrosecondType>(array, 1e6),
        D::Duration(Nanosecond) => seconds::<DurationNanosecondType>(array, 1e9),
        _ => return None,
    })
}

fn each<A: Array + Clone + 'static>(
    array: &A,
    value: impl Fn(&A, usize) -> Result<Value, String> + Send + Sync + 'static,
) -> Cells {
    let array = array.clone();
    Box::new(move |row, cell| {
        if array.is_valid(row) {
            cell.push(value(&array, row)?);
        }
        Ok(())
    })
}

fn numbers<T: ArrowPrimitiveType>(
    array: &ArrayRef,
    value: impl Fn(T::Native) -> Result<Value, String> + Send + Sync + 'static,
) -> Cells {
    each(array.as_primitive::<T>(), move |own, row| value(own.value(row)))
}

/// The load reports digits that do not fit, or keeps them if it is told that they are text.
fn integers<T: ArrowPrimitiveType<Native: TryInto<i64> + ToString>>(
    array: &ArrayRef,
) -> (&'static str, Cells) {
    let value = |own: T::Native| {
        Ok(own.try_into().map_or_else(|_| Value::Text(own.to_string()), Value::Integer))
    };
    ("long", numbers::<T>(array, value))
}

fn decimals<T: ArrowPrimitiveType<Native: ToString>>(
    array: &ArrayRef,
    scale: i8,
) -> (&'static str, Cells) {
    if scale == 0 {
        return ("long", numbers::<T>(array, |own| Ok(Value::Text(own.to_string()))));
    }
    let exponent = -i32::from(scale);
    ("double", numbers::<T>(array, move |own| real(&format!("{}e{exponent}", own.to_string()))))
}

fn real(text: &str) -> Result<Value, String> {
    text.parse().map(Value::Real).map_err(|_| format!("{text} is not a number"))
}

fn seconds<T: ArrowPrimitiveType<Native = i64>>(
    array: &ArrayRef,
    units_a_second: f64,
) -> (&'static str, Cells) {
    ("double", numbers::<T>(array, move |own| Ok(Value::Real(own as f64 / units_a_second))))
}

/// Dates, times of day and timestamps, as ISO text. `unit` is in nanoseconds.
fn times<T: ArrowPrimitiveType<Native: Into<i64>>>(
    array: &ArrayRef,
    unit: i64,
) -> (&'static str, Cells) {
    let (kind, spell): (_, fn(jiff::civil::DateTime) -> String) = match array.data_type() {
        DataType::Date32 | DataType::Date64 => ("date", |own| own.date().to_string()),
        DataType::Timestamp(_, None) => ("timestamp", |own| own.to_string()),
        // Arrow counts in UTC, whatever the zone.
        DataType::Timestamp(..) => ("timestamp", |own| format!("{own}Z")),
        _ => ("string", |own| own.time().to_string()),
    };
    let value = move |count: T::Native| {
        let time = after_1970(count.into(), unit).filter(|own| own.year() >= 0);
        time.map(spell)
            .map(Value::Text)
            .ok_or_else(|| "a date is outside the years 0 to 9999".into())
    };
    (kind, numbers::<T>(array, value))
}

fn uuid(bytes: &[u8]) -> String {
    let digits = |(index, byte): (usize, &u8)| {
        format!("{}{byte:02x}", if [4, 6, 8, 10].contains(&index) { "-" } else { "" })
    };
    bytes.iter().enumerate().map(digits).collect()
}
