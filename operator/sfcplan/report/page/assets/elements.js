// What the other scripts share; they are joined into one module. Text is only ever set as text.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

function fill(element, attributes, children = []) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS(byId("map").namespaceURI, tag), attributes, children);

const formats = [0, 1, 2, 3].map((digits) => new Intl.NumberFormat("en", { maximumFractionDigits: digits }));
const number = (value, digits = 0) => formats[digits].format(value);
const largest = (values) => values.reduce((one, other) => Math.max(one, other), 0);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function columnAt(plot, event, columns) {
  const box = plot.getBoundingClientRect();
  return clamp(Math.floor((columns * (event.clientX - box.left)) / box.width), 0, columns - 1);
}

function rate(kbps) {
  const units = [["Tbps", 1e9], ["Gbps", 1e6], ["Mbps", 1e3]];
  const [unit, size] = units.find(([, least]) => kbps >= least) ?? ["kbps", 1];
  return `${number(kbps / size, 1)} ${unit}`;
}

// `describe` gives the tip's lines, with a tab between a line's label and its value.
function withTip(element, describe) {
  const tip = byId("tip");
  element.addEventListener("pointermove", (event) => {
    const cells = (line) => line.split("\t").map((cell) => html("span", {}, cell));
    tip.replaceChildren(...describe(event).split("\n").map((line) => html("div", {}, ...cells(line))));
    tip.hidden = false;
    tip.style.left = "0";
    tip.style.left = `${clamp(event.clientX + 14, 0, innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${clamp(event.clientY + 14, 0, innerHeight - tip.offsetHeight - 4)}px`;
  });
  element.addEventListener("pointerleave", () => (tip.hidden = true));
  return element;
}
