import type { Direction } from "../../shared/diagram";
import { setAttributes, svgElement } from "../dom";
import type { Box, Size } from "./camera";
import { sizeOfDrawing } from "./drawing";
import { badge, instanceLines } from "./instances";
import type { Pane } from "./scopes";
import { FONT, textWidth } from "./text";

// In pixels.
const PADDING = 10;
const TITLE = { size: 16, height: 30 };
const LINE = { size: 13.5, height: 17 };
const ICON_WIDTH = 28;
/** In points, as the drawing is. */
const BADGE = { size: 10, height: 13, padding: 5 };

function headingOf({ tile, processes }: Pane): { title: string; lines: string[]; size: Size } | undefined {
  if (tile.title === null) return undefined;
  const isTemplate = processes.length > 1;
  const title = isTemplate ? `${tile.title} × ${processes.length}` : (processes[0]?.title ?? tile.title);
  const lines = isTemplate ? instanceLines(processes) : [];
  const width = Math.max(textWidth(title, TITLE.size, "bold") + ICON_WIDTH, ...lines.map((line) => textWidth(line, LINE.size)));
  return { title, lines, size: { width, height: TITLE.height + lines.length * LINE.height + (isTemplate ? 2 : 0) } };
}

/** The least room that a pane needs. */
export function sizeOfPane(pane: Pane, direction: Direction): Size {
  const [drawing, heading] = [sizeOfDrawing(pane.tile[direction]), headingOf(pane)?.size];
  if (!heading) return drawing;
  return { width: Math.max(drawing.width, heading.width) + 2 * PADDING, height: drawing.height + heading.height + 2 * PADDING };
}

/** One pane's drawing under its heading. An automaton without processes has neither heading nor border. */
export class PaneView {
  readonly root = svgElement("g", { class: "tile" });
  readonly size: Size;
  /** Each location and arrow, with the ids that it stands for: one for each process. */
  readonly parts: { group: SVGGElement; ids: string[] }[] = [];
  private readonly border = svgElement("rect", { class: "border", rx: 6, fill: "none", stroke: "gray" });
  private readonly band = svgElement("rect", { class: "band", rx: 6, fill: "none" });
  private readonly icon = svgElement("path", { d: "M0 4V0h4M0 0l4.5 4.5M12 8v4H8M12 12 7.5 7.5", class: "opener" });
  private readonly badges = svgElement("g", { class: "badges" });
  private readonly body: SVGGElement;
  private readonly drawingSize: Size;
  private headingHeight = 0;

  constructor(
    private readonly pane: Pane,
    direction: Direction,
    drawing: SVGGElement,
  ) {
    this.size = sizeOfPane(pane, direction);
    this.drawingSize = sizeOfDrawing(pane.tile[direction]);
    this.body = svgElement("g", {}, drawing);
    this.addHeading();
    this.root.append(this.body);
    drawing.querySelector(".graph")?.append(this.badges);

    const indices = new Map(pane.tile.processes[0]?.elements.map((id, index) => [id, index]));
    for (const group of drawing.querySelectorAll<SVGGElement>("g[id]")) {
      const index = indices.get(group.id);
      const ids = pane.processes.flatMap(({ elements }) => elements[index ?? -1] ?? []);
      if (ids[0] === undefined) {
        group.removeAttribute("id");
      } else {
        group.id = ids[0];
        this.parts.push({ group, ids });
      }
    }
  }

  place({ x, y, width, height }: Box): void {
    const top = this.headingHeight;
    setAttributes(this.root, { transform: `translate(${x} ${y})` });
    setAttributes(this.border, { width, height });
    setAttributes(this.band, { width, height: top });
    setAttributes(this.icon, { transform: `translate(${width - PADDING - 12} 9)` });
    setAttributes(this.body, { transform: `translate(${(width - this.drawingSize.width) / 2} ${(top + height - this.drawingSize.height) / 2})` });
  }

  /** On a template, says at each of these locations which instances are there. */
  showInstances(locations: Set<string>): void {
    const all = this.pane.processes.map(({ name }) => name);
    if (all.length < 2) return;
    const badges = this.parts.flatMap(({ group, ids }) => {
      const here = all.filter((_, index) => locations.has(ids[index] ?? ""));
      return here.length > 0 ? badgeOn(group, badge(here, all), here.join(", ")) : [];
    });
    this.badges.replaceChildren(...badges);
  }

  private addHeading(): void {
    const heading = headingOf(this.pane);
    if (!heading) return;
    this.headingHeight = heading.size.height;
    const line = (text: string, index: number) =>
      svgElement("text", { class: "instances", x: PADDING, y: TITLE.height + 8 + index * LINE.height, "font-size": LINE.size }, text);
    const group = svgElement(
      "g",
      { class: "heading", "font-family": FONT },
      svgElement("title", {}, this.pane.processes.map(({ title }) => title).join("\n")),
      this.band,
      svgElement("text", { class: "name", x: PADDING, y: 21, "font-size": TITLE.size, "font-weight": "bold" }, heading.title),
      ...heading.lines.map(line),
    );
    if (this.pane.opens !== undefined) {
      setAttributes(group, { role: "button", tabindex: 0, "aria-label": `Open ${heading.title} alone`, "data-opens": this.pane.opens });
      group.append(this.icon);
    }
    this.root.append(group, this.border);
  }
}

/** It sits on the lower border, where it covers neither the location's name nor its loops. */
function badgeOn(location: SVGGElement, text: string, tooltip: string): SVGGElement {
  const box = location.getBBox();
  const width = textWidth(text, BADGE.size, "bold") + 2 * BADGE.padding;
  const [centre, top] = [box.x + box.width / 2, box.y + box.height - BADGE.height / 2 + 1];
  return svgElement(
    "g",
    { class: "badge" },
    svgElement("title", {}, tooltip),
    svgElement("rect", { x: centre - width / 2, y: top, width, height: BADGE.height, rx: BADGE.height / 2 }),
    svgElement("text", { x: centre, y: top + 10, "text-anchor": "middle", "font-family": FONT, "font-size": BADGE.size, "font-weight": "bold" }, text),
  );
}
