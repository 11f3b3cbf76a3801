import { setImmediate as breathe } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { encodeBatch, recordBytes, recordsIn } from '../../../../src/kafka/client/record-batch.js';
import { closedBarsRecords, forgetRecord } from '../../../../src/kafka/records/bar-records.js';
import { BarsQueue } from '../../../../src/kafka/stages/monitor/bars-queue.js';

const barsOf = (symbol: string) =>
  closedBarsRecords(
    { kind: 'bars', source: 0, bars: [{ symbol, endMs: 60_000, price: 1, sessionStartMs: 0 }] },
    () => 0,
  )[0];

function batchOf(from: number, records) {
  const batch = encodeBatch(
    records,
    records.reduce((sum, record) => sum + recordBytes(record), 0),
    0,
  );
  batch.writeBigInt64BE(BigInt(from));
  const stored = recordsIn([{ batch, body: batch.subarray(61) }], from);
  return { partition: 0, from, next: from + records.length, unreadable: [], records: stored };
}

/** A queue whose reads the test answers. */
function testQueue(isNearEnd = true) {
  const partition = { cursor: { next: 0, isNearEnd } };
  const reads = [];
  const read = () => new Promise((resolve, reject) => reads.push({ from: queue.endOf(partition), resolve, reject }));
  const queue = new BarsQueue({ read, noteMoved() {}, reader: { topic: 'bars' } });
  const answer = (records, more = {}) =>
    reads.at(-1).resolve([[{ ...batchOf(reads.at(-1).from, records), ...more }, partition]]);
  const fillWith = (records, more = {}) => Promise.all([queue.fill(), answer(records, more)]);
  const waiting = () => queue.waiting().flatMap(({ entries }) => entries.map(({ offset }) => offset));
  return { queue, partition, reads, answer, fillWith, waiting };
}

it('reads on from the end of what is in hand, and offers all that has not had its turn', async () => {
  const { queue, partition, reads, answer, fillWith, waiting } = testQueue();
  await fillWith([barsOf('A'), barsOf('B')]);
  expect([reads.map(({ from }) => from), queue.hasArrival]).toEqual([[0, 2], false]);
  partition.cursor.next = 1;
  answer([barsOf('C')]);
  await breathe();
  expect(queue.hasArrival).toBe(true);
  await queue.fill();
  expect([waiting(), reads.at(-1).from, queue.hasArrival]).toEqual([[1, 2], 3, false]);
});

it.each([
  ['a backlog', false, [barsOf('A')], {}],
  ['more than a burst', true, Array(513).fill(barsOf('A')), {}],
  ['a record that no bar may pass', true, [forgetRecord({ kind: 'forget', symbol: 'A', throughMs: 0 }, 0)], {}],
  ['a damaged batch', true, [barsOf('A')], { unreadable: [{ offset: 0 }] }],
  ['an offset that is gone', true, [barsOf('A')], { outOfRange: true }],
])('does not read ahead of %s', async (_, isNearEnd, records, more) => {
  const { reads, fillWith } = testQueue(isNearEnd);
  await fillWith(records, more);
  expect(reads).toHaveLength(1);
});

it('throws the failure of a read ahead when its answer is asked for', async () => {
  const { queue, reads, fillWith } = testQueue();
  await fillWith([barsOf('A')]);
  reads[1].reject(new Error('refused'));
  await breathe();
  expect(queue.hasArrival).toBe(true);
  await expect(queue.fill()).rejects.toThrow('refused');
});
