import { setImmediate as breathe, setTimeout as sleep } from 'node:timers/promises';
import { BarBuilder, type BarBuilderSnapshot } from '../../bars/bar-builder.js';
import type { BarOptions } from '../../bars/options.js';
import type { Bar } from '../../protocol/tick.js';
import { partitioner } from '../client/kafkajs.js';
import { type Batch, Reader } from '../client/reader.js';
import { Setback } from '../client/troubles.js';
import { Writer } from '../client/writer.js';
import { closedBarsRecords, forgetRecord } from '../records/bar-records.js';
import type { RecordReader } from '../registry/record-reader.js';
import { checkpoint } from '../state/checkpoint.js';
import { parsed, Saves, type StateTopic, stateTopic } from '../state/saves.js';
import { STATE_PARTITION } from '../topics.js';
import { Bookmarks } from './bars/bookmarks.js';
import { BuilderPartition } from './bars/builder-partition.js';
import { LogWatch } from './bars/log-watch.js';
import { lostState } from './bars/losses.js';
import { idleTime } from './bars/stall-watch.js';
import { Inbox } from './inbox.js';
import { Outbox } from './outbox.js';
import { Partitions } from './partitions.js';
import { checkpointMs, isFresh, maySave, type Offsets, type Progress, type StageParts } from './stage.js';

export interface TicksSettings {
  topic: string;
  /** Where a partition with no saved state starts. */
  from: 'earliest' | 'latest';
  idleClose: boolean;
  bars: BarOptions;
  records: RecordReader;
}

/** Short, since it paces the idle close. */
const POLL_MS = 400;

/** Stage 1: ticks to the bars topic, with one bar builder for each partition of the ticks. */
export class BarsStage {
  readonly partitions = new Partitions<BuilderPartition>(
    (numbers, isClaimed) => this.restore(numbers, isClaimed),
    () => this.state.reader.movedAtMs,
  );
  /** Where each partition was last seen to end. */
  readonly ends = new Map<number, number>();
  private readonly inbox: Inbox<BuilderPartition>;
  private readonly outbox: Outbox;
  private readonly state: StateTopic;
  private readonly partitionOf: (symbol: string) => number;
  private readonly logWatch: LogWatch;
  /** Asks where partitions begin and end. */
  private readonly locator: Reader;
  private readonly unplaced: Setback;
  private upkeep?: Promise<void>;

  constructor(
    private readonly settings: TicksSettings,
    private readonly offsets: Offsets,
    private readonly onTicksRead: () => void,
    private readonly parts: StageParts,
  ) {
    const { brokers, topics, log } = parts;
    const reader = new Reader(brokers, settings.topic);
    this.inbox = new Inbox(reader, this.partitions, ({ bookmarks, cursor }) => bookmarks.probe ?? cursor.next, POLL_MS);
    this.outbox = new Outbox(new Writer(brokers, topics.bars));
    this.state = stateTopic(brokers, topics.state);
    this.partitionOf = partitioner(topics.partitions);
    this.logWatch = new LogWatch(reader, this.partitions, log);
    this.locator = new Reader(brokers, settings.topic);
    this.unplaced = new Setback(brokers.troubles);
  }

  get progress(): Progress {
    return this.inbox.progress;
  }

  /** Tells the other threads, for `--max-symbols`. */
  countSymbols(): void {
    this.parts.commons.holdSymbols(this.symbolCount);
  }

  async run(): Promise<void> {
    this.upkeep = this.restoreAndSave();
    await Promise.all([this.readWorkWrite(), this.upkeep]);
  }

  async stop(): Promise<void> {
    this.partitions.stopping = true;
    await this.upkeep;
    await this.saveOlderThan(Infinity);
  }

  private async readWorkWrite(): Promise<void> {
    while (!this.partitions.stopping) {
      await this.inbox.workThrough(await this.inbox.read(), async (batch, partition) => {
        if (!batch.outOfRange) this.ends.set(batch.partition, batch.written);
        await (this.logWatch.doubts(batch, partition)
          ? this.logWatch.settle(batch, partition)
          : this.work(batch, partition));
        if (batch.next > batch.from) this.onTicksRead();
      });
      await this.outbox.flush();
      this.inbox.noteIdle();
    }
  }

  private async restoreAndSave(): Promise<void> {
    while (!this.partitions.stopping) {
      await this.partitions.restoreMissing();
      if (this.partitions.restored) this.unplaced.end();
      this.countSymbols();
      if (maySave(this.parts)) await this.saveOlderThan(Date.now() - checkpointMs(this.parts));
      await sleep(this.partitions.pauseMs);
    }
  }

  private async work(batch: Batch, partition: BuilderPartition): Promise<void> {
    const { records, topic } = this.settings;
    const { builder, clock, cursor } = partition;
    const number = batch.partition;
    cursor.see(batch);
    for (const { bars, waitsFor } of partition.read(batch, records, `${topic} partition ${number} offset`)) {
      this.emit(number, partition, bars);
      if (waitsFor === undefined) break;
      await (waitsFor === 'schema' ? this.learnSchema() : breathe());
      if (!this.partitions.holds(number, partition)) return;
      this.logWatch.noteReading();
      this.inbox.noteMoved();
    }
    if (clock.noteAnswer(this.parts.brokers.troubles.lastFaultAtMs)) builder.restartIdleClock(Date.now());
    const readThroughMs = clock.readThrough(batch);
    if (readThroughMs !== undefined) this.closeByClock(number, partition, readThroughMs);
  }

