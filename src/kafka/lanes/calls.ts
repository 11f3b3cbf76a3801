// A lane is stages 1 and 2 on some of an instance's partitions, in a thread of its own or in the main one.
// All that passes between it and the instance is plain data, so that it can cross threads.
import type { Log } from '../../log.js';
import type { MonitorOptions } from '../../monitor/options.js';
import type { Counts } from '../../tally.js';
import type { BoardCalls } from '../stages/monitor-stage.js';
import type { Offsets, Progress } from '../stages/stage.js';
import type { Topics } from '../topics.js';

/** What every lane of an instance starts from. */
export interface LanePlan {
  topics: Topics;
  monitor: MonitorOptions;
  saveEveryMs: number;
  forgetAfterMs: number;
  /** Of `Commons`. */
  memory: SharedArrayBuffer;
}

/** Partitions, by the topic that they are of. */
export interface Share {
  ticks: number[];
  bars: number[];
}

export interface LaneReport {
  progress: Record<keyof Share, Progress>;
  /** Since the last report. */
  counts: Counts;
  /** Where its partitions of the ticks were seen to end, since the last report. */
  ends: Map<number, number>;
  /** What it waits for from Kafka, by kind, and from the schema registry. */
  troubles: Map<string, string>;
  registryTrouble?: string;
}

export interface LaneCalls {
  /** It settles only when the lane fails or has stopped. */
  run(): Promise<void>;
  assign(share: Share, unbroken: boolean): void;
  watch(symbols: string[]): void;
  stop(deadlineMs: number): Promise<void>;
  close(): void;
}

export interface HostCalls extends BoardCalls, Offsets {
  report(report: LaneReport): void;
  log(level: keyof Log, message: string, fields?: Record<string, unknown>): void;
  /** See `Tally.warn`. */
  warn(kind: string, message: string): void;
}

export type StartLane = (host: HostCalls) => LaneCalls;

export function logThrough({ log }: Pick<HostCalls, 'log'>): Log {
  return {
    info: (message, fields) => log('info', message, fields),
    warn: (message, fields) => log('warn', message, fields),
    error: (message, fields) => log('error', message, fields),
  };
}
