// What nodes report of their radios: duty cycles, and the quality of links. A node here is { name, radio }.
'use strict';

// A link is judged by the chance that a packet and its acknowledgement both cross it.
const POOR_ROUND_TRIP = 0.6;
const GOOD_ROUND_TRIP = 0.8;
const MAX_LINK_ROWS = 300;

const formatShare = (share, digits) => (share == null ? '–' : `${formatNumber(100 * share, digits)}%`);

function describeDutyCycle(radio) {
  if (radio?.duty_cycle == null) return '–';
  const limit = radio.duty_cycle_limit == null ? ', no limit' : ` of ${formatShare(radio.duty_cycle_limit)}`;
  return formatShare(radio.duty_cycle, 2) + limit;
}

const DUTY_CYCLE_COLUMN = ['Duty cycle', node => describeDutyCycle(node.radio), true];

/** Underlines a row's duty cycle with a bar, which is full at the limit. */
function showDutyBar(row, radio) {
  const share = radio?.duty_cycle_limit ? Math.min(1, radio.duty_cycle / radio.duty_cycle_limit) : null;
  const cell = row.querySelector(`[data-title='${DUTY_CYCLE_COLUMN[0]}']`);
  cell.classList.toggle('gauge', share != null);
  cell.style.setProperty('--share', `${100 * share}%`);
}

/**
 * Joins the reports of each link's two ends, the poorest link first. `forth` is the delivery from its first end to its
 * second. A direction that is not reported yet is taken to be like the other.
 */
function radioLinks(nodes) {
  const links = new Map();
  for (const { name, radio } of nodes) {
    for (const { from, delivery } of radio?.links ?? []) {
      const ends = [from, name].sort((a, b) => byName.compare(a, b) || (a < b ? -1 : 1));
      const key = JSON.stringify(ends);
      links.set(key, { ...links.get(key), ends, [from === ends[0] ? 'forth' : 'back']: delivery });
    }
  }
  return [...links.values()]
    .map(link => ({ ...link, roundTrip: (link.forth ?? link.back) * (link.back ?? link.forth) }))
    .map(link => ({ ...link, poor: link.roundTrip < POOR_ROUND_TRIP }))
    .sort((a, b) => a.roundTrip - b.roundTrip || byName.compare(a.ends.join(), b.ends.join()));
}

function describeLinks(links) {
  if (!links.length) return 'No node that takes part has reported a link yet.';
  const shown = links.length > MAX_LINK_ROWS ? `; the ${MAX_LINK_ROWS} poorest are listed` : '';
  return `${formatCount(links.length, 'link')}, ${links.filter(link => link.poor).length} poor${shown}.`
    + ' The figures are the shares of packets that arrive, as last reported.';
}

function showLinks(table, links) {
  showTable(table, [
    ['A', link => link.ends[0]],
    ['B', link => link.ends[1]],
    ['A → B', link => formatShare(link.forth), true],
    ['B → A', link => formatShare(link.back), true],
    ['Quality', link => (link.poor ? 'poor' : link.roundTrip < GOOD_ROUND_TRIP ? 'fair' : 'good')],
  ], links.slice(0, MAX_LINK_ROWS)).forEach((row, i) => row.classList.toggle('doubted', links[i].poor));
}
