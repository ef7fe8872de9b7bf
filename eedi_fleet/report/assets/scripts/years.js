// The ship-years that the page holds, as parallel lists. `at` is a ship-year's place in them.
const shipYears = ships.years;
const everyYear = (shipYears.year ?? []).map((_, at) => at);
const GRADES = ["A", "B", "C", "D", "E"];

const shipOfYear = (at) => placeOfNumber.get(shipYears.ship_no[at]);
const typeOfYear = (at) => typeNames[shipYears.type_no[at]];
const yearsOf = (ship) => everyYear.filter((at) => shipYears.ship_no[at] === ships.ship_no[ship]);

/** A to E, or the reason for no rating. */
const ratingOf = (at, baseline) =>
  views.rating_words[shipYears[`rating_${run.measured[baseline].rating_no}`][at]]?.word;

function yearTable(ship) {
  const baselines = Object.keys(run.measured);
  const rows = yearsOf(ship).map((at) => [
    String(shipYears.year[at]),
    ...["co2_t", "distance_nm"].map((name) => number(shipYears[name][at])),
    ...["eeoi", "aer"].map((name) => number(shipYears[name][at], 2)),
    sentences(number(shipYears.reported_index[at], 2), shipYears.reported_kind[at]),
    ...baselines.map((baseline) => ratingOf(at, baseline) ?? UNKNOWN),
  ]);
  const headers = [
    "Year",
    "CO₂ (t)",
    "Miles",
    "EEOI",
    "AER",
    "Stated",
    ...baselines.map((name) => run.measured[name].title),
  ];
  return {
    title: "Its years in service, and its ratings",
    headers,
    rows,
    left: [0, ...baselines.map((_, at) => 6 + at)],
  };
}

function projectionTable(ship) {
  const at = yearsOf(ship).find((at) => shipYears.projected[at]);
  const grades = [...(shipYears.projected?.[at] ?? "")];
  return {
    title: `Its estimated CII rating, if it stays at its figure of ${shipYears.year?.[at]}`,
    headers: grades.map((_, step) => String(shipYears.projected_from[at] + step)),
    rows: grades.length ? [grades] : [],
    left: grades.map((_, step) => step),
  };
}
