import type { Log } from '../../log.js';
import type { Tally } from '../../tally.js';
import type { Brokers } from '../client/link.js';
import type { Topics } from '../topics.js';
import type { Commons } from './commons.js';

/** What each stage is given. It has two loops: one reads, works and writes, and the other restores and saves between its batches. */
export interface StageParts {
  brokers: Brokers;
  commons: Commons;
  topics: Topics;
  /** The longest that a symbol's state goes unsaved. */
  saveEveryMs: number;
  forgetAfterMs: number;
  tally: Tally;
  log: Log;
}

/** The group's committed offsets. */
export interface Offsets {
  commit(topic: string, partition: number, offset: number): Promise<void>;
  committed(topic: string, partition: number): Promise<number | undefined>;
}

/** What the probes and the metrics ask of a stage. */
export interface Progress {
  restored: boolean;
  lag: number;
  /** For how long work in hand has not moved. */
  stuckForMs: number;
  /** For how long a restore has been due and has read nothing. */
  restoreStuckForMs: number;
}

const FRESH_MS = 60_000;
const CHECKPOINT_MS = 10_000;
const SAVES_PATIENCE_MS = 3000;

/** A recent bar is news even in a backlog, such as the few seconds in which its partition moved. */
export function isFresh(timeMs: number, nowMs: number): boolean {
  return nowMs - timeMs < FRESH_MS;
}

/** A save lets the minute's burst pass first. */
export function maySave({ commons, saveEveryMs }: StageParts): boolean {
  return commons.allowsChore(Math.min(SAVES_PATIENCE_MS, saveEveryMs));
}

/** How often a partition is looked at for something to save. */
export function checkpointMs({ saveEveryMs }: StageParts): number {
  return Math.min(CHECKPOINT_MS, saveEveryMs);
}

/** Several threads' progress in one stage. */
export function jointProgress(parts: Progress[]): Progress {
  return {
    restored: parts.every(({ restored }) => restored),
    lag: parts.reduce((sum, { lag }) => sum + lag, 0),
    stuckForMs: Math.max(...parts.map(({ stuckForMs }) => stuckForMs)),
    restoreStuckForMs: Math.max(...parts.map(({ restoreStuckForMs }) => restoreStuckForMs)),
  };
}

export function warnOfDamage(tally: Tally, topic: string, partition: number, offset: number): void {
  const place = `${topic} partition ${partition} offset ${offset}`;
  tally.warn('damaged_record', () => `The record at ${place} is damaged. Going on without it.`);
}
