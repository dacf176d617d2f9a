// The table of nodes.
'use strict';

/**
 * Fills the table. A node's RMSE is that of the first quantity, in `errorUnit`. `sendControl` posts a control request;
 * it is null if nodes cannot be stopped from the page.
 */
function showNodes(table, nodes, unit, errorUnit, sendControl) {
  const state = node => (node.state === 'up' && !node.contributes ? 'up, no weight' : node.state);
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
    ['Level', node => withUnit(formatNumber(node.level, 4), unit), true],
    ['RMSE', node => withUnit(formatNumber(node.rmse), errorUnit), true],
    ['All bytes', node => formatBytes(node.all_bytes), true],
    ...(hasRadios ? [DUTY_CYCLE_COLUMN] : []),
    ['Clock skew', node => (node.skew_seconds == null ? '–' : `${formatNumber(1000 * node.skew_seconds, 2)} ms`), true],
    ['Missing samples', missing, true],
    ['Problem', problems],
    ...(sendControl ? [['Agent', null]] : []),
  ], nodes);
  rows.forEach((row, i) => {
    const { name, state: nodeState } = nodes[i];
    row.dataset.state = nodeState;
    row.dataset.node = name;
    row.classList.toggle('doubted', Boolean(problems(nodes[i])));
    if (hasRadios) showDutyBar(row, nodes[i].radio);
    if (!sendControl) return;
    const button = row.lastChild.firstChild ?? append(row.lastChild, 'button');
    const action = nodeState === 'lost' ? 'Restart' : 'Stop';
    setText(button, action);
    button.ariaLabel = `${action} ${name}`;
    button.onclick = () => sendControl({ action: action.toLowerCase(), node: name });
  });
}
