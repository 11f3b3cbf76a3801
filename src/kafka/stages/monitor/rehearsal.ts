import { silentLog } from '../../../log.js';
import { Random } from '../../../model/random.js';
import type { MonitorOptions } from '../../../monitor/options.js';
import { SymbolMonitor } from '../../../monitor/symbol-monitor.js';
import { EventBuffer } from '../../../protocol/event-buffer.js';
import { MINUTE_MS } from '../../../protocol/tick.js';
import { Tally } from '../../../tally.js';

const BARS = 6000;
const MOST_MOVE = 0.002;

/** Has V8 compile a bar's code before the first minutes need it, on made-up bars of a copy that is thrown away. */
export function* rehearse(snapshot: Uint8Array, options: MonitorOptions): Generator<void> {
  const copy = SymbolMonitor.restore(snapshot, options, new Tally(silentLog));
  const random = new Random(1);
  let { lastBar: bar } = copy.written;
  const json = new EventBuffer();
  for (let count = 0; bar && count < BARS; count++) {
    const price = bar.price * (1 + MOST_MOVE * (2 * random.next() - 1) ** 3);
    bar = { symbol: bar.symbol, endMs: bar.endMs + MINUTE_MS, price, sessionStartMs: bar.sessionStartMs };
    for (const event of copy.push(bar)) json.add(event);
    json.take();
    while (count % 4 === 0 && copy.canWorkAhead) copy.workAhead();
    yield;
  }
}
