import { expect, test } from 'vitest';
import { fragmentOf } from '../../docs/site/playground/address.js';
import { FALSE_UNDO, isInSight, LAPTOP, litState, MARKUP, open, press, scenario, textOf } from './pages.js';

const playground = (text, other = 'newreno') => open(`playground.html#${fragmentOf({ text, other })}`);
const editorText = (page) => page.locator('#scenario').inputValue();
const choose = (page, label) => page.getByLabel('Examples').selectOption({ label });
const click = (page, side, packet) => page.locator(`${side} [aria-label="${packet}"] text`).click();

test("two clicks find F-RTO's false undo, which Eifel escapes; the text and the link repeat it", async () => {
  const page = await playground(scenario('profile f-rto', 'write 5000'), 'eifel');
  await click(page, '#left', 'segment 1');
  await page.getByLabel('delay it by').check();
  await page.getByLabel('Length of a delay').fill('1.1s');
  await click(page, '#right', 'segment 2');
  await expect.poll(() => textOf(page, '#left .verdicts')).toContain('limit: no-false-undo');
  expect(await textOf(page, '#right .verdicts')).toMatch(/^eifel ok: \d+ holds, \d+ unexercised$/);

  const copied = async (button) => {
    await press(page, button);
    return page.evaluate(() => navigator.clipboard.readText());
  };
  expect(await copied('Copy the scenario')).toBe(scenario(...FALSE_UNDO));
  const shared = await open(await copied('Copy the link'));
  expect(await shared.locator('.verdicts').allTextContents()).toEqual(
    await page.locator('.verdicts').allTextContents(),
  );
});

test('after a spike NewReno goes back and F-RTO does not; Back takes the spike away', async () => {
  const page = await playground(scenario('profile reno', 'write 16000'), 'newreno');
  const resent = (side) => page.locator(`${side} .again`).count();
  await page.getByLabel('Profile on the left').fill('f-rto');
  await page.getByLabel('add a spike of').check();
  await click(page, '#left', 'segment 5');
  await expect.poll(() => resent('#left')).toBe(1);
  expect(await resent('#right')).toBe(8);
  await press(page, 'Next state');
  expect(await litState(page)).toBe('awaiting first ACK');
  await page.goBack();
  await expect.poll(() => resent('#right')).toBe(0);
});

test('bad input is named, markup stays text, and the page recovers', async () => {
  const page = await playground(scenario(`name ${MARKUP}`, 'write 2000'), MARKUP);
  await expect.poll(() => textOf(page, '#right [role=alert]')).toContain('unknown profile');
  expect(await page.locator('#scenario').inputValue()).toContain(MARKUP);
  await page.locator('#scenario').fill(scenario('write 2000', 'loose segment 1'));
  await expect.poll(() => textOf(page, '#setup [role=alert]')).toContain('line 3');
  await choose(page, 'One lost segment');
  await expect.poll(() => page.locator('#left .again').count()).toBe(1);
  expect(await textOf(page, '#setup [role=alert]')).toBe('');
});

test('clicks, a new profile and clearing the faults all keep the comments', async () => {
  const head = ['# my case', 'Profile reno  # for now', '', 'write   8000'];
  const page = await playground(scenario(...head, 'lose segment 2 # the first'));
  await click(page, '#left', 'segment 4');
  expect(await editorText(page)).toBe(scenario(...head, 'lose segment 2 # the first', 'lose segment 4'));
  await click(page, '#left', 'segment 2');
  await page.getByLabel('Choices for the left').selectOption('eifel');
  await press(page, 'Clear the faults');
  expect(await editorText(page)).toBe(scenario(...head.with(1, 'profile eifel  # for now'), '# the first'));
});

test.each([
  ['#scenario', '# typed\n', scenario('profile reno', 'write 4000', '# typed', 'lose segment 2')],
  ['#left .profile > input', '+eifel', scenario('profile reno+eifel', 'write 4000', 'lose segment 2')],
])('the first click after typing in %s counts, however slow', async (field, typed, expected) => {
  const page = await playground(scenario('profile reno', 'write 4000'));
  await page.locator('#left [aria-label="segment 2"] text').hover();
  await page.locator(field).press('Control+End');
  await page.keyboard.type(typed);
  await page.mouse.down();
  await page.waitForTimeout(400);
  await page.mouse.up();
  expect(await editorText(page)).toBe(expected);
});

test('after a typing mistake nothing of the old run stays', async () => {
  const page = await playground(scenario('write 4000'));
  const parts = page.locator('.tally, .ladder, .run, .plot svg');
  await expect.poll(() => parts.count()).toBe(7);
  await page.locator('#scenario').fill(scenario('write 4000', 'lose segmnt 1'));
  await expect.poll(() => textOf(page, '#setup [role=alert]')).toContain('line 3');
  expect(await parts.count()).toBe(0);
  await page.locator('#scenario').fill(scenario('write 4000', 'lose segment 1'));
  await expect.poll(() => parts.count()).toBe(7);
});

