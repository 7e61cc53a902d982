import type { Moment, Replay, SimulateResult, SimulatorRequest, TimelineEntry } from "../../shared/simulator";
import { describe } from "../text";

const NOTHING: SimulateResult = { moves: [], timeline: [], word: "[]", state: null, steps: [], delays: [], reason: null };

/**
 * A run and a place in it. Moves are opaque here: the server says what they mean.
 *
 * An edit never shortens the run, so a half-typed model loses nothing: moves that the model
 * does not allow are left out of the timeline until it allows them again.
 */
export class Simulation {
  private moves: unknown[] = [];
  private position = 0;
  private timeline: TimelineEntry[] = [];
  private current = NOTHING;
  private queue = Promise.resolve();

  constructor(
    private readonly replay: (replay: Replay) => Promise<SimulateResult>,
    private readonly show: (moment: Moment) => unknown,
  ) {}

  start(witness?: unknown): Promise<void> {
    return this.enqueue(async () => this.adopt(await this.replay({ witness })));
  }

  refresh(): Promise<void> {
    return this.enqueue(async () => {
      const whole = await this.replay({ moves: this.moves });
      this.timeline = whole.timeline;
      const earlier = this.position < whole.moves.length;
      this.current = earlier ? { ...(await this.replay({ moves: this.moves.slice(0, this.position) })), reason: whole.reason } : whole;
    });
  }

  handle(request: SimulatorRequest): Promise<void> {
    return this.enqueue(() => {
      const { moves } = this.current;
      switch (request.type) {
        case "move":
          return this.extend({ moves: [...moves, request.move] });
        case "wait":
          return this.extend({ moves, delay: request.delay });
        case "step":
          return this.seek(moves.length + request.by);
        case "seek":
          return this.seek(request.position);
      }
    });
  }

  /** A move that succeeds replaces the rest of the run. */
  private async extend(replay: Replay): Promise<void> {
    const result = await this.replay(replay);
    if (result.moves.length > this.current.moves.length) this.adopt(result);
    else this.current = result;
  }

  private async seek(position: number): Promise<void> {
    this.position = Math.max(0, Math.min(position, this.timeline.length));
    this.current = await this.replay({ moves: this.moves.slice(0, this.position) });
  }

  private adopt(result: SimulateResult): void {
    this.current = result;
    this.moves = result.moves;
    this.timeline = result.timeline;
    this.position = result.moves.length;
  }

  /** One change at a time, so that quick key presses all count. */
  private enqueue(change: () => Promise<void>): Promise<void> {
    return (this.queue = this.queue
      .then(change)
      .catch((error: unknown) => {
        this.current = { ...this.current, reason: describe(error) };
      })
      .then(() => {
        const { moves, ...rest } = this.current;
        this.show({ ...rest, timeline: this.timeline, position: moves.length });
      }));
  }
}
