import type { Direction, Picture } from "../../shared/diagram";
import { element, iconButton, onKeys } from "../dom";
import { send } from "../extension";
import { Bar } from "./bar";
import { READABLE_SCALE, roomIn, type Size } from "./camera";
import { bestDirections } from "./packing";
import { sizeOfPane } from "./paneView";
import { inProcessesOf, scopesOf, shows, type Scope } from "./scopes";
import { Sheet } from "./sheet";
import { Viewport } from "./viewport";

/** Ways to pick out elements; each is also a CSS class. All but the cursor's refer to the model view. */
export type Mark = "at-cursor" | "current" | "taken" | "offered" | "marked";

/** The drawing, its marks, and the message that stands in for it. */
export class Canvas {
  private readonly viewport = new Viewport((target) => this.activate(target));
  private readonly message = element("p", { class: "message", role: "status", hidden: "" });
  private readonly save = iconButton("save", "Save as SVG", () => send({ type: "save", svg: this.sheet.standalone(this.picture?.legend ?? []) }));
  private readonly bar = new Bar((key) => this.open(key), () => this.goBack(), [
    this.save,
    iconButton("turn", "Lay out across or down", () => this.turn()),
    iconButton("zoomOut", "Zoom out", () => this.viewport.zoomOut(), "-"),
    iconButton("fit", "Fit to the panel", () => this.viewport.fit(), "0"),
    iconButton("zoomIn", "Zoom in", () => this.viewport.zoomIn(), "+"),
  ]);
  private readonly marks = new Map<Mark, string[]>();
  /** What to keep in sight, the most important first. */
  private watched: string[] = [];
  private picture: Picture | undefined;
  private scopes = scopesOf([]);
  private scope = this.scopes[0];
  /** The key of the scope to go back to. */
  private overview = this.scope.key;
  /** By subject and scope. They are kept, so that an edit never turns a drawing. */
  private readonly directions = new Map<string, { each: Direction[]; isUsers: boolean }>();
  private sheet = new Sheet([], []);
  private room: Size = { width: 540, height: 700 };

  readonly root = element("main", { class: "canvas", "aria-busy": "true" }, this.message, this.viewport.frame, this.bar.root);

  constructor() {
    const { frame } = this.viewport;
    new ResizeObserver(() => this.resize()).observe(frame);
    const activate = () => this.activate(document.activeElement ?? frame);
    onKeys(frame, { Enter: activate, " ": activate, Escape: () => this.goBack(), Backspace: () => this.goBack() });
    frame.addEventListener("focusin", ({ target }) => {
      if (target instanceof SVGElement && target.matches(":focus-visible")) this.viewport.bringIntoView([target, target.parentElement ?? target]);
    });
  }

  showBusy(): void {
    this.root.ariaBusy = "true";
  }

  show(picture: Picture): void {
    const isNew = picture.subject !== this.picture?.subject;
    const isFirstDrawing = isNew || this.sheet.isEmpty();
    const hasChanged = JSON.stringify(picture.tiles) !== JSON.stringify(this.picture?.tiles);
    this.picture = picture;
    this.scopes = scopesOf(picture.tiles);
    if (isNew) {
      this.marks.delete("at-cursor");
      this.watched = this.idsOf("current");
      this.overview = this.scopes[0].key;
    }
    this.scope = this.scopeOf(isNew ? this.overview : this.scope.key);

    const empty = picture.tiles.length === 0;
    this.message.textContent = picture.reason ?? (empty ? "This automaton cannot be drawn." : "");
    this.message.hidden = !this.message.textContent;
    this.root.classList.toggle("empty", empty);
    this.root.classList.toggle("outdated", picture.outdated);
    this.root.ariaBusy = "false";
    this.save.disabled = picture.outdated;
    this.bar.showLegend(picture.legend);

    if (isFirstDrawing) this.start();
    else if (hasChanged) this.draw();
    else this.paint();
  }

  mark(mark: Mark, ids: string[]): void {
    const before = this.marks.get(mark) ?? [];
    if (before.join() === ids.join()) return;
    this.marks.set(mark, ids);
    const shown = this.idsOf(mark);
    this.sheet.paint(mark, shown);
    if (mark === "current") this.sheet.showInstances(shown);

    if (mark === "at-cursor") this.followCursor(shown);
    // Where not all of a run's locations fit, those of the processes that have just moved go first.
    if (mark === "current") this.watch([...shown.filter((id) => !before.includes(id)), ...shown]);
    if (mark === "taken" && shown.length > 0) this.watch([...inProcessesOf(this.scope, shown, this.idsOf("current")), ...shown, ...this.idsOf("current")]);
    if (mark === "marked" && shown.length > 0) this.watch([...this.idsOf("current").filter((id) => shown.includes(id)), ...this.watched]);
  }

