//! The argument or the call that stands for each cure in the library's messages.

use qgraph::{Cure, printable};

pub fn as_argument(cure: &Cure) -> String {
    let code = match cure {
        Cure::Load => "Graph.load()",
        Cure::SkipInvalid => "skip_invalid=True",
        Cure::Update => "update=True",
        Cure::ObjectType(name) => &argument("object_type", name.as_deref()),
        Cure::LinkType(name) => &argument("link_type", name.as_deref()),
        Cure::TypedSource => "type=",
        Cure::Encoding => "encoding=",
        Cure::Delimiter => "delimiter=",
        Cure::Decimal(mark) => &argument("decimal", mark.map(String::from).as_deref()),
        Cure::DayFirst => r#"date_order="dmy""#,
        Cure::MonthFirst => r#"date_order="mdy""#,
        Cure::Columns => "columns=",
        Cure::Column(name, setting) => &column(name, setting),
        Cure::Header(names) => &argument("header", *names),
        Cure::Null(text) => &format!("nulls=[{}]", literal(text)),
        Cure::ListSeparator(mark) => &argument("list_separator", Some(&mark.to_string())),
        Cure::Quotes(style) => &argument("quotes", Some(style)),
        Cure::StrictKeys => "strict_keys=True",
        Cure::Map => "qgraph.propose_mapping()",
        Cure::Parameter(name) => &format!("params={{{}: ...}}", literal(name)),
        Cure::ListParameter(name) => &format!(r#"params={{{}: ["a", "b"]}}"#, literal(name)),
        Cure::Rows => "Result.rows()",
        Cure::Subgraphs => "Result.subgraphs()",
        Cure::Count => "Graph.count()",
        Cure::Limit => "limit=",
        Cure::Timeout => "timeout=",
        Cure::Threads => "threads=",
        Cure::From => "within=",
        Cure::Save => "Graph.save()",
        Cure::Replace => "replace=True",
        Cure::Write => "Graph.update()",
        Cure::Render(format) | Cure::Export(format) => &argument("format", Some(format)),
        Cure::Containers => "Graph.containers()",
        Cure::Info => "Graph.info()",
        Cure::Full => "full=True",
        Cure::Repair => "Graph.repair()",
        // `Cure` may gain variants. A test checks that none is missing above.
        other => return other.in_rust(),
    };
    format!("`{code}`")
}

/// Keys, ends and their id spaces have arguments of their own. A name with a colon may be aimed at
/// one file of several, which only `columns` can say.
fn column(name: &str, setting: &str) -> String {
    let (role, space) = setting.trim_end_matches(')').split_once('(').unwrap_or((setting, ""));
    let (own, of_space) = match role {
        "id" => ("key", "id_space"),
        "source" => ("source", "source_space"),
        "target" => ("target", "target_space"),
        _ => ("", ""),
    };
    match space {
        _ if own.is_empty() || name.contains(':') => {
            format!("columns={{{}: {}}}", literal(name), literal(setting))
        }
        "" => argument(own, Some(name)),
        _ => argument(of_space, Some(space)),
    }
}

fn argument(name: &str, value: Option<&str>) -> String {
    format!("{name}={}", value.map(literal).unwrap_or_default())
}

/// A JSON string is a Python string too.
fn literal(text: &str) -> String {
    printable(&serde_json::Value::from(text).to_string()).into_owned()
}
