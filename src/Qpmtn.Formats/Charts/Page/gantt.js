// Draws the plot for the part of the plan that is in view. Names reach the page only as textContent.

const CROSS_WIDTH = 6;

const [left, right, top, rowHeight, letterWidth, maxBars] = plan.frame;
const chart = document.querySelector('.chart');
const plot = document.getElementById('plot');
const view = { from: plan.from, to: plan.to, matches: null };
const rows = unpackRows();
const bottom = top + rowHeight * rows.length;
const barOf = new WeakMap();

function unpackRows() {
  const timeAt = position => plan.from + (plan.to - plan.from) / plan.grid * position;
  let index = 0;
  let newJobs = 0;

  function jobOf(reference) {
    if (reference < 0) return null;
    return reference === 0 ? newJobs++ : reference - 1;
  }

  return plan.rowLengths.map((length, machine) => {
    const row = [];
    for (let position = 0; row.length < length; index++) {
      const start = position + plan.gaps[index];
      position = start + plan.lengths[index];
      row.push({
        job: jobOf(plan.references[index]),
        machine,
        start: timeAt(start),
        end: timeAt(position),
        count: Math.max(-plan.references[index], 1),
        failures: plan.failures[index],
        work: plan.works[index],
        part: plan.parts[index],
        partCount: plan.partCounts[index],
      });
    }
    return row;
  });
}

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const timeOfPixel = () => (view.to - view.from) / (right - left);
const xOf = time => left + (clamp(time, view.from, view.to) - view.from) / timeOfPixel();
const isMatch = bar => view.matches?.has(bar.job) ?? false;

