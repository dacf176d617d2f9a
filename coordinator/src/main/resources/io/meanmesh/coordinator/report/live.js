// The dashboard: shows the coordinator's server-sent events.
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
  const describeNode = node => `${node.name}${node.zone ? ` in ${node.zone}` : ''}: ${node.state}, RMSE ${withUnit(formatNumber(node.rmse), chosenRun().unit)}`
    + (node.radio ? `, duty cycle ${describeDutyCycle(node.radio)}` : '');
  const map = new NetworkMap(byId('map'), node => setText(byId('pointed'), node ? describeNode(node) : ''));
  const controls = new Controls();
  let source;
  let connectionTimer;
  let quantity = decodeURIComponent(location.hash.slice(1));
  let currentAt = 0;
  let nodesAt = 0;
  let troubled = new Set();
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
    refreshNodes();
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
    if (kind !== 'lost') byId('token-form').hidden = true;
    setText(byId('connection'), text);
  };

  /** An event stream that fails does not say why, so the page asks. */
  const explainLoss = async () => {
    const reply = await fetch('api/status', { signal: AbortSignal.timeout(RECONNECT_DELAY_MS) }).catch(() => null);
    if (byId('connection').dataset.state !== 'lost') return;
    const needsToken = reply?.status === 401;
    byId('token-form').hidden = !needsToken;
    if (needsToken) {
      showStatus(byId('status'), { state: 'failed', text: 'The coordinator’s token has changed. Enter the new one.' });
    } else if (everConnected && !state.run.over) {
      showStatus(byId('status'), { state: 'failed', text: 'The coordinator does not answer. Check that it runs, and the network.' });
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

  /** Also called every second, as the age grows with no word from the server. */
  const refreshTiles = () => {
    const [run, current] = [chosenRun(), ofQuantity(state.current, quantity)];
    showQuantities();
    if (current.time == null || !run.protocol) return;
    const age = current.age_seconds + (performance.now() - currentAt) / 1e3;
    showTiles(byId('tiles'), run, run.last ?? run, { ...current, age_seconds: age }, state.nodes.nodes);
  };

  /** The table and the map, with each node's error in the quantity that is chosen. */
  const refreshNodes = () => {
    const run = chosenRun();
    const sensed = run.quantity?.replace(/(\.(min|max|spread|sum|direction))?(\/.*)?$/, '');
    const waited = (performance.now() - nodesAt) / 1e3;
    const nodes = state.nodes.nodes.map(node => ofQuantity(node, sensed)).map(node => ({
      ...node,
      rmse: node.rmse_of ? node.rmse_of[run.quantity] : node.rmse,
      level_age_seconds: node.level_age_seconds == null ? null : node.level_age_seconds + waited,
    }));
    const scale = 2 * rmseOf(run.last?.target_distortion ?? run.last?.audited_distortion) || 1;
    const isWell = node => node.state === 'up' && !node.problem && !node.warnings.length;
    // A row does not move from under the pointer, or away from its button while that has the focus.
    if (!run.switchable && !byId('nodes').matches(':hover, :focus-within')) {
      troubled = new Set(nodes.filter(node => !isWell(node)).map(node => node.name));
    }
    nodes.sort((a, b) => troubled.has(b.name) - troubled.has(a.name) || byName.compare(a.name, b.name));
    const links = radioLinks(nodes);
    map.setNodes(nodes, scale, links);
    byId('links-panel').hidden = byId('link-key').hidden = !nodes.some(node => node.radio);
    showLinks(byId('links'), links);
    setText(byId('links-key'), describeLinks(links));
    byId('map-key').hidden = !run.last;
    setText(byId('scale'), `${run.last && run.last.distortion == null ? 'The network’s audited RMSE' : 'RMSE'}: 0`);
    setText(byId('scale-end'), withUnit(formatNumber(scale), run.unit));
    showNodes(byId('nodes'), nodes, run, request => controls.send(request));
  };

  /** The handler of each server-sent event, by the event's name. */
  const show = {
    network: network => map.setNetwork(network),
    run: () => {
      const run = chosenRun();
      controls.show(run);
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
    nodes: () => {
      nodesAt = performance.now();
      refreshTiles();
      refreshNodes();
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
    // A cluster's run goes on when its coordinator is started again.
    if (state.run.over && !state.run.on_boards) return;
    showConnection('lost', state.run.over ? 'Stopped. Waiting for it to start…' : 'Connection lost. Trying again…');
    explainLoss();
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

  setInterval(() => {
    refreshTiles();
    refreshNodes();
  }, 1000);
  connect();
}
