"""What is done of each line."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ...chart.lines import whole_runs
from ...model import Mission, Run, SkippedRun

Span = tuple[float, float]
"""Metres from a line's first vertex, the lesser first."""
SLIVER_M = 0.1
"""No more than this is left by rounding, or by another datum."""


@dataclass(frozen=True)
class Stretches:
    """Whatever is neither sailed nor given up is open, even if the chart cuts it out for now."""

    sailed: Mapping[int, tuple[Span, ...]] = field(default_factory=dict)
    """By the index of the line. In order, and apart from each other."""
    given_up: tuple[SkippedRun, ...] = ()
    begun: Run | None = None
    """The rest of the run that the boat was last on."""

    def __bool__(self) -> bool:
        return bool(self.sailed or self.given_up)

    def open_parts(self, run: Run) -> list[Run]:
        """In the run's order and direction."""
        lost = (span_of(each) for each, _ in self.given_up if each.line == run.line)
        return outside(run, [*self.sailed.get(run.line, ()), *lost])

    def left(self, mission: Mission) -> list[Run]:
        """The mission has to have the datum that its lines need."""
        return [part for run in whole_runs(mission) for part in self.open_parts(run)]

    def with_sailed(self, run: Run) -> Stretches:
        spans = _merged([*self.sailed.get(run.line, ()), span_of(run)])
        return replace(self, sailed={**self.sailed, run.line: spans})

    def with_given_up(self, run: Run, reason: str) -> Stretches:
        lost = (SkippedRun(Run(run.line, *span_of(part)), reason) for part in self.open_parts(run))
        return replace(self, given_up=(*self.given_up, *lost))

    def with_all_of(self, other: Stretches) -> Stretches:
        both = replace(self, begun=self.begun or other.begun)
        for run in other.sailed_runs():
            both = both.with_sailed(run)
        for run, reason in other.given_up:
            both = both.with_given_up(run, reason)
        return both

    def sailed_runs(self) -> list[Run]:
        return [Run(line, *span) for line, spans in sorted(self.sailed.items()) for span in spans]

    def renumbered(self, new: Mapping[int, int]) -> Stretches:
        """Without the lines that have no new index."""
        begun = self.begun
        return Stretches(
            {new[line]: spans for line, spans in self.sailed.items() if line in new},
            tuple(
                SkippedRun(run._replace(line=new[run.line]), reason)
                for run, reason in self.given_up
                if run.line in new
            ),
            begun._replace(line=new[begun.line]) if begun and begun.line in new else None,
        )

    def data(self, mission: Mission) -> list[dict[str, Any]]:
        """As the report gives it."""

        def ends(span: Span) -> dict[str, Any]:
            return {"start_m": round(span[0], 2), "end_m": round(span[1], 2)}

        lines: list[dict[str, Any]] = [
            {"name": line.name, "sailed": [*map(ends, self.sailed.get(k, ()))], "given_up": []}
            for k, line in enumerate(mission.lines)
        ]
        for run, reason in self.given_up:
            lines[run.line]["given_up"].append(ends(span_of(run)) | {"reason": reason})
        return lines


def span_of(run: Run) -> Span:
    return min(run.start_m, run.end_m), max(run.start_m, run.end_m)


def overlaps(one: Run, other: Run) -> bool:
    (low, high), (start, end) = span_of(one), span_of(other)
    return one.line == other.line and min(high, end) > max(low, start)


def outside(run: Run, spans: Iterable[Span]) -> list[Run]:
    """The parts of a run that no span covers, in its order and direction."""
    (low, high), parts = span_of(run), []
    for start, end in [*sorted(spans), (high, high)]:
        if min(start, high) - low > SLIVER_M:
            parts.append(Run(run.line, low, min(start, high)))
        low = max(low, end)
    return parts if run.is_forward else [part.reversed() for part in reversed(parts)]


def _merged(spans: Iterable[Span]) -> tuple[Span, ...]:
    merged: list[Span] = []
    for low, high in sorted(spans):
        if merged and low <= merged[-1][1] + SLIVER_M:
            merged[-1] = merged[-1][0], max(merged[-1][1], high)
        else:
            merged.append((low, high))
    return tuple(merged)
