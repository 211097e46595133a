/// <reference lib="dom" />

/**
 * Brings the markup of `runHtml` to life. A page gets this function as its source text, so it uses
 * nothing from outside itself. `onStep` hears which events of the trace the current step has, and the
 * function that is returned goes to the step of an event.
 */
export function startStepper(
  run: HTMLElement,
  onStep?: (first: number, last: number) => void,
): (eventIndex: number) => void {
  const all = <Found extends Element = HTMLElement>(selector: string, within: ParentNode = run): Found[] =>
    Array.from(within.querySelectorAll<Found>(selector));
  const one = <Found extends Element = HTMLElement>(selector: string, within: ParentNode = run): Found =>
    within.querySelector(selector) as Found;
  const rows = all('tbody tr');
  const moves = rows.map((row): [machine: number, transition: number][] =>
    JSON.parse(row.dataset.moves ?? ''),
  );
  const machines = all('.machine');
  const wordings = machines.map((each) => all('li', one<HTMLTemplateElement>('template', each).content));
  const picker = one<HTMLSelectElement>('select');
  const cursor = one('.cursor');
  const firstEvents = rows.map((row) => Number(row.dataset.event));
  let at = Math.max(0, rows.indexOf(one('tr.failed')));

  const takenAt = (step: number): number[] =>
    (moves[step] ?? []).filter(([machine]) => machine === picker.selectedIndex).map(([, taken]) => taken);
  const wordingOf = (transition: number): HTMLElement =>
    wordings[picker.selectedIndex]?.[transition] as HTMLElement;
  const targetsAt = (step: number): string[] =>
    takenAt(step).flatMap((each) => wordingOf(each).dataset.target ?? []);
  const isListed = (step: number): boolean =>
    rows[step]?.className !== 'far' || run.classList.contains('with-far');

  function light(machine: HTMLElement): void {
    let state = machine.dataset.start;
    for (let step = 0; step <= at; step++) state = targetsAt(step).at(-1) ?? state;
    const taken = takenAt(at);
    for (const box of all('[data-state]', machine)) box.classList.toggle('lit', box.dataset.state === state);
    for (const part of all('[data-transitions]', machine)) {
      const isTaken = part.dataset.transitions?.split(' ').some((index) => taken.includes(Number(index)));
      part.classList.toggle('lit', isTaken);
    }
    one('.taken').replaceChildren(...[...new Set(taken)].map((each) => wordingOf(each).cloneNode(true)));
  }

  /** Scrolls a diagram that is larger than its pane to the current state. */
  function follow(machine: HTMLElement): void {
    const pane = one('.machines');
    const [frame, box] = [pane, one('.lit[data-state]', machine)].map((each) =>
      each.getBoundingClientRect(),
    ) as [DOMRect, DOMRect];
    pane.scrollLeft += (box.left + box.right - frame.left - frame.right) / 2;
    pane.scrollTop += (box.top + box.bottom - frame.top - frame.bottom) / 2;
  }

  function show(): void {
    const machine = machines[picker.selectedIndex] as HTMLElement;
    const row = rows[at] as HTMLElement;
    for (const each of machines) each.hidden = each !== machine;
    run.classList.toggle('with-far', 'far' in machine.dataset);
    light(machine);
    follow(machine);
    run.querySelector('[aria-current]')?.removeAttribute('aria-current');
    row.setAttribute('aria-current', 'step');
    const list = one('.steps');
    list.scrollTop =
      row.offsetTop - Math.max((list.clientHeight - row.clientHeight) / 2, one('thead').clientHeight);
    for (const end of ['x1', 'x2']) cursor.setAttribute(end, row.dataset.x ?? '');
    onStep?.(firstEvents[at] as number, (firstEvents[at + 1] ?? Number.POSITIVE_INFINITY) - 1);
  }

  function go(where: string | undefined): void {
    const steps = [...rows.keys()].filter(isListed);
    const later = steps.filter((step) => step > at);
    const hasFailed = (step: number): boolean => rows[step]?.className === 'failed';
    const places: Record<string, number | undefined> = {
      back: steps.findLast((step) => step < at),
      step: later[0],
      change: later.find((step) => targetsAt(step).length > 0),
      failure: later.find(hasFailed) ?? steps.find(hasFailed),
    };
    at = places[where ?? ''] ?? at;
    show();
  }

  for (const button of all('[data-go]')) button.addEventListener('click', () => go(button.dataset.go));
  picker.addEventListener('change', show);
  one('tbody').addEventListener('click', ({ target }) => {
    at = Math.max(0, rows.indexOf((target as Element).closest('tr') as HTMLElement));
    show();
  });
  run.addEventListener('keydown', ({ key, target }) => {
    const where = { ArrowLeft: 'back', ArrowRight: 'step' }[key];
    if (where !== undefined && target !== picker) go(where);
  });
  show();
  return (eventIndex) => {
    at = Math.max(
      0,
      firstEvents.findLastIndex((first, step) => first <= eventIndex && isListed(step)),
    );
    show();
  };
}
