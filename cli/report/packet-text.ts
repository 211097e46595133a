// How a dialogue writes packets.

import { type Ack, dsackOf, type PacketOptions } from '../../spec/packet.js';
import type { DataChunk } from '../../spec/sctp.js';

export function chunksText(chunks: readonly DataChunk[]): string {
  return `tsn ${chunks.map(({ tsn, isUnordered }) => `${tsn}${isUnordered ? 'u' : ''}`).join(' ')}`;
}

/** What an SCTP SACK says beyond an ACK of TCP. */
function sackText({ nonRenegable, duplicates = [] }: Ack): string {
  const blocks = nonRenegable?.blocks.map((block) => block.join(':')).join(' ') ?? '';
  const promised = blocks === '' ? '' : ` nr ${nonRenegable?.isAll ? 'all' : blocks}`;
  return duplicates.length === 0 ? promised : `${promised} dup ${duplicates.join(' ')}`;
}

/** Nothing for the primary. */
export function pathText({ path = 0 }: { readonly path?: number | undefined }): string {
  return path === 0 ? '' : ` path ${path + 1}`;
}

export function optionsText(options: PacketOptions | undefined): string {
  return Object.entries(options ?? {})
    .map(([name, value]) => (value === true ? ` ${name}` : ` ${name} ${value}`))
    .join('');
}

/** The window is shown only where it is not `lastWindow`. */
export function ackText(ack: Ack, lastWindow: number): string {
  const dsack = dsackOf(ack);
  const blocks = ack.sack.map(
    (block, index) =>
      ` ${block === dsack ? 'dsack ' : index === (dsack ? 1 : 0) ? 'sack ' : ''}${block.join(':')}`,
  );
  const window = ack.window === lastWindow ? '' : ` window ${ack.window}`;
  const echo = ack.tsecr === undefined ? '' : ` echo ${ack.tsecr}`;
  return `< ack ${ack.ack}${window}${blocks.join('')}${sackText(ack)}${echo}${ack.length > 0 ? ` data ${ack.length}` : ''}${optionsText(ack.options)}${pathText(ack)}`;
}
