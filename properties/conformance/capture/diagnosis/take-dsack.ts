import { addRange } from '../../../../spec/ranges.js';
import type { FlowState } from './flow-state.js';
import type { Resend } from './resend.js';

/** Each DSACK shows one more copy to have arrived, so it convicts the latest that is not yet convicted. */
export function takeDsack(flow: FlowState, left: number, right: number, frame: number | undefined): void {
  flow.dsacks++;
  const claimed: Resend[] = [];
  let strayBytes = right - left;
  for (const resend of flow.sent.resendsWithin(left, right).sort((a, b) => b.order - a.order)) {
    const length = resend.right - resend.left;
    // A keep-alive draws a DSACK for the last byte.
    if (resend.duplicateBytes >= length || (right - left === 1 && length > 1)) continue;
    if (claimed.some((later) => later.left < resend.right && later.right > resend.left)) continue;
    const reported = resend.reported ?? [];
    const bytes = addRange(reported, Math.max(left - resend.left, 0), Math.min(right - resend.left, length));
    // The same part again is another copy's.
    if (bytes === 0) continue;
    claimed.push(resend);
    strayBytes -= bytes;
    resend.duplicateBytes += bytes;
    resend.reported = resend.duplicateBytes < length ? reported : undefined;
    if (resend.reported) continue;
    flow.surplus.onDsack(resend);
    flow.prove(resend, 'dsack', frame);
  }
  if (strayBytes <= 1 || left < 0) return;
  if (strayBytes > flow.staleBytes) flow.strayDsacks++;
  else flow.staleBytes -= strayBytes;
}
