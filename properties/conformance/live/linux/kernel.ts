import { getPriority, setPriority } from 'node:os';
import { PacketLine } from '../packet-line.js';
import type { Target } from '../protocol.js';
import { Connection, type Offers } from './connection.js';
import { Device } from './device.js';
import { loadLibc } from './libc.js';
import { makeNamespace } from './namespace.js';

/** How to set up the kernel. Nothing outside the run's own namespace changes. */
export interface LinuxOptions {
  /** A name from `tcp_available_congestion_control`; `cubic` when absent. */
  readonly congestion?: string | undefined;
  /** Such as `{ tcp_frto: 0 }`. */
  readonly sysctls?: Readonly<Record<string, string | number>> | undefined;
}

const SIDE_BY_SIDE = 24;
const PRIORITY = -10;
const WINDOWS: Readonly<Record<string, string[]>> = {
  cubic: ['cubic', 'prr'],
  reno: ['reno-window', 'prr'],
  // The kernel has version 1, and a live test demands only what holds of every BBR.
  bbr: ['bbr'],
};

/** What the kernel says that it runs, by its settings. Its recovery without SACK is none of ours. */
function claimsOf(congestion: string, sysctls: ReadonlyMap<string, string>, offers: Offers): string[] {
  const isOn = (name: string): boolean => sysctls.get(name) !== '0';
  const hasSack = offers.sack && isOn('tcp_sack');
  const probes = ['3', '4'].includes(sysctls.get('tcp_early_retrans') ?? '');
  const window = Object.hasOwn(WINDOWS, congestion) ? WINDOWS[congestion] : undefined;
  // A recovery machine alone would claim RFC 5681's window, which an unknown congestion control need not keep.
  if (window === undefined || (congestion === 'bbr' && !hasSack)) return [];
  return [
    ...window,
    ...(hasSack ? ['rack', ...(probes ? ['tlp'] : []), 'dsack-undo'] : []),
    ...(isOn('tcp_frto') ? [hasSack ? 'f-rto-sack' : 'f-rto'] : []),
    ...(isOn('tcp_ecn') && congestion !== 'bbr' && offers.ecn ? ['ecn'] : []),
    ...(isOn('tcp_timestamps') ? ['eifel'] : []),
  ];
}

/** The path needs little time, but needs it promptly. Returns how to go back. */
function hurry(): () => void {
  const before = getPriority();
  try {
    setPriority(Math.min(before, PRIORITY));
    return () => setPriority(before);
  } catch {
    // Without the right, more runs are late and are run again.
    return () => {};
  }
}

/** The running kernel as a target. */
export async function openKernel({ congestion = 'cubic', sysctls = {} }: LinuxOptions): Promise<Target> {
  const libc = await loadLibc();
  const namespace = makeNamespace(libc, congestion, sysctls);
  const device = new Device(libc, namespace);
  const claims = (offers: Offers): string[] => claimsOf(congestion, namespace.sysctls, offers);
  const connections = Array.from({ length: SIDE_BY_SIDE }, () => new Connection(device, claims));
  const relax = hurry();
  return {
    lines: connections.map((connection) => new PacketLine(connection)),
    isRealTime: true,
    async close() {
      for (const connection of connections) connection.close();
      device.close();
      relax();
    },
  };
}
