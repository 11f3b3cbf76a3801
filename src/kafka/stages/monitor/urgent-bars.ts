import type { Bar } from '../../../protocol/tick.js';
import type { ClosedBars, StoredEntry } from '../../records/bar-records.js';
import type { MonitorPartition } from './monitor-partition.js';

/** A partition's entries that have not had their turn. */
export interface Waiting {
  number: number;
  partition: MonitorPartition;
  entries: StoredEntry[];
}

type Urgent = StoredEntry<ClosedBars> & Omit<Waiting, 'entries'>;

/** The bars that screens name, and those that may be news. The fewer go first: in a storm, all are news. */
export function urgentGroups(waiting: Waiting[], named: ReadonlySet<string>): Urgent[][] {
  const groupOf = (isUrgent: (bar: Bar, partition: MonitorPartition) => boolean): Urgent[] =>
    waiting.flatMap(({ number, partition, entries }) =>
      urgentEntries(entries, (bar) => isUrgent(bar, partition) && isDue(bar, partition)).map((stored) => ({
        ...stored,
        number,
        partition,
      })),
    );
  const sizeOf = (group: Urgent[]): number => group.reduce((sum, { entry }) => sum + entry.bars.length, 0);
  return [groupOf((bar, { guess }) => guess.mayBeNews(bar)), groupOf(({ symbol }) => named.has(symbol))].sort(
    (a, b) => sizeOf(a) - sizeOf(b),
  );
}

/** A bar behind its symbol's import would only be queued once more. */
function isDue(bar: Bar, { monitors }: MonitorPartition): boolean {
  return monitors.lacks(bar) && !monitors.waiting.has(bar.symbol);
}

/**
 * The entries with only the bars of urgent symbols, to be worked on ahead of their turn. Symbols share nothing, and a bar
 * that comes again is ignored, so no event changes. For that a symbol's bars are taken all or none, and none passes an
 * import or a symbol's forgetting.
 */
export function urgentEntries(entries: StoredEntry[], isUrgent: (bar: Bar) => boolean): StoredEntry<ClosedBars>[] {
  const end = entries.findIndex(({ entry }) => entry?.kind !== 'bars');
  const leading = (end < 0 ? entries : entries.slice(0, end)) as StoredEntry<ClosedBars>[];
  const symbols = new Set<string>();
  for (const { entry } of leading) for (const bar of entry.bars) if (isUrgent(bar)) symbols.add(bar.symbol);
  return leading
    .map(({ offset, entry }) => ({
      offset,
      entry: { ...entry, bars: entry.bars.filter(({ symbol }) => symbols.has(symbol)) },
    }))
    .filter(({ entry }) => entry.bars.length > 0);
}
