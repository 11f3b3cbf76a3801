import { execFileSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { modelFileText } from '../../src/model/model-file.js';
import { paperModel } from '../../src/model/paper-model.js';
import { scratchFolder } from '../support/cli.js';
import { brokerParts, replayed, simulatedCsv, testGroup, useBroker } from '../support/kafka.js';
import { describeWith } from '../support/parts.js';
import { connect } from '../support/server.js';
import { soon } from '../support/soon.js';

function scratch() {
  const folder = scratchFolder();
  onTestFinished(folder.remove);
  return folder;
}

describeWith(brokerParts, 'threads on a real broker', () => {
  const broker = useBroker();

  it('are one instance to --max-symbols, the counters and the log, and read a pipe once', async () => {
    const { serve, publish } = await testGroup(broker.address);
    const pipe = scratch().file('calendar.json');
    execFileSync('mkfifo', [pipe]);
    const calendar = JSON.stringify({ format: 1, extends: '24x7', knownThrough: '2001-01-01' });
    const [monitor] = await Promise.all([
      serve(['--threads', '3', '--max-symbols', '7', '--calendar', pipe]),
      writeFile(pipe, calendar),
    ]);
    await monitor.ready();
    await publish(await simulatedCsv(12, 10));
    await soon(() => monitor.metric('ticks_total')).toBe(240);
    await soon(() => monitor.metric('symbols')).toBe(7);
    expect(await monitor.metric('ticks_rejected_total{reason="too_many_symbols"}')).toBe(100);
    await soon(() => monitor.output.stderr.match(/is past --max-symbols/g)?.length).toBe(5);
    expect(monitor.output.stderr.match(/is known only through/g)).toHaveLength(1);
  });

  it('serve likely news and named symbols first, the fewer first, and change no event by that or by working ahead', async () => {
    const { topic, serve, write, expectEvents } = await testGroup(broker.address, 1);
    const model = ['--model', scratch().file('model.json', modelFileText(paperModel))];
    const monitor = await serve(['--partitions', '1', '--threads', '1', ...model]);
    const [all, one] = await Promise.all([connect(monitor.url), connect(monitor.url)]);
    await all.subscribe('*');
    await one.subscribe(['S110']);

    const names = Array.from({ length: 120 }, (_, i) => `S${i}`);
    const rows = ['time,symbol,price'];
    const timeOf = (minute: number) => new Date(Date.UTC(2024, 0, 2, 0, minute, 5)).toISOString();
    const updatesAt = (minute: number) => {
      const end = timeOf(minute).replace(':05.', ':00.');
      return all.messages.filter(({ type, time }) => type === 'update' && time === end);
    };
    async function play(from: number, to: number) {
      const ticks = [];
      for (let minute = from; minute <= to; minute++) {
        for (const [i, symbol] of names.entries()) {
          const fall = (symbol === 'S115' && minute >= 72 ? 0.9 : 1) * (minute >= 73 ? 0.8 : 1);
          const price = (100 + ((minute + i) % 2) / 10) * fall;
          ticks.push({ time: timeOf(minute), symbol, price });
        }
      }
      rows.push(...ticks.map((tick) => Object.values(tick).join()));
      await write(
        topic,
        ticks.map((tick) => ({ partition: 0, key: tick.symbol, value: JSON.stringify(tick) })),
      );
      await soon(() => updatesAt(to).length).toBe(names.length);
    }

    await play(0, 70);
    const beats = one.heartbeats.length;
    await soon(() => one.heartbeats.length).toBeGreaterThan(beats + 1);
    for (const minute of [71, 72, 73, 74]) {
      // Long enough for the work between two minutes to begin.
      await sleep(1100);
      await play(minute, minute);
    }
    const orderAt = (minute: number) => updatesAt(minute).map(({ symbol }) => symbol);
    expect(orderAt(72).slice(0, 2)).toEqual(['S110', 'S0']);
    expect(orderAt(73).slice(0, 3)).toEqual(['S115', 'S110', 'S0']);
    expect(orderAt(74).slice(0, 2)).toEqual(['S110', 'S0']);
    await expectEvents(await replayed(rows.join('\n'), ...model));
  });
});
