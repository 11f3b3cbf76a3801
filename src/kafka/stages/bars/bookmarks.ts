import type { Batch } from '../../client/reader.js';
import type { StoredRecord } from '../../client/record-batch.js';

/** A record that was read. With no checksum, only its offset is known, and whatever is found there is taken for it. */
type Mark = [offset: number, checksum: number | null];

/** How a partition stands to what was read of it. */
export type LogVerdict = { log: 'same' } | { log: 'cut back'; soundTo: number } | { log: 'replaced' };

/**
 * Some of the records that were read from a partition, ever fewer further back. An offset alone says nothing once a
 * topic has been created again or its log cut back, so after any break in the reading these are looked up, newest first.
 * That needs nothing of the brokers, and finds no fault with a copy of the topic that keeps its offsets.
 */
export class Bookmarks {
  private readonly marks: Mark[];
  /** While in doubt: how many of the newest marks have not been found, and whether any was disproved. */
  private search?: { passed: number; hasChanged: boolean };

  /** `saved` is what `toString` gave, and `next` the offset to go on from. */
  constructor(saved: string | undefined, next: number) {
    this.marks = parseMarks(saved) ?? (next > 0 ? [[next - 1, null]] : []);
  }

  /** The offset to look up, while in doubt. */
  get probe(): number | undefined {
    return this.search && this.marks[this.marks.length - 1 - this.search.passed]?.[0];
  }

  get isEmpty(): boolean {
    return this.marks.length === 0;
  }

  add(record: StoredRecord): void {
    const { marks } = this;
    if (record.offset <= (marks.at(-1)?.[0] ?? -1)) return;
    if (marks[0]?.[1] === null) marks.shift();
    marks.push([record.offset, record.checksum]);
    // A gap between two marks may be as wide as it is far from the newest.
    for (let at = marks.length - 3; at > 0; at--) {
      const [before, after] = [marks[at - 1][0], marks[at + 1][0]];
      if (after - before <= record.offset - after) marks.splice(at, 1);
    }
  }

  /** `hasChanged` if that much is certain already. */
  doubt(hasChanged = false): void {
    if (!this.isEmpty) this.search ??= { passed: 0, hasChanged };
  }

  /** Takes the answer to `probe`; `oldest` is needed if that was out of range. Undefined while the search goes on. */
  judge(batch: Batch, oldest = 0): LogVerdict | undefined {
    const { marks, search } = this;
    if (search === undefined) return undefined;
    const mark = marks[marks.length - 1 - search.passed];
    const [offset, checksum] = mark;
    const [record] = batch.records;
    const isThere = record?.offset === offset;
    if (isThere && (checksum === null ? !search.hasChanged : checksum === record.checksum)) {
      mark[1] = record.checksum;
      return this.conclude(search.hasChanged ? { log: 'cut back', soundTo: offset + 1 } : { log: 'same' });
    }
    // Other partitions may have filled the response, or a new leader may not show its last records yet.
    if (!batch.outOfRange && batch.next === offset && (offset < batch.end || !search.hasChanged)) return undefined;
    // A record that expired or was compacted away proves nothing.
    const hasExpired = offset < oldest;
    search.hasChanged ||= batch.outOfRange ? !hasExpired : isThere || (batch.startsUncommitted && checksum !== null);
    if (!hasExpired && ++search.passed < marks.length) return undefined;
    return this.conclude({ log: search.hasChanged ? 'replaced' : 'same' });
  }

  toString(): string {
    return JSON.stringify(this.marks);
  }

  private conclude(verdict: LogVerdict): LogVerdict {
    if (verdict.log === 'replaced') this.marks.length = 0;
    if (verdict.log === 'cut back') this.marks.length -= this.search?.passed ?? 0;
    this.search = undefined;
    return verdict;
  }
}

function parseMarks(text: string | undefined): Mark[] | undefined {
  try {
    const marks: Mark[] = JSON.parse(text ?? '');
    return marks.length > 0 && marks.every(([offset]) => Number.isInteger(offset)) ? marks : undefined;
  } catch {
    return undefined;
  }
}
