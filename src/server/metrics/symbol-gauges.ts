import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Board } from '../../board/board.js';
import type { Listing } from '../../board/listing.js';
import type { MarketClock } from '../../board/market-clock.js';
import { firstEntrance } from '../../model/forecast/first-entrance.js';
import { regimeLabel } from '../../model/labels.js';
import { hasNoRegimes } from '../../protocol/regimes.js';
import { publishedIn, type SlimUpdate } from '../../protocol/slim.js';

export const PREFIX = 'regime_monitor_';
const ALERT_HORIZON = 30;
/** A scrape lets the minute's updates pass this often. */
const SLICE_MS = 5;

interface SymbolGauge {
  name: string;
  help: string;
  /** A symbol with no value has no series. */
  value(listing: Listing, clock: MarketClock): number | null | undefined;
  /** Labels beside `symbol`. */
  labels?: Record<string, (listing: Listing) => string>;
  /** The symbol's next worker will not have it, so it is shown a while longer. */
  outlastsMove?: boolean;
}

const GAUGES: SymbolGauge[] = [
  { name: 'regime', help: 'The confirmed regime, from 1, the calmest.', value: ({ update }) => update?.confirmed },
  { name: 'regimes', help: 'How many regimes the model has.', value: ({ update }) => update?.regimes },
  { name: 'index', help: 'The volatility index.', value: ({ update }) => update?.index },
  {
    name: 'symbol_info',
    help: 'Always 1. The status, and the confirmed and the top regime in words.',
    value: ({ update }) => update && 1,
    labels: {
      status: ({ update }) => update?.status ?? '',
      regime: ({ update }) => nameOf(update?.confirmed, update?.regimes),
      top_regime: ({ update }) => nameOf(update?.regimes, update?.regimes),
    },
  },
  {
    name: 'no_distinct_regimes',
    help: '1 for a ready symbol whose history supports no threshold. Others have no series.',
    value: ({ update }) => (hasNoRegimes(update) ? 1 : null),
  },
  {
    name: 'volatility_ratio',
    help: 'The volatility of the last 30 minutes over the usual for the time of day.',
    value: ({ update }) => (update?.volatility?.usual ? update.volatility.realised / update.volatility.usual : null),
  },
  {
    name: 'unusual',
    help: '1 while volatility is far above the usual. Others have no series.',
    value: ({ update }) => (update?.unusual ? 1 : null),
  },
  {
    name: 'entrance_probability',
    help: `The chance of being in the top regime within ${ALERT_HORIZON} minutes, calibrated where there is one.`,
    value: topRegimeChance,
  },
  {
    name: 'forecast_skill',
    help: 'The running skill of the published chances against a look-up table. At or below 0 the table does as well.',
    value: ({ update }) => update?.score?.skill,
  },
  {
    name: 'calibration_error',
    help: 'The running mean gap between the published chances and what followed.',
    value: ({ update }) => update?.score?.calibrationError,
  },
  {
    name: 'scored_forecasts',
    help: 'How many forecasts have been scored.',
    value: ({ update }) => update?.score?.count,
  },
  { name: 'last_bar_timestamp_seconds', help: 'The end of the latest bar.', value: ({ update }) => secondsOf(update) },
  {
    name: 'last_change_timestamp_seconds',
    help: 'The event time of the last regime change that the market caused.',
    value: ({ lastMarketChange }) => secondsOf(lastMarketChange),
  },
  {
    name: 'last_change_arrival_timestamp_seconds',
    help: 'The wall time at which the last market change arrived while this instance was caught up.',
    value: ({ announced }) => announced && announced.arrivedAtMs / 1000,
    outlastsMove: true,
    labels: {
      from: ({ announced }) => announced?.change.fromLabel ?? '',
      to: ({ announced }) => announced?.change.label ?? '',
      time: ({ announced }) => announced?.change.time ?? '',
      top: ({ announced }) => String(announced?.change.to === announced?.change.regimes),
    },
  },
  {
    name: 'market_open',
    help: '1 in trading hours, and always with no calendar.',
    value: (listing, clock) => Number(clock.isOpen(listing)),
  },
  {
    name: 'silence_seconds',
    help: 'How long the market has been open without a new bar. 0 while it is closed.',
    value: (listing, clock) => listing.update && clock.silenceMs(listing) / 1000,
  },
];

/**
 * The gauges in Prometheus's text format. They are read from the board at each scrape, so they cost nothing for each
 * bar and never outlive a symbol. Through prom-client's `Gauge`, 10,000 symbols took most of a second.
 */
export async function symbolGaugesText(board: Board, clock: MarketClock): Promise<string> {
  const families = GAUGES.map(({ name, help, value, outlastsMove, labels = {} }) => ({
    outlastsMove,
    name: PREFIX + name,
    value,
    labellers: Object.entries(labels),
    lines: [familyHead(PREFIX + name, help)],
  }));
  let sliceEndMs = performance.now() + SLICE_MS;
  for (const listing of [...board.listings.values()]) {
    const symbolLabel = labelText('symbol', listing.symbol);
    for (const { name, value, outlastsMove, labellers, lines } of families) {
      const reading = listing.isWithdrawn && !outlastsMove ? null : value(listing, clock);
      if (reading === null || reading === undefined) continue;
      let labels = symbolLabel;
      for (const [label, labelOf] of labellers) labels += `,${labelText(label, labelOf(listing))}`;
      lines.push(`${name}{${labels}} ${reading}\n`);
    }
    if (performance.now() < sliceEndMs) continue;
    await nextTurn();
    sliceEndMs = performance.now() + SLICE_MS;
  }
  return families.map(({ lines }) => lines.join('')).join('');
}

export function familyHead(name: string, help: string): string {
  return `# HELP ${name} ${help}\n# TYPE ${name} gauge\n`;
}

export function labelText(name: string, value: string): string {
  return `${name}="${value.replace(/[\\"\n]/g, (character) => (character === '\n' ? '\\n' : `\\${character}`))}"`;
}

function nameOf(regime?: number | null, regimes?: number | null): string {
  return regime && regimes ? regimeLabel(regime, regimes) : '';
}

function secondsOf(event: { time: string } | null): number | null {
  return event && Date.parse(event.time) / 1000;
}

const knownChances = new WeakMap<SlimUpdate, number | undefined>();

function topRegimeChance(listing: Listing): number | undefined {
  const { update } = listing;
  if (update === null) return undefined;
  if (!knownChances.has(update)) knownChances.set(update, findTopRegimeChance(listing));
  return knownChances.get(update);
}

function findTopRegimeChance(listing: Listing): number | undefined {
  const published = publishedIn(listing.updateJson);
  if (!published) return undefined;
  const column = published.horizons.indexOf(ALERT_HORIZON);
  if (column >= 0) return published.enter.at(-1)?.[column];
  // `--horizons` leaves it out. Past the model's memory, working it out would cost too much to do for every symbol.
  const model = listing.modelOfUpdate();
  const window = listing.wholeUpdate()?.window;
  if (!model || !window || model.memory < ALERT_HORIZON) return undefined;
  return firstEntrance(model, window, ALERT_HORIZON).enter.at(-1)?.at(-1);
}
