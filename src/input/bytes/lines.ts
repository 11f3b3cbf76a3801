import { InputError } from '../../errors.js';
import { MAX_RECORD_BYTES, mebibytes } from '../limits.js';
import type { Source } from './source.js';

export const LF = 0x0a;
export const CR = 0x0d;

/** Cuts a source at line ends. Only the last block can lack one, and then it is a single line. */
export async function* lineBlocks(source: Source): AsyncGenerator<Buffer> {
  let pending: Buffer[] = [];
  let pendingBytes = 0;
  for await (const chunk of source.chunks()) {
    const firstEnd = chunk.indexOf(LF);
    if (pendingBytes + (firstEnd < 0 ? chunk.length : firstEnd) > MAX_RECORD_BYTES) {
      throw new InputError(
        `${source.name} has a line of over ${mebibytes(MAX_RECORD_BYTES)}, which is the limit. Give a file with a tick on each line.`,
      );
    }
    const end = chunk.lastIndexOf(LF) + 1;
    if (end > 0) {
      // A disk's large chunks are not copied whole. A stream's blocks stay whole, since they are sampled by the block.
      const copied = source.disk ? firstEnd + 1 : end;
      yield Buffer.concat([...pending, chunk.subarray(0, copied)]);
      if (copied < end) yield chunk.subarray(copied, end);
      pending = [];
      pendingBytes = 0;
    }
    pending.push(chunk.subarray(end));
    pendingBytes += chunk.length - end;
  }
  const isPreview = source.pipe?.flowing === false;
  if (pendingBytes > 0 && !isPreview) yield Buffer.concat(pending);
}

/** Just past the line that holds `at`. */
export const lineEnd = (block: Buffer, at: number): number => block.indexOf(LF, at) + 1 || block.length;

export function linesOf(block: Buffer): Buffer[] {
  const lines: Buffer[] = [];
  for (let at = 0; at < block.length; at += lines[lines.length - 1].length)
    lines.push(block.subarray(at, lineEnd(block, at)));
  return lines;
}
