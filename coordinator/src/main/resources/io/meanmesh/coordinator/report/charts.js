// The charts of the dashboard and the report, on uPlot.
'use strict';

const darkMode = matchMedia('(prefers-color-scheme: dark)');
const colour = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/**
 * uPlot's formats for a time axis. Each row has the smallest step in seconds, a tick's text, and its second line at a
 * new year, month, day, hour, minute or second.
 */
const TIME_TICKS = [
  [365 * 86400, '{YYYY}', null, null, null, null, null, null, 1],
  [28 * 86400, '{MMM}', '\n{YYYY}', null, null, null, null, null, 1],
  [86400, '{D} {MMM}', '\n{YYYY}', null, null, null, null, null, 1],
  [60, '{HH}:{mm}', '\n{YYYY}-{MM}-{DD}', null, '\n{YYYY}-{MM}-{DD}', null, null, null, 1],
  [1, '{HH}:{mm}:{ss}', '\n{YYYY}-{MM}-{DD}', null, '\n{YYYY}-{MM}-{DD}', null, null, null, 1],
  [0.001, '{ss}.{fff}', '\n{HH}:{mm}', null, null, null, '\n{HH}:{mm}', null, 1],
];

/** Powers of ten within a range, thinned to at most eight. */
function decadeTicks(plot, axis, low, high) {
  const [first, last] = [Math.ceil(Math.log10(low)), Math.floor(Math.log10(high))];
  const stride = Math.ceil((last - first + 1) / 8);
  return Array.from({ length: Math.floor((last - first) / stride) + 1 }, (unused, i) => Number(`1e${first + i * stride}`));
}

/** The indices of the values that have a gap on both sides, and so would get no line. */
function loneValues(plot, series) {
  const values = plot.data[series];
  return [...values.keys()].filter(i => values[i] != null && values[i - 1] == null && values[i + 1] == null);
}

const isFault = event => !['joined', 'plan', 'waiting', 'cleared'].includes(event.kind);

/** How far from an event's mark the pointer may be, in pixels. */
const MARK_REACH = 8;

/** A plot that follows its container's width and the colour scheme, and is rebuilt only when its layout changes. */
class Chart {
  constructor(container) {
    this.container = container;
    new ResizeObserver(() => this.plot?.setSize(this.size())).observe(container);
    darkMode.addEventListener('change', () => this.plot && this.build());
  }

  size() {
    return { width: this.container.clientWidth, height: 240 };
  }

  /**
   * Draws the data. The layout has the axes' labels `x` and `y`, the `lines`, and optionally: `time` (x is a time),
   * `log` (y is logarithmic), `integerX` and `integerY` (ticks at integers only), `fromZero` (y starts at 0), `band`
   * (two series to shade between) and `marked` (each of the `events` is marked where it is `at`).
   */
  show(layout, data, events = []) {
    const same = JSON.stringify(layout) === JSON.stringify(this.layout);
    Object.assign(this, { layout, data, events });
    if (same) this.plot.setData(data); else this.build();
  }

  /** Widens the range of x to hold the events, and to keep a single point off the edge. */
  rangeWithEvents(low, high) {
    if (low == null) return [null, null];
    const all = [this.data[0][0], this.data[0].at(-1), ...this.events.map(event => event.at)];
    const [first, last] = [Math.min(...all), Math.max(...all)];
    return first < last ? [first, last] : [first - 1, last + 1];
  }

  /** A dotted line under a triangle for each event. Faults are drawn last, so that nothing hides them. */
  markEvents({ ctx, bbox, valToPos }) {
    const size = 4 * uPlot.pxRatio;
    ctx.save();
    ctx.lineWidth = uPlot.pxRatio;
    ctx.setLineDash([uPlot.pxRatio, 3 * uPlot.pxRatio]);
    for (const fault of [false, true]) {
      ctx.fillStyle = ctx.strokeStyle = colour(fault ? 'red' : 'faint');
      const events = this.events.filter(event => isFault(event) === fault);
      for (const x of new Set(events.map(event => Math.round(valToPos(event.at, 'x', true))))) {
        ctx.stroke(new Path2D(`M${x} ${bbox.top} v${bbox.height}`));
        ctx.fill(new Path2D(`M${x} ${bbox.top} l${-size} ${-2 * size} h${2 * size} z`));
      }
    }
    ctx.restore();
  }

