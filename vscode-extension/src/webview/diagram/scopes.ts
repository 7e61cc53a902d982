// The ways to look at a network: all of it, one template, or one process.

import type { Tile, TileProcess } from "../../shared/diagram";

/** A tile as it is shown, standing for all of its processes or for one. */
export interface Pane {
  tile: Tile;
  processes: TileProcess[];
  /** The key of the scope that shows it alone, unless it is alone already. */
  opens: string | undefined;
}

export interface Scope {
  /** Outlives edits. */
  key: string;
  label: string;
  isOverview: boolean;
  panes: Pane[];
}

/** The first is the one to start with. */
export function scopesOf(tiles: Tile[]): [Scope, ...Scope[]] {
  const keyOf = (processes: TileProcess[]) => `${processes.length > 1 ? "template of" : "process"} ${processes[0]?.name ?? ""}`;
  const overview = (label: string, key: string, panes: Omit<Pane, "opens">[]): Scope => ({
    key,
    label,
    isOverview: true,
    panes: panes.map((pane) => ({ ...pane, opens: panes.length > 1 ? keyOf(pane.processes) : undefined })),
  });
  const alone = (label: string, tile: Tile, processes: TileProcess[]): Scope => ({
    key: keyOf(processes),
    label,
    isOverview: false,
    panes: [{ tile, processes, opens: undefined }],
  });

  const templates = tiles.map((tile) => ({ tile, processes: tile.processes }));
  const instances = tiles.flatMap((tile) => tile.processes.map((process) => ({ tile, processes: [process] })));
  const hasTemplates = instances.length > templates.length;
  const all = overview(hasTemplates ? "Each template" : "Each process", "all", templates);
  if (instances.length < 2) return [all];
  const singles = tiles.flatMap((tile) => [
    ...(tile.processes.length > 1 && tiles.length > 1 ? [alone(`${tile.title ?? ""} × ${tile.processes.length}`, tile, tile.processes)] : []),
    ...tile.processes.map((process) => alone(process.name, tile, [process])),
  ]);
  return [all, ...(hasTemplates ? [overview("Each process", "instances", instances)] : []), ...singles];
}

export function shows({ panes }: Scope, id: string): boolean {
  return panes.some(({ processes }) => processes.some(({ elements }) => elements.includes(id)));
}

/** Those of the locations that belong to the same processes as the edges. */
export function inProcessesOf({ panes }: Scope, edges: string[], locations: string[]): string[] {
  const movers = panes.flatMap(({ processes }) => processes).filter(({ elements }) => edges.some((id) => elements.includes(id)));
  return locations.filter((id) => movers.some(({ elements }) => elements.includes(id)));
}
