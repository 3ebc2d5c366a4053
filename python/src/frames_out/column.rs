//! One column of an answer, which finds its Arrow type from its values as they come.

use std::sync::Arc;

use arrow_array::builder::{ArrayBuilder, Float64Builder, Int64Builder, LargeStringBuilder};
use arrow_array::{
    ArrayRef, BooleanArray, Date32Array, Float64Array, LargeListArray, LargeStringArray, NullArray,
    TimestampMicrosecondArray, TimestampNanosecondArray,
};
use arrow_buffer::{NullBufferBuilder, OffsetBuffer};
use arrow_schema::Field;
use qgraph::{Meaning, Value};

use crate::moment::{Moment, NANOS_A_DAY};

#[derive(Default)]
pub struct Column {
    values: Values,
    /// If its cells are lists: where each ends in `values`, after a 0, and which are there at all.
    lists: Option<(Vec<i64>, NullBufferBuilder)>,
}

enum Values {
    Nulls(usize),
    Integers(Int64Builder),
    Reals(Float64Builder),
    Texts(LargeStringBuilder),
    Mixed(Vec<Option<Value>>),
}

impl Default for Values {
    fn default() -> Self {
        Self::Nulls(0)
    }
}

impl Column {
    #[inline]
    pub fn push(&mut self, value: Option<&Value>) {
        match (&mut self.lists, value) {
            (None, _) => self.values.push(value),
            (Some(_), Some(value)) => self.push_list(std::slice::from_ref(value)),
            (Some((ends, nulls)), None) => {
                ends.push(self.values.len() as i64);
                nulls.append_null();
            }
        }
    }

    /// A column has either lists or single values, so all cells before its first list are none.
    pub fn push_list(&mut self, list: &[Value]) {
        let (ends, nulls) = self.lists.get_or_insert_with(|| {
            let (before, mut nulls) =
                (std::mem::take(&mut self.values).len(), NullBufferBuilder::new(0));
            nulls.append_n_nulls(before);
            (vec![0; before + 1], nulls)
        });
        list.iter().for_each(|value| self.values.push(Some(value)));
        ends.push(self.values.len() as i64);
        nulls.append_non_null();
    }

    /// Adds empty cells until it has `rows`.
    pub fn pad(&mut self, rows: usize) {
        let length = self.lists.as_ref().map_or(self.values.len(), |(_, nulls)| nulls.len());
        (length..rows).for_each(|_| self.push(None));
    }

    /// Its array, and whether numbers had to become text in it.
    pub fn finish(self, meaning: Option<Meaning>) -> (ArrayRef, bool) {
        let (values, is_mixed) = self.values.finish(meaning);
        let Some((ends, mut nulls)) = self.lists else { return (values, is_mixed) };
        let member = Arc::new(Field::new_list_field(values.data_type().clone(), true));
        let offsets = OffsetBuffer::new(ends.into());
        (Arc::new(LargeListArray::new(member, offsets, values, nulls.finish())), is_mixed)
    }
}

impl Values {
    fn len(&self) -> usize {
        match self {
            Self::Nulls(count) => *count,
            Self::Integers(own) => own.len(),
            Self::Reals(own) => own.len(),
            Self::Texts(own) => own.len(),
            Self::Mixed(own) => own.len(),
        }
    }

    #[inline]
    fn push(&mut self, value: Option<&Value>) {
        match (&mut *self, value) {
            (Self::Integers(own), Some(&Value::Integer(number))) => own.append_value(number),
            (Self::Reals(own), Some(&Value::Real(number))) => own.append_value(number),
            (Self::Texts(own), Some(Value::Text(text))) => own.append_value(text),
            (Self::Nulls(count), None) => *count += 1,
            (Self::Integers(own), None) => own.append_null(),
            (Self::Reals(own), None) => own.append_null(),
            (Self::Texts(own), None) => own.append_null(),
            (Self::Mixed(own), _) => own.push(value.cloned()),
            (_, Some(value)) => self.widen(value),
        }
    }

