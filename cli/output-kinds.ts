import { decodeText } from '../spec/text.js';
import { isCapture } from '../spec/wire/magic.js';

/** What a flag writes, and how to tell from its start a file that it may replace. */
interface OutputKind {
  readonly name: string;
  readonly isOne: (head: Buffer) => boolean;
}

function hasRoot(root: RegExp): OutputKind['isOne'] {
  return (head) =>
    root.test(
      decodeText(head)
        .replace(/<\?.*?\?>|<!--.*?-->/gs, '')
        .trimStart(),
    );
}

/** A real capture cannot be made again. Ours start with a packet of raw IP between two documentation addresses. */
function isReplayed(head: Buffer): boolean {
  const addresses = head.subarray(52, 60).join('.');
  return isCapture(head) && ['192.0.2.1.198.51.100.1', '198.51.100.1.192.0.2.1'].includes(addresses);
}

/** Every flag that names an output file. */
export const OUTPUT_KINDS = {
  junit: { name: 'JUnit report', isOne: hasRoot(/^<testsuites?[\s/>]/) },
  html: { name: 'HTML page', isOne: hasRoot(/^<(!doctype\s+)?html[\s>]/i) },
  pcap: { name: 'capture that ackspec wrote', isOne: isReplayed },
  plot: { name: 'SVG picture or HTML page', isOne: hasRoot(/^<(!doctype\s+)?(svg|html)[\s/>]/i) },
} as const satisfies Record<string, OutputKind>;

/** A flag that names an output file. */
export type OutputFlag = keyof typeof OUTPUT_KINDS;
