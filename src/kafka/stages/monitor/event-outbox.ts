import { EventBuffer } from '../../../protocol/event-buffer.js';
import type { MonitorEvent } from '../../../protocol/events.js';
import type { Writer } from '../../client/writer.js';
import { eventRecords, type MadeEvents, type Run } from '../../records/event-records.js';
import { UpdatePacker } from '../../records/packed-updates.js';
import { Outbox } from '../outbox.js';

/** Events go on in pieces that grow: the first reach the screens at once, and the rest cost few writes. */
const PIECE = { first: 32, most: 256 };
/** How many pieces the board may be behind before the work waits for it. */
const MOST_UNSHOWN = 16;

/**
 * Events on their way to the topic and, without waiting for that, to this instance's board. They follow from bars that
 * Kafka has acknowledged, so whoever takes over after a crash makes the same again.
 */
export class EventOutbox {
  private readonly outbox: Outbox;
  private readonly showing: Promise<void>[] = [];
  private readonly packer = new UpdatePacker();
  private readonly json = new EventBuffer();
  private pieceSize = PIECE.first;
  private runs: Run[] = [];
  private symbols: string[] = [];

  constructor(
    writer: Writer,
    private readonly show: (events: MadeEvents) => Promise<void>,
  ) {
    this.outbox = new Outbox(writer);
  }

  /** Whether enough has been added to send it ahead. */
  get hasPiece(): boolean {
    return this.symbols.length >= this.pieceSize;
  }

  add(event: MonitorEvent, partition: number, closedAtMs?: number): void {
    this.json.add(event);
    this.packer.add(event);
    this.symbols.push(event.symbol);
    const last = this.runs[this.runs.length - 1];
    if (last?.partition === partition && last.closedAtMs === closedAtMs) last.ends.push(this.json.length);
    else this.runs.push({ partition, closedAtMs, ends: [this.json.length] });
  }

  /** Sends on what has been added, and waits only if the board or Kafka is far behind. */
  async sendAhead(): Promise<void> {
    this.sendOn();
    await this.outbox.sendAhead();
    while (this.showing.length > MOST_UNSHOWN) await this.showing.shift();
  }

  /** Resolves when all that has been added is acknowledged and shown. */
  async flush(): Promise<void> {
    this.sendOn();
    this.pieceSize = PIECE.first;
    await Promise.all([this.outbox.flush(), ...this.showing.splice(0)]);
  }

  private sendOn(): void {
    if (this.symbols.length === 0) return;
    this.pieceSize = Math.min(2 * this.pieceSize, PIECE.most);
    const made = { bytes: this.json.take(), updates: this.packer.take(), runs: this.runs };
    this.showing.push(this.show(made));
    this.outbox.add(eventRecords(made, this.symbols));
    this.runs = [];
    this.symbols = [];
  }
}
