import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { ackspec, scratchFolder } from '../support/cli.js';
import {
  FALSE_UNDO,
  isInSight,
  litState,
  MARKUP,
  open,
  PHONE,
  press,
  SITE,
  scenario,
  textOf,
  visit,
} from './pages.js';

const RFCS = 'https://www.rfc-editor.org/rfc/';
const pagesIn = (folder) =>
  readdirSync(new URL(`./${folder}`, SITE))
    .filter((name) => name.endsWith('.html'))
    .map((name) => folder + name);
const markupOf = (address) => readFileSync(new URL(address, SITE), 'utf8');

function replayPage(text) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'run.scenario'), text);
  expect(ackspec(['replay', join(folder, 'run.scenario'), '--html', join(folder, 'run.html')]).status).toBe(
    0,
  );
  return pathToFileURL(join(folder, 'run.html')).href;
}

describe('the site', () => {
  test('every machine has a page of its id', () => {
    const { machines } = JSON.parse(ackspec(['list', '--json']).stdout);
    expect(machines.filter(({ id }) => !existsSync(new URL(`machines/${id}.html`, SITE)))).toEqual([]);
  });

  test("F-RTO's page walks through a spurious timeout, and leads to the playground", async () => {
    const page = await open('machines.html');
    await page.locator('.col-content').getByRole('link', { name: 'f-rto', exact: true }).click();
    await page.waitForLoadState();
    expect(await textOf(page, '.figure')).toContain('awaiting second ACK');
    expect(await textOf(page, '.col-content')).toMatch(
      /recover.*rfc5682\/2\.1\/3b.*no-false-undo.*overtakes/s,
    );
    for (const state of ['awaiting first ACK', 'awaiting second ACK', 'idle']) {
      await press(page, 'Next state');
      expect(await litState(page)).toBe(state);
    }
    expect(await textOf(page, '.taken')).toContain('spurious timeout');
    await page.getByRole('link', { name: 'this run' }).click();
    await expect.poll(() => textOf(page, '#left .tally')).toContain('f-rto ok');
  });

  test('the sidebar has the groups and the links of the contents page', async () => {
    const page = await open('contents.html');
    const entries = (selector) =>
      page.locator(selector).evaluateAll((all) => all.map((each) => each.href ?? each.textContent));
    const contents = [...new Set(await entries('.col-content :is(h2, h2 ~ ul a[href])'))];
    const sidebar = await entries(
      '#tsd-nav-container > li > :is(span, a), #tsd-nav-container > li > * > summary > a',
    );
    expect(contents).toContain(new URL('modules/API.html', SITE).href);
    expect(sidebar.slice(0, contents.length)).toEqual(contents);
  });

  test('what is marked as internal is not in the reference', () => {
    expect(pagesIn('interfaces/').filter((name) => /TransportRules/.test(name + markupOf(name)))).toEqual([]);
  });
});

describe('citations', () => {
  test('one in a diagram leads to its clause, and the clause to its section of the RFC', async () => {
    const page = await open('machines/f-rto.html');
    const citation = page.locator('.figure a', { hasText: '§2.1/3b' });
    await citation.evaluate((link) => link.scrollIntoView({ block: 'center', behavior: 'instant' }));
    // Playwright's own click misses a link inside a line of SVG text.
    const { x, y, width, height } = await citation.boundingBox();
    await page.mouse.click(x + width / 2, y + height / 2);
    await page.waitForURL('**/clauses/rfc5682.html#rfc5682/2.1/3b');
    const row = page.locator('tr:has(:target)');
    await expect.poll(() => isInSight(row)).toBe(true);
    expect(await row.textContent()).toContain('the timeout was spurious');
    expect(await row.getByRole('link', { name: 'section 2.1' }).getAttribute('href')).toBe(
      `${RFCS}rfc5682.html#section-2.1`,
    );
    expect(await textOf(page, '.col-content p')).toContain('our paraphrase');
  });

  test("so does one in a table, in a step, in the manual's text and in the front page's diagram", async () => {
    const page = await open('machines/f-rto.html');
    const target = (selector) =>
      page
        .locator(selector)
        .first()
        .evaluate((link) => link.getAttribute('href'));
    await press(page, 'Next state');
    expect(await target('.taken a')).toBe('../clauses/rfc5682.html#rfc5682/2.1/1');
    expect(await target('td a:has-text("rfc5682/2.1/3a")')).toBe('../clauses/rfc5682.html#rfc5682/2.1/3a');
    await visit(page, 'guarantees/f-rto.html');
    expect(await target('p a:has(code)')).toMatch(/^\.\.\/clauses\/(rfc\d+)\.html#\1\//);
    expect(markupOf('index.html')).not.toMatch(/<img [^>]*f-rto\.svg/);
  });

  test('in the diagram of no machine is one left without its link', () => {
    const isLinked = (markup) =>
      /<a href="[^"]*">[^<]*§/.test(markup) && !/>[^<]*§\w[^<]*<\/(text|tspan)>/.test(markup);
    const citing = pagesIn('machines/').filter((name) => /§\w/.test(markupOf(name)));
    expect(citing).toContain('machines/rack.html');
    expect(citing.filter((name) => !isLinked(markupOf(name)))).toEqual([]);
  });
});

