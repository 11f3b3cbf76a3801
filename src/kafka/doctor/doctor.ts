import type { BarOptions } from '../../bars/options.js';
import { silentLog } from '../../log.js';
import type { InstanceRole } from '../../protocol/event-feed.js';
import { Brokers, type ConnectionSettings, Link } from '../client/link.js';
import { NotRegistered, Registry, type RegistrySettings } from '../registry/registry.js';
import { ownTopicNames } from '../topic-names.js';
import type { TopicSettings } from '../topics.js';
import { shownUrl, Unavailable } from '../web-request.js';
import { checkDelay, checkKeys, checkOrder } from './arrival.js';
import { checkConnection, checkLogin } from './connection.js';
import { type Finding, fail, failureOf, hasFailed, ok, warn } from './finding.js';
import { checkMayRead, checkPermissions } from './permissions.js';
import { type Sampled, type SampleSettings, takeSample } from './sample.js';
import { checkTicks, ticksIn } from './ticks.js';
import { checkOwnTopics, checkTicksTopic, checkTopicsExist } from './topics.js';

export interface DoctorSettings extends SampleSettings {
  connection: ConnectionSettings;
  registry?: RegistrySettings;
  role: InstanceRole;
  group: string;
  topics: TopicSettings;
  bars: BarOptions;
  idleClose: boolean;
}

export type Step = [name: string, findings: Finding[]];

const asFindings = (error: unknown): Finding[] => [failureOf(error)];

/** Tries what serve would do, in its order, and writes nothing. It goes on past a failure where it can. */
export async function* examine(settings: DoctorSettings): AsyncGenerator<Step> {
  const { connection, topic, group } = settings;
  const [reach, answering] = await checkConnection(connection);
  yield ['Connection', reach];
  if (answering.length === 0) return;
  const brokers = new Brokers({ ...connection, brokers: answering }, 'command', silentLog);
  try {
    const link = new Link(brokers);
    const login = await checkLogin(link);
    yield ['Login', login];
    if (hasFailed(login)) return;
    if (settings.role === 'screen') return yield* examineReading(link, group);
    const permissions = await checkPermissions(link, topic, group).catch(asFindings);
    yield ['Permissions', permissions];
    const [ticksTopic, partitions] = await checkTicksTopic(link, topic).catch((error): [Finding[], number[]] => [
      asFindings(error),
      [],
    ]);
    yield ['Topics', [...ticksTopic, ...(await checkOwnTopics(link, group, settings.topics).catch(asFindings))]];
    if (partitions.length > 0) yield* examineTicks(brokers, partitions, settings);
  } finally {
    brokers.close();
  }
}

async function* examineReading(link: Link, group: string): AsyncGenerator<Step> {
  const [, ...topics] = ownTopicNames(group);
  const permissions = await checkMayRead(link, topics).catch(asFindings);
  yield ['Permissions', permissions];
  if (!hasFailed(permissions)) yield ['Topics', await checkTopicsExist(link, topics).catch(asFindings)];
}

async function* examineTicks(brokers: Brokers, partitions: number[], settings: DoctorSettings): AsyncGenerator<Step> {
  const { topic, bars, registry } = settings;
  let sample: Sampled[];
  try {
    sample = await takeSample(brokers, partitions, settings);
  } catch (error) {
    yield ['Ticks', asFindings(error)];
    return;
  }
  if (registry) yield ['Registry', [await checkRegistry(registry, sample)]];
  if (sample.length === 0) {
    yield ['Ticks', [warn(`${topic} is empty, so there are no ticks to judge. Start its producer, or check --topic.`)]];
    return;
  }
  const ticks = ticksIn(sample, bars);
  yield ['Ticks', checkTicks(sample, ticks, bars)];
  if (ticks.length === 0) return;
  yield ['Keys', checkKeys(ticks, partitions.length)];
  yield ['Delay', checkDelay(ticks, bars.latenessMs, settings.idleClose)];
  yield ['Order', checkOrder(ticks, bars.latenessMs)];
}

/** If the sample needed no schema, any will do to try the way there. */
async function checkRegistry(settings: RegistrySettings, sample: Sampled[]): Promise<Finding> {
  const answers = ok(`${settings.urls.map(shownUrl).join(' or ')} answers.`);
  if (sample.some(({ format }) => /^(Avro|Protobuf|JSON) /.test(format))) return answers;
  try {
    await new Registry(settings).source(1);
    return answers;
  } catch (error) {
    if (error instanceof NotRegistered) return answers;
    return error instanceof Unavailable ? fail(error.message) : failureOf(error);
  }
}
