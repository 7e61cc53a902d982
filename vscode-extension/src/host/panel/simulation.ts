import { randomInt } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { Finding, Replay, SimulateResult, SimulationUpdate, SimulatorRequest } from "../../shared/simulator";
import { describe } from "../text";

const NOTHING: SimulateResult = { moves: [], timeline: [], word: "[]", state: null, steps: [], delays: [], reason: null };
const SEEDS = 2 ** 32;

/**
 * A run and a place in it. Moves and witnesses are opaque here: the server says what they mean.
 *
 * An edit never shortens the run, so a half-typed model loses nothing: moves that the model
 * does not allow are left out of the timeline until it allows them again.
 */
export class Simulation {
  /** What the run was made of, before any edit. */
  private script: Replay = { moves: [] };
  /** The witness, once another move has replaced it. */
  private left: { script: Replay; finding: Finding } | undefined;
  private whole = NOTHING;
  private shown: SimulateResult | undefined;
  /** Where the user wants to be, which an edit can put beyond the end. */
  private wanted = 0;
  private current = NOTHING;
  private edits = 0;
  private replayedEdits = 0;
  private waitingSeeks = 0;
  private queue = Promise.resolve();

  constructor(
    private readonly replay: (replay: Replay) => Promise<SimulateResult>,
    private readonly show: (update: SimulationUpdate) => unknown,
  ) {}

  /** Those that the model allows now. */
  get moves(): unknown[] {
    return this.whole.moves;
  }

  get finding(): Finding | null {
    return this.whole.finding ?? null;
  }

  start(witness?: unknown): Promise<void> {
    return this.enqueue(() => this.open({ witness }));
  }

  /** Until the next refresh, what the run shows is not known. */
  noteEdit(): void {
    this.edits += 1;
    if (this.shown) this.publish();
  }

  refresh(): Promise<void> {
    return this.enqueue(async () => {
      const edits = this.edits;
      const wasAtMark = this.wanted === this.finding?.marks?.position;
      this.whole = await this.replay(this.script);
      if (wasAtMark) this.wanted = this.whole.finding?.marks?.position ?? this.wanted;
      await this.arrive();
      this.replayedEdits = edits;
    });
  }

  handle(request: SimulatorRequest): Promise<void> {
    if (request.type === "step" || request.type === "seek") this.waitingSeeks += 1;
    return this.enqueue(async () => {
      switch (request.type) {
        case "move":
          if (isDeepStrictEqual(request.move, this.moves[this.position])) return this.seek(this.position + 1);
          return this.extend({ moves: [...this.past(), request.move] });
        case "wait":
          return this.extend({ moves: this.past(), delay: request.delay });
        case "walk":
          return this.extend({ moves: this.past(), walk: { seed: randomInt(SEEDS), steps: request.steps } });
        case "reopen":
          return this.left && this.open(this.left.script);
        case "step":
        case "seek":
          this.waitingSeeks -= 1;
          return this.seek(request.type === "step" ? this.position + request.by : request.position);
      }
    });
  }

  private get position(): number {
    return Math.min(this.wanted, this.moves.length);
  }

  private past(): unknown[] {
    return this.moves.slice(0, this.position);
  }

  private async open(script: Replay): Promise<void> {
    this.script = script;
    this.whole = await this.replay(script);
    this.script = this.finding ? { witnessMoves: this.moves, ...script } : { moves: this.moves };
    this.left = undefined;
    this.wanted = this.finding?.marks?.position ?? this.moves.length;
    await this.arrive();
  }

  /** Why the whole run stops is worth knowing anywhere in it, unless its marks say so. */
  private async arrive(): Promise<void> {
    const { whole } = this;
    if (whole.finding?.marks) this.current = await this.describePosition();
    else if (this.position < whole.moves.length) this.current = { ...(await this.describePosition()), reason: whole.reason };
    else this.current = whole;
  }

  private describePosition(): Promise<SimulateResult> {
    return this.replay({ moves: this.past(), brief: true });
  }

  /** A move that succeeds replaces the rest of the run. */
  private async extend(replay: Replay): Promise<void> {
    this.current = await this.replay(replay);
    if (this.current.moves.length <= this.position) return;
    if (this.finding) this.left = { script: this.script, finding: this.finding };
    this.whole = this.current;
    this.script = { moves: this.moves };
    this.wanted = this.moves.length;
  }

  /** A key that is held down asks faster than a long run replays, so only its last request is answered. */
  private async seek(position: number): Promise<void> {
    this.wanted = Math.max(0, Math.min(position, this.moves.length));
    if (this.waitingSeeks === 0) this.current = await this.describePosition();
  }

  /** One change at a time, so that quick key presses all count. */
  private enqueue(change: () => Promise<void>): Promise<void> {
    return (this.queue = this.queue
      .then(change)
      .catch((error: unknown) => {
        this.current = { ...this.current, reason: describe(error) };
      })
      .then(() => {
        if (this.waitingSeeks === 0) this.publish();
      }));
  }

  private publish(): void {
    if (this.shown !== this.whole) {
      const { timeline, lanes = [], ending = null } = (this.shown = this.whole);
      const finding = this.left ? leftBehind(this.left.finding) : this.finding;
      this.show({ type: "run", run: { timeline, lanes, ending, finding, hasLeftWitness: this.left !== undefined } });
    }
    const { word, writtenWord = word, state, steps, delays, reason } = this.current;
    const isStale = this.edits !== this.replayedEdits;
    this.show({ type: "moment", moment: { position: this.position, word: writtenWord, state, steps, delays, reason, isStale } });
  }
}

function leftBehind({ title }: Finding): Finding {
  const message = "This is no longer the run that was found, so it says nothing about that.";
  return { tone: "outdated", verdict: "Your own run", title, source: null, message, marks: null, specification: null };
}
