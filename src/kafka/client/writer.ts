import { produceExchange } from './kafkajs.js';
import { type Brokers, byLeader, Link } from './link.js';
import { encodeBatch, type NewRecord, recordBytes } from './record-batch.js';

export type { NewRecord };

/** A broker takes 1 MiB in a batch unless told otherwise. No single value may be larger than this. */
export const MAX_VALUE_BYTES = 900_000;
const REPLICAS_TIMEOUT_MS = 25_000;

interface Pile {
  round: number;
  bytes: number;
  records: NewRecord[];
}

/** Writes to one topic, in order within each partition. */
export class Writer {
  private readonly link: Link;
  private last: Promise<void> = Promise.resolve();

  constructor(
    brokers: Brokers,
    readonly topic: string,
  ) {
    this.link = new Link(brokers);
  }

  /**
   * Resolves when these records and all earlier ones are acknowledged. After a fault some may be written twice, but a
   * record never comes before the first copy of an earlier one.
   */
  write(records: NewRecord[]): Promise<void> {
    this.last = this.last.then(async () => {
      for (const round of rounds(records)) await this.send(round);
    });
    return this.last;
  }

  private async send(piles: Map<number, Pile>): Promise<void> {
    await this.link.askAbout(this.topic, (nodes) =>
      Promise.all(
        byLeader(nodes, this.topic, piles.keys()).map(async ([nodeId, led]) => {
          const batches = led.map((partition): [number, Buffer] => {
            const { records, bytes } = piles.get(partition) as Pile;
            return [partition, encodeBatch(records, bytes, Date.now())];
          });
          const broker = await nodes.findBroker({ nodeId });
          await broker.connectionPool.send(produceExchange(this.topic, batches, REPLICAS_TIMEOUT_MS));
          for (const partition of led) piles.delete(partition);
        }),
      ),
    );
  }
}

/** Cuts records into rounds, each with at most one batch for a partition, and no batch too large. */
function rounds(records: NewRecord[]): Map<number, Pile>[] {
  const result: Map<number, Pile>[] = [];
  const open = new Map<number, Pile>();
  for (const record of records) {
    const bytes = recordBytes(record);
    let pile = open.get(record.partition);
    if (!pile || pile.bytes + bytes > MAX_VALUE_BYTES) {
      pile = { round: pile ? pile.round + 1 : 0, bytes: 0, records: [] };
      open.set(record.partition, pile);
      result[pile.round] ??= new Map();
      result[pile.round].set(record.partition, pile);
    }
    pile.bytes += bytes;
    pile.records.push(record);
  }
  return result;
}
