//! Where everything goes, and the measurements that layouts and the painter share.

use super::figure::{Figure, Vertex};
use super::geometry::{Curve, Point, Rect, point};
use super::text;
use crate::query::model::Scope;
use crate::query::terms::Bounds;

pub(super) const BADGE_HEIGHT: f64 = 19.0;
/// A frame's margins, above and to the left, and below and to the right. Its annotation is below.
pub(super) const FRAME_BEFORE: Point = point(18.0, 12.0);
pub(super) const FRAME_AFTER: Point = point(18.0, 34.0);
/// How far the second outline of a counted vertex shows behind the first.
pub(super) const STACK: f64 = 4.0;

/// Each list is in the order of the figure's.
#[derive(Default)]
pub(super) struct Scene {
    /// The centres of the vertices.
    pub centres: Vec<Point>,
    pub routes: Vec<Route>,
    pub frames: Vec<Rect>,
}

#[derive(Clone, Default)]
pub(super) struct Route {
    /// From the source's outline to the target's.
    pub curves: Vec<Curve>,
    pub label: Rect,
    /// The place on the line beside its label.
    pub middle: Point,
}

pub(super) fn badge_size(bounds: Bounds) -> Point {
    point(text::width(&bounds.to_string()) + 10.0, BADGE_HEIGHT)
}

impl Vertex {
    pub(super) fn size(&self) -> Point {
        let text = self.label.size();
        point((text.x + 28.0).max(42.0), (text.y + 18.0).max(42.0))
    }

    pub(super) fn radius(&self) -> f64 {
        if self.label.0.len() > 2 { 20.0 } else { self.size().y.min(self.size().x) / 2.0 }
    }

    pub(super) fn outline(&self, centre: Point) -> Rect {
        Rect::around(centre, self.size())
    }

    /// Whether it may gather several objects, which a second outline shows.
    pub(super) fn is_stacked(&self) -> bool {
        self.bounds.is_some_and(|bounds| bounds.max.is_none_or(|max| max > 1))
    }

    /// Its annotation sits on the upper right of its outline.
    pub(super) fn badge(&self, centre: Point) -> Option<Rect> {
        let (outline, size) = (self.outline(centre), badge_size(self.bounds?));
        let left = (outline.max.x + 12.0 - size.x).max(centre.x + 12.0);
        Some(Rect::at(point(left, outline.min.y - size.y + 6.0), size))
    }

    /// All that is drawn for it.
    pub(super) fn footprint(&self, centre: Point) -> Rect {
        let outline = self.outline(centre);
        let stacked = Rect { max: outline.max + point(STACK, STACK), ..outline };
        self.badge(centre).map_or(outline, |badge| badge.union(stacked))
    }

    /// Whether a line that ends at this vertex should have stopped before `place`.
    pub(super) fn covers(&self, centre: Point, place: Point) -> bool {
        let within = |centre| self.outline(centre).holds_rounded(place, self.radius());
        within(centre) || (self.is_stacked() && within(centre + point(STACK, STACK)))
    }
}

impl Route {
    /// Cuts a line that runs into both its vertices back to their outlines.
    pub(super) fn trim(&mut self, ends: [(&Vertex, Point); 2]) {
        let [(source, from), (target, to)] = ends;
        if let Some(first) = self.curves.first_mut() {
            *first = first.reversed().stopped_by(|place| source.covers(from, place)).reversed();
        }
        if let Some(last) = self.curves.last_mut() {
            *last = last.stopped_by(|place| target.covers(to, place));
        }
    }
}

/// Each frame, drawn around the given contents and the frames within it.
pub(super) fn frames(figure: &Figure, contents: impl Iterator<Item = (Scope, Rect)>) -> Vec<Rect> {
    let mut inside: Vec<Option<Rect>> = vec![None; figure.frames.len()];
    let add = |inside: &mut Vec<Option<Rect>>, scope: Scope, rect: Rect| {
        if let Some(index) = scope {
            inside[index] = Some(inside[index].map_or(rect, |known| known.union(rect)));
        }
    };
    contents.for_each(|(scope, rect)| add(&mut inside, scope, rect));
    let mut frames = vec![Rect::default(); figure.frames.len()];
    for (index, frame) in figure.frames.iter().enumerate().rev() {
        let held = inside[index].unwrap_or_default();
        let spare = point((badge_size(frame.bounds).x - held.size().x).max(0.0) / 2.0, 0.0);
        frames[index] =
            Rect { min: held.min - spare - FRAME_BEFORE, max: held.max + spare + FRAME_AFTER };
        add(&mut inside, frame.parent, frames[index]);
    }
    frames
}

impl Scene {
    pub(super) fn extent(&self, figure: &Figure) -> Rect {
        let vertices =
            figure.vertices.iter().zip(&self.centres).map(|(vertex, &at)| vertex.footprint(at));
        let lines =
            self.routes.iter().flat_map(|route| &route.curves).flat_map(|curve| curve.samples(8));
        vertices
            .chain(self.routes.iter().map(|route| route.label))
            .chain(self.frames.iter().copied())
            .chain(lines.map(|place| Rect::at(place, Point::default())))
            .reduce(Rect::union)
            .unwrap_or_default()
    }
}
