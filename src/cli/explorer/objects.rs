//! One object and its neighbours. These are found by queries, as any other answer is.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::question::Question;
use super::{Call, Refusal, Reply, limits};

/// The object with its attributes, and how many links of each type leave it and reach it.
pub fn object(call: &Call) -> Result<Reply, Refusal> {
    #[derive(Deserialize)]
    struct Wanted {
        id: String,
    }
    #[derive(Serialize)]
    struct Found {
        object: Box<RawValue>,
        outgoing: Box<RawValue>,
        incoming: Box<RawValue>,
    }
    let centre = vertex(&call.json::<Wanted>()?.id)?;
    let tally = |is_outgoing| {
        let edge = edge("link", is_outgoing);
        let columns = "type(link) as kind, count(*) as links order by links desc, kind";
        answer(call, format!("{centre} {edge} (neighbour) return {columns}"))
    };
    let object = answer(call, centre.clone())?;
    Reply::json(&Found { object, outgoing: tally(true)?, incoming: tally(false)? })
}

/// The next few neighbours by links of one type and direction.
pub fn neighbours(call: &Call) -> Result<Reply, Refusal> {
    #[derive(Deserialize)]
    struct Wanted {
        id: String,
        outgoing: bool,
        /// `None` stands for links with no type.
        r#type: Option<String>,
        skip: u32,
    }
    let wanted: Wanted = call.json()?;
    let link = match wanted.r#type {
        Some(name) => format!("link:`{}`", name.replace('`', "``")),
        None => "link where not exists(type(link))".to_owned(),
    };
    let (centre, edge) = (vertex(&wanted.id)?, edge(&link, wanted.outgoing));
    let text = format!(
        "{centre} {edge} (neighbour) return neighbour, link, min(type(neighbour)) \
         order by neighbour, link limit {} offset {}",
        limits::NEIGHBOURS,
        wanted.skip
    );
    Reply::json(&answer(call, text)?)
}

/// Ids come as text, because JavaScript rounds integers past 2^53.
fn vertex(id: &str) -> Result<String, Refusal> {
    let id: i64 = id.parse().map_err(|_| Refusal::new("an object's id is a whole number"))?;
    Ok(format!("(centre where id(centre) = {id})"))
}

fn edge(link: &str, is_outgoing: bool) -> String {
    if is_outgoing { format!("-[{link}]->") } else { format!("<-[{link}]-") }
}

fn answer(call: &Call, text: String) -> Result<Box<RawValue>, Refusal> {
    let question = Question::new(text);
    question.part(&question.query()?, call)
}
