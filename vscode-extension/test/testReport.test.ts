import assert from "node:assert/strict";
import { test } from "node:test";
import { fileLabel, label, report } from "../src/host/tests/report";
import type { ListedTest, TestResult } from "../src/shared/tests";

const START = { line: 0, character: 0 };
const LISTED: ListedTest = { id: "1", text: "assert A avoids B", range: { start: START, end: START }, checked: true, placeholder: false };
const HOLDS: TestResult = {
  ...{ verdict: "holds", reason: null, explanation: null, warning: null, value: null, strict: null },
  ...{ revision: "", milliseconds: 1, figure: null, raise: [], cause: null, trace: null, simulate: null },
};

const shown = (result: Partial<TestResult>, listed = LISTED) => report(listed, { ...HOLDS, ...result }, "a.irta:1");

test("only an answer without a doubt passes", () => {
  const seven = { verdict: "measured", value: "7", strict: false, figure: "7" } as const;
  const cases: [Partial<TestResult>, string, string | undefined][] = [
    [{}, "passed", undefined],
    [{ warning: "no run" }, "errored", "holds with a warning"],
    [{ verdict: "fails", warning: "no shared action" }, "failed", undefined],
    [seven, "passed", "= 7"],
    [{ ...seven, strict: true, figure: "< 7" }, "passed", "< 7"],
    [{ ...seven, warning: "no deadline" }, "errored", "= 7"],
    [{ verdict: "measured", figure: "no value" }, "errored", "no value"],
    [{ verdict: "undecided" }, "errored", "undecided"],
    [{ verdict: "skipped" }, "errored", "cannot be asked"],
  ];
  for (const [result, state, brief] of cases) assert.deepEqual([shown(result).state, shown(result).brief], [state, brief]);
  assert.equal(shown({ verdict: "skipped" }, { ...LISTED, checked: false }).state, "errored");
});

test("a file's label tells of the tests that its icon leaves out", () => {
  assert.equal(fileLabel("a.irta", ["none", "none"]), "a.irta");
  assert.equal(fileLabel("a.irta", ["current", "current"]), "a.irta");
  assert.equal(fileLabel("a.irta", ["none", "outdated"]), "outdated · a.irta");
  assert.equal(fileLabel("a.irta", ["current", "none", "outdated"]), "2 not run · a.irta");
});

test("a message starts with what is wrong, and names the setting", () => {
  assert.equal(shown({ warning: "no run" }).message, "warning: no run\nholds");
  assert.equal(
    shown({ verdict: "undecided", reason: "the search ran out of time", raise: ["irta.tests.timeoutSeconds"] }).message,
    "undecided: the search ran out of time\nRaise irta.tests.timeoutSeconds in the settings, and run it again.",
  );
  const long = shown({ verdict: "fails", explanation: "word ".repeat(40).trim() }).message;
  assert.deepEqual(long.split("\n").map((line) => line.length), [86, 89, 29]);
  assert.match(shown({ explanation: "by a run", trace: ["at time 0: B"] }).output, /holds by a run\r\n +\r\n {2}at time 0: B\r\n/);
});

test("a model's text is neither an icon nor a command to the terminal", () => {
  const name = "$(bug)\u001b[2J\u009b\r";
  const listed = { ...LISTED, text: `assert \`${name}\` is empty` };
  const { message, output } = shown({ verdict: "fails", explanation: name, trace: [name] }, listed);
  assert.equal(label(listed), "`$\u200b(bug)\ufffd[2J\ufffd\ufffd` is empty");
  assert.doesNotMatch(message, /\$\(|(?!\n)\p{Cc}/u);
  assert.equal(output.split("$(bug)\ufffd[2J\ufffd\ufffd").length, 4);
});
