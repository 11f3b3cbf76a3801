import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../log.js';
import { fingerprintOf, type MonitorOptions } from '../monitor/options.js';
import type { Assignment } from './client/assignment.js';
import { Membership } from './client/membership.js';
import { Reader } from './client/reader.js';
import type { StartLane } from './lanes/calls.js';
import type { LaneSettings } from './lanes/lane.js';
import { Lanes } from './lanes/lanes.js';
import { startThread, type ThreadEntry } from './lanes/thread.js';
import { StallWatch } from './stages/bars/stall-watch.js';
import type { BoardStage } from './stages/board-stage.js';
import type { StageParts } from './stages/stage.js';
import { grownError } from './topics.js';

export interface WorkSettings extends LaneSettings {
  group: string;
  monitor: MonitorOptions;
  sessionTimeoutMs: number;
  threads: number;
  threadEntry: ThreadEntry;
  /** See `voicesOf`. */
  newVoice(): Log;
}

const WATCH_MS = 500;
/** With more lanes, the board and the sockets are work enough for the main thread. With so few it saves a heap. */
const MOST_WITH_MAIN_LANE = 2;

/** An instance's part in the work of its group: one member, whose partitions are shared among its lanes. */
export class GroupWork {
  readonly membership: Membership;
  readonly lanes: Lanes;
  private readonly stallWatch = new StallWatch();
  private ownTicks: number[] = [];

  static async start(
    settings: WorkSettings,
    ticksPartitions: number,
    board: BoardStage,
    parts: StageParts,
  ): Promise<GroupWork> {
    const { threadEntry, connection, monitor } = settings;
    const { topics, commons, saveEveryMs, forgetAfterMs } = parts;
    const plan = { topics, monitor, saveEveryMs, forgetAfterMs, memory: commons.memory };
    const count = Math.min(settings.threads, Math.max(ticksPartitions, topics.partitions));
    const starts: StartLane[] = [];
    if (count <= MOST_WITH_MAIN_LANE) {
      // A main thread that has no lane never loads the model.
      const { Lane } = await import('./lanes/lane.js');
      starts.push((host) => new Lane(settings, plan, host));
    }
    const threads = Array.from({ length: count - starts.length }, () =>
      startThread(threadEntry, plan, connection.tokens),
    );
    starts.push(...(await Promise.all(threads)));
    return new GroupWork(settings, starts, board, parts);
  }

  private constructor(
    private readonly settings: WorkSettings,
    starts: StartLane[],
    private readonly board: BoardStage,
    private readonly parts: StageParts,
  ) {
    const { group: groupId, ticks, monitor, sessionTimeoutMs } = settings;
    const { brokers, topics, log } = parts;
    const results = createHash('sha256').update(`${ticks.topic} ${fingerprintOf(monitor)}`);
    const protocol = `regime-monitor-${results.digest('hex').slice(0, 12)}`;
    this.membership = new Membership(
      brokers,
      { groupId, topics: [ticks.topic, topics.bars], protocol, sessionTimeoutMs },
      log,
    );
    const seeEnd = (partition: number, end: number): void => this.seeEnd(partition, end);
    this.lanes = new Lanes(starts, { ...parts, board, offsets: this.membership, newVoice: settings.newVoice, seeEnd });
  }

  async run(): Promise<void> {
    await Promise.all([
      this.membership.run((assignment, unbroken) => this.take(assignment, unbroken)),
      this.lanes.run(),
      this.watchOtherPartitions(),
    ]);
  }

  private take(assignment: Assignment, unbroken: boolean): void {
    const { topic } = this.settings.ticks;
    const { topics, log } = this.parts;
    const share = { ticks: assignment.get(topic) ?? [], bars: assignment.get(topics.bars) ?? [] };
    const barsPartitions = Math.max(
      this.membership.partitionsOf(topics.bars),
      ...share.bars.map((number) => number + 1),
    );
    if (barsPartitions !== topics.partitions) throw grownError(topics.bars, topics.partitions, barsPartitions);
    log.info(`Working on partitions [${share.ticks}] of ${topic} and [${share.bars}] of ${topics.bars}.`, share);
    this.ownTicks = share.ticks;
    this.board.own(share.bars, unbroken);
    this.lanes.assign(share, unbroken);
  }

  private seeEnd(partition: number, end: number): void {
    this.stallWatch.see(partition, end, Date.now());
    this.parts.commons.steadyAtMs = this.stallWatch.steadyAtMs;
  }

  /** Whether the feed has stalled is a matter of the whole topic, of which other instances may have the busy part. */
  private async watchOtherPartitions(): Promise<void> {
    const { topic, idleClose } = this.settings.ticks;
    const { brokers } = this.parts;
    const reader = new Reader(brokers, topic);
    for (; idleClose && !brokers.closed.aborted; await sleep(WATCH_MS)) {
      const all = [...Array(this.membership.partitionsOf(topic)).keys()];
      const others = all.filter((number) => !this.ownTicks.includes(number));
      if (others.length === 0 || others.length === all.length) continue;
      for (const [number, end] of await reader.offsetsNow(others, 'end')) {
        if (typeof end === 'number') this.seeEnd(number, end);
      }
    }
  }
}
