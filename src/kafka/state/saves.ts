import { randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import { gunzipSync, gzip } from 'node:zlib';
import type { Log } from '../../log.js';
import type { Brokers } from '../client/link.js';
import { Reader } from '../client/reader.js';
import { MAX_VALUE_BYTES, type NewRecord, Writer } from '../client/writer.js';
import { sweepAfterDropping, sweepAfterReading } from '../heap.js';
import { checkedHeaders, FORMAT_HEADER } from '../records/format.js';

/** Some state, and the next offset to read after it. */
export interface Save {
  name: string;
  offset: number;
  /** Text is compressed. Bytes are mostly returns, which do not compress. */
  content: string | Uint8Array;
  /** A short text that goes in a header, where a version that does not know of it takes no notice. */
  note?: string;
}

/** The save that counts for a name. `content` is null if it is damaged. */
export interface Loaded<Content = Buffer> {
  offset: number;
  content: Content | null;
  note?: string;
}

export interface StateTopic {
  reader: Reader;
  writer: Writer;
}

export function stateTopic(brokers: Brokers, topic: string): StateTopic {
  return { reader: new Reader(brokers, topic), writer: new Writer(brokers, topic) };
}

/** One writing of a save. */
interface Version {
  name: string;
  offset: number;
  keys: Set<string>;
  whole: boolean;
}

type Read<Content> = Version & { chunks: Buffer[]; content: Content | null; size: number; note?: string };

/** Makes what is kept of a save. It is called also for some that will not count, so it must not act or throw. */
type Open<Content> = (name: string, bytes: Buffer) => Content;

type Key = [name: string, offset: number, id: string, chunk: number, chunks: number];

/**
 * The saves in one partition of the state topic.
 *
 * Every writing has keys of its own, and is deleted only once a later one is whole. Of those that are whole, the one
 * with the greatest offset counts. So neither a crash between two chunks nor a late write from a frozen process can
 * take a good save away, whatever compaction does meanwhile.
 */
export class Saves {
  private readonly versions = new Map<string, Version[]>();
  private superseded: string[] = [];

  private constructor(
    private readonly writer: Writer,
    private readonly partition: number,
  ) {}

  static load(topic: StateTopic, partition: number, log: Log): Promise<[Saves, Map<string, Loaded>]> {
    return Saves.loadAs((_, bytes) => bytes, topic, partition, log);
  }

  /** Opens each save as it is read, so that the bytes of all are never in memory at once. */
  static async loadAs<Content>(
    open: Open<Content>,
    topic: StateTopic,
    partition: number,
    log: Log,
  ): Promise<[Saves, Map<string, Loaded<Content>>]> {
    const saves = new Saves(topic.writer, partition);
    const loaded = new Map<string, Loaded<Content>>();
    for (const { chunks, content, size, note, ...version } of await readVersions(open, topic.reader, partition, log)) {
      const { name, offset, whole } = version;
      saves.versions.set(name, [...(saves.versions.get(name) ?? []), version]);
      if (whole && offset >= (loaded.get(name)?.offset ?? 0)) loaded.set(name, { offset, content, note });
    }
    return [saves, loaded];
  }

  async write(saves: Save[]): Promise<void> {
    const records = await Promise.all(saves.map((save) => this.recordsOf(save)));
    await this.writer.write(records.flat());
    saves.forEach(({ name, offset }, position) => {
      // A part of a later save may be one that another process is still writing.
      const isKept = (version: Version): boolean => !version.whole && version.offset > offset;
      const known = this.versions.get(name) ?? [];
      for (const version of known) if (!isKept(version)) this.superseded.push(...version.keys);
      const keys = new Set(records[position].map(({ key }) => key as string));
      this.versions.set(name, [...known.filter(isKept), { name, offset, keys, whole: true }]);
    });
  }

  /** Deletes what `write` has replaced. */
  async retire(): Promise<void> {
    const { partition, superseded } = this;
    this.superseded = [];
    await this.writer.write(superseded.map((key) => ({ partition, key, value: null, headers: FORMAT_HEADER })));
  }

  private async recordsOf({ name, offset, content, note }: Save): Promise<NewRecord[]> {
    // Even with no compression, gzip gives a checksum.
    const bytes = await promisify(gzip)(content, { level: typeof content === 'string' ? 1 : 0, chunkSize: 1 << 18 });
    const id = randomBytes(6).toString('base64url');
    const chunks = Math.ceil(bytes.length / MAX_VALUE_BYTES);
    return Array.from({ length: chunks }, (_, chunk) => ({
      partition: this.partition,
      key: JSON.stringify([name, offset, id, chunk, chunks] satisfies Key),
      value: bytes.subarray(chunk * MAX_VALUE_BYTES, (chunk + 1) * MAX_VALUE_BYTES),
      headers: note === undefined ? FORMAT_HEADER : { ...FORMAT_HEADER, note },
    }));
  }
}

/** The versions that have not been deleted, in the order of their writing. */
async function readVersions<Content>(
  open: Open<Content>,
  reader: Reader,
  partition: number,
  log: Log,
): Promise<Read<Content>[]> {
  const versions = new Map<string, Read<Content>>();
  let strays = 0;
  for await (const { records, unreadable } of reader.scan(partition, 0)) {
    for (const { offset, cause } of unreadable) {
      log.warn(
        `The batch at ${reader.topic} partition ${partition} offset ${offset} is damaged (${cause}). Going on without it.`,
      );
    }
    let droppedBytes = 0;
    for (const record of records) {
      const note = checkedHeaders(record, reader.topic).get('note');
      const text = String(record.key);
      const key = parseKey(text);
      if (key === undefined) {
        strays++;
        continue;
      }
      const [name, offset, id, chunk, chunks] = key;
      const version: Read<Content> = versions.get(id) ?? {
        name,
        offset,
        keys: new Set(),
        whole: false,
        chunks: [],
        content: null,
        size: 0,
        note,
      };
      const { value } = record;
      // A write that was tried again.
      if (value !== null && version.keys.has(text)) continue;
      if (value === null) version.keys.delete(text);
      else version.keys.add(text);
      if (value !== null) version.chunks[chunk] = value;
      version.whole = version.keys.size === chunks;
      const bytes = version.whole ? unpack(version.chunks.splice(0)) : null;
      droppedBytes += version.size;
      version.size = bytes?.length ?? 0;
      version.content = bytes && open(name, bytes);
      if (version.keys.size > 0) versions.set(id, version);
      else versions.delete(id);
      sweepAfterReading(value?.length ?? 0);
    }
    await sweepAfterDropping(droppedBytes);
  }
  if (strays > 0)
    log.warn(`Ignoring ${strays} records in ${reader.topic} partition ${partition} that are no saved state.`);
  return [...versions.values()];
}

function parseKey(text: string): Key | undefined {
  try {
    const [name, offset, id, chunk, chunks]: Key = JSON.parse(text);
    const sound = typeof name === 'string' && [offset, chunk, chunks].every(Number.isInteger) && chunk < chunks;
    return sound ? [name, offset, id, chunk, chunks] : undefined;
  } catch {
    return undefined;
  }
}

function unpack(chunks: Buffer[]): Buffer | null {
  try {
    const bytes = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    return gunzipSync(bytes, { chunkSize: Math.max(bytes.length, 1 << 14) });
  } catch {
    return null;
  }
}

/** The content of a save that was written as JSON. Undefined if there is none, or it is damaged. */
export function parsed<T>(save: Loaded<unknown> | undefined): T | undefined {
  try {
    return save?.content ? JSON.parse(String(save.content)) : undefined;
  } catch {
    return undefined;
  }
}
