export interface Size {
  width: number;
  height: number;
}

export interface Point {
  x: number;
  y: number;
}

/** The drawing is scaled about its corner, which then stands at (x, y) in the frame. */
export interface Camera extends Point {
  scale: number;
}

export type Box = Point & Size;

const MARGIN = 10;
/** At this scale an edge's label is a little over 9 pixels high. */
export const READABLE_SCALE = 0.7;
export const MAX_FITTED_SCALE = 1.25;
const MIN_SCALE = 0.02;
const MAX_SCALE = 8;

/** The part of the frame that a fitted drawing may cover. */
export function roomIn(frame: Size): Size {
  return { width: Math.max(1, frame.width - 2 * MARGIN), height: Math.max(1, frame.height - 2 * MARGIN) };
}

export function scaleToFit(drawing: Size, room: Size): number {
  return Math.min(room.width / drawing.width, room.height / drawing.height);
}

export function fit(drawing: Size, frame: Size): Camera {
  const scale = Math.max(MIN_SCALE, Math.min(scaleToFit(drawing, roomIn(frame)), MAX_FITTED_SCALE));
  return { scale, x: (frame.width - drawing.width * scale) / 2, y: (frame.height - drawing.height * scale) / 2 };
}

/** Fits the drawing if it can then be read. Otherwise it fills the frame, with its corner as near to `corner` as that allows. */
export function readable(drawing: Size, frame: Size, corner: Point = { x: MARGIN, y: MARGIN }): Camera {
  const scale = Math.max(fit(drawing, frame).scale, READABLE_SCALE);
  const place = (wanted: number, spare: number) => (spare >= 2 * MARGIN ? spare / 2 : Math.max(spare - MARGIN, Math.min(wanted, MARGIN)));
  return { scale, x: place(corner.x, frame.width - drawing.width * scale), y: place(corner.y, frame.height - drawing.height * scale) };
}

/** Shows the first box of the drawing, and each later one that fits in the frame too. Moves only along an axis where it must. */
export function reveal(camera: Camera, [first, ...others]: Box[], frame: Size): Camera {
  if (!first) return camera;
  const { scale } = camera;
  const wanted = others.reduce((kept, box) => (scaleToFit(union(kept, box), roomIn(frame)) >= scale ? union(kept, box) : kept), first);
  const place = (offset: number, start: number, length: number, side: number) =>
    offset + start * scale >= 0 && offset + (start + length) * scale <= side ? offset : side / 2 - (start + length / 2) * scale;
  return { scale, x: place(camera.x, wanted.x, wanted.width, frame.width), y: place(camera.y, wanted.y, wanted.height, frame.height) };
}

function union(a: Box, b: Box): Box {
  const [x, y] = [Math.min(a.x, b.x), Math.min(a.y, b.y)];
  return { x, y, width: Math.max(a.x + a.width, b.x + b.width) - x, height: Math.max(a.y + a.height, b.y + b.height) - y };
}

/** Whatever is under `anchor` stays there. */
export function zoom(camera: Camera, factor: number, anchor: Point): Camera {
  const scale = Math.max(MIN_SCALE, Math.min(camera.scale * factor, MAX_SCALE));
  const ratio = scale / camera.scale;
  return { scale, x: anchor.x - (anchor.x - camera.x) * ratio, y: anchor.y - (anchor.y - camera.y) * ratio };
}

/** Like `pan`, but it stops at the drawing's edges. A wheel that only turns up and down moves a wide drawing sideways. */
export function scroll(camera: Camera, by: Point, drawing: Size, frame: Size): Camera {
  const along = (offset: number, step: number, spare: number) =>
    Math.max(Math.min(offset, spare - MARGIN), Math.min(offset + step, Math.max(offset, MARGIN)));
  const spare = { x: frame.width - drawing.width * camera.scale, y: frame.height - drawing.height * camera.scale };
  const showsFullHeight = camera.y >= 0 && camera.y <= spare.y;
  const step = showsFullHeight && by.x === 0 ? { x: by.y, y: 0 } : by;
  return { ...camera, x: along(camera.x, step.x, spare.x), y: along(camera.y, step.y, spare.y) };
}

export function pan(camera: Camera, by: Point): Camera {
  return { ...camera, x: camera.x + by.x, y: camera.y + by.y };
}
