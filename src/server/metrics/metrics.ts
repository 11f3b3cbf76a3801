import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { Board } from '../../board/board.js';
import type { MarketClock } from '../../board/market-clock.js';
import type { Delivery, EventFeed } from '../../protocol/event-feed.js';
import type { Calendars } from '../../protocol/tick.js';
import type { Tally } from '../../tally.js';
import type { Answer } from '../http/http.js';
import type { Hub } from '../websocket/hub.js';
import { NewsGauges } from './news-gauges.js';
import { PREFIX, symbolGaugesText } from './symbol-gauges.js';

/** Gauges named like counters, which `promtool check metrics` refuses. Each has a twin by type. */
const MISNAMED_DEFAULTS = ['handles', 'requests', 'resources'].map((kind) => `nodejs_active_${kind}_total`);
/** prom-client samples the event loop every 10 ms by default, which shows in an idle monitor's CPU. */
const EVENT_LOOP_SAMPLE_MS = 250;
/** A symbol that has gone to another worker leaves its alerts' series for this long, so that every scraper gets them. */
const WITHDRAWN_SHOWN_MS = 60_000;

interface Sources {
  board: Board;
  clock: MarketClock;
  hub: Hub;
  feed: EventFeed;
  tally: Tally;
  calendars?: Calendars;
  /** Where people open the screen. */
  screenUrl(): string | undefined;
}

/** What `/metrics` says. */
export class Metrics {
  private readonly registry = new Registry();
  private readonly sendDelay = new Histogram({
    name: `${PREFIX}send_delay_seconds`,
    help: 'From the close of the oldest bar in a batch until its events are handed to the sockets, while caught up.',
    buckets: [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10],
    registers: [this.registry],
  });
  private readonly newsGauges: NewsGauges;
  private scrapeUnderWay: Promise<Answer> | undefined;

  constructor(private readonly sources: Sources) {
    const { board, hub, feed, tally, screenUrl, calendars } = sources;
    this.newsGauges = new NewsGauges(board.newsroom);
    this.counter('ticks_total', 'Ticks read, refused or not.', () => tally.ticks);
    this.counter('ticks_rejected_total', 'Ticks refused.', () => tally.rejected, 'reason');
    this.counter('ticks_ignored_total', 'Ticks of symbols that --only leaves out.', () => tally.ignored);
    this.counter('split_symbols_total', 'Symbols seen on several Kafka partitions.', () => tally.splitSymbols);
    this.counter('refits_total', 'Refits of a model.', () => tally.refits);
    this.counter('refit_failures_total', 'Refits that failed and kept the old model.', () => tally.refitFailures);
    this.gauge('consumer_lag_records', 'Records that this instance has yet to read.', () => feed.status().lag, 'topic');
    this.gauge('ready', '1 when /readyz passes.', () => Number(feed.status().ready));
    this.gauge('healthy', '1 when /healthz passes.', () => Number(feed.status().healthy));
    this.gauge(
      'symbols',
      'Symbols on the board.',
      () => [...board.listings.values()].filter(({ isWithdrawn }) => !isWithdrawn).length,
    );
    const screenInfo = (url = screenUrl()): Record<string, number> => (url === undefined ? {} : { [url]: 1 });
    this.gauge('screen_info', "Always 1. The screen's address, for links.", screenInfo, 'url');
    new Gauge({
      name: `${PREFIX}instance_info`,
      help: "Always 1. The instance's role, and whether it has every symbol of its group.",
      labelNames: ['role', 'whole_market'],
      registers: [this.registry],
    }).set({ role: feed.role ?? 'all', whole_market: String(feed.isWholeMarket ?? true) }, 1);
    this.gauge(
      'calendar_end_timestamp_seconds',
      "When the calendar's known holidays run out.",
      () => Object.fromEntries((calendars?.ends ?? []).map(({ name, endMs }) => [name, endMs / 1000])),
      'calendar',
    );
    this.gauge('clients', 'Open WebSocket connections.', () => hub.clients.size);
    this.counter(
      'client_mishaps_total',
      'Clients that were slow, dead, too eager or too many.',
      () => hub.mishaps,
      'kind',
    );
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: EVENT_LOOP_SAMPLE_MS });
    for (const name of MISNAMED_DEFAULTS) this.registry.removeSingleMetric(name);
  }

  sent({ caughtUp, barClosedAtMs }: Delivery): void {
    if (caughtUp && barClosedAtMs !== undefined) this.sendDelay.observe(Math.max(0, Date.now() - barClosedAtMs) / 1000);
  }

  /** Scrapes that overlap share one answer. */
  scrape(): Promise<Answer> {
    this.scrapeUnderWay ??= this.render().finally(() => {
      this.scrapeUnderWay = undefined;
    });
    return this.scrapeUnderWay;
  }

  private async render(): Promise<Answer> {
    const { board, clock } = this.sources;
    const body = (await this.registry.metrics()) + this.newsGauges.text() + (await symbolGaugesText(board, clock));
    board.dropWithdrawn(Date.now() - WITHDRAWN_SHOWN_MS);
    return { status: 200, headers: { 'content-type': this.registry.contentType }, body };
  }

  private counter(name: string, help: string, read: Read, label?: string): void {
    new Counter(this.readAtScrape(name, help, read, label));
  }

  private gauge(name: string, help: string, read: Read, label?: string): void {
    new Gauge(this.readAtScrape(name, help, read, label));
  }

  private readAtScrape(name: string, help: string, read: Read, label = ''): ScrapedMetric {
    return {
      name: PREFIX + name,
      help,
      labelNames: label ? [label] : [],
      registers: [this.registry],
      collect(): void {
        this.reset();
        const reading = read();
        if (typeof reading === 'number') this.inc(reading);
        else for (const [key, value] of Object.entries(reading)) this.inc({ [label]: key }, value);
      },
    };
  }
}

/** Gives one value, or one for each value of a label. */
type Read = () => number | Partial<Record<string, number>>;

interface ScrapedMetric {
  name: string;
  help: string;
  labelNames: string[];
  registers: Registry[];
  collect(this: Counter | Gauge): void;
}
