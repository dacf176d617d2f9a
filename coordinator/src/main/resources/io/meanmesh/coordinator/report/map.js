// The network as a map: nodes coloured by their error, and links that light up as they are used.
'use strict';

class NetworkMap {
  /** How long a link stays lit after a message. */
  static FLASH_MS = 900;

  /** A block's waves may be too fast to see, so they are replayed over this long. */
  static REPLAY_MS = 700;

  /** The longest pause between two replayed waves. */
  static MAX_WAVE_MS = 300;

  /** The server sends no more than this many of a block's latest messages. */
  static MAX_FLASHES = 1024;

  /** In radians. Turning by it at each step spreads points evenly over a spiral. */
  static GOLDEN_ANGLE = 2.39996;

  /** Names are drawn only if the canvas has this many square pixels for each node; otherwise they would overlap. */
  static MIN_AREA_PER_LABEL = 4500;

  constructor(canvas, onHover) {
    Object.assign(this, { canvas, network: { names: [], edges: [] }, nodes: new Map(), links: [], flashes: [], points: [], scale: 1, captions: [] });
    this.seen = { block: -1, messages: 0 };
    new ResizeObserver(() => this.layOut()).observe(canvas);
    darkMode.addEventListener('change', () => this.redraw());
    canvas.addEventListener('pointermove', event => onHover(this.nodeNear(event.offsetX, event.offsetY)));
    canvas.addEventListener('pointerleave', () => onHover(undefined));
  }

  setNetwork(network) {
    if (network.names) this.network = network;
    this.layOut();
  }

  /** `scale` is the RMSE that gets the last colour of the ramp. `links` are those that radios report. */
  setNodes(nodes, scale, links) {
    Object.assign(this, { nodes: new Map(nodes.map(node => [node.name, node])), scale, links });
    this.layOut();
  }

  /** The values to write beside the zones' names: each has a `zone`, a `value` and a `unit`. */
  setCaptions(captions) {
    if (JSON.stringify(captions) === JSON.stringify(this.captions)) return;
    this.captions = captions;
    this.redraw();
  }

  /** Lights the links of the messages that are new since the last call. A link is [from, to, wave]. */
  showMessages({ block, messages, links }) {
    const before = block === this.seen.block && messages >= this.seen.messages ? this.seen.messages : 0;
    const fresh = links.slice(Math.max(0, links.length - (messages - before)));
    this.seen = { block, messages };
    if (!fresh.length) return;
    const now = performance.now();
    const waves = Math.max(1, fresh.at(-1)[2] - fresh[0][2]);
    const start = wave => now + (wave - fresh[0][2]) * Math.min(NetworkMap.MAX_WAVE_MS, NetworkMap.REPLAY_MS / waves);
    this.flashes = this.flashes.concat(fresh.map(([from, to, wave]) => ({ from, to, at: start(wave) })))
      .slice(-NetworkMap.MAX_FLASHES);
    this.redraw();
  }

  nodeNear(x, y) {
    const distances = this.points.map(point => Math.hypot(point[0] - x, point[1] - y));
    const nearest = Math.min(...distances.slice(0, 10000));
    return nearest < 16 ? this.nodes.get(this.network.names[distances.indexOf(nearest)]) : undefined;
  }

  /** Computes each node's point on the canvas. Nodes without positions go in a ring, or a spiral if they are many. */
  layOut() {
    const { canvas, network: { names, planned, places: positions } } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    // Setting either clears the canvas.
    const pixels = [width, height].map(side => Math.floor(side * devicePixelRatio));
    if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
    const many = names.length > 64;
    // A node that the setup has dropped keeps its place among the others, and a zone's nodes stay together.
    const order = planned < names.length ? [...names].sort(byName.compare) : [...names];
    const zone = name => this.nodes.get(name)?.zone ?? '';
    const places = new Map(order.sort((a, b) => byName.compare(zone(a), zone(b))).map((name, i) => [name, i]));
    const coordinates = positions ?? names.map(name => {
      const i = places.get(name);
      const [radius, angle] = many ? [Math.sqrt(i), i * NetworkMap.GOLDEN_ANGLE] : [1, 2 * Math.PI * i / names.length];
      return [radius * Math.sin(angle) * Math.min(2, width / height), radius * Math.cos(angle)];
    });
    const range = axis => [Math.min, Math.max]
      .map(end => coordinates.reduce((best, point) => end(best, point[axis]), coordinates[0]?.[axis]));
    const [[left, right], [bottom, top]] = [range(0), range(1)];
    const zoom = Math.min((width - 56) / (right - left || 1), (height - 56) / (top - bottom || 1));
    this.points = coordinates.map(([x, y]) =>
      [width / 2 + (x - (left + right) / 2) * zoom, height / 2 - 6 - (y - (bottom + top) / 2) * zoom]);
    this.radius = Math.max(2.5, Math.min(8, (positions || many ? 60 : 36) / Math.sqrt(names.length)));
    this.zoom = positions ? zoom : 0;
    this.redraw();
  }

  redraw() {
    this.frame ??= requestAnimationFrame(now => {
      this.frame = null;
      this.flashes = this.flashes.filter(flash => now - flash.at < NetworkMap.FLASH_MS);
      this.draw(now);
      if (this.flashes.length) this.redraw();
    });
  }

