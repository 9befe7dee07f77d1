"""Solvers by the names that scenarios and flags use."""

from collections.abc import Iterable

from policies.errors import InputError, unknown
from policies.solvers.exact import Exact
from policies.solvers.grid import VG1, VG2, Bends, GridSolver, Uniform, VariableGrid
from policies.solvers.policy import Solver

GRIDS: dict[str, type[GridSolver]] = {kind.name: kind for kind in (Uniform, VG1, VG2, Bends)}


def solver_named(text: str, also: Iterable[str] = ()) -> Solver:
    """`exact`, `uniform:G`, `bends:G`, or `vg1:G` and `vg2:G` with an optional `:TOLERANCE`."""
    name, *arguments = text.strip().split(":")
    if name == "exact":
        if arguments:
            raise InputError(f"cannot read solver {text!r}; 'exact' takes no size")
        return Exact()
    if name not in GRIDS:
        known = ["exact", *(f"{grid}:G" for grid in GRIDS), *also]
        raise InputError(unknown("solver", text, known))
    kind = GRIDS[name]
    try:
        points, tolerances = int(arguments[0]), [float(word) for word in arguments[1:]]
        if len(tolerances) > issubclass(kind, VariableGrid):
            raise ValueError
    except (IndexError, ValueError):
        raise InputError(
            f"cannot read solver {text!r}; give its number of points, as in '{name}:16'"
        ) from None
    return kind(points, *tolerances)
