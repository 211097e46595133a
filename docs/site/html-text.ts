const NAMED: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', nbsp: ' ' };

/** The words in a piece of our own markup, as a reader sees them. */
export function textOf(html: string): string {
  return html
    .replace(/<!--.*?-->|<(svg|button)\b.*?<\/\1>/gs, '')
    .replace(/<\/?(?:a|b|code|em|span|strong|wbr)\b[^>]*>/g, '')
    .replace(/<[^>]*>/g, ' ')
    .replace(/&(?:#(\d+)|(\w+));/g, (entity, code, name) =>
      code ? String.fromCodePoint(code) : (NAMED[name] ?? entity),
    )
    .replace(/\s+/g, ' ')
    .trim();
}
