// Hover, focus, zoom and search.

const DEEPEST_ZOOM = 1e-8;
const MIN_DRAG_PIXELS = 2;

const byId = id => document.getElementById(id);
const tip = byId('tip');
const search = byId('search');
const whole = plan.to - plan.from;
const spanInView = () => view.to - view.from;
const middleOfView = () => (view.from + view.to) / 2;

// Lights a bar and the other parts of its job, and shows its details. Anything but a bar puts them out.
function light(rect, pointerX) {
  const bar = barOf.get(rect);
  const isLit = other => other === rect || (bar.job !== null && barOf.get(other).job === bar.job);
  for (const other of plot.querySelectorAll('.bar')) {
    other.classList.toggle('lit', Boolean(bar) && isLit(other));
  }

  tip.hidden = !bar;
  if (bar) showTip(bar, rect.getBoundingClientRect(), pointerX);
}

function showTip(bar, box, pointerX) {
  const [name, ...lines] = details(bar);
  const heading = document.createElement('b');
  heading.textContent = name;
  tip.replaceChildren(heading, lines.join('\n'));

  // It is measured at the left edge, where the window does not squeeze it.
  tip.style.left = '0';
  const furthest = innerWidth - tip.offsetWidth - 24;
  tip.style.left = `${Math.max(Math.min(pointerX ?? box.left, furthest), 0)}px`;

  const below = box.bottom + 8;
  const above = box.top - tip.offsetHeight - 8;
  const fitsBelow = below + tip.offsetHeight < innerHeight;
  tip.style.top = `${fitsBelow ? below : above}px`;
}

function show(middle, wanted) {
  const span = clamp(wanted, whole * DEEPEST_ZOOM, whole);
  view.from = clamp(middle - span / 2, plan.from, plan.to - span);
  view.to = view.from + span;

  const zoomed = span < whole;
  byId('zoom-out').disabled = !zoomed;
  byId('zoom-reset').disabled = !zoomed;
  chart.classList.toggle('zoomed', zoomed);
  draw();
  light(null);
}

// The time under the pointer stays where it is.
function zoom(factor, pivot = middleOfView()) {
  show(pivot + (middleOfView() - pivot) * factor, spanInView() * factor);
}

function move(time) {
  show(middleOfView() + time, spanInView());
}

function timeUnder(event) {
  const { x } = new DOMPoint(event.clientX, 0).matrixTransform(chart.getScreenCTM().inverse());
  return view.from + (x - left) * timeOfPixel();
}

function jobsWith(words) {
  const jobs = [...plan.jobs.keys()];
  return new Set(jobs.filter(job => plan.jobs[job].toLowerCase().includes(words)));
}

function foundText(matches) {
  if (!matches) return '';
  if (matches.size === 0) return 'No job matches';
  if (matches.size === 1) return '1 job matches; Enter zooms there';
  return `${count(matches.size)} jobs match; Enter zooms there`;
}

function find() {
  const words = search.value.trim().toLowerCase();
  view.matches = words ? jobsWith(words) : null;
  byId('found').textContent = foundText(view.matches);
  zoom(1);
}

function showMatches() {
  const bars = rows.flat().filter(isMatch);
  if (bars.length === 0) return;
  const from = bars.reduce((least, bar) => Math.min(least, bar.start), Infinity);
  const to = bars.reduce((most, bar) => Math.max(most, bar.end), -Infinity);
  show((from + to) / 2, (to - from) * 3 || whole / 100);
}

let grabbed = null;

function drag(event) {
  if (!grabbed || !chart.classList.contains('zoomed')) return;
  if (Math.abs(event.clientX - grabbed.x) > MIN_DRAG_PIXELS) move(grabbed.time - timeUnder(event));
}

function turnWheel(event) {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoom(event.deltaY < 0 ? 2 / 3 : 3 / 2, timeUnder(event));
}

const keys = {
  '+': () => zoom(1 / 2),
  '-': () => zoom(2),
  ArrowLeft: () => move(-spanInView() / 4),
  ArrowRight: () => move(spanInView() / 4),
  Escape: () => light(null),
};

function pressKey(event) {
  if (event.target === search) {
    if (event.key === 'Enter') showMatches();
    return;
  }

  if (event.ctrlKey || event.metaKey || event.altKey) return;
  keys[event.key]?.();
}

chart.addEventListener('pointerdown', event => { grabbed = { time: timeUnder(event), x: event.clientX }; });
addEventListener('pointerup', () => { grabbed = null; });
chart.addEventListener('pointermove', drag);
chart.addEventListener('pointerover', event => light(event.target, event.clientX));
chart.addEventListener('pointerleave', () => light(null));
chart.addEventListener('dblclick', event => zoom(1 / 4, timeUnder(event)));
chart.addEventListener('wheel', turnWheel, { passive: false });

// A focus listener on the SVG itself would make it a tab stop.
document.addEventListener('focusin', event => light(event.target));
document.addEventListener('keydown', pressKey);
search.addEventListener('input', find);
byId('zoom-in').addEventListener('click', () => zoom(1 / 2));
byId('zoom-out').addEventListener('click', () => zoom(2));
byId('zoom-reset').addEventListener('click', () => show(plan.from, whole));

show(plan.from, whole);
byId('tools').hidden = false;
