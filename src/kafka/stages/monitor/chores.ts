import { getPriority, setPriority } from 'node:os';
import { isMainThread } from 'node:worker_threads';
import { type MarketMonitor, prepareSoonest } from '../../../monitor/market-monitor.js';
import type { MonitorOptions } from '../../../monitor/options.js';
import type { SymbolMonitor } from '../../../monitor/symbol-monitor.js';
import { sweepIfGrown } from '../../heap.js';
import type { Commons } from '../commons.js';
import { rehearse } from './rehearsal.js';

const PATIENCE_MS = 20_000;
const SLICE_MS = 2;
/** With fewer symbols a minute takes a few milliseconds as it is. */
const MANY_SYMBOLS = 100;
/** A symbol's first pieces are the most useful, so all symbols get those before any gets the rest. */
const PIECES_IN_ROUND = 3;

/** Work that is done between two minutes, so that the next bars need not wait for it. No event depends on it. */
export class Chores {
  private job: Generator<void> | undefined;
  private rehearsal: Generator<void> | undefined;
  private hasNewBars = true;
  private isLive = false;

  constructor(
    private readonly options: MonitorOptions,
    private readonly commons: Commons,
  ) {}

  noteBars(isLive: boolean): void {
    this.commons.noteBusy();
    this.hasNewBars = true;
    this.isLive = isLive;
  }

  /** Does a little. False if there was nothing that may be done now. */
  doSome(markets: MarketMonitor[]): boolean {
    if (!this.commons.allowsChore(PATIENCE_MS)) return false;
    // All but the refits cost more than they save, which a backlog has no time for.
    if (!this.isLive && !this.commons.allowsChore(Infinity)) return prepareSoonest(markets);
    if (this.hasNewBars) this.job ??= this.getReady(markets);
    if (this.job === undefined) return runSlice(this.rehearsal) || prepareSoonest(markets);
    if (!runSlice(this.job)) this.job = undefined;
    return true;
  }

  private *getReady(markets: MarketMonitor[]): Generator<void> {
    this.hasNewBars = false;
    const monitors = markets.flatMap(({ symbols }) => [...symbols.values()]);
    // Bars that never pause must not put all refits off.
    prepareSoonest(markets);
    for (const monitor of monitors) if (monitor.barsToPrepare <= 1) yield monitor.prepare();
    if (monitors.length >= MANY_SYMBOLS) {
      yield* workAhead(monitors);
      if (this.rehearsal === undefined) giveWay();
      this.rehearsal ??= rehearse(monitors[0].snapshot(), this.options);
    }
    sweepIfGrown();
  }
}

/** Where cores are short, sending what is ready goes before making more. Only Linux has a priority for each thread. */
function giveWay(): void {
  if (isMainThread || process.platform !== 'linux') return;
  try {
    setPriority(Math.min(getPriority() + 5, 19));
  } catch {
    // A sandbox may forbid it.
  }
}

/** False once the job is done. */
function runSlice(job: Generator<void> | undefined): boolean {
  for (const endMs = performance.now() + SLICE_MS; job?.next().done === false; ) {
    if (performance.now() > endMs) return true;
  }
  return false;
}

function* workAhead(monitors: SymbolMonitor[]): Generator<void> {
  for (let left = monitors; left.length > 0; left = left.filter(({ canWorkAhead }) => canWorkAhead)) {
    for (const monitor of left) {
      for (let piece = 0; piece < PIECES_IN_ROUND && monitor.canWorkAhead; piece++) monitor.workAhead();
      yield;
    }
  }
}
