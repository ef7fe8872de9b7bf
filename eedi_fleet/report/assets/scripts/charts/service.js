// What ships state, or what their design foretells, against what they emitted.
const ANY_KIND = "any";

/** A mark with its interval for each row, on the scale that `scaled` gives. */
function medians(name, rows, field, scaled, format, marker, offset = 0) {
  const [middle, low, high] = ["", "_low", "_high"].map((end) =>
    rows.map((row) => (known(row[field + end]) ? scaled(row[field + end]) : null)),
  );
  const ends = (at) => (known(low[at]) ? ` (${format(low[at])} to ${format(high[at])})` : "");
  const trace = points(
    name,
    middle,
    rows.map((_, y) => y + offset),
    rows.map((_, at) => `${name}: ${format(middle[at])}${ends(at)}`),
    marker,
  );
  const reach = (ends) => ends.map((end, at) => (known(end) ? Math.abs(end - middle[at]) : 0));
  const error_x = { array: reach(high), arrayminus: reach(low), color: marker.color, thickness: 1.5, width: 3 };
  return { ...trace, error_x, cliponaxis: false };
}

const whiskerNote = (rows, field) =>
  `Whiskers are ${run.confidence} intervals${column(rows, `${field}_low`).every(known) ? "" : "; a mark without one has too few ships"}.`;
const times = (ratio) => `${number(ratio, 2)}×`;
const kindWords = (kind) => (kind === "unstated" ? "index" : kind);
const shipCounts = (rows) => rows.map((row) => counted(row.n_ships));

function statedChart(rows, labels, lead, width) {
  const title =
    `In ${lead.year}, the measured ${lead.index_name.toUpperCase()} of ${countedOf(lead.n_ships, lead.ship_type)} was ` +
    `typically ${number(lead.ratio, 2)} times the stated ${kindWords(lead.reported_kind)}`;
  const trace = medians("Measured over stated", rows, "ratio", (ratio) => ratio, times, { color: BLUE, size: 10 });
  const xaxis = axis("Measured over stated index, median", { ticksuffix: "×", rangemode: "tozero" });
  return {
    title,
    traces: [trace],
    layout: rowLayout({ labels, remarks: shipCounts(rows), width }, xaxis, { shapes: [rule(1)], showlegend: false }),
    note: sentences(
      whiskerNote(rows, "ratio"),
      where(rows, { index_name: "eeoi" }).length && "Empty miles raise an EEOI.",
      fewNote(lead.n_ships),
    ),
  };
}

/** The certified EEDI is the fairest test, where enough ships state one. */
const telling = (rows) =>
  largest(rows, (row) => 1e9 * (row.reported_kind === "EEDI" && row.n_ships >= FEW_SHIPS) + row.n_ships);

charts.stated = ({ type, year }, width) => {
  const lack = `have a stated and a measured index for ${year}`;
  const { rows, none, instead } = ownOrLargest(rowsOf("measured_over_stated", { year }), type, "n_ships", lack);
  if (!rows.length) return { title: none };
  const labels = rows.map((row) => `${row.index_name.toUpperCase()} over ${kindWords(row.reported_kind)}`);
  const chart = statedChart(rows, labels, telling(rows), width);
  return { ...chart, note: sentences(instead, chart.note) };
};

charts.profile = ({ type, year }, width) => {
  const { rows, instead } = ownOrLargest(views.profile_against_aer, type, "n_ships", "have an operating-profile index");
  const row = where(rows, { year })[0] ?? rows.at(-1);
  const several = distinct(column(rows, "index_name")).length > 1;
  const labels = rows.map((row) => sentences(String(row.year), several && row.index_name.replaceAll("_", " ")));
  const traces = [
    medians("Over the operating-profile index", rows, "ratio", (ratio) => ratio, times, { color: BLUE, size: 10 }),
    medians("Over the EIV", rows, "eiv_ratio", (ratio) => ratio, times, {
      color: VERMILION,
      symbol: "diamond",
      size: 11,
    }),
  ];
  const xaxis = axis("Measured AER over the estimate, median", { ticksuffix: "×" });
  return {
    title: `In ${row.year}, ${wordsOf(row)} typically emitted ${number(row.ratio, 2)} times what their operating profile foretold`,
    traces,
    layout: rowLayout({ labels, remarks: shipCounts(rows), chosenAt: rows.indexOf(row), width }, xaxis, {
      shapes: [rule(1)],
    }),
    note: sentences(instead, whiskerNote(rows, "ratio")),
  };
};

