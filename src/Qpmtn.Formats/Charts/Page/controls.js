// Hover, focus, zoom and search.

const byId = id => document.getElementById(id);
const tip = byId('tip'), search = byId('search');
const whole = plan.to - plan.from;

function light(rect, pointerX) {
  const bar = barOf.get(rect);
  tip.hidden = !bar;
  for (const other of plot.querySelectorAll('.bar')) {
    other.classList.toggle('lit', Boolean(bar) && (other === rect || (bar.job !== null && barOf.get(other).job === bar.job)));
  }
  if (!bar) return;
  const [name, ...lines] = details(bar), box = rect.getBoundingClientRect();
  tip.replaceChildren(Object.assign(document.createElement('b'), { textContent: name }), lines.join('\n'));
  tip.style.left = '0';
  tip.style.left = `${Math.max(Math.min(pointerX ?? box.left, innerWidth - tip.offsetWidth - 24), 0)}px`;
  tip.style.top = `${box.bottom + tip.offsetHeight + 8 < innerHeight ? box.bottom + 8 : box.top - tip.offsetHeight - 8}px`;
}

function show(middle, span) {
  span = Math.min(Math.max(span, whole * 1e-8), whole);
  view.from = Math.min(Math.max(middle - span / 2, plan.from), plan.to - span);
  view.to = view.from + span;
  byId('zoom-out').disabled = byId('zoom-reset').disabled = span === whole;
  chart.classList.toggle('zoomed', span < whole);
  draw();
  light(null);
}

// The time under the pointer stays where it is.
function zoom(factor, pivot = (view.from + view.to) / 2) {
  show(pivot + ((view.from + view.to) / 2 - pivot) * factor, (view.to - view.from) * factor);
}

function timeUnder(event) {
  const { x } = new DOMPoint(event.clientX, 0).matrixTransform(chart.getScreenCTM().inverse());
  return view.from + (x - left) / (right - left) * (view.to - view.from);
}

function find() {
  const words = search.value.trim().toLowerCase();
  view.matches = words ? new Set(plan.jobs.flatMap((name, job) => name.toLowerCase().includes(words) ? [job] : [])) : null;
  const size = view.matches?.size;
  byId('found').textContent = !words ? '' : size === 0 ? 'No job matches' : `${count(size)} ${size === 1 ? 'job matches' : 'jobs match'}; Enter zooms there`;
  zoom(1);
}

function showMatches() {
  const bars = rows.flat().filter(isMatch);
  if (bars.length === 0) return;
  const from = bars.reduce((least, bar) => Math.min(least, bar.start), Infinity), to = bars.reduce((most, bar) => Math.max(most, bar.end), -Infinity);
  show((from + to) / 2, (to - from) * 3 || whole / 100);
}

let grabbed = null;
chart.addEventListener('pointerdown', event => { grabbed = { time: timeUnder(event), x: event.clientX }; });
addEventListener('pointerup', () => { grabbed = null; });
chart.addEventListener('pointermove', event => {
  if (grabbed && Math.abs(event.clientX - grabbed.x) > 2 && chart.classList.contains('zoomed')) {
    show((view.from + view.to) / 2 + grabbed.time - timeUnder(event), view.to - view.from);
  }
});
chart.addEventListener('pointerover', event => light(event.target, event.clientX));
chart.addEventListener('pointerleave', () => light(null));
chart.addEventListener('dblclick', event => zoom(1 / 4, timeUnder(event)));
chart.addEventListener('wheel', event => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoom(event.deltaY < 0 ? 2 / 3 : 3 / 2, timeUnder(event));
}, { passive: false });

// A focus listener on the SVG itself would make it a tab stop.
document.addEventListener('focusin', event => light(event.target));
document.addEventListener('keydown', event => {
  const span = view.to - view.from, middle = view.from + span / 2;
  if (event.target === search) return event.key === 'Enter' && showMatches();
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  ({
    '+': () => zoom(1 / 2),
    '-': () => zoom(2),
    ArrowLeft: () => show(middle - span / 4, span),
    ArrowRight: () => show(middle + span / 4, span),
    Escape: () => light(null),
  })[event.key]?.();
});
search.addEventListener('input', find);
byId('zoom-in').addEventListener('click', () => zoom(1 / 2));
byId('zoom-out').addEventListener('click', () => zoom(2));
byId('zoom-reset').addEventListener('click', () => show(plan.from, whole));

show(plan.from, whole);
byId('tools').hidden = false;
