// The plan's data, and its times as text. The three scripts are joined into one module.

const packed = Uint8Array.from(atob(document.getElementById('data').textContent), letter => letter.charCodeAt(0));
const plan = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'))).json();

const DAY = 86400000;
const count = value => value.toLocaleString('en-US');
const figure = (value, digits = 7) =>
  value !== 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e12)
    ? Number(value.toPrecision(digits)).toExponential()
    : value.toLocaleString('en-US', { maximumSignificantDigits: digits });

// Wall times are held as if they were UTC, so the page shows the plan's clock in any reader's time zone.
const [startMs, unitMs, offsets] = plan.clock ?? [];
const offsetAt = time => (offsets.findLast(([since]) => since <= time) ?? offsets[0])[1];
const wallAt = time => new Date(Math.round(startMs + time * unitMs + offsetAt(time)));
const dayOf = wall => wall.toUTCString().replace(/^(\w+), 0?(\d+ \w+).*/, '$1 $2');

function when(time) {
  return plan.clock ? wallAt(time).toISOString().slice(0, 19).replace('T', ' ') : figure(time);
}

function howLong(time) {
  if (!plan.clock) return figure(time, 6);
  const seconds = time * unitMs / 1000;
  const [size, name] = seconds < 120 ? [1, 's'] : seconds < 7200 ? [60, 'min'] : [3600, 'h'];
  return `${figure(seconds / size, 3)} ${name}`;
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find(factor => factor * power >= least * (1 - 1e-9));
}

function ticksBetween(from, to) {
  const least = (to - from) / 11;
  if (plan.clock) return clockTicks(from, to, least * unitMs);
  const step = roundStep(least), first = Math.ceil(from / step);
  return Array.from({ length: 13 }, (_, index) => (first + index) * step + 0)
    .filter(at => at <= to + step * 1e-9)
    .map(at => ({ at, label: figure(at, 12) }));
}

function clockTicks(from, to, leastMs) {
  const step = leastMs < 500 ? roundStep(Math.max(leastMs, 1))
    : 1000 * plan.clockSteps.find(seconds => seconds * 1000 >= leastMs) || DAY * roundStep(leastMs / DAY);
  const ticks = [];
  let day;
  offsets.forEach(([since, offset], index) => {
    const begin = Math.max(from, since), end = Math.min(to, offsets[index + 1]?.[0] ?? to);
    for (let wall = Math.ceil((startMs + begin * unitMs + offset) / step) * step; ; wall += step) {
      const at = (wall - offset - startMs) / unitMs, date = new Date(wall), text = date.toISOString();
      if (at > end || (at >= end - 1 / unitMs && end < to)) break;
      const label = step >= 28 * DAY ? text.slice(0, 10) : step >= DAY ? dayOf(date) : text.slice(11, step >= 60000 ? 16 : step >= 1000 ? 19 : 23);
      ticks.push({ at, label, date: step < DAY && dayOf(date) !== day ? dayOf(date) : null });
      day = dayOf(date);
    }
  });
  return ticks;
}
