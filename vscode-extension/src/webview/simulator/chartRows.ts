import type { ChartStep, Run } from "../../shared/simulator";
import { element } from "../dom";
import { SIGNS } from "./banner";
import type { Columns } from "./columns";
import { prose } from "./prose";
import { locationsAt, type Row } from "./rows";

const ENDING_SIGNS = { deadlock: "■", timelock: "■", idle: "∞", loop: "↻", zeno: "↻" };

/** The content security policy allows styles only through the object model. */
export function placed(node: HTMLElement, left: number, width: number): HTMLElement {
  node.style.left = `${left}px`;
  node.style.width = `${width}px`;
  return node;
}

/** Draws the rows of one run at one moment. */
export class ChartRows {
  private readonly followed: Map<number, string[]>;

  constructor(
    private readonly run: Run,
    private readonly columns: Columns,
  ) {
    this.followed = new Map(run.finding?.specification?.moments.map(({ position, locations }) => [position, locations]));
  }

  draw(row: Row, now: number): HTMLElement {
    const node = row.text ? this.comment(row) : this.move(row, now);
    const loopFrom = this.run.ending?.loopFrom ?? Infinity;
    node.classList.add("row", row.kind);
    node.classList.toggle("future", row.position > now);
    node.classList.toggle("in-loop", row.position > loopFrom || row.kind === "loop");
    node.dataset.position = String(row.position);
    node.style.top = `${row.top}px`;
    node.style.height = `${row.height}px`;
    return node;
  }

  private comment({ kind, text, position }: Row): HTMLElement {
    const { finding, ending } = this.run;
    const signs: Partial<Record<Row["kind"], string>> = {
      trigger: "▸",
      loop: "↻",
      remark: SIGNS[finding?.tone ?? "outdated"],
      ending: ending ? ENDING_SIGNS[ending.kind] : "",
    };
    const sign = element("span", { class: "sign", "aria-hidden": "true" }, signs[kind] ?? "");
    const node = element("div", {}, element("div", { class: "comment", title: text }, sign, element("span", {}, ...prose(text))));
    node.classList.toggle("marked", kind === "remark" || (kind === "ending" && finding?.marks?.position === position));
    return node;
  }

  private move({ position }: Row, now: number): HTMLElement {
    const { timeline, finding } = this.run;
    const entry = timeline[position - 1];
    const title = entry?.title ?? entry?.label ?? "start";
    const [time, chart] = [entry?.time ?? "0", entry?.chart];
    const isTimeRepeated = entry?.kind === "delay" && timeline[position]?.kind === "step";
    const what = element("span", { class: "what" }, element("span", { class: chart?.action === "tau" ? "label silent" : "label" }, chart?.action ?? title));
    if (chart?.effects) what.append(element("span", { class: "effects" }, chart.effects));
    const gutter = element("div", { class: "gutter" }, element("span", { class: "time" }, isTimeRepeated ? "" : time), what);

    const description = `${title}, at time ${time}${chart?.effects ? `: ${chart.effects}` : ""}`;
    const lanes = element("div", { class: "lanes" }, ...this.arrows(chart), ...this.boxes(position, chart, now));
    const node = element("div", { id: `move-${position}`, role: "option", title: description, "aria-selected": String(position === now) }, gutter, lanes);
    node.classList.toggle("marked", finding?.marks?.position === position);
    if (finding?.specification) node.append(this.specification(position));
    return node;
  }

  /** From the sender's lane to each receiver's. */
  private arrows(chart: ChartStep | null | undefined): HTMLElement[] {
    const [from, ...targets] = chart?.arrivals.flatMap(({ lane }) => this.columns.lanes.get(lane)?.centre ?? []) ?? [];
    if (from === undefined || targets.length === 0) return [];
    const arrow = (to: number) => placed(element("span", { class: `arrow ${to < from ? "leftwards" : "rightwards"}` }), Math.min(from, to), Math.abs(to - from));
    return [...targets.map(arrow), placed(element("span", { class: "sender" }), from - 3, 7)];
  }

  /** Where a step leads. The first, the current and the marked row also show the lanes that stay. */
  private boxes(position: number, chart: ChartStep | null | undefined, now: number): HTMLElement[] {
    const marks = this.run.finding?.marks;
    const marked = marks?.position === position ? marks.lanes : [];
    const arrivals = new Map(chart?.arrivals.map(({ lane, location }) => [lane, location]));
    const isWhole = position === 0 || position === now;
    const staying = isWhole || marked.length > 0 ? locationsAt(this.run, position) : [];
    return [...this.columns.lanes].flatMap(([lane, { centre, width }]) => {
      const location = arrivals.get(lane) ?? (isWhole || marked.includes(lane) ? staying[lane] : undefined);
      if (location === undefined) return [];
      const box = element("span", { class: "box" }, location);
      box.classList.toggle("staying", position > 0 && !arrivals.has(lane));
      box.classList.toggle("marked", marked.includes(lane));
      return placed(element("span", { class: "slot" }, box), centre - width / 2, width);
    });
  }

  private specification(position: number): HTMLElement {
    const cell = element("div", { class: "specification" });
    const locations = this.followed.get(position);
    const breaksAt = this.run.finding?.marks?.position ?? Infinity;
    if (locations === undefined || (locations.length === 0 && position > breaksAt)) return cell;
    const text = locations.length > 0 ? locations.join(", ") : this.run.timeline[position - 1]?.kind === "delay" ? "cannot wait" : "refuses";
    cell.append(element("span", { class: position === breaksAt ? "box marked" : "box", title: text }, text));
    return cell;
  }
}
