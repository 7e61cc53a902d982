import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { Layout } from "../src/host/panel/layout";
import { TileLayout } from "../src/host/panel/tileLayout";

const script = path.resolve("dist/layoutWorker.js");

/** A dense graph with labels, which takes Graphviz minutes. */
const tangle = `digraph { ${Array.from({ length: 6000 }, (_, i) => `${i % 151} -> ${(i * i) % 149} [label=e${i}]`).join("; ")} }`;

test("a newer graph ends the layout of an older one", async (context) => {
  const layout = new Layout(script, 120_000);
  context.after(() => layout.stop());
  const older = assert.rejects(layout.render(tangle), /newer/);
  assert.match(await layout.render('digraph { a [id=first label="<b>"] }'), /id="first"[^]*&lt;b&gt;/);
  await older;
});

test("a layout that takes too long is given up", async () => {
  await assert.rejects(new Layout(script, 300).render(tangle), /too large to draw/);
});

test("an error of Graphviz is reported, and the next graph is drawn", async (context) => {
  const layout = new Layout(script, 120_000);
  context.after(() => layout.stop());
  await assert.rejects(layout.render("digraph {"), /Graphviz could not draw this graph: syntax error/);
  assert.match(await layout.render("digraph { a }"), /<svg/);
});

test("an edit lays out only the tiles that it changes", async (context) => {
  const layout = new Layout(script, 120_000);
  context.after(() => layout.stop());
  const render = context.mock.method(layout, "render");
  const tiles = new TileLayout(layout);
  const draw = (...names: string[]) => {
    const graphs = names.map((name) => ({ title: name, across: `digraph { rankdir=LR ${name} }`, down: `digraph { ${name} }`, processes: [] }));
    const result = { version: 1, automata: [], automaton: "A", dot: null, reason: null, note: null, elements: [], tiles: graphs };
    return tiles.render(result, { isCancellationRequested: false });
  };
  await draw("first", "second");
  const drawn = await draw("first", "edited");
  assert.deepEqual(drawn.map(({ down }) => />(\w+)<\/text>/.exec(down)?.[1]), ["first", "edited"]);
  assert.equal(render.mock.callCount(), 6);
});
