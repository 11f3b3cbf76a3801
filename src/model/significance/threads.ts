import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { setImmediate as yieldTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { type NullHypothesis, replicatorOf } from './replicates.js';

export interface ThreadOptions {
  /** By default one for each core, or fewer for a small job. With 1 the caller's thread does the work. */
  threads?: number;
  onProgress?: (done: number, total: number) => void;
}

/** Simulated bars that take about as long as starting a thread does. */
const BARS_PER_THREAD = 20_000_000;

/** A batch is long beside a message between threads, and short beside the whole job. */
const BATCH = { bars: 4_000_000, replicates: 20 };

/** The statistics of each replicate, in order. Threads take the next batch as they come free. */
export async function runReplicates(
  hypothesis: NullHypothesis,
  total: number,
  { threads = defaultThreads(total * hypothesis.length), onProgress }: ThreadOptions,
): Promise<number[][]> {
  const batchSize = Math.min(Math.ceil(BATCH.bars / hypothesis.length), BATCH.replicates);
  const results = new Array<number[]>(total);
  let taken = 0;
  let done = 0;
  const drain = async (work: (replicates: number[]) => Promise<number[][]>): Promise<void> => {
    while (taken < total) {
      const replicates = Array.from({ length: Math.min(batchSize, total - taken) }, () => taken++);
      for (const [i, statistics] of (await work(replicates)).entries()) results[replicates[i]] = statistics;
      done += replicates.length;
      onProgress?.(done, total);
    }
  };

  if (threads === 1) {
    const replicator = replicatorOf(hypothesis);
    await drain((replicates) => yieldTurn(replicator(replicates)));
    return results;
  }
  const workers = Array.from({ length: Math.min(threads, Math.ceil(total / batchSize)) }, () =>
    startWorker(hypothesis),
  );
  try {
    await Promise.all(workers.map((worker) => drain((replicates) => ask(worker, replicates))));
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
  return results;
}

function defaultThreads(bars: number): number {
  return Math.min(availableParallelism(), Math.ceil(bars / BARS_PER_THREAD));
}

function startWorker(hypothesis: NullHypothesis): Worker {
  // A thread would inherit flags such as --input-type, which it cannot start with.
  return new Worker(new URL('./worker.js', import.meta.url), { workerData: hypothesis, execArgv: [] });
}

/** Rejects if the thread fails. */
async function ask(worker: Worker, replicates: number[]): Promise<number[][]> {
  worker.postMessage(replicates);
  const [statistics] = await once(worker, 'message');
  return statistics;
}
