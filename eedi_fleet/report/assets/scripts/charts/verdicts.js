// Who fails: their own phase, every phase, by build year, and under a next phase.
const failingText = (row) => partOf(row.n_failing, row.n_assessed);
const failingPct = (row, end = "") =>
  known(row[`n_failing${end}`]) ? (100 * row[`n_failing${end}`]) / row.n_assessed : null;
const summed = (rows) => ({ n_failing: total(rows, "n_failing"), n_assessed: total(rows, "n_assessed") });

/** For each row, the share that fails, with its interval and its counts. */
function failureBars(rows, labels, chosenAt, width) {
  const texts = rows.map(
    (row, at) => `${labels[at]}: ${failingText(row)} fail (${share(row.n_failing, row.n_assessed)})`,
  );
  const ends = rows.map((row) => [failingPct(row, "_low"), failingPct(row, "_high")]);
  const xaxis = percentAxis("Share of the assessed ships", { range: [0, 100], dtick: width < NARROW_PX ? 50 : 25 });
  return {
    traces: [
      bars(
        "Fail",
        rows.map((row) => failingPct(row)),
        texts,
        VERMILION,
      ),
      bars(
        "Pass",
        rows.map((row) => 100 - failingPct(row)),
        texts,
        PALE,
      ),
      ...whiskers(`${run.confidence} interval`, ends),
    ],
    layout: rowLayout({ labels, remarks: rows.map(failingText), chosenAt, width }, xaxis),
  };
}

function unboundNote(rows) {
  const [nPredating, nUndated, nUncertain] = ["n_predating", "n_undated", "n_phase_uncertain"].map((name) =>
    total(rows, name),
  );
  const unbound = [
    nPredating && `${number(nPredating)} that predate the EEDI`,
    nUndated && `${number(nUndated)} of unknown phase`,
  ];
  return sentences(
    unbound.some(Boolean) && `Not counted: ${listed(unbound.filter(Boolean))}.`,
    nUncertain && `A missing date could put ${counted(nUncertain)} in another phase.`,
  );
}

charts.compliance = ({ type, baseline }, width) => {
  const [ships, under] = [run.types[type].words, run.baselines[baseline].words];
  const own = rowsOf("compliance", { ship_type: type, baseline });
  const rows = own.filter((row) => row.n_assessed).sort((first, second) => first.own_phase - second.own_phase);
  if (!rows.length)
    return { title: `No ${ships} have a verdict in their own phase under ${under}`, note: unboundNote(own) };
  return {
    title: `${failingText(summed(rows))} ${ships} fail the phase that binds them, under ${under}`,
    ...failureBars(
      rows,
      rows.map((row) => `Bound by phase ${row.own_phase}`),
      -1,
      width,
    ),
    note: sentences(
      unboundNote(own),
      extrapolationNote(rowsOf("phase_counts", { ship_type: type, baseline, phase: LAST_PHASE })),
    ),
  };
};

charts.failures = ({ type, baseline, phase }, width) => {
  const rows = rowsOf("phase_counts", { ship_type: type, phase }).filter((row) => row.n_assessed);
  if (!rows.length) return { title: noVerdicts(type, baseline, phase) };
  const shares = distinct(
    [largest(rows, (row) => -failingPct(row)), largest(rows, failingPct)].map((row) =>
      share(row.n_failing, row.n_assessed),
    ),
  );
  const names = column(rows, "baseline");
  return {
    title: `${shares.join(" to ")} of ${run.types[type].words} would fail phase ${phase}${shares.length > 1 ? ", depending on the baseline" : ""}`,
    ...failureBars(
      rows,
      names.map((name) => run.baselines[name].title),
      names.indexOf(baseline),
      width,
    ),
    note: rows.length > 1 && "Baselines stand at different levels, so these shares do not compare their shapes.",
  };
};

/** The largest sample that a title can rest on: the latest year with ten ships, else the year with the most. */
const headlineYear = (rows) => rows.findLast((row) => row.n_ships >= FEW_SHIPS) ?? largest(rows, (row) => row.n_ships);
const offBaseline = (margin) => `${percent(Math.abs(margin))} ${margin < 0 ? "above" : "below"}`;
const withEnds = (row, name, format) =>
  format(row[name]) +
  (known(row[`${name}_low`]) && known(row[`${name}_high`])
    ? ` [${format(row[`${name}_low`])} to ${format(row[`${name}_high`])}]`
    : "");

