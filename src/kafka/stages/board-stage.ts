import { setTimeout as sleep } from 'node:timers/promises';
import type { Written } from '../../monitor/symbol-monitor.js';
import type { Delivery } from '../../protocol/event-feed.js';
import { MINUTE_MS } from '../../protocol/tick.js';
import { type Batch, Reader } from '../client/reader.js';
import { sweepIfGrown } from '../heap.js';
import { readEvent, readMade, type StoredEvent } from '../records/event-records.js';
import { checkpoint } from '../state/checkpoint.js';
import { type StateTopic, stateTopic } from '../state/saves.js';
import type { BoardPartition } from './board/board-partition.js';
import { Deliveries } from './board/deliveries.js';
import { restoreBoard, type View } from './board/restore-board.js';
import { Inbox } from './inbox.js';
import type { BoardCalls } from './monitor-stage.js';
import { Partitions } from './partitions.js';
import { maySave, type Progress, type StageParts, warnOfDamage } from './stage.js';

const SAVE_MS = 5 * MINUTE_MS;

/** Stage 3: events to this instance's board, its own straight from stage 2 and the others' from the events topic. */
export class BoardStage {
  readonly partitions = new Partitions<BoardPartition>(
    (numbers) => this.restore(numbers),
    () => this.state.reader.movedAtMs,
  );
  /** The partitions that this instance writes, and whose latest events it saves for all. */
  private owned: number[] = [];
  private readonly reader: Reader;
  private readonly inbox: Inbox<BoardPartition>;
  private readonly deliveries: Deliveries;
  private readonly state: StateTopic;
  /** For each thread, by partition: the events that were shown and are not yet acknowledged. */
  private readonly unwritten: Map<number, StoredEvent[]>[] = [];
  /** One save at a time, since each deletes those before it. */
  private saving = Promise.resolve();

  constructor(
    deliver: (delivery: Delivery) => void,
    private readonly view: View,
    private readonly parts: StageParts,
  ) {
    const { brokers, topics } = parts;
    this.reader = new Reader(brokers, topics.events);
    this.inbox = new Inbox(this.reader, this.partitions, ({ offsetToRead }) => offsetToRead);
    this.deliveries = new Deliveries(deliver, parts.commons);
    this.state = stateTopic(brokers, topics.state);
    if (!view.isOwnShare) this.partitions.assign([...Array(topics.partitions).keys()], true);
  }

  get progress(): Progress {
    return { ...this.inbox.progress, restored: this.partitions.caughtUp };
  }

  /** When it last got further in what a start must read; 0 once it has it all. */
  get movedAtMs(): number {
    return this.partitions.caughtUp ? 0 : Math.max(this.reader.movedAtMs, this.state.reader.movedAtMs);
  }

  own(numbers: number[], unbroken: boolean): void {
    this.owned = numbers;
    for (const [number, partition] of this.partitions) {
      const isLost = !numbers.includes(number);
      if (isLost || !unbroken) partition.keepReading(unbroken);
      if (!isLost || !this.view.isOwnShare || !partition.isShown) continue;
      const unwritten = this.unwritten.flatMap((events) => events.get(number) ?? []);
      for (const stored of unwritten) partition.latest.file(stored, Date.now());
      this.deliveries.withdraw(partition.latest);
    }
    if (this.view.isOwnShare) this.partitions.assign(numbers, true);
  }

  /** For one thread of stage 2. */
  calls(): BoardCalls {
    const unwritten = new Map<number, StoredEvent[]>();
    this.unwritten.push(unwritten);
    return {
      writtenIn: (number) => this.writtenIn(number),
      show: (made) => {
        for (const [number, events] of readMade(made)) {
          if (!unwritten.get(number)?.push(...events)) unwritten.set(number, events);
          if (this.partitions.get(number)?.isShown) for (const stored of events) this.deliveries.add(stored);
          else if (!this.owned.includes(number)) this.deliveries.addLast(events);
        }
        return this.deliveries.sendSoon();
      },
      acknowledge: (number, firstOffset, count) => {
        const events = unwritten.get(number)?.splice(0, count) ?? [];
        this.partitions.get(number)?.takeWritten(events, firstOffset);
      },
    };
  }

  async run(): Promise<void> {
    await Promise.all([this.readWorkWrite(), this.restoreAndSave()]);
  }

