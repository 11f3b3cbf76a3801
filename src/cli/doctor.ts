import { Option } from 'commander';
import { UsageError } from '../errors.js';
import { MessageReader } from '../input/messages.js';
import type { Finding } from '../kafka/doctor/finding.js';
import { counted } from '../kafka/doctor/words.js';
import { printable, silentLog } from '../log.js';
import { barSettings } from './options/bars.js';
import { commandWith } from './options/command.js';
import { describeWithoutVariable } from './options/environment.js';
import { connectionSettings } from './options/kafka/connection.js';
import { recordReader, registrySettings } from './options/kafka/registry.js';
import { topicSettings } from './options/kafka/topics.js';
import { messageSettings } from './options/messages.js';
import { monitorSettings } from './options/monitor.js';
import { type ServeFlags, serveOptions } from './options/server/serve.js';
import { serverSettings } from './options/server/server.js';
import { integer } from './options/values.js';
import { print } from './output/stdout.js';
import { checkTicksAreNotOurs } from './serve/kafka-feed.js';

const MARKS = { ok: 'ok', warn: 'warning', fail: 'FAILED', skip: 'unknown' };

export const command = commandWith(
  'doctor',
  "try serve's way to Kafka step by step, and say how to mend what fails; it writes nothing",
  [
    new Option('--sample <records>', 'how many of the newest records to read')
      .argParser(integer(1, 1_000_000))
      .default(10_000),
    ...serveOptions(),
  ],
)
  .configureHelp({ optionDescription: describeWithoutVariable })
  .addHelpText('after', "\nIt takes serve's options and variables. It exits with 1 if a step fails.")
  .action(doctor);

async function doctor(flags: ServeFlags & { sample: number }): Promise<void> {
  if (flags.replay) throw new UsageError('doctor is for Kafka. For files, run regime-monitor inspect FILE.');
  const notes: Finding[] = [];
  const log = { ...silentLog, warn: (text: string) => notes.push({ verdict: 'warn', text }) };
  // What serve would refuse at its start is refused here.
  serverSettings(flags);
  const bars = await barSettings(flags, log);
  await monitorSettings(flags);
  checkTicksAreNotOurs(flags);
  const settings = {
    connection: connectionSettings(flags, log),
    registry: registrySettings(flags),
    records: await recordReader(flags, new MessageReader(messageSettings(flags)), silentLog),
    topic: flags.topic,
    size: flags.sample,
    role: flags.role,
    group: flags.group,
    topics: topicSettings(flags),
    bars,
    idleClose: flags.idleClose === 'on',
  };
  const all: Finding[] = [];
  const show = (step: string, findings: Finding[]): Promise<void> => {
    all.push(...findings);
    return print(findings.map((finding, index) => line(index === 0 ? step : '', finding)).join(''));
  };
  await show('Options', notes);
  const { examine } = await import('../kafka/doctor/doctor.js');
  for await (const [step, findings] of examine(settings)) await show(step, findings);
  const [failures, warnings] = ['fail', 'warn'].map((kind) => all.filter(({ verdict }) => verdict === kind).length);
  const advice = failures > 0 ? 'Mend the first, and run it again.' : 'serve can run with these options.';
  await print(`\n${counted(failures, 'failure')}, ${counted(warnings, 'warning')}. ${advice}\n`);
  if (failures > 0) process.exitCode = 1;
}

function line(step: string, { verdict, text }: Finding): string {
  return `${step.padEnd(13)}${MARKS[verdict].padEnd(9)}${printable(text)}\n`;
}