  private followCursor(ids: string[]): void {
    const [first] = ids;
    if (first === undefined) {
      this.watched = this.idsOf("current");
      return;
    }
    const holder = ids.some((id) => shows(this.scope, id)) ? undefined : this.scopes.find((scope) => !scope.isOverview && shows(scope, first));
    if (holder) this.open(holder.key);
    this.watch([...ids, ...this.idsOf("current")]);
  }

  private watch(ids: string[]): void {
    this.watched = ids;
    this.viewport.bringIntoView(this.sights());
  }

  /** An edge can be longer than the panel, so its label stands for it. */
  private sights(): Element[] {
    return this.sheet.find(this.watched).flatMap((group) => (group.matches(".edge") ? [...group.querySelectorAll("text")] : [group]));
  }

  private activate(target: Element): void {
    const key = target.closest("[data-opens]")?.getAttribute("data-opens");
    const id = target.closest(".linked")?.id;
    if (key) this.open(key);
    else if (id) send({ type: "reveal", id });
  }

  private scopeOf(key: string): Scope {
    return this.scopes.find((scope) => scope.key === key) ?? this.scopes[0];
  }

  private open(key: string): void {
    this.scope = this.scopeOf(key);
    if (this.scope.isOverview) this.overview = this.scope.key;
    this.start();
  }

  /** The focus returns to the heading of what was open. */
  private goBack(): void {
    const { key, isOverview } = this.scope;
    if (isOverview) return;
    this.open(this.overview);
    const heading = [...this.sheet.root.querySelectorAll<SVGElement>("[data-opens]")].find((it) => it.dataset.opens === key);
    (heading ?? this.viewport.frame).focus({ preventScroll: true });
    if (heading) this.viewport.bringIntoView([heading, heading.parentElement ?? heading]);
  }

  private turn(): void {
    const direction = this.directions.get(this.place())?.each[0] === "across" ? "down" : "across";
    this.directions.set(this.place(), { each: [direction], isUsers: true });
    this.start();
  }

  private resize(): void {
    if (this.viewport.size().width === 0) return;
    if (!this.viewport.isFree()) {
      this.measure();
      if (this.turnsToFit()) this.draw();
      else this.sheet.arrange(this.room);
      this.viewport.update();
    }
    this.sheet.showInstances(this.idsOf("current"));
    if (!this.viewport.isFree() || this.idsOf("current").length > 0) this.watch(this.watched);
  }

  /** A drawing that the panel no longer has room for turns if all of it can then be read. */
  private turnsToFit(): boolean {
    if (this.sheet.isEmpty() || this.directions.get(this.place())?.isUsers || this.sheet.merit(this.room) >= READABLE_SCALE) return false;
    const { directions, merit } = this.bestDirections();
    if (merit >= READABLE_SCALE) this.directions.set(this.place(), { each: directions, isUsers: false });
    return merit >= READABLE_SCALE;
  }

  private bestDirections(): ReturnType<typeof bestDirections> {
    return bestDirections(this.scope.panes.map((pane) => ({ across: sizeOfPane(pane, "across"), down: sizeOfPane(pane, "down") })), this.room);
  }

  private place(): string {
    return JSON.stringify([this.picture?.subject, this.scope.key]);
  }

  /** A hidden panel has no size. */
  private measure(): void {
    if (this.viewport.size().width > 0) this.room = roomIn(this.viewport.size());
  }

  private start(): void {
    this.bar.showScopes(this.scopes, this.scope);
    this.measure();
    if (this.scope.panes.length > 0 && !this.directions.get(this.place())?.isUsers) {
      this.directions.set(this.place(), { each: this.bestDirections().directions, isUsers: false });
    }
    this.draw();
    this.viewport.restart();
    const initial = this.sheet.root.querySelector(".initial");
    if (initial) this.viewport.bringIntoView([initial]);
    this.watch(this.watched);
  }

  /** The old drawing and the new change places within one frame, so nothing flickers. */
  private draw(): void {
    const hadFocus = this.sheet.root.contains(document.activeElement);
    this.bar.showScopes(this.scopes, this.scope);
    this.sheet = new Sheet(this.scope.panes, this.directions.get(this.place())?.each ?? []);
    this.sheet.arrange(this.room);
    this.viewport.sheet.replaceChildren(...(this.sheet.isEmpty() ? [] : [this.sheet.root]));
    if (hadFocus) this.viewport.frame.focus();
    this.viewport.update();
    this.paint();
  }

  private idsOf(mark: Mark): string[] {
    return mark === "at-cursor" || this.picture?.view === "model" ? (this.marks.get(mark) ?? []) : [];
  }

  private paint(): void {
    const { linked = [], unreachable = [], offending = [] } = this.picture ?? {};
    this.sheet.paint("linked", linked);
    this.sheet.paint("unreachable", unreachable, "every");
    this.sheet.paint("offending", offending);
    for (const mark of this.marks.keys()) this.sheet.paint(mark, this.idsOf(mark));
    this.sheet.showInstances(this.idsOf("current"));
  }
}
