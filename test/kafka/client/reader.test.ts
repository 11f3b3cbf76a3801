// What a single real broker cannot show. Only kafkajs's cluster is stood in for; `npm run check:cluster` has three real ones.
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Brokers } from '../../../src/kafka/client/link.js';
import { Reader } from '../../../src/kafka/client/reader.js';

const cluster = vi.hoisted(() => ({ answer: undefined }));
vi.mock('node:timers/promises', () => ({ setTimeout: (ms) => after(ms) }));
vi.mock('../../../src/kafka/client/kafkajs.js', async (original) => ({
  ...(await original()),
  hangUp() {},
  newCluster: () => ({
    ...Object.fromEntries(
      ['connect', 'addTargetTopic', 'refreshMetadata', 'refreshMetadataIfNecessary'].map((name) => [
        name,
        async () => {},
      ]),
    ),
    findTopicPartitionMetadata: () => [0, 1, 2, 3].map((number) => ({ partitionId: number, leader: number % 2 })),
    findBroker: async ({ nodeId }) => Number(nodeId),
  }),
}));
vi.mock('../../../src/kafka/client/requests/fetch.js', () => ({
  fetchFrom: (broker, _, wanted) => cluster.answer(broker, wanted),
}));

function after(ms, value?) {
  return new Promise((resolve) => setTimeout(resolve, ms, value));
}

const nothingNew = (partition) => ({
  errorCode: 0,
  partitions: [{ partition, errorCode: 0, highWatermark: 0, lastStableOffset: 0, aborted: [], batches: Buffer.of() }],
});

function reading() {
  const logged = [];
  const keep = (line) => logged.push(line);
  const brokers = new Brokers({ brokers: ['127.0.0.1:1'] }, 'service', { info: keep, warn: keep, error: keep });
  return { logged, brokers, reader: new Reader(brokers, 'ticks') };
}

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

it.each([
  ['hangs', () => new Promise(() => {})],
  ['fails slowly', () => after(5000).then(() => Promise.reject(new Error('Connection timeout')))],
  ['fails at once', () => Promise.reject(new Error('connect ECONNREFUSED'))],
])('reports a broker that %s while another answers, until it is back', async (_, fault) => {
  const { logged, brokers, reader } = reading();
  cluster.answer = (broker) => (broker === 0 ? after(400, nothingNew(0)) : fault());
  const offsets = new Map([0, 1].map((partition) => [partition, 0]));
  let answers = 0;
  const pollAgain = async () => {
    for (;;) answers += (await reader.poll(offsets, 400)).length;
  };
  pollAgain();
  await vi.advanceTimersByTimeAsync(65_000);
  expect(brokers.trouble).toMatch(/Cannot reach Kafka/);
  expect(answers).toBe(Math.floor(65_000 / 400));
  cluster.answer = (broker) => after(400, nothingNew(broker));
  await vi.advanceTimersByTimeAsync(35_000);
  expect(logged).toEqual([expect.stringMatching(/Cannot reach Kafka/), 'Kafka answers. Going on.']);
  expect(brokers.trouble).toBeUndefined();
});

it('has every partition first in its turn, while the brokers take turns too', async () => {
  const { reader } = reading();
  const firsts = new Set();
  cluster.answer = async (_, [[first]]) => {
    firsts.add(first);
    return nothingNew(first);
  };
  const offsets = new Map([0, 1, 2, 3].map((partition) => [partition, 0]));
  for (let poll = 0; poll < 8; poll++) await reader.poll(offsets, 400);
  expect([...firsts].sort()).toEqual([0, 1, 2, 3]);
});

it('scans on through the empty answers of a broker that throttles it', async () => {
  const answers = [{ errorCode: 0, throttleMs: 0, partitions: [] }, nothingNew(0)];
  cluster.answer = async () => answers.shift();
  expect((await reading().reader.scan(0, 0).next()).value).toMatchObject({ partition: 0, end: 0 });
});
