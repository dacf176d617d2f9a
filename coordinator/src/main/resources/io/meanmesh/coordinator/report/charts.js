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
   * `log` (y is logarithmic), `integerX` and `integerY` (ticks at integers only), `fromZero` (y starts at 0) and `band`
   * (two series to shade between).
   */
  show(layout, data) {
    const same = JSON.stringify(layout) === JSON.stringify(this.layout);
    Object.assign(this, { layout, data });
    if (same) this.plot.setData(data); else this.build();
  }

  build() {
    const { x, y, lines, time, log, integerX, integerY, fromZero, band } = this.layout;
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
      tzDate: seconds => uPlot.tzDate(new Date(seconds * 1e3), 'UTC'),
      scales: {
        x: { time: Boolean(time), ...(integerX && { range: (plot, low, high) => [low - 0.5, high + 0.5] }) },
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
          points: line.marks ? { show: true, size: line.marks, fill: colour(line.colour) } : { show: false },
          ...(line.bars && { paths: uPlot.paths.bars({ size: [0.7, 24] }), fill: colour(line.colour), width: 0 }),
        })),
      ],
      bands: band ? [{ series: band, fill: colour('band') }] : [],
    }, this.data, this.container);
  }
}

function showAverage(chart, run, [times, average, rmse]) {
  const edge = sign => average.map((value, i) => (value == null ? null : value + sign * (rmse[i] ?? 0)));
  const bandEdge = { label: '', colour: 'blue', width: 0 };
  chart.show({
    x: run.timed ? 'Time, UTC' : 'Sample', y: `${run.quantity ?? 'Average'}, ${run.unit || 'in the readings’ unit'}`, time: run.timed,
    lines: [{ label: run.quantity ?? 'Average', colour: 'blue', width: 1.25 }, bandEdge, bandEdge], band: [2, 3],
  }, [times, average, edge(1), edge(-1)]);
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
  const faults = events.filter(event => !['joined', 'plan', 'waiting', 'cleared'].includes(event.kind)).map(event => event.block);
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
