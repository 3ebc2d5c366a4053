//! What the graph holds.

use serde_json::json;

use super::{Call, Refusal, Reply};

/// It is read afresh each time, since another program may have written to the database.
pub fn graph(call: &Call) -> Result<Reply, Refusal> {
    let graph = call.graph();
    Reply::json(&json!({
        "name": graph.name,
        "writable": graph.is_writable,
        "temporary": graph.is_temporary,
        "info": *call.fresh_info()?,
    }))
}
