import { hashText } from '../../model/random.js';
import { MarketMonitor } from '../../monitor/market-monitor.js';
import { fingerprintOf, type MonitorOptions } from '../../monitor/options.js';
import type { SymbolMonitor, Written } from '../../monitor/symbol-monitor.js';
import { monitorBars } from '../../pipeline/pipeline.js';
import { BARS_AT_ONCE, Stepper } from '../../pipeline/stepper.js';
import type { MonitorEvent } from '../../protocol/events.js';
import type { Bar } from '../../protocol/tick.js';
import type { Tally } from '../../tally.js';
import { type BarsEntry, type Forget, unpackHistory } from '../records/bar-records.js';
import type { Snapshot } from './checkpoint.js';
import { Cursor } from './cursor.js';
import type { Save } from './saves.js';
import { type Block, type Step, WaitingImports } from './waiting-imports.js';

export const PLACE = 'place';
export const SYMBOL_PREFIX = 'symbol/';

/** The content of a partition's place. All that happened before its offset is in the saves of these symbols. */
export interface Place {
  /** Of the options under which the partition's events are being written. */
  fingerprint: string;
  partitions: number;
  symbols: string[];
}

/** The save of a forgotten symbol is JSON, which a monitor's snapshot never is. Undefined for any other. */
export function forgottenIn(content: Buffer): Written | undefined {
  return content.toString('latin1', 0, 1) === '{' ? JSON.parse(String(content)) : undefined;
}

/** How one symbol stands against the bars topic and its last save. */
interface SaveStatus {
  /** Records before this offset were in the state that it was restored with. */
  restoredTo: number;
  /** Past the last record that it has taken from, which for an urgent symbol may lie beyond the cursor. */
  takenTo: number;
  hasSave: boolean;
  unsaved?: { from: number; bars: number; dueAtMs: number };
  source?: number | 'several';
}

/** In a backlog an hour holds weeks of bars, which a crash should not have to go through again. */
const MAX_UNSAVED_BARS = 2000;
/** Taking a symbol's snapshot holds up the process for about a millisecond. */
const SAVES_AT_ONCE = 8;

/** The monitors of one partition of the bars topic, and what of them is not yet saved. */
export class PartitionMonitors {
  readonly monitor: MarketMonitor;
  /** All that stays of symbols that fell silent: where their events go on. Even an empty monitor is far larger. */
  readonly forgotten = new Map<string, Written>();
  readonly waiting: WaitingImports;
  cursor = new Cursor(0);
  private readonly stepper: Stepper<Bar[], MonitorEvent>;
  private readonly statuses = new Map<string, SaveStatus>();
  private job: Generator<MonitorEvent[]> | undefined;
  private placeOffset = -1;

  constructor(
    private readonly options: MonitorOptions,
    private readonly layout: { partitions: number; saveEveryMs: number },
    private readonly tally: Tally,
  ) {
    this.monitor = new MarketMonitor(options, tally);
    this.stepper = new Stepper(monitorBars(this.monitor));
    this.waiting = new WaitingImports(layout.partitions);
  }

  /** A symbol's monitor. A forgotten one comes back with no history. */
  of(symbol: string): SymbolMonitor {
    const monitor = this.monitor.of(symbol);
    const written = this.forgotten.get(symbol);
    if (written) monitor.resumeAfter(written);
    this.forgotten.delete(symbol);
    return monitor;
  }

  /** Notes that a symbol's monitor holds all that came before an offset. */
  restoredTo(symbol: string, offset: number): void {
    this.statuses.set(symbol, { restoredTo: offset, takenTo: offset, hasSave: true });
  }

  /** Whether a bar is newer than its symbol's last. */
  lacks({ symbol, endMs }: Bar): boolean {
    return endMs > (this.monitor.symbols.get(symbol)?.lastBarMs ?? this.forgotten.get(symbol)?.lastBar?.endMs ?? 0);
  }

  take(entry: BarsEntry, offset: number): MonitorEvent[] {
    if (entry.kind === 'bars') {
      const bars = entry.bars.filter((bar) => {
        this.noteSource(bar.symbol, entry.source);
        return this.lacks(bar) && this.admits(bar, offset);
      });
      return this.push(bars);
    }
    if (entry.kind === 'history') {
      if (offset >= this.statusOf(entry.symbol).restoredTo) this.admits(this.waiting.open(entry, offset), offset);
    } else if (this.statuses.has(entry.symbol) && this.admits(entry, offset)) {
      this.forget(entry);
    }
    return [];
  }

  /** A short piece of the waiting imports. Undefined when there is none. */
  importSome(): MonitorEvent[] | undefined {
    if (this.waiting.size === 0) return undefined;
    this.job ??= this.workOffOne();
    const { done, value } = this.job.next();
    if (done) this.job = undefined;
    return value ?? [];
  }