const asChange = (ratio) => 100 * (ratio - 1);

/** "fell 3%", or that no change is shown where the interval spans none. */
function moved(row, field) {
  const change = asChange(row[field]);
  if (known(row[`${field}_low`]) && row[`${field}_low`] <= 1 && 1 <= row[`${field}_high`])
    return "showed no clear change";
  return `${change < 0 ? "fell" : "rose"} ${percent(Math.abs(change), Math.abs(change) < 3 ? 1 : 0)}`;
}

const isRestated = (row) => row.from_kind === "EIV" && row.to_kind === "EEXI" && row.n_ships >= FEW_SHIPS;

function changeTitle(row) {
  const ships = countedOf(row.n_ships, row.ship_type);
  const measured = `measured ${row.index_name.toUpperCase()}`;
  if (isRestated(row)) {
    return `For ${ships} that went from an EIV to an EEXI, the stated index ${moved(row, "stated_ratio")}, and the ${measured} ${moved(row, "measured_ratio")}`;
  }
  return `From ${row.from_year} to ${row.to_year}, the ${measured} of the same ${ships} ${moved(row, "measured_ratio")}`;
}

function changeChart(rows, labels, titleRow, width) {
  const format = (change) => signedPercent(change, 1);
  const { from_year, to_year, index_name } = rows[0];
  const stated = medians(
    "Stated index",
    rows,
    "stated_ratio",
    asChange,
    format,
    { color: VERMILION, symbol: "diamond", size: 11 },
    -0.12,
  );
  const measured = medians(
    `Measured ${index_name.toUpperCase()}`,
    rows,
    "measured_ratio",
    asChange,
    format,
    { color: BLUE, size: 10 },
    0.12,
  );
  const xaxis = percentAxis(`Median change, ${from_year} to ${to_year}`, { rangemode: "tozero" });
  return {
    title: changeTitle(titleRow),
    traces: [stated, measured].filter((trace) => trace.x.some(known)),
    layout: rowLayout({ labels, remarks: shipCounts(rows), width }, xaxis, { shapes: [rule(0)] }),
    note: sentences("Each ship is set against itself.", whiskerNote(rows, "measured_ratio"), fewNote(titleRow.n_ships)),
  };
}

/** The rows of the longest span of years that ends in `year`, or else of any, on the index with the most ships. */
function longestSpan(rows, year) {
  const lead = largest(
    rows,
    (row) => 1e12 * (row.to_year === year) + 1e9 * (row.to_year - row.from_year) + row.n_ships,
  );
  return where(rows, { from_year: lead.from_year, to_year: lead.to_year, index_name: lead.index_name });
}

charts.change = ({ type, year }, width) => {
  const { rows: own, instead } = ownOrLargest(views.year_changes, type, "n_ships", "have figures for two years");
  const rows = longestSpan(own, year)
    .filter((row) => row.from_kind === ANY_KIND || (row.n_ships >= FEW_SHIPS && known(row.stated_ratio)))
    .sort((first, second) => second.n_ships - first.n_ships || (second.from_kind === ANY_KIND) - 0.5)
    .slice(0, 5);
  const label = (row) =>
    row.from_kind === ANY_KIND ? "All" : `${capital(kindWords(row.from_kind))}, then ${kindWords(row.to_kind)}`;
  const chart = changeChart(rows, rows.map(label), rows.find(isRestated) ?? rows[0], width);
  return { ...chart, note: sentences(instead, chart.note) };
};
