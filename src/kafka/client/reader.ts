import { committedRecords, type Records } from './committed-records.js';
import { errorOfCode, hangUp, type Nodes } from './kafkajs.js';
import { type Brokers, byLeader, Link, REQUEST_TIMEOUT_MS } from './link.js';
import { PartitionSetbacks } from './partition-setbacks.js';
import { fetchFrom } from './requests/fetch.js';
import { type Edge, listOffsets } from './requests/list-offsets.js';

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
  /** When the request left. Whatever had been written by then is counted in `written`. */
  askedAtMs: number;
  /** True if anything has failed since the partition's last batch. Its log may have changed meanwhile. */
  afterFault: boolean;
}

/** What one broker gave for the partitions that it was asked for. */
interface Answer {
  leader: string;
  batches: Batch[];
  errors: [number, unknown][];
  throttled?: { partitions: number[]; forMs: number };
}

/** The fetches on one set of connections. */
interface Fetches {
  nodes: Nodes;
  /** At most one for each broker, so that a quiet broker does not hold up a busy one. */
  leaders: Set<string>;
  answers: Answer[];
  /** The partitions whose last answer on these connections was a batch. */
  sound: Set<number>;
  onAnswer?: () => void;
}

const OFFSET_OUT_OF_RANGE = 1;
const OFFSETS_TIMEOUT_MS = 10_000;

/** Reads one topic at offsets that the caller keeps. It needs no group and commits nothing. */
export class Reader {
  /** When it last got further in a partition. */
  movedAtMs = 0;
  private readonly link: Link;
  private readonly setbacks: PartitionSetbacks;
  /** By partition, the checksums of batches that came damaged. */
  private readonly suspects = new Map<number, Set<number>>();
  private fetches?: Fetches;
  /** By broker, how many fetches it has been sent. */
  private readonly turns = new Map<string, number>();

  constructor(
    brokers: Brokers,
    readonly topic: string,
  ) {
    this.link = new Link(brokers);
    this.setbacks = new PartitionSetbacks(brokers.troubles, topic);
  }

  /**
   * The next answer for some of the partitions, each read from its offset; within `waitMs` if there is nothing to read.
   * An answer may be to an earlier call, so a caller who has moved an offset checks `from`. A partition that fails is
   * left out for a while and holds up no other, so there may be no batch at all.
   */
  poll(offsets: ReadonlyMap<number, number>, waitMs: number): Promise<Batch[]> {
    const { topic, setbacks } = this;
    return this.link.askAbout(topic, async (nodes) => {
      if (this.fetches?.nodes !== nodes) this.fetches = { nodes, leaders: new Set(), answers: [], sound: new Set() };
      const { fetches } = this;
      setbacks.keepOnly(offsets);
      if (setbacks.takeRetry()) await nodes.refreshMetadata();
      const { led, unled } = byLeader(nodes, topic, setbacks.rested(offsets.keys()));
      for (const [leader, partitions] of led) {
        if (fetches.leaders.has(leader)) continue;
        this.start(fetches, leader, new Map(partitions.map((one) => [one, offsets.get(one) as number])), waitMs);
      }
      this.noteErrors(fetches, unled);
      const answer = await nextAnswer(fetches, setbacks.restMs);
      return answer ? this.open(fetches, answer) : [];
    });
  }

  /** For a caller who stops polling: the failures of its partitions are no longer a trouble. */
  rest(): void {
    this.setbacks.keepOnly(new Map());
  }

  close(): void {
    this.rest();
    this.link.close();
  }

  /** One partition from an offset, or from its oldest record if that is gone, until a batch reaches the end. */
  async *scan(partition: number, from: number): AsyncGenerator<Batch> {
    for (let next = from; ; ) {
      const [batch] = await this.poll(new Map([[partition, next]]), 0);
      if (batch?.partition !== partition || batch.from !== next) continue;
      if (batch.outOfRange) {
        next = await this.offset(partition, 'oldest');
        continue;
      }
      yield batch;
      next = batch.next;
      if (next >= batch.end) return;
    }
  }

  offset(partition: number, edge: Edge): Promise<number> {
    return this.link.askAbout(this.topic, async (nodes) => {
      const offset = (await this.askLeaders(nodes, [partition], edge)).get(partition);
      if (typeof offset !== 'number') throw offset;
      return offset;
    });
  }

  /** Unlike `offset`, it waits for no partition: one that cannot be served now has its error. */
  offsetsNow(partitions: number[], edge: Edge): Promise<Map<number, number | Error>> {
    return this.link.askAbout(this.topic, async (nodes) => {
      const offsets = await this.askLeaders(nodes, partitions, edge);
      if ([...offsets.values()].some((offset) => offset instanceof Error)) await nodes.refreshMetadata();
      return offsets;
    });
  }

