import { setImmediate as breathe, setTimeout as sleep } from 'node:timers/promises';
import type { MonitorOptions } from '../../monitor/options.js';
import type { Written } from '../../monitor/symbol-monitor.js';
import type { MonitorEvent } from '../../protocol/events.js';
import { Reader } from '../client/reader.js';
import { Writer } from '../client/writer.js';
import { type BarsEntry, entriesIn, historyAt } from '../records/bar-records.js';
import type { MadeEvents } from '../records/event-records.js';
import { checkpoint, type Snapshot } from '../state/checkpoint.js';
import { restoreMonitors } from '../state/restore-monitors.js';
import { type StateTopic, stateTopic } from '../state/saves.js';
import { Inbox } from './inbox.js';
import { BarsQueue, type Queued } from './monitor/bars-queue.js';
import { Chores } from './monitor/chores.js';
import { EventOutbox } from './monitor/event-outbox.js';
import type { MonitorPartition } from './monitor/monitor-partition.js';
import { NewsGuess } from './monitor/news-guess.js';
import { urgentGroups } from './monitor/urgent-bars.js';
import { Partitions } from './partitions.js';
import { checkpointMs, isFresh, maySave, type Offsets, type Progress, type StageParts, warnOfDamage } from './stage.js';

/** What stage 2 asks of stage 3. */
export interface BoardCalls {
  /** How far each symbol's events had come when this was called, or later. */
  writtenIn(partition: number): Promise<Map<string, Written>>;
  show(events: MadeEvents): Promise<void>;
  /** The oldest of a partition's shown events have been written. */
  acknowledge(partition: number, firstOffset: number, count: number): void;
}

/** Kafka's answers and the other stage get a turn this often, also while catching up writes nothing. */
const SLICE_MS = 4;

/** Stage 2: the bars topic to the events topic. */
export class MonitorStage {
  /** The symbols that this instance's screens name. */
  watched: ReadonlySet<string> = new Set();
  readonly partitions = new Partitions<MonitorPartition>(
    (numbers, isClaimed) => this.restore(numbers, isClaimed),
    () => Math.max(this.state.reader.movedAtMs, this.scanner.movedAtMs),
  );
  private readonly inbox: Inbox<MonitorPartition>;
  private readonly queue: BarsQueue;
  private readonly outbox: EventOutbox;
  private readonly chores: Chores;
  private readonly state: StateTopic;
  /** Reads bars again, for restores and imports. */
  private readonly scanner: Reader;
  /** By partition, a batch that was found unreadable, until a restore has made up for it. */
  private readonly lostBatches = new Map<number, number>();
  private upkeep?: Promise<void>;

  constructor(
    private readonly options: MonitorOptions,
    private readonly host: BoardCalls & Offsets,
    private readonly parts: StageParts,
  ) {
    const { brokers, topics } = parts;
    this.inbox = new Inbox(new Reader(brokers, topics.bars), this.partitions, (partition) =>
      partition.monitors.waiting.isFull ? undefined : this.queue.endOf(partition),
    );
    this.queue = new BarsQueue(this.inbox);
    this.outbox = new EventOutbox(new Writer(brokers, topics.events, host.acknowledge), host.show);
    this.chores = new Chores(options, parts.commons);
    this.state = stateTopic(brokers, topics.state);
    this.scanner = new Reader(brokers, topics.bars);
  }

  get progress(): Progress {
    const { progress } = this.inbox;
    for (const [, { monitors }] of this.partitions) progress.lag += monitors.waiting.size;
    return progress;
  }

  async run(): Promise<void> {
    this.upkeep = this.restoreAndSave();
    await Promise.all([this.readWorkWrite(), this.upkeep]);
  }

  async stop(deadlineMs: number): Promise<void> {
    this.partitions.stopping = true;
    await this.upkeep;
    await Promise.all(
      Array.from(this.partitions, ([number, partition]) => this.saveAll(number, partition, deadlineMs)),
    );
  }

  private async readWorkWrite(): Promise<void> {
    while (!this.partitions.stopping) {
      await this.readAndWorkOnUrgent();
      for (const { queue } = this; queue.first; queue.dropFirst()) await this.work(queue.first);
      await this.outbox.flush();
      this.inbox.noteIdle();
    }
  }

  /** Imports and refits can wait too, and go a little at a time. */
  private async restoreAndSave(): Promise<void> {
    while (!this.partitions.stopping) {
      await this.partitions.restoreMissing();
      const moreToSave = maySave(this.parts) && (await this.saveDue());
      const markets = this.partitions.all().map(({ monitors }) => monitors.monitor);
      // No chore is done while an import is half done.
      const moreToDo = (await this.importSome()) || this.chores.doSome(markets) || moreToSave;
      await (moreToDo ? breathe() : sleep(this.partitions.pauseMs));
    }
  }

  private async readAndWorkOnUrgent(): Promise<void> {
    do {
      await this.queue.fill();
      for (const group of urgentGroups(this.queue.waiting(), this.watched)) {
        for (const { number, partition, offset, entry } of group) {
          // An arrival stands until the next `fill`, so no symbol's bar is taken after one that was skipped.
          if (this.queue.hasArrival || !this.partitions.holds(number, partition)) continue;
          this.take(number, partition, entry, offset, newsTimeOf(entry, partition.cursor.isNearEnd));
          await this.sendOrBreathe();
        }
        await this.outbox.sendAhead();
      }
    } while (this.queue.hasArrival);
  }

