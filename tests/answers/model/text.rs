//! Prints a query in the text syntax.

use std::collections::BTreeSet;

use super::*;

const KEYWORDS: [&str; 10] =
    ["where", "and", "or", "not", "exists", "in", "add", "link", "true", "false"];

impl Query {
    /// Text declares a vertex by mentioning it, so it cannot repeat one or leave one undeclared.
    /// Nor can it name one from a sibling subquery without changing whose it is.
    pub fn has_text_form(&self) -> bool {
        let names: BTreeSet<_> = self.vertices.iter().map(|vertex| &vertex.name).collect();
        let is_in_sight = |edge, end: &str| {
            self.vertex(end).is_some_and(|end| self.encloses(end.scope, self.text_scope(edge)))
        };
        let is_on_top = |name| self.vertex(name).is_some_and(|vertex| vertex.scope.is_none());
        let first = &self.vertices[0];
        let can_be_joined = |name| {
            is_on_top(name) && first.scope.is_none() && first.bounds.is_none() && first.name != name
        };
        names.len() == self.vertices.len()
            && self.also.iter().all(|name| can_be_joined(name.as_str()))
            && self
                .edges
                .iter()
                .all(|edge| is_in_sight(edge, &edge.from) && is_in_sight(edge, &edge.to))
    }

    /// The model writes XML only for what Proximity has, and text for the rest.
    pub fn can_be_written(&self) -> bool {
        self.is_classic() || self.has_text_form()
    }

    pub fn to_text(&self) -> String {
        let mut lines = self.block(None);
        if !self.constraints.is_empty() {
            let all = Formula::And(self.constraints.clone());
            lines.push(format!("where {}", formula(&all, 0, &comparison)));
        }
        lines.extend(self.output.lines());
        lines.extend(self.updates.iter().map(update));
        lines.join("\n") + "\n"
    }

    fn block(&self, scope: Scope) -> Vec<String> {
        let mut undeclared: Vec<_> = self.vertices.iter().filter(|v| v.scope == scope).collect();
        let mut mention = |wanted: &str| match undeclared.iter().position(|v| v.name == wanted) {
            Some(place) => format!("({})", body(undeclared.remove(place), None)),
            None => format!("({})", name(wanted)),
        };
        let mut lines: Vec<String> = Vec::new();
        let mut last_mentioned = None;
        let mut also: Vec<_> = self.also.iter().filter(|_| scope.is_none()).collect();
        if !also.is_empty() {
            // `also` refers to the vertex that is written first.
            lines.push(mention(&self.vertices[0].name));
            last_mentioned = Some(&self.vertices[0].name);
        }
        for edge in self.edges.iter().filter(|edge| self.text_scope(edge) == scope) {
            let [left, right] = edge.ends_as_written();
            let (tail, head) = match (edge.directed, edge.written_backwards) {
                (true, false) => ("-", "->"),
                (true, true) => ("<-", "-"),
                (false, _) => ("-", "-"),
            };
            if last_mentioned.replace(right) != Some(left) {
                let word = also.extract_if(.., |name| *name == left).map(|_| "also ").last();
                lines.push(word.unwrap_or_default().to_owned() + &mention(left));
            }
            let step =
                format!("{tail}[{}]{head}{}", body(&edge.element, edge.steps), mention(right));
            lines.last_mut().unwrap().push_str(&step);
        }
        lines.extend(also.iter().map(|name| format!("also {}", mention(name))));
        lines.extend(undeclared.iter().map(|vertex| format!("({})", body(vertex, None))));
        for (id, subquery) in self.subqueries_in(scope) {
            lines.push("{".into());
            lines.extend(self.block(Some(id)).iter().map(|line| format!("  {line}")));
            lines.push(format!("}}{}", annotation(subquery.bounds)));
        }
        lines
    }

    /// XML may put an edge outside its ends' subquery; in text that would move the ends out too.
    fn text_scope(&self, edge: &Edge) -> Scope {
        let ends = [&edge.from, &edge.to].into_iter().filter_map(|end| self.vertex(end));
        ends.fold(edge.element.scope, |scope, end| {
            if self.encloses(scope, end.scope) { end.scope } else { scope }
        })
    }
}

