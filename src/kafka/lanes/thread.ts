// Both ends of a lane that runs in a thread of its own.
import { once } from 'node:events';
import { type MessagePort, parentPort, Worker, workerData } from 'node:worker_threads';
import { type BirpcReturn, createBirpc } from 'birpc';
import { messageOf, RegimeMonitorError, UsageError } from '../../errors.js';
import { Hindrance } from '../client/hindrance.js';
import { sweepYoung, tuneForBursts } from '../heap.js';
import type { Token, TokenSource } from '../login/tokens.js';
import type { HostCalls, LaneCalls, LanePlan, StartLane } from './calls.js';

/** All threads log in with the one token of their process. */
export interface ThreadHost extends HostCalls {
  token: TokenSource;
}

/** The module that builds a thread's lane through `serveLane`, and what it builds it from. */
export interface ThreadEntry<Recipe = unknown> {
  url: URL;
  recipe: Recipe;
}

/** The calls that need no answer. */
const NOTICES: string[] = ['assign', 'watch', 'acknowledge', 'report', 'log', 'warn'];

/** Three times the half that is in use, as V8 counts it. See `tuneForBursts`. */
const YOUNG_MB = 12;

export async function startThread(
  { url, recipe }: ThreadEntry,
  plan: LanePlan,
  tokens?: TokenSource,
): Promise<StartLane> {
  // Until the flags are set again, a collection of the young heap could double it for good.
  sweepYoung();
  const worker = new Worker(url, {
    workerData: { recipe, plan },
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MB },
  });
  // It rejects with what the thread did not catch.
  const ended = once(worker, 'exit').then(([code]) => {
    throw new Error(`A thread ended with the code ${code}.`);
  });
  await Promise.race([once(worker, 'online'), ended]);
  tuneForBursts();
  return (host) => {
    const token = tokens as () => Promise<Token>;
    const { run, assign, watch, stop } = connect<LaneCalls, ThreadHost>(worker, { ...host, token });
    return { run: () => Promise.race([run(), ended]), assign, watch, stop, close: () => void worker.terminate() };
  };
}

export function serveLane<Recipe>(
  build: (recipe: Recipe, plan: LanePlan, host: ThreadHost) => Promise<LaneCalls>,
): void {
  let built: Promise<LaneCalls> | undefined;
  // Built at the first call, since the host hears nothing before that. Calls wait for it in their order.
  const lane = (): Promise<LaneCalls> => {
    built ??= build(workerData.recipe, workerData.plan, host);
    return built;
  };
  const calls: Omit<LaneCalls, 'close'> = {
    run: async () => (await lane()).run(),
    assign: async (share, unbroken) => (await lane()).assign(share, unbroken),
    watch: async (symbols) => (await lane()).watch(symbols),
    stop: async (deadlineMs) => (await lane()).stop(deadlineMs),
  };
  const host = connect<ThreadHost, typeof calls>(parentPort as MessagePort, calls);
}

function connect<Remote extends object, Local extends object>(
  port: Worker | MessagePort,
  local: Local,
): BirpcReturn<Remote, Local> {
  return createBirpc<Remote, Local>(local, {
    post: (message) => port.postMessage(message),
    on: (take) => port.on('message', take),
    eventNames: NOTICES as (keyof Remote)[],
    // Nobody waits for a notice, so its failure would be lost.
    resolver: (name, call) => (NOTICES.includes(name) ? fatalOnError(call) : call),
    // A call waits for Kafka as long as its caller would.
    timeout: -1,
    serialize: (message) => (message.e ? { ...message, e: plainFault(message.e) } : message),
    deserialize: (message) => (message.e ? { ...message, e: faultOf(message.e) } : message),
  });
}

function fatalOnError(call: (...args: unknown[]) => unknown): (...args: unknown[]) => void {
  // A rejection that nothing handles ends the thread, and so the process.
  return (...args) => void (async () => call(...args))();
}

/** A copied error loses its class, which says whether to try again and how to exit. */
interface PlainFault {
  message: string;
  stack?: string;
  hindrance?: string;
  rank: number;
}

/** The narrowest first. */
const CLASSES = [UsageError, RegimeMonitorError, Error];

function plainFault(error: unknown): PlainFault {
  return {
    message: messageOf(error),
    stack: (error as Error).stack,
    hindrance: error instanceof Hindrance ? error.kind : undefined,
    rank: CLASSES.findIndex((type) => error instanceof type),
  };
}

function faultOf({ message, stack, hindrance, rank }: PlainFault): Error {
  const error = hindrance === undefined ? new (CLASSES[rank] ?? Error)(message) : new Hindrance(hindrance, message);
  return Object.assign(error, { stack });
}
