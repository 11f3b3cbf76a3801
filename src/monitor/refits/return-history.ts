import { BLOCK_RETURNS, blockEnd, packBlock, unpackBlock } from './return-blocks.js';

/** Room past what must be kept, so that old blocks are moved out only now and then. */
const SLACK = 1.04;
/** A restored history has mostly stopped growing. */
const RESTORED_SLACK = 1.01;

/** It shares arrays with the history, so encode it before the next return. */
export interface ReturnHistorySnapshot {
  count: number;
  length: number;
  blocks: Uint8Array;
  recent: Float64Array;
}

/** A symbol's latest returns: many as 32-bit floats for refits, and the last few in full for the index window. */
export class ReturnHistory {
  /** How many returns there have been, including those no longer kept. */
  count = 0;
  private length = 0;
  /** The latest returns, each followed by its price. */
  private readonly recent: Float64Array;
  private recentCount = 0;
  /** Those before them, packed from `start` to `end`. */
  private blocks = Buffer.alloc(0);
  private blockCount = 0;
  private start = 0;
  private end = 0;

  constructor(
    private readonly keep: number,
    private readonly keepExact: number,
  ) {
    this.recent = new Float64Array(2 * (keepExact + BLOCK_RETURNS));
  }

  /** With the price that it led to, a return takes less room. */
  push(value: number, price = Number.NaN): void {
    if (2 * this.recentCount === this.recent.length) this.packOldest();
    this.recent[2 * this.recentCount] = value;
    this.recent[2 * this.recentCount++ + 1] = price;
    this.length = Math.min(this.length + 1, this.keep);
    this.count++;
  }

  /** Puts older returns before the first. Only for a history that has dropped none. */
  prepend(older: readonly { value: number; price: number }[]): void {
    const known = this.latest(this.length);
    this.count = this.length = this.recentCount = this.blockCount = this.start = this.end = 0;
    for (const { value, price } of older) this.push(value, price);
    for (const value of known) this.push(value);
  }

  /** Up to `size` returns that end with return number `last`. */
  endingAt(last: number, size: number): Float32Array {
    const { blocks, blockCount, recent, recentCount } = this;
    const later = Math.min(this.count - last, this.length);
    const wanted = Math.min(size + later, this.length);
    const unpacked = Math.ceil(Math.max(0, wanted - recentCount) / BLOCK_RETURNS);
    const returns = new Float32Array(unpacked * BLOCK_RETURNS + recentCount);
    for (let block = unpacked - blockCount, at = this.start; block < unpacked; block++, at = blockEnd(blocks, at)) {
      if (block >= 0) unpackBlock(blocks, at, returns, block * BLOCK_RETURNS);
    }
    for (let i = 0; i < recentCount; i++) returns[unpacked * BLOCK_RETURNS + i] = recent[2 * i];
    return returns.subarray(returns.length - wanted, returns.length - later);
  }

  /** The last `size` returns, oldest first, in full precision as far as that is kept. */
  latest(size: number): number[] {
    const exact = Math.min(size, this.keepExact, this.recentCount);
    const returns = size > exact ? Array.from(this.endingAt(this.count - exact, size - exact)) : [];
    for (let i = this.recentCount - exact; i < this.recentCount; i++) returns.push(this.recent[2 * i]);
    return returns;
  }

  snapshot(): ReturnHistorySnapshot {
    const { count, length, blocks, recent } = this;
    return {
      count,
      length,
      blocks: blocks.subarray(this.start, this.end),
      recent: recent.subarray(0, 2 * this.recentCount),
    };
  }

  /** Into a history that is still empty. */
  restore({ count, length, blocks, recent }: ReturnHistorySnapshot): void {
    this.append(blocks, RESTORED_SLACK);
    for (let at = 0; at < this.end; at = blockEnd(this.blocks, at)) this.blockCount++;
    for (let i = 0; i < recent.length; i += 2) this.push(recent[i], recent[i + 1]);
    this.count = count;
    this.length = Math.min(length, this.keep);
  }

  private packOldest(): void {
    this.recentCount -= BLOCK_RETURNS;
    for (; this.blockCount * BLOCK_RETURNS + this.recentCount >= this.keep && this.blockCount > 0; this.blockCount--) {
      this.start = blockEnd(this.blocks, this.start);
    }
    this.append(packBlock(this.recent));
    this.blockCount++;
    this.recent.copyWithin(0, 2 * BLOCK_RETURNS);
  }

  private append(bytes: Uint8Array, slack = SLACK): void {
    const { blocks, start, end } = this;
    if (end + bytes.length > blocks.length) {
      const needed = end - start + bytes.length;
      if (needed > blocks.length) this.blocks = Buffer.alloc(Math.ceil(needed * slack));
      this.end = blocks.copy(this.blocks, 0, start, end);
      this.start = 0;
    }
    this.blocks.set(bytes, this.end);
    this.end += bytes.length;
  }
}
