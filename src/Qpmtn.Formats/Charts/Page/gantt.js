// Draws the plot for the part of the plan that is in view. Names reach the page only as textContent.

const [left, right, top, rowHeight, letterWidth, mostBars] = plan.frame;
const chart = document.querySelector('.chart'), plot = document.getElementById('plot');
const view = { from: plan.from, to: plan.to, matches: null };
const rows = unpackRows();
const barOf = new WeakMap();

function unpackRows() {
  const step = (plan.to - plan.from) / plan.grid;
  let index = 0, newJob = 0;
  return plan.rowLengths.map((length, machine) => {
    let position = 0;
    return Array.from({ length }, () => {
      const reference = plan.references[index];
      const start = plan.from + step * (position += plan.gaps[index]), end = plan.from + step * (position += plan.lengths[index]);
      const job = reference < 0 ? null : reference > 0 ? reference - 1 : newJob++;
      return { job, machine, start, end, count: Math.max(-reference, 1), work: plan.works[index], part: plan.parts[index], partCount: plan.partCounts[index++] };
    });
  });
}

const xOf = time => left + (Math.min(Math.max(time, view.from), view.to) - view.from) / (view.to - view.from) * (right - left);
const isMatch = bar => view.matches?.has(bar.job) ?? false;

function add(name, attributes, text = '') {
  const element = document.createElementNS(chart.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return plot.appendChild(element);
}

// Thin neighbours become one block, but what the search found never hides among what it did not.
function merged(row, shortest) {
  const bars = [];
  let open = false;
  for (const bar of row) {
    if (bar.end < view.from || bar.start > view.to) continue;
    const thin = bar.end - bar.start < shortest, block = bars.at(-1), found = isMatch(bar);
    const joins = thin && open && bar.start - block.end < shortest && (block.found === found || (block.found && bar.end - block.start < shortest) || (found && block.end - block.start < shortest));
    if (joins) Object.assign(block, { job: null, end: Math.max(block.end, bar.end), count: block.count + bar.count, work: bar.work === null ? null : block.work + bar.work, found: found || block.found });
    else bars.push({ ...bar, found });
    open = thin;
  }
  return bars;
}

function details(bar) {
  return [
    bar.job === null ? `${count(bar.count)} segments` : plan.jobs[bar.job],
    (bar.job !== null && bar.partCount > 1 ? `Part ${bar.part} of ${bar.partCount}, on ` : 'On ') + plan.machines[bar.machine],
    `${when(bar.start)} to ${when(bar.end)}`,
    `Duration ${howLong(bar.end - bar.start)}` + (bar.work === null ? '' : `, work ${figure(bar.work)}`),
  ];
}

function drawBar(bar) {
  const [fill, ink] = plan.palette.at(bar.job === null ? -1 : plan.colours[bar.job]);
  const x = xOf(bar.start), full = xOf(bar.end) - x, width = Math.max(full > 3 ? full - 1 : full, bar.found ? 3 : 1);
  const y = top + rowHeight * bar.machine, dim = view.matches && !bar.found ? ' dim' : '';
  const rect = add('rect', { class: 'bar' + dim, x, y: y + 3, width, height: rowHeight - 6, rx: width > 6 ? 2 : 0, fill, tabindex: 0, role: 'img', 'aria-label': details(bar).join('. ') });
  barOf.set(rect, bar);

  const name = bar.job === null ? details(bar)[0] : plan.jobs[bar.job].replace(/^.*[\\/](?=.*[^\\/])/, '');
  const room = Math.floor((width - 8) / letterWidth / (/[\u2e80-\uffff]/.test(name) ? 2 : 1));
  const letters = [...(name.length > room ? name.replace(/(?<=.)\.(?=\d*[a-z])\w{1,4}$/i, '') : name)];
  if (room >= (bar.job === null ? letters.length : Math.min(letters.length, 6))) {
    add('text', { class: 'label' + dim, x: x + 5, y: y + rowHeight / 2 + 4, fill: ink }, letters.length <= room ? letters.join('') : '…' + letters.slice(1 - room).join(''));
  }
}

function draw() {
  plot.replaceChildren();
  const bottom = top + rowHeight * rows.length;
  for (const { at, label, date } of ticksBetween(view.from, view.to)) {
    add('path', { class: 'rule', d: `M${xOf(at)} ${top}V${bottom + 5}` });
    add('text', { class: 'faint tick', x: xOf(at), y: bottom + 19, 'text-anchor': 'middle' }, label);
    if (date) add('text', { class: 'ink', x: xOf(at), y: bottom + 34, 'text-anchor': 'middle' }, date);
  }
  for (const [machine, start, end] of plan.downtime.filter(([, start, end]) => end > view.from && start < view.to)) {
    add('rect', { class: 'down', x: xOf(start), y: top + rowHeight * Math.max(machine, 0), width: xOf(end) - xOf(start), height: rowHeight * (machine < 0 ? rows.length : 1), fill: 'url(#down)' });
  }

  let pixels = 0.5, bars;
  do {
    pixels *= 2;
    bars = rows.flatMap(row => merged(row, pixels * (view.to - view.from) / (right - left)));
  } while (bars.length > mostBars && pixels < right);
  bars.sort((a, b) => a.found - b.found).forEach(drawBar);

  const hidden = bars.reduce((sum, bar) => sum + (bar.job === null ? bar.count : 0), 0);
  const abridged = plan.references.some(reference => reference < 0);
  document.getElementById('note').textContent = [
    hidden && `${count(hidden)} segments thinner than ${pixels > 1 ? `${pixels} pixels` : abridged ? 'a few pixels' : 'a pixel'} are merged into grey blocks.`,
    hidden && (abridged ? 'The page has no room for their details, so zoom and search leave them out.' : 'Zoom in to see them.'),
    plan.downtime.length && 'Hatching marks downtime.',
  ].filter(Boolean).join(' ');
}
