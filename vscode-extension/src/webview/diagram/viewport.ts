import { element, onKeys } from "../dom";
import { fit, pan, readable, reveal, scroll, zoom, type Camera, type Point, type Size } from "./camera";

const KEY_PAN = 48;
const ZOOM_STEP = 1.25;
/** A press that moves fewer pixels than this is a click. */
const DRAG_THRESHOLD = 4;

/** How the camera follows the frame's size: showing what it can at a size to read, showing everything, or not at all. */
type Mode = "readable" | "whole" | "free";

/** Pan and zoom. */
export class Viewport {
  readonly sheet = element("div", { class: "sheet" });
  readonly frame = element(
    "div",
    { class: "frame", tabindex: "0", role: "application", "aria-label": "Diagram. Arrows pan, plus and minus zoom, 0 fits." },
    this.sheet,
  );
  private mode: Mode = "readable";
  private camera: Camera = { x: 0, y: 0, scale: 1 };

  constructor(private readonly onClick: (target: Element) => void) {
    this.frame.addEventListener("pointerdown", (event) => this.press(event));
    this.frame.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    onKeys(this.frame, {
      ArrowLeft: () => this.panBy({ x: KEY_PAN, y: 0 }),
      ArrowRight: () => this.panBy({ x: -KEY_PAN, y: 0 }),
      ArrowUp: () => this.panBy({ x: 0, y: KEY_PAN }),
      ArrowDown: () => this.panBy({ x: 0, y: -KEY_PAN }),
      PageUp: () => this.panBy({ x: 0, y: this.size().height - KEY_PAN }),
      PageDown: () => this.panBy({ x: 0, y: KEY_PAN - this.size().height }),
      "+": () => this.zoomIn(),
      "=": () => this.zoomIn(),
      "-": () => this.zoomOut(),
      "0": () => this.fit(),
    });
  }

  size(): Size {
    return sizeOf(this.frame);
  }

  /** Whether the user has panned or zoomed. */
  isFree(): boolean {
    return this.mode === "free";
  }

  /** For a new drawing. */
  restart(): void {
    this.mode = "readable";
    this.move(readable(sizeOf(this.sheet), this.size()));
  }

  /** For a drawing or a frame whose size has changed. */
  update(): void {
    this.move(this.camera);
  }

  fit(): void {
    this.mode = "whole";
    this.update();
  }

  zoomIn(): void {
    this.choose(zoom(this.camera, ZOOM_STEP, this.centre()));
  }

  zoomOut(): void {
    this.choose(zoom(this.camera, 1 / ZOOM_STEP, this.centre()));
  }

  /** Shows as many as fit, the earlier ones first. */
  bringIntoView(targets: Element[]): void {
    const [origin, { scale }] = [this.sheet.getBoundingClientRect(), this.camera];
    const boxes = targets.map((target) => {
      const { x, y, width, height } = target.getBoundingClientRect();
      return { x: (x - origin.x) / scale, y: (y - origin.y) / scale, width: width / scale, height: height / scale };
    });
    this.move(reveal(this.camera, boxes, this.size()));
  }

  private centre(): Point {
    return { x: this.frame.clientWidth / 2, y: this.frame.clientHeight / 2 };
  }

  private choose(camera: Camera): void {
    this.mode = "free";
    this.move(camera);
  }

  private move(wanted: Camera): void {
    const [drawing, frame] = [sizeOf(this.sheet), this.size()];
    // A hidden panel has no size.
    if (frame.width === 0) return;
    this.camera = this.mode === "free" ? wanted : this.mode === "whole" ? fit(drawing, frame) : readable(drawing, frame, wanted);
    const { x, y, scale } = this.camera;
    this.sheet.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
  }

  private panBy(by: Point): void {
    this.choose(pan(this.camera, by));
  }

  private wheel(event: WheelEvent): void {
    event.preventDefault();
    // A pinch arrives as a wheel event with Ctrl.
    if (!event.ctrlKey && !event.metaKey) {
      const by = event.shiftKey && event.deltaX === 0 ? { x: -event.deltaY, y: 0 } : { x: -event.deltaX, y: -event.deltaY };
      this.move(scroll(this.camera, by, sizeOf(this.sheet), this.size()));
      return;
    }
    const { left, top } = this.frame.getBoundingClientRect();
    const factor = Math.exp(-Math.max(-0.25, Math.min(event.deltaY * 0.01, 0.25)));
    this.choose(zoom(this.camera, factor, { x: event.clientX - left, y: event.clientY - top }));
  }

  private press(down: PointerEvent): void {
    if (down.button !== 0) return;
    const start = this.camera;
    const released = new AbortController();
    const listen = (type: "pointermove" | "pointerup" | "lostpointercapture", listener: (event: PointerEvent) => void) =>
      this.frame.addEventListener(type, listener, { signal: released.signal });
    let dragging = false;

    this.frame.setPointerCapture(down.pointerId);
    listen("pointermove", (move) => {
      const by = { x: move.clientX - down.clientX, y: move.clientY - down.clientY };
      dragging ||= Math.hypot(by.x, by.y) > DRAG_THRESHOLD;
      if (dragging) this.choose(pan(start, by));
    });
    listen("pointerup", () => {
      if (!dragging && down.target instanceof Element) this.onClick(down.target);
    });
    listen("lostpointercapture", () => released.abort());
  }
}

function sizeOf(box: HTMLElement): Size {
  return { width: box.clientWidth, height: box.clientHeight };
}
