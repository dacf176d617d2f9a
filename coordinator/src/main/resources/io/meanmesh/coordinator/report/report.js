// The HTML report: the charts of each stored run.
'use strict';

{
  const runs = JSON.parse(byId('data').textContent);
  const main = document.querySelector('main');
  const panel = (title, tag = 'div', kind = 'chart') => {
    const section = append(main, 'section');
    append(section, 'h2', title);
    return append(section, tag, '', kind);
  };
  const finalStatus = ({ met, reason, warnings = [], lost, nodes, last_members: members }) => {
    const problems = [
      !met && `The target was missed. ${reason ?? ''}`,
      lost.length ? `At the end there was no contact with ${lost.join(', ')}.`
        : members < nodes && `Only ${members} of ${nodes} nodes took part in the last block.`,
      ...warnings.map(warning => warning.text),
    ].filter(Boolean);
    return { state: problems.length ? 'warning' : 'ok', text: problems[0] ?? 'All was well.', other_problems: problems.length - 1 };
  };
  const table = title => {
    const region = panel(title, 'div', 'scroll links');
    Object.assign(region, { tabIndex: 0, role: 'region', ariaLabel: title });
    return append(region, 'table');
  };
  const showRadios = radios => {
    const nodes = Object.entries(radios).map(([name, radio]) => ({ name, radio }))
      .sort((a, b) => b.radio.duty_cycle - a.radio.duty_cycle);
    showTable(table('Duty cycles, as last reported'), [['Node', node => node.name], DUTY_CYCLE_COLUMN], nodes)
      .forEach((row, i) => showDutyBar(row, nodes[i].radio));
    const [links, linkTable] = [radioLinks(nodes), table('Radio links')];
    showLinks(linkTable, links);
    append(linkTable.closest('section'), 'p', describeLinks(links), 'key');
  };
  showRuns(byId('runs'), runs);
  for (const run of runs) {
    const heading = append(main, 'div', '', 'wide');
    append(heading, 'h2', `Run ${run.id}: ${describeRun(run)}`, 'run');
    const options = Object.entries(run.settings).map(([key, value]) => `--${key} ${value}`).join(' ');
    append(heading, 'p', `meanmesh ${run.version}, seed ${run.seed}: ${run.command} ${options}`, 'key');
    showStatus(append(main, 'p', '', 'status wide'), finalStatus(run));
    const parts = (run.quantities ?? [run]).map(own => ({ ...run, ...own }));
    for (const part of parts) {
      const last = run.current && { ...ofQuantity(run.current, part.quantity), rmse: null };
      showTiles(append(main, 'dl', '', 'tiles wide'), part, part, last);
      const panels = [`${part.quantity ?? 'Average'}, ± RMSE`, 'Accuracy'].map(title => panel(title));
      showAverage(new Chart(panels[0]), part, part.average);
      showAccuracy(new Chart(panels[1]), part);
    }
    const panels = ['Bits on the wire', 'Rounds and faults'].map(title => panel(title));
    showRates(new Chart(panels[0]), parts[0]);
    showRounds(new Chart(panels[1]), parts[0], run.events);
    if (run.radios) showRadios(run.radios);
    if (run.events.length) {
      showEvents(panel('Events', 'ol', 'events'), run.events);
    }
  }
  main.append(byId('all-runs'));
}
