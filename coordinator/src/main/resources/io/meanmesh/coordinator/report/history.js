// The dashboard's chart of the average: a span of the run's history, which it keeps up to date.
'use strict';

/** Each button's text, and the `last` that it asks for. A run with no times counts a sample as a second. */
const SPANS = [['Hour', '1h'], ['Day', '1d'], ['Week', '7d'], ['All', '']];

/** The wait before the next request is at least this, and so many times as long as the last one took. */
const HISTORY_PAUSE_MS = 500;
const HISTORY_PAUSE_FACTOR = 10;

const SHOWN_EVENTS = 3;

class HistoryChart {
  /** `spans` gets the buttons, and `key` tells what the chart shows, or the events that are pointed at. */
  constructor(container, spans, key) {
    Object.assign(this, { chart: new Chart(container), key, last: SPANS[0][1], pointed: [], summary: '' });
    this.chart.onPoint = events => {
      this.pointed = events;
      this.showKey();
    };
    for (const [text, last] of SPANS) {
      const button = Object.assign(append(spans, 'button', text), { type: 'button', value: last });
      button.setAttribute('aria-pressed', last === this.last);
      button.onclick = () => {
        this.last = last;
        [...spans.children].forEach(each => each.setAttribute('aria-pressed', each === button));
        if (this.run) this.load();
      };
    }
  }

  /** Called whenever the run has changed. Another quantity is fetched at once, and newer samples after a pause. */
  follow(run) {
    const isOther = !this.run || run.quantity !== this.run.quantity;
    this.run = run;
    this.isBehind = true;
    // The server closes as the run ends.
    if (!run.over && (isOther || !this.isBusy)) this.load();
  }

  async load() {
    clearTimeout(this.timer);
    Object.assign(this, { isBehind: false, isBusy: true });
    const { run, last } = this;
    const points = Math.max(100, Math.min(2000, this.chart.size().width));
    const started = performance.now();
    const request = fetch(`api/history?${new URLSearchParams({ last, points, quantity: run.quantity ?? '' })}`)
      .then(async reply => (reply.ok ? reply.json() : { problem: await reply.text() }))
      .catch(() => ({ problem: 'The coordinator does not answer.' }));
    this.request = request;
    const answer = await request;
    if (request !== this.request) return;
    this.show(run, answer);
    this.timer = setTimeout(() => {
      this.isBusy = false;
      if (this.isBehind) this.follow(this.run);
    }, Math.max(HISTORY_PAUSE_MS, HISTORY_PAUSE_FACTOR * (performance.now() - started)));
  }

  show(run, { problem, ...past }) {
    if (problem) {
      this.summary = `The chart is not up to date. ${problem}`;
    } else if (past.times.length) {
      showAverage(this.chart, run, past);
      const step = past.timed ? formatStep(past.step_seconds) : formatCount(past.step_seconds, 'sample');
      this.summary = `A point for each ${step}.${past.events.length ? ` ▼ ${formatCount(past.events.length, 'event')}.` : ''}`;
    }
    this.showKey();
  }

  showKey() {
    const texts = this.pointed.slice(0, SHOWN_EVENTS).map(event => `${formatUtc(event.time)} UTC: ${event.text}`);
    if (this.pointed.length > SHOWN_EVENTS) texts.push(`And ${this.pointed.length - SHOWN_EVENTS} more.`);
    setText(this.key, texts.join(' ') || this.summary);
  }
}

function formatStep(seconds) {
  const [size, name] = [[86400, 'd'], [3600, 'h'], [60, 'min']].find(([unit]) => seconds % unit === 0) ?? [1, 's'];
  return `${seconds / size} ${name}`;
}
