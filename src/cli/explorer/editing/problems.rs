//! Faults and warnings, as the page marks them on the text and on the picture.

use std::ops::Range;

use qgraph::editing::{Token, TokenKind};
use qgraph::{Fault, Query, QueryError, Warning};
use serde::Serialize;

use super::super::reply::on_page;
use super::outline::Units;
use super::{comments, printing};

/// Each mend is a whole text, so a long query with many faults would make a huge reply.
const FAULTS: usize = 20;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Problem {
    is_fault: bool,
    message: String,
    advice: Option<String>,
    reason: Option<String>,
    span: Option<[usize; 2]>,
    elements: Vec<String>,
    /// The whole text with this problem mended.
    mended: Option<String>,
}

/// The text that problems are found in.
pub(super) struct Page<'a> {
    pub text: &'a str,
    pub units: &'a Units,
    pub tokens: &'a [Token],
    pub places: &'a [(String, Range<usize>)],
}

impl Page<'_> {
    pub(super) fn faults(&self, error: &QueryError) -> Vec<Problem> {
        error
            .reworded(on_page)
            .faults()
            .iter()
            .take(FAULTS)
            .map(|fault| self.fault(fault))
            .collect()
    }

    fn fault(&self, fault: &Fault) -> Problem {
        // A mend that restructures the query prints all of it, and must then do so as an edit does.
        let carry_over = |mended: String| {
            let is_printed = Query::parse(&mended).is_ok_and(|query| query.to_text() == mended);
            if is_printed {
                comments::carry_over(self.text, &printing::spaced(&mended))
            } else {
                mended
            }
        };
        Problem {
            is_fault: true,
            message: fault.message().to_owned(),
            advice: fault.advice().map(str::to_owned),
            reason: fault.reason().map(str::to_owned),
            span: fault.span().map(|span| self.units.span(&span)),
            elements: match fault.elements() {
                [] => self.element_at(fault.span()),
                named => named.to_vec(),
            },
            mended: fault.mended(self.text).map(carry_over),
        }
    }

    pub(super) fn warning(&self, warning: &Warning) -> Problem {
        Problem {
            is_fault: false,
            message: warning.message().to_owned(),
            advice: warning.reworded(on_page).advice().map(str::to_owned),
            reason: None,
            span: warning.span().map(|span| self.units.span(&span)),
            elements: self.element_at(warning.span()),
            mended: self.respelled(warning),
        }
    }

    fn element_at(&self, span: Option<Range<usize>>) -> Vec<String> {
        let holds =
            |place: &Range<usize>| span.as_ref().is_some_and(|at| place.contains(&at.start));
        self.places.iter().filter(|(_, place)| holds(place)).map(|(name, _)| name.clone()).collect()
    }

    /// The text with a misspelt type or attribute replaced by the one that the warning suggests.
    fn respelled(&self, warning: &Warning) -> Option<String> {
        let (meant, _) = warning.advice()?.strip_prefix("did you mean `")?.split_once("`?")?;
        // A name that is long or needs backticks is not quoted exactly as it is.
        if !meant.chars().all(|character| character.is_alphanumeric() || character == '_') {
            return None;
        }
        let span = warning.span()?;
        let wrong = self.tokens.iter().find(|token| {
            matches!(token.kind, TokenKind::Type | TokenKind::Attribute)
                && span.contains(&token.span.start)
                && warning.message().ends_with(&format!("`{}`", token.value))
        })?;
        let mut mended = self.text.to_owned();
        mended.replace_range(wrong.span.clone(), &qgraph::editing::spell_name(meant));
        Some(mended)
    }
}
