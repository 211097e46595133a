import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { studyHtml, studyPlot } from '../../cli/plot/study.js';
import { studyText } from '../../cli/report/simulation.js';
import { studyCsv } from '../../cli/report/simulation-csv.js';
import { study } from '../../properties/performance/study.js';
import { parseExperiment } from '../../spec/experiment/plan.js';
import { ackspec, scratchFolder } from '../support/cli.js';

const EXAMPLE = readFileSync(
  join(import.meta.dirname, '../../docs/examples/experiments/wireless.json'),
  'utf8',
);

test("the manual's example gives a row for each point, and in CSV for each flow", async () => {
  const report = await study({ ...parseExperiment(EXAMPLE), seeds: 2 });
  expect(studyText(report, []).match(/^\d+% +[\d.]+ ± /gm)).toHaveLength(3);
  const [head, ...rows] = studyCsv(report).split('\n');
  expect(head).toMatch(
    /^forward.0.badLoss,forward.0.badLossShare,flow,profile,goodputBps,goodputIntervalBps,/,
  );
  expect(rows).toHaveLength(6);
});

test.each([
  { flows: [{ profile: 'newreno' }], sweep: { parameter: 'flows.0.profile', values: ['newreno', 'sctp'] } },
  { flows: [{ profile: 'sctp' }, { profile: 'newreno' }] },
])('in CSV, TCP and SCTP flows have each value under its heading: %j', async (experiment) => {
  const report = await study({ ...experiment, duration: '1s' });
  const [head, ...rows] = studyCsv(report)
    .split('\n')
    .map((line) => line.split(','));
  const column = (name) => rows.map((row) => row[head.indexOf(name)]);
  const flows = (report.sweep?.points ?? [report]).flatMap((point) =>
    point.flows.map((flow) => ({ ...point, ...flow })),
  );
  for (const name of ['meanQueuedBytes', 'peakQueuedBytes', 'utilization', 'jain', 'meanQueuePackets'])
    expect(column(name)).toEqual(flows.map((flow) => String(flow[name] ?? '')));
});

test('the plot has its three panels, and a name stays text', async () => {
  const experiment = { name: '<script>&', flows: [{ profile: 'newreno' }], rate: '1Mbps' };
  const svg = await studyPlot(experiment, { samples: 50 });
  for (const text of ['cwnd (segments)', 'queue (packets)', 'goodput (Mb/s)', '&lt;script&gt;&amp;'])
    expect(svg).toContain(text);
  expect(svg).not.toMatch(/<script|NaN/);
});

test('a sweep is the same on two threads as on one', async () => {
  // The fast link makes it large enough for threads, and the loss keeps it cheap.
  const sweep = { parameter: 'loss', values: ['1%', '2%'] };
  const experiment = { flows: [{ profile: 'newreno', count: 2 }], rate: '1Gbps', seeds: 2, sweep };
  const flags = ['--flow', 'newreno:2', '--rate', '1 Gbit/s', '--seeds', '2', '--sweep', 'loss=1%,2%'];
  const { stdout } = ackspec(['simulate', ...flags, '--workers', '2', '--json']);
  expect(JSON.parse(stdout)).toEqual(await study(experiment));
});

test('claims are the same on two threads as on one', async () => {
  const { claims } = await import('../../properties/performance/claims/rerun.js');
  const ids = ['astart/table-1-200ms', 'astart/table-3-10mbps'];
  const report = JSON.parse(ackspec(['claims', ...ids, '--workers', '2', '--json']).stdout);
  expect(report).toEqual(await claims({ ids }));
  expect(report.claims[0]).toMatchObject({ id: ids[0], published: 7.2, verdict: 'reproduced', note: '' });
});

test('a rate without a unit gets one line, and exit status 2', () => {
  const { status, stdout, stderr } = ackspec(['simulate', '--rate', '10']);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^[^\n]*--rate[^\n]*unit[^\n]*\n$/);
});

test.each([
  ['--loss 1', true],
  ['--sweep loss=0,1', true],
  ['--loss 100%', false],
])('%s warns that a bare 1 is 100 percent: %s', (flags, warns) => {
  const { status, stderr } = ackspec(['simulate', '--duration', '1s', ...flags.split(' ')]);
  expect([status, stderr.includes('a loss of 1 is 100%')]).toEqual([0, warns]);
});

test('two sweeps make a grid, each point as if it were run alone', async () => {
  const flags = ['--duration', '2s', '--sweep', 'loss=0,1%', '--sweep', 'rtt=20ms,50ms'];
  const report = JSON.parse(ackspec(['simulate', ...flags, '--json']).stdout);
  const grid = [0, '1%'].flatMap((loss) => ['20ms', '50ms'].map((rtt) => ({ loss, rtt })));
  expect(report.sweep.points.map(({ settings }) => settings)).toEqual(grid);
  for (const [index, settings] of grid.entries()) {
    const alone = await study({ flows: [{ profile: 'newreno' }], duration: '2s', ...settings });
    expect(report.sweep.points[index].goodputBps).toBe(alone.goodputBps);
  }
  expect(studyCsv(report)).toMatch(/^loss,lossShare,rtt,rttUs,flow,.*\n0,0,20ms,20000,1,/);
  expect(studyText(report, [])).toMatch(/^loss +rtt +goodput/);
});

