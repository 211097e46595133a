import { InputError } from './errors.js';
import { decodeText } from './text.js';
import { isCapture, isGzip } from './wire/magic.js';

/** What each kind of file is called, and where it belongs. */
const KINDS = {
  capture: 'a capture; give it to "ackspec validate"',
  gzip: 'gzip data; unpack it, or if it is a capture or a trace give it to "ackspec validate"',
  binary: 'not text in UTF-8; save it as UTF-8',
  trace: 'a trace; give it to "ackspec validate"',
  scenario: 'a scenario; give it to "ackspec replay"',
  experiment: 'an experiment; give it to "ackspec simulate"',
  report: 'a report; only "ackspec merge" reads one, and only that of a shard',
} as const;

/** A kind of file that some command reads. */
export type FileKind = keyof typeof KINDS;

const HEAD_BYTES = 4096;

function kindOf(head: Uint8Array): FileKind | undefined {
  if (isCapture(head)) return 'capture';
  if (isGzip(head)) return 'gzip';
  const text = decodeText(head.subarray(0, HEAD_BYTES)).trimStart();
  if (text.slice(0, 2).includes('\0')) return 'binary';
  if (!text.startsWith('{')) return /^[ \t]*ackspec\s+scenario\b/im.test(text) ? 'scenario' : undefined;
  if (/"(timeUs|type"\s*:\s*"open)"/.test(text)) return /"ok"\s*:/.test(text) ? 'report' : 'trace';
  if (/"(ok|goodputBps)"\s*:/.test(text)) return 'report';
  return /"flows"\s*:/.test(text) ? 'experiment' : undefined;
}

/** The complaint about a file that starts with `head`, if it is plainly meant for another command. */
export function wrongKind(head: Uint8Array, wanted: readonly FileKind[]): InputError | undefined {
  const kind = kindOf(head);
  return kind === undefined || wanted.includes(kind) ? undefined : new InputError(`this is ${KINDS[kind]}`);
}
