// kafkajs's own decoder overflows the stack on a large batch, can let aborted records through, and does not say how far
// a response reaches when compaction has emptied it.
import type { Bytes } from '../bytes.js';
import { Encoder, type Node, send, versionFor } from '../kafkajs.js';

export interface FetchedPartition {
  partition: number;
  errorCode: number;
  highWatermark: number;
  /** Below the high watermark while a transaction is open. */
  lastStableOffset: number;
  aborted: { producerId: number; firstOffset: number }[];
  batches: Buffer;
}

export interface Fetched {
  throttleMs: number;
  errorCode: number;
  /** None from a broker that throttles us. */
  partitions: FetchedPartition[];
}

const KEY = 1;
const NONE = -1;
const READ_COMMITTED = 1;
const PARTITION_BYTES = 1 << 20;
/** A larger one is no faster, and once it is freed malloc keeps twice its size in reserve for every thread. */
const RESPONSE_BYTES = 2 << 20;

/** Version 4 is the first that knows transactions, and 10 the first that may carry zstd. */
export function fetchFrom(node: Node, topic: string, offsets: [number, number][], waitMs: number): Promise<Fetched> {
  const version = versionFor(node, KEY, 4, 10);
  const body = new Encoder().writeInt32(NONE).writeInt32(waitMs).writeInt32(1).writeInt32(RESPONSE_BYTES);
  body.writeInt8(READ_COMMITTED);
  if (version >= 7) body.writeInt32(0).writeInt32(NONE); // No session.
  body.writeInt32(1).writeString(topic).writeInt32(offsets.length);
  for (const [partition, offset] of offsets) {
    body.writeInt32(partition);
    if (version >= 9) body.writeInt32(NONE); // The leader's epoch.
    body.writeInt64(offset);
    if (version >= 5) body.writeInt64(NONE); // A follower's start.
    body.writeInt32(PARTITION_BYTES);
  }
  if (version >= 7) body.writeInt32(0); // No topics to forget.
  return send(node, { api: 'Fetch', key: KEY, version, body, read: (bytes) => readFetched(bytes, version) });
}

function readFetched(bytes: Bytes, version: number): Fetched {
  const throttleMs = bytes.int32();
  const errorCode = version >= 7 ? bytes.int16() : 0;
  if (version >= 7) bytes.skip(4); // The session.
  const topics = bytes.list(() => {
    bytes.skip(bytes.int16()); // The name: a request asks for one topic.
    return bytes.list(() => {
      const [partition, errorCode] = [bytes.int32(), bytes.int16()];
      const [highWatermark, stable] = [bytes.int64(), bytes.int64()];
      if (version >= 5) bytes.skip(8); // The log's start.
      const aborted = bytes.list(() => ({ producerId: bytes.int64(), firstOffset: bytes.int64() }));
      const batches = bytes.take(bytes.int32());
      const lastStableOffset = stable === NONE ? highWatermark : stable;
      return { partition, errorCode, highWatermark, lastStableOffset, aborted, batches };
    });
  });
  // Before version 8 the broker has done the waiting itself.
  return { throttleMs: version >= 8 ? throttleMs : 0, errorCode, partitions: topics.flat() };
}
