/** Graphviz leaves room for Helvetica, whatever font the browser has. */
export const FONT = "Helvetica, sans-serif";

const context = document.createElement("canvas").getContext("2d");

export function textWidth(text: string, pixels: number, weight = "normal"): number {
  if (!context) return text.length * pixels * 0.6;
  context.font = `${weight} ${pixels}px ${FONT}`;
  return context.measureText(text).width;
}

const SAMPLE = { text: "when x == 1 reset", widthInHelvetica: 795 };

const ratio = SAMPLE.widthInHelvetica / textWidth(SAMPLE.text, 100);

/** Where a wider font stands in for Helvetica, the text that Graphviz places shrinks by this factor. Other lines are wider than the sample. */
export const TEXT_SCALE = ratio > 0.99 ? 1 : ratio * 0.95;
