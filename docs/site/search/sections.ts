import { textOf } from '../html-text.js';

/** The manual, what the API exports, or a type that it only mentions. */
export type Standing = 'manual' | 'api' | 'supporting';

/** What a search can find: the part of a page under one heading, or one clause. */
export interface Section {
  /** From the site's root. */
  readonly url: string;
  readonly page: string;
  /** Empty for the top of a page. */
  readonly heading: string;
  readonly text: string;
  readonly standing: Standing;
  readonly isGenerated?: boolean;
}

const NOTICE = /<!-- (Generated|Written) by `npm run/;
const START = /(?=<h[23] id="|<td><a id=")/;
const HEAD = /^<h[23] id="([^"]*)".*?<\/h[23]>|^<td><a id="([^"]*)".*?<\/td>/s;

/** Cuts a page, as typedoc wrote it, into sections. Of the API a page is one, and of a supporting type only its name counts. */
export function sectionsOf(html: string, url: string, standing: Standing): Section[] {
  const [, title = '', body = ''] = /(<h1\b.*?<\/h1>)(.*)<div class="col-sidebar">/s.exec(html) ?? [];
  if (standing !== 'manual') {
    const name = textOf(/<title>(.*?) \|/.exec(html)?.[1] ?? title);
    return [{ url, page: name, heading: '', text: standing === 'api' ? textOf(body) : '', standing }];
  }
  const isGenerated = NOTICE.test(html);
  return body.split(START).map((part) => {
    const [head = '', anchor, clause] = HEAD.exec(part) ?? [];
    const place = head === '' ? '' : `#${anchor ?? clause}`;
    const text = textOf(part.slice(head.length));
    return {
      url: url + place,
      page: textOf(title),
      heading: clause ?? textOf(head),
      text,
      standing,
      isGenerated,
    };
  });
}
