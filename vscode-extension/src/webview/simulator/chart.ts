import type { Run } from "../../shared/simulator";
import { button, element, onKeys } from "../dom";
import { send } from "../extension";
import { ChartRows, placed } from "./chartRows";
import { type Columns, columnsOf } from "./columns";
import { busyLanes, firstRow, type Row, rowsOf } from "./rows";

/** With more lanes than this, a witness leaves out those that take no part. */
const FEW_LANES = 6;
/** Rows are drawn this far beyond the view, so that scrolling shows no gap. */
const OVERSCAN = 300;
const PAGE_MOVES = 20;
const SIDEWAYS_STEP = 120;

/** The run from top to bottom, with a lane for each process. A click on a row goes to that moment. */
export class Chart {
  private readonly head = element("div", { class: "head" });
  private readonly lifelines = element("div", { class: "lifelines" });
  private readonly drawn = element("div");
  private readonly body = element("div", { class: "body" }, this.lifelines, this.drawn);
  private run: Run | undefined;
  private rows: Row[] = [];
  private layout: { columns: Columns; painter: ChartRows } | undefined;
  private position = 0;
  private showsIdleLanes = false;

  readonly root = element("div", { class: "timeline", role: "listbox", "aria-label": "The run", tabindex: "0" }, this.head, this.body);
  readonly idleLanes = button({ class: "link", hidden: "" }, () => {
    this.showsIdleLanes = !this.showsIdleLanes;
    this.arrange();
  });

  constructor() {
    this.root.addEventListener("scroll", () => this.paint());
    this.body.addEventListener("click", ({ target }) => {
      const position = (target as Element).closest<HTMLElement>(".row")?.dataset.position;
      if (position !== undefined) send({ type: "seek", position: Number(position) });
    });
    this.root.addEventListener("keydown", (event) => {
      const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!event.shiftKey || direction === undefined) return;
      event.preventDefault();
      this.root.scrollLeft += direction * SIDEWAYS_STEP;
    });
    const step = (by: number) => () => send({ type: "step", by });
    onKeys(this.root, { ArrowUp: step(-1), ArrowDown: step(1), PageUp: step(-PAGE_MOVES), PageDown: step(PAGE_MOVES) });
    new ResizeObserver(() => this.arrange()).observe(this.root);
  }

  showRun(run: Run): void {
    this.run = run;
    this.rows = rowsOf(run);
    this.position = Math.min(this.position, run.timeline.length);
    const last = this.rows.at(-1);
    this.body.style.height = `${last ? last.top + last.height : 0}px`;
    this.arrange();
  }

  showPosition(position: number): void {
    const hasMoved = position !== this.position;
    this.position = position;
    if (hasMoved) this.scrollToPosition();
    this.paint();
  }

  private arrange(): void {
    const { run } = this;
    if (!run) return;
    const all = [...run.lanes.keys()];
    const busy = all.length > FEW_LANES ? busyLanes(run) : all;
    const idle = all.length - busy.length;
    this.idleLanes.hidden = idle === 0;
    this.idleLanes.textContent = `${this.showsIdleLanes ? "Hide" : "Show"} ${idle} idle ${idle === 1 ? "process" : "processes"}`;

    const { fontSize, fontFamily } = getComputedStyle(this.root);
    const columns = columnsOf(run, this.showsIdleLanes ? all : busy, this.root.clientWidth, `600 ${fontSize} ${fontFamily}`);
    this.layout = { columns, painter: new ChartRows(run, columns) };
    const { time, gutter, specification, total } = columns;
    for (const [name, width] of Object.entries({ time, gutter, specification, total, view: this.root.clientWidth })) {
      this.root.style.setProperty(`--${name}`, `${width}px`);
    }
    this.lifelines.replaceChildren(...[...columns.lanes.values()].map(({ centre }) => placed(element("span"), gutter + centre, 1)));
    this.drawHead(run, columns);
    this.scrollToPosition();
    this.paint();
  }

  private drawHead({ lanes, finding }: Run, columns: Columns): void {
    const titles = [...columns.lanes].map(([lane, { centre, width }]) => {
      const title = lanes[lane]?.title ?? "";
      return placed(element("span", { class: "lane", title }, title), centre - width / 2, width);
    });
    const gutter = element("div", { class: "gutter" }, element("span", { class: "time" }, "time"), element("span", { class: "what" }, "action"));
    this.head.replaceChildren(gutter, element("div", { class: "lanes" }, ...titles));
    if (!finding?.specification) return;
    const { title, complete } = finding.specification;
    const hint = `The locations that ${title} can be in${complete ? "" : ". There may be more."}`;
    this.head.append(element("div", { class: "specification", title: hint }, element("span", {}, complete ? title : `${title} (in part)`)));
  }

  /** Shows the position's row with its comments, and the lanes that matter there. */
  private scrollToPosition(): void {
    const { root, rows, position } = this;
    const first = rows[firstRow(rows, (row) => row.position < position)];
    const last = rows[firstRow(rows, (row) => row.position <= position) - 1];
    if (!first || !last || !this.layout) return;
    const height = root.clientHeight - this.head.offsetHeight;
    root.scrollTop = nearest(root.scrollTop, height, first.top, last.top + last.height, first.height);

    const { gutter, specification, lanes } = this.layout.columns;
    const marks = this.run?.finding?.marks;
    const moved = this.run?.timeline[position - 1]?.chart?.arrivals.map(({ lane }) => lane) ?? [];
    const wanted = [...moved, ...(marks?.position === position ? marks.lanes : [])].flatMap((lane) => lanes.get(lane) ?? []);
    const width = root.clientWidth - gutter - specification;
    // Where not all fit, the first wins.
    for (const lane of wanted.toReversed()) {
      root.scrollLeft = nearest(root.scrollLeft, width, lane.centre - lane.width / 2, lane.centre + lane.width / 2, 0);
    }
  }

  private paint(): void {
    const { root, rows, layout } = this;
    if (!layout) return;
    const from = firstRow(rows, (row) => row.top < root.scrollTop - OVERSCAN);
    const until = firstRow(rows, (row) => row.top < root.scrollTop + root.clientHeight + OVERSCAN);
    this.drawn.replaceChildren(...rows.slice(from, until).map((row) => layout.painter.draw(row, this.position)));
    root.setAttribute("aria-activedescendant", `move-${this.position}`);
  }
}

/** The offset nearest to the present one at which a view of this size shows the stretch, and a margin if it fits. */
function nearest(offset: number, size: number, start: number, end: number, margin: number): number {
  const spare = Math.max(0, Math.min(margin, (size - (end - start)) / 2));
  return Math.min(start - spare, Math.max(offset, end + spare - size));
}
