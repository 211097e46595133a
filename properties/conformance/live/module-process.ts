// A user's module as a command. It is slower so than in a thread, but can be started again after it exits or hangs.
import { writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { importSender } from './in-process.js';

const { stdout, stderr } = process;
Object.defineProperty(process, 'stdout', { value: stderr });
process.on('uncaughtException', (error) => {
  writeFileSync(stderr.fd, `${error.stack ?? error}\n`);
  process.exit(1);
});
const sender = await importSender(process.argv[2] as string);
for await (const line of createInterface({ input: process.stdin }))
  stdout.write(`${JSON.stringify((await sender(JSON.parse(line))) ?? null)}\n`);
process.exit(0);
