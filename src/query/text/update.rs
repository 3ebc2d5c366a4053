//! `add link`.

use super::{Read, Reader};
use crate::query::limits;
use crate::query::model::{Name, Update};
use crate::query::terms::AttributeName;

impl Reader<'_> {
    pub(super) fn update(&mut self) -> Read<()> {
        let start = self.scanner.at;
        if self.draft.updates.len() == limits::UPDATES {
            return Err(limits::too_many_updates(self.scanner.next_span()));
        }
        let update = self.add_link(start).map_err(|fault| match fault.advice() {
            Some(_) => fault,
            None => fault.help("an update is `add link (a)-[:type]->(b)` or `add link (a)-[attribute = \"value\"]->(b)`"),
        })?;
        self.draft.updates.push(update);
        Ok(())
    }

    fn add_link(&mut self, start: usize) -> Read<Update> {
        if !(self.scanner.eat_keyword("add") && self.scanner.eat_keyword("link")) {
            return Err(self.scanner.unexpected("`link`"));
        }
        let source = self.link_end()?;
        self.dash_then("[", "`-[`")?;
        let (attribute, value) = if self.scanner.eat(":") {
            (AttributeName::Type, self.type_value()?)
        } else {
            let attribute = self.scanner.name("`:type` or an attribute's name")?;
            self.scanner.expect("=", "`=`")?;
            (AttributeName::Named(attribute.text), self.scanner.literal()?)
        };
        self.scanner.expect("]", "`]->`")?;
        self.dash_then(">", "`->`")?;
        let target = self.link_end()?;
        Ok(Update { source, target, attribute, value, span: self.scanner.since(start) })
    }

    fn dash_then(&mut self, sign: &str, wanted: &str) -> Read<()> {
        self.scanner.eat_dash().ok_or_else(|| self.scanner.unexpected(wanted))?;
        self.scanner.expect(sign, wanted)
    }

    fn link_end(&mut self) -> Read<Name> {
        self.scanner.expect("(", "`(`")?;
        let name = self.scanner.name("a vertex's name")?;
        self.scanner.expect(")", "`)`")?;
        Ok(name)
    }
}
