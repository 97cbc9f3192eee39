"""Many solves of one problem, here or on a cluster."""

import hashlib
import itertools
import json
import os
import pathlib
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from typing import Any, Protocol

from . import _native
from ._errors import InputError
from ._problem import Path, ProblemLike, as_text, load


class Executor(Protocol):
    """A `concurrent.futures` executor or a Dask client."""

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any: ...


class Table:
    """The outcome of a sweep. `rows` has a dict for each case, and suits `pandas.DataFrame`."""

    def __init__(self, study: _native.Sweep, cases: Sequence[Mapping[str, object]], outcomes: list[str]) -> None:
        self._study, self._outcomes = study, outcomes
        ends = [json.loads(outcome) for outcome in outcomes]
        self.rows: list[dict[str, Any]] = [
            {**case, **end, "status": end["status"] or "error"} for case, end in zip(cases, ends, strict=True)
        ]

    def csv(self) -> str:
        """The table as `geolimit sweep` writes it."""
        return self._study.table(self._outcomes)

    def chart(self) -> str:
        """The brackets as an SVG document."""
        return self._study.chart(self._outcomes)

    def __repr__(self) -> str:
        return self.csv()

    def _repr_html_(self) -> str:
        return f'<div style="max-width:900px">{self.chart()}</div>'


def _failure(message: str) -> str:
    return json.dumps(
        dict.fromkeys(("status", "lower", "upper", "gap", "estimate")) | {"elements": 0, "message": message}
    )


def _solve_case(text: str, mesh: bytes | None) -> str:
    """The task that a worker runs. It needs no file of the sender's."""
    with tempfile.TemporaryDirectory() as folder:
        if mesh is not None:
            pathlib.Path(folder, "mesh.msh").write_bytes(mesh)
        problem = _native.Problem.from_toml(text, folder, None if mesh is None else "mesh.msh")
        return problem.outcome().replace(json.dumps(folder + os.sep)[1:-1], "")


def _number(text: str) -> object:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text


def _values(key: str, values: object) -> Iterable[object]:
    """A string is a range or a list, as on the command line."""
    if isinstance(values, str):
        return [_number(text) for text in _native.Sweep.values(values)]
    if not isinstance(values, Iterable):
        raise InputError(f'give `{key}` a list of values, or a range such as "10:30:5"')
    return values


def _study(
    problem: _native.Problem,
    vary: Mapping[str, Iterable[object]] | None,
    cases: Path | Iterable[Mapping[str, object]] | None,
) -> tuple[_native.Sweep, Sequence[Mapping[str, object]]]:
    if (vary is None) == (cases is None):
        raise InputError("give either `vary` or `cases`")
    if isinstance(cases, str | os.PathLike):
        study = _native.Sweep.from_csv(problem, cases)
        for warning in study.warnings():
            warnings.warn(warning, stacklevel=3)
        return study, [dict(zip(study.columns(), case, strict=True)) for case in study.cases()]
    axes = {key: _values(key, values) for key, values in (vary or {}).items()}
    grid = (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))
    listed: list[Mapping[str, object]] = list(grid if cases is None else cases)
    if not listed or any(case.keys() != listed[0].keys() for case in listed):
        raise InputError("give at least one case, and the same keys in every case")
    columns = list(listed[0])
    return _native.Sweep.listed(problem, columns, [[as_text(case[key]) for key in columns] for case in listed]), listed


def sweep(
    problem: ProblemLike,
    vary: Mapping[str, Iterable[object]] | None = None,
    *,
    cases: Path | Iterable[Mapping[str, object]] | None = None,
    executor: Executor | None = None,
    changes: Mapping[str, object] | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    allow_system_calls: bool = False,
) -> Table:
    """Solves every combination of the values in `vary`, or each of the `cases` (dicts, or a CSV file).

    Values are a list, or a string such as "10:30:5" or "1,2,5". Each case is one task for the `executor`, by
    default a thread for each core. The mesh is sent to the workers, so they need only geolimit. A case that fails,
    or whose worker is lost for good, is a row with a message.
    """
    study, listed = _study(load(problem, changes, allow_system_calls, gap=gap, time_limit=time_limit), vary, cases)
    meshes: dict[bytes, Any] = {}
    with ExitStack() as cleanup:
        if executor is None:
            executor = own = ThreadPoolExecutor(os.cpu_count())
            cleanup.callback(own.shutdown, wait=False)
        tasks: list[Any] = []
        for values in study.cases():
            try:
                case = study.problem(values)
                mesh = case.mesh()
            except InputError as error:
                tasks.append(_failure(str(error)))
                continue
            try:
                tasks.append(executor.submit(_solve_case, case.text(), _shared(executor, mesh, meshes)))
            except Exception as error:
                # A pool whose worker has died takes no more tasks, but those that it finished still count.
                tasks.append(_failure(f"{type(error).__name__}: {error}"))
                continue
            cleanup.callback(_abandon, tasks[-1])
        return Table(study, listed, [task if isinstance(task, str) else _wait_for(task) for task in tasks])


def _shared(executor: Executor, mesh: bytes | None, sent: dict[bytes, Any]) -> Any:
    """One copy of each mesh. Dask gets it once, as a task of its own, which it runs again if a worker is lost."""
    if mesh is None:
        return None
    digest = hashlib.sha256(mesh).digest()
    if digest not in sent:
        is_dask = hasattr(executor, "scatter")
        sent[digest] = executor.submit(bytes, mesh) if is_dask else mesh
    return sent[digest]


def _abandon(future: Any) -> None:
    if not future.done():
        future.cancel()


def _wait_for(future: Any) -> str:
    try:
        return str(future.result())
    except Exception as error:
        return _failure(f"{type(error).__name__}: {error}")
