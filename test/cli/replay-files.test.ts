import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { stepsOf } from '../../cli/report/html/steps.js';
import { junitOf } from '../../cli/report/junit.js';
import { replayDialogue, replayHtml, replayPcap } from '../../cli/report/replay-files.js';
import { validate } from '../../properties/conformance/capture/validate.js';
import { record, replay } from '../../properties/search/replay.js';
import { ackspec, scratchFolder } from '../support/cli.js';

const scenario = (...lines) => ['ackspec scenario 1', ...lines].join('\n');
const FALSE_UNDO = ['profile f-rto', 'write 5000', 'lose segment 1', 'delay segment 2-4 by 1100ms'];

test('the dialogue is there for programs too', () => {
  expect(replayDialogue(scenario(...FALSE_UNDO))).toMatch(/> 0:1000 again.*!! no-false-undo/s);
});

describe('replay --html', () => {
  test('a step is one input with its answer, and holds the failure that it caused', () => {
    const steps = stepsOf(record(scenario(...FALSE_UNDO))).filter(({ isAtReceiver }) => !isAtReceiver);
    expect(steps.slice(2, 5).map(({ lines }) => lines.map(({ text }) => text.trim()))).toEqual([
      ['timer', '> 0:1000 again'],
      ['< ack 1000', '> 4000:5000'],
      ['< ack 2000'],
    ]);
    expect(steps[4].findings.map(({ property }) => property)).toContain('no-false-undo');
  });

  test('the page explains the failure, and refers to nothing outside itself', async () => {
    const page = await replayHtml(scenario(...FALSE_UNDO));
    expect(page).toContain('The segment at 0 was really lost');
    expect(page.match(/(?<!<a )(?:src|href)="[^"]*"/g)).toEqual(['href="data:,"']);
  });

  test('markup in a name stays text in HTML, SVG and JUnit', async () => {
    const text = scenario('name </title><script>alert(1)</script> ]]> "&', ...FALSE_UNDO);
    const page = await replayHtml(text);
    const junit = junitOf(replay(text).results, true);
    expect(page.match(/<script/g)).toHaveLength(1);
    for (const markup of [page, junit]) {
      expect(markup).toContain('&#60;script&#62;alert(1)&#60;/script&#62; ]]&#62; &#34;&#38;');
      expect(markup).not.toMatch(/<script>alert|\]\]>/);
    }
  });

  test('a long run shows the steps around its failure', async () => {
    const late = [
      'profile f-rto',
      'window 4000',
      'write 6000000',
      'lose segment 5000',
      'stall segment 5001 for 1s',
    ];
    const page = await replayHtml(scenario(...late));
    expect(page.match(/<tr class=/g)).toHaveLength(5000);
    expect(page).toMatch(/Steps \d+ to \d+ of 12\d\d\d/);
  });
});

test('neither file replaces the scenario or the other, and an experiment has neither', () => {
  const [input, output] = ['run.scenario', 'out'].map((name) => join(scratchFolder(), name));
  writeFileSync(input, scenario(...FALSE_UNDO));
  for (const [args, complaint] of [
    [[input, '--html', input], 'is an input'],
    [[input, '--html', output, '--pcap', output], 'another output'],
    [['-', '--pcap', output], 'is an experiment'],
  ]) {
    const { status, stderr } = ackspec(['replay', ...args], '{}');
    expect([status, stderr]).toEqual([2, expect.stringContaining(complaint)]);
  }
  expect(readFileSync(input, 'utf8')).toBe(scenario(...FALSE_UNDO));
  expect(existsSync(output)).toBe(false);
});

const CAPTURES = [
  // The one segment that was lost.
  [FALSE_UNDO, 1],
  // Three holes, across the wrap, with SACK and timestamps.
  [['profile sack-recovery+eifel', 'seq 4294960000', 'write 30000', 'lose segment 8-10'], 3],
  // Going back over the first window of four.
  [['profile newreno', 'write 4000', 'stall segment 1 for 1500ms'], 4],
];
const hasTshark = spawnSync('tshark', ['--version']).status === 0;

describe.each(CAPTURES)('replay --pcap of %j', (lines, retransmissions) => {
  const pcap = replayPcap(scenario(...lines));

  test('validate finds its retransmissions', async () => {
    const { flows } = await validate(pcap);
    expect(flows.map((flow) => flow.retransmissions.length)).toEqual([retransmissions]);
  });

  test.runIf(hasTshark)('tshark finds no malformed packet, and the same retransmissions', async () => {
    const filter =
      '_ws.malformed || tcp.checksum.status == 0 || tcp.analysis.retransmission || tcp.analysis.out_of_order';
    const flags = ['-o', 'tcp.check_checksum:true', '-Y', filter, '-T', 'fields', '-e', 'frame.number'];
    const { stdout, status } = spawnSync('sh', ['-c', 'cat | tshark -r - "$@"', 'sh', ...flags], {
      input: pcap,
    });
    const { flows } = await validate(pcap);
    expect(status).toBe(0);
    expect(String(stdout).trim().split('\n').map(Number)).toEqual(
      flows[0].retransmissions.map(({ frame }) => frame),
    );
  });
});