test.each([
  ['scenario', 'ackspec scen', 'newreno'],
  ['profile', scenario('profile nonesuch', 'write 4000'), 'newreno'],
  ['other profile', scenario('write 4000'), ''],
])('after a link with a bad %s, an example runs on both sides', async (_, text, other) => {
  const page = await playground(text, other);
  const alerts = () => page.locator('[role=alert]:visible').count();
  expect(await alerts()).toBe(1);
  await choose(page, 'One lost segment');
  expect([await alerts(), await page.locator('.ladder .again').count()]).toEqual([0, 2]);
});

test('a fault that hits no packet is warned of, on the side where it misses', async () => {
  const lines = ['profile f-rto', 'write 16000', 'stall segment 5 for 1200ms', 'lose retransmission 3'];
  const page = await playground(scenario(...lines));
  expect(await textOf(page, '#left .warning')).toContain('"lose retransmission 3" never struck');
  expect(await isInSight(page.locator('#left .warning'))).toBe(true);
  expect(await page.locator('#right .warning').count()).toBe(0);
});

// A browser's own bars leave about 650 of a laptop's 768 pixels.
test.each([LAPTOP, { width: 1280, height: 650 }])(
  'ladder, state and window follow the step on one screen of %j',
  async (screen) => {
    const page = await open('playground.html', screen);
    const marked = async () => {
      const parts = [
        '#left .current',
        '.machine:not([hidden]) .lit[data-state]',
        '#window svg',
        '.controls',
        '#scenario',
      ];
      for (const part of parts)
        expect([part, await isInSight(page.locator(part).first())]).toEqual([part, true]);
      const { y, height } = await page.locator('#left .current').first().boundingBox();
      return page
        .locator('#left .ladder > text')
        .evaluateAll(
          (all, middle) =>
            all
              .filter((text) => Math.abs(text.getBoundingClientRect().y + 6 - middle) < 6)
              .map((text) => text.textContent),
          y + height / 2,
        );
    };
    const cursor = () => page.locator('#window .cursor').getAttribute('x1').then(Number);
    const atStart = await cursor();
    await press(page, 'Next state');
    expect(await marked()).toEqual(['1.103', 'timer fires']);
    expect(await cursor()).toBeGreaterThan(atStart);
    await press(page, 'Next state');
    expect(await marked()).toEqual([await textOf(page, '.steps [aria-current] td')]);
    await press(page, 'Next state');
    await marked();
    expect(await page.evaluate(() => scrollY)).toBe(0);
  },
);

test('a click on a row of the other ladder inspects that side at that step', async () => {
  const page = await open('playground.html');
  const timer = await page.locator('#right .timer').first().boundingBox();
  await page
    .locator('#right .packets')
    .evaluate((pane, y) => pane.scrollBy(0, y - pane.getBoundingClientRect().y - 40), timer.y);
  await page.locator('#right .timer').first().click({ force: true });
  await expect.poll(() => textOf(page, '.steps [aria-current]')).toContain('timer');
  expect(await page.getByLabel('Machine').inputValue()).toBe('newreno');
  expect(await page.locator('#left .current').count()).toBe(0);
});

test("the site's theme reaches it, and can be changed there", async () => {
  const page = await open('machines/f-rto.html');
  const papers = () =>
    page
      .locator('.run')
      .evaluate((run) => [run, document.body].map((each) => getComputedStyle(each).backgroundColor));
  await page.getByLabel('Theme').selectOption('dark');
  await page.getByRole('banner').getByRole('link', { name: 'Playground' }).click();
  await page.locator('#left .ladder').waitFor();
  expect(await papers()).toEqual(['rgb(22, 27, 34)', 'rgb(22, 27, 34)']);
  await page.getByLabel('Theme').selectOption('light');
  expect(await papers()).toEqual(['rgb(255, 255, 255)', 'rgb(255, 255, 255)']);
});

test('an example shows a violation, opens at it, and cites its clause', async () => {
  const page = await open('playground.html');
  await choose(page, 'A violation: a real loss is undone');
  expect(await textOf(page, '#left .verdicts')).toMatch(/FAILED.*violated: no-false-undo.*really lost/s);
  expect(await textOf(page, '#right .tally')).toContain('eifel ok');
  await expect.poll(() => textOf(page, '.steps [aria-current]')).toContain('no-false-undo');
  expect(await isInSight(page.locator('#left .current').first())).toBe(true);
  await page.locator('#left .finding a').click();
  await page.waitForURL('**/clauses/rfc5681.html#rfc5681/4.3/first-loss');
});
