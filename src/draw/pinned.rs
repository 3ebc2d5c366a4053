//! The layout that keeps the positions saved by Proximity's editor.
//!
//! That editor shows less text, so the positions are spread, in proportion, until all of ours fits.

use std::cmp::Reverse;

use super::figure::{Edge, Figure};
use super::geometry::{Curve, Point, Rect, point};
use super::scene::{self, Route, Scene};
use crate::query::model::Scope;

const CLEARANCE: f64 = 16.0;
/// Vertices that are saved closer than this are taken to be in one place.
const NEAREST: f64 = 12.0;
const WIDEST: f64 = 4_000.0;
/// Lines that may be tried in all, which keeps the largest figures quick.
const EFFORT: usize = 3_000;

/// `None` if nothing is saved, or no spreading gives a true and legible picture.
pub(super) fn lay_out(figure: &Figure) -> Option<Scene> {
    let places = places(figure)?;
    let mut effort = EFFORT;
    (0..20).map(|step| 1.15_f64.powi(step)).find_map(|scale| {
        let centres: Vec<_> = places.iter().map(|&place| place * scale).collect();
        Sketch::new(figure, centres)?.finish(&mut effort)
    })
}

/// The saved positions, with a free place near a neighbour for each vertex that has none.
fn places(figure: &Figure) -> Option<Vec<Point>> {
    let saved = || figure.vertices.iter().filter_map(|vertex| vertex.position);
    let extent = saved().map(|place| Rect::at(place, Point::default())).reduce(Rect::union)?;
    let span = Some(extent.size().length()).filter(|span| span.is_finite())?;
    let shrink = (WIDEST / span).min(1.0);
    let mut places: Vec<Option<Point>> = vec![None; figure.vertices.len()];
    let is_free = |places: &[Option<Point>], place: Point, distance: f64| {
        places.iter().flatten().all(|&other| (other - place).length() >= distance)
    };
    for (index, vertex) in figure.vertices.iter().enumerate() {
        let place = vertex.position.map(|place| (place - extent.min) * shrink);
        places[index] = place.filter(|&place| is_free(&places, place, NEAREST));
    }
    for index in 0..places.len() {
        let ends = figure
            .edges
            .iter()
            .flat_map(|edge| [(edge.source, edge.target), (edge.target, edge.source)]);
        let near = ends.filter(|&(end, _)| end == index).find_map(|(_, other)| places[other]);
        let spiral = (0..1_000).map(|step| {
            let (sine, cosine) = (f64::from(step) * std::f64::consts::FRAC_PI_4).sin_cos();
            near.unwrap_or_default() + point(cosine, sine) * (130.0 * f64::from(1 + step / 8))
        });
        places[index] = places[index]
            .or_else(|| spiral.into_iter().find(|&place| is_free(&places, place, 110.0)));
    }
    places.into_iter().collect()
}

struct Sketch<'a> {
    figure: &'a Figure,
    centres: Vec<Point>,
    footprints: Vec<Rect>,
    /// In the order in which they were drawn.
    routes: Vec<Route>,
    /// Points along the lines drawn so far.
    ink: Vec<Point>,
}

impl<'a> Sketch<'a> {
    fn new(figure: &'a Figure, centres: Vec<Point>) -> Option<Self> {
        let footprints: Vec<_> =
            figure.vertices.iter().zip(&centres).map(|(v, &at)| v.footprint(at)).collect();
        let is_clear = |(index, one): (usize, &Rect)| {
            footprints[..index].iter().all(|other| !one.grown(2.0 * CLEARANCE).overlaps(*other))
        };
        let fits = footprints.iter().enumerate().all(is_clear);
        fits.then_some(Self { figure, centres, footprints, routes: Vec::new(), ink: Vec::new() })
    }

    /// The innermost frame around both of an edge's ends, where its label belongs.
    fn home(&self, edge: &Edge) -> Scope {
        let figure = self.figure;
        let [source, target] = [edge.source, edge.target].map(|end| figure.vertices[end].scope);
        figure.outwards(source).find(|&outer| figure.encloses(outer, target)).flatten()
    }

