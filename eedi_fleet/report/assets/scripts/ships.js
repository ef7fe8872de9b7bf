// The ships that the page holds, as parallel lists. `at` is a ship's place in them.
const ships = embedded("ship-data");
const everyShip = ships.id.map((_, at) => at);
const placeOfNumber = new Map(ships.ship_no.map((shipNo, at) => [shipNo, at]));

// A browser moves this many SVG points with ease.
const MOST_POINTS = 4000;

const typeNames = Object.keys(run.types);
const typeOf = (at) => typeNames[ships.type_no[at]];
const shipWithId = (id) => (id ? ships.id.indexOf(id) : -1);

function shipLabel(at) {
  const [id, name] = [ships.id[at], ships.name[at]];
  return name && name !== id ? `${shortened(name, 60)} (${shortened(id, 40)})` : shortened(id, 60);
}

/** The value that the baseline judges. IMO's lines take a ro-ro ship's corrected index. */
function indexOf(at, baseline, corrected = run.baselines[baseline].origin === "imo") {
  const indexNo = run.baselines[baseline].index_no;
  return (corrected ? ships[`corrected_${indexNo}`]?.[at] : null) ?? ships[`value_${indexNo}`][at];
}

const outcomes = new Map(views.outcomes.map((row) => [row.outcome, row]));
const patterns = new Map(ships.patterns.map(({ pattern_no, outcomes }) => [pattern_no, outcomes]));

function outcomeOf(at, baseline, phase) {
  return outcomes.get(patterns.get(ships.pattern_no[at])[PHASES.length * run.baselines[baseline].baseline_no + phase]);
}

/** The places of the ships that a fit dropped, the farthest first. */
const outliersOf = (baseline) => (ships.outliers?.[baseline] ?? []).map((shipNo) => placeOfNumber.get(shipNo));

/** Even steps through a list. */
function evenly(items, most) {
  return items.length <= most ? items : items.filter((_, at) => (at * most) % items.length < most);
}

/** The ships to draw, and a sentence if they are not all `nShips`. Outliers come first, but alone they would draw a hollow. */
function thinned(members, outliers, nShips) {
  const present = new Set(members);
  const dropped = outliers.filter((at) => present.has(at));
  const first = new Set(members.length > MOST_POINTS ? dropped.slice(0, MOST_POINTS / 4) : dropped);
  const marked = new Set(dropped);
  const others = members.filter((at) => !marked.has(at));
  const drawn = [...evenly(others, MOST_POINTS - first.size), ...first];
  const how = first.size ? `: the ${number(first.size)} farthest outliers, which widen the scatter, and others` : ",";
  const note = `Thinned to ${partOf(drawn.length, nShips)} ships${how} evenly spaced by size. Curves and counts use all.`;
  return { drawn, outliers: [...first], note: drawn.length < nShips ? note : "" };
}

/** A diamond on the ship that the reader looked for. */
function shipMark(at, x, y) {
  const marker = { symbol: "diamond", size: 14, color: "#ffe94d", line: { color: INK, width: 2 } };
  return { ...points(shortened(shipLabel(at), 44), [x], [y], [shipLabel(at)], marker), meta: "marked" };
}
