import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
const source = textmate.parseRawGrammar(readFileSync("dist/irta.tmLanguage.json", "utf8"), "irta.json");
const registry = new textmate.Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar: () => Promise.resolve(source) });
const grammar = await registry.loadGrammar("source.irta");

/** The pieces of `text` whose innermost scope matches, joined by spaces. */
function scoped(text: string, scope: RegExp): string {
  assert.ok(grammar);
  const pieces: string[] = [];
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const matching = tokens.filter((token) => scope.test(token.scopes.at(-1) ?? ""));
    pieces.push(...matching.map((token) => line.slice(token.startIndex, token.endIndex).trim()));
  }
  return pieces.join(" ");
}

const KEYWORD = /^(keyword\.control|storage|support)/;

const keywords: [text: string, expected: string][] = [
  ['import "spec.irta" const N = 3', "import const"],
  ["timed automaton A { clock x, y stopwatch w alphabet a }", "timed automaton clock stopwatch alphabet"],
  ["initial accepting location S invariant x <= 2 stop w", "initial accepting location invariant stop"],
  ["int a[N] in -1..N = [0, 1]; urgent sync go: P.a, Q.b?", "int in urgent sync"],
  ["S -> T on a, b when !(x < 1) reset x do i = 1, j = 2", "on when reset do"],
  ["S -> T\n  on a\n  when\n x == 1\n  reset x", "on when reset"],
  ["automaton B = hide(union(A, complement(C)), a)", "automaton hide union complement"],
  ["assert A accepts [a@1/3] assert A is empty", "assert accepts assert is empty"],
  ["assert union(A, B) refines complement(C) assert A avoids P.cs", "assert union refines complement assert avoids"],
  ["S -> T on reset, stop, on reset x", "on reset"],
  ["clock -> location on when when reset == stop reset reset", "on when reset"],
  ["location initial, urgent clock clock", "location clock"],
  ["assert is rejects [reset@1, on@2]", "assert rejects"],
  ["assert A reaches P.stop && (do > in)", "assert reaches"],
  ["clocks -> online on dones when resets > 1", "on when"],
  ["location `clock x // when` invariant x < 1", "location invariant"],
  ["// clock x\n/* on a\nwhen b */ clock y", "clock"],
  ["type Q = record { items[N]: Id, on: bool } var q: Q", "type record bool var"],
  ["accepting timed automaton A { open urgent channel ask[Id], stop }", "accepting timed automaton open urgent channel"],
  ["function f(ref a[2]: int, ref b: T, c: clock): bool { return }", "function ref int ref clock bool return"],
  ["if f(a) { reset x[i], y } else if !b { return -1 } else {", "if reset else if return else"],
  ["for i in min(a, b)..N { while i > 0 { i >>= 1 } }", "for in while"],
  ["S -> T for i: Id on ask[v[i]]!, reset? when ok(i) do push(i)", "for on when do"],
  ["accepting process W(id: Id) {} process V = W(1)", "accepting process process"],
  ["automaton T(a: action, N: int) { S -> S on action }", "automaton action int on"],
  ["automaton A = Rate(reset, 2, N) assert T(stop, 1) refines A", "automaton assert refines"],
  ["assert A after p eventually q within 5 if time diverges", "assert after eventually within if time diverges"],
  ["assert A sustains after && time < to", "assert sustains"],
  ["measure A max max(a, b) when p", "measure max when"],
  ["measure hide(A, a) min x", "measure hide min"],
  ["measure A delay from from to to", "measure delay from to"],
  ["assert A avoids exists (i: Id) a && forall (j: Id) sum(j) > 0", "assert avoids exists forall"],
  ["if = var + while; type.a = 1; return += 1; f(open, ref)", ""],
];

for (const [text, expected] of keywords) {
  test(`keywords of ${JSON.stringify(text)}`, () => {
    assert.equal(scoped(text, KEYWORD), expected);
  });
}

test("names take the colour of their place", () => {
  const edge = "`a -> b` -> État on `on`, tau, tauri when x ==/* c */1.5 || true";
  assert.equal(scoped(edge, /location/), "`a -> b` État");
  assert.equal(scoped(edge, /action/), "`on` tauri");
  assert.equal(scoped(edge, /^constant/), "tau 1.5 true");
});

test("an index is an expression, and a call has the colour of a function", () => {
  const edge = "S -> T on ask[i + 1]!, go? when full(q) do push(i)";
  assert.equal(scoped(edge, /action/), "ask go");
  assert.equal(scoped(edge, /function\.irta/), "full push");
  assert.equal(scoped(edge, /variable|numeric/), "i 1 q i");
  assert.equal(scoped("assert A accepts [ask[1]@2, go@3]", /action/), "ask go");
});

test("a call of an automaton has the colour of an automaton", () => {
  assert.equal(scoped("automaton A = Rate(a, 2, N) assert T(a) refines U(b)", /automaton/), "A Rate T U");
});

test("a range is two numbers, and a digit in a name is none", () => {
  assert.equal(scoped("int x1 in 0..10", /numeric/), "0 10");
});
