"""What each subcommand does. Each returns its exit code."""

from argparse import Namespace
from pathlib import Path

from solver import comparison, experiments
from solver.analysis import assumptions
from solver.analysis.findings import TITLES
from solver.analysis.verdict import Status
from solver.commands.terminal import print_json, print_table, progress_bar
from solver.errors import refusal
from solver.problems.files import gallery_names
from solver.problems.problem import load
from solver.run import diagnose
from solver.run import solve as solve_problem
from solver.trace_files import check_ending, write_trace
from solver.vectors import show_number, show_point


def solve(options: Namespace) -> int:
    problem, trace = load(options.problem), options.trace and Path(options.trace)
    if trace:
        check_ending(trace)
    with progress_bar("Solving") as progress:
        stops = {"iterations": options.iterations, "tolerance": options.tolerance}
        steps = {key: text for key in ("beta", "rho") if (text := getattr(options, key)) is not None}
        run = solve_problem(
            problem,
            options.method,
            start=options.start,
            record=bool(trace),
            progress=progress,
            **stops,
            **steps,
        )
    if trace:
        try:
            with progress_bar("Writing the trace") as progress:
                write_trace(run, trace, progress)
        except OSError as error:
            raise refusal(("trace",), f"cannot write {trace}: {error.strerror}") from None
    if options.json:
        print_json(run.as_json())
    else:
        settings = run.course.settings
        rows = {
            "method": f"{settings.method.name}, {settings.describe()}",
            "iterations": f"{run.iterations:,}",
            "reflections": f"{run.reflections:,}",
            **{
                name: point and show_point(point, 10)
                for name, point in (("x", run.x), ("z", run.z), ("x*", run.reference))
            },
            "‖z − x*‖": None if run.distance is None else show_number(run.distance, 3),
        }
        print(*filter(None, (problem.title, run.message)), sep="\n")
        print(*(f"  {name:12} {text}" for name, text in rows.items() if text), sep="\n")
        for warning in run.warnings:
            print(f"warning: {warning}")
    return 0 if run.status == Status.SOLVED else 1


def check(options: Namespace) -> int:
    problem = load(options.problem)
    with progress_bar("Checking"):
        findings = assumptions.check(problem)
    if options.json:
        print_json({key: finding.as_json() for key, finding in findings.items()})
    else:
        rows = (
            (TITLES[key], found.verdict.replace("_", " "), found.reason) for key, found in findings.items()
        )
        print_table(("Assumption", "Verdict", "Reason"), rows, problem.title)
        for note in problem.notes:
            print(f"warning: {note}")
    return 0


def compare(options: Namespace) -> int:
    problem, runs = load(options.problem), []
    for settings in comparison.every_method(problem):
        with progress_bar(settings.method.name.upper()) as progress:
            runs.append(comparison.race(problem, settings, progress))
    if options.json:
        print_json([comparison.as_json(diagnose(run)) for run in runs])
    else:
        print_table(comparison.COLUMNS, map(comparison.table_row, runs), problem.title)
        for run in runs:
            print(
                f"{run.course.settings.method.name.upper()} ({run.course.settings.describe()}): {run.message}"
            )
    return 0


def reproduce(options: Namespace) -> int:
    with progress_bar("Reproducing"):
        runs, figure = experiments.table_1(), experiments.figure_1()
    if options.json:
        print_json(experiments.report(runs, figure))
        return 0
    title = "Table 1: Example 2, stopping at a step below 0.01"
    print_table(experiments.TABLE_COLUMNS, map(experiments.table_1_row, runs), title)
    columns = figure.median, figure.distances.min(axis=0), figure.distances.max(axis=0)
    rows = (
        (str(k), *(show_number(column[k - 1], 3) for column in columns))
        for k in (1, 2, 5, 10, 20, 30, 40, 50)
    )
    print("Figure 1: ‖x^k − x*‖ on Example 3, from five seeded starts (--json gives every k)")
    print_table(("k", "Median", "Least", "Greatest"), rows)
    return 0


def gallery(options: Namespace) -> int:
    problems = {name: load(name) for name in gallery_names()}
    if options.json:
        print_json(
            [{"name": name, "title": p.title, "dimension": p.dimension} for name, p in problems.items()]
        )
    else:
        rows = ((name, str(p.dimension), p.title, p.description) for name, p in problems.items())
        print_table(("Name", "Dimension", "Title", "What it shows"), rows)
    return 0
