// The reader's choice lives in the controls and in the address; each chart is redrawn when a choice that it reads changes.
const PAPER_WIDTH_PX = 760;
const controls = [...document.querySelectorAll("[data-choice]")];
const figures = [...document.querySelectorAll("figure[data-chart]")];
const card = document.getElementById("ship");
const defaults = { ...Object.fromEntries(controls.map((control) => [control.name, control.value])), ship: "" };
const drawn = new Map();
let chosen = { ...defaults };

/** The choice as the charts take it, with numbers as numbers. `read` gathers the keys that are looked at. */
function choice(place, read = new Set()) {
  // The chart beside the findings stays as they are.
  const values = place.closest("#findings") ? { ...defaults, baseline: run.leader } : chosen;
  const isNumber = (key) => controls.some((control) => control.name === key && control.dataset.choice === "number");
  return new Proxy(values, { get: (_, key) => (read.add(key), isNumber(key) ? Number(values[key]) : values[key]) });
}

/** The address can only pick among the options that the page offers. */
function readAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const offers = (control, value) =>
    control.options ? [...control.options].some((option) => option.value === value) : /^\d+$/.test(value);
  chosen = { ship: asked.get("ship") ?? "" };
  for (const control of controls) {
    const value = asked.get(control.name) ?? "";
    control.value = offers(control, value) ? value : defaults[control.name];
    chosen[control.name] = control.value;
  }
  const at = shipWithId(chosen.ship);
  if (at >= 0 && !asked.has("type")) Object.assign(chosen, choiceForShip(at));
}

function choose(changes) {
  Object.assign(chosen, changes);
  refresh();
  // Every choice is written out, so that the link shows the same in a later run's report, whose defaults may differ.
  const address = new URLSearchParams(Object.entries(chosen).filter(([, value]) => value));
  try {
    history.replaceState(null, "", `#${address}`);
  } catch {
    // A preview pane may forbid this, and Safari limits how often; the page works without it.
  }
}

/** The type, and the year, in which this ship can be seen. */
function choiceForShip(at) {
  const years = yearsOf(at);
  const own = years.find((own) => String(shipYears.year[own]) === chosen.year) ?? years.at(-1);
  const type = run.assessing.length || !known(own) ? typeOf(at) : typeOfYear(own);
  const wanted = { type, year: String(shipYears.year?.[own]) };
  const offered = ([key, value]) =>
    controls.some((c) => c.name === key && [...c.options].some((o) => o.value === value));
  return Object.fromEntries(Object.entries(wanted).filter(offered));
}

function draw(figure, width) {
  const stamp = (keys) => JSON.stringify([width, [...keys].map((key) => chosen[key])]);
  const before = drawn.get(figure);
  if (before && before.stamp === stamp(before.read)) return;
  const read = new Set();
  const chart = charts[figure.dataset.chart](choice(figure, read), width);
  drawn.set(figure, { read, stamp: stamp(read) });
  figure.querySelector("h3").textContent = printable(chart.title);
  figure.querySelector(".note").textContent = printable(chart.note || "");
  figure.classList.toggle("empty", !chart.traces);
  const table = document.querySelector(`[data-table-of="${figure.dataset.chart}"]`);
  if (!figure.closest("#findings")) table?.replaceChildren(...(chart.table ? [tableElement(chart.table)] : []));
  const plot = figure.querySelector(".plot");
  if (!chart.traces) return Plotly.purge(plot);
  const zoomable = { displayModeBar: !chart.layout.xaxis.fixedrange && width >= NARROW_PX && "hover" };
  Plotly.react(plot, chart.traces, fullLayout(chart.layout, width), { ...PLOT_CONFIG, ...zoomable });
}

function drawCharts(width) {
  for (const figure of figures.filter((figure) => !figure.closest("details:not([open])"))) {
    try {
      draw(figure, width ?? figure.clientWidth);
    } catch (error) {
      // A chart that fails must neither keep showing an earlier choice nor stop the others.
      drawn.delete(figure);
      figure.classList.add("empty");
      figure.querySelector("h3").textContent = "This chart could not be drawn for this choice";
      figure.querySelector(".note").textContent = "";
      reportError(error);
    }
  }
}

function refresh() {
  for (const control of controls) control.value = chosen[control.name];
  for (const output of document.querySelectorAll("output[name]")) output.value = `${chosen[output.name]}%`;
  for (const block of document.querySelectorAll("[data-type]")) block.hidden = block.dataset.type !== chosen.type;
  showShip(card, choice(card));
  drawCharts();
}

function goTo(target) {
  target.tabIndex = -1;
  target.focus({ preventScroll: true });
  target.scrollIntoView();
}

for (const control of controls) {
  for (const event of ["input", "change"])
    control.addEventListener(event, () => choose({ [control.name]: control.value }));
}
for (const figure of figures) {
  for (const button of figure.querySelectorAll(".save button")) {
    button.addEventListener("click", () => {
      const chart = charts[figure.dataset.chart](choice(figure), SAVED_WIDTH_PX);
      const name = [
        figure.dataset.chart,
        ...[...drawn.get(figure).read].map((key) => key !== "ship" && choice(figure)[key]),
      ];
      saveChart(chart, figure.querySelector(".caption").innerText.trim(), name.filter(Boolean).join("-"), button.value);
    });
  }
}
// A link within the page must not take the choice out of the address.
for (const link of document.querySelectorAll("a[href^='#']")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    if (link.dataset.phase) choose({ phase: link.dataset.phase });
    goTo(document.getElementById(link.hash.slice(1)));
  });
}
card.querySelector("button").addEventListener("click", () => {
  choose({ ship: "" });
  document.getElementById("search").focus();
});
connectSearch(document.getElementById("search"), document.getElementById("matches"), (at) => {
  choose({ ship: ships.id[at], ...choiceForShip(at) });
  goTo(card);
});
document.addEventListener("toggle", () => drawCharts(), true);
addEventListener("hashchange", () => (readAddress(), refresh()));
let printing = false;
addEventListener("resize", () => printing || drawCharts());
addEventListener("beforeprint", () => ((printing = true), drawCharts(PAPER_WIDTH_PX)));
addEventListener("afterprint", () => ((printing = false), drawCharts()));
readAddress();
refresh();
