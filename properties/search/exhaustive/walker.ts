import { CutOff } from './bounds.js';
import { tagOf, type Words } from './words.js';

/** How a field enters a state's key. A `constant` is not copied either, and of a `presence` only null counts. */
export type Treatment = 'whole' | 'ranked' | 'presence' | 'omitted' | 'constant';

type Copier = (value: object) => object | undefined;
type Write = (value: object, words: Words) => boolean;

/** Code for the objects that have one list of keys. Given any other, it does nothing. */
interface Shape {
  readonly copy: Copier;
  readonly write: Write;
}

function writeField(treatment: Treatment, field: string, walker: string): string {
  if (treatment === 'omitted' || treatment === 'constant') return '';
  if (treatment === 'presence') return `buffer[at++] = ${field} === null ? 0 : 1;`;
  const slow = treatment === 'ranked' ? 'words.addRanked(value)' : `${walker}.write(value, words)`;
  const otherwise = `{ words.length = at; ${slow}; at = words.length; }`;
  if (treatment === 'ranked') return `value = ${field}; ${otherwise}`;
  return `value = ${field};
    if (typeof value === 'number' && (value | 0) === value && value >= 0) buffer[at++] = value;
    else if (value === false) buffer[at++] = ${tagOf(false)};
    else if (value === true) buffer[at++] = ${tagOf(true)};
    else if (value === null) buffer[at++] = ${tagOf(null)};
    else ${otherwise}`;
}

function generate(keys: readonly string[], treat: (name: string) => Treatment): Shape {
  const names = keys.map((key) => JSON.stringify(key));
  const hasShape = `let count = 0; for (const key in object) if (key !== keys[count++]) return NO;
    if (count !== ${keys.length}) return NO;`;
  const copies = keys.map((key, at) => {
    const deep = `typeof (value = object[${names[at]}]) === 'object' && value !== null ? walker${at}.copy(value) : value`;
    return `${names[at]}: ${treat(key) === 'constant' ? `object[${names[at]}]` : deep}`;
  });
  const source = `
    ${keys.map((_, at) => `const walker${at} = walkers[${at}];`).join('\n')}
    return {
      copy(object) { ${hasShape.replaceAll('NO', 'undefined')} let value; return { ${copies.join(',\n')} }; },
      write(object, words) {
        ${hasShape.replaceAll('NO', 'false')}
        const buffer = words.buffer; let at = words.length, value;
        buffer[at++] = ${tagOf(names.join())};
        ${keys.map((key, at) => writeField(treat(key), `object[${names[at]}]`, `walker${at}`)).join('\n')}
        words.length = at;
        return true;
      },
    };`;
  const walkers = keys.map(() => new Walker(treat));
  return new Function('keys', 'walkers', source)(keys, walkers);
}

/**
 * Copies the plain data at one place of a state, and writes it out as words. It generates code for each
 * shape that it meets there, which is several times faster than a loop over the keys.
 */
export class Walker {
  private readonly shapes: Shape[] = [];
  private items: Walker | undefined = undefined;

  constructor(private readonly treat: (name: string) => Treatment) {}

  copy<Data>(data: Data): Data {
    if (typeof data !== 'object' || data === null) return data;
    if (Array.isArray(data)) {
      if (data.length === 0) return [] as Data;
      const copy = data.slice();
      this.items ??= new Walker(this.treat);
      for (let at = 0; at < copy.length; at++)
        if (typeof copy[at] === 'object') copy[at] = this.items.copy(copy[at]);
      return copy as Data;
    }
    for (let at = 0; ; at++) {
      const copy = (this.shapes[at] ?? this.learn(data)).copy(data);
      if (copy !== undefined) return copy as Data;
    }
  }

  write(data: unknown, words: Words): void {
    if (typeof data !== 'object' || data === null) words.add(data);
    else if (Array.isArray(data)) {
      words.add(-1 - data.length);
      this.items ??= new Walker(this.treat);
      for (let at = 0; at < data.length; at++) this.items.write(data[at], words);
    } else for (let at = 0; !(this.shapes[at] ?? this.learn(data)).write(data, words); at++);
  }

  private learn(data: object): Shape {
    if (Object.getPrototypeOf(data) !== Object.prototype)
      throw new CutOff(`a state holds a ${data.constructor?.name}, which is not plain data`);
    const shape = generate(Object.keys(data), this.treat);
    this.shapes.push(shape);
    return shape;
  }
}
