import { BARS_AT_ONCE } from '../monitor/pipeline.js';
import { Tally } from '../monitor/tally.js';
import type { Bar } from '../monitor/tick.js';
import { counted, fileBars, tickSummary } from './files/bars.js';
import { type BarFlags, barOptions } from './options/bars.js';
import { commandWith } from './options/command.js';
import { type FileFlags, fileOptions } from './options/files.js';
import { type MonitorFlags, monitorOptions, monitorSettings } from './options/monitor.js';
import { symbolThreadsOption } from './options/threads.js';
import { textLog } from './output/logs.js';
import { print } from './output/stdout.js';
import { BARS_BEFORE_THREADS, Planner } from './replay/plan.js';
import { ReplayThreads } from './replay/threads.js';

/** How far reading may run ahead of printing: enough to plan the threads, and for one's refit not to idle the others. */
const BARS_AHEAD = BARS_BEFORE_THREADS;

interface ReplayFlags extends FileFlags, BarFlags, MonitorFlags {
  threads?: number;
}

export const command = commandWith('replay', 'print every event of tick files as a line of JSON', [
  symbolThreadsOption(),
  ...fileOptions(),
  ...barOptions(),
  ...monitorOptions(),
])
  .argument('<file...>', 'tick files, merged by time; - is stdin')
  .action(replay);

async function replay(paths: string[], flags: ReplayFlags): Promise<void> {
  const tally = new Tally(textLog);
  const planner = new Planner(flags.threads, tally);
  const threads = new ReplayThreads(await monitorSettings(flags), planner, textLog);
  try {
    await printEvents(fileBars(paths, flags, tally), threads, planner);
  } finally {
    await threads.stop();
  }
  const failedRefits = threads.total('failedRefits');
  const filled = threads.total('filled').toLocaleString('en-US');
  const failures = failedRefits === 0 ? '' : `, ${counted(failedRefits, 'failed refit')}`;
  textLog.info(`Read ${tickSummary(tally)}.`);
  textLog.info(
    `${counted(planner.symbols.size, 'symbol')}: ${counted(threads.total('update'), 'return')} (${filled} filled), ` +
      `${counted(threads.total('model'), 'model')}${failures}, ${counted(threads.total('change'), 'regime change')}, in ${process.uptime().toFixed(1)} s.`,
  );
}

async function printEvents(batches: AsyncIterable<Bar[]>, threads: ReplayThreads, planner: Planner): Promise<void> {
  let printed: Promise<void> = Promise.resolve();
  const unprinted: { bars: number; printed: Promise<void> }[] = [];
  let barsAhead = 0;
  try {
    for await (const bars of batches) {
      for (let from = 0; from < bars.length; from += BARS_AT_ONCE) {
        const piece = bars.slice(from, from + BARS_AT_ONCE);
        printed = Promise.all([threads.linesOf(piece), printed]).then(([lines]) => print(lines));
        unprinted.push({ bars: piece.length, printed });
        barsAhead += piece.length;
        for (; barsAhead > BARS_AHEAD; unprinted.shift()) {
          await unprinted[0].printed;
          barsAhead -= unprinted[0].bars;
        }
      }
    }
  } finally {
    // Also when the input breaks off: the events of what was read are not lost.
    planner.seeEnd();
    await printed;
  }
}
