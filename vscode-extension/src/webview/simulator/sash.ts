import { element, onKeys } from "../dom";

const KEY_STEP = 40;

/** The upper edge of a part, which changes its height. The part's style sets the limits. */
export function sash(part: () => HTMLElement): HTMLElement {
  const label = "Height of the simulator";
  const handle = element("div", { class: "sash", role: "separator", "aria-label": label, tabindex: "0" });
  const resize = (height: number) => (part().style.height = `${Math.max(0, height)}px`);
  handle.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    handle.setPointerCapture(event.pointerId);
  });
  handle.addEventListener("pointermove", (event) => {
    if (handle.hasPointerCapture(event.pointerId)) resize(part().getBoundingClientRect().bottom - event.clientY);
  });
  onKeys(handle, { ArrowUp: () => resize(part().offsetHeight + KEY_STEP), ArrowDown: () => resize(part().offsetHeight - KEY_STEP) });
  return handle;
}
