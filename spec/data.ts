/** A deep copy of plain objects and arrays. Several times faster than `structuredClone` on small ones. */
export function copyData<Data>(data: Data): Data {
  if (typeof data !== 'object' || data === null) return data;
  if (Array.isArray(data)) return mapped(data, copyData) as Data;
  const copy = { ...data };
  for (const key in copy) {
    const value = copy[key];
    if (typeof value === 'object' && value !== null) copy[key] = copyData(value);
  }
  return copy;
}

/** Whether two copies of one piece of plain data are still alike. */
export function isSameData(one: unknown, other: unknown): boolean {
  if (Object.is(one, other)) return true;
  if (typeof one !== 'object' || typeof other !== 'object' || one === null || other === null) return false;
  if (Array.isArray(one))
    return (
      one.length === (other as unknown[]).length &&
      one.every((item, at) => isSameData(item, (other as unknown[])[at]))
    );
  for (const key in one) if (!isSameData(one[key as never], other[key as never])) return false;
  return true;
}

/** A number that is the same for plain data that is alike. */
export function digestOf(data: unknown): number {
  if (typeof data !== 'object' || data === null) return typeof data === 'number' ? data | 0 : data ? 1 : 0;
  let digest = 0;
  if (Array.isArray(data)) for (const item of data) digest = (Math.imul(digest, 31) + digestOf(item)) | 0;
  else for (const key in data) digest = (Math.imul(digest, 31) + digestOf(data[key as never])) | 0;
  return digest;
}

/**
 * `{ ...base, ...changes }` for what hot code will read. V8 can give each spread a shape of its own, which slows every
 * reader. For small objects only: this makes a hash table of one with twenty fields.
 */
export function merged<Base extends object, Changes extends object>(
  base: Base,
  changes: Changes,
): Base & Changes {
  return Object.assign({}, base, changes);
}

/** `items.map` for what hot code will read. That gives another kind of array once it is optimised, and V8 then starts over. */
export function mapped<Item, Result>(
  items: readonly Item[],
  change: (item: Item, index: number) => Result,
): Result[] {
  const results: Result[] = [];
  for (let index = 0; index < items.length; index++) results.push(change(items[index] as Item, index));
  return results;
}

/** Adds to a list that is made for its first item. Most hold only that, and V8 gives an empty list room for 17. */
export function appended<Item>(items: Item[] | undefined, item: Item): Item[] {
  if (items === undefined) return [item];
  items.push(item);
  return items;
}