charts.trend = ({ type, baseline, phase }) => {
  const [ships, under] = [run.types[type].words, run.baselines[baseline].words];
  const rows = rowsOf("build_year_trend", { ship_type: type, baseline }).map((row) => ({
    ...row,
    median_margin_pct: -row.median_gap_pct,
    lower: -row.upper_quartile_gap_pct,
    upper: -row.lower_quartile_gap_pct,
  }));
  if (rows.length < 2) return { title: `The ${ships} assessed under ${under} have fewer than two known build years` };
  const years = column(rows, "build_year");
  const tenth = (value) => percent(value, 1);
  const series = (name, field, colour, dash, symbol) => ({
    ...line(name, years, column(rows, field), colour, 2, dash),
    ...hover(rows.map((row) => `${name}, ${row.build_year}: ${withEnds(row, field, tenth)}, ${counted(row.n_ships)}`)),
    mode: "lines+markers",
    marker: { symbol, size: 6 },
  });
  const traces = [
    series("Best 10%", "best_10_margin_pct", GREEN, "dot", "diamond"),
    series("Best 20%", "best_20_margin_pct", PURPLE, "dash", "square"),
    series("Median", "median_margin_pct", BLUE, "solid", "circle"),
  ].filter((trace) => trace.y.some(known));
  const row = headlineYear(rows);
  const hasBest = row.n_ships >= FEW_SHIPS && known(row.best_10_margin_pct);
  const field = hasBest ? "best_10_margin_pct" : "median_margin_pct";
  const meets = row[`meets_phase_${phase}_pct`];
  return {
    title: hasBest
      ? `Of the ${ships} built in ${row.build_year}, the best tenth lie ${offBaseline(row[field])} ${under} or better`
      : `The median of the ${ships} built in ${row.build_year} lies ${offBaseline(row[field])} ${under}`,
    traces: [...band("Middle half", [rows], "build_year", "lower", "upper"), ...traces],
    layout: {
      height: 320,
      xaxis: yearAxis("Build year", years),
      yaxis: percentAxis("Below the baseline", { zeroline: true, zerolinecolor: INK, rangemode: "tozero" }),
    },
    note: sentences(
      `That year has ${row.n_ships < FEW_SHIPS ? "only " : ""}${counted(row.n_ships)}${known(meets) ? `; ${percent(meets)} meet phase ${phase}` : ""}.`,
      known(row[`${field}_low`]) && known(row[`${field}_high`])
        ? `The ${run.confidence} interval is ${number(row[`${field}_low`])} to ${percent(row[`${field}_high`])}.`
        : known(row.n_series) && "There are too few designs for an interval.",
    ),
    table: {
      title: `${capital(ships)}: how far below ${under}, with ${run.confidence} intervals, and the share that meets each phase`,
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
        withEnds(row, "median_margin_pct", percent),
        `${number(row.lower)} to ${percent(row.upper)}`,
        ...["best_20_margin_pct", "best_10_margin_pct"].map((name) => withEnds(row, name, percent)),
        ...PHASES.map((phase) => percent(row[`meets_phase_${phase}_pct`])),
      ]),
    },
  };
};

charts.next_phase = ({ type, baseline, reduction }) => {
  const [ships, under] = [run.types[type].words, run.baselines[baseline].words];
  const rows = rowsOf("stringency", { ship_type: type, baseline })
    .filter((row) => row.n_assessed)
    .map((row) => ({
      ...row,
      pct: failingPct(row),
      pct_low: failingPct(row, "_low"),
      pct_high: failingPct(row, "_high"),
    }));
  const row = rows.find((row) => row.reduction_pct === reduction);
  if (!row) return { title: noVerdicts(type, baseline, LAST_PHASE) };
  const tenth = (value) => percent(value, 1);
  const series = (name, field, colour, dash, shade) => [
    ...band("", [rows], "reduction_pct", `${field}_low`, `${field}_high`, shade).map((trace) => ({
      ...trace,
      showlegend: false,
    })),
    {
      ...line(name, column(rows, "reduction_pct"), column(rows, field), colour, 2.5, dash),
      ...hover(rows.map((row) => `${name} at ${row.reduction_pct}%: ${tenth(row[field])}`)),
    },
    {
      ...points(name, [reduction], [row[field]], [tenth(row[field])], { color: colour, size: 11 }),
      showlegend: false,
      cliponaxis: false,
    },
  ];
  const hasCut = known(row.co2_cut_pct);
  const ends = [
    known(row.n_failing_low) && `${number(row.n_failing_low)} to ${counted(row.n_failing_high)}`,
    known(row.co2_cut_pct_low) && `${number(row.co2_cut_pct_low, 1)} to ${tenth(row.co2_cut_pct_high)} of the CO₂`,
  ].filter(Boolean);
  return {
    title:
      `A limit ${reduction}% below ${under} would fail ${failingText(row)} ${ships}` +
      (hasCut ? ` and cut their CO₂ by ${tenth(row.co2_cut_pct)}` : ""),
    traces: [
      ...series("Ships that fail", "pct", VERMILION, "solid", "rgba(213,94,0,0.18)"),
      ...(hasCut ? series("CO₂ cut", "co2_cut_pct", BLUE, "dash", BAND) : []),
    ],
    layout: {
      height: 310,
      xaxis: percentAxis("Reduction below the baseline", { range: extent(column(rows, "reduction_pct")) }),
      yaxis: percentAxis("Share", { range: [0, 101] }),
      shapes: [rule(reduction)],
    },
    note: sentences(
      ends.length && `${run.confidence} intervals: ${ends.join("; ")}.`,
      "Ships of every age are counted.",
      row.n_with_speed < row.n_assessed &&
        (hasCut ? `The CO₂ is that of the ${number(row.n_with_speed)} with a speed.` : "The CO₂ cut needs speeds."),
      extrapolationNote(rowsOf("phase_counts", { ship_type: type, baseline, phase: LAST_PHASE })),
    ),
    table: {
      title: `${capital(ships)} under ${under}, of ${number(row.n_assessed)} assessed, with ${run.confidence} intervals`,
      headers: ["Reduction", "Ships that fail", "Share", "CO₂ cut"],
      rows: rows.map((row) => [
        `${row.reduction_pct}%`,
        withEnds(row, "n_failing", number),
        share(row.n_failing, row.n_assessed),
        withEnds(row, "co2_cut_pct", tenth),
      ]),
    },
  };
};
