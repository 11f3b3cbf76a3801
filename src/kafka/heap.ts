// Each thread's garbage collection, for a process that holds much and works in bursts.
import { setTimeout as sleep } from 'node:timers/promises';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { measureMemory, runInNewContext } from 'node:vm';

/** Well short of the growth at which V8 then begins a collection by itself. */
const GROWTH = 1.15;
const YOUNG_BUFFER_BYTES = 2 << 20;
/** What grows while a restore reads is no garbage. */
const AFTER_READING_MS = 1000;
/** A collection costs in step with what is held, so it waits until this share of that has been dropped. */
const DROPPED_SHARE = 0.04;
/** A restore waits no longer for one, since Node does not promise when it ends. */
const COLLECTING_MS = 500;

/** After the last sweep. The first is always due, since a start leaves much garbage. */
let keptBytes = 0;
let readBytes = 0;
let readAtMs = 0;
let droppedBytes = 0;
let gc: ((options: { type: 'minor' }) => void) | undefined;

/**
 * To be called again after a thread has started, which resets a flag. Left alone, V8 takes the quiet between two minutes
 * for the end of the work: it shrinks the heap, and drops the compiled code of objects that live only in a burst.
 */
export function tuneForBursts(): void {
  setFlagsFromString('--no-memory-reducer --retain-maps-for-n-gc=1000 --heap-growing-percent=50');
  // Its helpers spin while they wait for each other, and in a burst every core has work.
  setFlagsFromString('--no-parallel-scavenge');
  // The young heap would grow to 32 MB, for garbage that dies as well in a quarter of that.
  setFlagsFromString('--min-semi-space-size=4 --semi-space-growth-factor=1');
}

/** For between two minutes. V8 would collect when the heap grows, which is in the burst. */
export function sweepIfGrown(): void {
  if (Date.now() - readAtMs < AFTER_READING_MS || bytesInUse() < GROWTH * keptBytes) return;
  keptBytes = Infinity;
  collect().then(() => {
    keptBytes = bytesInUse();
  });
}

/** For a long read. V8 lets 32 MB of dead buffers gather, which bring on full collections and leave holes in memory. */
export function sweepAfterReading(bytes: number): void {
  readBytes += bytes;
  if (readBytes < YOUNG_BUFFER_BYTES) return;
  readBytes = 0;
  readAtMs = Date.now();
  sweepYoung();
}

export function sweepYoung(): void {
  if (gc === undefined) setFlagsFromString('--expose-gc');
  gc ??= runInNewContext('gc');
  gc?.({ type: 'minor' });
}

/** For a restore that lets go of what it had kept, so that what it reads next can take that room. */
export async function sweepAfterDropping(bytes: number): Promise<void> {
  droppedBytes += bytes;
  if (droppedBytes < DROPPED_SHARE * getHeapStatistics().external_memory) return;
  droppedBytes = 0;
  await Promise.race([collect(), sleep(COLLECTING_MS)]);
}

function bytesInUse(): number {
  return getHeapStatistics().used_heap_size;
}

/** Unlike `gc()`, a measurement collects in small steps, and throws no compiled code away. */
function collect(): Promise<unknown> {
  const { emitWarning } = process;
  // Its notice that it is experimental would be a line in the log that is not JSON.
  process.emitWarning = () => {};
  const collected = measureMemory({ execution: 'eager' });
  process.emitWarning = emitWarning;
  return collected;
}
