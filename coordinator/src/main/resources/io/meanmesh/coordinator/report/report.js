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
  const finalStatus = ({ met, reason, warnings = [] }) => {
    const problems = [...(met ? [] : [`The target was missed. ${reason ?? ''}`]), ...warnings.map(warning => warning.text)];
    return { state: problems.length ? 'warning' : 'ok', text: problems[0] ?? 'All was well.', other_problems: problems.length - 1 };
  };
  showRuns(byId('runs'), runs);
  for (const run of runs) {
    const heading = append(main, 'div', '', 'wide');
    append(heading, 'h2', `Run ${run.id}: ${describeRun(run)}`, 'run');
    const options = Object.entries(run.settings).map(([key, value]) => `--${key} ${value}`).join(' ');
    append(heading, 'p', `meanmesh ${run.version}, seed ${run.seed}: ${run.command} ${options}`, 'key');
    showStatus(append(main, 'p', '', 'status wide'), finalStatus(run));
    showTiles(append(main, 'dl', '', 'tiles wide'), run, run, run.current && { ...run.current, rmse: null });
    const panels = ['Average, ± RMSE', 'Accuracy', 'Bits on the wire', 'Rounds and faults'].map(title => panel(title));
    showAverage(new Chart(panels[0]), run, run.average);
    showAccuracy(new Chart(panels[1]), run);
    showRates(new Chart(panels[2]), run);
    showRounds(new Chart(panels[3]), run, run.events);
    if (run.events.length) {
      showEvents(panel('Events', 'ol', 'events'), run.events);
    }
  }
  main.append(byId('all-runs'));
}