  private async work({ batch, partition, entries }: Queued): Promise<void> {
    const { cursor, rebasedTo } = partition;
    const { tally, topics } = this.parts;
    const number = batch.partition;
    if (!this.partitions.holds(number, partition)) return;
    // A restore finds out what was lost, and says so.
    if (batch.outOfRange) return this.partitions.discard(number);
    const lost = batch.unreadable.find(({ offset }) => offset >= rebasedTo);
    if (lost) return this.restoreWithout(number, lost.offset);
    cursor.see(batch);
    for (const { offset } of batch.unreadable) warnOfDamage(tally, topics.bars, number, offset);
    for (const { offset, entry } of entries ?? entriesIn(batch.records, topics.bars)) {
      if (entry) this.take(number, partition, entry, offset, newsTimeOf(entry, cursor.keepingUp));
      else warnOfDamage(tally, topics.bars, number, offset);
      cursor.next = offset + 1;
      await this.sendOrBreathe();
      if (this.queue.hasArrival) await this.readAndWorkOnUrgent();
      if (!this.partitions.holds(number, partition)) return;
    }
    cursor.next = batch.next;
  }

  private take(
    number: number,
    partition: MonitorPartition,
    entry: BarsEntry,
    offset: number,
    closedAtMs?: number,
  ): void {
    this.emit(number, partition, partition.monitors.take(entry, offset), closedAtMs);
    if (entry.kind === 'forget') partition.guess.forget(entry.symbol);
    this.chores.noteBars(closedAtMs !== undefined);
  }

  private async sendOrBreathe(): Promise<void> {
    if (this.outbox.hasPiece) await this.outbox.sendAhead();
    else if (this.inbox.stuckForMs <= SLICE_MS) return;
    await breathe();
    this.inbox.noteMoved();
  }

  private emit(
    number: number,
    { written, guess }: MonitorPartition,
    events: MonitorEvent[],
    closedAtMs?: number,
  ): void {
    for (const event of events) {
      guess.note(event);
      // Catching up makes events again that the topic already has.
      if (event.seq > (written.get(event.symbol)?.seq ?? 0)) this.outbox.add(event, number, closedAtMs);
    }
  }

  private async importSome(): Promise<boolean> {
    for (const [number, partition] of this.partitions) {
      const { monitors } = partition;
      if (monitors.waiting.blockWanted !== undefined) {
        const block = await historyAt(this.scanner, number, monitors.waiting.blockWanted);
        if (block) monitors.waiting.supply(block);
        else if (this.partitions.get(number)?.monitors === monitors) this.partitions.discard(number);
        return true;
      }
      const events = monitors.importSome();
      if (events === undefined) continue;
      this.emit(number, partition, events);
      if (events.length > 0) await this.outbox.flush();
      return true;
    }
    return false;
  }

  /** Saves a few symbols of each partition. True if more may be due. */
  private async saveDue(): Promise<boolean> {
    let more = false;
    for (const [number, partition] of this.partitions) {
      if (Date.now() - partition.checkedAtMs < checkpointMs(this.parts)) continue;
      const snapshot = partition.monitors.snapshot(Date.now());
      if (snapshot?.states.length) more = true;
      else partition.checkedAtMs = Date.now();
      if (snapshot || partition.committed !== partition.cursor.next) await this.save(number, partition, snapshot);
    }
    return more;
  }

  private async saveAll(number: number, partition: MonitorPartition, deadlineMs: number): Promise<void> {
    while (Date.now() < deadlineMs) {
      const snapshot = partition.monitors.snapshot(Infinity);
      if (snapshot === undefined) return;
      await this.save(number, partition, snapshot);
    }
  }

  private save(number: number, partition: MonitorPartition, snapshot: Snapshot = { states: [] }): Promise<void> {
    const offset = partition.cursor.next;
    partition.committed = offset;
    const commit = (): Promise<void> => this.host.commit(this.parts.topics.bars, number, offset);
    return checkpoint(snapshot, { saves: partition.saves, flush: () => this.outbox.flush(), commit });
  }

  private async *restore(
    numbers: number[],
    isClaimed: (number: number) => boolean,
  ): AsyncGenerator<[number, MonitorPartition]> {
    const { parts, options, state, scanner: bars, host: board } = this;
    // What the screens were shown must be in the topic, where a restore looks for it.
    await this.outbox.flush();
    for (const number of numbers) {
      const sources = { ...parts, options, state, bars, board, lostBatch: this.lostBatches.get(number) };
      const { toSave, rebasedTo = 0, ...restored } = await restoreMonitors(number, sources);
      // Whoever has it now may have gone on, and a save of ours would win over theirs.
      if (!isClaimed(number)) return;
      this.lostBatches.delete(number);
      const { monitors } = restored;
      const partition = {
        ...restored,
        cursor: monitors.cursor,
        guess: new NewsGuess(),
        checkedAtMs: 0,
        committed: -1,
        rebasedTo,
      };
      if (toSave) {
        const states = toSave.map((symbol) => monitors.saveOf(symbol));
        await this.save(number, partition, { states, place: monitors.place() });
      }
      this.chores.noteBars(false);
      yield [number, partition];
    }
  }

  /** Events may have been written from the batch while it was sound. Merely to skip it would give their seq to others. */
  private restoreWithout(number: number, offset: number): void {
    this.lostBatches.set(number, offset);
    this.partitions.discard(number);
  }
}

/** When an entry's bars closed, if they are news. */
function newsTimeOf(entry: BarsEntry, isKeepingUp: boolean): number | undefined {
  const closedAtMs = entry.kind === 'bars' ? entry.closedAtMs : undefined;
  return closedAtMs !== undefined && (isKeepingUp || isFresh(closedAtMs, Date.now())) ? closedAtMs : undefined;
}
