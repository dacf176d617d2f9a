// The table of nodes.
'use strict';

/** Fills the table, for the quantity that `run` is about. `sendControl` posts a control request. */
function showNodes(table, nodes, run, sendControl) {
  const state = node => (node.maintenance ? `${node.state}, in maintenance`
    : node.state === 'up' && !node.contributes ? 'up, no weight' : node.state);
  const level = node => withUnit(formatNumber(node.level, 4), run.unit)
    + (node.level == null || node.level_age_seconds == null ? '' : `, ${formatAge(node.level_age_seconds)} ago`);
  const hasButtons = run.steerable && !run.over;
  const missing = node => Object.entries(node.missing)
    .map(([reason, count]) => `${formatNumber(count, 9)} ${reason.toLowerCase().replaceAll('_', ' ')}`)
    .concat(node.dropped ? [`${formatNumber(node.dropped, 9)} dropped`] : [])
    .join(', ') || '0';
  const problems = node => [...node.warnings.map(warning => warning.text), node.problem].join(' ').trim();
  const hasRadios = nodes.some(node => node.radio);
  const rows = showTable(table, [
    ['Node', node => node.name],
    ...(nodes.some(node => node.zone) ? [['Zone', node => node.zone ?? '']] : []),
    ['State', state],
    ['Level', level, true],
    ['RMSE', node => withUnit(formatNumber(node.rmse), run.unit), true],
    ['All bytes', node => formatBytes(node.all_bytes), true],
    ...(hasRadios ? [DUTY_CYCLE_COLUMN] : []),
    ['Clock skew', node => (node.skew_seconds == null ? '–' : `${formatNumber(1000 * node.skew_seconds, 2)} ms`), true],
    ['Missing samples', missing, true],
    ['Problem', problems],
    ...(hasButtons ? [[run.switchable ? 'Agent' : 'Maintenance', null]] : []),
  ], nodes);
  rows.forEach((row, i) => {
    const { name, state: nodeState, maintenance } = nodes[i];
    row.dataset.state = nodeState;
    row.dataset.node = name;
    row.classList.toggle('doubted', Boolean(problems(nodes[i])));
    if (hasRadios) showDutyBar(row, nodes[i].radio);
    if (!hasButtons) return;
    const button = row.lastChild.firstChild ?? append(row.lastChild, 'button');
    const [label, request] = run.switchable
      ? (nodeState === 'lost' ? ['Restart', { action: 'restart' }] : ['Stop', { action: 'stop' }])
      : [maintenance ? 'End' : 'Begin', { action: 'maintenance', on: !maintenance }];
    setText(button, label);
    button.ariaLabel = `${label} ${run.switchable ? '' : 'maintenance of '}${name}`;
    button.onclick = () => sendControl({ ...request, node: name });
  });
}
