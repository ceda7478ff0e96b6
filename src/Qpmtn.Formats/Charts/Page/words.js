// Work in its units, and names shortened as ShortNames.cs has found that they may be.

const MIN_USEFUL_LETTERS = 6;
const BYTE_UNITS = ['B', 'KB', 'MB', 'GB', 'TB', 'PB'];

function bytes(amount) {
  let power = 0;
  while (amount >= 1024 ** (power + 1) && power < BYTE_UNITS.length - 1) power++;
  const size = amount / 1024 ** power;
  return `${figure(size, size < 1000 ? 3 : 4)} ${BYTE_UNITS[power]}`;
}

function howMuch(work) {
  switch (plan.workUnit) {
    case 'Bytes': return bytes(work);
    case 'Items': return work === 1 ? '1 item' : `${figure(work)} items`;
    case 'Time': return howLong(work);
    default: return figure(work);
  }
}

// The whole name, then without its folder and without its extension, as far as that still tells it apart.
function uncutForms(job) {
  const name = plan.jobs[job];
  const leaf = name.replace(/^.*[\\/](?=.*[^\\/])/, '');
  return [name, leaf, leaf.replace(/\.[^.]*$/, '')].slice(0, plan.omissions[job] + 1);
}

// The end if that tells the name apart, else its start, and else what follows the start of them all.
function cut(job, name, room) {
  const tail = [...name].slice(1 - room).join('');
  if (tail.length >= plan.tailLetters[job]) return `…${tail}`;

  const head = [...name].slice(0, room - 1).join('');
  if (head.length >= plan.headLetters[job]) return `${head}…`;

  const middle = [...name.slice(plan.sharedLetters)].slice(0, room - 2).join('');
  return plan.sharedLetters + middle.length >= plan.headLetters[job] ? `…${middle}…` : null;
}

// The most of a job's name that fits in so many columns; null if too little fits to be of use.
function shortName(job, columns) {
  const roomFor = text => Math.floor(/[\u2e80-\uffff]/.test(text) ? columns / 2 : columns);
  const forms = uncutForms(job);
  const uncut = forms.find(form => form.length <= roomFor(form));
  if (uncut !== undefined) return uncut;

  const room = roomFor(forms.at(-1));
  return room < MIN_USEFUL_LETTERS ? null : cut(job, forms.at(-1), room);
}
