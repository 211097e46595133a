import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HELP } from '../../cli/help.js';
import { SHARED_PROPERTIES } from '../../properties/invariants/shared.js';
import { VERDICTS } from '../../spec/result.js';
import { PAGES, ROOT, readPage } from '../support/sessions.js';

const termsOf = (page) => readPage(page).match(/(?<=^\| `)[\w-]+(?=` \|)/gm);

test('the glossary has each shared property, and the concepts each verdict', () => {
  expect(termsOf('docs/glossary.md')).toEqual(SHARED_PROPERTIES.map(({ id }) => id));
  expect(termsOf('docs/concepts.md').sort()).toEqual(VERDICTS.toSorted());
});

test('the contents lead to every page', () => {
  const contents = readPage('docs/README.md');
  const names = PAGES.map((page) => page.replace('docs/', '')).filter((name) => name !== 'README.md');
  expect(names.filter((name) => !contents.includes(`](${name})`))).toEqual([]);
});

test("each command's help names a page that exists", () => {
  expect(Object.values(HELP).filter(({ page }) => !existsSync(join(ROOT, 'docs', page)))).toEqual([]);
});
