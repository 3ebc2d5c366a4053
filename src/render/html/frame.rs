//! The page around an answer's data, with its styles and scripts inside it.

use std::io::Write;

use crate::{Error, Result};

const PAGE: &str = include_str!("page.html");
const STYLE: &str =
    concat!(include_str!("theme.css"), include_str!("answer.css"), include_str!("page.css"));

/// The explorer loads these as modules. One file cannot hold several modules, so here they are
/// joined into one, in which their top-level names must differ. Only the last does anything at once.
const MODULES: [&str; 11] = [
    include_str!("common.js"),
    include_str!("model.js"),
    include_str!("layout.js"),
    include_str!("draw.js"),
    include_str!("walks.js"),
    include_str!("details.js"),
    include_str!("cards.js"),
    include_str!("table.js"),
    include_str!("viewer.js"),
    include_str!("theme.js"),
    include_str!("page.js"),
];

pub(super) fn write(json: &str, out: &mut dyn Write) -> Result<()> {
    let frame = PAGE.replace("/*STYLE*/", STYLE).replace("/*SCRIPT*/", &script());
    let (before, after) =
        frame.split_once("/*DATA*/").ok_or_else(|| Error::internal("the page has no data slot"))?;
    // With no `<` in it, nothing in the data can end its `<script>` element.
    for part in [before, &json.replace('<', "\\u003c"), after] {
        out.write_all(part.as_bytes()).map_err(Error::Output)?;
    }
    Ok(())
}

/// The modules without their `import`s, each of which is one line, and without the word `export`.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|module| module.lines());
    let kept = lines.filter(|line| !line.starts_with("import "));
    let plain = kept.map(|line| line.strip_prefix("export ").unwrap_or(line));
    ["\"use strict\";"].into_iter().chain(plain).collect::<Vec<_>>().join("\n")
}
