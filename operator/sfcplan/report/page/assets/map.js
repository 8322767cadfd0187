// Draws the network in one interval. Marks keep their size at any zoom, and one scale all day.

const { nodes, links, sites } = data.network;
let { width, height } = data.network;  // viewport.js keeps these at the size on screen
const view = { interval: data.costliest, zoom: 1, left: 0, top: 0 };
const RANKED = 6;
const DOT = nodes.length > 80 ? 2 : 3.5;

for (const node of nodes) Object.assign(node, { sites: [], neighbours: [] });
for (const way of links.flat()) nodes[way.from].neighbours.push(nodes[way.to]);
for (const site of sites) nodes[site.node].sites.push(site);
const coresAt = (node, t) => node.sites.reduce((sum, site) => sum + site.cores[t], 0);
const peakCores = (node) => largest(data.times.map((_, t) => coresAt(node, t)));
const mostCores = largest(nodes.map(peakCores)) || 1;
const mostLoad = largest(links.flat().map((way) => largest(way.load))) || 1;
const largestRadius = () => (sites.length > 25 || width < 600 ? 10 : 16);
const radiusOf = (cores) => Math.max(DOT + 1.5, largestRadius() * Math.sqrt(cores / mostCores));
const magnification = () => (view.zoom * width) / data.network.width;
const spot = ({ at: [x, y] }) => [x * magnification() - view.left, y * magnification() - view.top];

const loadOf = (way) => way.load[view.interval];
const fullness = (way) => (way.capacity ? loadOf(way) / way.capacity : 0);
const heat = (way) => (fullness(way) >= 0.9 ? "hot" : fullness(way) >= 0.7 ? "warm" : "");
// Fullness compares links only if all have a limit. Otherwise load does, after those nearly full.
const allLimited = links.flat().every((way) => way.capacity);
const busyness = (way) => (allLimited || heat(way) ? fullness(way) : loadOf(way) / mostLoad);
const busierFirst = (one, other) => !heat(one) - !heat(other) || busyness(other) - busyness(one);
const wayName = (way) => `${nodes[way.from].name} → ${nodes[way.to].name}`;
const siteFill = (site) => `${number(site.cores[view.interval], 3)} of ${number(site.capacity)}`;

function drawLink(ways) {
  const [way] = [...ways].sort(busierFirst);
  const [[x1, y1], [x2, y2]] = [spot(nodes[way.from]), spot(nodes[way.to])];
  const thickness = 1 + (nodes.length > 80 ? 4 : 7) * (loadOf(way) / mostLoad);
  const group = svg(
    "g",
    { class: loadOf(way) ? heat(way) : "idle" },
    svg("line", { class: "wire", x1, y1, x2, y2, "stroke-width": thickness }),
    svg("line", { class: "reach", x1, y1, x2, y2 }),
  );
  const title = way.capacity ? `Link of ${rate(way.capacity)} each way` : "Link without a limit";
  return withTip(group, () => [title, ...ways.map((w) => `${wayName(w)}\t${rate(loadOf(w))}`)].join("\n"));
}

function slice(radius, from, to) {
  const rim = (turn) => `${radius * Math.sin(2 * Math.PI * turn)} ${-radius * Math.cos(2 * Math.PI * turn)}`;
  const arcs = [(from + to) / 2, to].map((turn) => `A${radius} ${radius} 0 0 1 ${rim(turn)}`);
  return `M${to - from < 1 ? "0 0L" : ""}${rim(from)}${arcs.join("")}z`;
}

function drawNode(node) {
  const total = coresAt(node, view.interval);
  const base = total
    ? svg("circle", { class: "halo", r: radiusOf(total) + 1.5 })
    : svg("circle", { class: node.sites[0]?.colour ?? "", r: DOT });
  const group = svg("g", { transform: `translate(${spot(node)})` }, base);
  let before = 0;
  for (const site of node.sites.filter((each) => each.cores[view.interval])) {
    const after = before + site.cores[view.interval];
    group.append(svg("path", { class: site.colour, d: slice(radiusOf(total), before / total, after / total) }));
    before = after;
  }
  const lines = () => node.sites.map((site) => `${site.name}\t${siteFill(site)} cores`);
  return withTip(group, () => [node.name, ...lines()].join("\n"));
}

