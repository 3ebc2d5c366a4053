//! The labels in yEd's drawing data.

use crate::Result;
use crate::import::limits;
use crate::import::xml::Xml;

/// Reads from the first child of a `data` element to that element's end.
pub(super) fn labels(xml: &mut Xml<'_>) -> Result<Vec<String>> {
    let mut found = Found::default();
    element(xml, &mut found)?;
    while xml.child_after_text()? {
        element(xml, &mut found)?;
    }
    Ok(found.labels)
}

#[derive(Default)]
struct Found {
    labels: Vec<String>,
    bytes: usize,
}

impl Found {
    fn add(&mut self, xml: &Xml<'_>, text: &str) -> Result<()> {
        let text = text.trim();
        self.bytes += text.len();
        if self.bytes > limits::VALUE_BYTES {
            return Err(
                xml.refusal(limits::too_long("the text of an item's labels", limits::VALUE_BYTES))
            );
        }
        if !text.is_empty() {
            self.labels.push(text.to_owned());
        }
        Ok(())
    }
}

fn element(xml: &mut Xml<'_>, found: &mut Found) -> Result<()> {
    // The desktop editor uses the first two; yEd Live uses `Label`, with its text in either place.
    let holds_text = matches!(xml.name(), "NodeLabel" | "EdgeLabel" | "Label.Text");
    if let (true, Some(text)) = (xml.is("Label"), xml.attribute("Text")) {
        found.add(xml, text)?;
    }
    // A group has one look when it is open and another when it is closed.
    let shown = xml.is("Realizers").then(|| xml.attribute("active")?.parse().ok());
    let shown = shown.map(|index| index.unwrap_or(0_usize));
    for index in 0.. {
        let has_child = xml.child_after_text()?;
        if holds_text {
            found.add(xml, xml.text())?;
        }
        if !has_child {
            break;
        }
        if shown.is_some_and(|shown| shown != index) {
            xml.skip()?;
        } else {
            element(xml, found)?;
        }
    }
    Ok(())
}
