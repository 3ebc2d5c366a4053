//! Pictures of queries, in QGraph's own notation.
//!
//! A query becomes a `Figure`, which says what to draw. A layout makes that a `Scene`, which says
//! where: `pinned` keeps a Proximity file's positions, and `layers` finds its own.

mod dot;
mod figure;
mod geometry;
mod labels;
mod layers;
mod pinned;
mod scene;
mod sketch;
mod svg;
mod text;

use crate::query::Ast;
use figure::Figure;
pub(crate) use sketch::sketch;

/// The format of a drawing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DrawFormat {
    /// A finished picture, for a file, an `<img>` or inline HTML. It has a light and a dark form.
    #[default]
    Svg,
    /// A graph for Graphviz to lay out.
    Dot,
}

pub(crate) fn draw(query: &Ast, format: DrawFormat) -> String {
    let figure = Figure::of(query);
    match format {
        DrawFormat::Dot => dot::write(&figure),
        DrawFormat::Svg => {
            let scene = pinned::lay_out(&figure).unwrap_or_else(|| layers::lay_out(&figure));
            svg::write(&figure, &scene)
        }
    }
}
