// The plan's data, and its times as text. The three scripts are joined into one module.

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const MOST_TICKS = 11;
const ROUNDING = 1e-9;

const plan = await unpack(document.getElementById('data').textContent);

function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), letter => letter.charCodeAt(0));
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return new Response(json).json();
}

const count = value => value.toLocaleString('en-US');

function figure(value, digits = 7) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e12)) return Number(value.toPrecision(digits)).toExponential();
  return value.toLocaleString('en-US', { maximumSignificantDigits: digits });
}

// Wall times are held as if they were UTC, so the page shows the plan's clock in any reader's time zone.
const [startMs, unitMs, offsets] = plan.clock ?? [];
const offsetAt = time => (offsets.findLast(([since]) => since <= time) ?? offsets[0])[1];
const wallAt = time => new Date(Math.round(startMs + time * unitMs + offsetAt(time)));
const dayOf = wall => wall.toUTCString().replace(/^(\w+), 0?(\d+ \w+).*/, '$1 $2');

function when(time) {
  if (!plan.clock) return figure(time);
  return wallAt(time).toISOString().slice(0, 19).replace('T', ' ');
}

function howLong(time) {
  if (!plan.clock) return figure(time, 6);
  const ms = time * unitMs;
  if (ms < 2 * MINUTE) return `${figure(ms / SECOND, 3)} s`;
  if (ms < 2 * HOUR) return `${figure(ms / MINUTE, 3)} min`;
  return `${figure(ms / HOUR, 3)} h`;
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find(factor => factor * power >= least * (1 - ROUNDING));
}

function ticksBetween(from, to) {
  const least = (to - from) / MOST_TICKS;
  if (plan.clock) return clockTicks(from, to, clockStep(least * unitMs));

  const step = roundStep(least);
  const first = Math.ceil(from / step);
  // Adding zero turns -0 into 0.
  return Array.from({ length: MOST_TICKS + 2 }, (_, index) => (first + index) * step + 0)
    .filter(at => at <= to + step * ROUNDING)
    .map(at => ({ at, label: figure(at, 12) }));
}

function clockStep(leastMs) {
  if (leastMs < SECOND / 2) return roundStep(Math.max(leastMs, 1));
  const seconds = plan.clockSteps.find(step => step * SECOND >= leastMs);
  return seconds ? seconds * SECOND : DAY * roundStep(leastMs / DAY);
}

function clockLabel(wall, step) {
  const text = wall.toISOString();
  if (step >= 28 * DAY) return text.slice(0, 10);
  if (step >= DAY) return dayOf(wall);
  if (step >= MINUTE) return text.slice(11, 16);
  if (step >= SECOND) return text.slice(11, 19);
  return text.slice(11, 23);
}

// The round wall times of each stretch in which one offset from UTC holds.
function* roundTimes(from, to, step) {
  for (const [index, [since, offset]] of offsets.entries()) {
    const begin = Math.max(from, since);
    const end = Math.min(to, offsets[index + 1]?.[0] ?? to);
    const first = Math.ceil((startMs + begin * unitMs + offset) / step) * step;
    for (let wall = first; ; wall += step) {
      const at = (wall - offset - startMs) / unitMs;
      const belongsToNext = end < to && at >= end - 1 / unitMs;
      if (at > end || belongsToNext) break;
      yield { at, wall: new Date(wall) };
    }
  }
}

function clockTicks(from, to, step) {
  const ticks = [];
  let lastDay;
  for (const { at, wall } of roundTimes(from, to, step)) {
    const day = dayOf(wall);
    const opensDay = step < DAY && day !== lastDay;
    ticks.push({ at, label: clockLabel(wall, step), date: opensDay && day });
    lastDay = day;
  }
  return ticks;
}
