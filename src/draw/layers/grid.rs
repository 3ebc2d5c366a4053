//! Gives every vertex and label a column, and joins those that can be level into tracks.

use std::collections::VecDeque;

use crate::draw::figure::Figure;
use crate::draw::geometry::{Point, Rect, point};
use crate::draw::scene::{FRAME_AFTER, FRAME_BEFORE, badge_size};
use crate::query::model::Scope;

/// Between a line and its label.
const LABEL_GAP: f64 = 5.0;
/// How far a loop reaches from its vertex's column, and half its height.
pub(super) const LOOP: Point = point(22.0, 15.0);

/// A vertex, or an edge's passage through a column. The figure's vertices come first.
pub(super) struct Cell {
    pub column: usize,
    pub scope: Scope,
    /// The room it takes, around the point that lines run to.
    pub room: Rect,
    pub track: usize,
}

/// An edge's way through the grid.
pub(super) struct Chain {
    /// From left to right, with its vertices. A loop has its vertex and one more cell.
    pub cells: Vec<usize>,
    pub label_cell: usize,
    /// Measured from that cell.
    pub label: Rect,
}

pub(super) struct Grid<'a> {
    pub figure: &'a Figure,
    pub is_upright: bool,
    pub cells: Vec<Cell>,
    pub chains: Vec<Chain>,
    /// Pairs of cells that a line joins, the left one first.
    pub links: Vec<(usize, usize)>,
    /// Runs of cells that share a height.
    pub tracks: Vec<Vec<usize>>,
    /// Each frame's first and last column.
    pub reach: Vec<(usize, usize)>,
    pub columns: usize,
}

impl<'a> Grid<'a> {
    pub(super) fn new(figure: &'a Figure, start: usize, is_upright: bool) -> Self {
        let (cells, chains, links, tracks) = Default::default();
        let reach = vec![(usize::MAX, 0); figure.frames.len()];
        let mut grid = Self { figure, is_upright, cells, chains, links, tracks, reach, columns: 0 };
        for (vertex, rank) in figure.vertices.iter().zip(ranks(figure, start)) {
            // Leaves room for the annotations of the frames around it, however narrow it is.
            let badges = figure
                .outwards(vertex.scope)
                .flatten()
                .map(|index| badge_size(figure.frames[index].bounds).x);
            let least = Rect::around(Point::default(), point(badges.fold(0.0, f64::max), 0.0));
            grid.add_cell(
                2 * rank,
                vertex.scope,
                grid.turn_rect(vertex.footprint(Point::default()).union(least)),
            );
        }
        (0..figure.edges.len()).for_each(|edge| grid.add_chain(edge));
        grid.join_tracks();
        grid
    }

    /// From the page's axes to the grid's, or back.
    pub(super) fn turn(&self, place: Point) -> Point {
        if self.is_upright { place.transposed() } else { place }
    }

    pub(super) fn turn_rect(&self, rect: Rect) -> Rect {
        Rect { min: self.turn(rect.min), max: self.turn(rect.max) }
    }

    /// A frame's margins before and after its contents.
    pub(super) fn margins(&self) -> (Point, Point) {
        (self.turn(FRAME_BEFORE), self.turn(FRAME_AFTER))
    }

    fn add_cell(&mut self, column: usize, scope: Scope, room: Rect) -> usize {
        for frame in self.figure.outwards(scope).flatten() {
            let (first, last) = self.reach[frame];
            self.reach[frame] = (first.min(column), last.max(column));
        }
        self.columns = self.columns.max(column + 1);
        self.cells.push(Cell { column, scope, room, track: 0 });
        self.cells.len() - 1
    }

