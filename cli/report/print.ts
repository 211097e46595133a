import { fstatSync, writeFileSync } from 'node:fs';

/** Node's stream to a file drops, with no error, what a filling disk did not take. */
export function writeWhole(stream: NodeJS.WriteStream & { fd: number }, content: string | Uint8Array): void {
  try {
    if (fstatSync(stream.fd).isFile()) writeFileSync(stream.fd, content);
    else stream.write(content);
  } catch (error) {
    stream.emit('error', error);
  }
}

export function print(text: string): void {
  writeWhole(process.stdout, text.endsWith('\n') ? text : `${text}\n`);
}

/** Past this many items, a report's list is written an item to a line, and never held as one string. */
const LONG_LIST = 1000;

export function printJson(value: unknown): void {
  const [name, list] =
    Object.entries(value ?? {}).find(([, each]) => Array.isArray(each) && each.length > LONG_LIST) ?? [];
  if (name === undefined || !Array.isArray(list) || Array.isArray(value)) {
    print(JSON.stringify(value, null, 2));
    return;
  }
  const rest = JSON.stringify({ ...(value as object), [name]: undefined }).slice(1, -1);
  print(`{${rest}${rest && ','}${JSON.stringify(name)}:[`);
  for (let at = 0; at < list.length; at += 100) {
    const lines = list.slice(at, at + 100).map((item) => JSON.stringify(item));
    print(lines.join(',\n') + (at + 100 < list.length ? ',' : ']}'));
  }
}
