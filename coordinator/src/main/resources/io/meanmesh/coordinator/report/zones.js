// Zones side by side: a card for each, with its quantities' newest values.
'use strict';

/** The zones of these nodes, in order. A zone's place in it gives its colour. */
const zonesOf = nodes => [...new Set(nodes.map(node => node.zone).filter(Boolean))].sort(byName.compare);

/** Hues a golden angle apart stay distinct for any number of zones. */
const zoneColour = (index, alpha = 1) => `hsl(${Math.round((210 + 137.5 * index) % 360)} 60% 50% / ${alpha})`;

/**
 * Fills the cards. `values` has each quantity's `quantity`, `zone`, `unit` and newest value. `choose` is called with the
 * name of one that is clicked.
 */
function showZones(list, values, nodes, chosen, choose) {
  const ofNodes = zonesOf(nodes);
  const zones = zonesOf([...nodes, ...values]).filter(zone => zone !== '*');
  list.hidden = !zones.length;
  [...list.children].slice(zones.length).forEach(card => card.remove());
  zones.forEach((zone, i) => {
    const card = list.children[i] ?? append(list, 'section');
    card.dataset.zone = zone;
    card.style.borderTopColor = ofNodes.includes(zone) ? zoneColour(ofNodes.indexOf(zone)) : '';
    const members = nodes.filter(node => node.zone === zone);
    const heading = card.children[0] ?? append(card, 'h2');
    setText(heading.children[0] ?? append(heading, 'span'), zone);
    setText(heading.children[1] ?? append(heading, 'span', '', 'aside'),
      `${members.filter(node => node.state === 'up').length} of ${members.length} up`);
    showValues(card.children[1] ?? append(card, 'div', '', 'quantities'), values.filter(own => own.zone === zone), chosen, choose);
  });
}

/** A button for each quantity, with its newest value, and the node that has a minimum or maximum. */
function showValues(list, values, chosen, choose) {
  [...list.children].slice(values.length).forEach(button => button.remove());
  values.forEach((own, i) => {
    const button = list.children[i] ?? append(list, 'button');
    setText(button.children[0] ?? append(button, 'span'), own.quantity.split('/')[0]);
    setText(button.children[1] ?? append(button, 'b'), withUnit(formatNumber(own.value, 5), own.unit));
    setText(button.children[2] ?? append(button, 'small'), own.node ? `at ${own.node}` : '');
    button.title = own.reason ?? '';
    button.setAttribute('aria-pressed', own.quantity === chosen);
    button.onclick = () => choose(own.quantity);
  });
}
