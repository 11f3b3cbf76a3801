import { deserialize, serialize } from 'node:v8';
import type { Delivery, EventFeed } from '../protocol/event-feed.js';
import type { ChangeEvent } from '../protocol/events.js';
import type { Recalled } from '../protocol/news.js';
import { hasNoRegimes } from '../protocol/regimes.js';
import type { SlimEvent, SlimUpdate } from '../protocol/slim.js';
import { timeMsOf } from '../protocol/tick.js';
import { Breadth, type SavedBreadth } from './breadth.js';
import { Listing, type SavedListing, type Tombstone } from './listing.js';
import { Newsroom } from './newsroom.js';

const TOMBSTONES_KEPT = 10_000;

/** A message for the subscribers of one symbol. */
export interface Bulletin {
  /** `first` is the first update that the board has of the symbol. */
  type: SlimEvent['type'] | 'first' | 'snapshot';
  json: string;
  listing: Listing;
  /** The listing as it was then. */
  state: Pick<Listing, 'seq' | 'update' | 'updateJson' | 'jumps'>;
}

/** The group of a symbol, if it has one. */
export type GroupLookup = (symbol: string) => string | null;

interface SavedBoard {
  listings: SavedListing[];
  tombstones: [string, Tombstone][];
  breadth: SavedBreadth;
}

const EMPTY: SavedBoard = { listings: [], tombstones: [], breadth: new Breadth().save() };

/** Stage 3: the latest state and recent history of every symbol. */
export class Board {
  readonly listings = new Map<string, Listing>();
  readonly breadth = new Breadth();
  readonly newsroom = new Newsroom(this.listings, this.breadth);
  /** Oldest first. */
  private readonly tombstones = new Map<string, Tombstone>();

  constructor(
    private readonly feed: Pick<EventFeed, 'mode' | 'nowMs'>,
    private readonly groupOf: GroupLookup = () => null,
  ) {}

  /**
   * Files a delivery and returns what subscribers must be told: each event that is next in its symbol's order, and a
   * snapshot wherever events were skipped or an old one filled a hole in the snapshot that they had.
   */
  apply({ events, json, caughtUp, recalled, withdrawn }: Delivery): Bulletin[] {
    const bulletins: Bulletin[] = [];
    events.forEach((event, i) => {
      const listed = this.listings.get(event.symbol);
      const known = listed?.isWithdrawn && !withdrawn ? undefined : listed;
      const listing = known ?? this.list(event);
      if (!listing) return;
      const step = event.seq - listing.seq;
      const type = event.type === 'update' && !listing.update ? 'first' : event.type;
      const isLatest = listing.file(event, json[i]);
      if (isLatest || step > 0) this.noteTimes(listing, event, caughtUp && step > 0);
      if (isLatest && event.type === 'update') this.takeUpdate(listing, event, caughtUp && step > 0, !recalled);
      const isNext = step === 1 && (known !== undefined || event.seq === 1);
      const state = { seq: listing.seq, update: listing.update, updateJson: listing.updateJson, jumps: listing.jumps };
      if (isNext) bulletins.push({ type, json: json[i], listing, state });
      else if (step > 0 || isLatest) bulletins.push({ type: 'snapshot', json: listing.snapshotJson(), listing, state });
    });
    if (recalled) this.recall(recalled);
    if (withdrawn) this.withdraw(withdrawn);
    this.newsroom.settle();
    return bulletins;
  }

  /** All that the deliveries have built, for this process only: the bytes are no stored format. */
  save(): Uint8Array {
    const listings = [...this.listings.values()].map((listing) => listing.save());
    return serialize({ listings, tombstones: [...this.tombstones], breadth: this.breadth.save() } satisfies SavedBoard);
  }

  /** Goes back, or on, to a save. Null empties the board. */
  restore(bytes: Uint8Array | null): void {
    const { listings, tombstones, breadth }: SavedBoard = bytes ? deserialize(bytes) : EMPTY;
    this.listings.clear();
    for (const saved of listings) this.listings.set(saved.symbol, Listing.restored(saved));
    this.tombstones.clear();
    for (const [symbol, tombstone] of tombstones) this.tombstones.set(symbol, tombstone);
    this.breadth.restore(breadth);
    this.dropAnnouncements();
  }

