/// <reference lib="dom" />
import { parseScenario } from '../../../spec/scenario/parse.js';
import type { ActionName } from '../../../spec/scenario/rules.js';
import { readDurationUs } from '../../../spec/scenario/settings.js';
import { fragmentOf, namesPlace, type Setup, setupOf } from './address.js';
import { attempt, find } from './dom.js';
import { toggled, withoutFaults, withProfile } from './edit.js';
import { EXAMPLES, type Example, FIRST_PROFILE, FIRST_SETUP } from './examples.js';
import { Inspector } from './inspector.js';
import { Side } from './side.js';

/** What is typed runs after such a pause. */
const PAUSE_MS = 300;
/** A run replaces what is under the pointer, which would lose a click. So a press puts it off. */
const PRESS_MS = 1000;

const controls = find('#setup');
const editor = find('#scenario');
const [left, right] = [new Side(find('#left')), new Side(find('#right'))];
const inspector = new Inspector();
let pending: number | undefined;

function inspect(side: Side, eventIndex?: number): void {
  void inspector.show(side, side === left ? right : left, eventIndex);
}

function run(eventIndex?: number): void {
  window.clearTimeout(pending);
  pending = undefined;
  const scenario = attempt(controls, () => parseScenario(editor.value));
  if (scenario && document.activeElement !== left.profile) left.profile.value = scenario.profile;
  left.show(scenario && editor.value);
  right.show(scenario && editor.value, right.profile.value);
  find('#copied').textContent = '';
  inspect(right.choice.checked ? right : left, eventIndex);
}

const addressNow = (): string =>
  new URL(`#${fragmentOf({ text: editor.value, other: right.profile.value })}`, location.href).href;

/** Each change is an entry in the history, so that the browser's Back undoes it. A spell of typing is one. */
function commit(eventIndex?: number, isTyped = false): void {
  history[isTyped && history.state?.isTyped ? 'replaceState' : 'pushState']({ isTyped }, '', addressNow());
  run(eventIndex);
}

function commitLater(delayMs = PAUSE_MS): void {
  window.clearTimeout(pending);
  pending = window.setTimeout(() => commit(inspector.eventIndex || undefined, true), delayMs);
}

function fill({ text, other }: Setup): void {
  left.profile.blur();
  left.profile.value = '';
  editor.value = text;
  right.profile.value = other;
}

function load(): void {
  fill(setupOf(location.hash, FIRST_SETUP));
  run();
}

/** An example that names no profiles takes those on show, unless they have not run. */
function choose({ text, other }: Example): void {
  const [own = FIRST_PROFILE, rival = FIRST_SETUP.other] = [left, right].map(
    (side) => side.recording?.scenario.profile,
  );
  fill(other === undefined ? { text: withProfile(text, own), other: rival } : { text, other });
  left.choice.checked = true;
  for (const side of [left, right]) side.packets.scrollTop = 0;
  commit();
}

/** A packet gets a fault, and the rest of a row is the way to its step. */
function press(side: Side, target: EventTarget | null): void {
  const { flight: index, last } =
    (target as Element).closest<SVGElement>('[data-flight], .row')?.dataset ?? {};
  if (last !== undefined) inspect(side, Number(last));
  const flight = side.flights[Number(index)];
  if (flight === undefined) return;
  attempt(controls, () => {
    const { target, number, copy, retransmission } = flight;
    const action = find('[name=tool]:checked').value as ActionName;
    const amount = action === 'lose' ? 0 : readDurationUs(find(`#${action}`).value);
    editor.value = toggled(
      editor.value,
      { action, target, first: number, last: number, copy, amount },
      retransmission,
    );
    side.choice.checked = true;
    commit(flight.left);
    side.packets.querySelector<SVGElement>(`[data-flight="${index}"]`)?.focus({ preventScroll: true });
  });
}

async function copy(text: string): Promise<void> {
  // A page that is served without TLS has no clipboard.
  const isCopied = await navigator.clipboard?.writeText(text).then(
    () => true,
    () => false,
  );
  find('#copied').textContent = isCopied ? 'Copied.' : 'The browser refused; copy it by hand.';
}

/** Calls `action` with what is picked from a list, which then shows its title again. */
function onPick(list: HTMLInputElement, action: (value: string) => void): void {
  list.addEventListener('change', () => {
    action(list.value);
    list.value = '';
  });
}

for (const side of [left, right]) {
  const takeProfile = (): void => {
    if (side === left) editor.value = withProfile(editor.value, side.profile.value);
  };
  side.profile.addEventListener('input', () => {
    takeProfile();
    commitLater();
  });
  onPick(find('.profiles', side.element), (profile) => {
    side.profile.value = profile;
    takeProfile();
    commit();
  });
  side.choice.addEventListener('change', () => inspect(side));
  side.packets.addEventListener('click', ({ target }) => press(side, target));
  side.packets.addEventListener('keydown', ({ key, target }) => key === 'Enter' && press(side, target));
}
editor.addEventListener('input', () => commitLater());
addEventListener('pointerdown', () => pending !== undefined && commitLater(PRESS_MS));
onPick(find('#examples'), (index) => choose(EXAMPLES[Number(index)] as Example));
find('#clear').addEventListener('click', () => {
  editor.value = withoutFaults(editor.value);
  commit();
});
find('#copy-text').addEventListener('click', () => copy(editor.value));
find('#copy-link').addEventListener('click', () => copy(addressNow()));
addEventListener('hashchange', () => namesPlace(location.hash) || load());
load();
