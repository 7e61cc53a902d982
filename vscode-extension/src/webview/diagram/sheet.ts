import type { Direction } from "../../shared/diagram";
import { setAttributes, svgElement } from "../dom";
import type { Size } from "./camera";
import { parseDrawing } from "./drawing";
import { pack } from "./packing";
import { PaneView } from "./paneView";
import type { Pane } from "./scopes";
import { FONT, textWidth } from "./text";

const LEGEND = { size: 14, height: 19, margin: 4 };

/** The panes of a scope as one SVG, in which an element is found by the id of any instance. */
export class Sheet {
  readonly root = svgElement("svg");
  private readonly views: PaneView[];
  private readonly groups = new Map<string, SVGGElement>();
  private size: Size = { width: 0, height: 0 };

  constructor(
    private readonly panes: Pane[],
    directions: Direction[],
  ) {
    const parsed = new Map<string, SVGGElement>();
    this.views = panes.map((pane, index) => {
      const direction = directions[index] ?? directions[0] ?? "across";
      const svg = pane.tile[direction];
      const drawing = parsed.get(svg) ?? parseDrawing(svg);
      parsed.set(svg, drawing);
      return new PaneView(pane, direction, drawing.cloneNode(true) as SVGGElement);
    });
    for (const { root, parts } of this.views) {
      this.root.append(root);
      for (const { group, ids } of parts) for (const id of ids) this.groups.set(id, group);
    }
  }

  isEmpty(): boolean {
    return this.root.querySelector(".graph") === null;
  }

  /** The merit of its packing in this room. */
  merit(room: Size): number {
    return pack(this.views.map(({ size }) => size), room).merit;
  }

  arrange(room: Size): void {
    const sizes = this.views.map(({ size }) => size);
    const bare = sizes.length === 1 && this.panes[0]?.tile.title === null ? sizes[0] : undefined;
    const { size, boxes } = bare ? { size: bare, boxes: [{ x: 0, y: 0, ...bare }] } : pack(sizes, room);
    boxes.forEach((box, index) => this.views[index]?.place(box));
    this.size = size;
    setAttributes(this.root, { ...size });
  }

  find(ids: string[]): SVGGElement[] {
    return [...new Set(ids.flatMap((id) => this.groups.get(id) ?? []))];
  }

  /** Gives the class to just the parts that stand for some of the ids, or for none but them. */
  paint(className: string, ids: string[], instances: "some" | "every" = "some"): void {
    const wanted = new Set(ids);
    for (const view of this.views) {
      for (const { group, ids } of view.parts) group.classList.toggle(className, ids[instances]((id) => wanted.has(id)));
    }
  }

  showInstances(locations: string[]): void {
    const wanted = new Set(locations);
    for (const view of this.views) view.showInstances(wanted);
  }

  /** As a file, with the legend below and without what serves the pointer or a run. */
  standalone(legend: string[]): string {
    const copy = this.root.cloneNode(true) as SVGSVGElement;
    for (const part of copy.querySelectorAll(".halo, .highlight, .badges, .opener")) part.remove();
    const { margin } = LEGEND;
    const baseline = (line: number) => this.size.height + (line + 1) * LEGEND.height;
    copy.append(...legend.map((line, index) => svgElement("text", { y: baseline(index), "font-family": FONT, "font-size": LEGEND.size }, line)));
    const width = legend.reduce((most, line) => Math.max(most, textWidth(line, LEGEND.size)), this.size.width) + 2 * margin;
    const height = baseline(legend.length - 1) + 3 * margin;
    setAttributes(copy, { width, height, viewBox: `${-margin} ${-margin} ${width} ${height}` });
    return new XMLSerializer().serializeToString(copy);
  }
}
