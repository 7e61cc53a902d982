//! Coordinates: locations in columns by their distance from the start, and edges that bend apart.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::document::Template;

const COLUMN_WIDTH: i64 = 340;
const ROW_HEIGHT: i64 = 238;
/// Between two edges with the same ends, with room for three lines of labels.
const LANE: i64 = 60;

pub(super) type Point = (i64, i64);

pub(super) struct Layout {
    pub(super) locations: Vec<Point>,
    /// For each edge, the nails that it passes through. Its labels stand beside the first.
    pub(super) nails: Vec<Vec<Point>>,
}

pub(super) fn layout(template: &Template) -> Layout {
    let mut rows = FxHashMap::<i64, i64>::default();
    let place = |column| {
        let row = rows.entry(column).and_modify(|row| *row += 1).or_insert(0);
        // Every other column is lower, so that an edge that skips a column passes between its locations.
        (column * COLUMN_WIDTH, *row * ROW_HEIGHT + column % 2 * ROW_HEIGHT / 2)
    };
    let locations: Vec<Point> = distances(template).into_iter().map(place).collect();

    let mut lanes = FxHashMap::<_, i64>::default();
    let nails = template.transitions.iter().map(|edge| {
        let lane = *lanes.entry((edge.source, edge.target)).and_modify(|lane| *lane += 1).or_insert(0);
        let ((x, y), (to_x, to_y)) = (locations[edge.source], locations[edge.target]);
        if edge.source == edge.target {
            let (top, half_width) = (y - LANE * (lane + 1) - LANE / 2, LANE / 3 + 8 * lane);
            return vec![(x + half_width, top), (x - half_width, top)];
        }
        let (across, down) = (to_x - x, to_y - y);
        let (length, bend) = (across.abs().max(down.abs()), LANE * lane + LANE * 2 / 3);
        vec![(x + across / 2 + down * bend / length, y + down / 2 - across * bend / length)]
    });
    Layout { nails: nails.collect(), locations }
}

/// Edges from the start to each location; 0 where there is no path.
fn distances(template: &Template) -> Vec<i64> {
    let mut targets = vec![Vec::new(); template.locations.len()];
    template.transitions.iter().for_each(|edge| targets[edge.source].push(edge.target));
    let mut distances = vec![None; template.locations.len()];
    let mut queue: VecDeque<(usize, i64)> = VecDeque::from([(template.initial, 0)]);
    while let Some((location, distance)) = queue.pop_front() {
        if distances[location].is_none() {
            distances[location] = Some(distance);
            queue.extend(targets[location].iter().map(|&target| (target, distance + 1)));
        }
    }
    distances.into_iter().map(Option::unwrap_or_default).collect()
}