// Whether one of the node's own links runs through the box.
function isCrossed(node, [left, top, w, h]) {
  const [x, y] = spot(node);
  return node.neighbours.map(spot).some(([farX, farY]) => {
    const across = [left, left + w].map((side) => (side - x) / (farX - x || 1e-9));
    const down = [top, top + h].map((side) => (side - y) / (farY - y || 1e-9));
    return Math.max(0, Math.min(...across), Math.min(...down)) < Math.min(1, Math.max(...across), Math.max(...down));
  });
}

// Each label takes the best free side of its node, the largest sites choosing first.
function drawLabels() {
  const marks = nodes
    .map((node) => ({ node, at: spot(node), peak: node.sites.length ? peakCores(node) : -1 }))
    .map((mark) => ({ ...mark, r: mark.peak > 0 ? radiusOf(mark.peak) : DOT }))
    .filter(({ at: [x, y] }) => x > 0 && x < width && y > 0 && y < height)
    .sort((one, other) => other.peak - one.peak);
  const taken = marks.map(({ at: [x, y], r }) => [x - 0.85 * r, y - 0.85 * r, 1.7 * r, 1.7 * r]);
  const isFree = ([x, y, w, h]) =>
    x > 0 && y > 0 && x + w < width && y + h < height &&
    !taken.some(([X, Y, W, H]) => x < X + W && X < x + w && y < Y + H && Y < y + h);
  const labels = [];
  for (const { node, at: [x, y], r } of marks) {
    const name = node.name.length > 24 ? `${node.name.slice(0, 23)}…` : node.name;
    const text = node.far ? `${name} (off the map)` : name;
    const [w, h, gap] = [6.1 * text.length, 12, r + 3];
    const [right, left, above, below] = [x + gap, x - gap - w, y - gap - h, y + gap];
    const corners = [
      [right, y - h / 2], [left, y - h / 2], [x - w / 2, above], [x - w / 2, below],
      [x, above], [x, below], [x - w, above], [x - w, below],
    ];
    const boxes = corners.map((corner) => [...corner, w, h]);
    // Among neighbours, a label set askew could be taken for another node's.
    const preferred = node.far ? boxes : boxes.slice(0, 4);
    const box = preferred.find((each) => isFree(each) && !isCrossed(node, each)) ?? boxes.find(isFree);
    if (!box) continue;
    taken.push(box);
    const [anchor, along] = box[0] >= x ? ["start", 0] : box[0] + w <= x ? ["end", w] : ["middle", w / 2];
    const kind = node.sites.length ? "has-sites" : "";
    labels.push(svg("text", { class: kind, x: box[0] + along, y: box[1] + 10, "text-anchor": anchor }, text));
  }
  byId("labels").replaceChildren(...labels);
}

function ranked(name, value, share, tint) {
  const meter = html("span", { class: `meter ${tint}` }, html("i", { style: `width: ${100 * share}%` }));
  return html("li", { title: name }, html("span", {}, name), html("b", {}, value), meter);
}

function drawRankings() {
  const busiest = links.flat().filter(loadOf).sort(busierFirst).slice(0, RANKED).map((way) => {
    const share = way.capacity ? ` · ${number(100 * fullness(way))}%` : "";
    return ranked(wayName(way), rate(loadOf(way)) + share, busyness(way), heat(way));
  });
  byId("busiest").replaceChildren(...(busiest.length ? busiest : [html("li", {}, "No link carries traffic")]));
  const used = (site) => site.cores[view.interval] / (site.capacity || 1);
  const fullest = [...sites].sort((one, other) => used(other) - used(one)).slice(0, RANKED);
  byId("fullest").replaceChildren(...fullest.map((s) => ranked(s.name, siteFill(s), used(s), s.colour)));
}

function drawMarks() {
  byId("links").replaceChildren(...links.map(drawLink));
  byId("nodes").replaceChildren(...nodes.map(drawNode));
  byId("tip").hidden = true;
}
