// A result in the words of the Test Explorer. All of it is plain text, so nothing of a model is read as Markdown.

import type { ListedTest, TestResult } from "../../shared/tests";

export interface Report {
  state: "passed" | "failed" | "errored";
  /** A few words for the tree, where the icon does not say it all. */
  brief: string | undefined;
  /** Its first line also stands beside the assertion. */
  message: string;
  /** For the terminal. */
  output: string;
}

/** Whether a test has a result, and for which text. */
export type Freshness = "none" | "current" | "outdated";

const COLOURS = { passed: 32, failed: 31, errored: 33 };

/** `place` is such as `pump.irta:12`. */
export function report(test: ListedTest, result: TestResult, place: string): Report {
  const { verdict, warning, trace } = result;
  const { state, brief } = standing(result);
  const detail = result.reason ?? result.explanation;
  const answer = detail === null ? verdict : `${verdict}${detail.startsWith("by ") ? "" : ":"} ${detail}`;
  const doubt = warning === null ? [] : [`warning: ${warning}`];
  const advice = result.raise.length === 0 ? [] : [`Raise ${result.raise.join(" or ")} in the settings, and run it again.`];
  // The first line is the reason why it does not pass.
  const notes = verdict === "fails" ? [answer, ...doubt] : [...doubt, answer];
  const prose = [...notes, ...advice].map(printable);
  const table = (trace === null ? [] : ["", ...trace]).map(printable);
  const heading = `\u001b[1;${COLOURS[state]}m${printable(place)}\u001b[0m ${printable(test.text)}`;
  return {
    state,
    brief,
    message: withoutIcons([...prose.map(wrapped), ...table].join("\n")),
    output: [heading, ...[...prose, ...table].map((line) => `  ${line}`), "", ""].join("\r\n"),
  };
}

function standing({ verdict, warning, value, strict, figure }: TestResult): Pick<Report, "state" | "brief"> {
  switch (verdict) {
    case "holds":
      return warning === null ? { state: "passed", brief: undefined } : { state: "errored", brief: "holds with a warning" };
    case "fails":
      return { state: "failed", brief: undefined };
    case "measured":
      return { state: warning === null && value !== null ? "passed" : "errored", brief: `${strict === false ? "= " : ""}${figure ?? ""}` };
    case "undecided":
      return { state: "errored", brief: "undecided" };
    case "skipped":
      // VS Code shows a file as passed if its other tests pass and this one is skipped.
      return { state: "errored", brief: "cannot be asked" };
  }
}

/** `brief` comes first, since the tree cuts off the end. */
export function label(test: ListedTest, brief?: string): string {
  const note = test.checked ? brief : "not checked";
  return asLabel(`${note === undefined ? "" : `${note} · `}${test.text.replace(/^(assert|measure) /, "")}`);
}

/** A file has the icon of its worst result, which says nothing of the tests that have none. */
export function fileLabel(name: string, results: Freshness[]): string {
  const missing = results.filter((result) => result !== "current").length;
  if (missing === results.length) return asLabel(results.includes("outdated") ? `outdated · ${name}` : name);
  return asLabel(missing === 0 ? name : `${missing} not run · ${name}`);
}

export function asLabel(text: string): string {
  return withoutIcons(printable(text));
}

/** The view of a message scrolls sideways, which suits only the trace. */
function wrapped(sentence: string): string {
  return sentence.replace(/(?=.{91})(.{40,89}[:,;]|.{40,90}) /g, "$1\n");
}

/** Not every view honours the escape `\$(name)`, so a zero-width space breaks the icon. */
function withoutIcons(text: string): string {
  return text.replaceAll("$(", "$\u200b(");
}

function printable(text: string): string {
  return text.replaceAll("\t", " ").replace(/\p{Cc}/gu, "\ufffd");
}
