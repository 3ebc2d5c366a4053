//! Points, rectangles and curves, in pixels. `y` grows downwards.

use std::ops::{Add, Mul, Sub};

/// A place, a step or a size.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(super) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub(super) fn length(self) -> f64 {
        self.x.hypot(self.y)
    }

    pub(super) fn unit(self) -> Self {
        if self.length() < 1e-9 { point(1.0, 0.0) } else { self * self.length().recip() }
    }

    /// A quarter turn to the left.
    pub(super) fn turned(self) -> Self {
        point(self.y, -self.x)
    }

    pub(super) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub(super) fn transposed(self) -> Self {
        point(self.y, self.x)
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub(super) fn at(min: Point, size: Point) -> Self {
        Self { min, max: min + size }
    }

    pub(super) fn around(centre: Point, size: Point) -> Self {
        Self::at(centre - size * 0.5, size)
    }

    pub(super) fn size(self) -> Point {
        self.max - self.min
    }

    pub(super) fn centre(self) -> Point {
        (self.min + self.max) * 0.5
    }

    pub(super) fn grown(self, margin: f64) -> Self {
        Self { min: self.min - point(margin, margin), max: self.max + point(margin, margin) }
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self {
            min: point(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: point(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        self.min.x < other.max.x
            && other.min.x < self.max.x
            && self.min.y < other.max.y
            && other.min.y < self.max.y
    }

    pub(super) fn holds(self, place: Point) -> bool {
        self.overlaps(Self { min: place, max: place })
    }

    /// Whether `place` is inside once the corners are rounded.
    pub(super) fn holds_rounded(self, place: Point, radius: f64) -> bool {
        let (offset, core) = (place - self.centre(), self.grown(-radius).size() * 0.5);
        point((offset.x.abs() - core.x).max(0.0), (offset.y.abs() - core.y).max(0.0)).length()
            < radius
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve(pub [Point; 4]);

impl Curve {
    pub(super) fn line(from: Point, to: Point) -> Self {
        let third = (to - from) * (1.0 / 3.0);
        Self([from, from + third, to - third, to])
    }

    pub(super) fn reversed(mut self) -> Self {
        self.0.reverse();
        self
    }

    /// The part from the start as far as `t`, which runs from 0 to 1.
    pub(super) fn until(self, t: f64) -> Self {
        let mix = |from: Point, to: Point| from + (to - from) * t;
        let [a, b, c, d] = self.0;
        let (ab, bc, cd) = (mix(a, b), mix(b, c), mix(c, d));
        Self([a, ab, mix(ab, bc), mix(mix(ab, bc), mix(bc, cd))])
    }

    pub(super) fn at(self, t: f64) -> Point {
        self.until(t).0[3]
    }

    /// The direction in which it ends.
    pub(super) fn heading(self) -> Point {
        (self.0[3] - self.0[2]).unit()
    }

    pub(super) fn samples(self, count: u32) -> impl Iterator<Item = Point> {
        (0..=count).map(move |step| self.at(f64::from(step) / f64::from(count)))
    }

    /// Cuts off the end that lies inside a shape.
    pub(super) fn stopped_by(self, is_inside: impl Fn(Point) -> bool) -> Self {
        let (mut outside, mut inside) = (0.5, 1.0);
        if is_inside(self.at(outside)) {
            outside = 0.01;
        }
        for _ in 0..16 {
            let middle = f64::midpoint(outside, inside);
            if is_inside(self.at(middle)) { inside = middle } else { outside = middle }
        }
        self.until(outside)
    }
}
