// How far below the baseline each build year lies, beside the limits of the phases.
import { certifiedNote, intervalNote } from "#report/charts/doubts.js";
import {
  baselineWords,
  countedOfType,
  FEW_SHIPS,
  LAST_PHASE,
  PHASES,
  rowsOf,
  run,
  typeTitle,
  typeWords,
} from "#report/data/run.js";
import { everyShip, outcomeOf, ships, typeOf } from "#report/data/ships.js";
import { coordinates, paddedRange, percentAxis, yearAxis } from "#report/plot/axes.js";
import { BLUE, GREEN, GREY, INK, VERMILION } from "#report/plot/colours.js";
import { labelAtEnd, withLineLabels } from "#report/plot/labels.js";
import { hover } from "#report/plot/text.js";
import { band, line } from "#report/plot/traces.js";
import { column, grouped, highest, known, largest, middle, smallest, where } from "#report/rows.js";
import { counted, finePercent, interval, number, percent, sentences, withInterval } from "#report/wording.js";

const MARGIN_LINES = [
  { name: "Best 10%", field: "best_10_margin_pct", colour: GREEN, dash: "dot", symbol: "diamond" },
  { name: "Best 20%", field: "best_20_margin_pct", colour: VERMILION, dash: "dash", symbol: "square" },
  { name: "Median", field: "median_margin_pct", colour: BLUE, dash: "solid", symbol: "circle" },
];

const offBaseline = (marginPct) => `${percent(Math.abs(marginPct))} ${marginPct < 0 ? "above" : "below"}`;

/** The stored row with margins, which are positive below the baseline. The best tenth of a handful is one ship. */
function withMargins(row) {
  const hasBest = row.n_ships >= FEW_SHIPS / 2;
  return {
    ...row,
    best_10_margin_pct: hasBest ? row.best_10_margin_pct : null,
    best_20_margin_pct: hasBest ? row.best_20_margin_pct : null,
    median_margin_pct: -row.median_gap_pct,
    middle_half_low: -row.upper_quartile_gap_pct,
    middle_half_high: -row.lower_quartile_gap_pct,
  };
}

/** A title and its doubt, from the latest build year with enough ships. */
function trendWords(rows, type, baseline) {
  const row = rows.findLast(({ n_ships }) => n_ships >= FEW_SHIPS);
  if (!row) {
    return {
      title: `Too few ${typeWords(type)} were built in any one year to say what the best reach`,
      doubt: `No year has more than ${counted(highest(column(rows, "n_ships")))}.`,
    };
  }
  const built = `Of ${countedOfType(row.n_ships, type)} built in ${row.build_year}`;
  const against = (field) => `${offBaseline(row[field])} ${baselineWords(baseline)}`;
  if (known(row.best_10_margin_pct_low)) {
    return {
      title: `${built}, the best tenth lie ${against("best_10_margin_pct")} or better`,
      doubt:
        intervalNote(row, "best_10_margin_pct", offBaseline) ||
        `Allowing for chance, that figure could be as poor as ${offBaseline(row.best_10_margin_pct_low)}.`,
    };
  }
  return {
    title: `${built}, half lie ${against("median_margin_pct")} or better`,
    doubt: sentences(
      intervalNote(row, "median_margin_pct", offBaseline),
      "The best tenth are too few designs to rely on.",
    ),
  };
}

/**
 * For each phase: how far below the baseline its limit lies for a ship of the middle size, and the build years in
 * which it binds more of the ships than any other phase, or than none.
 */
function phaseLimits(type, baseline) {
  const judged = everyShip.filter((at) => typeOf(at) === type && !outcomeOf(at, baseline, LAST_PHASE).reason);
  const along = rowsOf("curve_points", { ship_type: type, baseline });
  if (!judged.length || !along.length) return { limits: [] };
  const size = middle(judged.map((at) => ships.size[at]));
  const point = smallest(along, (row) => Math.abs(Math.log(row.size / size)));
  const dated = judged.map((at) => ({ year: ships.build_year[at], phase: ships.own_phase[at] }));
  const usualPhases = [...grouped(dated, "year")].map(([year, built]) => {
    const [phase] = largest([...grouped(built, "phase")], ([, bound]) => bound.length);
    return { year, phase };
  });
  const limits = PHASES.filter((phase) => known(point[`required_${phase}`])).map((phase) => ({
    phase,
    marginPct: 100 * (1 - point[`required_${phase}`] / point.reference_value),
    years: column(where(usualPhases, { phase }), "year").filter(known),
  }));
  return { size, limits };
}

