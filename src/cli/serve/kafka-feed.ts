import { availableParallelism } from 'node:os';
import type { BarOptions } from '../../bars/options.js';
import { UsageError } from '../../errors.js';
import { tuneForBursts } from '../../kafka/heap.js';
import { ownTopicNames } from '../../kafka/topic-names.js';
import type { Log } from '../../log.js';
import type { MonitorOptions } from '../../monitor/options.js';
import { filesRead } from '../../option-files.js';
import type { EventFeed } from '../../protocol/event-feed.js';
import type { Tally } from '../../tally.js';
import { type KafkaFeedFlags, MOST_THREADS_UNASKED, topicSettings } from '../options/kafka/topics.js';
import type { MessageFlags } from '../options/messages.js';
import { laneSettings } from './lane-settings.js';

interface Parts {
  bars: BarOptions;
  monitor: MonitorOptions;
  forgetAfterMs: number;
  tally: Tally;
  log: Log;
  newVoice(): Log;
}

/** The feed of `serve --brokers`. It connects when it is subscribed to. */
export async function kafkaFeed(
  flags: KafkaFeedFlags & MessageFlags,
  { bars, monitor, forgetAfterMs, tally, log, newVoice }: Parts,
): Promise<EventFeed> {
  const { group, role } = flags;
  checkTicksAreNotOurs(flags);
  if (role === 'screen' && flags.threads !== undefined)
    log.warn('Ignoring --threads, since a screen instance works on no partitions.');
  const settings = {
    ...(await laneSettings(flags, bars, log)),
    role,
    group,
    topics: topicSettings(flags),
    threads: flags.threads ?? Math.min(availableParallelism(), MOST_THREADS_UNASKED),
    threadEntry: { url: new URL('./lane-thread.js', import.meta.url), recipe: { flags, files: filesRead } },
    newVoice,
    monitor,
    sessionTimeoutMs: Math.round(flags.sessionTimeout * 1000),
    stallTimeoutMs: flags.stallTimeout * 1000,
    saveEveryMs: flags.saveEvery * 1000,
    forgetAfterMs,
  };
  tuneForBursts();
  const { LiveFeed } = await import('../../kafka/live-feed.js');
  return new LiveFeed(settings, tally, log);
}

export function checkTicksAreNotOurs({ topic, group }: KafkaFeedFlags): void {
  if (ownTopicNames(group).includes(topic)) {
    throw new UsageError(`${topic} is one of the group's own topics. Give another --topic or --group.`);
  }
}
