import { committedRecords, decodeFetchResponse, type Records } from './fetch-response.js';
import { errorOfCode, fetchRequest, type Nodes } from './kafkajs.js';
import { type Brokers, byLeader, Link, REQUEST_TIMEOUT_MS } from './link.js';

/** What one partition gave to one request. It may hold no record. */
export interface Batch extends Records {
  partition: number;
  /** The offset that was asked for. */
  from: number;
  /** True if the partition has no such offset: it has expired, or lies past the end. */
  outOfRange: boolean;
  /** The end of what could be read. */
  end: number;
  /** The end of what had been written, which lies further while a transaction is open. */
  written: number;
  /** When the request left. Whatever had been written by then is counted in `end`. */
  askedAtMs: number;
}

const OFFSET_OUT_OF_RANGE = 1;
const PARTITION_BYTES = 1 << 20;
const RESPONSE_BYTES = 16 << 20;

type Answer = { leader: string } & ({ batches: Batch[] } | { error: unknown });

/** The fetches on one set of connections. */
interface Fetches {
  nodes: Nodes;
  /** At most one for each broker, so that a quiet broker does not hold up a busy one. */
  leaders: Set<string>;
  answers: Answer[];
  onAnswer?: () => void;
}

/** Reads one topic at offsets that the caller keeps. It needs no group and commits nothing. */
export class Reader {
  private readonly link: Link;
  private fetches?: Fetches;
  /** Each broker has a clock of its own, or the answers of the others would hide that it fails. */
  private readonly failing = new Map<string, { sinceMs: number }>();
  private turn = 0;

  constructor(
    private readonly brokers: Brokers,
    readonly topic: string,
  ) {
    this.link = new Link(brokers);
  }

  /**
   * The next answer for some of the partitions, each read from its offset; within `waitMs` if there is nothing to read.
   * An answer may be to an earlier call, so a caller who has moved an offset checks `from`.
   */
  poll(offsets: ReadonlyMap<number, number>, waitMs: number): Promise<Batch[]> {
    return this.link.askAbout(this.topic, async (nodes) => {
      if (this.fetches?.nodes !== nodes) this.fetches = { nodes, leaders: new Set(), answers: [] };
      const { fetches } = this;
      const led = byLeader(nodes, this.topic, offsets.keys());
      this.wantOnly(led.map(([leader]) => leader));
      for (const [leader, partitions] of led) {
        if (fetches.leaders.has(leader)) continue;
        const asked = new Map([...offsets].filter(([partition]) => partitions.includes(partition)));
        this.start(fetches, leader, this.fetch(nodes, leader, asked, waitMs));
      }
      if (fetches.answers.length === 0) {
        await new Promise<void>((resolve) => {
          fetches.onAnswer = resolve;
        });
      }
      const answer = fetches.answers.shift() as Answer;
      fetches.leaders.delete(answer.leader);
      return this.open(answer);
    });
  }

  /** The failures of any other broker are no longer this reader's trouble. */
  wantOnly(leaders: string[]): void {
    for (const leader of this.failing.keys()) if (!leaders.includes(leader)) this.absolve(leader);
  }

  /** One partition from an offset, or from its oldest record if that is gone, until a batch reaches the end. */
  async *scan(partition: number, from: number): AsyncGenerator<Batch> {
    for (let next = from; ; ) {
      const [batch] = await this.poll(new Map([[partition, next]]), 0);
      // A broker that throttles us answers with no partition, and kafkajs then delays the next request.
      if (batch === undefined) continue;
      if (batch.outOfRange) {
        next = await this.offset(partition, 'oldest');
        continue;
      }
      yield batch;
      next = batch.next;
      if (next >= batch.end) return;
    }
  }

  offset(partition: number, which: 'oldest' | 'end'): Promise<number> {
    return this.link.askAbout(this.topic, async (nodes) => {
      const query = { topic: this.topic, partitions: [{ partition }], fromBeginning: which === 'oldest' };
      const [{ partitions }] = await nodes.fetchTopicsOffset([query]);
      return Number(partitions[0].offset);
    });
  }

  private start(fetches: Fetches, leader: string, batches: Promise<Batch[]>): void {
    const settle = (answer: Answer): void => {
      clearTimeout(timer);
      fetches.answers.push(answer);
      fetches.onAnswer?.();
    };
    const silence = (): void => settle({ leader, error: new Error(`broker ${leader} gives no answer`) });
    const timer = setTimeout(silence, REQUEST_TIMEOUT_MS).unref();
    fetches.leaders.add(leader);
    batches.then(
      (batches) => settle({ leader, batches }),
      (error) => settle({ leader, error }),
    );
  }

  /** A failure ends the connections, and with them every fetch under way. */
  private open(answer: Answer): Batch[] {
    const { leader } = answer;
    if ('batches' in answer) {
      this.absolve(leader);
      return answer.batches;
    }
    const nowMs = Date.now();
    const failure = this.failing.get(leader) ?? { sinceMs: nowMs };
    this.failing.set(leader, failure);
    this.brokers.failed(failure, answer.error, `the topic ${this.topic}`, nowMs - failure.sinceMs);
    throw answer.error;
  }

  private absolve(leader: string): void {
    const failure = this.failing.get(leader);
    if (failure) this.brokers.answered(failure);
    this.failing.delete(leader);
  }

  private async fetch(nodes: Nodes, leader: string, offsets: Map<number, number>, waitMs: number): Promise<Batch[]> {
    const broker = await nodes.findBroker({ nodeId: leader });
    const wanted = [...offsets].map(([partition, offset]) => ({
      partition,
      fetchOffset: String(offset),
      maxBytes: PARTITION_BYTES,
    }));
    // A full response leaves out the last partitions, so they take turns at being first.
    wanted.push(...wanted.splice(0, this.turn++ % wanted.length));
    const topics = [{ topic: this.topic, partitions: wanted }];
    const askedAtMs = Date.now();
    const response = await broker.connectionPool.send({
      request: fetchRequest({ replicaId: -1, maxWaitTime: waitMs, minBytes: 1, maxBytes: RESPONSE_BYTES, topics }),
      response: { decode: decodeFetchResponse, parse: (decoded) => decoded },
    });
    if (response.errorCode !== 0) throw errorOfCode(response.errorCode);
    const batches: Batch[] = [];
    for (const answer of response.partitions) {
      const { partition, errorCode, lastStableOffset: end, highWatermark } = answer;
      const outOfRange = errorCode === OFFSET_OUT_OF_RANGE;
      if (errorCode !== 0 && !outOfRange) throw errorOfCode(errorCode);
      const from = offsets.get(partition) as number;
      const read = await committedRecords(answer, from);
      batches.push({ ...read, partition, from, outOfRange, end, written: highWatermark, askedAtMs });
    }
    return batches;
  }
}
