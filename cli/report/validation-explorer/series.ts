import type { ExplorerData } from './data.js';

/** The data sets of `plotSpec`, by name. Times are in seconds. */
export type Series = Record<string, Record<string, number | string | null>[]>;

/**
 * What there is to draw between two times, thinned to what a screen can show. A page gets this function as its source
 * text, so it uses nothing from outside itself.
 */
export function seriesIn(data: ExplorerData, fromUs: number, toUs: number, selected: number): Series {
  const [MOST_MARKS, BINS] = [1500, 240];
  type Row = readonly [number, ...unknown[]] | readonly number[];
  const at = (row: Row | undefined, column: number): number => (row?.[column] ?? 0) as number;
  const y = (position: number): number => position / data.unit + data.origin;

  function firstFrom(rows: readonly Row[], timeUs: number, column = 0): number {
    let [low, high] = [0, rows.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (at(rows[middle], column) >= timeUs) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** A line of steps needs one row more at either end. */
  function visible(rows: readonly Row[], spare: number): Row[] {
    const inView = rows.slice(Math.max(firstFrom(rows, fromUs) - spare, 0), firstFrom(rows, toUs) + spare);
    const stride = Math.ceil(inView.length / MOST_MARKS);
    return inView.filter((row, index) => index % stride === 0 || index === inView.length - 1 || row[6] === 1);
  }

  // Dots of one outcome that would cover each other are drawn as one, which says how many it stands for.
  const dots = new Map<string, Series[string][number]>();
  const [first, end] = [firstFrom(data.resends, fromUs), firstFrom(data.resends, toUs)];
  for (const [offset, [timeUs, , position, , , outcome]] of data.resends.slice(first, end).entries()) {
    const index = first + offset;
    const column = Math.floor((500 * (timeUs - fromUs)) / (toUs - fromUs));
    const key = end - first <= MOST_MARKS || index === selected ? `${index}` : `${outcome} ${column}`;
    const dot = dots.get(key) ?? { t: timeUs / 1e6, y: y(position), outcome, index, count: 0 };
    dots.set(key, { ...dot, count: (dot.count as number) + 1 });
  }

  /** The time of receiver, application and network by `timeUs`. */
  function totalsAt(timeUs: number): number[] {
    const next = firstFrom(data.sends, timeUs);
    const pick = (row: Row): number[] => [0, 5, 6, 7].map((column) => at(row, column));
    const before = next > 0 ? pick(data.sends[next - 1] as Row) : [data.fromUs, 0, 0, 0];
    const after = next < data.sends.length ? pick(data.sends[next] as Row) : data.totals;
    const share = Math.min(Math.max((timeUs - at(before, 0)) / (at(after, 0) - at(before, 0) || 1), 0), 1);
    return [1, 2, 3].map((column) => at(before, column) + share * (at(after, column) - at(before, column)));
  }

  const binUs = (toUs - fromUs) / BINS;
  const split = Array.from({ length: BINS }, (_, bin) => fromUs + bin * binUs).flatMap((startUs) => {
    const endUs = startUs + binUs;
    const [before, after] = [totalsAt(startUs), totalsAt(endUs)];
    let recovery = 0;
    for (let next = firstFrom(data.setbacks, startUs, 1); next < data.setbacks.length; next++) {
      const [setbackUs = 0, overUs = 0, share = 0] = data.setbacks[next] ?? [];
      if (setbackUs >= endUs) break;
      recovery += (share * (Math.min(overUs, endUs) - Math.max(setbackUs, startUs))) / binUs;
    }
    const shares = [
      recovery,
      ...after.map((us, column) => ((1 - recovery) * (us - at(before, column))) / binUs),
    ];
    let top = 0;
    return ['recovery', 'receiver', 'application', 'network'].flatMap((cause, column) => {
      const low = top;
      top = Math.min(top + at(shares, column), 1);
      return top - low < 0.01 ? [] : [{ t: startUs / 1e6, t2: endUs / 1e6, low, high: top, cause }];
    });
  });

  const acks = visible(data.acks, 1).map((row) => ({
    t: at(row, 0) / 1e6,
    frame: at(row, 1),
    y: y(at(row, 2)),
    edge: y(at(row, 2) + at(row, 3)),
    window: at(row, 3) / data.unit,
    left: row.length > 4 ? y(at(row, 4)) : null,
    right: y(at(row, 5)),
    kind: at(row, 6) === 1 ? 'DSACK' : 'SACK',
  }));
  const sends = visible(data.sends, 1).map((row) => ({
    t: at(row, 0) / 1e6,
    frame: at(row, 1),
    y: y(at(row, 2)),
    right: y(at(row, 2) + at(row, 3)),
    flight: at(row, 4) / data.unit,
  }));
  const windows = visible(data.windows, 1).map((row) => ({
    t: at(row, 0) / 1e6,
    cwnd: at(row, 1),
    ssthresh: row[2] as number | null,
  }));
  const ys = [
    ...sends.flatMap((send) => [send.y, send.right]),
    ...[...acks, ...dots.values()].map((each) => each.y as number),
  ];
  const [low, high] = ys.length > 0 ? [Math.min(...ys), Math.max(...ys)] : [0, 1];
  const most = Math.max(1, ...sends.map(({ flight }) => flight), ...windows.map(({ cwnd }) => cwnd));
  return {
    sends,
    acks,
    blocks: acks.filter(({ left }) => left !== null),
    windows,
    dots: [...dots.values()].sort(
      (a, b) => Number(a.outcome === 'spurious') - Number(b.outcome === 'spurious'),
    ),
    split,
    violations: data.violations.map(([timeUs, label]) => ({ t: timeUs / 1e6, label })),
    bounds: [
      { y: low - 0.03 * (high - low), bytes: 0 },
      { y: high + 0.06 * (high - low) + 1, bytes: 1.25 * most },
    ],
  };
}
