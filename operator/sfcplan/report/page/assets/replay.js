// The tips of a replay's charts, which run over the whole history and not over one cycle.

for (const chart of document.querySelectorAll(".timeline")) {
  const [plot, readings] = [chart.querySelector("svg"), JSON.parse(chart.dataset.readings)];
  withTip(plot, (event) => readings[columnAt(plot, event, readings.length)]);
}
