import { BASIS_POINT, type MonitorEvent } from '../../../protocol/events.js';
import type { Bar } from '../../../protocol/tick.js';

/** In expected one-bar moves. It is well short of a shock, and a wrong guess costs only a place in the queue. */
const STRIKING_MOVES = 4;

/** Guesses, before the work on a bar, whether it is news. */
export class NewsGuess {
  /** The last price, and how far from it the next may lie and be no news. */
  private readonly calm = new Map<string, { price: number; reach: number }>();

  note(event: MonitorEvent): void {
    if (event.type !== 'update' || event.volatility === null) return;
    const { symbol, price, unusual, shock, volatility } = event;
    const oneBar = (BASIS_POINT * volatility.expected[0]) / Math.sqrt(volatility.horizons[0]);
    const reach = unusual || shock ? -1 : STRIKING_MOVES * oneBar * price;
    const calm = this.calm.get(symbol);
    if (calm === undefined) this.calm.set(symbol, { price, reach });
    else [calm.price, calm.reach] = [price, reach];
  }

  forget(symbol: string): void {
    this.calm.delete(symbol);
  }

  mayBeNews({ symbol, price }: Bar): boolean {
    const calm = this.calm.get(symbol);
    return calm !== undefined && Math.abs(price - calm.price) > calm.reach;
  }
}
