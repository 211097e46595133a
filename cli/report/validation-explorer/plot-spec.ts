import type { Spec } from 'vega';

/**
 * Three panels on one axis of time: sequence numbers, the flight, and what held the sender back. The signal `span` is the
 * time in view, which the wheel and a drag change. A page gets this function as its source text, so it uses nothing from
 * outside itself.
 */
export function plotSpec(axis: string, hasWindows: boolean, colourOf: (name: string) => string): Spec {
  const [ink, faint, grid] = ['ink', 'faint', 'grid'].map(colourOf);
  const colours = {
    sent: 'ink',
    acknowledged: 'acked',
    'receive window': 'window',
    SACK: 'sack',
    DSACK: 'dsack',
    ...(hasWindows && { cwnd: 'needed', ssthresh: 'dsack' }),
    needed: 'needed',
    spurious: 'spurious',
    unknown: 'unknown',
  };
  const causes = ['receiver', 'application', 'recovery', 'network'];
  const x = { scale: 'x', field: 't' };
  const on = (scale: string, field: string): object => ({ scale, field });
  const named = (name: string): object => ({ scale: 'colour', value: name });
  const mark = (type: string, data: string, update: object): object => ({
    type,
    from: { data },
    encode: { update: { x, ...update } },
  });
  const steps = (data: string, y: object, name: string): object => ({
    ...mark('line', data, {
      y,
      stroke: named(name),
      strokeWidth: { value: 1.4 },
      interpolate: { value: 'step-after' },
    }),
    interactive: false,
  });
  const panel = (top: number, height: number, marks: object[]): object => ({
    type: 'group',
    clip: { path: { signal: `'M0,${top}h' + width + 'v${height}H0Z'` } },
    marks,
  });
  const leftAxis = (scale: string, title: string, tickCount: number): object => ({
    orient: 'left',
    scale,
    title,
    tickCount,
    grid: true,
    gridScale: 'x',
    format: ',~r',
    minExtent: 76,
    maxExtent: 76,
  });
  const legend = (fill: string, legendY: number, symbolType: string): object => ({
    fill,
    orient: 'none',
    legendX: 0,
    legendY,
    direction: 'horizontal',
    symbolType,
  });
  const spec = {
    height: 410,
    padding: { left: 100, right: 16, top: 26, bottom: 44 },
    autosize: 'none',
    config: {
      axis: {
        labelColor: faint,
        titleColor: faint,
        titleFontWeight: 'normal',
        gridColor: grid,
        domainColor: faint,
        tickColor: faint,
        labelFontSize: 11,
      },
      legend: { labelColor: ink, labelFontSize: 12, symbolStrokeWidth: 0, columnPadding: 14 },
    },
    data: ['sends', 'acks', 'blocks', 'windows', 'dots', 'split', 'violations', 'bounds'].map((name) => ({
      name,
    })),
    signals: [
      { name: 'selected', value: -1 },
      { name: 'grip', value: null, on: [{ events: 'pointerdown', update: '[x(), span[0], span[1]]' }] },
      {
        name: 'span',
        value: [0, 1],
        on: [
          {
            events: '[pointerdown, window:pointerup] > window:pointermove!',
            update: 'panLinear([grip[1], grip[2]], (x() - grip[0]) / width)',
          },
          {
            events: 'wheel!',
            update: "zoomLinear(span, invert('x', x()), pow(1.003, event.deltaY * pow(16, event.deltaMode)))",
          },
        ],
      },
    ],
    scales: [
      { name: 'x', zero: false, domain: { signal: 'span' }, range: 'width' },
      { name: 'y', zero: false, domain: { data: 'bounds', field: 'y' }, range: [270, 0] },
      { name: 'bytes', domain: { data: 'bounds', field: 'bytes' }, range: [350, 286] },
      { name: 'share', domain: [0, 1], range: [410, 380] },
      {
        name: 'colour',
        type: 'ordinal',
        domain: Object.keys(colours),
        range: Object.values(colours).map(colourOf),
      },
      { name: 'cause', type: 'ordinal', domain: causes, range: causes.map(colourOf) },
    ],
    axes: [
      { orient: 'bottom', scale: 'x', title: 'time (s)', grid: true, labelOverlap: true, tickCount: 8 },
      leftAxis('y', axis, 6),
      leftAxis('bytes', 'in flight', 2),
      { ...leftAxis('share', 'held by', 0), labels: false, ticks: false, grid: false },
    ],
    legends: [legend('colour', -22, 'circle'), legend('cause', 361, 'square')],
    marks: [
      panel(0, 270, [
        steps('acks', on('y', 'edge'), 'receive window'),
        mark('rule', 'blocks', {
          y: on('y', 'left'),
          y2: { signal: "min(scale('y', datum.right), scale('y', datum.left) - 2)" },
          stroke: on('colour', 'kind'),
          strokeWidth: { signal: "datum.kind === 'DSACK' ? 4 : 1.5" },
        }),
        steps('acks', on('y', 'y'), 'acknowledged'),
        mark('rule', 'sends', {
          y: on('y', 'y'),
          y2: { signal: "min(scale('y', datum.right), scale('y', datum.y) - 1.5)" },
          stroke: named('sent'),
          strokeWidth: { value: 1.5 },
        }),
        mark('symbol', 'dots', {
          y: on('y', 'y'),
          fill: on('colour', 'outcome'),
          size: { signal: 'datum.index === selected ? 200 : 64' },
          stroke: { signal: `datum.index === selected ? '${ink}' : '${colourOf('paper')}'` },
          strokeWidth: { signal: 'datum.index === selected ? 2 : 0.5' },
          cursor: { value: 'pointer' },
        }),
        mark('rule', 'violations', {
          y: { value: 0 },
          y2: { value: 270 },
          stroke: { value: colourOf('alarm') },
          strokeDash: { value: [4, 3] },
        }),
        mark('text', 'violations', {
          y: { value: 14 },
          text: { field: 'label' },
          fill: { value: colourOf('alarm') },
          align: { signal: "scale('x', datum.t) > width / 2 ? 'right' : 'left'" },
        }),
      ]),
      panel(286, 64, [
        steps('acks', on('bytes', 'window'), 'receive window'),
        ...(hasWindows ? ['ssthresh', 'cwnd'] : []).map((name) =>
          steps('windows', { signal: `datum.${name} === null ? 0 : scale('bytes', datum.${name})` }, name),
        ),
        steps('sends', on('bytes', 'flight'), 'sent'),
      ]),
      panel(380, 30, [
        mark('rect', 'split', {
          x2: { ...on('x', 't2'), offset: 0.7 },
          y: on('share', 'low'),
          y2: on('share', 'high'),
          fill: on('cause', 'cause'),
        }),
      ]),
    ],
  };
  return spec as Spec;
}
