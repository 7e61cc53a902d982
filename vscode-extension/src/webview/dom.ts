type Child = Node | string;

/** Builds an element. Strings become text nodes, which is what keeps a model's names from being markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  setAttributes(node, attributes);
  node.append(...children);
  return node;
}

export function svgElement<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | number> = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  setAttributes(node, attributes);
  node.append(...children);
  return node;
}

export function setAttributes(node: Element, attributes: Record<string, string | number>): void {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
}

export function button(attributes: Record<string, string>, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const node = element("button", { type: "button", ...attributes }, ...children);
  node.addEventListener("click", onClick);
  return node;
}

const ICONS = {
  zoomIn: "M3 8h10M8 3v10",
  zoomOut: "M3 8h10",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  turn: "M3 3h10M10.5 .8 13 3l-2.5 2.2M3 3v10M.8 10.5 3 13l2.2-2.5",
  save: "M8 2v8M4.5 7 8 10.5 11.5 7M3 13.5h10",
  play: "M4.5 2.8v10.4L13 8z",
  first: "M4 3v10M12 3 7 8l5 5",
  back: "M10.5 3l-5 5 5 5",
  forward: "M5.5 3l5 5-5 5",
  last: "M12 3v10M4 3l5 5-5 5",
  close: "M4 4l8 8M12 4l-8 8",
};

export function icon(name: keyof typeof ICONS): SVGSVGElement {
  return svgElement("svg", { viewBox: "0 0 16 16", class: "icon", "aria-hidden": "true" }, svgElement("path", { d: ICONS[name] }));
}

export function iconButton(name: keyof typeof ICONS, label: string, onClick: () => void, key?: string): HTMLButtonElement {
  return button({ "aria-label": label, title: key ? `${label} (${key})` : label }, onClick, icon(name));
}

/** Binds keys by their `KeyboardEvent.key`, leaving text fields and the editor's own shortcuts alone. */
export function onKeys(target: HTMLElement, keys: Record<string, () => void>): void {
  target.addEventListener("keydown", (event) => {
    const typing = event.target instanceof HTMLInputElement && !["ArrowUp", "ArrowDown", "Escape"].includes(event.key);
    const action = keys[event.key];
    if (!action || typing || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}
