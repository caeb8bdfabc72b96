"""The mathematics of the DPA visualizer, without a window. Only the names listed here are public."""

from solver.analysis.assumptions import check
from solver.analysis.verdict import Status
from solver.errors import ProblemError
from solver.problems.problem import Problem, load
from solver.run import Run, solve

__all__ = ["Problem", "ProblemError", "Run", "Status", "check", "load", "solve"]
