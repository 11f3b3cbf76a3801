// All three stages in one process, with no broker and no sockets, for symbols that have full history.
import { Market, simulatedSymbols } from '../../dist/simulators/market.js';
import { silentLog } from '../../dist/src/log.js';
import { paperModel } from '../../dist/src/model/paper-model.js';
import { BarBuilder } from '../../dist/src/monitor/bar-builder.js';
import { parseBriefly } from '../../dist/src/monitor/brief.js';
import { eventJson } from '../../dist/src/monitor/events.js';
import { Monitor, prepareSoonest } from '../../dist/src/monitor/monitor.js';
import { defaultBarOptions, defaultMonitorOptions } from '../../dist/src/monitor/options.js';
import { buildBars, monitorBars, Stepper } from '../../dist/src/monitor/pipeline.js';
import { Tally } from '../../dist/src/monitor/tally.js';
import { Board } from '../../dist/src/server/board.js';
import { fullHistory, LIVE_FROM_MS } from './saved-history.js';

const stateOf = fullHistory();

export class Desk {
  constructor(count) {
    const symbols = simulatedSymbols(count);
    const tally = new Tally(silentLog);
    this.market = new Market({ model: paperModel, symbols, startMs: LIVE_FROM_MS, ticksPerMinute: 4, seed: 1 });
    this.monitor = new Monitor(defaultMonitorOptions, tally);
    for (const symbol of symbols) this.monitor.restore(stateOf(symbol));
    this.bars = new Stepper(buildBars(new BarBuilder(defaultBarOptions, tally)));
    this.events = new Stepper(monitorBars(this.monitor));
    this.board = new Board({ mode: 'live', nowMs: Date.now });
  }

  /** Plays minutes as `serve` does, and gives the ms spent on their updates and on the refits between them. */
  play(minutes) {
    const spent = { updates: 0, refits: 0 };
    for (const ticks of this.market.ticks(minutes)) {
      const start = performance.now();
      const [bars] = this.bars.push(ticks);
      for (let from = 0; from < bars.length; from += 256) {
        const json = this.events.push(bars.slice(from, from + 256)).map(eventJson);
        this.board.apply({ events: json.map(parseBriefly), json, caughtUp: true });
      }
      const updated = performance.now();
      while (prepareSoonest([this.monitor]));
      spent.updates += updated - start;
      spent.refits += performance.now() - updated;
    }
    return spent;
  }
}
