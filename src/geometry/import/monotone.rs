//! Triangulates a simple polygon in O(n log n), by sweeping a line across it and cutting monotone pieces as it goes.
//!
//! De Berg, Cheong, van Kreveld and Overmars, "Computational Geometry: Algorithms and Applications", 2008, chapter 3.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use glam::DVec2;

/// The order in which the sweep line meets points.
fn sweep_order(a: DVec2, b: DVec2) -> Ordering {
    (a.x + 0.0).total_cmp(&(b.x + 0.0)).then((a.y + 0.0).total_cmp(&(b.y + 0.0)))
}

/// An edge that the sweep line crosses. Edges are ordered from the bottom up.
#[derive(Clone, Copy, PartialEq)]
struct Edge {
    from: DVec2,
    to: DVec2,
}

impl Eq for Edge {}

impl Ord for Edge {
    fn cmp(&self, other: &Self) -> Ordering {
        if sweep_order(self.from, other.from).is_lt() {
            return other.cmp(self).reverse();
        }
        let side = |point: DVec2| (other.to - other.from).perp_dot(point - other.from).partial_cmp(&0.0);
        side(self.from).filter(|side| side.is_ne()).or(side(self.to)).unwrap_or(Ordering::Equal)
    }
}

impl PartialOrd for Edge {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Bottom,
    Top,
}

/// The vertices of a monotone piece that are not yet cut off: a reflex chain along one side.
struct Chain {
    vertices: Vec<u32>,
    side: Side,
}

/// The inside above one edge. After a merge vertex it is two pieces, until the next vertex parts or joins them.
struct Region {
    lower: Chain,
    upper: Option<Chain>,
}

struct Cutter<'a> {
    points: &'a [DVec2],
    corners: &'a mut Vec<u32>,
}

impl Cutter<'_> {
    fn fan(&mut self, chain: &Chain, vertex: u32) {
        self.corners.extend(chain.vertices.windows(2).flat_map(|pair| [pair[0], pair[1], vertex]));
    }

    fn extend(&mut self, mut chain: Chain, vertex: u32, side: Side) -> Chain {
        if side != chain.side {
            self.fan(&chain, vertex);
            chain.vertices.drain(..chain.vertices.len() - 1);
        }
        while let [.., a, b] = chain.vertices[..] {
            let [p, q, r] = [a, b, vertex].map(|index| self.points[index as usize]);
            if (q - p).perp_dot(r - q) * if side == Side::Bottom { 1.0 } else { -1.0 } <= 0.0 {
                break;
            }
            self.corners.extend([a, b, vertex]);
            chain.vertices.pop();
        }
        chain.vertices.push(vertex);
        Chain { side, ..chain }
    }

    /// What is left of `region` after a vertex on its `side`.
    fn advance(&mut self, region: Region, vertex: u32, side: Side) -> Chain {
        let (kept, closed) = match (region.upper, side) {
            (Some(upper), Side::Bottom) => (upper, Some(region.lower)),
            (upper, _) => (region.lower, upper),
        };
        closed.inspect(|closed| self.fan(closed, vertex));
        self.extend(kept, vertex, side)
    }

    /// The pieces below and above a split vertex.
    fn split(&mut self, Region { lower, upper }: Region, vertex: u32) -> [Chain; 2] {
        let helper = Chain { vertices: lower.vertices[lower.vertices.len() - 1..].to_vec(), side: lower.side };
        let (below, above) = match (upper, lower.side) {
            (Some(upper), _) => (lower, upper),
            (None, Side::Bottom) => (helper, lower),
            (None, Side::Top) => (lower, helper),
        };
        [self.extend(below, vertex, Side::Top), self.extend(above, vertex, Side::Bottom)]
    }
}

/// Fills `corners` with three indices a triangle, wound either way, for the counter-clockwise polygon `points`.
/// Returns none if it touches or crosses itself so that they do not cover it exactly.
pub fn triangulate(points: &[DVec2], corners: &mut Vec<u32>) -> Option<()> {
    corners.clear();
    let point = |index: u32| points[index as usize];
    let mut ring: Vec<_> = (0..points.len() as u32).collect();
    ring.dedup_by_key(|index| point(*index));
    ring.pop_if(|last| *last > 0 && point(*last) == points[0]);
    let mut order: Vec<_> = (0..ring.len()).collect();
    order.sort_unstable_by(|&a, &b| sweep_order(point(ring[a]), point(ring[b])));

    let (mut regions, mut cutter) = (BTreeMap::new(), Cutter { points, corners });
    let whole = |lower| Region { lower, upper: None };
    for place in order {
        let vertex = ring[place];
        let [previous, here, next] = [ring.len() - 1, 0, 1].map(|step| point(ring[(place + step) % ring.len()]));
        let (arriving, leaving) = (Edge { from: previous, to: here }, Edge { from: here, to: next });
        let take_below = |regions: &mut BTreeMap<Edge, Region>| {
            let edge = *regions.range(..Edge { from: here, to: here }).next_back()?.0;
            regions.remove_entry(&edge)
        };
        let is_convex = (here - previous).perp_dot(next - here) > 0.0;
        match [previous, next].map(|neighbour| sweep_order(neighbour, here).is_lt()) {
            [false, false] if is_convex => {
                regions.insert(leaving, whole(Chain { vertices: vec![vertex], side: Side::Bottom }));
            }
            [false, false] => {
                let (edge, region) = take_below(&mut regions)?;
                let [below, above] = cutter.split(region, vertex);
                regions.extend([(edge, whole(below)), (leaving, whole(above))]);
            }
            [true, false] => {
                let chain = cutter.advance(regions.remove(&arriving)?, vertex, Side::Bottom);
                regions.insert(leaving, whole(chain));
            }
            [false, true] => {
                let (edge, region) = take_below(&mut regions)?;
                regions.insert(edge, whole(cutter.advance(region, vertex, Side::Top)));
            }
            [true, true] if is_convex => {
                let Region { lower, upper } = regions.remove(&arriving)?;
                upper.iter().chain([&lower]).for_each(|chain| cutter.fan(chain, vertex));
            }
            [true, true] => {
                let upper = Some(cutter.advance(regions.remove(&arriving)?, vertex, Side::Bottom));
                let (edge, region) = take_below(&mut regions)?;
                regions.insert(edge, Region { lower: cutter.advance(region, vertex, Side::Top), upper });
            }
        }
    }
    let area = |[a, b, c]: [DVec2; 3]| (b - a).perp_dot(c - a);
    let wanted: f64 = points.windows(2).map(|pair| area([points[0], pair[0], pair[1]])).sum();
    let covered: f64 = corners.as_chunks().0.iter().map(|triangle| area(triangle.map(point)).abs()).sum();
    (corners.len() + 6 <= 3 * points.len() && (covered - wanted).abs() <= 1e-6 * wanted).then_some(())
}