  /** A few of the symbols due by a time, those first that hold the place back most. Undefined if nothing would change. */
  snapshot(dueByMs: number): Snapshot | undefined {
    const due: [string, number][] = [];
    for (const [symbol, { unsaved }] of this.statuses) {
      if (unsaved && unsaved.dueAtMs <= dueByMs && !this.waiting.has(symbol)) due.push([symbol, unsaved.from]);
    }
    due.sort((a, b) => a[1] - b[1]);
    const states = due.slice(0, SAVES_AT_ONCE).map(([symbol]) => this.saveOf(symbol));
    const before = this.placeOffset;
    const place = this.place();
    return states.length > 0 || place.offset !== before ? { states, place } : undefined;
  }

  saveOf(symbol: string): Save {
    const status = this.statusOf(symbol);
    status.unsaved = undefined;
    status.hasSave = true;
    const offset = Math.max(this.cursor.next, status.takenTo);
    const written = this.forgotten.get(symbol);
    const content = written ? JSON.stringify(written) : this.monitor.of(symbol).snapshot();
    return { name: SYMBOL_PREFIX + symbol, offset, content };
  }

  /** The first record that some save lacks. A silent symbol lacks none, however old its save is. */
  place(): Save {
    let offset = this.cursor.next;
    const symbols: string[] = [];
    for (const [symbol, { unsaved, hasSave }] of this.statuses) {
      if (unsaved) offset = Math.min(offset, unsaved.from);
      if (hasSave) symbols.push(symbol);
    }
    this.placeOffset = offset;
    const place: Place = { fingerprint: fingerprintOf(this.options), partitions: this.layout.partitions, symbols };
    return { name: PLACE, offset, content: JSON.stringify(place) };
  }

  private push(bars: Bar[]): MonitorEvent[] {
    if (this.forgotten.size > 0) for (const { symbol } of bars) this.of(symbol);
    return this.stepper.push(bars);
  }

  /** True if the step is to be taken now: it is not in the restored state, and not queued behind an import. */
  private admits(step: Step, offset: number): boolean {
    const status = this.statusOf(step.symbol);
    if (offset < status.restoredTo) return false;
    status.takenTo = Math.max(status.takenTo, offset + 1);
    status.unsaved ??= { from: offset, bars: 0, dueAtMs: this.nextSlotMs(step.symbol) };
    if ('kind' in step || ++status.unsaved.bars >= MAX_UNSAVED_BARS) status.unsaved.dueAtMs = 0;
    return !this.waiting.queue(step);
  }

  /** Each symbol has its own instant in the period, so that the saves are spread evenly over it. */
  private nextSlotMs(symbol: string): number {
    const { saveEveryMs } = this.layout;
    const phaseMs = hashText(symbol) % saveEveryMs;
    return phaseMs + Math.ceil((Date.now() - phaseMs) / saveEveryMs) * saveEveryMs;
  }

  private *workOffOne(): Generator<MonitorEvent[]> {
    const [symbol, steps] = this.waiting.next();
    // More steps may be queued at each yield.
    for (let at = 0; at < steps.length; ) {
      const step = steps[at++];
      if ('kind' in step) {
        if (step.kind === 'forget') this.forget(step);
        else yield* this.importHistory(step);
        continue;
      }
      const bars = [step];
      while (bars.length < BARS_AT_ONCE && at < steps.length && !('kind' in steps[at])) bars.push(steps[at++] as Bar);
      yield this.push(bars);
    }
    this.waiting.finish(symbol);
  }

  private *importHistory(block: Block): Generator<MonitorEvent[]> {
    let history = this.waiting.take(block);
    for (; history === undefined; history = this.waiting.take(block)) yield [];
    const work = this.of(block.symbol).importHistory(unpackHistory(history));
    for (;;) {
      const step = work.next();
      yield step.done ? step.value.events : [];
      if (step.done) return;
    }
  }

  private forget({ symbol, throughMs }: Forget): void {
    const monitor = this.monitor.symbols.get(symbol);
    if (monitor === undefined || monitor.lastBarMs > throughMs) return;
    this.monitor.symbols.delete(symbol);
    this.forgotten.set(symbol, monitor.written);
    this.statusOf(symbol).source = undefined;
  }

  private noteSource(symbol: string, source: number): void {
    const status = this.statusOf(symbol);
    const first = status.source ?? source;
    status.source = first === source ? source : 'several';
    if (first === source || first === 'several') return;
    this.tally.splitSymbols++;
    const describe = (): string =>
      `Ticks of ${symbol} come on partitions ${first} and ${source}. The first bar of each minute counts, so its ` +
      'events stay in order, but may differ from a replay. Key the ticks by symbol.';
    this.tally.warn('split_symbol', describe);
  }

  private statusOf(symbol: string): SaveStatus {
    let status = this.statuses.get(symbol);
    if (status === undefined) {
      status = { restoredTo: 0, takenTo: 0, hasSave: false };
      this.statuses.set(symbol, status);
    }
    return status;
  }
}
