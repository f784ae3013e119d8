"""The base of every result of a search."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from ..network.fusion import Fused
from ..options import CallRecord, documented
from ..runtime.progress import ProgressOption, Reporter, pulse
from ..runtime.threads import serial_blas
from .summary import Summary


class Stage(NamedTuple):
    """One step of a progress bar."""

    name: str
    run: Callable[[], object]


@contextmanager
def after_stages(progress: ProgressOption, task: str, stages: list[Stage]) -> Iterator[None]:
    """Run them under a bar that counts them. If there are none, it counts the steps inside."""
    reporter = Reporter(progress, task, "steps", len(stages) or None, counts_pulses=not stages)
    with reporter, serial_blas:
        for stage in stages:
            pulse(note=stage.name)
            stage.run()
            reporter.advance()
        yield


@dataclass(frozen=True, eq=False, repr=False)
class Searched(Fused):
    """It remembers the call that made it, so that its checks can search in the same way."""

    _call: CallRecord = field(default=(), kw_only=True)  # files before version 3 have none

    @documented()
    def summary(self, *, progress: ProgressOption = True) -> Summary:
        """What was done, what came out, and which checks passed, with a paragraph for a paper.

        The checks are further searches, seeded like the result. They run when first asked for.

        Returns:
            A `Summary`. Its ``checks`` are a table with advice, and ``methods`` is the paragraph.

        Examples:
            >>> import networkx as nx
            >>> alignment = gw.align(nx.path_graph(4), nx.path_graph(5))
            >>> list(alignment.summary().checks.columns)
            ['value', 'passed', 'advice']

        See Also:
            `Summary`
        """
        if "_summary" not in self.__dict__:
            with after_stages(progress, "Checks", self._stages()):
                self.__dict__["_summary"] = self._summarised()
        found: Summary = self.__dict__["_summary"]
        return found

    def _failed_checks(self) -> list[str]:
        """Their names, if `summary` has run. This never starts it."""
        summary: Summary | None = self.__dict__.get("_summary")
        return [name for name, _, passed, _ in summary._checks if not passed] if summary else []

    def _summarised(self) -> Summary:
        raise NotImplementedError

    def _stages(self) -> list[Stage]:
        """The long work of the checks, if it is known ahead. The result keeps what each finds."""
        return []

    def _record(self, call: CallRecord) -> None:
        """Only for a result that its function has not returned yet."""
        self.__dict__["_call"] = call

    @property
    def _effort(self) -> str:
        return str(dict(self._call).get("effort", "balanced"))

    @property
    def _seed(self) -> int:
        return int(dict(self._call).get("seed", 0))
