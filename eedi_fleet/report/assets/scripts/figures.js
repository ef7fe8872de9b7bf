// Draws the page's figures. Each is redrawn only when its width changes, or a choice that its chart looks at.
import { charts } from "#report/charts.js";
import { choiceAt, defaults, optionsOf } from "#report/choice.js";
import { typeWords } from "#report/data/run.js";
import { tableElement } from "#report/elements.js";
import { drawChart, saveChart, SAVED_WIDTH_PX } from "#report/plot/layout.js";
import { known } from "#report/rows.js";
import { printable, sentences } from "#report/wording.js";

const figures = [...document.querySelectorAll("figure[data-chart]")];
// For each figure: the keys of the choice that its chart looked at, and a stamp of their values.
const lastDrawn = new Map();

/** The choice, which adds to `keys` every key that is looked up in it. */
const watched = (choice, keys) =>
  new Proxy(choice, {
    get(target, key) {
      keys.add(key);
      return target[key];
    },
  });

/**
 * The figure's chart for the reader's choice, with the `keys` that it looked at.
 *
 * Where the chosen ship type has nothing to draw, `otherType` is one that has. The page must not open on an empty
 * chart, so for the opening type that other one is drawn, under a line that says so.
 */
function chartOf(figure, width) {
  const [choice, keys] = [choiceAt(figure), new Set()];
  const forType = (type) => charts[figure.dataset.chart](watched({ ...choice, type }, keys), width);
  const chart = forType(choice.type);
  if (chart.traces || !keys.has("type")) return { ...chart, keys };
  const otherType = optionsOf("type").find((type) => type !== choice.type && forType(type).traces);
  if (!otherType || choice.type !== defaults.type) return { ...chart, keys, otherType };
  const other = forType(otherType);
  const instead = sentences(`${chart.title}. This chart shows ${typeWords(otherType)} instead.`, other.instead);
  return { ...other, keys, instead };
}

function showWords(figure, { title, note, instead, otherType, traces }) {
  figure.querySelector("h3").textContent = printable(title);
  figure.querySelector(".note").textContent = printable(note || "");
  figure.querySelector(".instead").textContent = printable(instead || "");
  const offer = figure.querySelector(".other-type");
  offer.hidden = !otherType;
  offer.value = otherType ?? "";
  offer.textContent = otherType ? printable(`Show ${typeWords(otherType)}`) : "";
  figure.classList.toggle("empty", !traces);
}

function drawFigure(figure, width) {
  const stampOf = (keys) => JSON.stringify([width, ...[...keys].map((key) => choiceAt(figure)[key])]);
  const before = lastDrawn.get(figure);
  if (before && before.stamp === stampOf(before.keys)) return;
  const chart = chartOf(figure, width);
  lastDrawn.set(figure, { keys: chart.keys, stamp: stampOf(chart.keys) });
  showWords(figure, chart);
  const tablePlace = figure.closest(".part")?.querySelector(`[data-table-of="${figure.dataset.chart}"]`);
  tablePlace?.replaceChildren(...(chart.table ? [tableElement(chart.table)] : []));
  if (chart.traces) drawChart(figure.querySelector(".plot"), chart, width);
  else Plotly.purge(figure.querySelector(".plot"));
}

/** Draw the figures that are not folded away, each at its own width unless one is given. */
export function drawFigures(width) {
  for (const figure of figures) {
    if (figure.closest("details:not([open])")) continue;
    try {
      drawFigure(figure, width ?? figure.clientWidth);
    } catch (error) {
      // A chart that fails must neither keep showing an earlier choice nor stop the others.
      lastDrawn.delete(figure);
      showWords(figure, { title: "This chart could not be drawn for this choice" });
      window.reportError(error);
    }
  }
}

/** Save the figure as "png" or "svg", under a name that says what was chosen. */
export function saveFigure(figure, format) {
  const chart = chartOf(figure, SAVED_WIDTH_PX);
  const values = [...chart.keys].filter((key) => key !== "ship").map((key) => choiceAt(figure)[key]);
  const filename = [figure.dataset.chart, ...(chart.instead ? [] : values.filter(known))].join("-");
  saveChart(chart, sentences(chart.instead, figure.querySelector(".caption").innerText.trim()), filename, format);
}
