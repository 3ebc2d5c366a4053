//! Pictures of queries, in QGraph's own notation.
//!
//! A query becomes a `Figure`, which says what to draw. A layout makes that a `Scene`, which says
//! where: `pinned` keeps a Proximity file's positions, and `layers` finds its own.

mod dot;
mod figure;
mod geometry;
mod layers;
mod pinned;
mod scene;
mod svg;
mod text;

use crate::Query;
use figure::Figure;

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

impl Query {
    /// Draws the query, well formed or not.
    ///
    /// ```
    /// use qgraph::{DrawFormat, Query};
    ///
    /// let query = Query::parse("(film)-[:won [1..]]->(award [0])")?;
    /// assert!(query.draw(DrawFormat::Svg).starts_with("<svg"));
    /// # Ok::<(), qgraph::Error>(())
    /// ```
    pub fn draw(&self, format: DrawFormat) -> String {
        let figure = Figure::of(self);
        match format {
            DrawFormat::Dot => dot::write(&figure),
            DrawFormat::Svg => {
                let scene = pinned::lay_out(&figure).unwrap_or_else(|| layers::lay_out(&figure));
                svg::write(&figure, &scene)
            }
        }
    }
}
