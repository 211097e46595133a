import { bytesWithin, type Ranges, without } from '../../../../spec/ranges.js';
import type { FlowState } from './flow-state.js';

/** Each DSACK shows one more copy to have arrived, so it convicts the latest that is not yet convicted. */
export function takeDsack(flow: FlowState, left: number, right: number, frame: number | undefined): void {
  flow.dsacks++;
  let unclaimed: Ranges = [[left >>> 0, right >>> 0]];
  let strayBytes = right - left;
  for (const resend of flow.sent.resendsWithin(left, right).sort((a, b) => b.order - a.order)) {
    const length = resend.right - resend.left;
    // A keep-alive draws a DSACK for the last byte.
    if (resend.duplicateBytes === length || (right - left === 1 && length > 1)) continue;
    // A part that is reported again is an earlier copy's.
    const wanted: Ranges = resend.unreported ?? [[resend.left >>> 0, resend.right >>> 0]];
    const rest = without(wanted, unclaimed);
    const bytes = length - bytesWithin(rest, resend.left >>> 0, resend.right >>> 0) - resend.duplicateBytes;
    unclaimed = without(unclaimed, wanted);
    strayBytes -= bytes;
    resend.duplicateBytes += bytes;
    resend.unreported = rest.length > 0 ? rest : undefined;
    if (rest.length > 0) continue;
    flow.surplus.onDsack(resend);
    flow.prove(resend, 'dsack', frame);
  }
  if (strayBytes <= 1 || left < 0) return;
  if (strayBytes > flow.staleBytes) flow.strayDsacks++;
  else flow.staleBytes -= strayBytes;
}
