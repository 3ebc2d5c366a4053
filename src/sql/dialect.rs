//! All that the engines spell differently.

use sea_query::{BinOper, Expr, ExprTrait};

use super::Dialect;
use super::expr::{self, call, cast};
use super::sqlite;
use crate::Value;

impl Dialect {
    /// A name from the query. It goes bare only where it cannot be a keyword.
    pub(super) fn identifier(self, name: &str) -> String {
        let is_plain =
            |byte: u8| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'_';
        let is_no_keyword = if self == Self::Sqlite {
            !sqlite::literal::is_keyword(name)
        } else {
            name.len() == 1
                || name.starts_with('_')
                || name.bytes().nth(1).is_some_and(|byte| !byte.is_ascii_lowercase())
                || ["_group", "_reach", "_keys", "_stage"]
                    .iter()
                    .any(|suffix| name.ends_with(suffix))
        };
        if name.bytes().all(is_plain) && !name.starts_with(char::is_numeric) && is_no_keyword {
            return name.to_owned();
        }
        let quote = if self == Self::Spark { "`" } else { "\"" };
        format!("{quote}{}{quote}", name.replace(quote, &quote.repeat(2)).replace('\0', "\u{fffd}"))
    }

    pub(super) fn has_backslash_escapes(self) -> bool {
        self == Self::Spark
    }

    pub(super) fn literal(self, value: &Value) -> Expr {
        Expr::cust(match (value, self) {
            (Value::Integer(number), _) => number.to_string(),
            (Value::Real(number), Self::Sqlite) => sqlite::literal::real(*number),
            (Value::Real(number), Self::Spark) => format!("{number:e}D"),
            (Value::Real(number), _) => format!("CAST('{number:?}' AS DOUBLE PRECISION)"),
            (Value::Text(text), Self::Sqlite) => sqlite::literal::text(text),
            (Value::Text(text), Self::Spark) => {
                format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'"))
            }
            (Value::Text(text), _) => format!("'{}'", text.replace('\'', "''")),
        })
    }

    pub(super) fn as_text(self, id: Expr) -> Expr {
        cast(id, if self == Self::Spark { "STRING" } else { "TEXT" })
    }

    /// A 64-bit integer.
    pub(super) fn as_count(self, number: Expr) -> Expr {
        // In SQLite a product that overflows is a double, which a cast would hide.
        if self == Self::Sqlite { number } else { cast(number, "BIGINT") }
    }

    /// The aggregate that joins ids with commas.
    pub(super) fn list_of_ids(self, id: Expr) -> Expr {
        self.list_of_lists(if self == Self::Sqlite { id } else { self.as_text(id) })
    }

    /// The aggregate that joins lists with commas. It skips NULLs, and is NULL if all are.
    pub(super) fn list_of_lists(self, list: Expr) -> Expr {
        let comma = Expr::cust("','");
        match self {
            Self::Sqlite => call("group_concat", [list]),
            Self::Spark => call(
                "nullif",
                [call("concat_ws", [comma, call("collect_list", [list])]), Expr::cust("''")],
            ),
            _ => call("string_agg", [list, comma]),
        }
    }

    pub(super) fn without_repeats(self, list: Expr) -> Expr {
        let template = match self {
            Self::Sqlite => "(SELECT group_concat(DISTINCT value) FROM json_each('[' || ? || ']'))",
            Self::Postgres => {
                "(SELECT string_agg(DISTINCT id, ',') FROM string_to_table(?, ',') AS id)"
            }
            Self::DuckDb => "array_to_string(list_distinct(string_split(?, ',')), ',')",
            Self::Spark => "array_join(array_distinct(split(?, ',')), ',')",
        };
        Expr::cust_with_expr(template, list)
    }

    /// The aggregate that counts distinct tuples of ids.
    pub(super) fn count_distinct(self, mut ids: Vec<Expr>) -> Expr {
        let tuple = if self == Self::Sqlite || ids.len() == 1 {
            let last = ids.pop();
            let join = BinOper::Custom("||");
            let parts = ids.into_iter().map(|id| id.binary(join, Expr::cust("','"))).chain(last);
            expr::chain(parts.collect(), join).unwrap_or_else(Expr::null)
        } else {
            Expr::tuple(ids)
        };
        Expr::cust_with_expr("count(DISTINCT ?)", tuple)
    }
}