  /** Tells `onPoint`, if there is one, of the events whose marks are at the pointer. */
  point({ cursor, valToPos }) {
    const isNear = event => cursor.left >= 0 && Math.abs(valToPos(event.at, 'x') - cursor.left) <= MARK_REACH;
    this.onPoint?.(this.events.filter(isNear));
  }

  build() {
    const { x, y, lines, time, log, integerX, integerY, fromZero, band, marked } = this.layout;
    const axis = label => ({
      label, stroke: colour('faint'), labelSize: 20, labelFont: '12px system-ui', font: '12px system-ui',
      grid: { stroke: colour('line'), width: 1 }, ticks: { show: false },
    });
    const tickLabels = (plot, ticks) => ticks.map(tick => (tick == null ? null : formatNumber(tick, 7)));
    const integerSteps = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9].flatMap(power => [1, 2, 5].map(step => step * 10 ** power));
    this.plot?.destroy();
    this.container.setAttribute('role', 'group');
    this.container.setAttribute('aria-label', `${y} against ${x}`);
    this.plot = new uPlot({
      ...this.size(),
      cursor: { drag: { x: false }, y: false },
      hooks: marked ? { draw: [plot => this.markEvents(plot)], setCursor: [plot => this.point(plot)] } : {},
      tzDate: seconds => uPlot.tzDate(new Date(seconds * 1e3), 'UTC'),
      scales: {
        x: {
          time: Boolean(time), ...(integerX && { range: (plot, low, high) => [low - 0.5, high + 0.5] }),
          ...(marked && { range: (plot, low, high) => this.rangeWithEvents(low, high) }),
        },
        y: log ? { distr: 3, range: (plot, low, high) => [(low ?? 1) / 3.2, (high ?? 1) * 3.2] }
          : fromZero ? { range: (plot, low, high) => [0, (high || 1) * 1.08] } : {},
      },
      axes: [
        {
          ...axis(x), space: 70, ...(time ? { size: 46, values: TIME_TICKS } : { size: 28, values: tickLabels }),
          ...(integerX && { incrs: integerSteps }),
        },
        {
          ...axis(y), size: 62, values: tickLabels, ...(log && { splits: decadeTicks, filter: (plot, ticks) => ticks }),
          ...(integerY && { incrs: integerSteps }),
        },
      ],
      series: [
        { label: x, value: (plot, at) => (time && at != null ? formatUtc(at * 1e3) : formatNumber(at, 7)) },
        ...lines.map(line => ({
          label: line.label, class: line.label ? 'named' : 'unnamed', stroke: colour(line.colour), dash: line.dash,
          width: line.width ?? 1.75, spanGaps: line.span, value: (plot, value) => formatNumber(value, 5),
          points: line.marks ? { show: true, size: line.marks, fill: colour(line.colour) }
            : { show: false, ...(line.lone && { filter: loneValues, size: 4, fill: colour(line.colour) }) },
          ...(line.bars && { paths: uPlot.paths.bars({ size: [0.7, 24] }), fill: colour(line.colour), width: 0 }),
        })),
      ],
      bands: band ? [{ series: band, fill: colour('band') }] : [],
    }, this.data, this.container);
  }
}

/** A direction's line is broken where it passes north, as it would otherwise cross the whole chart. */
function breakAtNorth([times, ...columns], mean) {
  const passes = i => mean[i] != null && mean[i + 1] != null && Math.abs(mean[i + 1] - mean[i]) > 180;
  return [
    times.flatMap((time, i) => (passes(i) ? [time, (time + times[i + 1]) / 2] : [time])),
    ...columns.map(values => values.flatMap((value, i) => (passes(i) ? [value, null] : [value]))),
  ];
}

