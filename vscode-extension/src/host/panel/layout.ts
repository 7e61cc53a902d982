import { Worker } from "node:worker_threads";

export type LayoutReply = { svg: string } | { error: string };

const TIME_LIMIT_MS = 20_000;

/** Graphviz on a thread of its own, which is ended when a layout takes too long or is no longer wanted. */
export class Layout {
  private worker: Worker | undefined;
  private abandon: ((reason: Error) => void) | undefined;
  private last: { dot: string; svg: Promise<string> } | undefined;

  constructor(
    private readonly script: string,
    readonly timeLimitMs = TIME_LIMIT_MS,
  ) {}

  /** A different graph rejects the one still being laid out. The same graph is not laid out twice. */
  render(dot: string): Promise<string> {
    if (this.last?.dot !== dot) {
      this.abandon?.(new Error("A newer diagram replaced this one."));
      this.last = { dot, svg: this.run(dot) };
    }
    return this.last.svg;
  }

  stop(): void {
    this.abandon?.(new Error("The diagram was closed."));
    this.endWorker();
  }

  private run(dot: string): Promise<string> {
    const worker = (this.worker ??= new Worker(this.script));
    return new Promise((resolve, reject) => {
      const settle = () => {
        clearTimeout(timer);
        worker.off("message", receive).off("error", abandon);
        this.abandon = undefined;
      };
      const abandon = (reason: Error) => {
        settle();
        this.endWorker();
        reject(reason);
      };
      const receive = (reply: LayoutReply) => {
        if ("error" in reply) {
          abandon(new Error(`Graphviz could not draw this graph: ${reply.error}`));
        } else {
          settle();
          resolve(reply.svg);
        }
      };
      const tooLarge = `This graph is too large to draw: its layout took over ${this.timeLimitMs / 1000} seconds.`;
      const timer = setTimeout(() => abandon(new Error(tooLarge)), this.timeLimitMs);
      this.abandon = abandon;
      worker.on("message", receive).on("error", abandon).postMessage(dot);
    });
  }

  private endWorker(): void {
    // An error that arrives with no listener would be thrown into the extension host.
    void this.worker?.on("error", () => undefined).terminate();
    this.worker = undefined;
  }
}
