// Node loads a few large modules in half the time of several hundred small ones. The command and the library share
// their chunks, so a user's module that imports `ackspec` meets the same classes as the command that loads it.
import { rmSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'rolldown';

/** What a thread or a process is started on. Its callers name it as `./NAME.js`, so it lies beside the chunks. */
const STARTED = [
  'properties/conformance/live/module-process',
  'properties/conformance/live/module-worker',
  'properties/performance/check-job',
  'properties/performance/claims/rerun',
  'properties/performance/simulation-job',
  'properties/search/exhaustive/proof',
  'properties/search/job',
  'properties/search/mutants/mutation-task',
];

rmSync('dist/bundle', { recursive: true, force: true });

await build({
  input: {
    'cli/main': 'cli/main.ts',
    'cli/index': 'cli/index.ts',
    'bundle/machines': 'models/machines.ts',
    ...Object.fromEntries(STARTED.map((path) => [`bundle/${basename(path)}`, `${path}.ts`])),
  },
  platform: 'node',
  external: /^[\w@][^.]*$|^@exodus/,
  output: { dir: 'dist', chunkFileNames: 'bundle/[name]-[hash].js', minifyInternalExports: false },
});
