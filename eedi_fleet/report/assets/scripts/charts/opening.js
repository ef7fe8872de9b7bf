// The charts that can stand beside the findings. They show every ship type, whatever is chosen below.
const MOST_TYPES = 5;
const typeTitles = (rows) => rows.map((row) => run.types[row.ship_type].title.replace(/^Ships of o/, "O"));
const byShips = (rows, count) => rows.toSorted((first, second) => second[count] - first[count]);

function totalsByType(rows) {
  const totals = [...grouped(rows, "ship_type")].map(([ship_type, own]) =>
    own.length > 1 ? { ship_type, ...summed(own) } : own[0],
  );
  return byShips(
    totals.filter((row) => row.n_assessed),
    "n_assessed",
  );
}

charts.compliance_by_type = ({ baseline }, width) => {
  const own = rowsOf("compliance", { baseline });
  const rows = totalsByType(own);
  return {
    title: `${failingText(summed(rows))} ships fail the phase that binds them, under ${run.baselines[baseline].words}`,
    ...failureBars(rows, typeTitles(rows), -1, width),
    note: sentences(unboundNote(own), fewNote(total(rows, "n_assessed"))),
  };
};

charts.failures_by_type = ({ baseline }, width) => {
  const rows = totalsByType(rowsOf("phase_counts", { baseline, phase: LAST_PHASE }));
  return {
    title: `${failingText(summed(rows))} ships would fail phase ${LAST_PHASE} under ${run.baselines[baseline].words}`,
    ...failureBars(rows, typeTitles(rows), -1, width),
    note: "Every ship is tried against this phase, whenever it was built, so a failure need not be a breach.",
  };
};

/** A chart of the types with the most ships, which says so if it leaves any out. */
function ofLargestTypes(every, titleRow, makeChart, width) {
  const rows = byShips(every, "n_ships").slice(0, MOST_TYPES);
  const chart = makeChart(rows, typeTitles(rows), rows.includes(titleRow) ? titleRow : rows[0], width);
  const note = rows.length < every.length && `Shown are the ${MOST_TYPES} types with the most such ships.`;
  return { ...chart, note: sentences(chart.note, note) };
}

charts.change_by_type = (_, width) => {
  const span = longestSpan(views.year_changes);
  const rows = span.some(isRestated) ? span.filter(isRestated) : where(span, { from_kind: ANY_KIND });
  const { ship_type } = largest(span, (row) => row.n_ships);
  return ofLargestTypes(rows, where(rows, { ship_type })[0], changeChart, width);
};

charts.stated_by_type = (_, width) => {
  const { year } = largest(views.measured_over_stated, (row) => row.year);
  const lead = telling(rowsOf("measured_over_stated", { year }));
  const rows = rowsOf("measured_over_stated", { year, index_name: lead.index_name, reported_kind: lead.reported_kind });
  return ofLargestTypes(rows, lead, statedChart, width);
};

charts.coverage = (_, width) => {
  const rows = byShips(views.types, "n_ships");
  const counts = column(rows, "n_ships");
  const xaxis = axis("Ships", { tickformat: ",d", ...(counts[0] < 6 ? { dtick: 1 } : {}) });
  return {
    title: `The run holds ${counted(run.n_ships)} of ${counted(rows.length, "type")}`,
    traces: [
      bars(
        "Ships",
        counts,
        counts.map((count) => counted(count)),
        SKY,
      ),
    ],
    layout: rowLayout({ labels: typeTitles(rows), remarks: shipCounts(rows), width }, xaxis, { showlegend: false }),
  };
};
