// The delay from a minute's closing ticks to the screens.
import { setTimeout as sleep } from 'node:timers/promises';
import { quantile } from './harness.js';
import { symbols, until } from './kafka-rig.js';

/** The p99 of the delays from `send` to each call of `arrived`, of which a minute has `count`. */
export function delayMeter() {
  let [delays, sentAtMs] = [[], 0];
  return {
    arrived: () => delays.push(performance.now() - sentAtMs),
    /** `pauseMs` stands for the rest of the minute, in which refits are prepared. */
    async p99(count, next, send, { warmUp, minutes, pauseMs }) {
      const all = [];
      for (let minute = -warmUp; minute < minutes; minute++) {
        const records = next();
        [delays, sentAtMs] = [[], performance.now()];
        await send(records);
        await until('the minute', () => delays.length >= count);
        if (minute >= 0) all.push(delays);
        await sleep(pauseMs);
      }
      return quantile(all.flat(), 0.99);
    },
  };
}

/** Through a running `serve`, to 100 screens of 50 symbols and 5 of all. */
export async function screensP99(rig, monitor, pace) {
  const served = await rig.watch(monitor);
  for (const _ of [1, 2]) await rig.writer.write(rig.ticks());
  await served();

  const meter = delayMeter();
  const screens = { urls: [monitor.url], onMessage: ({ type }) => type === 'update' && meter.arrived() };
  const crowds = [
    await rig.crowd({ ...screens, fast: 100, symbols, symbolsEach: 50 }),
    await rig.crowd({ ...screens, fast: 5 }),
  ];
  const producer = await rig.producer();
  const send = (messages) => producer.send({ topic: rig.topic, messages });
  const p99 = await meter.p99(100 * 50 + 5 * symbols.length, () => rig.ticks(), send, pace);
  for (const crowd of crowds) {
    if (crowd.faults.length > 0) throw new Error(crowd.faults[0]);
    crowd.stop();
  }
  return p99;
}
