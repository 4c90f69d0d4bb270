"""Cloak designs acoustic cloaks that still work when they are built imperfectly.

`run`, `load` and `scan` drive the program and read its output. A `Problem` lives in this process,
and gives the objective, its gradient and samples to a method of your own.
"""
from .errors import InputError, RunError
from .problem import Problem
from .results import Result, Table, load
from .runs import EXAMPLES, run
from .scans import scan

__all__ = ["EXAMPLES", "InputError", "Problem", "Result", "RunError", "Table", "load", "run",
           "scan"]
