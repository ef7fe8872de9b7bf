// What ships state, or what their design foretells, against what they emitted; and how the same ships changed.
import { shipCounts } from "#report/charts/coverage.js";
import { fewNote, whiskerNote } from "#report/charts/doubts.js";
import { ANY_KIND, countedOfType, FEW_SHIPS, rowsOf, run, typeWords, UNSTATED_KIND } from "#report/data/run.js";
import { axis, percentAxis } from "#report/plot/axes.js";
import { BLUE, GREEN, VERMILION } from "#report/plot/colours.js";
import { rowLayout } from "#report/plot/layout.js";
import { estimates, rule } from "#report/plot/traces.js";
import { column, descending, distinct, highest, known, largest, preferring, where } from "#report/rows.js";
import { capital, finePercent, inWords, number, sentences, signedPercent, UNKNOWN } from "#report/wording.js";

const times = (ratio) => (known(ratio) ? `${number(ratio, 2)}×` : UNKNOWN);
const kindWords = (kind) => (kind === UNSTATED_KIND ? "index" : kind);
const asChangePct = (ratio) => 100 * (ratio - 1);

/** Empty miles alone raise an EEOI over a stated index, so the title leads with an AER or with no ratio at all. */
function statedTitle(rows, type, year) {
  const ofAer = where(
    preferring(rows, (row) => row.n_ships >= FEW_SHIPS),
    { index_name: "aer" },
  );
  if (!ofAer.length)
    return `For ${typeWords(type)} in ${year}, the data cannot tell the design from how full the ship sailed`;
  const isCertified = (row) => row.reported_kind === "EEDI" && row.n_ships >= FEW_SHIPS;
  const row = largest(preferring(ofAer, isCertified), (one) => one.n_ships);
  const ratio = `${number(row.ratio, 2)} times the stated ${kindWords(row.reported_kind)}`;
  return `In ${year}, the measured AER of ${countedOfType(row.n_ships, type)} was typically ${ratio}`;
}

export function statedChart({ type, year }, width) {
  const rows = rowsOf("measured_over_stated", { ship_type: type, year });
  if (!rows.length) return { title: `No ${typeWords(type)} have a stated and a measured index for ${year}` };
  const labels = rows.map((row) => `${row.index_name.toUpperCase()} over ${kindWords(row.reported_kind)}`);
  const xaxis = axis("Measured over stated index, median", { ticksuffix: "×", rangemode: "tozero" });
  return {
    title: statedTitle(rows, type, year),
    traces: [estimates("Measured over stated", rows, "ratio", { format: times, marker: { color: BLUE } })],
    layout: rowLayout({ labels, remarks: shipCounts(rows), width }, xaxis, { shapes: [rule(1)], showlegend: false }),
    note: sentences(
      whiskerNote(rows, "ratio"),
      where(rows, { index_name: "eeoi" }).length && "A ship that sails half its miles empty doubles its EEOI.",
      fewNote(highest(column(rows, "n_ships"))),
    ),
  };
}

export function profileChart({ type, year }, width) {
  const rows = rowsOf("profile_against_aer", { ship_type: type });
  if (!rows.length) return { title: `No ${typeWords(type)} have an operating-profile index` };
  const row = where(rows, { year })[0] ?? rows.at(-1);
  const hasSeveralIndices = distinct(column(rows, "index_name")).length > 1;
  const labels = rows.map((one) => sentences(String(one.year), hasSeveralIndices && inWords(one.index_name)));
  const xaxis = axis("Measured AER over the estimate, median", { ticksuffix: "×" });
  const labelling = { labels, remarks: shipCounts(rows), chosenAt: rows.indexOf(row), width };
  return {
    title: `In ${row.year}, ${typeWords(type)} typically emitted ${number(row.ratio, 2)} times what their operating profile foretold`,
    traces: [
      estimates("Over the operating-profile index", rows, "ratio", { format: times, marker: { color: BLUE } }),
      estimates("Over the EIV", rows, "eiv_ratio", { format: times, marker: { color: VERMILION, symbol: "diamond" } }),
    ],
    layout: rowLayout(labelling, xaxis, { shapes: [rule(1)] }),
    note: whiskerNote(rows, "ratio"),
  };
}

