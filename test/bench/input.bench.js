// Reading ticks: `replay` of a large CSV, and the plain tick on Kafka.
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MessageReader } from '../../dist/src/input/messages.js';
import { AT, encodeBatch, recordBytes, recordsIn } from '../../dist/src/kafka/client/record-batch.js';
import { Random } from '../../dist/src/model/random.js';
import { cliPath, report, timeInTurns } from './harness.js';

const TICKS = 3_000_000;
const SYMBOLS = ['ACME', 'BTC-USD', 'ENI.MI', 'EURUSD', 'NIFTY'];

function* market(count, ticksPerBar, symbolCount = SYMBOLS.length) {
  const random = new Random(1);
  const cents = SYMBOLS.map(() => 1_000_000);
  const stepMs = 60_000 / ticksPerBar / symbolCount;
  for (let tick = 0; tick < count; tick++) {
    const which = Math.floor(random.next() * symbolCount);
    cents[which] += Math.floor(random.next() * 21) - 10;
    const time = new Date(Date.UTC(2024, 0, 1) + tick * stepMs).toISOString();
    yield { symbol: SYMBOLS[which], time, price: cents[which] / 100 };
  }
}

function writeMarket(path, ticksPerBar, symbolCount) {
  writeFileSync(path, 'time,symbol,price\n');
  let rows = [];
  for (const { symbol, time, price } of market(TICKS, ticksPerBar, symbolCount)) {
    if (rows.push(`${time},${symbol},${price}\n`) < 10_000) continue;
    appendFileSync(path, rows.join(''));
    rows = [];
  }
}

const SPLIT = `
  let sum = 0;
  for (const line of require('node:fs').readFileSync(process.argv[1], 'utf8').split('\\n')) {
    const [time, symbol, price] = line.split(',');
    sum += Date.parse(time) + Number(price) || 0;
  }
  console.log(sum);`;

const READ = `
  const { readTickFiles } = await import('${new URL('../../dist/src/input/files.js', import.meta.url)}');
  for await (const batch of readTickFiles([process.argv[1]], {}, console));`;

function node(...args) {
  const { status, stderr } = spawnSync(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  if (status !== 0) throw new Error(String(stderr));
}

/** Each job is a whole process, start included. Every bar costs a forecast, so the ticks in a bar set how much reading counts. */
async function replay(path, { ticksPerBar, symbolCount, rounds }) {
  writeMarket(path, ticksPerBar, symbolCount);
  const times = await timeInTurns(
    {
      split: () => node('-e', SPLIT, path),
      read: () => node('--input-type=module', '-e', READ, path),
      replay: () => node(cliPath, 'replay', path),
    },
    rounds,
  );
  const figures = (ms) => ({
    ours: `${(ms / 1000).toFixed(2)} s`,
    baseline: `${(times.split / 1000).toFixed(2)} s (split, Date.parse, Number)`,
    ratio: `${(times.split / ms).toFixed(2)} times as fast`,
  });
  const what = `replay of 3 million ticks, ${ticksPerBar} a bar, symbols: ${symbolCount}`;
  report({ what, ...figures(times.replay), target: '2 times', met: times.split / times.replay >= 2 });
  report({ what: 'the reading of them alone', ...figures(times.read) });
}

async function messages() {
  const ticks = Array.from(market(200_000, 1000), (tick) => ({ key: tick.symbol, value: JSON.stringify(tick) }));
  const batches = Array.from({ length: ticks.length / 1000 }, (_, number) => {
    const records = ticks.slice(1000 * number, 1000 * (number + 1));
    const batch = encodeBatch(
      records,
      records.reduce((sum, record) => sum + recordBytes(record), 0),
      0,
    );
    return { batch, body: batch.subarray(AT.records) };
  });
  const reader = new MessageReader();
  const inBatches = (read) => () => {
    for (const batch of batches) {
      const readings = [];
      for (const record of recordsIn([batch], 0)) read(record, readings);
    }
  };
  const times = await timeInTurns(
    {
      parse: inBatches((record, readings) => readings.push(JSON.parse(record.value.toString()))),
      read: inBatches((record, readings) => reader.read(record, 'offset', readings)),
    },
    9,
  );
  const each = (ms) => `${Math.round((ms * 1e6) / ticks.length)} ns`;
  report({
    what: 'a plain tick from a Kafka record',
    ours: each(times.read),
    baseline: `${each(times.parse)} (toString, JSON.parse)`,
    ratio: `${(times.parse / times.read).toFixed(2)} times as fast`,
    target: 'no slower',
    met: times.read <= times.parse,
  });
}

const folder = mkdtempSync(join(tmpdir(), 'regime-monitor-'));
try {
  await messages();
  const path = join(folder, 'ticks.csv');
  // Busy futures or coins, then liquid stocks.
  await replay(path, { ticksPerBar: 1000, symbolCount: 1, rounds: 7 });
  await replay(path, { ticksPerBar: 1000, symbolCount: 5, rounds: 7 });
  await replay(path, { ticksPerBar: 50, symbolCount: 5, rounds: 3 });
} finally {
  rmSync(folder, { recursive: true });
}
