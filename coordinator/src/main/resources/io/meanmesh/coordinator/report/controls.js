// The form that steers a run, and posts the user's control requests.
'use strict';

class Controls {
  constructor() {
    byId('pause').onclick = () => this.send({ action: this.run.paused ? 'resume' : 'pause' });
    byId('verify').onchange = async ({ target }) => {
      if (!await this.send({ action: 'verify', on: target.checked })) target.checked = this.run.verify;
    };
    // A number means something else under another kind of target.
    byId('kind').onchange = () => { byId('target').value = this.targets()[byId('kind').value] ?? ''; };
    byId('controls').onsubmit = event => {
      event.preventDefault();
      const target = { [byId('kind').value]: byId('target').valueAsNumber };
      this.send({ action: 'change', protocol: byId('protocol').value, quantity: this.run.quantity, ...target },
        `It applies ${this.run.paused ? 'when the run is resumed' : 'from the next block'}.`);
    };
  }

  /** Resolves to whether the request was accepted. */
  async send(request, confirmation = '') {
    const headers = { 'Content-Type': 'application/json' };
    const reply = await fetch('api/control', { method: 'POST', headers, body: JSON.stringify(request) }).catch(() => null);
    setText(byId('answer'), !reply ? 'The coordinator cannot be reached.' : reply.ok ? confirmation : await reply.text());
    return Boolean(reply?.ok);
  }

  /** The settings of the chosen quantity that were last asked for, whether they apply yet or not. */
  requested() {
    return ofQuantity(this.run.requested, this.run.quantity) ?? this.run;
  }

  /** By kind; null for all but one. */
  targets() {
    const { budget, max_error: bound, target_distortion: distortion } = this.requested();
    const rmse = budget == null && bound == null && distortion ? Number(rmseOf(distortion).toPrecision(6)) : null;
    return { budget, max_error: bound, rmse };
  }

  /** Refills the form only when the settings change, so that it does not overwrite what the user is typing. */
  show(run) {
    if (run.quantity !== this.run?.quantity || run.paused !== this.run?.paused) setText(byId('answer'), '');
    if (run.verify !== this.run?.verify) byId('verify').checked = run.verify;
    this.run = run;
    byId('controls').hidden = !run.steerable || run.over || !run.protocol;
    byId('verify').parentElement.hidden = !run.on_boards;
    setText(byId('pause'), run.paused ? 'Resume' : 'Pause');
    const [{ protocol }, targets] = [this.requested(), this.targets()];
    const settings = JSON.stringify([run.quantity, run.unit, protocol, targets]);
    if (settings === this.shownSettings) return;
    this.shownSettings = settings;
    byId('protocol').replaceChildren(...run.protocols.map(name => new Option(name, name, false, name === protocol)));
    setText(byId('kind').options[0], run.unit ? `RMSE, ${run.unit}` : 'RMSE');
    byId('kind').value = Object.keys(targets).find(kind => targets[kind] != null) ?? 'rmse';
    byId('target').value = targets[byId('kind').value] ?? '';
  }
}