  private async askLeaders(nodes: Nodes, wanted: number[], edge: Edge): Promise<Map<number, number | Error>> {
    const { led, unled } = byLeader(nodes, this.topic, wanted);
    const ask = async (nodeId: string, partitions: number[]): Promise<[number, number | Error][]> =>
      listOffsets(await nodes.findBroker({ nodeId }), this.topic, partitions, edge);
    const answers = Array.from(led, ([leader, partitions]) =>
      orHangUp(nodes, leader, ask(leader, partitions), OFFSETS_TIMEOUT_MS).catch((error) =>
        partitions.map((partition): [number, Error] => [partition, error]),
      ),
    );
    return new Map([...unled, ...(await Promise.all(answers)).flat()]);
  }

  private async start(fetches: Fetches, leader: string, offsets: Map<number, number>, waitMs: number): Promise<void> {
    const { nodes } = fetches;
    fetches.leaders.add(leader);
    const answer = await orHangUp(nodes, leader, this.fetch(nodes, leader, offsets, waitMs), REQUEST_TIMEOUT_MS).catch(
      (error): Answer => ({ leader, batches: [], errors: Array.from(offsets.keys(), (one) => [one, error]) }),
    );
    fetches.answers.push(answer);
    fetches.onAnswer?.();
  }

  private open(fetches: Fetches, { leader, batches, errors, throttled }: Answer): Batch[] {
    fetches.leaders.delete(leader);
    this.noteErrors(fetches, errors);
    if (throttled) this.setbacks.throttle(throttled.partitions, throttled.forMs);
    for (const batch of batches) {
      batch.afterFault = !fetches.sound.has(batch.partition);
      fetches.sound.add(batch.partition);
      this.setbacks.end(batch.partition);
      if (batch.next > batch.from) this.movedAtMs = Date.now();
    }
    return batches;
  }

  private noteErrors({ sound }: Fetches, errors: Iterable<[number, unknown]>): void {
    for (const [partition, error] of errors) {
      sound.delete(partition);
      this.setbacks.note(partition, error);
    }
  }

  private async fetch(nodes: Nodes, leader: string, offsets: Map<number, number>, waitMs: number): Promise<Answer> {
    const node = await nodes.findBroker({ nodeId: leader });
    const wanted = [...offsets];
    // A full response has no records of the last partitions, so they take turns at being first.
    const turn = this.turns.get(leader) ?? 0;
    this.turns.set(leader, turn + 1);
    wanted.push(...wanted.splice(0, turn % wanted.length));
    const askedAtMs = Date.now();
    const { errorCode, throttleMs, partitions } = await fetchFrom(node, this.topic, wanted, waitMs);
    if (errorCode !== 0) throw errorOfCode(errorCode);
    const answer: Answer = { leader, batches: [], errors: [] };
    if (partitions.length === 0) answer.throttled = { partitions: [...offsets.keys()], forMs: throttleMs };
    for (const fetched of partitions) {
      const { partition, errorCode, lastStableOffset: end, highWatermark: written } = fetched;
      const outOfRange = errorCode === OFFSET_OUT_OF_RANGE;
      const from = offsets.get(partition) as number;
      const suspects = this.suspects.get(partition) ?? new Set();
      this.suspects.set(partition, suspects);
      try {
        if (errorCode !== 0 && !outOfRange) throw errorOfCode(errorCode);
        const read = await committedRecords(fetched, from, suspects);
        answer.batches.push({ ...read, partition, from, outOfRange, end, written, askedAtMs, afterFault: false });
      } catch (error) {
        answer.errors.push([partition, error]);
      }
    }
    return answer;
  }
}

/** Undefined if none has come in time. */
async function nextAnswer(fetches: Fetches, withinMs: number | undefined): Promise<Answer | undefined> {
  if (fetches.answers.length === 0) {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      fetches.onAnswer = resolve;
      if (withinMs !== undefined) timer = setTimeout(resolve, withinMs);
    });
    clearTimeout(timer);
  }
  return fetches.answers.shift();
}

/** A broker that fails loses its connections, and those to the others are kept. */
function orHangUp<T>(nodes: Nodes, leader: string, request: Promise<T>, timeoutMs: number): Promise<T> {
  let timer: NodeJS.Timeout;
  const silence = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`broker ${leader} gives no answer`)), timeoutMs).unref();
  });
  return Promise.race([request, silence])
    .catch((error) => {
      hangUp(nodes, leader);
      throw error;
    })
    .finally(() => clearTimeout(timer));
}
