//! What a well-formed query changes, and the checks that lead there.

use super::grouping::{Keys, Rows};
use super::names::User;
use super::pattern::{ElementId, Pattern};
use super::resolve::{Resolved, Resolver, Scope};
use super::usage::{self, Place};
use crate::error::{Fault, Rule};
use crate::query::clauses;
use crate::query::expression::{Expression, Form};
use crate::query::model::{Name, Term};
use crate::query::terms::{AttributeName, Literal};
use crate::value::Sort;

/// A query's updates, sorted by kind, since their order has no meaning.
#[derive(Clone, Debug, Default)]
pub(crate) struct Updates {
    pub objects: Vec<AddObject>,
    pub links: Vec<AddLink>,
    pub assignments: Vec<Assignment>,
    /// The target of each is not a new link.
    pub removals: Vec<(Target, AttributeName)>,
    /// None is a new link.
    pub deletions: Vec<Target>,
}

/// What an update names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// An element that is not negated, and is no path edge.
    Matched(ElementId),
    /// An index into `Updates::objects`.
    NewObject(usize),
    /// An index into `Updates::links`.
    NewLink(usize),
}

impl Target {
    pub(crate) fn sort(self, pattern: &Pattern) -> Sort {
        match self {
            Self::Matched(element) => pattern[element].sort(),
            Self::NewObject(_) => Sort::Object,
            Self::NewLink(_) => Sort::Link,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct AddObject {
    pub types: Vec<Literal>,
}

#[derive(Clone, Debug)]
pub(crate) struct AddLink {
    /// Each end is a matched vertex or a new object.
    pub source: Target,
    pub target: Target,
    pub attribute: AttributeName,
    pub value: Literal,
}

/// `set target.attribute = value`.
#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    pub target: Target,
    pub attribute: AttributeName,
    /// It is sound as the last column of `return distinct`, after the target's matched element, or
    /// after a new link's matched ends. For a new object it is sound within one subgraph: beside an
    /// aggregate it names only elements of the top group. A whole `collect` gives its list's values.
    pub value: Expression<ElementId>,
}

pub(super) fn resolve(resolver: &mut Resolver<'_>) -> Updates {
    let (written, arguments) = (&resolver.outline.query.draft.updates, resolver.arguments);
    let objects = written.objects.iter().map(|object| AddObject {
        types: object.types.iter().map(|value| arguments.literal(value)).collect(),
    });
    let links: Vec<_> = written.links.iter().map(|link| add_link(resolver, link)).collect();
    let assignments = written.assignments.iter();
    let assignments =
        assignments.filter_map(|(property, value)| assignment(resolver, property, value, &links));
    let assignments = assignments.collect();
    let removals = written.removals.iter().filter_map(|property| {
        let target = existing_or_object(resolver, &property.owner, "`remove`")?;
        Some((target, resolver.attribute(&property.attribute)))
    });
    let removals = removals.collect();
    let deletions =
        written.deletions.iter().filter_map(|name| existing_or_object(resolver, name, "`delete`"));
    Updates {
        deletions: deletions.collect(),
        objects: objects.collect(),
        links: links.into_iter().flatten().collect(),
        assignments,
        removals,
    }
}

fn add_link(resolver: &mut Resolver<'_>, link: &clauses::AddLink) -> Option<AddLink> {
    const USER: &str = "`add link`";
    let [source, target] = [&link.source, &link.target].map(|name| {
        if new(resolver, name).is_none() {
            resolver.names.find_vertex(name, USER)?;
        }
        existing_or_object(resolver, name, USER)
    });
    let (attribute, value) = (link.attribute.clone(), resolver.arguments.literal(&link.value));
    Some(AddLink { source: source?, target: target?, attribute, value })
}

fn assignment(
    resolver: &mut Resolver<'_>,
    property: &clauses::Property,
    value: &Term,
    links: &[Option<AddLink>],
) -> Option<Assignment> {
    let outline = resolver.outline;
    let (target, attribute) =
        (find(resolver, &property.owner, "`set`"), resolver.attribute(&property.attribute));
    let (target, value) = target.zip(resolver.expression(value, Scope::of("`set`")))?;
    resolver.accept(usage::check(outline, &value, Place::Assignment))?;
    let items = match target {
        Target::NewLink(index) => {
            links[index].as_ref().map(|link| vec![link.source, link.target])?
        }
        other => vec![other],
    };
    let ids = items.iter().filter_map(|item| match item {
        Target::Matched(element) => {
            Some(Resolved { form: Form::Id(*element), span: property.owner.span })
        }
        _ => None,
    });
    let ids: Vec<_> = ids.collect();
    let rows = match target {
        _ if !value.has_aggregate() => Rows::Bindings,
        Target::NewObject(_) => Rows::Subgraphs,
        _ => Rows::Items,
    };
    let keys = Keys { outline, rows, values: ids.iter().collect(), starred: Vec::new() };
    // A literal goes to every item alike, so it needs no table that pairs a new link's ends.
    if !matches!(value.form, Form::Constant(_) | Form::Parameter(_)) {
        resolver.accept(keys.admit(&[&value]))?;
    }
    Some(Assignment { target, attribute, value })
}

/// The new object or link of this name, unless an element has the name, which is a fault already.
fn new(resolver: &Resolver<'_>, name: &Name) -> Option<Target> {
    let written = &resolver.outline.query.draft.updates;
    let is_named = |other: Option<&Name>| other.is_some_and(|other| other.text == name.text);
    let object = written.objects.iter().position(|object| is_named(Some(&object.name)));
    let link = || written.links.iter().position(|link| is_named(link.name.as_ref()));
    let found = object.map(Target::NewObject).or_else(|| link().map(Target::NewLink));
    found.filter(|_| resolver.names.get(&name.text).is_none())
}

fn find(resolver: &mut Resolver<'_>, name: &Name, user: &str) -> Option<Target> {
    if let Some(new) = new(resolver, name) {
        return Some(new);
    }
    let (element, outline) = (resolver.names.find(name, User::Whole(user))?, resolver.outline);
    let fault = |what: &str| {
        Fault::new(Rule::Update, format!("{user} names `{}`, which is {what}", name.text))
            .about(&name.text)
    };
    resolver.accept(if outline.pattern.is_negated(element) {
        Err(fault("negated")
            .at(name.span, "never matches anything")
            .help("name one that is not in or under a `[0]`"))
    } else if outline.is_path(element) {
        Err(fault("a path edge")
            .at(name.span, "")
            .because(
                "a path edge stands for any one of the shortest walks, so it has no certain links",
            )
            .help("match the links with an edge that has no `*`, and name that"))
    } else {
        Ok(Target::Matched(element))
    })
}

/// Finds any target but a new link, which only `set` can name.
fn existing_or_object(resolver: &mut Resolver<'_>, name: &Name, user: &str) -> Option<Target> {
    match find(resolver, name, user)? {
        Target::NewLink(_) => {
            let fault = Fault::new(Rule::Update, format!("{user} names `{}`, which is a new link", name.text))
                .about(&name.text)
                .at(name.span, "")
                .because("a new link has only what `add link` and `set` give it, and nothing can be linked to it")
                .help("leave this update out, or name an element of the pattern");
            resolver.accept(Err(fault))
        }
        target => Some(target),
    }
}
