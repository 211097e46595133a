import { distance } from 'fastest-levenshtein';

/** Bad usage or unreadable input. The message is one line that names the cause and the place. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

const lettersOf = (name: string): string => name.toLowerCase().replace(/[^\p{L}\d]/gu, '');

/** How far a typed name is from a known one, or infinity where it is more likely another word than a slip. */
function slipOf(name: string, known: string): number {
  const [typed, meant] = [lettersOf(name), lettersOf(known)];
  const edits = distance(typed, meant);
  if (typed.length >= 3 && meant.startsWith(typed)) return edits / meant.length;
  if (edits === 2 && [...typed].sort().join() === [...meant].sort().join()) return 1;
  // Among acronyms, one letter makes another word.
  return edits <= (typed.length > 3 ? typed.length / 3 : 0) ? edits : Number.POSITIVE_INFINITY;
}

/** The one of `known` that a name is most likely a slip for. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  const slips = known.map((each) => slipOf(name, each));
  const least = Math.min(...slips);
  return Number.isFinite(least) ? known[slips.indexOf(least)] : undefined;
}

/** The error for a name that is not among `known`. It suggests one that is near, and else gives `advice` or the choices. */
export function unknownName(
  kind: string,
  name: string,
  known: readonly string[],
  advice?: string,
): InputError {
  const shown = name.length > 60 ? `${name.slice(0, 60)}...` : name;
  const nearest = nearestName(shown, known);
  const choices = known.length > 0 && known.length <= 40 ? `choose from ${known.join(', ')}` : undefined;
  const hint = nearest === undefined ? (advice ?? choices) : `did you mean "${nearest}"?`;
  return new InputError(`unknown ${kind} ${JSON.stringify(shown)}${hint === undefined ? '' : `; ${hint}`}`);
}

/** What a complaint calls an input. */
export function placeOf(path: string): string {
  return path === '-' ? 'standard input' : path;
}

/** Runs `read`, and puts `place` in front of any complaint about the input. */
export function at<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}

/** A schema's complaint about a field, in plain words where the field is not there at all. */
export function causeOf({ message }: { readonly message: string }): string {
  return message.endsWith('received undefined') ? 'missing' : message.replace(/^Invalid input: /, '');
}
