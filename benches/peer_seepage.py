"""Times the seepage through a rectangular dam, to 0.2% of its discharge, beside xslope's."""

import json
import subprocess
import sys
from functools import partial

import numpy as np
from peers import timed
from xslope.seep import solve_unsaturated

SIZE, TAILWATER, EXACT = 10.0, 2.0, 4.8
HEAD, SEEPAGE_FACE = 1, 2


def by_geolimit() -> str:
    """The whole command, with its start-up and its meshing."""
    command = [sys.argv[1], "seep", "validation/problems/rectangular_dam.toml", "--json", "--set", "analysis.gap=0.02"]
    result = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return f"{result['discharge']:.4f} | {result['exit_points'][0][1]:.3f}"


def by_xslope(cells: int, front: float) -> str:
    """On a grid of triangles. The permeability fades over a suction of `front` cells."""
    x, y = (grid.ravel() for grid in np.meshgrid(*[np.linspace(0, SIZE, cells + 1)] * 2))
    corners = [row * (cells + 1) + column for row in range(cells) for column in range(cells)]
    halves = [(0, 1, cells + 2), (0, cells + 2, cells + 1)]
    triangles = np.array([[corner + step for step in half] for corner in corners for half in halves])
    kinds = np.select([x == 0, (x == SIZE) & (y <= TAILWATER + 1e-9), x == SIZE], [HEAD, HEAD, SEEPAGE_FACE])
    heads = np.where(x == 0, SIZE, np.maximum(y, TAILWATER))
    ones = np.ones(len(triangles))
    _, _, _, inflow, seeps, has_settled, _ = solve_unsaturated(
        np.column_stack([x, y]),
        triangles,
        kinds,
        heads,
        kr0=1e-4 * ones,
        h0=-front * SIZE / cells * ones,
        k1_vals=ones,
        k2_vals=ones,
        angles=0 * ones,
    )
    exit_height = y[seeps & (kinds == SEEPAGE_FACE)].max(initial=TAILWATER)
    return f"{inflow if has_settled else np.inf:.4f} | {exit_height:.3f}"


def main() -> None:
    ours, answer = timed(by_geolimit, 5)
    print("\n### Seepage through rectangular_dam\n")
    print("| Program | Discharge | Exit height | Seconds | Ratio |\n| --- | --- | --- | --- | --- |")
    print(f"| geolimit | {answer} | {ours:.3f} | 1.0 |")
    for cells in (10, 40, 80, 160):
        runs = [timed(partial(by_xslope, cells, front), 1) for front in (0.3, 0.1, 0.03)]
        close = [run for run in runs if abs(float(run[1].split()[0]) / EXACT - 1) <= 0.002]
        if close:
            seconds, answer = min(close)
            print(f"| xslope 1.1.1, {cells} by {cells} | {answer} | {seconds:.3f} | {seconds / ours:.1f} |")


if __name__ == "__main__":
    main()
