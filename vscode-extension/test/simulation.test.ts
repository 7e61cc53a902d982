import assert from "node:assert/strict";
import { test } from "node:test";
import { Simulation } from "../src/host/panel/simulation";
import type { Moment, Replay, SimulateResult } from "../src/shared/simulator";

/** A simulation against a server that replays moves up to the first one in `refused`. */
function setUp() {
  const refused = new Set<unknown>();
  let moment: Moment | undefined;
  const replay = ({ moves = [], witness, delay }: Replay): Promise<SimulateResult> => {
    const wanted = Array.isArray(witness) ? (witness as unknown[]) : [...moves, ...(delay ? [delay] : [])];
    if (wanted.includes("crash")) return Promise.reject(new Error("no server"));
    const stop = wanted.findIndex((move) => refused.has(move));
    const done = stop < 0 ? wanted : wanted.slice(0, stop);
    const timeline = done.map((move) => ({ kind: "step" as const, label: String(move), time: "0", elements: [] }));
    return Promise.resolve({ moves: done, timeline, word: done.join(""), state: null, steps: [], delays: [], reason: stop < 0 ? null : "refused" });
  };
  const simulation = new Simulation(replay, (shown) => (moment = shown));
  const seen = () => ({ run: moment?.timeline.map(({ label }) => label).join(""), at: moment?.word, reason: moment?.reason });
  return { simulation, refused, seen };
}

test("stepping back keeps the rest of the run until another move is made", async () => {
  const { simulation, seen } = setUp();
  await simulation.start(["a", "b", "c"]);
  void simulation.handle({ type: "step", by: -1 });
  await simulation.handle({ type: "step", by: -1 });
  assert.deepEqual(seen(), { run: "abc", at: "a", reason: null });
  await simulation.handle({ type: "move", move: "d" });
  assert.deepEqual(seen(), { run: "ad", at: "ad", reason: null });
});

test("seeking stops at the ends of the run", async () => {
  const { simulation, seen } = setUp();
  await simulation.start(["a", "b"]);
  await simulation.handle({ type: "step", by: -5 });
  assert.equal(seen().at, "");
  await simulation.handle({ type: "seek", position: 99 });
  assert.equal(seen().at, "ab");
});

test("a refused delay gives its reason and loses nothing", async () => {
  const { simulation, refused, seen } = setUp();
  refused.add("9");
  await simulation.start(["a", "b"]);
  await simulation.handle({ type: "seek", position: 1 });
  await simulation.handle({ type: "wait", delay: "9" });
  assert.deepEqual(seen(), { run: "ab", at: "a", reason: "refused" });
});

test("a run that an edit cuts short comes back when the edit is undone", async () => {
  const { simulation, refused, seen } = setUp();
  await simulation.start(["a", "b", "c"]);
  await simulation.handle({ type: "seek", position: 2 });
  refused.add("b");
  await simulation.refresh();
  assert.deepEqual(seen(), { run: "a", at: "a", reason: "refused" });
  refused.clear();
  await simulation.refresh();
  assert.deepEqual(seen(), { run: "abc", at: "ab", reason: null });
});

test("a failed request is shown, and the next one still works", async () => {
  const { simulation, seen } = setUp();
  await simulation.start(["a"]);
  await simulation.handle({ type: "move", move: "crash" });
  assert.deepEqual(seen(), { run: "a", at: "a", reason: "no server" });
  await simulation.handle({ type: "move", move: "b" });
  assert.deepEqual(seen(), { run: "ab", at: "ab", reason: null });
});
