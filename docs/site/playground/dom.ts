/// <reference lib="dom" />
import { InputError } from '../../../spec/errors.js';

export function find<Found extends Element = HTMLInputElement>(
  selector: string,
  within: ParentNode = document,
): Found {
  return within.querySelector(selector) as Found;
}

/** Runs `action`, and shows what is wrong with the user's input in the alert of `place`. */
export function attempt<Result>(place: ParentNode, action: () => Result): Result | undefined {
  const alert = find('[role=alert]', place);
  alert.textContent = '';
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    alert.textContent = error.message;
    return undefined;
  }
}