  /** Nothing that has come so far will alert. */
  dropAnnouncements(): void {
    for (const listing of this.listings.values()) listing.announced = null;
    this.newsroom.dropAnnouncements();
  }

  /** Drops the symbols that have been silent for longer than `silenceMs`, and names them. */
  forgetSilent(silenceMs: number): string[] {
    const listings = [...this.listings.values()];
    // A playback's clock follows any tick with a possible date, even a wrong one. Events have been through the checks.
    const nowMs =
      this.feed.mode === 'live'
        ? this.feed.nowMs()
        : listings.reduce((latest, { heardAtMs }) => Math.max(latest, heardAtMs), 0);
    const silent = listings.filter(({ heardAtMs }) => nowMs - heardAtMs > silenceMs);
    for (const { symbol, tombstone } of silent) {
      this.listings.delete(symbol);
      this.tombstones.set(symbol, tombstone);
    }
    for (const symbol of this.tombstones.keys()) {
      if (this.tombstones.size <= TOMBSTONES_KEPT) break;
      this.tombstones.delete(symbol);
    }
    if (silent.length > 0) this.newsroom.revise();
    return silent.map(({ symbol }) => symbol);
  }

  dropWithdrawn(beforeMs: number): void {
    const count = this.listings.size;
    for (const { symbol, withdrawnAtMs } of this.listings.values()) {
      if (withdrawnAtMs !== null && withdrawnAtMs < beforeMs) this.listings.delete(symbol);
    }
    if (this.listings.size < count) this.newsroom.revise();
  }

  /** The latest changes of all symbols, oldest first. */
  latestChanges(limit: number): ChangeEvent[] {
    const byTime = (a: ChangeEvent, b: ChangeEvent): number => Number(a.time > b.time) - Number(a.time < b.time);
    // Only the symbols that changed last can hold them.
    const lists = [...this.listings.values()].map(({ changes }) => changes).filter(({ length }) => length > 0);
    const latest = lists.sort((a, b) => byTime(a[a.length - 1], b[b.length - 1])).slice(-limit);
    return latest.flat().sort(byTime).slice(-limit);
  }

  /** A repeat does not bring a forgotten symbol back. */
  private list({ symbol, seq }: SlimEvent): Listing | undefined {
    const tombstone = this.tombstones.get(symbol);
    if (tombstone && seq <= tombstone.seq) return undefined;
    const listing = new Listing(symbol, this.groupOf(symbol), tombstone);
    this.tombstones.delete(symbol);
    this.listings.set(symbol, listing);
    return listing;
  }

  private takeUpdate(listing: Listing, update: SlimUpdate, isLive: boolean, isUncounted: boolean): void {
    const timeMs = timeMsOf(update.time);
    if (isUncounted) this.breadth.count(update, timeMs);
    this.newsroom.note(timeMs, listing.news.next(update), isLive);
  }

  private withdraw({ symbols, breadth }: NonNullable<Delivery['withdrawn']>): void {
    for (const symbol of symbols) {
      const listing = this.listings.get(symbol);
      if (listing) listing.withdrawnAtMs = Date.now();
    }
    this.breadth.subtract(breadth);
  }

  private recall({ news, breadth }: Recalled): void {
    for (const [symbol, saved] of news) this.listings.get(symbol)?.recall(saved);
    this.breadth.add(breadth);
    this.newsroom.revise();
  }

  /** A live feed may run behind the clock, even by years, and be well. Only arrivals tell that it has not stopped. */
  private noteTimes(listing: Listing, event: SlimEvent, isLive: boolean): void {
    const heardAtMs = this.feed.mode === 'live' ? this.feed.nowMs() : timeMsOf(event.time);
    listing.heardAtMs = Math.max(listing.heardAtMs, heardAtMs);
    if (event.type === 'update') listing.currentAtMs = isLive ? heardAtMs : timeMsOf(event.time);
    if (event.type === 'change' && event.cause === 'market' && isLive && !hasNoRegimes(listing.update)) {
      listing.announced = { change: event, arrivedAtMs: Date.now() };
    }
  }
}
