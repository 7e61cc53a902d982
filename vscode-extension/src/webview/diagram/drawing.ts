import { svgElement } from "../dom";
import type { Size } from "./camera";
import { TEXT_SCALE, textWidth } from "./text";

const SHAPES = new Set(["g", "path", "polygon", "polyline", "ellipse", "text", "tspan"]);
const PIXELS_PER_POINT = 4 / 3;
/** Graphviz's margin and a line of text, in points. */
const HEADROOM = 18;
/** Around the text of a loop that is picked out, in points. */
const HIGHLIGHT_MARGIN = 2;

export function sizeOfDrawing(svg: string): Size {
  const { width, height, blank } = pageOf(svg);
  return { width: width * PIXELS_PER_POINT, height: (height - blank) * PIXELS_PER_POINT };
}

/** In points. Graphviz keeps more room above a stack of loops than it uses, and `blank` is how much. Its y runs from `-height` to 0. */
function pageOf(svg: string): Size & { blank: number } {
  const [, width = 0, height = 0] = /<svg width="(\d+)pt" height="(\d+)pt"/.exec(svg) ?? [];
  const page = { width: Number(width), height: Number(height) };
  if (!svg.includes('stroke-width="0"')) return { ...page, blank: 0 };
  const shapes = svg.slice(svg.indexOf('class="node'));
  const highest = [...shapes.matchAll(/(?:\d,|y=")-([\d.]+)/g)].reduce((most, [, y]) => Math.max(most, Number(y)), 0);
  return { ...page, blank: Math.max(0, page.height - highest - HEADROOM) };
}

/** Parses Graphviz's output into a group that is measured in pixels, with only its shapes and text. It is empty if that is not SVG. */
export function parseDrawing(svg: string): SVGGElement {
  const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
  const root = svgElement("g", { transform: `scale(${PIXELS_PER_POINT}) translate(0 ${-pageOf(svg).blank})` });
  if (!parsed.querySelector("parsererror")) root.append(...parsed.querySelectorAll("svg > g"));

  for (const link of root.querySelectorAll("a")) link.replaceWith(...link.childNodes);
  gatherLoops(root);
  for (const node of root.querySelectorAll("*")) {
    if (!SHAPES.has(node.localName) || node.matches(".graph > polygon")) node.remove();
  }
  for (const text of root.querySelectorAll("[font-size]")) {
    text.setAttribute("font-size", String(Number(text.getAttribute("font-size")) * TEXT_SCALE));
  }
  // A line one pixel wide is hard to hit, so each edge gets a wide invisible twin.
  for (const line of root.querySelectorAll(".edge > path")) {
    const twin = line.cloneNode() as Element;
    twin.classList.add("halo");
    line.before(twin);
  }
  for (const loop of root.querySelectorAll(".loops > .edge")) loop.prepend(highlightOf(loop));
  return root;
}

/** Of several loops on a location only one has a line. It becomes the arrow of them all, and each keeps its label. */
function gatherLoops(root: Element): void {
  const ends = (edge: Element) => edge.querySelector("title")?.textContent;
  const edges = [...root.querySelectorAll(".edge")];
  const shared = new Set(edges.filter((edge) => edge.querySelector('path[stroke-width="0"]')).map(ends));
  for (const location of shared) {
    const loops = edges.filter((edge) => ends(edge) === location);
    const arrow = svgElement("g", { class: "arrow" });
    for (const loop of loops) {
      const line = loop.querySelector("path");
      if (line?.getAttribute("stroke-width") === "0") line.remove();
      else if (line) arrow.append(line, ...loop.querySelectorAll("polygon"));
    }
    widen(arrow);
    const rules = svgElement("g", { class: "rules" }, ...loops.flatMap((loop) => [...loop.querySelectorAll("polyline")]));
    const group = svgElement("g", { class: "loops" }, arrow, rules);
    loops[0]?.before(group);
    group.append(...loops);
  }
}

/** A loop without a line of its own shows its marks on this patch behind its label, which also takes the clicks. */
function highlightOf(loop: Element): SVGRectElement {
  const lines = [...loop.querySelectorAll("text")].map((text) => {
    const [x = 0, y = 0, size = 0] = ["x", "y", "font-size"].map((name) => Number(text.getAttribute(name)));
    return { left: x, right: x + textWidth(text.textContent, size), top: y - 0.85 * size, bottom: y + 0.25 * size };
  });
  const [x, y] = [Math.min(...lines.map(({ left }) => left)) - HIGHLIGHT_MARGIN, Math.min(...lines.map(({ top }) => top)) - HIGHLIGHT_MARGIN];
  const width = Math.max(...lines.map(({ right }) => right)) + HIGHLIGHT_MARGIN - x;
  const height = Math.max(...lines.map(({ bottom }) => bottom)) + HIGHLIGHT_MARGIN - y;
  return svgElement("rect", { class: "highlight", x, y, width, height });
}

/** The more loops, the narrower Graphviz draws the innermost. This gives it the width of a single one. */
function widen(arrow: Element): void {
  const line = arrow.querySelector("path");
  const [x0, y0, , , , , x1, y1] = line?.getAttribute("d")?.match(/-?[\d.]+/g)?.map(Number) ?? [];
  if (!line || x0 === undefined || y0 === undefined || x1 === undefined || y1 === undefined) return;
  // The first curve leads from the location's border to the far end, above it or to its right.
  const isAbove = Math.abs(y1 - y0) > Math.abs(x1 - x0);
  arrow.setAttribute("transform", isAbove ? `translate(${x1} ${y0})` : `translate(${x0} ${y1}) rotate(90)`);
  line.setAttribute("d", "M-6 0C-11-11-6-17 0-17C5-17 9-13 8-7");
  arrow.querySelector("polygon")?.setAttribute("points", "6,-0.8 5.7,-8.2 10.4,-6.8");
}
