/// <reference lib="dom" />
import type { Item, View } from 'vega';
import type { joinReason } from '../validation-words.js';
import type { ExplorerData, ResendRow } from './data.js';
import type { plotSpec } from './plot-spec.js';
import type { seriesIn } from './series.js';

interface Parts {
  readonly vega: Pick<typeof import('vega'), 'parse' | 'View' | 'changeset'>;
  readonly plotSpec: typeof plotSpec;
  readonly seriesIn: typeof seriesIn;
  readonly joinReason: typeof joinReason;
}

/**
 * Brings a flow's section to life once it comes into view: the plot, and the list whose rows and dots lead to each other.
 * A page gets this function as its source text, so it uses nothing from outside itself.
 */
export function startExplorer(section: HTMLElement, { vega, plotSpec, seriesIn, joinReason }: Parts): void {
  const [PAGE_ROWS, CLOSE_UP_SENDS] = [200, 25];
  const one = <Found extends Element = HTMLElement>(selector: string): Found =>
    section.querySelector(selector) as Found;
  const [plot, tip, list] = [one('.plot'), one('.tip'), one('.list')];
  let data: ExplorerData;
  let view: View;
  let selected = -1;
  let page = 0;

  const reasonOf = ([, , , , , , phrases, frames]: ResendRow): string =>
    joinReason(
      phrases.map((at) => data.phrases[at] ?? ''),
      frames,
    );
  const wholeSpan = (): number[] => {
    const marginUs = (data.toUs - data.fromUs) / 60;
    return [(data.fromUs - marginUs) / 1e6, (data.toUs + marginUs) / 1e6];
  };

  function fill(): void {
    const [from, to] = view.signal('span');
    for (const [name, rows] of Object.entries(seriesIn(data, from * 1e6, to * 1e6, selected)))
      view.change(
        name,
        vega
          .changeset()
          .remove(() => true)
          .insert(rows),
      );
    plot.dataset.span = `${from} ${to}`;
    void view.signal('selected', selected).runAsync();
  }

  function show(span: number[]): void {
    view.signal('span', span);
    fill();
  }

  function tipOf(item: Item | undefined): string {
    const { index, count, frame, kind, cause, low, high, flight } = item?.datum ?? {};
    const row = data.resends[index];
    if (row)
      return `Frame ${row[1]}, seq ${row[3]}: ${row[5]}\n${reasonOf(row)}${count > 1 ? `\nZoom in for ${count - 1} more here.` : ''}`;
    if (cause) return `${cause}: ${Math.round(100 * (high - low))}% of this moment`;
    return frame ? `Frame ${frame}: ${flight === undefined ? kind : 'data'}` : '';
  }

  function draw(): void {
    const span = view?.signal('span') ?? wholeSpan();
    const colourOf = (name: string): string => getComputedStyle(plot).getPropertyValue(`--${name}`).trim();
    view?.finalize();
    view = new vega.View(vega.parse(plotSpec(data.axis, data.windows.length > 0, colourOf)), {
      container: plot,
    });
    let frame = 0;
    view.width(Math.max(plot.clientWidth - 116, 100)).addSignalListener('span', () => {
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(fill);
    });
    view.addEventListener('click', (_, item) => {
      if (item?.datum?.index !== undefined) select(item.datum.index, item.datum.count > 1);
    });
    view.addEventListener('pointermove', (event, item) => {
      const { clientX, clientY } = event as MouseEvent;
      tip.textContent = tipOf(item ?? undefined);
      tip.hidden = tip.textContent === '';
      tip.style.left = `${Math.max(Math.min(clientX + 14, innerWidth - 440), 0)}px`;
      tip.style.top = `${clientY + 16}px`;
    });
    show(span);
  }

  /** Lists a page of the retransmissions; with no `turn`, the page that has the selected one. */
  function listRows(turn?: number): void {
    const outcome = one<HTMLSelectElement>('select').value;
    const shown = [...data.resends.keys()].filter(
      (at) => outcome === '' || data.resends[at]?.[5] === outcome,
    );
    const last = Math.max(Math.ceil(shown.length / PAGE_ROWS) - 1, 0);
    const wanted = turn === undefined ? Math.floor(shown.indexOf(selected) / PAGE_ROWS) : page + turn;
    page = Math.min(Math.max(wanted, 0), last);
    const rows = shown.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS).map((index) => {
      const resend = data.resends[index] as ResendRow;
      const [timeUs, frame, , seq, length, outcome] = resend;
      const row = Object.assign(document.createElement('tr'), { tabIndex: 0 });
      for (const cell of [frame, (timeUs / 1e6).toFixed(6), seq, length, outcome, reasonOf(resend)])
        row.insertCell().textContent = `${cell}`;
      row.dataset.index = `${index}`;
      row.style.setProperty('--dot', `var(--${outcome})`);
      if (index === selected) row.setAttribute('aria-current', 'true');
      return row;
    });
    one('tbody').replaceChildren(...rows);
    const range =
      rows.length > 0 ? `Rows ${page * PAGE_ROWS + 1} to ${page * PAGE_ROWS + rows.length}` : 'None';
    one('.rows').textContent = `${range} of ${shown.length}`;
    one<HTMLButtonElement>('[data-page="-1"]').disabled = page === 0;
    one<HTMLButtonElement>('[data-page="1"]').disabled = page === last;
    const current = list.querySelector<HTMLElement>('[aria-current]');
    list.scrollTop = current ? current.offsetTop - list.clientHeight / 2 : 0;
  }

  function select(index: number, zooms: boolean): void {
    const resend = data.resends[index];
    if (resend === undefined) return;
    const [timeUs, , , , , outcome] = resend;
    const filter = one<HTMLSelectElement>('select');
    selected = index;
    if (filter.value !== outcome) filter.value = '';
    listRows();
    const at = Math.max(
      data.sends.findLastIndex(([sentUs = 0]) => sentUs <= timeUs),
      0,
    );
    const [before = timeUs, after = timeUs] = [
      Math.max(at - CLOSE_UP_SENDS, 0),
      Math.min(at + CLOSE_UP_SENDS, data.sends.length - 1),
    ].map((each) => data.sends[each]?.[0]);
    const halfUs = Math.max(timeUs - before, after - timeUs, 1000);
    show(zooms ? [(timeUs - halfUs) / 1e6, (timeUs + halfUs) / 1e6] : view.signal('span'));
  }

  /** Selects the first retransmission from that frame on, or else the last. */
  function goTo(frame: number): void {
    const index = data.resends.findIndex((resend) => resend[1] >= frame);
    select(index < 0 ? data.resends.length - 1 : index, true);
  }

  function onPress({ target }: Event): void {
    const {
      zoom,
      page: turn,
      frame,
      index,
    } = (target as Element).closest<HTMLElement>('button, tr')?.dataset ?? {};
    if (zoom !== undefined) {
      const [from, to] = view.signal('span');
      const half = (Number(zoom) * (to - from)) / 2;
      show(half === 0 ? wholeSpan() : [(from + to) / 2 - half, (from + to) / 2 + half]);
    } else if (turn !== undefined) listRows(Number(turn));
    else if (frame !== undefined) goTo(Number(frame));
    else if (index !== undefined) select(Number(index), true);
    if (frame !== undefined || index !== undefined) plot.scrollIntoView({ block: 'nearest' });
  }

  function start(): void {
    data = JSON.parse(one('script').textContent ?? '');
    draw();
    addEventListener('resize', draw);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', draw);
    plot.addEventListener('pointerleave', () => tip.setAttribute('hidden', ''));
    section.addEventListener('click', onPress);
    if (list === null) return;
    const search = one<HTMLInputElement>('input');
    search.addEventListener('input', () => /^\d+$/.test(search.value.trim()) && goTo(Number(search.value)));
    one('select').addEventListener('change', () => listRows());
    list.addEventListener('keydown', (event) => event.key === 'Enter' && onPress(event));
    listRows();
  }

  const watcher = new IntersectionObserver((entries) => {
    if (data !== undefined || !entries.some(({ isIntersecting }) => isIntersecting)) return;
    watcher.disconnect();
    start();
  });
  if (document.querySelector('section') === section) start();
  else watcher.observe(section);
}