  /** Waiting for the registry is no work in hand, so /healthz stays good. */
  private async learnSchema(): Promise<void> {
    await this.outbox.flush();
    this.inbox.noteIdle();
    await this.settings.records.learn(this.parts.brokers.closed);
  }

  private closeByClock(number: number, partition: BuilderPartition, nowMs: number): void {
    const { builder, clock } = partition;
    const isHeld = clock.isHeldAt(nowMs);
    if (this.settings.idleClose) {
      const idle = isHeld ? [] : builder.closeIdle(idleTime(this.parts.commons, nowMs));
      this.emit(number, partition, idle.concat(builder.closeFinished(nowMs)));
    }
    const silent = isHeld ? undefined : partition.forgetSilent(nowMs, this.parts.forgetAfterMs);
    if (silent === undefined) return;
    this.emit(number, partition, silent.bars);
    // Stage 2 may not look at a clock, so it is told through the bars topic.
    this.outbox.add(silent.forgotten.map((forget) => forgetRecord(forget, this.partitionOf(forget.symbol))));
  }

  private emit(source: number, partition: BuilderPartition, bars: Bar[]): void {
    if (bars.length === 0) return;
    this.parts.commons.noteBusy();
    partition.unsaved = true;
    const nowMs = Date.now();
    const add = (some: Bar[], closedAtMs?: number): void =>
      this.outbox.add(closedBarsRecords({ kind: 'bars', bars: some, source, closedAtMs }, this.partitionOf));
    if (partition.cursor.keepingUp) {
      add(bars, nowMs);
      return;
    }
    const isNews = ({ endMs }: Bar): boolean => partition.isTakenOver && isFresh(endMs, nowMs);
    add(bars.filter((bar) => !isNews(bar)));
    add(bars.filter(isNews), nowMs);
  }

  private async saveOlderThan(timeMs: number): Promise<void> {
    for (const [number, partition] of this.partitions) {
      if (partition.unsaved && partition.savedAtMs <= timeMs) await this.save(number, partition);
    }
  }

  private save(number: number, partition: BuilderPartition): Promise<void> {
    const state = partition.takeSave(this.nameOf(number));
    const commit = (): Promise<void> => this.offsets.commit(this.settings.topic, number, state.offset);
    return checkpoint({ states: [state] }, { saves: partition.saves, flush: () => this.outbox.flush(), commit });
  }

  private async *restore(
    wanted: number[],
    isClaimed: (number: number) => boolean,
  ): AsyncGenerator<[number, BuilderPartition]> {
    const { topic, from, bars, idleClose } = this.settings;
    const { tally, log } = this.parts;
    const starts = await this.startsOf(wanted);
    if (starts.length === 0) return;
    // Asked first: an offset is committed after its save, so a save that is then missing has been lost.
    const committed = await Promise.all(starts.map(([number]) => this.offsets.committed(topic, number)));
    const [saves, loaded] = await Saves.load(this.state, STATE_PARTITION.builders, log);
    for (const [position, [number, start]] of starts.entries()) {
      const save = loaded.get(this.nameOf(number));
      const snapshot = parsed<BarBuilderSnapshot>(save);
      const builder: BarBuilder = new BarBuilder({ ...bars, idleClose }, tally, () => this.symbolsBeside(builder));
      builder.restore(snapshot ?? [], Date.now());
      const wasAt = save?.offset ?? committed[position];
      if (!snapshot && wasAt !== undefined) {
        const place = { topic, partition: number, next: wasAt };
        log.warn(lostState(place, save ? 'damaged' : 'missing', from), { partition: number });
      }
      const next = wasAt !== undefined && (snapshot || from === 'latest') ? wasAt : start;
      const bookmarks = new Bookmarks(next === save?.offset ? save.note : undefined, next);
      bookmarks.doubt();
      const partition = new BuilderPartition(builder, next, bookmarks, saves, snapshot !== undefined);
      // Whoever has it now may have saved already.
      if (!isClaimed(number)) return;
      if (snapshot === undefined) await this.save(number, partition);
      yield [number, partition];
    }
  }

  /** Where each partition would start with no saved state. One that has no leader is left for later. */
  private async startsOf(numbers: number[]): Promise<[number, number][]> {
    const { topic, from } = this.settings;
    const offsets = [...(await this.locator.offsetsNow(numbers, from === 'earliest' ? 'oldest' : 'end'))];
    const failed = offsets.find(([, offset]) => offset instanceof Error);
    if (failed) this.unplaced.note(failed[1], `partition ${failed[0]} of the topic ${topic}`);
    return offsets.filter((entry): entry is [number, number] => typeof entry[1] === 'number');
  }

  private nameOf(number: number): string {
    return `ticks/${this.settings.topic}/${number}`;
  }

  private get symbolCount(): number {
    return this.partitions.all().reduce((sum, { builder }) => sum + builder.symbolCount, 0);
  }

  /** Asked for a new symbol, whose room is held at once, so that two threads cannot both take the last. */
  private symbolsBeside(own: BarBuilder): number {
    const { symbolCount } = this;
    return this.parts.commons.holdSymbols(symbolCount + 1) + symbolCount - own.symbolCount;
  }
}