    fn add_chain(&mut self, index: usize) {
        let edge = &self.figure.edges[index];
        let size = self.turn(edge.label.size());
        let gap = if edge.is_struck { 2.0 * LABEL_GAP } else { LABEL_GAP };
        let mut ends = [edge.source, edge.target];
        ends.sort_by_key(|&end| self.cells[end].column);
        let [first, last] = ends.map(|end| self.cells[end].column);
        let line = Rect::around(Point::default(), point(0.0, 8.0));
        let mut chain = Chain { cells: vec![ends[0]], label_cell: 0, label: Rect::default() };
        if edge.source == edge.target {
            let whole = Rect::around(
                Point::default(),
                point(LOOP.x + gap + size.x, size.y.max(2.0 * LOOP.y)),
            );
            chain.label = Rect::at(point(whole.max.x - size.x, -size.y / 2.0), size);
            chain.label_cell = self.add_cell(first + 1, self.cells[ends[0]].scope, whole);
            chain.cells.push(chain.label_cell);
        } else {
            let side = if self.is_upright { gap + 3.0 } else { -gap - size.y };
            chain.label = Rect::at(point(-size.x / 2.0, side), size);
            for column in first + 1..last {
                let is_labelled = column == usize::midpoint(first, last);
                let room = if is_labelled { line.union(chain.label) } else { line };
                let cell = self.add_cell(column, self.passage(ends, column), room);
                chain.cells.push(cell);
                if is_labelled {
                    chain.label_cell = cell;
                }
            }
            chain.cells.push(ends[1]);
        }
        self.links.extend(chain.cells.windows(2).map(|pair| (pair[0], pair[1])));
        self.chains.push(chain);
    }

    /// The innermost frame around either end that reaches `column`.
    fn passage(&self, ends: [usize; 2], column: usize) -> Scope {
        let reaches = |scope: &Scope| {
            scope.is_none_or(|frame| (self.reach[frame].0..=self.reach[frame].1).contains(&column))
        };
        let around =
            ends.map(|end| self.figure.outwards(self.cells[end].scope).find(reaches).flatten());
        around.into_iter().max_by_key(|&scope| self.figure.outwards(scope).count()).flatten()
    }

    fn join_tracks(&mut self) {
        let (mut leaving, mut entering) = (vec![0; self.cells.len()], vec![0; self.cells.len()]);
        for &(left, right) in &self.links {
            leaving[left] += 1;
            entering[right] += 1;
        }
        let mut next = vec![None; self.cells.len()];
        let mut is_head = vec![true; self.cells.len()];
        for &(left, right) in &self.links {
            if leaving[left] == 1
                && entering[right] == 1
                && self.cells[left].scope == self.cells[right].scope
            {
                (next[left], is_head[right]) = (Some(right), false);
            }
        }
        for head in (0..self.cells.len()).filter(|&cell| is_head[cell]) {
            let track: Vec<_> = std::iter::successors(Some(head), |&cell| next[cell]).collect();
            track.iter().for_each(|&cell| self.cells[cell].track = self.tracks.len());
            self.tracks.push(track);
        }
    }
}

/// Ranks vertices outwards from `start`, so that no edge but a loop has both ends in one rank.
fn ranks(figure: &Figure, start: usize) -> Vec<usize> {
    let count = figure.vertices.len();
    let mut neighbours = vec![Vec::new(); count];
    for edge in figure.edges.iter().filter(|edge| edge.source != edge.target) {
        neighbours[edge.source].push(edge.target);
        neighbours[edge.target].push(edge.source);
    }
    let (mut ranks, mut seen): (Vec<Option<usize>>, _) = (vec![None; count], vec![false; count]);
    for root in (start..count).chain(0..start) {
        let mut queue =
            VecDeque::from_iter((!std::mem::replace(&mut seen[root], true)).then_some(root));
        while let Some(vertex) = queue.pop_front() {
            let earlier = neighbours[vertex].iter().filter_map(|&other| ranks[other]);
            ranks[vertex] = Some(earlier.max().map_or(0, |rank| rank + 1));
            queue.extend(
                neighbours[vertex]
                    .iter()
                    .filter(|&&other| !std::mem::replace(&mut seen[other], true)),
            );
        }
    }
    ranks.into_iter().flatten().collect()
}
