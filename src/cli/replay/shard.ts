import type { Log } from '../../log.js';
import { MarketMonitor } from '../../monitor/market-monitor.js';
import type { MonitorOptions } from '../../monitor/options.js';
import { monitorBars } from '../../pipeline/pipeline.js';
import { Stepper } from '../../pipeline/stepper.js';
import { EventBuffer } from '../../protocol/event-buffer.js';
import type { MonitorEvent } from '../../protocol/events.js';
import type { Bar } from '../../protocol/tick.js';
import { Tally } from '../../tally.js';
import type { PlayedSpan } from '../options/span.js';

export type Counts = Record<MonitorEvent['type'] | 'filled' | 'failedRefits', number>;

export interface ShardSettings {
  monitor: MonitorOptions;
  /** Only its events are printed and counted. */
  span: PlayedSpan;
}

export interface Outcome {
  /** The events as lines of JSON, and where each run's end. */
  lines: Uint8Array;
  ends: number[];
  warnings: string[];
  /** Of all its bars so far. */
  counts: Counts;
}

/** The symbols that one thread replays. */
export class Shard {
  private readonly counts = { model: 0, update: 0, change: 0, filled: 0 };
  private readonly warnings: string[] = [];
  private readonly tally: Tally;
  private readonly stepper: Stepper<Bar[], MonitorEvent>;
  private readonly isInSpan: (time: string) => boolean;
  private readonly lines = new EventBuffer();

  constructor({ monitor, span: { startMs = -Infinity, endMs = Infinity } }: ShardSettings) {
    const isWhole = startMs === -Infinity && endMs === Infinity;
    this.isInSpan = (time): boolean => isWhole || (Date.parse(time) >= startMs && Date.parse(time) <= endMs);
    const keep: Log['warn'] = (message) => this.warnings.push(message);
    this.tally = new Tally({ info: keep, warn: keep, error: keep });
    this.stepper = new Stepper(monitorBars(new MarketMonitor(monitor, this.tally)));
  }

  /** A run is bars that follow each other in the input, with none of another thread between. */
  work(runs: Bar[][]): Outcome {
    const ends = runs.map((bars) => {
      for (const event of this.stepper.push(bars)) if (this.isInSpan(event.time)) this.write(event);
      return this.lines.length;
    });
    const counts = { ...this.counts, failedRefits: this.tally.refitFailures };
    return { lines: this.lines.take(), ends, warnings: this.warnings.splice(0), counts };
  }

  private write(event: MonitorEvent): void {
    this.counts[event.type]++;
    if (event.type === 'update' && event.filled) this.counts.filled++;
    this.lines.add(event);
    this.lines.endLine();
  }
}
