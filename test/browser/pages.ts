import { existsSync } from 'node:fs';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

export const SITE = new URL('../../dist/docs/html/', import.meta.url);
export const MARKUP = '</title></textarea><script>alert(1)</script><img src=x onerror=alert(2)> ]]>';
export const FALSE_UNDO = ['profile f-rto', 'write 5000', 'lose segment 1', 'delay segment 2 by 1.1s'];
export const LAPTOP = { width: 1366, height: 768 };
export const PHONE = { width: 360, height: 740 };
export const scenario = (...lines) => ['ackspec scenario 1', ...lines, ''].join('\n');

let browser: Browser;
beforeAll(async () => {
  if (!existsSync(SITE)) throw new Error('Run `npm run docs` first.');
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
});
afterAll(() => browser?.close());

/** Opens a page with no network. The test fails on any console error, dialogue or request for more than a file. */
export async function open(address, viewport = LAPTOP) {
  const context = await browser.newContext({
    viewport,
    offline: true,
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const page = await context.newPage();
  const complaints = [];
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('dialog', (dialog) => complaints.push(dialog.message()) && dialog.dismiss());
  page.on('request', (request) => request.url().startsWith('file:') || complaints.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(complaints).toEqual([]);
  });
  await visit(page, address);
  return page;
}

/** The theme hides a page until its sidebar is drawn, and a hidden page has no widths. */
export async function visit(page, address) {
  await page.goto(new URL(address, SITE).href);
  await page.waitForFunction(() => document.body.offsetHeight > 0);
}

export const textOf = (page, selector) => page.locator(selector).first().textContent();
export const litState = (page) => textOf(page, '.machine:not([hidden]) .lit[data-state] text');
export const press = (page, name) => page.getByRole('button', { name, exact: true }).first().click();

/** Whether all of an element is on the screen, and no pane that scrolls cuts it off. */
export const isInSight = (locator) =>
  locator.evaluate(
    (element) =>
      new Promise((resolve) =>
        new IntersectionObserver(([entry]) => resolve(entry.intersectionRatio > 0.98)).observe(element),
      ),
  );
