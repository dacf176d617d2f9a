// Number formats, tiles and tables. Whatever comes from a run is set as text, never as markup.
'use strict';

const byId = id => document.getElementById(id);
const byName = new Intl.Collator('en', { numeric: true });

function append(parent, tag, text = '', className = '') {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  if (className) element.className = className;
  return element;
}

/** Leaves an unchanged element alone, so that the user's selection in it survives an update. */
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function formatNumber(value, digits = 3) {
  if (value == null || Number.isNaN(value)) return '–';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return Number(value.toPrecision(digits)).toExponential();
  return size >= 10 ** digits ? Math.round(value).toLocaleString('en') : String(Number(value.toPrecision(digits)));
}

function formatBytes(count) {
  const step = Math.min(3, Math.floor(Math.log10(Math.max(1, count)) / 3));
  return `${formatNumber(count / 1000 ** step)} ${['B', 'kB', 'MB', 'GB'][step]}`;
}

const rmseOf = distortion => (distortion == null ? null : Math.sqrt(distortion));
const withUnit = (text, unit) => (unit && text !== '–' ? `${text} ${unit}` : text);
const formatCount = (number, noun) => `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
const describeRun = run =>
  `${formatCount(run.nodes, 'node')}, ${run.protocol} protocol, ${run.codec} codec, ${formatCount(run.blocks, 'block')}`;
/** A sample's time is ISO 8601 on boards, and any label in a file. */
const formatTime = time => time.replace(/^(.+)T([\d:]+)(\.\d+)?Z$/, '$1 $2 UTC');
const formatUtc = time => new Date(time).toISOString().slice(0, 19).replace('T', ' ');

function describeTarget(run) {
  if (run.target_distortion != null) return withUnit(formatNumber(rmseOf(run.target_distortion)), run.unit);
  if (run.max_error != null) return `within ${withUnit(formatNumber(run.max_error), run.unit)}`;
  return run.budget == null ? 'a fixed plan' : `${formatNumber(run.budget)} bits`;
}

/** A run, block, value or node, with the fields of one of its quantities in the place of the first one's. */
function ofQuantity(whole, name) {
  const own = whole?.quantities?.find(each => each.quantity === name);
  return own ? { ...whole, node: null, reason: null, ...own } : whole;
}

const allRate = figures => (figures.wire_rate == null ? null : figures.wire_rate + figures.control_rate);

function formatAge(seconds) {
  const [size, name] = [[86400, 'd'], [3600, 'h'], [60, 'min']].find(([unit]) => seconds >= 2 * unit) ?? [1, 's'];
  return `${Math.floor(seconds / size)} ${name}`;
}

function showStatus(line, { state, text, other_problems: others }) {
  line.dataset.state = state;
  setText(line, others > 0 ? `${text} (And ${formatCount(others, 'more problem')}.)` : text);
}

/** What `--verify` has shown over the run; none if it was never on. */
function verifiedTiles(run) {
  if (!run.verified_samples) return [];
  const seconds = value => withUnit(formatNumber(value), 's');
  return [
    ['True error', withUnit(formatNumber(rmseOf(run.distortion)), run.unit),
      `RMSE of all nodes, over ${formatCount(run.verified_samples, 'sample')}`, `verifying takes ${formatNumber(run.verify_rate)} bits`],
    ['Time to settle', seconds(run.settle_seconds), run.steps ? `the mean of ${formatCount(run.steps, 'step')}` : 'no step yet',
      run.steps ? `at most ${seconds(run.most_settle_seconds)}` : ''],
  ];
}

/**
 * Fills the row of tiles. `current` is the newest value, and `shown` the last block or the run itself. A running cluster
 * also has its `nodes`, and a `current` with an age.
 */
function showTiles(list, run, shown, current, nodes) {
  const delay = current?.delay_samples ?? run.delay_samples;
  const time = current ? formatTime(current.time) : '–';
  const rmse = current?.rmse ?? rmseOf(shown.average_distortion ?? shown.audited_average_distortion
    ?? shown.distortion ?? shown.audited_distortion);
  const own = nodes?.filter(node => !run.zone || node.zone === run.zone);
  const up = own?.filter(node => node.state === 'up').length;
  // A live protocol's figures come with each stretch that is stored, and so lag behind the average.
  const lag = current?.live && nodes ? (shown.end_time ? `up to ${formatTime(shown.end_time)}` : 'when the first stretch is stored') : '';
  const tiles = [
    [run.quantity ?? (nodes ? 'Average' : 'Last average'), withUnit(formatNumber(current?.value, 5), run.unit),
      current?.reason ?? `${current?.node ? `at ${current.node}, ` : ''}of ${formatCount(current?.contributors ?? 0, 'node')}`],
    nodes ? ['Age', formatAge(current.age_seconds), `sampled at ${time}`] : ['Sampled at', time, ''],
    ['Accuracy', rmse == null ? '–' : `± ${withUnit(formatNumber(rmse, 2), run.unit)}`,
      rmse == null ? 'not audited yet' : `RMSE${shown.distortion == null ? ', by the audit' : ''}`,
      `target ${describeTarget({ ...shown, unit: run.unit })}${shown.met ? '' : ', missed'}`, lag],
    ['All bytes', formatNumber(allRate(shown)), 'bits a node and sample',
      `${formatBytes((run.wire_bits + run.control_bits) / 8)} in all`, lag],
    ['Delay', delay == null ? '–' : formatCount(delay, 'sample'), 'averaged at once'],
    nodes
      ? ['Nodes', `${up} of ${own.length}`, 'are up', `${current.contributors} in the average`]
      : ['Blocks', formatNumber(run.blocks, 9), `${run.redone_blocks} redone, ${run.missed_blocks} missed`],
    ...verifiedTiles(run),
  ];
  [...list.children].slice(tiles.length).forEach(tile => tile.remove());
  tiles.forEach((texts, i) => {
    const tile = list.children[i] ?? append(list, 'div');
    texts.forEach((text, j) => setText(tile.children[j] ?? append(tile, j ? 'dd' : 'dt'), text));
  });
}

/** Fills a table in place. A column is [title, function that gives the text for an item, whether it is numeric]. */
function showTable(table, columns, items) {
  if (table.tHead?.rows[0].cells.length !== columns.length) {
    table.replaceChildren();
    const head = table.createTHead().insertRow();
    columns.forEach(([title, , numeric]) => { append(head, 'th', title, numeric ? 'number' : '').scope = 'col'; });
    table.createTBody();
  }
  const body = table.tBodies[0];
  const rows = [...body.rows];
  rows.splice(items.length).forEach(row => row.remove());
  return items.map((item, i) => {
    const row = rows[i] ?? body.insertRow();
    columns.forEach(([title, text, numeric], j) => {
      const cell = row.cells[j] ?? append(row, 'td', '', numeric ? 'number' : '');
      cell.dataset.title = title;
      if (text) setText(cell, String(text(item)));
    });
    return row;
  });
}

function showRuns(table, runs) {
  showTable(table, [
    ['Run', run => run.id, true],
    ['Started, UTC', run => formatUtc(run.started)],
    ['Command', run => run.command],
    ['Protocol', run => run.protocol],
    ['Codec', run => run.codec],
    ['Nodes', run => run.nodes, true],
    ['Blocks', run => formatNumber(run.blocks, 9), true],
    ['Target', describeTarget, true],
    ['RMSE', run => withUnit(formatNumber(rmseOf(run.distortion ?? run.audited_distortion)), run.unit), true],
    ['Met', run => (run.met ? 'yes' : 'no')],
    ['Delay', run => formatNumber(run.delay_samples, 9), true],
    ['All bytes, bits', run => formatNumber(allRate(run)), true],
    ['Payload, bits', run => formatNumber(run.rate), true],
    ['Control, bits', run => formatNumber(run.control_rate), true],
  ], runs);
}

function showEvents(list, events) {
  list.replaceChildren();
  for (const event of events) {
    const item = append(list, 'li');
    item.dataset.kind = event.kind;
    append(item, 'time', `${formatUtc(event.time)} UTC, block ${event.block}`);
    append(item, 'span', event.text);
  }
  if (!events.length) append(list, 'li', 'Nothing has gone wrong.', 'key');
}
