//! Carries a text's comments over to the text that is printed in its place.

use qgraph::editing::{Token, TokenKind, tokens};

/// A line of a text: its code without the blanks, and its comment.
#[derive(Clone, Default)]
struct Line {
    code: String,
    comment: Option<String>,
}

fn lines(text: &str) -> Vec<Line> {
    let starts: Vec<_> = text.match_indices('\n').map(|(at, _)| at + 1).collect();
    let mut lines = vec![Line::default(); starts.len() + 1];
    for Token { kind, span, value } in tokens(text) {
        let line = &mut lines[starts.partition_point(|&start| start <= span.start)];
        match kind {
            TokenKind::Comment => line.comment = Some(value),
            _ => line.code += &text[span],
        }
    }
    lines
}

/// The comments before any code, without their `#`.
pub(super) fn heading(text: &str) -> Vec<String> {
    let heading = tokens(text).into_iter().take_while(|token| token.kind == TokenKind::Comment);
    heading.map(|token| token.value.trim_start_matches(['#', '/']).trim().to_owned()).collect()
}

/// `new` with the comments of `old`, unless it has comments already. Each stays with its line of
/// code if that is still there. The others, and those that headed the text, go at the top.
pub(super) fn carry_over(old: &str, new: &str) -> String {
    let (old_lines, new_lines) = (lines(old), lines(new));
    if new_lines.iter().any(|line| line.comment.is_some()) {
        return new.to_owned();
    }
    let mut heading = String::new();
    let mut written: Vec<_> =
        new.split('\n').map(|line| (String::new(), line.to_owned())).collect();
    let (mut above, mut is_first) = (Vec::new(), true);
    for Line { code, comment } in old_lines {
        if code.is_empty() {
            above.extend(comment);
            continue;
        }
        if std::mem::take(&mut is_first) {
            heading.extend(above.drain(..).map(|comment| comment + "\n"));
        }
        if above.is_empty() && comment.is_none() {
            continue;
        }
        // A name in backticks may hold a line break, and a comment must not land inside it.
        let same = new_lines.iter().position(|line| line.code == code && !code.contains('\n'));
        match same.filter(|&index| index == 0 || !new_lines[index - 1].code.contains('\n')) {
            Some(index) => {
                let (before, line) = &mut written[index];
                let indent = &line[..line.len() - line.trim_start().len()];
                before.extend(above.drain(..).map(|comment| format!("{indent}{comment}\n")));
                line.extend(comment.map(|comment| format!("  {comment}")));
            }
            None => heading.extend(above.drain(..).chain(comment).map(|comment| comment + "\n")),
        }
    }
    let body: Vec<_> = written.into_iter().map(|(before, line)| before + &line).collect();
    let ending: String = above.into_iter().map(|comment| comment + "\n").collect();
    let body = body.join("\n");
    let gap = if ending.is_empty() || body.is_empty() || body.ends_with('\n') { "" } else { "\n" };
    format!("{heading}{body}{gap}{ending}")
}
