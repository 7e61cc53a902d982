import assert from "node:assert/strict";
import { test } from "node:test";
import { Simulation } from "../src/host/panel/simulation";
import type { Finding, Moment, Replay, Run, SimulateResult } from "../src/shared/simulator";

const FAILURE: Finding = {
  tone: "failure",
  verdict: "Fails",
  title: "assert A is empty",
  source: null,
  message: "",
  marks: { position: 2, remark: "", trigger: null, lanes: [], variables: [], elements: [] },
  specification: null,
};

/** A simulation against a server that replays moves up to the first one in `refused`. A witness with `!` fails. */
function setUp() {
  const refused = new Set<unknown>();
  let moment: Moment | undefined;
  let run: Run | undefined;
  const requests: Replay[] = [];
  const replay = (request: Replay): Promise<SimulateResult> => {
    const { moves = [], witness, delay, walk } = request;
    requests.push(request);
    const wanted = Array.isArray(witness) ? (witness as unknown[]) : [...moves, ...(delay ? [delay] : []), ...Array<string>(walk?.steps ?? 0).fill("r")];
    if (wanted.includes("crash")) return Promise.reject(new Error("no server"));
    const stop = wanted.findIndex((move) => refused.has(move));
    const done = stop < 0 ? wanted : wanted.slice(0, stop);
    const timeline = done.map((move) => ({ kind: "step" as const, label: String(move), time: "0", elements: [] }));
    const finding = witness && wanted.includes("!") ? (stop < 0 ? FAILURE : { ...FAILURE, tone: "outdated" as const, marks: null }) : null;
    return Promise.resolve({ finding, moves: done, timeline, word: done.join(""), state: null, steps: [], delays: [], reason: stop < 0 ? null : "refused" });
  };
  const simulation = new Simulation(replay, (update) => (update.type === "run" ? (run = update.run) : (moment = update.moment)));
  const seen = () => ({ run: run?.timeline.map(({ label }) => label).join(""), at: moment?.word, reason: moment?.reason });
  const tone = () => (moment?.isStale ? "stale" : run?.finding?.tone);
  return { simulation, refused, requests, seen, tone };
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

test("a failure opens at its mark, and is claimed only while its run is followed", async () => {
  const { simulation, seen, tone } = setUp();
  await simulation.start(["a", "!", "c"]);
  assert.deepEqual([seen().at, tone()], ["a!", "failure"]);
  await simulation.handle({ type: "move", move: "c" });
  assert.deepEqual([seen().at, tone()], ["a!c", "failure"]);
  await simulation.handle({ type: "seek", position: 1 });
  await simulation.handle({ type: "walk", steps: 2 });
  await simulation.refresh();
  assert.deepEqual([seen().run, tone()], ["arr", "outdated"]);
  await simulation.handle({ type: "reopen" });
  assert.deepEqual([seen().run, seen().at, tone()], ["a!c", "a!", "failure"]);
});

test("from an edit until the replay after it, a failure is not claimed", async () => {
  const { simulation, refused, tone } = setUp();
  await simulation.start(["a", "!"]);
  simulation.noteEdit();
  assert.equal(tone(), "stale");
  refused.add("!");
  await simulation.refresh();
  assert.equal(tone(), "outdated");
  refused.clear();
  await simulation.refresh();
  assert.equal(tone(), "failure");
});

test("keys that pile up cost one request", async () => {
  const { simulation, requests, seen } = setUp();
  await simulation.start(["a", "b", "c", "d"]);
  await Promise.all([1, 2, 3].map(() => simulation.handle({ type: "step", by: -1 })));
  assert.deepEqual([seen().at, requests.length], ["a", 2]);
});
