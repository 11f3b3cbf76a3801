import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Bookmarks } from '../../../../src/kafka/stages/bars/bookmarks.js';

/** A bookmarks that was saved after reading so many records, each with its offset for a checksum. */
function after(count: number) {
  const bookmarks = new Bookmarks(undefined, 0);
  for (let offset = 0; offset < count; offset++) bookmarks.add({ offset, checksum: offset });
  return new Bookmarks(String(bookmarks), count);
}

/** `at` gives the checksum at an offset, or 'marker', or nothing where compaction has been. */
function search(bookmarks: Bookmarks, { oldest = 0, end, at }) {
  bookmarks.doubt();
  for (let probes = 0; probes < 100; probes++) {
    const offset = bookmarks.probe;
    const outOfRange = offset < oldest || offset > end;
    const found = outOfRange || offset === end ? undefined : at(offset);
    const records = typeof found === 'number' ? [{ offset, checksum: found }] : [];
    const batch = { outOfRange, records, next: Math.min(offset + 1, end), startsUncommitted: found === 'marker' };
    const finding = bookmarks.judge(batch, outOfRange ? oldest : 0);
    if (finding) return finding;
  }
}

it('never goes on past the cut, and goes back at most twice as far', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 2990 }), fc.integer({ min: 0, max: 5000 }), (cut, since) => {
      fc.pre(cut + since !== 2999);
      const finding = search(after(3000), { end: cut + since, at: (offset) => (offset < cut ? offset : -1) });
      expect(finding.log).toBe('cut back');
      expect(finding.soundTo).toBeLessThanOrEqual(cut);
      expect(3000 - finding.soundTo).toBeLessThanOrEqual(2 * (3000 - cut));
    }),
  );
  expect(JSON.parse(String(after(200_000))).length).toBeLessThan(40);
});

it.each([
  ['is as it was', { end: 200, at: (offset) => offset }, 'same'],
  ['has expired', { oldest: 100, end: 100 }, 'same'],
  ['was compacted', { end: 200, at: () => undefined }, 'same'],
  ['is longer, with other records', { end: 200, at: () => -1 }, 'replaced'],
  ['is empty', { end: 0 }, 'replaced'],
  ["has transactions' markers where records were", { end: 200, at: () => 'marker' }, 'replaced'],
])('judges a log that %s', (_, log, expected) => {
  expect(search(after(100), log)).toEqual({ log: expected });
});

it('asks again for a mark that a full response had no room for', () => {
  const bookmarks = after(100);
  bookmarks.doubt();
  bookmarks.judge({ outOfRange: true, records: [] });
  const { probe } = bookmarks;
  expect(bookmarks.judge({ outOfRange: false, records: [], next: probe, end: 99 })).toBeUndefined();
  expect(bookmarks.probe).toBe(probe);
});

it('takes up a bookmarks from state that has none', () => {
  const bookmarks = new Bookmarks(undefined, 100);
  expect(search(bookmarks, { end: 100, at: () => 7 })).toEqual({ log: 'same' });
  expect(search(bookmarks, { end: 200, at: () => 8 })).toEqual({ log: 'replaced' });
  expect(search(new Bookmarks('damaged', 100), { end: 50 })).toEqual({ log: 'replaced' });
});
