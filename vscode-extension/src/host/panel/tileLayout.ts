import type { DiagramElement, DiagramResult, Picture, Tile } from "../../shared/diagram";
import type { Layout } from "./layout";

/** The part of a picture that comes from one result. */
export type Drawing = Pick<Picture, "tiles" | "legend" | "linked" | "unreachable" | "offending">;

export const NO_DRAWING: Drawing = { tiles: [], legend: [], linked: [], unreachable: [], offending: [] };

export function drawingOf({ elements, legend = [] }: DiagramResult, tiles: Tile[]): Drawing {
  const ids = (test: (element: DiagramElement) => boolean) => elements.filter(test).map(({ id }) => id);
  return {
    tiles,
    legend,
    linked: ids(({ range }) => range !== null),
    unreachable: ids(({ classes }) => classes.includes("unreachable")),
    offending: ids(({ classes }) => classes.includes("offending")),
  };
}

/** Lays out each tile in both directions, since only the page knows which fits. An edit redoes only the tiles that it changes. */
export class TileLayout {
  /** The SVG of each graph of the last drawing. */
  private known = new Map<string, string>();

  constructor(private readonly layout: Layout) {}

  async render(result: DiagramResult, token: { isCancellationRequested: boolean }): Promise<Tile[]> {
    const drawn = new Map<string, string>();
    const deadline = Date.now() + this.layout.timeLimitMs;
    const render = async (dot: string): Promise<string> => {
      // Going on would end the layout of the newer diagram.
      if (token.isCancellationRequested) throw new Error("A newer diagram replaced this one.");
      const svg = drawn.get(dot) ?? this.known.get(dot) ?? (await this.layout.render(dot));
      drawn.set(dot, svg);
      return svg;
    };
    const tiles: Tile[] = [];
    for (const tile of tilesOf(result)) {
      if (Date.now() > deadline) throw new Error(`This network is too large to draw: its layout took over ${this.layout.timeLimitMs / 1000} seconds.`);
      const down = await render(tile.down);
      // One direction is enough where the other takes too long.
      tiles.push({ ...tile, down, across: await render(tile.across).catch(() => down) });
    }
    this.known = drawn;
    return tiles;
  }
}

/** An older server gives only the whole graph. */
function tilesOf({ tiles, dot, elements }: DiagramResult): Tile[] {
  if (tiles || dot === null) return tiles ?? [];
  return [{ title: null, across: dot, down: dot, processes: [{ name: "", title: "", elements: elements.map(({ id }) => id) }] }];
}
