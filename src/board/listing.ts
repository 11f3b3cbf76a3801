import type { Model } from '../model/model.js';
import type { ChangeEvent, ModelEvent, UpdateEvent } from '../protocol/events.js';
import { type Jumps, jumpsIn, latestJumps, NO_JUMPS } from '../protocol/jumps.js';
import type { SavedNews } from '../protocol/news.js';
import type { SlimEvent, SlimUpdate } from '../protocol/slim.js';
import { timeMsOf } from '../protocol/tick.js';
import { History } from './history.js';
import { SymbolNews } from './news.js';

export const CHANGES_KEPT = 20;

/** A model is kept as text alone, which halves its memory: few requests need it parsed. */
interface HeldModel {
  seq: number;
  version: number;
  json: string;
}

/** What outlasts a forgotten symbol. If it returns, no event will bring its model again before the next refit. */
export interface Tombstone {
  seq: number;
  model: HeldModel | null;
}

/** The rest are the listing's plain fields, whatever they are. */
export interface SavedListing {
  symbol: string;
  group: string | null;
  history: Uint8Array;
  news: SavedNews;
}

/** What the board knows of one symbol: the highest event of each type, and its recent past. */
export class Listing {
  seq: number;
  update: SlimUpdate | null = null;
  history = new History();
  /** The latest of each kind, however old. */
  jumps: Jumps = NO_JUMPS;
  news = new SymbolNews();
  /** Oldest first. */
  readonly changes: ChangeEvent[] = [];
  lastMarketChange: ChangeEvent | null = null;
  /** The last market change that was worth an alert when it came, with the wall time of that. */
  announced: { change: ChangeEvent; arrivedAtMs: number } | null = null;
  /** On the market's clock: when the latest update was known to be current. */
  currentAtMs = 0;
  /** On the same clock: when it last had a new event of any kind. */
  heardAtMs = 0;
  /** When it went to another worker. It stays only for its last announcements to be scraped. */
  withdrawnAtMs: number | null = null;
  updateJson = 'null';
  private model: HeldModel | null;
  /** The latest update's model, while a newer one waits for its first update. */
  private outgoingModel: HeldModel | null = null;

  constructor(
    readonly symbol: string,
    readonly group: string | null,
    tombstone?: Tombstone,
  ) {
    this.seq = tombstone?.seq ?? 0;
    this.model = tombstone?.model ?? null;
  }

  static restored({ history, news, ...fields }: SavedListing): Listing {
    const parts = { history: new History(history), news: new SymbolNews(news), announced: null };
    return Object.assign(new Listing(fields.symbol, fields.group), fields, parts);
  }

  get isWithdrawn(): boolean {
    return this.withdrawnAtMs !== null;
  }

  /** It shares its parts with the listing, so serialise it at once. */
  save(): SavedListing {
    return { ...this, history: this.history.save(), news: this.news.save() };
  }

  /** Takes the news that came before the events of a restore. */
  recall(saved: SavedNews): void {
    this.news = new SymbolNews(saved);
    for (const { kind, time, move, size } of saved.pieces) {
      if (kind !== 'unusual')
        this.jumps = latestJumps(this.jumps, { ...NO_JUMPS, [kind]: { time, return: move, size } });
    }
  }

  get tombstone(): Tombstone {
    return { seq: this.seq, model: this.model };
  }

  /** Files an event of any age. True if it is now the symbol's latest `model` or `update`. */
  file(event: SlimEvent, json: string): boolean {
    this.seq = Math.max(this.seq, event.seq);
    if (event.type === 'update') return this.fileUpdate(event, json);
    if (event.type === 'model') return this.fileModel({ seq: event.seq, version: event.version, json });
    this.fileChange(event);
    return false;
  }

  snapshotJson(): string {
    const head = `"type":"snapshot","symbol":${JSON.stringify(this.symbol)},"seq":${this.seq}`;
    return `{${head},"model":${this.model?.json ?? null},"update":${this.updateJson}}`;
  }

  wholeUpdate(): UpdateEvent | null {
    return JSON.parse(this.updateJson);
  }

  latestModel(): Model | null {
    return modelIn(this.model);
  }

  /** The model that the latest update's states belong to. A refit changes Δ, so no other will do. */
  modelOfUpdate(): Model | null {
    return modelIn([this.model, this.outgoingModel].find((held) => this.madeUpdate(held)) ?? null);
  }

  private madeUpdate(held: HeldModel | null): boolean {
    return held !== null && held.version === this.update?.modelVersion;
  }

  /** A forgotten symbol that warms up again no longer has its earlier models. */
  private isLost({ seq }: HeldModel): boolean {
    return this.update?.status === 'warming' && seq < this.update.seq;
  }

  private fileUpdate(update: SlimUpdate, json: string): boolean {
    if (update.seq === this.update?.seq) return false;
    this.history.add(update, timeMsOf(update.time));
    this.jumps = latestJumps(this.jumps, jumpsIn(update));
    if (this.update && update.seq < this.update.seq) return false;
    this.update = update;
    this.updateJson = json;
    if (this.model && this.isLost(this.model)) this.model = null;
    if (this.madeUpdate(this.model)) this.outgoingModel = null;
    return true;
  }

  private fileModel(incoming: HeldModel): boolean {
    if (incoming.seq === this.model?.seq || this.isLost(incoming)) return false;
    const isLatest = incoming.seq > (this.model?.seq ?? 0);
    const older = isLatest ? this.model : incoming;
    if (!this.madeUpdate(this.outgoingModel)) this.outgoingModel = older;
    if (isLatest) this.model = incoming;
    return isLatest;
  }

  private fileChange(change: ChangeEvent): void {
    if (change.cause === 'market' && change.seq > (this.lastMarketChange?.seq ?? 0)) this.lastMarketChange = change;
    const before = this.changes.findLastIndex(({ seq }) => seq <= change.seq);
    if (this.changes[before]?.seq === change.seq) return;
    this.changes.splice(before + 1, 0, change);
    if (this.changes.length > CHANGES_KEPT) this.changes.shift();
  }
}

function modelIn(held: HeldModel | null): Model | null {
  return held && (JSON.parse(held.json) as ModelEvent).model;
}
