// The plan's data, and its times as text. The scripts are joined into one module.

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const MAX_TICKS = 11;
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
  if (!plan.clock) return howLong(time);
  const isBrief = (plan.to - plan.from) * unitMs < MINUTE;
  return wallAt(time).toISOString().slice(0, isBrief ? 23 : 19).replace('T', ' ');
}

function howLong(time) {
  return plan.unitSeconds ? duration(time * plan.unitSeconds * SECOND) : figure(time);
}

// A length of time in all the units that it needs. From a minute on, parts of a second show only if asked for.
function duration(ms, finest = SECOND) {
  if (ms < MINUTE) return `${figure(ms / SECOND, finest < SECOND ? 12 : 3)} s`;
  let rest = Math.round(ms / finest) * finest;
  const parts = [];
  for (const [size, name] of [[DAY, 'd'], [HOUR, 'h'], [MINUTE, 'min']]) {
    if (rest >= size) parts.push(`${count(Math.floor(rest / size))} ${name}`);
    rest %= size;
  }
  if (rest > 0) parts.push(`${figure(rest / SECOND)} s`);
  return parts.join(' ');
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find(factor => factor * power >= least * (1 - ROUNDING));
}

function ticksBetween(from, to) {
  const least = (to - from) / MAX_TICKS;
  if (plan.clock) return clockTicks(from, to, clockStep(least * unitMs));
  if (!plan.unitSeconds) return ticksEvery(roundStep(least), from, to, at => figure(at, 12));

  const ms = plan.unitSeconds * SECOND;
  const step = durationStep(least * ms);
  return ticksEvery(step / ms, from, to, at => duration(at * ms, Math.min(step, SECOND)));
}

// Parts of a second and numbers of days are counted in tens.
function durationStep(minMs) {
  if (minMs < SECOND) return roundStep(minMs);
  return minMs > DAY ? DAY * roundStep(minMs / DAY) : clockStep(minMs);
}

function ticksEvery(step, from, to, labelOf) {
  const first = Math.ceil(from / step);
  // Adding zero turns -0 into 0.
  return Array.from({ length: MAX_TICKS + 2 }, (_, index) => (first + index) * step + 0)
    .filter(at => at <= to + step * ROUNDING)
    .map(at => ({ at, label: labelOf(at) }));
}

function clockStep(minMs) {
  if (minMs < SECOND / 2) return roundStep(Math.max(minMs, 1));
  const seconds = plan.clockSteps.find(step => step * SECOND >= minMs);
  return seconds ? seconds * SECOND : DAY * roundStep(minMs / DAY);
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
