import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { validateHtml } from '../../cli/report/validation-page.js';
import { captureOf } from '../support/captures/dialogue.js';
import { scratchFolder } from '../support/cli.js';
import { open as openPage } from './pages.js';

/** 1,300 flights of ten. Each has its second segment resent, which in the 1,200th had only come late. */
function longTransfer() {
  const flights = Array.from({ length: 1300 }, (_, flight) => {
    const [time, at] = [250 * flight, 10 * flight];
    return `${time} > ${at}-${at + 10}
      ${time + 100} < ${at + 1}
      ${time + 101} < ${at + 1} sack ${at + 2}-${at + 5}
      ${time + 101} > ${at + 1}
      ${time + 102} < ${at + 1} sack ${at + 2}-${at + 10}
      ${time + 201} < ${at + 10}
      ${time + 202} < ${at + 10}${flight === 1200 ? ` sack ${at + 1}-${at + 2}` : ' window 60001'}`;
  });
  return captureOf(flights.join('\n'));
}
/** The handshake has three frames and a flight 16, of which the 13th is the retransmission and the last the DSACK. */
const [SPURIOUS, DSACK] = [3 + 16 * 1200 + 13, 3 + 16 * 1200 + 16];
const REASON = `the receiver reported a duplicate (DSACK) in frame ${DSACK}`;

let html: string;
beforeAll(async () => {
  const made = await validateHtml(longTransfer());
  expect(made.report.packets).toBeGreaterThan(20_000);
  html = made.html;
});

function open(content = html) {
  const file = join(scratchFolder(), 'capture.html');
  writeFileSync(file, content);
  return openPage(pathToFileURL(file).href, { width: 1300, height: 1300 });
}

const spanOf = async (page) => (await page.getAttribute('.plot', 'data-span')).split(' ').map(Number);
const widthOf = async (page) => (await spanOf(page)).reduce((from, to) => to - from);

/** The place on the screen of the plot's pixels in this colour, below its legend; null if it has none. */
function placeOf(page, colour) {
  return page.$eval(
    'canvas',
    (canvas, [red, green, blue]) => {
      const { data, width } = canvas.getContext('2d').getImageData(0, 0, canvas.width, 300);
      const found = [];
      for (let at = 4 * 24 * width; at < data.length; at += 4)
        if (data[at] === red && data[at + 1] === green && data[at + 2] === blue) found.push(at / 4);
      const [middle, { left, top }] = [found[found.length >> 1], canvas.getBoundingClientRect()];
      return middle === undefined ? null : [left + (middle % width), top + Math.floor(middle / width)];
    },
    colour,
  );
}
const ORANGE = [0xe6, 0x9f, 0x00];

test('the one spurious retransmission is found by its row, which leads to its dot and its reason', async () => {
  const page = await open();
  expect(await page.textContent('.rows')).toBe('Rows 1 to 200 of 1300');
  await page.getByLabel('Show').selectOption('spurious');
  const row = page.locator('.list tbody tr');
  expect(await row.allTextContents()).toEqual([expect.stringMatching(`^${SPURIOUS}`)]);
  expect(await row.textContent()).toContain(REASON);
  await row.click();
  const [from, to] = await spanOf(page);
  expect([from < 300.2 && 300.2 < to, to - from < 5]).toEqual([true, true]);
  await page.mouse.move(...(await placeOf(page, ORANGE)));
  await expect.poll(() => page.textContent('.tip')).toContain(REASON);
});

test('its dot shows in the whole flow, and leads to its row on a later page', async () => {
  const page = await open();
  await expect.poll(() => placeOf(page, ORANGE)).not.toBeNull();
  await page.mouse.click(...(await placeOf(page, ORANGE)));
  await expect.poll(() => page.textContent('.rows')).toBe('Rows 1201 to 1300 of 1300');
  expect(await page.textContent('.list [aria-current]')).toContain(REASON);
});

test('a frame is found by its number', async () => {
  const page = await open();
  await page.getByLabel('Go to frame').fill(`${SPURIOUS}`);
  expect(await page.textContent('.list [aria-current]')).toContain(REASON);
});

test('the wheel zooms, a drag pans, and a button shows the whole flow again', async () => {
  const page = await open();
  const whole = await spanOf(page);
  const { x, y } = await page.locator('canvas').boundingBox();
  await page.mouse.move(x + 600, y + 60);
  await page.mouse.wheel(0, -600);
  await expect.poll(() => widthOf(page)).toBeLessThan((whole[1] - whole[0]) / 2);
  const [from] = await spanOf(page);
  await page.mouse.down();
  await page.mouse.move(x + 300, y + 60, { steps: 2 });
  await page.mouse.up();
  await expect.poll(async () => (await spanOf(page))[0]).toBeGreaterThan(from);
  await page.getByText('Whole flow').click();
  expect(await spanOf(page)).toEqual(whole);
});

test('the plot follows dark mode', async () => {
  const page = await open();
  const lightBlue = [0x58, 0xa6, 0xff];
  expect(await placeOf(page, lightBlue)).toBeNull();
  await page.emulateMedia({ colorScheme: 'dark' });
  await expect.poll(() => placeOf(page, lightBlue)).not.toBeNull();
});

test("a log's names stay text, and its window is drawn", async () => {
  const sender = '</script><img src=x onerror=alert(1)>';
  const events = [
    { type: 'open', version: 1, timeUs: 0, seq: 0, mss: 1000, window: 9000, sender, knows: ['window'] },
    { type: 'send', timeUs: 0, seq: 0, length: 1000 },
    { type: 'window', timeUs: 0, cwnd: 4000, ssthresh: null },
    { type: 'ack', timeUs: 1e5, ack: 1000, window: 9000 },
    { type: 'window', timeUs: 1e5, cwnd: 5000, ssthresh: null },
  ];
  const log = Buffer.from(events.map((event) => JSON.stringify(event)).join('\n'));
  const page = await open((await validateHtml(log)).html);
  expect([await page.textContent('h2'), await page.locator('canvas').count()]).toEqual([
    expect.stringContaining(sender),
    1,
  ]);
});
