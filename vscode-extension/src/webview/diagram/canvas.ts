import type { Picture } from "../../shared/diagram";
import { element, iconButton } from "../dom";
import { send } from "../extension";
import { parseDrawing } from "./drawing";
import { Viewport } from "./viewport";

/** Ways to pick out elements; each is also a CSS class. All but the cursor's refer to the model view. */
export type Mark = "at-cursor" | "current" | "taken" | "offered";

/** The drawing, its marks, and the message that stands in for it. */
export class Canvas {
  private readonly viewport = new Viewport((target) => {
    const id = target.closest(".linked")?.id;
    if (id) send({ type: "reveal", id });
  });
  private readonly message = element("p", { class: "message", role: "status", hidden: "" });
  private readonly save = iconButton("save", "Save as SVG", () => send({ type: "save" }));
  private readonly marks = new Map<Mark, string[]>();
  private elements = new Map<string, Element>();
  private picture: Picture | undefined;

  readonly root = element(
    "main",
    { class: "canvas", "aria-busy": "true" },
    this.viewport.frame,
    this.message,
    element(
      "div",
      { class: "controls" },
      this.save,
      iconButton("turn", "Lay out across or down", () => this.turn()),
      iconButton("zoomOut", "Zoom out", () => this.viewport.zoomOut(), "-"),
      iconButton("fit", "Fit to the panel", () => this.viewport.fit(), "0"),
      iconButton("zoomIn", "Zoom in", () => this.viewport.zoomIn(), "+"),
    ),
  );

  showBusy(): void {
    this.root.ariaBusy = "true";
  }

  show(picture: Picture): void {
    const before = this.picture;
    this.picture = picture;
    if (picture.svg !== before?.svg) this.draw(picture.svg);
    if (picture.subject === before?.subject) this.viewport.update();
    else this.viewport.fit();

    const empty = !this.viewport.sheet.hasChildNodes();
    this.message.textContent = picture.reason ?? (empty ? "This automaton cannot be drawn." : "");
    this.message.hidden = !this.message.textContent;
    this.root.classList.toggle("empty", empty);
    this.root.classList.toggle("outdated", picture.outdated);
    this.root.ariaBusy = "false";
    this.save.disabled = picture.outdated;

    this.paint("linked", picture.linked);
    for (const mark of this.marks.keys()) this.paint(mark, this.idsOf(mark));
  }

  mark(mark: Mark, ids: string[]): void {
    if (this.marks.get(mark)?.join() === ids.join()) return;
    this.marks.set(mark, ids);
    const [first] = this.paint(mark, this.idsOf(mark));
    if (first && (mark === "at-cursor" || mark === "current")) this.viewport.bringIntoView(first);
  }

  private turn(): void {
    this.viewport.fit();
    send({ type: "turn" });
  }

  /** The old drawing and the new change places within one frame, so nothing flickers. */
  private draw(svg: string | null): void {
    const drawing = svg === null ? undefined : parseDrawing(svg);
    this.viewport.sheet.replaceChildren(...(drawing ? [drawing] : []));
    this.elements = new Map([...this.viewport.sheet.querySelectorAll("g[id]")].map((group) => [group.id, group]));
  }

  private idsOf(mark: Mark): string[] {
    return mark === "at-cursor" || this.picture?.view === "model" ? (this.marks.get(mark) ?? []) : [];
  }

  private paint(className: string, ids: string[]): Element[] {
    for (const group of this.viewport.sheet.querySelectorAll(`.${className}`)) group.classList.remove(className);
    const groups = ids.flatMap((id) => this.elements.get(id) ?? []);
    for (const group of groups) group.classList.add(className);
    return groups;
  }
}
