// What new ships reach, and what a next phase would do.
const offBaseline = (margin) => `${percent(Math.abs(margin))} ${margin < 0 ? "above" : "below"}`;

/** A title and its doubt, from the latest build year with enough ships. */
function trendWords(rows, ships, under, phase) {
  const row = rows.findLast((row) => row.n_ships >= FEW_SHIPS);
  if (!row) {
    const most = extent(column(rows, "n_ships"))[1];
    return [
      `Too few ${ships} were built in any one year to say what the best reach`,
      `No year has more than ${counted(most)}.`,
    ];
  }
  const [best, meets] = [row.best_10_margin_pct, row[`meets_phase_${phase}_pct`]];
  const ends = (field) =>
    known(row[`${field}_low`]) &&
    known(row[`${field}_high`]) &&
    `${number(row[`${field}_low`])} to ${percent(row[`${field}_high`])}`;
  const [bestEnds, medianEnds] = [ends("best_10_margin_pct"), ends("median_margin_pct")];
  return [
    known(best)
      ? `Of the ${ships} built in ${row.build_year}, the best tenth lie ${offBaseline(best)} ${under} or better`
      : `The median of the ${ships} built in ${row.build_year} lies ${offBaseline(row.median_margin_pct)} ${under}`,
    sentences(
      `That year has ${counted(row.n_ships)}${known(meets) ? `; ${percent(meets)} meet phase ${phase}` : ""}.`,
      known(row.n_series) &&
        (bestEnds ? `The ${run.confidence} interval is ${bestEnds}.` : "The best tenth has too few designs for an interval."),
      medianEnds && `The median lies ${offBaseline(row.median_margin_pct)} (${medianEnds}).`,
    ),
  ];
}

charts.trend = ({ type, baseline, phase }) => {
  const [ships, under] = [run.types[type].words, run.baselines[baseline].words];
  const rows = rowsOf("build_year_trend", { ship_type: type, baseline }).map((row) => ({
    ...row,
    // The best tenth of a handful is one ship.
    ...(row.n_ships < FEW_SHIPS / 2 ? { best_10_margin_pct: null, best_20_margin_pct: null } : {}),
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
  const [title, note] = trendWords(rows, ships, under, phase);
  return {
    title,
    note,
    traces: [...band("Middle half", [rows], "build_year", "lower", "upper"), ...traces],
    layout: {
      height: 320,
      xaxis: yearAxis("Build year", years),
      yaxis: percentAxis("Below the baseline", { zeroline: true, zerolinecolor: INK, rangemode: "tozero" }),
    },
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
      (hasCut ? ` and cut this fleet's CO₂ by ${tenth(row.co2_cut_pct)}` : ""),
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
      "Ships of every age are counted, and the cut is from the fleet as it is.",
      fewNote(row.n_assessed),
      row.n_with_speed < row.n_assessed &&
        (hasCut ? `The CO₂ is that of the ${number(row.n_with_speed)} with a speed.` : "The CO₂ cut needs speeds."),
      extrapolationNote(rowsOf("phase_counts", { ship_type: type, baseline, phase: LAST_PHASE })),
      frailNote(rowsOf("baselines", { ship_type: type, baseline })),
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
