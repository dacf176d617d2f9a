// The dashboard: shows the coordinator's server-sent events, and posts the user's control requests.
'use strict';

{
  /** The server sends a heartbeat every 5 s. After three are missed, the connection counts as lost. */
  const HEARTBEAT_TIMEOUT_MS = 15000;
  const RECONNECT_DELAY_MS = 2000;
  const RUNS_REFRESH_MS = 5000;

  const state = { run: { series: [[], [], [], [], []] }, current: {}, nodes: { nodes: [] }, events: { events: [] } };
  const charts = Object.fromEntries(
    ['accuracy', 'descent', 'rates', 'rounds'].map(id => [id, new Chart(byId(id))]));
  const historyChart = new HistoryChart(byId('average'), byId('spans'), byId('average-key'));
  const describeNode = node => `${node.name}${node.zone ? ` in ${node.zone}` : ''}: ${node.state}, RMSE ${withUnit(formatNumber(node.rmse), state.run.unit)}`
    + (node.radio ? `, duty cycle ${describeDutyCycle(node.radio)}` : '');
  const map = new NetworkMap(byId('map'), node => setText(byId('pointed'), node ? describeNode(node) : ''));
  let source;
  let connectionTimer;
  let shownSettings;
  let quantity = decodeURIComponent(location.hash.slice(1));
  let currentAt = 0;
  let everConnected = false;
  let runsFetchedAt = -Infinity;

  /** The run, as far as it concerns the quantity that is chosen. */
  const chosenRun = () => {
    const run = ofQuantity(state.run, quantity);
    return { ...run, last: ofQuantity(run.last, quantity) };
  };

  const choose = name => {
    quantity = name;
    history.replaceState(null, '', `#${encodeURIComponent(name)}`);
    show.run();
    show.nodes(state.nodes);
  };

  /** The site's quantities in a row, and each zone's on its card. */
  const showQuantities = () => {
    const values = (state.run.quantities ?? []).map(({ quantity: name, zone, unit }) =>
      ({ ...state.current.quantities?.find(own => own.quantity === name), quantity: name, zone, unit }));
    const ofSite = values.filter(own => !own.zone);
    byId('quantities').hidden = values.length < 2 || !ofSite.length;
    showValues(byId('quantities'), ofSite, chosenRun().quantity, choose);
    showZones(byId('zones'), values, state.nodes.nodes, chosenRun().quantity, choose);
    map.setCaptions(values.filter(own => own.zone && own.quantity.split('/')[0] === chosenRun().quantity.split('/')[0]));
  };

  const showConnection = (kind, text) => {
    byId('connection').dataset.state = kind;
    document.body.classList.toggle('stale', kind === 'lost');
    if (kind === 'lost' && everConnected) {
      showStatus(byId('status'), { state: 'failed', text: 'The coordinator does not answer. Check that it runs, and the network.' });
    }
    setText(byId('connection'), text);
  };

  const sendControl = async (body, done = '') => {
    try {
      const headers = { 'Content-Type': 'application/json' };
      const reply = await fetch('api/control', { method: 'POST', headers, body: JSON.stringify(body) });
      setText(byId('answer'), reply.ok ? done : await reply.text());
    } catch {
      setText(byId('answer'), 'The coordinator cannot be reached.');
    }
  };

  const fetchRuns = async () => {
    runsFetchedAt = performance.now();
    const reply = await fetch('api/runs').catch(() => null);
    if (!reply?.ok) return;
    const { store, runs } = await reply.json();
    byId('no-store').hidden = store;
    if (store) showRuns(byId('runs'), runs.reverse());
  };

  /** Refills the form only when the run's settings change, so that it does not overwrite what the user is typing. */
  const showControls = run => {
    byId('controls').hidden = !run.steerable || run.over || !run.protocol;
    setText(byId('pause'), run.paused ? 'Resume' : 'Pause');
    const settings = JSON.stringify([run.quantity, run.unit, run.protocol, run.target_distortion, run.max_error, run.budget]);
    if (settings === shownSettings) return;
    shownSettings = settings;
    byId('protocol').replaceChildren(...run.protocols.map(name => new Option(name, name, false, name === run.protocol)));
    setText(byId('kind').options[0], run.unit ? `RMSE, ${run.unit}` : 'RMSE');
    byId('kind').value = run.budget != null ? 'budget' : run.max_error != null ? 'max_error' : 'rmse';
    byId('target').value = run.budget ?? run.max_error
      ?? (run.target_distortion ? Number(rmseOf(run.target_distortion).toPrecision(6)) : '');
    setText(byId('answer'), '');
  };

  /** Also called every second, as the age grows with no word from the server. */
  const refreshTiles = () => {
    const [run, current] = [chosenRun(), ofQuantity(state.current, quantity)];
    showQuantities();
    if (current.time == null || !run.protocol) return;
    const age = current.age_seconds + (performance.now() - currentAt) / 1e3;
    showTiles(byId('tiles'), run, run.last ?? run, { ...current, age_seconds: age }, state.nodes.nodes);
  };

  /** The handler of each server-sent event, by the event's name. */
  const show = {
    network: network => map.setNetwork(network),
    run: () => {
      const run = chosenRun();
      showControls(run);
      if (performance.now() - runsFetchedAt > RUNS_REFRESH_MS && !run.over) fetchRuns();
      if (!run.protocol) return;
      setText(byId('summary'), describeRun({ ...run, nodes: Math.max(run.nodes, state.nodes.nodes.length) }));
      refreshTiles();
      historyChart.follow(run);
      if (!run.last) return;
      showAccuracy(charts.accuracy, run);
      showRates(charts.rates, run);
      showRounds(charts.rounds, run, state.events.events);
    },
    current: current => {
      currentAt = performance.now();
      if (current.time == null) return;
      // A live protocol has no descent to show: each block is a single step.
      byId('descent-panel').hidden = current.live;
      byId('accuracy-panel').hidden = !current.live;
      refreshTiles();
    },
    status: status => {
      showStatus(byId('status'), status);
      document.body.classList.toggle('failed', status.state === 'failed');
    },
    nodes: ({ nodes }) => {
      const run = chosenRun();
      const first = state.run;
      const scale = 2 * rmseOf(first.last?.target_distortion ?? first.last?.audited_distortion) || 1;
      const isWell = node => node.state === 'up' && !node.problem && !node.warnings.length;
      // Rows that have buttons stay where they are.
      nodes.sort((a, b) => (run.switchable ? 0 : isWell(a) - isWell(b)) || byName.compare(a.name, b.name));
      refreshTiles();
      const links = radioLinks(nodes);
      map.setNodes(nodes, scale, links);
      byId('links-panel').hidden = byId('link-key').hidden = !nodes.some(node => node.radio);
      showLinks(byId('links'), links);
      setText(byId('links-key'), describeLinks(links));
      byId('map-key').hidden = !run.last;
      setText(byId('scale'), `${run.last && run.last.distortion == null ? 'The network’s audited RMSE' : 'RMSE'}: 0`);
      setText(byId('scale-end'), withUnit(formatNumber(scale), first.unit));
      const sensed = run.quantity?.replace(/(\.(min|max|spread))?(\/.*)?$/, '');
      showNodes(byId('nodes'), nodes.map(node => ofQuantity(node, sensed)), run.unit, first.unit, run.switchable ? sendControl : null);
    },
    descent: descent => {
      if (!descent.curve) return;
      map.showMessages(descent);
      if (state.current.live) return;
      const blank = descent.done && !descent.curve[0].length;
      setText(byId('descent-block'), `Block ${descent.block}${blank ? ': no error to plot' : ''}`);
      showProgress(charts.descent, state.run, descent);
    },
    events: ({ events }) => {
      showEvents(byId('events'), events);
      if (state.run.last) showRounds(charts.rounds, state.run, events);
    },
    alive: () => {},
  };

  const onConnectionLost = () => {
    source.close();
    clearTimeout(connectionTimer);
    if (state.run.over) return;
    showConnection('lost', 'Connection lost. Trying again…');
    connectionTimer = setTimeout(connect, RECONNECT_DELAY_MS);
  };

  const connect = () => {
    source = new EventSource('api/events?blocks=off');
    source.onerror = onConnectionLost;
    connectionTimer = setTimeout(onConnectionLost, HEARTBEAT_TIMEOUT_MS);
    for (const topic of Object.keys(show)) {
      source.addEventListener(topic, event => {
        clearTimeout(connectionTimer);
        connectionTimer = setTimeout(onConnectionLost, HEARTBEAT_TIMEOUT_MS);
        state[topic] = JSON.parse(event.data);
        everConnected = true;
        const { over, paused } = state.run;
        showConnection(over || paused ? 'still' : 'live', over ? 'The run is over' : paused ? 'Paused' : 'Connected');
        show[topic](state[topic]);
      });
    }
  };

  byId('pause').onclick = () => sendControl({ action: state.run.paused ? 'resume' : 'pause' });
  byId('controls').onsubmit = event => {
    event.preventDefault();
    const change = { action: 'change', protocol: byId('protocol').value, [byId('kind').value]: byId('target').valueAsNumber };
    sendControl({ ...change, quantity: chosenRun().quantity }, 'It applies from the next block.');
  };
  setInterval(refreshTiles, 1000);
  connect();
}