describe('widths', () => {
  /** The verdicts that lie beyond the screen, or beyond a table that scrolls. */
  const hiddenVerdicts = (page) =>
    page.locator('table').evaluateAll((tables) =>
      tables.flatMap((table) => {
        const column = [...table.rows[0].cells].findIndex((cell) => cell.textContent === 'verdict');
        const edge = Math.min(table.getBoundingClientRect().right, innerWidth) + 1;
        const cells = column < 0 ? [] : [...table.tBodies[0].rows].map((row) => row.cells[column]);
        return cells.map((cell) => cell.offsetWidth === 0 || cell.getBoundingClientRect().right > edge);
      }),
    );

  test.each(['claims.html', 'machines/westwood-br.html'])(
    'every verdict of %s is in sight',
    async (address) => {
      const page = await open(address);
      for (const width of [1920, 1600, 1366, 1280, 1200, 1024, 800, PHONE.width]) {
        await page.setViewportSize({ width, height: 800 });
        expect([width, new Set(await hiddenVerdicts(page))]).toEqual([width, new Set([false])]);
      }
    },
  );

  test('a matrix of guarantees needs no scrolling on a phone', async () => {
    const page = await open('guarantees/f-rto.html', PHONE);
    const overflows = (tables) => tables.map((table) => table.scrollWidth > table.clientWidth);
    expect(await page.locator('table').evaluateAll(overflows)).toEqual([false, false]);
  });

  test('a diagram fits a phone, and at full size scrolls by itself', async () => {
    const page = await open('machines/f-rto.html', PHONE);
    const widths = () =>
      page
        .locator('.figure svg')
        .evaluate((svg) => [svg.clientWidth > innerWidth, document.documentElement.scrollWidth]);
    expect(await widths()).toEqual([false, PHONE.width]);
    await page.getByLabel('Full size').check();
    expect(await widths()).toEqual([true, PHONE.width]);
  });

  test('no page of the manual is too wide for a phone, nor the longest of each folder', async () => {
    const folders = [
      'machines/',
      'clauses/',
      'guarantees/',
      'modules/',
      'functions/',
      'interfaces/',
      'types/',
    ];
    const longest = (folder) => pagesIn(folder).sort((a, b) => markupOf(b).length - markupOf(a).length)[0];
    const page = await open('index.html', PHONE);
    const tooWide = [];
    for (const address of [...pagesIn(''), ...folders.map(longest)]) {
      await visit(page, address);
      if ((await page.evaluate(() => document.documentElement.scrollWidth)) > PHONE.width)
        tooWide.push(address);
    }
    expect(tooWide).toEqual([]);
  });
});

