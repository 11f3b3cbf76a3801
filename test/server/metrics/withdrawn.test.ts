import { expect, it, onTestFinished, vi } from 'vitest';
import { changeEvent, START_MS, updateEvent } from '../../support/events.js';
import { testServer } from '../../support/server.js';

it("drops a symbol that has gone to another worker, but for a minute of its alert's series", async () => {
  const { push, metrics, metric } = await testServer({}, { feed: { role: 'worker' } });
  const seriesOfA = async () => (await metrics()).match(/^\w+(?=\{symbol="A")/gm) ?? [];
  push([updateEvent('A', 1), changeEvent('A', 2), updateEvent('B', 1)], { caughtUp: true });
  push([], { withdrawn: { symbols: ['A'], breadth: [[START_MS + 60_000, 1, 0, 0]] } });
  const alerting = ['regime_monitor_last_change_arrival_timestamp_seconds'];
  expect([await seriesOfA(), await seriesOfA()]).toEqual([alerting, alerting]);
  const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 61_000);
  onTestFinished(() => later.mockRestore());
  // A slow scraper still gets it once.
  expect(await seriesOfA()).toEqual(alerting);
  expect(await seriesOfA()).toEqual([]);
  expect(await metric('symbols')).toBe(1);
  expect(await metrics()).not.toMatch(/^regime_monitor_screen_info/m);
});

it('has the symbol afresh if it comes back within that minute', async () => {
  const { push, metric } = await testServer({}, { feed: { role: 'worker' } });
  push([updateEvent('A', 1)]);
  push([], { withdrawn: { symbols: ['A'], breadth: [] } });
  push([updateEvent('A', 1)], { caughtUp: false, recalled: { news: [], breadth: [] } });
  expect([await metric('regime{symbol="A"}'), await metric('regime{symbol="A"}')]).toEqual([2, 2]);
});

it('announces a change that was under way when its symbol left', async () => {
  const { push, metrics } = await testServer({}, { feed: { role: 'worker' } });
  const withdrawn = { symbols: ['A'], breadth: [] };
  push([updateEvent('A', 1)]);
  push([], { withdrawn });
  push([updateEvent('A', 2), changeEvent('A', 3)], { caughtUp: true, withdrawn });
  expect((await metrics()).match(/^\w+(?=\{symbol="A")/gm)).toEqual([
    'regime_monitor_last_change_arrival_timestamp_seconds',
  ]);
});