  /** For a stop. It goes on reading, since a restore in stage 2 may be waiting for it. */
  saveAll(): Promise<void> {
    return this.saveOlderThan(Infinity);
  }

  private async readWorkWrite(): Promise<void> {
    while (!this.parts.brokers.closed.aborted) {
      await this.inbox.workThrough(await this.inbox.read(), async (batch, partition) =>
        batch.outOfRange ? this.recoverOffset(batch.partition, partition) : this.work(batch, partition),
      );
      this.deliveries.send();
      this.inbox.noteIdle();
    }
  }

  private async restoreAndSave(): Promise<void> {
    while (!this.parts.brokers.closed.aborted) {
      await this.partitions.restoreMissing();
      if (maySave(this.parts)) await this.saveOlderThan(Date.now() - Math.min(SAVE_MS, this.parts.saveEveryMs));
      if (this.parts.commons.allowsChore(Infinity)) sweepIfGrown();
      await sleep(this.partitions.pauseMs);
    }
  }

  private work(batch: Batch, partition: BoardPartition): void {
    const { cursor, latest, savedTo } = partition;
    const { tally, topics, forgetAfterMs } = this.parts;
    const { follows } = this.view;
    const forgottenBeforeMs = Date.now() - forgetAfterMs;
    cursor.see(batch);
    const { keepingUp } = cursor;
    for (const { offset } of batch.unreadable) warnOfDamage(tally, topics.events, batch.partition, offset);
    for (const record of batch.records) {
      if (follows && !follows(String(record.key))) continue;
      const stored = readEvent(record, topics.events);
      if (stored === undefined) {
        warnOfDamage(tally, topics.events, batch.partition, record.offset);
        continue;
      }
      const isRepeat = record.offset >= savedTo && !latest.file(stored, record.timestampMs);
      if (isRepeat || record.timestampMs < forgottenBeforeMs || !partition.isShown) continue;
      if (!keepingUp) stored.closedAtMs = undefined;
      this.deliveries.add(stored);
    }
    cursor.next = batch.next;
    if (cursor.hasReachedEnd) this.putOnBoard(partition);
  }

  private putOnBoard(partition: BoardPartition): void {
    if (!partition.isShown) this.deliveries.recall(partition.latest);
    partition.isShown = true;
  }

  /** Empty for a partition that has gone to another instance meanwhile, whose restore is then given up. */
  private async writtenIn(number: number): Promise<Map<string, Written>> {
    this.partitions.get(number)?.keepReading(false);
    const end = await this.reader.offset(number, 'end');
    while (this.owned.includes(number)) {
      const partition = this.partitions.get(number);
      if (partition?.isShown && partition.cursor.next >= end) {
        partition.stopAtEnd();
        return partition.latest.written();
      }
      await sleep(10, undefined, { signal: this.parts.brokers.closed });
    }
    return new Map();
  }

  private saveOlderThan(timeMs: number): Promise<void> {
    this.saving = this.saving.then(() => this.save(timeMs));
    return this.saving;
  }

  private async save(timeMs: number): Promise<void> {
    for (const number of this.owned) {
      const partition = this.partitions.get(number);
      if (!partition || partition.cursor.next <= partition.savedTo || partition.savedAtMs > timeMs) continue;
      await checkpoint({ states: partition.takeSaves(number, this.parts.forgetAfterMs) }, { saves: partition.saves });
    }
  }

  private async *restore(numbers: number[]): AsyncGenerator<[number, BoardPartition]> {
    const { view, state, reader: events } = this;
    for await (const [number, partition] of restoreBoard(numbers, { ...this.parts, view, state, events })) {
      // A worker waits for the latest: its gauges take over from another's, and must not go back in time.
      if (!view.isOwnShare) this.putOnBoard(partition);
      yield [number, partition];
    }
  }

  private async recoverOffset(number: number, partition: BoardPartition): Promise<void> {
    const lost = `Offset ${partition.cursor.next} of ${this.reader.topic} partition ${number} is gone.`;
    this.parts.log.warn(`${lost} Going on from its oldest event; screens get fresh snapshots.`, { partition: number });
    partition.cursor.next = await this.reader.offset(number, 'oldest');
    partition.savedTo = 0;
  }
}
