//! The boxes of a network, in rows that fill a page's width.

use super::layout::{CENTIMETRE, Layout, PAGE_WIDTH, Point, Rect, point};
use super::lines::Block;

/// Inside a box, and between boxes, in points.
pub(super) const PADDING: f64 = 5.0;

pub(super) struct Place {
    pub(super) frame: Rect,
    /// Where the origin of the layout goes.
    pub(super) origin: Point,
}

/// A place for each title and layout. The top left corner of the whole is the origin.
pub(super) fn arrange(boxes: &[(&Block, &Layout)]) -> Vec<Place> {
    let size = |(title, layout): &(&Block, &Layout)| {
        let drawing = layout.bounds.size();
        point(drawing.x.max(title.width) + 2.0 * PADDING, drawing.y + title.height + 3.0 * PADDING)
    };
    let sizes: Vec<Point> = boxes.iter().map(size).collect();
    let width_of = |row: &[usize]| row.iter().map(|&it| sizes[it].x + PADDING).sum::<f64>() - PADDING;
    // What is too much for one page gets the shape of one, so that it can be scaled down.
    let area: f64 = sizes.iter().map(|size| size.x * size.y).sum();
    let limit = sizes.iter().map(|size| size.x).fold(PAGE_WIDTH.max((0.8 * area).sqrt()), f64::max);
    let mut rows: Vec<Vec<usize>> = Vec::new();
    for (index, size) in sizes.iter().enumerate() {
        match rows.iter_mut().find(|row| width_of(row) + PADDING + size.x <= limit) {
            Some(row) => row.push(index),
            None => rows.push(vec![index]),
        }
    }

    let width = rows.iter().map(|row| width_of(row)).fold(0.0, f64::max);
    let (mut places, mut top) = (Vec::new(), 0.0);
    for row in &rows {
        let height = row.iter().map(|&it| sizes[it].y).fold(0.0, f64::max);
        let (spare, mut left) = ((width - width_of(row)) / row.len() as f64, 0.0);
        for &index in row {
            let frame =
                Rect { low: point(left, top - height), high: point(left + sizes[index].x + spare, top) };
            let (title, layout) = boxes[index];
            let origin = frame.center() - point(0.0, (title.height + PADDING) / 2.0) - layout.bounds.center();
            let rounded = |length: f64| (length / CENTIMETRE * 10.0).round() * CENTIMETRE / 10.0;
            places.push((index, Place { frame, origin: point(rounded(origin.x), rounded(origin.y)) }));
            left = frame.high.x + PADDING;
        }
        top -= height + PADDING;
    }
    places.sort_by_key(|place| place.0);
    places.into_iter().map(|place| place.1).collect()
}