describe('search', () => {
  async function searching() {
    const page = await open('clauses/rfc3042.html');
    await page.locator('#tsd-search-trigger').click();
    await page.locator('#tsd-search-status:empty').waitFor({ state: 'attached' });
    const find = async (query) => {
      await page.locator('#tsd-search-input').fill(query);
      const links = await page
        .locator('#tsd-search-results a')
        .evaluateAll((all) => all.map(({ href }) => href));
      return links.map((link) => link.slice(SITE.href.length));
    };
    return { page, find };
  }

  test('punctuation is no syntax, and markup stays text', async () => {
    const { page, find } = await searching();
    expect((await find('RFC 5682: Forward'))[0]).toBe('clauses/rfc5682.html');
    expect((await find('rfc5682/2.1/3b'))[0]).toBe('clauses/rfc5682.html#rfc5682/2.1/3b');
    expect((await find('f-rto'))[0]).toBe('machines/f-rto.html');
    for (const query of ['cwnd^', 'cwnd~', '+cwnd', '"cwnd', 'cwnd (*', '--seed'])
      expect(await find(query)).not.toEqual([]);
    for (const query of [':', '""', `qqq${MARKUP}`]) expect(await find(query)).toEqual([]);
    expect(await textOf(page, '#tsd-search-status')).toContain(MARKUP);
  });

  test('a phrase in quotes is found where its words stand in that order', async () => {
    const { page, find } = await searching();
    expect(await find('"the timeout was spurious; move"')).toContain('clauses/rfc5682.html#rfc5682/2.1/3b');
    expect(await textOf(page, '#tsd-search-results mark')).toBe('the timeout was spurious; move');
    expect(await find('move spurious was timeout the')).not.toEqual([]);
    expect(await find('"move spurious was timeout the"')).toEqual([]);
  });

  test('the manual comes first, then the API, and a supporting type last', async () => {
    const { find } = await searching();
    const rankOf = (link) => (link.includes('Supporting_types') ? 2 : Number(/\/API\b/.test(link)));
    const kindsFound = [];
    for (const query of ['limit', 'trace', 'segment']) {
      const ranks = (await find(query)).map(rankOf);
      expect([query, ranks[0], ranks]).toEqual([query, 0, ranks.toSorted()]);
      kindsFound.push(new Set(ranks).size);
    }
    expect(kindsFound).toContain(3);
    expect((await find('how do I read a capture'))[0]).toMatch(/^(captures|contents)\.html/);
    expect(await find('senderLogic')).toContain('functions/API.senderLogicWith.html');
  });

  test('"playground" and Enter lead to the playground', async () => {
    const { page, find } = await searching();
    await find('playground');
    await page.keyboard.press('Enter');
    await page.waitForURL(new URL('playground.html', SITE).href);
    await expect.poll(() => textOf(page, '#left .tally')).toContain('f-rto ok');
  });
});

describe('a replay', () => {
  test('opens at its failure, steps, and keeps its name as text', async () => {
    const page = await open(replayPage(scenario(`name ${MARKUP}`, ...FALSE_UNDO)));
    const cursor = () => page.locator('.cursor').getAttribute('x1').then(Number);
    expect([await page.title(), await textOf(page, 'h1')]).toEqual([MARKUP, MARKUP]);
    expect(await textOf(page, '.finding')).toContain('The segment at 0 was really lost');
    expect(await textOf(page, '[aria-current]')).toMatch(/ack 4000.*no-false-undo/s);
    expect(await textOf(page, '.machine:not([hidden]) .lit[data-transitions]:has(text)')).toContain('3b');
    const atFailure = await cursor();

    await press(page, 'Back');
    expect(await litState(page)).toBe('awaiting second ACK');
    expect(await cursor()).toBeLessThan(atFailure);
    await page.keyboard.press('ArrowLeft');
    expect(await litState(page)).toBe('awaiting first ACK');
    await page.getByLabel('Machine').selectOption('reno-window');
    expect(await litState(page)).toBe('timed out');
    await press(page, 'Failure');
    expect(await cursor()).toBe(atFailure);
  });

  test('stands alone, so its citations lead to the RFC', async () => {
    const page = await open(replayPage(scenario(...FALSE_UNDO)));
    const target = (selector) => page.locator(selector).first().getAttribute('href');
    expect(await target('.finding a')).toBe(`${RFCS}rfc5681.html#section-4.3`);
    expect(await target('.taken a')).toBe(`${RFCS}rfc5682.html#section-2.1`);
    expect(await target('.machine:not([hidden]) a')).toBe(`${RFCS}rfc5682.html#section-2.1`);
  });
});
