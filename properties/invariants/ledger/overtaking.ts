import { covers } from '../../../spec/ranges.js';
import type { Ledger, Piece, Resend } from './ledger.js';
import { indexAfter } from './pieces.js';
import type { Step } from './step.js';

// Which copies were sent before one that has been reported, in the order of rfc8985/6.2/5.

type Transmission = Pick<Piece, 'lastSentAtUs' | 'right'>;

function comesBefore(
  { overtakerAtUs, overtakerRight }: Readonly<Ledger>,
  atUs: number,
  right: number,
): boolean {
  return atUs < overtakerAtUs || (atUs === overtakerAtUs && right < overtakerRight);
}

export function isOvertaken(ledger: Readonly<Ledger>, { lastSentAtUs, right }: Transmission): boolean {
  return comesBefore(ledger, lastSentAtUs, right);
}

/** Notes that a copy has been reported. */
export function noteOvertaker(ledger: Ledger, { lastSentAtUs, right }: Transmission): void {
  if (comesBefore(ledger, lastSentAtUs, right)) return;
  ledger.overtakerAtUs = lastSentAtUs;
  ledger.overtakerRight = right;
}

export function addResend(ledger: Ledger, resend: Resend): void {
  const { resends } = ledger;
  let at = resends.length;
  for (; at > ledger.resendsHead; at--) {
    const earlier = resends[at - 1] as Resend;
    if (earlier.lastSentAtUs < resend.lastSentAtUs || earlier.right <= resend.right) break;
    resends[at] = earlier;
  }
  resends[at] = resend;
  ledger.resendsBytes += resend.right - resend.left;
  if (resend.isOnlyCopy) ledger.onlyCopiesBytes += resend.right - resend.left;
}

/** Forgets the retransmissions that an ACK has reported or overtaken. */
export function retireResends(ledger: Ledger, step: Step): void {
  const { resends, una } = ledger;
  for (; ledger.resendsHead < resends.length; ledger.resendsHead++) {
    const { left, right, lastSentAtUs, isOnlyCopy } = resends[ledger.resendsHead] as Resend;
    if (right > una && !comesBefore(ledger, lastSentAtUs, left)) break;
    step.overtakesResend ||= right > una && !covers(ledger.sacked, Math.max(left, una), right);
    ledger.resendsBytes -= right - left;
    if (isOnlyCopy) ledger.onlyCopiesBytes -= right - left;
  }
  if (ledger.resendsHead * 2 < resends.length) return;
  resends.splice(0, ledger.resendsHead);
  ledger.resendsHead = 0;
}

/** The first byte whose original was sent after all that has been reported. */
export function overtakenEdge(ledger: Readonly<Ledger>): number {
  const end = indexAfter(ledger, ({ firstSentAtUs, left }) => comesBefore(ledger, firstSentAtUs, left));
  return Math.max(ledger.una, ledger.pieces[end]?.left ?? ledger.max);
}
