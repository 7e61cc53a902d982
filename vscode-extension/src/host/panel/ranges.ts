import type { DiagramElement } from "../../shared/diagram";
import type { Position, Range } from "../../shared/target";

const compare = (a: Position, b: Position): number => a.line - b.line || a.character - b.character;

export function contains({ start, end }: Range, position: Position): boolean {
  return compare(start, position) <= 0 && compare(position, end) <= 0;
}

/** The ids of the elements written at the cursor, or else of those on its line. */
export function elementsAt(elements: Pick<DiagramElement, "id" | "range">[], cursor: Position): string[] {
  const onLine = elements.filter(({ range }) => range && range.start.line <= cursor.line && cursor.line <= range.end.line);
  const exact = onLine.filter(({ range }) => range && contains(range, cursor));
  return (exact.length > 0 ? exact : onLine).map(({ id }) => id);
}