    fn finish(mut self, effort: &mut usize) -> Option<Scene> {
        let figure = self.figure;
        let scopes = figure.vertices.iter().map(|vertex| vertex.scope);
        let mut contents: Vec<_> = scopes.zip(self.footprints.iter().copied()).collect();
        // Inner labels enlarge their frames, which outer labels must then keep out of.
        let mut order: Vec<_> = figure.edges.iter().enumerate().collect();
        order.sort_by_key(|(_, edge)| Reverse(figure.outwards(self.home(edge)).count()));
        let mut routes = vec![Route::default(); order.len()];
        for (index, edge) in order {
            let home = self.home(edge);
            let frames = scene::frames(figure, contents.iter().copied()).into_iter().enumerate();
            let foreign = frames.filter(|&(frame, _)| !figure.encloses(Some(frame), home));
            let foreign: Vec<_> = foreign.map(|(_, rect)| rect).collect();
            let route = self.lines(edge).into_iter().find_map(|line| {
                *effort = effort.checked_sub(1)?;
                self.route(edge, line, &foreign)
            })?;
            contents.push((home, route.label));
            self.ink.extend(route.curves.iter().flat_map(|curve| curve.samples(48)));
            routes[index] = route.clone();
            self.routes.push(route);
        }
        let frames = scene::frames(figure, contents.iter().copied());
        // A frame over something that it does not hold would say what the query does not.
        let is_true = frames.iter().enumerate().all(|(index, frame)| {
            let others = frames.iter().enumerate().map(|(other, &rect)| (Some(other), rect));
            let apart = others.filter(|&(other, _)| !figure.encloses(other, Some(index)));
            let mut foreign = contents
                .iter()
                .copied()
                .chain(apart)
                .filter(|&(s, _)| !figure.encloses(Some(index), s));
            foreign.all(|(_, rect)| !frame.overlaps(rect))
        });
        is_true.then_some(Scene { centres: self.centres, routes, frames })
    }

    /// The ways that an edge might go, the plainest first.
    fn lines(&self, edge: &Edge) -> Vec<Curve> {
        let (from, to) = (self.centres[edge.source], self.centres[edge.target]);
        if edge.source == edge.target {
            let size = self.figure.vertices[edge.source].size();
            let turn = |out: Point, extra: f64| {
                let reach = (out.x * size.x).abs() / 2.0 + (out.y * size.y).abs() / 2.0 + extra;
                let [left, right] = [1.0, -1.0]
                    .map(|side| from + out * (reach * 1.4) + out.turned() * (side * extra * 1.3));
                Curve([from, left, right, from])
            };
            let sides = [point(0.0, -1.0), point(0.0, 1.0), point(1.0, 0.0), point(-1.0, 0.0)];
            return [36.0, 110.0]
                .into_iter()
                .flat_map(|extra| sides.map(|out| turn(out, extra)))
                .collect();
        }
        let bowed = |bow: f64| {
            let (Curve([a, b, c, d]), aside) =
                (Curve::line(from, to), (to - from).unit().turned() * bow);
            Curve([a, b + aside, c + aside, d])
        };
        [0.0, 60.0, -60.0, 120.0, -120.0, 200.0, -200.0].map(bowed).to_vec()
    }

    /// The edge along `line`, if that is clear and has room for the label outside `frames`.
    fn route(&self, edge: &Edge, line: Curve, frames: &[Rect]) -> Option<Route> {
        let ends = [edge.source, edge.target];
        let mut route = Route { curves: vec![line], ..Route::default() };
        route.trim(ends.map(|end| (&self.figure.vertices[end], self.centres[end])));
        let line = route.curves[0];
        let others = self.footprints.iter().enumerate().filter(|(index, _)| !ends.contains(index));
        let badges =
            ends.into_iter().filter_map(|end| self.figure.vertices[end].badge(self.centres[end]));
        let labels = || self.routes.iter().map(|route| route.label);
        let obstacles: Vec<_> =
            others.map(|(_, rect)| rect.grown(6.0)).chain(badges).chain(labels()).collect();
        let samples: Vec<_> = line.samples(48).collect();
        let runs_along = |other: &Route| {
            (other.curves[0].at(0.5) - line.at(0.5)).length() < CLEARANCE
                && other.curves[0].heading().dot(line.heading()).abs() > 0.95
        };
        if self.routes.iter().any(runs_along)
            || obstacles.iter().any(|rect| samples.iter().any(|&at| rect.holds(at)))
        {
            return None;
        }
        let size = edge.label.size();
        let spots = [0.5, 0.38, 0.62, 0.27, 0.73]
            .into_iter()
            .flat_map(|t| [(t, 1.0), (t, -1.0)])
            .map(|(t, side)| {
                let normal = line.until(t).heading().turned();
                let aside = normal * if normal.y > 0.0 { -side } else { side };
                let distance = ((aside.x * size.x).abs() + (aside.y * size.y).abs()) / 2.0 + 6.0;
                (line.at(t), Rect::around(line.at(t) + aside * distance, size))
            });
        let is_free = |label: &Rect| {
            let solid = self.footprints.iter().chain(frames).copied().chain(labels());
            !solid.into_iter().any(|rect| rect.grown(8.0).overlaps(*label))
                && !self.ink.iter().chain(&samples).any(|&at| label.grown(2.0).holds(at))
        };
        (route.middle, route.label) =
            spots.into_iter().find(|(_, label)| edge.label.0.is_empty() || is_free(label))?;
        Some(route)
    }
}
