"""The arguments of `dpa`, and how it ends."""

import io
import os
import sys
from argparse import ArgumentParser
from collections.abc import Sequence

from solver.commands import actions
from solver.commands.terminal import exit_code_of
from solver.methods import methods


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="dpa", description="Solve equilibrium problems with the Double-Projection Algorithm."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    for name, purpose in (
        ("solve", "run a method; exits with 0 if solved, 1 if not, and 2 on bad input"),
        ("check", "test the assumptions of the theory"),
        ("compare", "race every method on one problem"),
        ("reproduce", "compute the paper's Table 1 and Figure 1"),
        ("gallery", "list the example problems"),
    ):
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if name in ("solve", "check", "compare"):
            command.add_argument("problem", metavar="PROBLEM", help="a problem file or a gallery name")
        command.add_argument("--json", action="store_true", help="print JSON")
    solve = commands.choices["solve"]
    solve.add_argument("--method", metavar="M", help=", ".join(methods()))
    solve.add_argument("--start", metavar="1,2", help="the first iterate")
    solve.add_argument("--beta", metavar="B", help="β, a number or a formula in k")
    solve.add_argument("--rho", metavar="R", help="ρ, likewise")
    solve.add_argument("--iterations", metavar="N", help="the most iterations to run")
    solve.add_argument("--tolerance", metavar="T", help="on the residual; 0 turns the test off")
    solve.add_argument("--trace", metavar="FILE", help="write the whole record as .csv or .json")
    return parser


def _with_negative_values(arguments: Sequence[str]) -> list[str]:
    """argparse would take the value in `--start -3,4` for an option."""
    joined: list[str] = []
    for argument in arguments:
        if joined and joined[-1] in ("--start", "--tolerance") and not argument.startswith("--"):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy console has no ‖ or ≈
    options = _parser().parse_args(_with_negative_values(sys.argv[1:] if arguments is None else arguments))

    def command() -> int:
        code = getattr(actions, options.command)(options)
        sys.stdout.flush()
        return code

    try:
        return exit_code_of(command)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit fails too
        return 1
