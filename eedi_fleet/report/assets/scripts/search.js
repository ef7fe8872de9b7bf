// Find a ship by name or number, and set out what the run holds on it.
const MOST_MATCHES = 8;
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/\s+/g, " ").trim();
let searchKeys;

/** Exact matches first, then those that start with the text, then those that hold it. */
function matchingShips(text) {
  searchKeys ??= everyShip.map((at) => [folded(ships.id[at]), folded(ships.name[at] ?? "")]);
  const wanted = folded(text).replace(/^imo\W*(?=\d)/, "");
  const tests = [(key) => key === wanted, (key) => key.startsWith(wanted), (key) => key.includes(wanted)];
  return wanted ? distinct(tests.flatMap((test) => everyShip.filter((at) => searchKeys[at].some(test)))) : [];
}

const searchCoverage = () =>
  everyShip.length < run.n_ships
    ? `The page holds ${partOf(everyShip.length, run.n_ships)} ships; “eedi-fleet explain” finds any of them.`
    : "";

function connectSearch(input, list, pick) {
  const close = () => list.replaceChildren();
  const option = (at) => {
    const onclick = () => (close(), (input.value = ""), pick(at));
    const type = element("small", {}, ` ${run.types[typeOf(at)].title}`);
    return element("li", {}, element("button", { type: "button", onclick }, shipLabel(at), type));
  };
  input.addEventListener("input", () => {
    if (!input.value.trim()) return close();
    const matches = matchingShips(input.value);
    const more = matches.length > MOST_MATCHES && `${number(matches.length - MOST_MATCHES)} more match.`;
    const remark = sentences(matches.length ? more : "No ship matches.", searchCoverage());
    list.replaceChildren(...matches.slice(0, MOST_MATCHES).map(option), ...(remark ? [element("li", {}, remark)] : []));
  });
  const box = list.parentElement;
  box.addEventListener("keydown", (event) => {
    const stops = [input, ...list.querySelectorAll("button")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.indexOf(event.target) + step]?.focus();
    else if (event.key === "Enter" && event.target === input) stops[1]?.click();
    else if (event.key === "Escape") (close(), input.focus());
    else return;
    event.preventDefault();
  });
  document.addEventListener("click", (event) => box.contains(event.target) || close());
}

function shipFacts(at) {
  const type = run.types[typeOf(at)];
  const facts = [
    type.title,
    known(ships.size[at]) && `${number(ships.size[at])} ${type.size_unit}`,
    known(ships.speed_kn[at]) && `${number(ships.speed_kn[at], 1)} kn`,
    known(ships.build_year[at]) && `built ${ships.build_year[at]}`,
    known(ships.own_phase[at])
      ? `bound by phase ${ships.own_phase[at]}`
      : run.assessing.length && "not known to be bound by a phase",
  ];
  return facts.filter(Boolean).join(" · ");
}

function verdictTable(at) {
  const rows = run.assessing.map((baseline) => {
    const own = PHASES.map((phase) => outcomeOf(at, baseline, phase));
    const dropped = outliersOf(baseline).includes(at) && "dropped from the fit";
    return [
      run.baselines[baseline].title,
      number(indexOf(at, baseline), 2),
      ...own.map(({ verdict, reason }) => (reason ? UNKNOWN : verdict)),
      [dropped, ...distinct(column(own, "reason"))].filter(Boolean).map(inWords).join("; "),
    ];
  });
  const headers = ["Baseline", "Index", ...PHASES.map((phase) => `Phase ${phase}`), "Remark"];
  return { title: "Its verdict in each phase, whether or not that phase binds it", headers, rows, left: [0, 6] };
}

/** How the ship stands under what the reader has chosen. */
function standing(at, { baseline, phase, year, rated_by }) {
  const outcome = baseline && outcomeOf(at, baseline, phase);
  const under = baseline && `Under ${run.baselines[baseline].words}`;
  const own = yearsOf(at).find((own) => shipYears.year[own] === year);
  const rating = rated_by && known(own) && ratingOf(own, rated_by);
  const by = rated_by && run.measured[rated_by].words;
  return sentences(
    outcome &&
      (outcome.reason
        ? `${under} it has no verdict in phase ${phase}: ${inWords(outcome.reason)}.`
        : `${under} it would ${outcome.verdict} phase ${phase}.`),
    year && !known(own) && `It has no figures for ${year}.`,
    rating &&
      (GRADES.includes(rating)
        ? `For ${year} it would be rated ${rating} by ${by}.`
        : `For ${year} it is not rated by ${by}: ${inWords(rating)}.`),
  );
}

function showShip(card, choice) {
  const { ship: id } = choice;
  const at = shipWithId(id);
  const [title, facts, fold] = ["h3", "p", "details"].map((tag) => card.querySelector(tag));
  const tables =
    at < 0 ? [] : [verdictTable(at), yearTable(at), projectionTable(at)].filter((table) => table.rows.length);
  card.hidden = !id;
  fold.hidden = !tables.length;
  title.textContent = printable(at < 0 ? `No ship here has the id “${shortened(id, 60)}”` : shipLabel(at));
  facts.textContent = printable(at < 0 ? searchCoverage() : `${shipFacts(at)}. ${standing(at, choice)}`);
  fold.replaceChildren(fold.firstElementChild, ...tables.map(tableElement));
}
