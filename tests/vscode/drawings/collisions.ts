/**
 * Runs in the browser, so it uses nothing outside itself. Describes each place in the SVG where a label, as the
 * browser has set it, meets another label, a location, a loop or a rule between loops, leaves its own border, or is missing.
 */
export function collisions(svg: Element): { labels: number; found: string[] } {
  // In pixels. The box of a line of text has empty space above and below the letters.
  const SLACK = 0.5;
  const inked = (text: Element) => {
    const { x, y, width, height } = text.getBoundingClientRect();
    return new DOMRect(x, y + height * 0.15, width, height * 0.75);
  };
  const meet = (a: DOMRect, b: DOMRect) => a.left < b.right - SLACK && b.left < a.right - SLACK && a.top < b.bottom - SLACK && b.top < a.bottom - SLACK;
  const holds = (a: DOMRect, b: DOMRect) => a.left <= b.left + SLACK && b.right <= a.right + SLACK && a.top <= b.top + SLACK && b.bottom <= a.bottom + SLACK;
  const all = <Found extends Element>(selector: string, within = svg) => [...within.querySelectorAll<Found>(selector)];

  const labels = all("text").map((text) => ({ owner: text.parentElement as Element, box: inked(text), name: `"${text.textContent.trim()}"` }));
  const borders = all(".location > path, .highlight").map((path) => ({ owner: path.parentElement as Element, box: path.getBoundingClientRect() }));
  const locations = all(".location > path").map((path) => path.getBoundingClientRect());

  const lines = all<SVGPathElement>('.arrow > path, .edge > path:not(.halo, [stroke-width="0"])');
  const loops = lines.flatMap((line) => {
    const [length, matrix] = [line.getTotalLength(), line.getScreenCTM() ?? undefined];
    const at = (distance: number) => DOMPoint.fromPoint(line.getPointAtLength(distance)).matrixTransform(matrix);
    const ends = [at(0), at(length)];
    // The arrowhead lies between the line's end and the location.
    const reach = 11 * (matrix?.a ?? 1);
    const touches = (box: DOMRect, { x, y }: DOMPoint) => Math.hypot(Math.max(box.left - x, 0, x - box.right), Math.max(box.top - y, 0, y - box.bottom)) < reach;
    const isLoop = !line.closest(".start") && locations.some((box) => ends.every((end) => touches(box, end)));
    return isLoop ? [Array.from({ length: Math.ceil(length / 2) }, (_, step) => at(2 * step))] : [];
  });

  const rules = all("polyline").map((rule) => rule.getBoundingClientRect());

  const found = labels.flatMap(({ owner, box, name }, index) => {
    const isInside = ({ x, y }: DOMPoint) => box.left + SLACK < x && x < box.right - SLACK && box.top + SLACK < y && y < box.bottom - SLACK;
    const tile = owner.closest(".tile")?.querySelector(":scope > .border");
    return [
      ...labels.slice(0, index).filter((other) => meet(box, other.box)).map((other) => `${name} overlaps ${other.name}`),
      ...borders.filter((it) => it.owner !== owner && meet(box, it.box)).map((it) => `${name} overlaps ${it.owner.id}`),
      ...borders.filter((it) => it.owner === owner && !holds(it.box, box)).map(() => `${name} leaves its border`),
      ...loops.filter((points) => points.some(isInside)).map(() => `a loop cuts through ${name}`),
      ...rules.filter((rule) => meet(box, rule)).map(() => `a rule cuts through ${name}`),
      ...(tile && !holds(tile.getBoundingClientRect(), box) ? [`${name} leaves its tile`] : []),
    ];
  });
  const bare = all(".edge:not(.start), .location").filter((part) => !part.querySelector("text"));
  return { labels: labels.length, found: [...found, ...bare.map(({ id }) => `${id} has no label`)] };
}
