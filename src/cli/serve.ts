import { UsageError } from '../errors.js';
import { voicesOf } from '../log.js';
import { DAY_MS } from '../protocol/tick.js';
import { Tally } from '../tally.js';
import { barSettings } from './options/bars.js';
import { commandWith } from './options/command.js';
import { describeWithoutVariable } from './options/environment.js';
import { warnOfFileOptions } from './options/file-only.js';
import { monitorSettings } from './options/monitor.js';
import { type ServeFlags, serveOptions } from './options/server/serve.js';
import { serverSettings } from './options/server/server.js';
import { jsonLog } from './output/logs.js';
import { kafkaFeed } from './serve/kafka-feed.js';

export const command = commandWith(
  'serve',
  'run the monitor on Kafka or on history, and serve the screen, WebSocket, API and metrics',
  serveOptions(),
)
  .configureHelp({ optionDescription: describeWithoutVariable })
  .addHelpText(
    'after',
    '\nEvery option can also be set by a variable: REGIME_MONITOR_MAX_GAP for --max-gap, and so on.',
  )
  .action(serve);

async function serve(flags: ServeFlags): Promise<void> {
  const isReplay = flags.replay !== undefined || flags.replayTopic !== undefined;
  if (!isReplay && !flags.brokers) throw new UsageError('Give --brokers HOSTS to read Kafka, or --replay FILE.');
  const stray = (['start', 'end', 'paused'] as const).find((name) => flags[name] !== undefined);
  if (stray && !isReplay) throw new UsageError(`--${stray} is for history. Give --replay FILE or --replay-topic NAME.`);
  if (isReplay && flags.role !== 'all')
    throw new UsageError(`--role ${flags.role} is for a group on Kafka, and not for history.`);
  const settings = serverSettings(flags);
  const newVoice = voicesOf(await jsonLog());
  const log = newVoice();
  if (isReplay && flags.threads !== undefined) log.warn('Ignoring --threads, since history is played on one.');
  if (flags.replay === undefined) warnOfFileOptions(flags, log);
  const parts = {
    bars: await barSettings(flags, log),
    monitor: await monitorSettings(flags),
    forgetAfterMs: flags.forgetAfter * DAY_MS,
    tally: new Tally(log),
    log,
  };
  // Loaded late: a monitor on Kafka needs no reader of files, and first sets the size of its heap.
  const feed = isReplay
    ? await (await import('./serve/replay-feed.js')).replayFeed(flags, parts)
    : await kafkaFeed(flags, { ...parts, newVoice });
  // A screen instance is not held to the group's options, so it reads the horizons from the events.
  const monitor = flags.role === 'screen' ? { model: parts.monitor.model } : parts.monitor;
  const { serveFeed } = await import('./serve/run.js');
  await serveFeed(settings, { ...parts, monitor, feed, sessionStart: parts.bars.sessionStart });
}
