// Kafka's Fetch response (version 10). kafkajs's own decoder overflows the stack on a large batch, can let aborted
// records through, and does not say how far a response reaches when compaction has emptied it.
import { messageOf, RegimeMonitorError } from '../../errors.js';
import { Bytes, int64At } from './bytes.js';
import { decompress } from './codecs.js';
import { AT, ATTRIBUTE, MAGIC, type OpenedBatch, recordsIn, type StoredRecord } from './record-batch.js';

export interface PartitionResponse {
  partition: number;
  errorCode: number;
  highWatermark: number;
  /** Below the high watermark while a transaction is open. */
  lastStableOffset: number;
  aborted: { producerId: number; firstOffset: number }[];
  batches: Buffer;
}

export interface Records {
  /** For one pass. They are decoded as they are taken, since a whole response as objects keeps the collector busy. */
  records: Iterable<StoredRecord>;
  /** The offset to read next: past commit markers, aborted records and whatever compaction took. */
  next: number;
  /** Batches that could not be opened. */
  unreadable: { offset: number; cause: string }[];
}

export function decodeFetchResponse(buffer: Buffer): {
  clientSideThrottleTime: number;
  errorCode: number;
  partitions: PartitionResponse[];
} {
  const bytes = new Bytes(buffer);
  const clientSideThrottleTime = bytes.int32();
  const errorCode = bytes.int16();
  bytes.skip(4); // The session.
  const topics = bytes.list(() => {
    bytes.skip(bytes.int16()); // The name: a request asks for one topic.
    return bytes.list(() => {
      const [partition, errorCode] = [bytes.int32(), bytes.int16()];
      const [highWatermark, lastStableOffset] = [bytes.int64(), bytes.int64()];
      bytes.skip(8); // The log's start.
      const aborted = bytes.list(() => ({ producerId: bytes.int64(), firstOffset: bytes.int64() }));
      const batches = bytes.take(bytes.int32());
      return { partition, errorCode, highWatermark, lastStableOffset, aborted, batches };
    });
  });
  return { clientSideThrottleTime, errorCode, partitions: topics.flat() };
}

/** The committed records from an offset on. */
export async function committedRecords({ batches, aborted }: PartitionResponse, from: number): Promise<Records> {
  const opened: OpenedBatch[] = [];
  const result: Records = { records: recordsIn(opened, from), next: from, unreadable: [] };
  const toAbort = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<number>();
  for (const batch of wholeBatches(batches)) {
    const offset = int64At(batch, 0);
    const attributes = batch.readInt16BE(AT.attributes);
    const producerId = int64At(batch, AT.producer);
    result.next = Math.max(result.next, offset + batch.readInt32BE(AT.lastDelta) + 1);
    while (toAbort.length > 0 && toAbort[toAbort.length - 1].firstOffset < result.next) {
      aborting.add(toAbort[toAbort.length - 1].producerId);
      toAbort.pop();
    }
    if (attributes & ATTRIBUTE.control) {
      aborting.delete(producerId);
    } else if (!(attributes & ATTRIBUTE.transactional && aborting.has(producerId))) {
      try {
        const codec = attributes & ATTRIBUTE.codec;
        const body = batch.subarray(AT.records);
        opened.push({ batch, body: codec === 0 ? body : await decompress(codec, body) });
      } catch (error) {
        // A codec that is not installed is no fault of the data, which must not be skipped for it.
        if (/MODULE_NOT_FOUND|native binding/.test(`${(error as NodeJS.ErrnoException).code} ${error}`)) {
          throw new RegimeMonitorError(`A codec cannot be loaded: ${messageOf(error)}. Install the package again.`);
        }
        result.unreadable.push({ offset, cause: messageOf(error) });
      }
    }
  }
  return result;
}

/** A response may end in the middle of a batch. */
function* wholeBatches(buffer: Buffer): Generator<Buffer> {
  for (let start = 0; start + AT.magic < buffer.length; ) {
    const end = start + AT.length + 4 + buffer.readInt32BE(start + AT.length);
    if (end > buffer.length) return;
    if (buffer[start + AT.magic] !== MAGIC) {
      throw new RegimeMonitorError(
        'The topic holds records older than Kafka 0.11. Start after them: a new --group with --from latest.',
      );
    }
    yield buffer.subarray(start, end);
    start = end;
  }
}