  draw(now) {
    const context = this.canvas.getContext('2d');
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, this.canvas.width, this.canvas.height);
    const zones = this.zones();
    zones.forEach((zone, i) => this.drawZone(context, zone.points, zoneColour(i, 0.2)));
    this.drawLinks(context, this.network.edges, colour('edge'), 1);
    const indices = new Map(this.network.names.map((name, i) => [name, i]));
    const reported = poor => this.links.filter(link => link.poor === poor).map(link => link.ends.map(end => indices.get(end)));
    this.drawLinks(context, reported(false), colour('edge'), 1);
    const shades = 6;
    for (let shade = 0; shade < shades; shade++) {
      const lit = this.flashes.filter(flash => Math.floor(shades * (now - flash.at) / NetworkMap.FLASH_MS) === shade);
      context.globalAlpha = 1 - shade / shades;
      this.drawLinks(context, lit.map(flash => [flash.from, flash.to]), colour('blue'), this.radius / 3.5);
    }
    context.globalAlpha = 1;
    context.setLineDash([4, 3]);
    this.drawLinks(context, reported(true), colour('orange'), 2);
    context.setLineDash([]);
    this.drawNodes(context);
    zones.forEach(zone => this.drawCaption(context, zone));
    if (this.zoom) this.drawScaleBar(context);
  }

  zones() {
    return zonesOf([...this.nodes.values()]).map(name =>
      ({ name, points: this.points.filter((point, i) => this.nodes.get(this.network.names[i])?.zone === name) }));
  }

  /** A halo round each node, as zones may lie among each other. */
  drawZone(context, points, fillStyle) {
    context.fillStyle = fillStyle;
    context.beginPath();
    for (const [x, y] of points) {
      context.moveTo(x, y);
      context.arc(x, y, 2.6 * this.radius, 0, 2 * Math.PI);
    }
    context.fill();
  }

  drawCaption(context, { name, points }) {
    if (!points.length) return;
    const [x, y] = [0, 1].map(axis => points.reduce((sum, point) => sum + point[axis], 0) / points.length);
    const own = this.captions.find(caption => caption.zone === name);
    const text = own ? `${name} ${withUnit(formatNumber(own.value, 3), own.unit)}` : name;
    Object.assign(context, { font: '600 12px system-ui', textAlign: 'center', lineWidth: 4, strokeStyle: colour('panel'), fillStyle: colour('text') });
    const half = context.measureText(text).width / 2;
    const at = [Math.max(half, Math.min(this.canvas.clientWidth - half, x)), Math.max(11, y - 1.6 * this.radius)];
    context.strokeText(text, ...at);
    context.fillText(text, ...at);
  }

  drawLinks(context, edges, stroke, lineWidth) {
    Object.assign(context, { strokeStyle: stroke, lineWidth });
    context.beginPath();
    for (const [from, to] of edges.filter(ends => this.points[ends[0]] && this.points[ends[1]])) {
      context.moveTo(...this.points[from]);
      context.lineTo(...this.points[to]);
    }
    context.stroke();
  }

  drawNodes(context) {
    const [faint, red, orange, panel] = ['faint', 'red', 'orange', 'panel'].map(colour);
    const ramp = ['low', 'middle', 'high'].map(name => colour(name).match(/\w\w/g).map(pair => parseInt(pair, 16)));
    const shade = share => {
      const [from, part] = share < 0.5 ? [0, 2 * share] : [1, Math.min(1, 2 * share - 1)];
      return `rgb(${ramp[from].map((level, i) => Math.round(level + part * (ramp[from + 1][i] - level)))})`;
    };
    Object.assign(context, { font: '10px system-ui', textAlign: 'center' });
    const labelled = this.points.length * NetworkMap.MIN_AREA_PER_LABEL < this.canvas.clientWidth * this.canvas.clientHeight;
    this.points.forEach(([x, y], i) => {
      const node = this.nodes.get(this.network.names[i]);
      const r = this.radius;
      context.beginPath();
      if (node && node.state !== 'up') {
        [r, -r].forEach(slant => { context.moveTo(x - r, y - slant); context.lineTo(x + r, y + slant); });
        Object.assign(context, { strokeStyle: red, lineWidth: 2.5 });
      } else if (node?.problem || node?.warnings.length) {
        [[0, -1.3], [1.25, 0.9], [-1.25, 0.9]].forEach(([dx, dy]) => context.lineTo(x + dx * r, y + dy * r));
        context.closePath();
        Object.assign(context, { fillStyle: panel, strokeStyle: orange, lineWidth: 2.5 });
        context.fill();
      } else {
        context.arc(x, y, r, 0, 2 * Math.PI);
        const fillStyle = node?.rmse == null ? panel : shade(node.rmse / this.scale);
        Object.assign(context, { fillStyle, strokeStyle: faint, lineWidth: 0.75 });
        context.fill();
      }
      context.stroke();
      context.fillStyle = faint;
      if (!labelled) return;
      Object.assign(context, { strokeStyle: panel, lineWidth: 3, lineJoin: 'round' });
      context.strokeText(this.network.names[i], x, y + r + 12, 70);
      context.fillText(this.network.names[i], x, y + r + 12, 70);
    });
  }

  drawScaleBar(context) {
    const metres = Number((60 / this.zoom).toPrecision(1));
    const y = this.canvas.clientHeight - 2;
    Object.assign(context, { fillStyle: colour('faint'), font: '10px system-ui', textAlign: 'left' });
    context.fillRect(0, y - 3, metres * this.zoom, 1.5);
    context.fillText(`${metres} m`, metres * this.zoom + 4, y + 1);
  }
}
