import type { Batch } from '../../client/reader.js';
import { entriesIn, type StoredEntry } from '../../records/bar-records.js';
import type { Answer, Inbox } from '../inbox.js';
import type { MonitorPartition } from './monitor-partition.js';
import type { Waiting } from './urgent-bars.js';

/** A batch that has been read. One from the live end of its partition is opened at once, to be searched for urgent bars. */
export interface Queued {
  batch: Batch;
  partition: MonitorPartition;
  entries?: StoredEntry[];
}

/** With more records than this in hand, it is a backlog and not a minute's burst. */
const MOST_ENTRIES = 512;

/**
 * The batches that stage 2 has in hand. A minute's bars come in several answers, so it reads on while the first are worked
 * on: an urgent bar of the last need not wait for all the others.
 */
export class BarsQueue {
  private readonly queued: Queued[] = [];
  private reading: Promise<Answer<MonitorPartition>> | undefined;
  /** Whether `fill` would return at once. */
  hasArrival = false;

  constructor(private readonly inbox: Inbox<MonitorPartition>) {}

  get first(): Queued | undefined {
    return this.queued[0];
  }

  /** The offset after all that is in hand of a partition. */
  endOf(partition: MonitorPartition): number {
    return this.queued.findLast((one) => one.partition === partition)?.batch.next ?? partition.cursor.next;
  }

  /** Of each partition, as far as its batches are open. */
  waiting(): Waiting[] {
    const waiting = new Map<MonitorPartition, Waiting>();
    const shut = new Set<MonitorPartition>();
    for (const { batch, partition, entries } of this.queued) {
      if (entries === undefined) shut.add(partition);
      if (entries === undefined || shut.has(partition)) continue;
      const own = waiting.get(partition) ?? { number: batch.partition, partition, entries: [] };
      for (const stored of entries) if (stored.offset >= partition.cursor.next) own.entries.push(stored);
      waiting.set(partition, own);
    }
    return [...waiting.values()];
  }

  /** Adds the next answer. */
  async fill(): Promise<void> {
    const { inbox } = this;
    const answer = await (this.reading ?? inbox.read());
    this.reading = undefined;
    this.hasArrival = false;
    if (answer.length > 0) inbox.noteMoved();
    for (const [batch, partition] of answer) {
      const isLive =
        (partition.cursor.isNearEnd || batch.next === batch.from) && !batch.outOfRange && batch.unreadable.length === 0;
      const entries = isLive ? [...entriesIn(batch.records, inbox.reader.topic)] : undefined;
      this.queued.push({ batch, partition, entries });
    }
    if (this.isBurst) this.readAhead();
  }

  dropFirst(): void {
    this.queued.shift();
  }

  private get isBurst(): boolean {
    let count = 0;
    for (const { entries } of this.queued) {
      if (!entries?.every(({ entry }) => entry?.kind === 'bars')) return false;
      count += entries.length;
    }
    return count > 0 && count <= MOST_ENTRIES;
  }

  private readAhead(): void {
    const arrive = (): void => {
      this.hasArrival = true;
    };
    this.reading = this.inbox.read();
    // A failure is thrown by `fill`.
    this.reading.then(arrive, arrive);
  }
}