    /// Changes to a form that can hold `value` too, and adds it.
    #[cold]
    fn widen(&mut self, value: &Value) {
        *self = match std::mem::take(self) {
            Self::Nulls(count) => {
                let mut typed = match value {
                    Value::Integer(_) => Self::Integers(Int64Builder::new()),
                    Value::Real(_) => Self::Reals(Float64Builder::new()),
                    Value::Text(_) => Self::Texts(LargeStringBuilder::new()),
                    _ => Self::Mixed(Vec::new()),
                };
                (0..count).for_each(|_| typed.push(None));
                typed
            }
            Self::Integers(mut own) => Self::mixed(&own.finish(), Value::Integer),
            Self::Reals(mut own) => Self::mixed(&own.finish(), Value::Real),
            Self::Texts(mut own) => Self::mixed(&own.finish(), |text| Value::Text(text.into())),
            mixed @ Self::Mixed(_) => mixed,
        };
        self.push(Some(value));
    }

    fn mixed<T>(cells: impl IntoIterator<Item = Option<T>>, value: fn(T) -> Value) -> Self {
        Self::Mixed(cells.into_iter().map(|cell| cell.map(value)).collect())
    }

    fn finish(self, meaning: Option<Meaning>) -> (ArrayRef, bool) {
        let array: ArrayRef = match self {
            Self::Nulls(count) => Arc::new(NullArray::new(count)),
            Self::Integers(mut own) => Arc::new(own.finish()),
            Self::Reals(mut own) => Arc::new(own.finish()),
            Self::Texts(mut own) => {
                let texts = own.finish();
                let meant = match meaning {
                    Some(Meaning::Boolean) => booleans(&texts),
                    Some(Meaning::Date) => dates(&texts),
                    _ => None,
                };
                meant.unwrap_or_else(|| Arc::new(texts))
            }
            Self::Mixed(own) => {
                match all::<_, _, Float64Array>(own.iter().map(Option::as_ref), exactly) {
                    Some(doubles) => Arc::new(doubles),
                    None => {
                        let texts = own.iter().map(|cell| cell.as_ref().map(Value::to_string));
                        return (Arc::new(texts.collect::<LargeStringArray>()), true);
                    }
                }
            }
        };
        (array, false)
    }
}

/// Converts each cell that has a value, or gives `None` if one cannot be.
fn all<T, U, A: FromIterator<Option<U>>>(
    cells: impl IntoIterator<Item = Option<T>>,
    convert: impl Fn(T) -> Option<U>,
) -> Option<A> {
    let cell = |cell: Option<T>| cell.map_or(Some(None), |value| convert(value).map(Some));
    cells.into_iter().map(cell).collect()
}

fn exactly(value: &Value) -> Option<f64> {
    match *value {
        Value::Real(number) => Some(number),
        Value::Integer(number) => {
            Some(number as f64).filter(|&own| own as i128 == i128::from(number))
        }
        _ => None,
    }
}

fn booleans(texts: &LargeStringArray) -> Option<ArrayRef> {
    let truths: Vec<Option<bool>> = all(texts, |text| text.parse().ok())?;
    Some(Arc::new(BooleanArray::from(truths)))
}

/// Among times, a date is its midnight. Times with a zone and times without share no type.
fn dates(texts: &LargeStringArray) -> Option<ArrayRef> {
    let moments: Vec<Option<Moment>> = all(texts, Moment::read)?;
    let has = |test: fn(&Moment) -> bool| moments.iter().flatten().any(test);
    let (is_local, is_utc) =
        (has(|own| matches!(own, Moment::Local(_))), has(|own| matches!(own, Moment::Utc(_))));
    let counts = |unit: i64| -> Option<Vec<Option<i64>>> {
        all(moments.iter().copied(), |own| (own.nanos() / i128::from(unit)).try_into().ok())
    };
    let zone = is_utc.then_some("UTC");
    Some(match (is_local, is_utc) {
        (true, true) => return None,
        (false, false) => {
            let days = counts(NANOS_A_DAY)?.into_iter().map(|own| own.map(|own| own as i32));
            Arc::new(days.collect::<Date32Array>())
        }
        _ if has(|own| own.nanos() % 1000 != 0) => {
            Arc::new(TimestampNanosecondArray::from(counts(1)?).with_timezone_opt(zone))
        }
        _ => Arc::new(TimestampMicrosecondArray::from(counts(1000)?).with_timezone_opt(zone)),
    })
}
