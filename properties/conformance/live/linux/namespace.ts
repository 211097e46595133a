import { closeSync, constants, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { InputError, unknownName } from '../../../../spec/errors.js';
import { ADDRESSES, PORTS } from '../packet-line.js';
import type { Libc } from './libc.js';

/** A network namespace that has no name, so it lasts only as long as these descriptors. */
export interface Namespace {
  readonly tun: number;
  readonly listener: number;
  /** The TCP sysctls in force, by their short names. */
  readonly sysctls: ReadonlyMap<string, string>;
}

export const SOCK_NONBLOCK_CLOEXEC = 0x800 | 0x80000;
export const IPPROTO_TCP = 6;
const CLONE_NEWNET = 0x40000000;
const [AF_INET, SOCK_STREAM] = [2, 1];
const [TCP_NODELAY, TCP_CONGESTION] = [1, 13];
const REQUESTS = {
  TUNSETIFF: 0x400454ca,
  flags: 0x8914,
  address: 0x8916,
  netmask: 0x891c,
  mtu: 0x8922,
};
const IFF = { up: 1, tunWithoutHeader: 0x1001 };
const SYSCTLS = '/proc/sys/net/ipv4';
/** Connections learn nothing from each other, and a write never waits for room. */
const DEFAULTS = { tcp_no_metrics_save: '1', tcp_wmem: '4096 4194304 4194304' };
const NEEDS_RIGHTS =
  '--linux needs the rights to make a network namespace and a TUN device: run it as root or under "unshare -rn", with /dev/net/tun present (in a container, CAP_SYS_ADMIN and CAP_NET_ADMIN too)';

export const nativeInts = (...values: number[]): Buffer => Buffer.from(Int32Array.from(values).buffer);
const nativeShort = (value: number): Buffer => Buffer.from(Uint16Array.of(value).buffer);

function socketAddress(port: number, address: readonly number[] = ADDRESSES.stack): Buffer {
  return Buffer.concat([nativeShort(AF_INET), Buffer.from([port >> 8, port & 255, ...address])], 16);
}

function interfaceRequest(value: Buffer): Buffer {
  return Buffer.concat([Buffer.concat([Buffer.from('ackspec0')], 16), value], 40);
}

function applySysctls(given: Readonly<Record<string, string | number>>): Map<string, string> {
  const names = readdirSync(SYSCTLS).filter((name) => name.startsWith('tcp_'));
  for (const [fullName, value] of Object.entries({ ...DEFAULTS, ...given })) {
    const name = fullName.replace(/^net\.ipv4\./, '');
    if (!names.includes(name)) throw unknownName('TCP sysctl', name, names);
    try {
      writeFileSync(`${SYSCTLS}/${name}`, String(value));
    } catch (error) {
      throw new InputError(`the kernel refuses ${name}=${value} (${(error as NodeJS.ErrnoException).code})`);
    }
  }
  const wanted = names.filter((name) =>
    /^tcp_(sack|timestamps|ecn|frto|early_retrans|available_congestion_control)$/.test(name),
  );
  return new Map(wanted.map((name) => [name, readFileSync(`${SYSCTLS}/${name}`, 'utf8').trim()]));
}

function furnish(
  libc: Libc,
  congestion: string,
  sysctls: ReadonlyMap<string, string>,
  opened: number[],
): Namespace {
  const tun = openSync('/dev/net/tun', constants.O_RDWR | constants.O_NONBLOCK);
  opened.push(tun);
  const listener = libc.must('socket', libc.socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK_CLOEXEC, 0));
  opened.push(listener);
  const configure = (fd: number, request: number, value: Buffer): number =>
    libc.must('ioctl', libc.ioctl(fd, request, interfaceRequest(value)));
  configure(tun, REQUESTS.TUNSETIFF, nativeShort(IFF.tunWithoutHeader));
  configure(listener, REQUESTS.address, socketAddress(0));
  configure(listener, REQUESTS.netmask, socketAddress(0, [255, 255, 255, 0]));
  configure(listener, REQUESTS.mtu, nativeInts(65_535));
  configure(listener, REQUESTS.flags, nativeShort(IFF.up));
  const name = Buffer.from(congestion);
  if (libc.setsockopt(listener, IPPROTO_TCP, TCP_CONGESTION, name, name.length) < 0) {
    const known = sysctls.get('tcp_available_congestion_control');
    throw new InputError(
      `the kernel refuses the congestion control ${JSON.stringify(congestion)}; it has ${known}`,
    );
  }
  libc.must('setsockopt', libc.setsockopt(listener, IPPROTO_TCP, TCP_NODELAY, nativeInts(1), 4));
  libc.must('bind', libc.bind(listener, socketAddress(PORTS.stack), 16));
  libc.must('listen', libc.listen(listener, 128));
  return { tun, listener, sysctls };
}

/** Makes the namespace, with a TUN device and a listening socket in it. This thread is inside only meanwhile. */
export function makeNamespace(
  libc: Libc,
  congestion: string,
  sysctls: Readonly<Record<string, string | number>>,
): Namespace {
  const home = openSync('/proc/thread-self/ns/net', 'r');
  const opened: number[] = [];
  try {
    // Entering where we are changes nothing, and shows that there is a way back.
    libc.must('setns', libc.setns(home, CLONE_NEWNET));
    libc.must('unshare', libc.unshare(CLONE_NEWNET));
    try {
      return furnish(libc, congestion, applySysctls(sysctls), opened);
    } finally {
      libc.setns(home, CLONE_NEWNET);
    }
  } catch (error) {
    for (const fd of opened) closeSync(fd);
    throw error instanceof InputError
      ? error
      : new InputError(`${NEEDS_RIGHTS}; ${(error as Error).message}`);
  } finally {
    closeSync(home);
  }
}
