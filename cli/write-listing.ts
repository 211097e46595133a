import { writeFileSync } from 'node:fs';
import { list } from '../properties/search/list.js';

// A step of the build. With this file `ackspec list` need not load XState and every machine.
writeFileSync(new URL('../bundle/listing.json', import.meta.url), JSON.stringify(list()));
