// The CO₂ that the ships reported, by type and year.
import { shipCounts } from "#report/charts/coverage.js";
import { rowsOf, typeTitle, typeWords, views } from "#report/data/run.js";
import { axis, coordinates, paddedRange, yearAxis } from "#report/plot/axes.js";
import { BLUE, GREEN, GREY, ORANGE, QUIET, SKY, VERMILION } from "#report/plot/colours.js";
import { labelAtEnd, withLineLabels } from "#report/plot/labels.js";
import { rowLayout } from "#report/plot/layout.js";
import { hover } from "#report/plot/text.js";
import { bars, line } from "#report/plot/traces.js";
import { ascending, column, descending, distinct, grouped, highest, total } from "#report/rows.js";
import { counted, sentences, share, signedPercent, tonnes } from "#report/wording.js";

const TYPE_COLOURS = [BLUE, VERMILION, GREEN, ORANGE, SKY];
const MOST_BARS = 7;

/** An axis of tonnes, in millions where there are that many. `scaled` puts a value on it. */
function tonnesScale(values) {
  const divisor = highest(values) < 2e6 ? 1 : 1e6;
  return { title: divisor === 1 ? "CO₂ (t)" : "CO₂ (million t)", scaled: (value) => value / divisor };
}

/** A line of CO₂ by year for each of { name, rows, colour, dash }. It breaks where a type is redefined. */
function yearLines(series, height, width) {
  const everyRow = series.flatMap(({ rows }) => rows);
  const { title, scaled } = tonnesScale(column(everyRow, "co2_t"));
  const traces = series.map(({ name, rows, ...style }) => {
    const stops = rows.flatMap((row, at) => (at && row.redefined && !rows[at - 1].redefined ? [null, row] : [row]));
    const [x, y] = [stops.map((row) => row && row.year), stops.map((row) => row && scaled(row.co2_t))];
    const texts = stops.map((row) =>
      row ? `${name}, ${row.year}: ${tonnes(row.co2_t)} from ${counted(row.n_ships)}` : "",
    );
    return {
      ...line(name, x, y, { width: 2.5, ...style }),
      ...hover(texts),
      mode: "lines+markers",
      marker: { size: 6 },
    };
  });
  const years = column(everyRow, "year");
  const layout = {
    height,
    showlegend: false,
    xaxis: yearAxis("", years, { range: paddedRange(years), tickvals: distinct(years), tickmode: "array" }),
    yaxis: axis(title, { range: [0, 1.08 * highest(coordinates(traces, "y"))], tickformat: ",~r" }),
    margin: { b: 28 },
  };
  const labels = traces.map((trace, at) => labelAtEnd(trace, series[at].name));
  return { traces, layout: withLineLabels(layout, labels, width) };
}

const totalsByYear = (rows) =>
  [...grouped(ascending(rows, "year"), "year")].map(([year, own]) => ({
    year,
    co2_t: total(own, "co2_t"),
    n_ships: total(own, "n_ships"),
    redefined: own.some((row) => row.redefined),
  }));

/** The types that emitted most in the latest year, and the rest as one. */
function typeSeries(latest, most) {
  const types = column(latest, "ship_type");
  const named = types.length > most + 1 ? types.filter((type) => type !== "other").slice(0, most) : types;
  const series = named.map((type, at) => ({
    name: typeTitle(type),
    rows: rowsOf("emissions", { ship_type: type }),
    colour: TYPE_COLOURS[at] ?? QUIET,
  }));
  const rest = totalsByYear(views.emissions.filter((row) => !named.includes(row.ship_type)));
  return rest.length ? [...series, { name: "All other types", rows: rest, colour: GREY, dash: "dot" }] : series;
}

function typeBars(series, width) {
  const rows = series.map((one) => one.rows[0]);
  const values = column(rows, "co2_t");
  const { title, scaled } = tonnesScale(values);
  const labelling = { labels: column(series, "name"), remarks: values.map(tonnes), width };
  return {
    traces: [bars("CO₂", values.map(scaled), shipCounts(rows), BLUE)],
    layout: rowLayout(labelling, axis(title, { tickformat: ",~r" }), { showlegend: false }),
  };
}

export function emissionsChart(_, width) {
  const totals = totalsByYear(views.emissions);
  const last = totals.at(-1);
  const latest = descending(rowsOf("emissions", { year: last.year }), "co2_t");
  const largestPart = `, ${share(latest[0].co2_t, last.co2_t)} of it from ${typeWords(latest[0].ship_type)}`;
  const title = `${counted(last.n_ships)} reported ${tonnes(last.co2_t)} of CO₂ for ${last.year}${latest.length > 1 ? largestPart : ""}`;
  if (totals.length === 1) return { title, ...typeBars(typeSeries(latest, MOST_BARS), width) };
  const note = "The ships differ from year to year, so this does not show their efficiency.";
  return { title, ...yearLines(typeSeries(latest, TYPE_COLOURS.length), 400, width), note };
}

/** One type's CO₂, beside that of the ships that report in every year. */
export function typeEmissionsChart({ type }, width) {
  const rows = rowsOf("emissions", { ship_type: type });
  if (rows.length < 2) return { title: `Too few ${typeWords(type)} have figures for two years` };
  const steady = rows
    .filter((row) => row.co2_throughout_t)
    .map((row) => ({ year: row.year, co2_t: row.co2_throughout_t, n_ships: row.n_ships_throughout }));
  const series = [{ name: "All ships", rows, colour: BLUE }];
  if (steady.length) series.push({ name: "Present in every year", rows: steady, colour: QUIET, dash: "dash" });
  const last = rows.at(-1);
  const comparable = rows.filter((row) => Boolean(row.redefined) === Boolean(last.redefined));
  const before = comparable.length > 1 ? `, against ${tonnes(comparable[0].co2_t)} for ${comparable[0].year}` : "";
  const change = (own) => signedPercent(100 * (own.at(-1).co2_t / own[0].co2_t - 1));
  return {
    title: `${typeTitle(type)} reported ${tonnes(last.co2_t)} of CO₂ for ${last.year}${before}`,
    ...yearLines(series, 260, width),
    note: sentences(
      before && `That is ${change(comparable)}.`,
      steady.length > 1 &&
        `For the ${counted(steady[0].n_ships)} present in every year, the change from ${steady[0].year} to ${steady.at(-1).year} is ${change(steady)}.`,
    ),
  };
}
