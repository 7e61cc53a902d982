// Tiles in rows that fill the panel.

import type { Direction } from "../../shared/diagram";
import { MAX_FITTED_SCALE, READABLE_SCALE, scaleToFit, type Box, type Size } from "./camera";

const GAP = 10;
/** No panel shows more tiles side by side at a size to read. */
const MOST_COLUMNS = 40;

export interface Packing {
  size: Size;
  /** One for each tile, and at least as large. */
  boxes: Box[];
  /** The scale at which it fits, if it can be read at that. Otherwise less, the more of it is out of sight. */
  merit: number;
}

/** Keeps the tiles' order. If they cannot all be read at once, the rows are as wide as the room and go on below it. */
export function pack(tiles: Size[], room: Size): Packing {
  const readableWidth = room.width / READABLE_SCALE;
  const limits = tiles.slice(0, MOST_COLUMNS).map((_, last) => sizeOfRow(tiles.slice(0, last + 1)).width);
  const column = rowsOf(tiles, readableWidth);
  const scaleOf = (rows: Size[][]) => scaleToFit(sizeOfRows(rows), room);
  const best = limits.map((limit) => rowsOf(tiles, limit)).reduce((kept, rows) => (scaleOf(rows) > scaleOf(kept) ? rows : kept), column);
  const scale = Math.min(scaleOf(best), MAX_FITTED_SCALE);
  if (scale >= READABLE_SCALE) return { ...stretched(best, { width: room.width / scale, height: room.height / scale }), merit: scale };

  const least = { width: readableWidth, height: room.height / READABLE_SCALE };
  const { size, boxes } = stretched(column, least);
  // Reading on sideways is worse than reading on downwards.
  const sideways = size.width > least.width ? (least.width / size.width) ** 2 / 2 : 1;
  return { size, boxes, merit: READABLE_SCALE * sideways * (least.height / size.height) };
}

/** The directions, one for each tile, with which they pack best. */
export function bestDirections(tiles: Record<Direction, Size>[], room: Size): { directions: Direction[]; merit: number } {
  const least = (measure: (size: Size) => number) => tiles.map(({ across, down }) => (measure(across) <= measure(down) ? "across" : "down"));
  const merit = (directions: Direction[]) => Math.min(1, pack(tiles.map((tile, index) => tile[directions[index] ?? "across"]), room).merit);
  const candidates: Direction[][] = [
    tiles.map(() => "across"),
    tiles.map(() => "down"),
    least(({ width, height }) => width * height),
    least(({ width, height }) => Math.max(width, height)),
    least(({ width, height }) => (width * READABLE_SCALE > room.width ? width * height : height)),
  ];
  return candidates.map((directions) => ({ directions, merit: merit(directions) })).reduce((kept, next) => (next.merit > kept.merit ? next : kept));
}

function rowsOf(tiles: Size[], limit: number): Size[][] {
  const rows: Size[][] = [];
  for (const tile of tiles) {
    const row = rows.at(-1);
    if (row && sizeOfRow([...row, tile]).width <= limit) row.push(tile);
    else rows.push([tile]);
  }
  return rows;
}

const inLine = (lengths: number[]): number => lengths.reduce((sum, length) => sum + GAP + length, -GAP);

function sizeOfRow(row: Size[]): Size {
  return { width: inLine(row.map(({ width }) => width)), height: Math.max(...row.map(({ height }) => height)) };
}

function sizeOfRows(rows: Size[][]): Size {
  const sizes = rows.map(sizeOfRow);
  return { width: Math.max(0, ...sizes.map(({ width }) => width)), height: inLine(sizes.map(({ height }) => height)) };
}

/** Shares out what the rows leave of `least`. */
function stretched(rows: Size[][], least: Size): Omit<Packing, "merit"> {
  const natural = sizeOfRows(rows);
  const size = { width: Math.max(natural.width, least.width), height: Math.max(natural.height, least.height) };
  const boxes: Box[] = [];
  let y = 0;
  for (const row of rows) {
    const own = sizeOfRow(row);
    const height = own.height + (size.height - natural.height) / rows.length;
    const extra = Math.max(0, least.width - own.width) / row.length;
    let x = 0;
    for (const { width } of row) {
      boxes.push({ x, y, width: width + extra, height });
      x += width + extra + GAP;
    }
    y += height + GAP;
  }
  return { size, boxes };
}
