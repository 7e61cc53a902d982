import assert from "node:assert/strict";
import { test } from "node:test";
import { READABLE_SCALE, type Box } from "../src/webview/diagram/camera";
import { badge, instanceLines } from "../src/webview/diagram/instances";
import { bestDirections, pack } from "../src/webview/diagram/packing";
import { scopesOf } from "../src/webview/diagram/scopes";

const processes = (...names: string[]) => names.map((name) => ({ name, title: name, elements: [] }));
const trains = Array.from({ length: 30 }, (_, id) => `Train(${id})`);

test("nine equal tiles fill a square panel in three rows", () => {
  const { boxes, size, merit } = pack(Array.from({ length: 9 }, () => ({ width: 200, height: 180 })), { width: 620, height: 620 });
  assert.deepEqual([size, merit], [{ width: 620, height: 620 }, 1]);
  assert.deepEqual(boxes[4], { x: 210, y: 210, width: 200, height: 200 });
});

test("random tiles keep their room, never overlap, and stick out sideways only alone", () => {
  let seed = 1;
  const random = (most: number) => 1 + ((seed = (seed * 48271) % 2147483647) % most);
  const meet = (a: Box, b: Box) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  for (let round = 0; round < 300; round++) {
    const tiles = Array.from({ length: random(14) }, () => ({ width: random(600), height: random(400) }));
    const room = { width: 200 + random(1200), height: 100 + random(900) };
    const { boxes, size } = pack(tiles, room);
    assert.equal(boxes.length, tiles.length);
    boxes.forEach((box, index) => {
      const tile = tiles[index] ?? assert.fail();
      assert.ok(box.width >= tile.width && box.height >= tile.height, `round ${round}`);
      assert.ok(box.x + box.width <= size.width + 1e-6 && box.y + box.height <= size.height + 1e-6, `round ${round}`);
      assert.ok(box.x === 0 || (box.x + box.width) * READABLE_SCALE <= room.width + 1e-6, `round ${round}`);
      assert.ok(!boxes.slice(0, index).some((other) => meet(box, other)), `round ${round}`);
    });
  }
});

test("a long chain runs down in a narrow panel, and across in a low one", () => {
  const chain = [{ across: { width: 1000, height: 80 }, down: { width: 120, height: 800 } }];
  assert.deepEqual(bestDirections(chain, { width: 500, height: 700 }).directions, ["down"]);
  assert.deepEqual(bestDirections(chain, { width: 1100, height: 300 }).directions, ["across"]);
});

test("instances are named in few words", () => {
  assert.deepEqual(instanceLines(processes(...trains)), ["Train(0), Train(1), …, Train(29)"]);
  assert.deepEqual(instanceLines([{ name: "Fast", title: "Fast = T(1)", elements: [] }, ...processes("Slow")]), ["Fast = T(1)", "Slow"]);
  const some = (test: (id: number) => boolean) => badge(trains.filter((_, id) => test(id)), trains);
  assert.equal(some((id) => id !== 2), "0, 1, 3–29");
  assert.equal(some((id) => id % 2 === 0), "0, 2, 4, 6, 8, 10 and 9 more");
  assert.equal(badge(["Slow"], ["Fast", "Slow"]), "Slow");
  assert.equal(badge(["T(-1)"], ["T(-2)", "T(-1)"]), "T(-1)");
  assert.equal(badge(["T(1, 0)"], ["T(0, 0)", "T(1, 0)"]), "T(1, 0)");
  assert.equal(badge(["T(0, 1)"], ["T(0, 0)", "T(0, 1)"]), "1");
});

test("every pane of an overview opens a scope of its own", () => {
  const tile = (title: string, ...names: string[]) => ({ title, across: "", down: "", processes: processes(...names) });
  const scopes = scopesOf([tile("T", "T(0)", "T(1)"), tile("Gate", "Gate")]);
  assert.deepEqual(scopes.map(({ label }) => label), ["Each template", "Each process", "T × 2", "T(0)", "T(1)", "Gate"]);
  const opened = scopes.slice(0, 2).map(({ panes }) => panes.map(({ opens }) => scopes.find(({ key }) => key === opens)?.label));
  assert.deepEqual(opened, [["T × 2", "Gate"], ["T(0)", "T(1)", "Gate"]]);
});
