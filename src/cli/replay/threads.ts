import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Log } from '../../log.js';
import type { Bar } from '../../protocol/tick.js';
import type { Planner } from './plan.js';
import type { Counts, Outcome, ShardSettings } from './shard.js';

/** Left alone, a thread's young heap grows to several times what a replay needs. */
const YOUNG_HEAP_MB = 16;

/** Gives a thread some runs of bars. Outcomes come in the order of the calls. */
type Work = (runs: Bar[][]) => Promise<Outcome>;

/** Shares a replay's symbols among threads. Each symbol stays whole, so the output is the same on any number. */
export class ReplayThreads {
  /** By thread, as are `counts`. Each starts with its first symbol. */
  private readonly works: Work[] = [];
  private readonly counts: Counts[] = [];
  private readonly workers: Worker[] = [];
  private readonly threadOf = new Map<string, number>();

  constructor(
    private readonly settings: ShardSettings,
    private readonly planner: Planner,
    private readonly log: Log,
  ) {}

  total(what: keyof Counts): number {
    return this.counts.reduce((sum, counts) => sum + counts[what], 0);
  }

  /** The lines of the bars' events, in the order of the bars. It may be called again before it resolves. */
  async linesOf(bars: Bar[]): Promise<Uint8Array> {
    this.planner.see(bars);
    const plan = await this.planner.plan;
    const jobs: Bar[][][] = [];
    /** Of each run, in their order. */
    const threads: number[] = [];
    for (const bar of bars) {
      const thread = this.threadOf.get(bar.symbol) ?? plan[this.threadOf.size % plan.length];
      this.threadOf.set(bar.symbol, thread);
      jobs[thread] ??= [];
      if (thread !== threads.at(-1)) {
        threads.push(thread);
        jobs[thread].push([]);
      }
      jobs[thread].at(-1)?.push(bar);
    }
    const outcomes = await Promise.all(jobs.map((job, thread) => this.workOn(thread, job)));
    if (threads.length === 1) return outcomes[threads[0]].lines;
    const taken = outcomes.map(() => 0);
    return Buffer.concat(
      threads.map((thread) => {
        const { lines, ends } = outcomes[thread];
        const run = taken[thread]++;
        return lines.subarray(run === 0 ? 0 : ends[run - 1], ends[run]);
      }),
    );
  }

  async stop(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private async workOn(thread: number, runs: Bar[][]): Promise<Outcome> {
    this.works[thread] ??= thread === 0 ? this.startOwn() : this.startWorker();
    const outcome = await this.works[thread](runs);
    this.counts[thread] = outcome.counts;
    for (const warning of outcome.warnings) this.log.warn(warning);
    return outcome;
  }

  /** A main thread that only reads never loads the model. */
  private startOwn(): Work {
    const shard = import('./shard.js').then(({ Shard }) => new Shard(this.settings));
    return async (runs) => (await shard).work(runs);
  }

  private startWorker(): Work {
    const worker = new Worker(new URL('./worker.js', import.meta.url), {
      workerData: this.settings,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
    });
    this.workers.push(worker);
    // It rejects if the thread fails.
    const outcomes = on(worker, 'message');
    return async (runs) => {
      worker.postMessage(runs);
      return (await outcomes.next()).value[0];
    };
  }
}
