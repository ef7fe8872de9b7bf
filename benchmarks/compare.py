"""Time eedi-fleet against an analyst's script, as whole processes taking turns: python -m benchmarks.compare"""

import argparse
import compileall
import os
import platform
import sys
import tempfile
from pathlib import Path

import duckdb

import eedi_fleet
from benchmarks.timing import Command, Cost, in_turns, measure

TOOL = [sys.executable, "-m", "eedi_fleet"]
LEAN = ("--direct", "--no-report")
SMALL, LARGE = 100_000, 1_000_000
N_MONTHLY_RUNS = 50


def run(name: str, *arguments: object) -> Command:
    return [*TOOL, "run", *arguments, "--workspace", f"out-{name}"]


def write_fleet(kind: str, n_ships: int) -> str:
    """In a process of its own, since a child's peak memory starts from its parent's."""
    path = f"{kind}-{n_ships}.csv"
    distinct = f"from benchmarks.fleets import write_distinct_fleet as write; write({path!r}, {n_ships})"
    measure([*TOOL, "sample", path, "--ships", n_ships] if kind == "sample" else [sys.executable, "-c", distinct])
    return path


def check_same_references() -> None:
    """The race is fair only if both did the work. Bulk carriers and tankers have the same index in both."""
    with duckdb.connect() as connection:
        connection.execute("ATTACH 'out-tool/fleet.duckdb' AS tool (READ_ONLY); USE tool")
        connection.execute("ATTACH 'script.duckdb' AS script (READ_ONLY)")
        [(n_forms, worst)] = connection.execute(
            "SELECT count(DISTINCT baseline), max(abs(reference_value / reference - 1)) "
            "FROM assessments JOIN script.verdicts USING (baseline, ship_id) "
            "WHERE phase = 0 AND ship_type IN ('bulk_carrier', 'tanker')"
        ).fetchall()
    if n_forms != 6 or worst > 1e-8:
        sys.exit(f"The tool and the script disagree: {n_forms} forms in common, references up to {worst} apart.")


def show(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def show_heading(*cells: str) -> None:
    print()
    show(*cells)
    show(*["---"] * len(cells))


def against_the_script(script: Command, repeats: int) -> None:
    show_heading("Fleet", "Ships", "Report", "Script", "eedi-fleet", "Against the script")
    lean: dict[tuple[str, int], Cost] = {}
    for kind in ("distinct", "sample"):
        for n_ships in (SMALL, LARGE):
            path = write_fleet(kind, n_ships)
            commands = {"script": [*script, path], "tool": run("tool", path, *LEAN)}
            if n_ships == SMALL:
                commands["report"] = run("report", path, "--direct")
            costs = in_turns(commands, repeats)
            if (kind, n_ships) == ("distinct", SMALL):
                check_same_references()
            lean[kind, n_ships] = costs["tool"]
            for name in list(commands)[1:]:
                ours, theirs = costs[name], costs["script"]
                show(kind, f"{n_ships:,}", "yes" if name == "report" else "no", theirs, ours, ours.against(theirs))
    show_heading("Job", "Result")
    for kind in ("distinct", "sample"):
        show(f"Ten times the ships, {kind} fleet", lean[kind, LARGE].against(lean[kind, SMALL]))


def other_jobs(script: Command, repeats: int) -> None:
    fleet = write_fleet("distinct", SMALL)
    for name, n_ships in (("demo", 5_000), ("few", 10_000), ("many", SMALL)):
        measure([*TOOL, "sample", f"{name}.csv", "--ships", n_ships, "--yearly", f"{name}-years.csv"])
    measure(run("demo", "demo.csv", "demo-years.csv", *LEAN))
    commands = {
        "script": [*script, fleet],
        "export": [*TOOL, "export", "out-export/demo.xlsx", "--workspace", "out-demo"],
        "few": run("few", "few.csv", "few-years.csv", *LEAN),
        "many": run("many", "many.csv", "many-years.csv", *LEAN),
        "direct": run("direct", fleet, *LEAN),
        "flow": run("flow", fleet, "--no-report"),
        "resamples": run("resamples", fleet, *LEAN, "--resamples", 1000),
        "query": [*TOOL, "query", "FROM phase_counts", "--workspace", "out-direct"],
    }
    costs = in_turns(commands, repeats)
    show("Ten times the ship-years", costs["many"].against(costs["few"]))
    show("The demo's xlsx export", f"{costs['export']}; {costs['export'].against(costs['script'])} of the script")
    show("Through Prefect, with its own server", f"adds {costs['flow'].seconds - costs['direct'].seconds:.1f} s")
    show("With 1,000 resamples", costs["resamples"])
    show("`query`", costs["query"])

    for _ in range(N_MONTHLY_RUNS - 1):
        measure(run("monthly", fleet, *LEAN))
    turns = in_turns({"first": run("first", fleet, *LEAN), "late": run("monthly", fleet, *LEAN)}, repeats)
    megabytes = Path("out-monthly/fleet.duckdb").stat().st_size / 1e6
    show(f"Run {N_MONTHLY_RUNS} against a first run", f"{turns['late'].against(turns['first'])}; {megabytes:,.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    analysts_script = [sys.executable, Path(__file__).with_name("script.py").absolute()]
    # An installed package has its byte code; a checkout may not.
    compileall.compile_dir(Path(eedi_fleet.__file__).parent, quiet=1)
    print(f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"PREFECT_HOME": str(Path(folder, "prefect")), "PYTHONPATH": str(Path(__file__).parents[1])}
        os.environ.pop("PREFECT_API_URL", None)
        os.chdir(folder)
        against_the_script(analysts_script, arguments.repeats)
        other_jobs(analysts_script, arguments.repeats)