function add(name, attributes, text = '') {
  const element = document.createElementNS(chart.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return plot.appendChild(element);
}

// Thin neighbours become one block, but what the search found never hides among what it did not.
function canJoin(block, bar, shortest) {
  if (bar.start - block.end >= shortest) return false;
  if (block.found === isMatch(bar)) return true;
  if (block.found) return bar.end - block.start < shortest;
  return block.end - block.start < shortest;
}

function join(block, bar) {
  block.job = null;
  block.end = Math.max(block.end, bar.end);
  block.count += bar.count;
  block.failures += bar.failures;
  block.work = bar.work === null ? null : block.work + bar.work;
  block.found ||= isMatch(bar);
}

function merged(row, shortest) {
  const bars = [];
  let afterThin = false;
  for (const bar of row) {
    if (bar.end < view.from || bar.start > view.to) continue;
    const thin = bar.end - bar.start < shortest;
    if (thin && afterThin && canJoin(bars.at(-1), bar, shortest)) join(bars.at(-1), bar);
    else bars.push({ ...bar, found: isMatch(bar) });
    afterThin = thin;
  }
  return bars;
}

// The bars in view, merged until they are few enough to draw, and the width in pixels under which they were merged.
function barsInView() {
  for (let pixels = 1; ; pixels *= 2) {
    const bars = rows.flatMap(row => merged(row, pixels * timeOfPixel()));
    if (bars.length <= maxBars || pixels >= right) return { bars, pixels };
  }
}

function nameOf(bar) {
  if (bar.job !== null) return plan.jobs[bar.job];
  const segments = `${count(bar.count)} segments`;
  return bar.failures > 0 ? `${segments}, ${count(bar.failures)} failed` : segments;
}

function placeOf(bar) {
  const machine = plan.machines[bar.machine];
  if (bar.job === null || bar.partCount === 1) return `On ${machine}`;
  return `Part ${bar.part} of ${bar.partCount}, on ${machine}`;
}

function details(bar) {
  let amounts = `Duration ${howLong(bar.end - bar.start)}`;
  if (bar.work !== null) amounts += `, work ${howMuch(bar.work)}`;
  const lines = [nameOf(bar), placeOf(bar), `${when(bar.start)} to ${when(bar.end)}`, amounts];
  if (bar.job !== null && bar.failures > 0) lines.push('Failed');
  return lines;
}

// A count is shown whole or not at all.
function labelOf(bar, width) {
  const columns = (width - 8) / letterWidth;
  if (columns < 1) return null;
  if (bar.job !== null) return shortName(bar.job, columns);
  return nameOf(bar).length <= columns ? nameOf(bar) : null;
}

// A wide bar leaves a gap before the next, and a thin one is widened until it shows.
function widthOf(bar) {
  const full = xOf(bar.end) - xOf(bar.start);
  const least = bar.found ? 3 : 1;
  return Math.max(full > 3 ? full - 1 : full, least);
}

function drawBar(bar) {
  const [fill, ink] = plan.palette.at(plan.colours[bar.job] ?? -1);
  const x = xOf(bar.start);
  const y = top + rowHeight * bar.machine;
  const width = widthOf(bar);
  const rect = add('rect', {
    class: 'bar',
    x,
    y: y + 3,
    width,
    height: rowHeight - 6,
    rx: width > 6 ? 2 : 0,
    fill,
    tabindex: 0,
    role: 'img',
    'aria-label': details(bar).join('. '),
  });
  barOf.set(rect, bar);

  const failed = bar.failures > 0;
  const label = labelOf(bar, failed ? width - CROSS_WIDTH : width);
  const text = label && add('text', { class: 'label', x: x + 5, y: y + rowHeight / 2 + 4, fill: ink }, label);
  const drawn = [rect, text].filter(Boolean);
  if (failed) {
    rect.classList.add('hollow');
    if (text) text.classList.add('ink');
  }
  if (view.matches && !bar.found) drawn.forEach(element => element.classList.add('dim'));
}

// The marks are those of Marks.cs.
function drawCross(bar) {
  const x = xOf(bar.end);
  const y = top + rowHeight * (bar.machine + 0.5);
  add('path', { class: 'failed', d: `M${x - 5} ${y - 5}l10 10m0 -10l-10 10` });
}

function drawDeadlines() {
  for (const [machine, at, isMissed, fill, tip] of plan.deadlines) {
    if (at < view.from || at > view.to) continue;
    const y = top + rowHeight * machine;
    const flag = add('path', { class: 'deadline', d: `M${xOf(at)} ${y + rowHeight}V${y}l-9 5l9 5`, fill });
    flag.classList.toggle('missed', Boolean(isMissed));
    flag.appendChild(add('title', {}, tip));
  }
}

function drawAxis() {
  for (const { at, label, date } of ticksBetween(view.from, view.to)) {
    const x = xOf(at);
    add('path', { class: 'rule', d: `M${x} ${top}V${bottom + 5}` });
    add('text', { class: 'faint tick', x, y: bottom + 19, 'text-anchor': 'middle' }, label);
    if (date) add('text', { class: 'ink', x, y: bottom + 34, 'text-anchor': 'middle' }, date);
  }
}

function drawDowntime() {
  for (const [machine, start, end] of plan.downtime) {
    if (end <= view.from || start >= view.to) continue;
    const rowCount = machine < 0 ? rows.length : 1;
    add('rect', {
      class: 'down',
      x: xOf(start),
      y: top + rowHeight * Math.max(machine, 0),
      width: xOf(end) - xOf(start),
      height: rowHeight * rowCount,
      fill: 'url(#down)',
    });
  }
}

function mergingNote(hidden, pixels) {
  const abridged = plan.references.some(reference => reference < 0);
  let least = `${pixels} pixels`;
  if (pixels === 1) least = abridged ? 'a few pixels' : 'a pixel';

  const fact = `${count(hidden)} segments thinner than ${least} are merged into grey blocks.`;
  if (abridged) return `${fact} The page has no room for their details, so zoom and search leave them out.`;
  return `${fact} Zoom in to see them.`;
}

function writeNote(bars, pixels) {
  const hidden = bars.filter(bar => bar.job === null).reduce((sum, bar) => sum + bar.count, 0);
  document.getElementById('note').textContent = hidden > 0 ? mergingNote(hidden, pixels) : '';
}

function draw() {
  plot.replaceChildren();
  drawAxis();
  drawDowntime();

  // What the search found is drawn last, and so on top.
  const { bars, pixels } = barsInView();
  bars.sort((a, b) => a.found - b.found).forEach(drawBar);
  bars.filter(bar => bar.failures > 0).forEach(drawCross);
  drawDeadlines();
  writeNote(bars, pixels);
}