const measureWords = (row) => (row.index_name === "per_mile" ? "CO₂ per mile" : `the ${row.index_name.toUpperCase()}`);

/** As "fell 3.1%", or that no change is shown where the interval includes none. */
function moved(row, field) {
  if (!known(row[`${field}_low`]) || (row[`${field}_low`] <= 1 && 1 <= row[`${field}_high`])) {
    return "showed no clear change";
  }
  const change = asChangePct(row[field]);
  return `${change < 0 ? "fell" : "rose"} ${finePercent(Math.abs(change))}`;
}

/** It speaks of all the ships, and of both parts of an EEOI, since two changes can cancel. */
function changeTitle(row) {
  const same = `From ${row.from_year} to ${row.to_year}, for the same ${countedOfType(row.n_ships, row.ship_type)}`;
  if (!known(row.cargo_ratio)) return `${same}, ${measureWords(row)} ${moved(row, "measured_ratio")}`;
  return `${same}, CO₂ per mile ${moved(row, "per_mile_ratio")} and cargo ${moved(row, "cargo_ratio")}`;
}

export function changeChart({ type, year }, width) {
  const wholes = rowsOf("year_changes", { ship_type: type, from_kind: ANY_KIND });
  if (!wholes.length) return { title: `No ${typeWords(type)} have figures for two years` };
  let spans = preferring(wholes, (row) => row.to_year === year);
  spans = preferring(spans, (row) => row.from_year === run.base_year);
  const longest = largest(spans, (row) => row.to_year - row.from_year);
  const span = { ship_type: type, from_year: longest.from_year, to_year: longest.to_year };
  const whole = largest(
    preferring(where(wholes, span), (row) => row.index_name !== "per_mile"),
    (row) => row.n_ships,
  );
  const groups = rowsOf("year_changes", { ...span, index_name: whole.index_name }).filter(
    (row) => row.from_kind !== ANY_KIND && known(row.stated_ratio_low) && row.n_ships < whole.n_ships,
  );
  const rows = [whole, ...descending(groups, "n_ships").slice(0, 3)];
  const labels = rows.map((row) =>
    row === whole ? "All" : `${capital(kindWords(row.from_kind))}, then ${kindWords(row.to_kind)}`,
  );
  const series = [
    { name: "CO₂ per mile", field: "per_mile_ratio", marker: { color: VERMILION, symbol: "diamond" } },
    { name: "Cargo", field: "cargo_ratio", marker: { color: GREEN, symbol: "square" } },
    { name: `Measured ${whole.index_name.toUpperCase()}`, field: "measured_ratio", marker: { color: BLUE } },
  ].filter(({ field }) => known(whole[field]) && (field === "per_mile_ratio" || whole.index_name !== "per_mile"));
  const traces = series.map(({ name, field, marker }, at) => {
    const offset = 0.22 * (at - (series.length - 1) / 2);
    return estimates(name, rows, field, { scaled: asChangePct, format: signedPercent, marker, offset });
  });
  const xaxis = percentAxis(`Median change, ${whole.from_year} to ${whole.to_year}`, { rangemode: "tozero" });
  const rest = { shapes: [rule(0)], height: 120 + 48 * rows.length };
  return {
    title: changeTitle(whole),
    traces,
    layout: rowLayout({ labels, remarks: shipCounts(rows), chosenAt: 0, width }, xaxis, rest),
    note: sentences(
      "Each ship is set against itself.",
      rows.length > 1 && "The lower rows go by the kind of index that a ship stated in each year.",
      whiskerNote(rows, "measured_ratio"),
      fewNote(whole.n_ships),
    ),
  };
}