/** Draws what `api/history` gives. The lowest and highest samples show once a point stands for several. */
function showAverage(chart, run, { timed, times, mean, min, max, rmse, events = run.events }) {
  const edge = sign => mean.map((value, i) => (value == null ? null : value + sign * (rmse[i] ?? 0)));
  const bandEdge = { label: '', colour: 'blue', width: 0 };
  const name = run.quantity ?? 'Average';
  const hasRange = min.some((low, i) => low !== max[i]);
  const range = hasRange ? ['Lowest', 'Highest'].map(label => ({ label, colour: 'bar', width: 1 })) : [];
  const data = [times, edge(1), edge(-1), ...(hasRange ? [min, max] : []), mean];
  chart.show({
    x: timed ? 'Time, UTC' : 'Sample', y: `${name}, ${run.unit || 'in the readings’ unit'}`, time: timed,
    lines: [bandEdge, bandEdge, ...range, { label: name, colour: 'blue', width: 1.25, lone: true }],
    band: [1, 2], marked: true,
  }, /^[^/]*\.direction(\/|$)/.test(run.quantity) ? breakAtNorth(data, mean) : data, events);
}

function showRates(chart, { series: [blocks, payload, wire, control] }) {
  const marks = blocks.length < 3 ? 6 : 0;
  chart.show({
    x: 'Block', y: 'Bits a node and sample', integerX: true, fromZero: true,
    lines: [
      { label: 'All bytes', colour: 'blue', marks },
      { label: 'Payload', colour: 'green', dash: [6, 3], marks },
      { label: 'Control', colour: 'orange', dash: [2, 3], marks },
    ],
  }, [blocks, wire.map((rate, i) => rate + control[i]), payload, control]);
}

function showAccuracy(chart, { unit, series: [blocks, , , , , rmse, target] }) {
  const marks = blocks.length < 3 ? 6 : 0;
  chart.show({
    x: 'Block', y: `RMSE, ${unit || 'in the readings’ unit'}`, integerX: true, fromZero: true,
    lines: [{ label: 'RMSE', colour: 'blue', marks }, { label: 'Target', colour: 'faint', dash: [5, 4], marks }],
  }, [blocks, rmse, target]);
}

function showRounds(chart, { series: [blocks, , , , rounds] }, events) {
  const halfSpacing = blocks.length > 1 ? (blocks[1] - blocks[0]) / 2 : 0.5;
  const faults = events.filter(isFault).map(event => event.block);
  chart.show({
    x: 'Block', y: 'Rounds', integerX: true, integerY: true, fromZero: true,
    lines: [{ label: 'Rounds', colour: 'bar', bars: true }, { label: 'Fault', colour: 'red', width: 0, marks: 9 }],
  }, [blocks, rounds, blocks.map((block, i) => (faults.some(at => Math.abs(at - block) <= halfSpacing) ? rounds[i] : null))]);
}

/** The distortion of the current block against the bits that it has spent, beside the previous block and the bounds. */
function showProgress(chart, run, { curve, before, bounds, target_distortion: target }) {
  const tables = [curve];
  const lines = [{ label: 'Audit', colour: 'blue', span: true, marks: curve[0].length < 40 ? 7 : 0 }];
  Object.entries(bounds).forEach(([label, points], i) => {
    tables.push(points);
    lines.push({ label, colour: ['green', 'orange'][i], width: 1.25, span: true });
  });
  tables.push(before ?? [[], []]);
  lines.push({ label: 'Block before', colour: 'bar', span: true });
  if (target != null) {
    tables.push([[0, 1.05 * Math.max(0.01, ...tables.flatMap(table => table[0]))], [target, target]]);
    lines.push({ label: 'Target', colour: 'faint', dash: [5, 4], width: 1.25, span: true });
  }
  const unit = run.unit ? `${run.unit}²` : 'unit²';
  chart.show({ x: 'Bits a node and sample', y: `Distortion, ${unit}`, log: true, lines }, uPlot.join(tables));
}