fn body(element: &Element, steps: Option<Steps>) -> String {
    let is_named = steps.is_none_or(|steps| steps.is_named);
    let mut text = if is_named { name(&element.name) } else { String::new() };
    if !element.types.is_empty() {
        // An update can make the empty text a type, and no name is empty.
        let spell = |kind: &String| if kind.is_empty() { "\"\"".to_owned() } else { name(kind) };
        let types: Vec<_> = element.types.iter().map(spell).collect();
        text += &format!(":{}", types.join("|"));
    }
    text.extend(steps.map(lengths));
    text += &annotation(element.bounds);
    if let Some(condition) = &element.condition {
        // Every other element spells out the optional `name.` before its attributes.
        let is_spelled = is_named && element.name.len().is_multiple_of(2);
        let leaf = |leaf: &Test| test(&element.name, is_spelled, leaf);
        text += &format!(" where {}", formula(condition, 0, &leaf));
    }
    text
}

fn lengths(Steps { min, max, .. }: Steps) -> String {
    let is_implied = min == Amount::plain(1);
    match max {
        None if is_implied => " *".into(),
        None => format!(" *{}..", min.to_text()),
        Some(max) if max == min => format!(" *{}", min.to_text()),
        Some(max) if is_implied && max.value == 3 => format!(" *..{}", max.to_text()),
        Some(max) => format!(" *{}..{}", min.to_text(), max.to_text()),
    }
}

fn annotation(bounds: Option<Bounds>) -> String {
    match bounds {
        None => String::new(),
        Some(Bounds { min, max: None }) => format!(" [{min}..]"),
        Some(Bounds { min, max: Some(max) }) if min == max => format!(" [{min}]"),
        Some(Bounds { min, max: Some(max) }) => format!(" [{min}..{max}]"),
    }
}

/// Uses only the parentheses that precedence needs, and those that keep a nested `and` or `or`.
pub(super) fn formula<T>(
    whole: &Formula<T>,
    tightness: u8,
    leaf: &impl Fn(&T) -> String,
) -> String {
    let (parts, word, own) = match whole {
        Formula::Leaf(test) => return leaf(test),
        Formula::Not(inner) => return format!("not {}", formula(inner, 2, leaf)),
        Formula::And(parts) => (parts, " and ", 2),
        Formula::Or(parts) => (parts, " or ", 1),
    };
    if let [only] = &parts[..] {
        return formula(only, tightness, leaf);
    }
    let text = parts.iter().map(|part| formula(part, own, leaf)).collect::<Vec<_>>().join(word);
    if own <= tightness { format!("({text})") } else { text }
}

fn test(owner: &str, is_spelled: bool, test: &Test) -> String {
    let prefix = if is_spelled { name(owner) + "." } else { String::new() };
    let literals = test.literals().iter().map(literal).collect::<Vec<_>>().join(", ");
    match test {
        Test::Exists(attribute) => format!("exists({prefix}{})", name(attribute)),
        Test::Compare(attribute, operator, _) => {
            format!("{prefix}{} {} {literals}", name(attribute), operator.symbol())
        }
        Test::In(attribute, _) => format!("{prefix}{} in ({literals})", name(attribute)),
        Test::Computed(predicate) => predicate.to_text(Some(owner)),
    }
}

fn comparison(comparison: &Comparison) -> String {
    let side = |(owner, attribute): &(String, String)| name(owner) + "." + &name(attribute);
    match comparison {
        Comparison::Identity(left, operator, right) => {
            format!("{} {} {}", name(left), operator.symbol(), name(right))
        }
        Comparison::Values(left, operator, right) => {
            format!("{} {} {}", side(left), operator.symbol(), side(right))
        }
        Comparison::Test(owner, own) => test(owner, true, own),
        Comparison::Computed(predicate) => predicate.to_text(None),
    }
}

fn update(update: &Update) -> String {
    let value = match &update.attribute {
        None => format!(":{}", name(&update.value)),
        Some(attribute) => format!("{} = {}", name(attribute), quote(&update.value, '"')),
    };
    format!("add link ({})-[{value}]->({})", name(&update.from), name(&update.to))
}

pub(super) fn literal(literal: &Literal) -> String {
    match &literal.spelling {
        Spelling::Quoted(mark) => quote(&literal.text, *mark),
        Spelling::Bare => literal.text.clone(),
        Spelling::Parameter(parameter) => format!("${parameter}"),
    }
}

fn quote(text: &str, mark: char) -> String {
    let escaped = text.replace('\\', r"\\").replace(mark, &format!(r"\{mark}"));
    format!("{mark}{}{mark}", escaped.replace('\n', r"\n").replace('\r', r"\r"))
}

pub(super) fn name(name: &str) -> String {
    let plain = name.starts_with(|first: char| !first.is_numeric())
        && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
        && !KEYWORDS.contains(&name.to_lowercase().as_str());
    if plain { name.to_owned() } else { format!("`{}`", name.replace('`', "``")) }
}
