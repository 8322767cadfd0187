// The interval on show, which the slider, the play button and a click on any chart all set.

const SECONDS_PER_PLAY = 8;
const count = data.times.length;
let playing = null;

function showInterval(interval) {
  view.interval = interval;
  const time = count > 1 ? `${data.times[interval]}–${data.times[(interval + 1) % count]}` : "always";
  byId("time").textContent = time;
  fill(byId("interval"), { "aria-valuetext": time }).value = interval;
  for (const cursor of document.querySelectorAll(".cursor")) fill(cursor, { x: interval });
  drawMarks();
  drawRankings();
}

function play(on) {
  clearInterval(playing);
  const step = () => showInterval((view.interval + 1) % count);
  playing = on ? setInterval(step, clamp((1000 * SECONDS_PER_PLAY) / count, 100, 1000)) : null;
  byId("play").textContent = on ? "Pause" : "Play";
}

function choose(interval) {
  play(false);
  showInterval(interval);
}

for (const chart of document.querySelectorAll("[data-tips]")) {
  const [plot, tips] = [chart.querySelector("svg"), JSON.parse(chart.dataset.tips)];
  const intervalAt = (event) => columnAt(plot, event, count);
  withTip(plot, (event) => tips[intervalAt(event)]);
  plot.addEventListener("click", (event) => choose(intervalAt(event)));
}
byId("interval").addEventListener("input", (event) => choose(event.target.valueAsNumber));
byId("play").addEventListener("click", () => play(playing === null));
showInterval(view.interval);
