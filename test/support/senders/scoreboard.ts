/** RFC 6675's scoreboard, as blocks in order. */
export class Scoreboard {
  blocks: [number, number][] = [];

  /** Returns whether anything was new. */
  add(left: number, right: number) {
    if (left >= right || this.blocks.some(([from, to]) => from <= left && to >= right)) return false;
    const touching = this.blocks.filter(([from, to]) => from <= right && to >= left);
    const edges = [left, right, ...touching.flat()];
    this.blocks = this.blocks.filter((block) => !touching.includes(block));
    this.blocks.push([Math.min(...edges), Math.max(...edges)]);
    this.blocks.sort((a, b) => a[0] - b[0]);
    return true;
  }

  trim(una: number) {
    this.blocks = this.blocks.filter(([, to]) => to > una).map(([from, to]) => [Math.max(from, una), to]);
  }

  holes(from: number, to: number) {
    const holes: [number, number][] = [];
    let at = from;
    for (const [left, right] of [...this.blocks, [to, to] as const]) {
      if (Math.min(left, to) > at) holes.push([at, Math.min(left, to)]);
      at = Math.max(at, right);
    }
    return holes;
  }

  isLost(seq: number, smss: number) {
    const above = this.blocks.filter(([from]) => from >= seq);
    return above.length >= 3 || above.reduce((sum, [from, to]) => sum + to - from, 0) > 2 * smss;
  }

  highest() {
    return this.blocks.at(-1)?.[1] ?? 0;
  }
}
