// The dashboard's chart of the average: a span of the run's history, which it keeps up to date.
'use strict';

/** Each button's text, and its span in seconds. A run with no times counts a sample as a second. */
const SPANS = [['Hour', 3600], ['Day', 86400], ['Week', 7 * 86400], ['All', Infinity]];

/** Until the user chooses, the span is the shortest that has room for so many samples. */
const MIN_SAMPLES = 50;

/** The wait before the next request is at least this, and so many times as long as the last one took. */
const HISTORY_PAUSE_MS = 500;
const HISTORY_PAUSE_FACTOR = 10;

const SHOWN_EVENTS = 3;

class HistoryChart {
  /** `spans` gets the buttons, and `key` tells what the chart shows, or the events that are pointed at. */
  constructor(container, spans, key) {
    Object.assign(this, { chart: new Chart(container), spans, key, pointed: [], summary: '' });
    this.chart.onPoint = events => {
      this.pointed = events;
      this.showKey();
    };
    for (const [text, seconds] of SPANS) {
      Object.assign(append(spans, 'button', text), { type: 'button' }).onclick = () => {
        this.isChosen = true;
        this.setSpan(seconds);
      };
    }
    this.setSpan(SPANS[0][1]);
  }

  setSpan(seconds) {
    this.seconds = seconds;
    SPANS.forEach(([, own], i) => this.spans.children[i].setAttribute('aria-pressed', own === seconds));
    if (this.run) this.load();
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
    const run = this.run;
    const last = Number.isFinite(this.seconds) ? `${this.seconds}s` : '';
    const points = Math.max(100, Math.min(2000, this.chart.size().width));
    const started = performance.now();
    const request = fetch(`api/history?${new URLSearchParams({ last, points, quantity: run.quantity ?? '' })}`)
      .then(async reply => (reply.ok ? reply.json() : { problem: await reply.text() }))
      .catch(() => ({ problem: 'The coordinator does not answer.' }));
    this.request = request;
    const answer = await request;
    if (request !== this.request) return;
    const wanted = MIN_SAMPLES * answer.step_seconds;
    if (!this.isChosen && wanted > this.seconds) {
      this.setSpan(SPANS.find(([, seconds]) => seconds >= wanted)[1]);
      return;
    }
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
      const marks = past.events.length ? ` ▼ ${formatCount(past.events.length, 'event')}.` : '';
      this.summary = `A point for each ${step}.${marks}`;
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
