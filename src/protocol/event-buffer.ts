import { mostBytesOf, writeEvent } from './event-bytes.js';
import type { MonitorEvent } from './events.js';

const NEWLINE = 0x0a;

/** Events as JSON, end to end, in room that grows and is used again. */
export class EventBuffer {
  length = 0;
  private room = Buffer.alloc(0);

  add(event: MonitorEvent): void {
    // One more byte is for `endLine`.
    const needed = this.length + mostBytesOf(event) + 1;
    if (needed > this.room.length) this.room = Buffer.concat([this.room], 2 * needed);
    this.length = writeEvent(event, this.room, this.length);
  }

  endLine(): void {
    this.room[this.length++] = NEWLINE;
  }

  /** Gives a copy of all that it holds, and starts anew. */
  take(): Uint8Array {
    const bytes = new Uint8Array(this.room.subarray(0, this.length));
    this.length = 0;
    return bytes;
  }
}