test.each([
  ['--sweep loss=0 --sweep loss=1%', '"loss" is swept twice'],
  ['--loss 1% --sweep loss=0,2%', '--loss changes nothing, as the sweep sets loss'],
  ['--step 1ms', '--step changes nothing, as only the fluid engine takes steps'],
  ['--strict', '--strict needs verdicts; add --invariants'],
])('%s is refused', (flags, message) => {
  const { status, stderr } = ackspec(['simulate', ...flags.split(' ')]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test.each([
  [
    { flows: [{ profile: 'newreno', rtt: '9ms' }], sweep: { parameter: 'rtt', values: ['1s'] } },
    'has its own rtt',
  ],
  [{ property: 'fair-share' }, 'needs two or more forward flows'],
  [{ property: 'goodput-falls-with-loss' }, 'needs a loss above 0'],
  [{ property: 'friendly-to-newreno' }, 'needs a second flow'],
])('a study of %j is refused', (settings, message) =>
  expect(study({ flows: [{ profile: 'newreno' }], ...settings })).rejects.toThrow(message),
);

test('the invariants do not pass while a flow has shown nothing', async () => {
  const flows = [{ profile: 'newreno' }, { profile: 'newreno', start: '950ms' }];
  const judged = (duration) => study({ flows, duration }, { invariants: true });
  expect(await judged('1s')).toMatchObject({
    ok: false,
    reason: expect.stringMatching(/^Flow 2 met neither/),
  });
  expect((await judged('2s')).ok).toBe(true);
});

test.each([
  [{ loss: '2%' }, 'holds'],
  [{ forward: [{ type: 'corrupt', share: '2%' }, { type: 'bottleneck' }] }, 'holds'],
  [{ forward: [{ type: 'corrupt', share: '2%' }] }, 'limit'],
])("with %j, EPDN's notice of errors is: %s", async (settings, verdict) => {
  const { results } = await study(
    { flows: [{ profile: 'rn-tcp' }], duration: '5s', ...settings },
    { invariants: true },
  );
  expect(results.find(({ property }) => property === 'notice-covers-drops').verdict).toBe(verdict);
});

test('a swept profile stands apart from a rival of the same profile, and may bring a count', async () => {
  const sweep = { parameter: 'profile', values: ['newreno', 'vegas:2'] };
  const report = await study({ flows: [{ profile: 'reno' }, { profile: 'newreno' }], duration: '1s', sweep });
  expect(
    report.sweep.points.map(({ profiles }) => profiles.map(({ profile, flows }) => `${profile} ${flows}`)),
  ).toEqual([
    ['newreno 0', 'newreno 1'],
    ['vegas 0,1', 'newreno 2'],
  ]);
});

test('with a row for each seed, each is what that seed gives alone', async () => {
  const experiment = { flows: [{ profile: 'newreno' }], loss: '3%', duration: '3s' };
  const [head, ...rows] = studyCsv(
    await study({ ...experiment, seed: 7, seeds: 2 }, { perSeed: true }),
  ).split('\n');
  expect(head).toMatch(/^seed,flow,profile,goodputBps,.*,rttP50Us,rttP95Us,rttP99Us,/);
  for (const [at, row] of rows.entries())
    expect(row).toContain(
      `${7 + at},1,newreno,${(await study({ ...experiment, seed: 7 + at })).goodputBps},`,
    );
  expect(rows).toHaveLength(2);
});

test("a grid's figure has a curve for each profile and a column for each other value; a page holds it", async () => {
  const sweep = [
    { parameter: 'profile', values: ['reno', 'vegas'] },
    { parameter: 'loss', values: [0, '1%'] },
    { parameter: 'rtt', values: ['20ms', '50ms'] },
  ];
  const flows = [{ profile: 'newreno', count: 2 }];
  const page = await studyHtml({ name: '</title><script>', flows, rate: '1Mbps', duration: '1s', sweep });
  expect(page).toMatch(/^<!doctype html>.*<svg.*<table>/s);
  for (const text of ['>reno<', '>vegas<', '>rtt = 50ms<', '>loss (%)<', "Jain's fairness index"])
    expect(page).toContain(text);
  // Two profiles, two round trips, and three metrics.
  expect(page.match(/aria-roledescription="line mark"/g)).toHaveLength(12);
  expect(page).not.toMatch(/<script|NaN/);
});

test('the plot of many flows shows each profile', async () => {
  const flows = ['newreno', 'vegas'].map((profile) => ({ profile, count: 12 }));
  const svg = await studyPlot({ flows, duration: '1s' }, { samples: 10 });
  for (const text of ['newreno (12)', 'vegas (12)']) expect(svg).toContain(text);
});

test("a file's trace lies beside the file", () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'link.down'), '6\n');
  const experiment = {
    version: 1,
    flows: [{ profile: 'newreno' }],
    rate: 'mahimahi:link.down',
    ssthresh: 20,
    warmup: '5s',
  };
  writeFileSync(join(folder, 'run.json'), JSON.stringify(experiment));
  const { goodputBps } = JSON.parse(ackspec(['simulate', join(folder, 'run.json'), '--json']).stdout);
  expect(goodputBps / (2e6 / 1.04)).toBeCloseTo(1, 1);
});

test('the plot of a sweep names each curve, and each panel has every value, also one without a figure', async () => {
  const sweep = [
    { parameter: 'profile', values: ['newreno', 'vegas'] },
    { parameter: 'loss', values: ['0%', '100%'] },
  ];
  const svg = await studyPlot({ flows: [{ profile: 'newreno' }], duration: '1s', sweep });
  const count = (label) => svg.split(`>${label}</text>`).length - 1;
  expect([count('newreno'), count('vegas')]).toEqual([1, 1]);
  // With all packets lost there is goodput to show, but no round trip.
  const spans = svg.match(/(?<=X-axis[^"]*) from [^"]*/g);
  expect(spans).toEqual([spans[0], spans[0]]);
});
