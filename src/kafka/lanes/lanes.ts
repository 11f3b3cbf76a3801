import type { Log } from '../../log.js';
import { type Assignment, assign } from '../client/assignment.js';
import type { BoardStage } from '../stages/board-stage.js';
import { jointProgress, type Offsets, type Progress, type StageParts } from '../stages/stage.js';
import type { HostCalls, LaneCalls, Share, StartLane } from './calls.js';
import { LaneState } from './lane-state.js';

interface Surroundings extends StageParts {
  board: BoardStage;
  offsets: Offsets;
  newVoice(): Log;
  /** Told where a partition of the ticks ends. */
  seeEnd(partition: number, end: number): void;
}

/** An instance's lanes. To the group and the probes they are one. */
export class Lanes {
  private readonly lanes: LaneCalls[];
  private readonly states: LaneState[] = [];
  /** By lane, and then by topic, the partitions that it holds. */
  private held: Map<string, Assignment>;

  constructor(
    starts: StartLane[],
    private readonly surroundings: Surroundings,
  ) {
    this.lanes = starts.map((start) => start(this.newHost()));
    this.held = new Map(this.lanes.map((_, lane) => [String(lane), new Map()]));
  }

  get registryTrouble(): string | undefined {
    return this.states.find(({ registryTrouble }) => registryTrouble)?.registryTrouble;
  }

  progressIn(topic: keyof Share): Progress {
    return jointProgress(this.states.map((state) => state.progressIn(topic)));
  }

  async run(): Promise<void> {
    await Promise.all(this.lanes.map((lane) => lane.run()));
  }

  /** As among instances: evenly, and with as few moves as can be. */
  assign(share: Share, unbroken: boolean): void {
    this.held = assign(this.held, new Map(Object.entries(share)));
    for (const [lane, own] of this.held) {
      this.lanes[Number(lane)].assign({ ticks: own.get('ticks') ?? [], bars: own.get('bars') ?? [] }, unbroken);
    }
  }

  watch(symbols: string[]): void {
    for (const lane of this.lanes) lane.watch(symbols);
  }

  async stop(deadlineMs: number): Promise<void> {
    await Promise.all(this.lanes.map((lane) => lane.stop(deadlineMs)));
  }

  close(): void {
    for (const lane of this.lanes) lane.close();
  }

  private newHost(): HostCalls {
    const { board, offsets, brokers, tally, newVoice, seeEnd } = this.surroundings;
    const log = newVoice();
    const state = new LaneState(brokers.troubles);
    this.states.push(state);
    return {
      ...board.calls(),
      commit: (...place) => offsets.commit(...place),
      committed: (...place) => offsets.committed(...place),
      report: (report) => {
        state.take(report);
        tally.add(report.counts);
        for (const [partition, end] of report.ends) seeEnd(partition, end);
      },
      log: (level, ...line) => log[level](...line),
      warn: (kind, message) => tally.warn(kind, () => message),
    };
  }
}
