/** All that the playground shows follows from this. */
export interface Setup {
  /** Scenario text. It names the profile on the left. */
  readonly text: string;
  /** The profile on the right. */
  readonly other: string;
}

/** A setup as the fragment of a URL, which never leaves the browser. */
export function fragmentOf({ text, other }: Setup): string {
  return new URLSearchParams({ other, scenario: text }).toString();
}

/** The setup in a fragment, with `usual` for what it leaves out. */
export function setupOf(fragment: string, usual: Setup): Setup {
  const fields = new URLSearchParams(fragment.replace(/^#/, ''));
  return { text: fields.get('scenario') ?? usual.text, other: fields.get('other') ?? usual.other };
}

/** Whether a fragment leads to a place in a page. One with an equals sign is a setup. */
export function namesPlace(fragment: string): boolean {
  return fragment.length > 1 && !fragment.includes('=');
}
