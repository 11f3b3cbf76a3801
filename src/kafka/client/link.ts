import { setMaxListeners } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { type ConnectionOptions, connect as connectTls } from 'node:tls';
import type { SASLOptions } from 'kafkajs';
import { RegimeMonitorError } from '../../errors.js';
import type { Log } from '../../log.js';
import { describeFault, faultType, finalError } from './faults.js';
import { errorOfCode, type Nodes, newCluster } from './kafkajs.js';

export interface ConnectionSettings {
  brokers: string[];
  tls?: ConnectionOptions;
  sasl?: SASLOptions;
}

const UNKNOWN_TOPIC_OR_PARTITION = 3;
export const REQUEST_TIMEOUT_MS = 30_000;
/** Leaders move and new topics settle within this time, which is not worth a warning. */
const SETTLING_MS = 3000;
/** How long a command that has been connected waits for the brokers to come back. */
const COMMAND_PATIENCE_MS = 30_000;

/** A process's way to Kafka: it makes links, and knows whether any of them is in trouble. */
export class Brokers {
  private readonly closing = new AbortController();
  readonly closed: AbortSignal = this.closing.signal;
  /** When a request last failed. */
  lastFaultAtMs = -Infinity;
  private everAnswered = false;
  /** By whoever asked. */
  private readonly troubles = new Map<object, string>();

  /** A `service` waits for Kafka without end; a `command` gives up. */
  constructor(
    readonly settings: ConnectionSettings,
    private readonly role: 'service' | 'command',
    private readonly log: Log,
  ) {
    setMaxListeners(0, this.closed);
  }

  /** What is being waited for, if anything. */
  get trouble(): string | undefined {
    return this.troubles.values().next().value;
  }

  /** Drops every connection. Requests under way reject with an AbortError. */
  close(): void {
    this.closing.abort();
  }

  answered(asker: object): void {
    this.everAnswered = true;
    if (this.troubles.delete(asker) && this.troubles.size === 0) this.log.info('Kafka answers. Going on.');
  }

  /** Throws, unless the request should be made again. */
  failed(asker: object, error: unknown, subject: string, failingForMs: number): void {
    const final = finalError(error, subject);
    if (final) throw final;
    // A connection that lay idle may have been closed, so a first failure means nothing.
    if (failingForMs === 0) return;
    this.lastFaultAtMs = Date.now();
    const trouble = describeFault(error, subject, this.settings.brokers);
    if (this.role === 'command') {
      const patienceMs = this.everAnswered ? COMMAND_PATIENCE_MS : 1000 * this.settings.brokers.length;
      if (failingForMs > patienceMs) throw new RegimeMonitorError(trouble);
    } else if (!faultType(error) || failingForMs > SETTLING_MS) {
      const topicIsMissing = faultType(error) === 'UNKNOWN_TOPIC_OR_PARTITION';
      const isNews = this.troubles.size === 0 || (topicIsMissing && ![...this.troubles.values()].includes(trouble));
      if (isNews) this.log.warn(`${trouble} Waiting, and trying again.`);
      this.troubles.set(asker, trouble);
    }
  }
}

/** Connections that are used until one request fails, and then dropped together. */
interface Session {
  nodes: Nodes;
  sockets: Set<Socket>;
  /** Rejects the requests under way. */
  waiting: Set<(error: unknown) => void>;
}

/** A set of connections. A broker answers each connection's requests in order, so whoever waits long has its own. */
export class Link {
  private session?: Session;
  private sessions = 0;

  constructor(readonly brokers: Brokers) {
    brokers.closed.addEventListener('abort', () => this.drop(this.session, brokers.closed.reason));
  }

  /** Makes a request until it succeeds, on new connections after each failure. It must be safe to repeat. */
  async ask<T>(subject: string, request: (nodes: Nodes) => Promise<T>, timeoutMs = REQUEST_TIMEOUT_MS): Promise<T> {
    const { closed } = this.brokers;
    let failingSinceMs: number | undefined;
    for (let pauseMs = 50; ; pauseMs = Math.min(2 * pauseMs, 1000)) {
      closed.throwIfAborted();
      this.session ??= this.open();
      const session = this.session;
      try {
        const answer = await attempt(session, request, timeoutMs);
        this.brokers.answered(this);
        return answer;
      } catch (error) {
        closed.throwIfAborted();
        this.drop(session, error);
        const nowMs = Date.now();
        failingSinceMs ??= nowMs;
        this.brokers.failed(this, error, subject, nowMs - failingSinceMs);
      }
      await sleep(pauseMs, undefined, { signal: closed });
    }
  }

  /** Like `ask`, with the topic's partitions and leaders known. */
  askAbout<T>(topic: string, request: (nodes: Nodes) => Promise<T>): Promise<T> {
    return this.ask(`the topic ${topic}`, async (nodes) => {
      await learnTopic(nodes, topic);
      return request(nodes);
    });
  }

  private open(): Session {
    const { brokers, tls, sasl } = this.brokers.settings;
    const sockets = new Set<Socket>();
    const nodes = newCluster({
      clientId: 'regime-monitor',
      // Each session starts at the next broker, so that one that is down costs a single try.
      brokers: [brokers[this.sessions++ % brokers.length]],
      sasl,
      connectionTimeout: 5000,
      socketFactory: ({ host, port, onConnect }) => {
        const socket = tls
          ? connectTls({ host, port, servername: isIP(host) ? undefined : host, ...tls }, onConnect)
          : connect({ host, port }, onConnect);
        sockets.add(socket.once('close', () => sockets.delete(socket)));
        if (this.session?.sockets !== sockets) socket.destroy(new Error('The session has ended'));
        return socket.setNoDelay(true).setKeepAlive(true, 60_000);
      },
    });
    return { nodes, sockets, waiting: new Set() };
  }

  private drop(session: Session | undefined, reason: unknown): void {
    if (!session) return;
    if (this.session === session) this.session = undefined;
    for (const reject of session.waiting) reject(reason);
    // With an error, so that kafkajs gives up what it has in flight.
    for (const socket of session.sockets) socket.destroy(new Error('The session has ended'));
  }
}

function attempt<T>({ nodes, waiting }: Session, request: (nodes: Nodes) => Promise<T>, timeoutMs: number): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => fail(new Error(`no answer in ${timeoutMs / 1000} s`)), timeoutMs);
    const settle = (): void => {
      clearTimeout(timer);
      waiting.delete(fail);
    };
    const fail = (error: unknown): void => {
      settle();
      reject(error);
    };
    waiting.add(fail);
    nodes
      .connect()
      .then(() => request(nodes))
      .then(resolve, reject)
      .finally(settle);
  });
}

/** Makes sure that the cluster has recent metadata of a topic, and returns its number of partitions. */
export async function learnTopic(nodes: Nodes, topic: string): Promise<number> {
  await nodes.addTargetTopic(topic);
  await nodes.refreshMetadataIfNecessary();
  // A refresh that was already under way did not ask for this topic.
  if (nodes.findTopicPartitionMetadata(topic).length === 0) await nodes.refreshMetadata();
  return nodes.findTopicPartitionMetadata(topic).length;
}

/** Groups partitions by the broker that leads them. */
export function byLeader(nodes: Nodes, topic: string, partitions: Iterable<number>): [string, number[]][] {
  const wanted = [...partitions];
  const groups = Object.entries(nodes.findLeaderForPartitions(topic, wanted));
  if (groups.flatMap(([, led]) => led).length < wanted.length) throw errorOfCode(UNKNOWN_TOPIC_OR_PARTITION);
  return groups;
}
