import { listed } from '../../input/faults.js';
import { silentLog } from '../../log.js';
import { succeeds } from '../client/faults.js';
import type { Nodes } from '../client/kafkajs.js';
import { type Link, learnTopic } from '../client/link.js';
import { checkGroupTopics, settingsOf, type TopicSettings } from '../topics.js';
import { type Finding, fail, ok, warn } from './finding.js';
import { counted, some } from './words.js';

/** Also gives the partitions that can be read. */
export async function checkTicksTopic(link: Link, topic: string): Promise<[Finding[], number[]]> {
  const partitions = await link.ask(`the topic ${topic}`, async (nodes) => {
    return (await exists(nodes, topic)) ? nodes.findTopicPartitionMetadata(topic) : [];
  });
  if (partitions.length === 0) return [[fail(`There is no topic ${topic}. Check --topic, or create it.`)], []];
  const numbers = (isLed: boolean): number[] =>
    partitions
      .filter(({ leader }) => leader >= 0 === isLed)
      .map(({ partitionId }) => partitionId)
      .sort((a, b) => a - b);
  const findings = [ok(`${topic} has ${counted(partitions.length, 'partition')}.`)];
  if (numbers(false).length > 0) {
    findings.push(fail(`No broker leads its partitions ${some(numbers(false))}. Bring back a broker that holds them.`));
  }
  if ((await settingsOf(link, topic, 'may refuse')).get('cleanup.policy')?.includes('compact')) {
    findings.push(
      warn(`${topic} is compacted, so a backlog keeps only each key's last tick. Set cleanup.policy=delete.`),
    );
  }
  return [findings, numbers(true)];
}

/** For a screen instance, which creates none. */
export async function checkTopicsExist(link: Link, topics: string[]): Promise<Finding[]> {
  const missing: string[] = [];
  for (const topic of topics) {
    if (!(await link.ask(`the topic ${topic}`, (nodes) => exists(nodes, topic)))) missing.push(topic);
  }
  if (missing.length === 0) return [ok(`Found ${listed(topics)}.`)];
  return [fail(`Did not find ${listed(missing)}. Check --group, or start a worker first.`)];
}

function exists(nodes: Nodes, topic: string): Promise<boolean> {
  return succeeds(learnTopic(nodes, topic), 'UNKNOWN_TOPIC_OR_PARTITION');
}

export async function checkOwnTopics(link: Link, group: string, settings: TopicSettings): Promise<Finding[]> {
  const warnings: Finding[] = [];
  const topics = await checkGroupTopics(link, group, settings, {
    ...silentLog,
    warn: (text) => warnings.push(warn(text)),
  });
  const named = (wanted: boolean): string =>
    listed(topics.filter((each) => each.exists === wanted).map(({ topic }) => topic));
  return [
    ...(named(true) ? [ok(`Found ${named(true)}, with settings that fit.`)] : []),
    ...(named(false) ? [ok(`The cluster would let serve create ${named(false)}.`)] : []),
    ...warnings,
  ];
}