/** A thin line across the chart, which is thick over the years that the phase binds. */
function limitTraces({ phase, marginPct, years }, yearRange) {
  const x = years.flatMap((year) => [year - 0.5, year + 0.5, null]);
  const y = years.flatMap(() => [marginPct, marginPct, null]);
  const across = line(`Phase ${phase} limit`, yearRange, [marginPct, marginPct], { colour: GREY, width: 1 });
  return years.length ? [across, line(`Bound by phase ${phase}`, x, y, { colour: INK, width: 3.5 })] : [across];
}

function trendTable(rows, type, baseline) {
  const margins = `how far below ${baselineWords(baseline)}, with ${run.confidence} intervals`;
  return {
    title: `${typeTitle(type)}: ${margins}, and the share that meets each phase`,
    headers: [
      "Built",
      "Ships",
      "Median",
      "Middle half",
      "Best 20%",
      "Best 10%",
      ...PHASES.map((phase) => `Phase ${phase}`),
    ],
    rows: rows.map((row) => [
      String(row.build_year),
      number(row.n_ships),
      withInterval(row, "median_margin_pct", percent),
      interval(row, "middle_half", percent),
      withInterval(row, "best_20_margin_pct", percent),
      withInterval(row, "best_10_margin_pct", percent),
      ...PHASES.map((phase) => percent(row[`meets_phase_${phase}_pct`])),
    ]),
  };
}

export function trendChart({ type, baseline }, width) {
  const rows = rowsOf("build_year_trend", { ship_type: type, baseline }).map(withMargins);
  if (rows.length < 2) {
    return {
      title: `The ${typeWords(type)} assessed under ${baselineWords(baseline)} have fewer than two known build years`,
    };
  }
  const years = column(rows, "build_year");
  const yearRange = [years[0] - 0.5, years.at(-1) + 0.5];
  const drawnLines = MARGIN_LINES.filter(({ field }) => column(rows, field).some(known));
  const margins = drawnLines.map(({ name, field, colour, dash, symbol }) => ({
    ...line(name, years, column(rows, field), { colour, dash }),
    ...hover(
      rows.map(
        (row) => `${name}, ${row.build_year}: ${withInterval(row, field, finePercent)}, ${counted(row.n_ships)}`,
      ),
    ),
    mode: "lines+markers",
    marker: { symbol, size: 6 },
  }));
  const { size, limits } = phaseLimits(type, baseline);
  const traces = [
    ...band("Middle half", [rows], ["build_year", "middle_half_low", "middle_half_high"], BLUE),
    ...limits.flatMap((limit) => limitTraces(limit, yearRange)),
    ...margins,
  ];
  const labels = [
    ...limits.map(({ phase, marginPct }) => ({ text: `Phase ${phase}`, x: yearRange[1], y: marginPct, colour: INK })),
    ...margins.map((trace, at) => labelAtEnd(trace, drawnLines[at].name)),
  ];
  const layout = {
    height: 360,
    xaxis: yearAxis("Build year", years, { range: yearRange }),
    yaxis: percentAxis("Below the baseline", {
      range: paddedRange([0, ...coordinates(margins, "y"), ...column(limits, "marginPct")]),
      showgrid: false,
    }),
  };
  const { title, doubt } = trendWords(rows, type, baseline);
  const ofSize = `${number(size)} ${run.types[type].size_unit}`;
  return {
    title,
    traces,
    layout: withLineLabels(layout, labels, width),
    note: sentences(
      doubt,
      limits.length && `Limits are for the middle ship (${ofSize}), and thick where they bind most ships.`,
      certifiedNote(type, baseline),
    ),
    table: trendTable(rows, type, baseline),
  };
}
