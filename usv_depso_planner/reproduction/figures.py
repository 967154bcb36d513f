"""Figures 7 and 8."""

from matplotlib.figure import Figure

from ..display.colours import sortie_colour
from .experiments import ALGORITHMS, SQUARE_M, Case, Experiments, sea


def routes_and_convergence(experiments: Experiments, count: int) -> Figure:
    """The points, each algorithm's first run, and how its length fell."""
    figure = Figure(figsize=(11, 7.6), layout="constrained")
    *maps, curves = figure.subplots(2, 3).flat
    points, optimum = sea(count), experiments.optima[count]
    for axes in maps:
        axes.plot(*points.T, "k.", zorder=3)
        axes.set(xlim=(-10, SQUARE_M + 10), ylim=(-10, SQUARE_M + 10), aspect="equal")
    maps[0].set(title=f"{count} points; optimum {optimum:,.0f} m", xlabel="x, m", ylabel="y, m")
    for number, (axes, name) in enumerate(zip(maps[1:], ALGORITHMS, strict=True)):
        order, history, crossings, _ = experiments.runs[Case(count, name)][0]
        colour = sortie_colour(number)
        axes.plot(*points[[*order, order[0]]].T, color=colour, linewidth=1.2)
        axes.set_title(f"{name}: {history[-1]:,.0f} m, crossings: {crossings}")
        if len(history) > 1:
            curves.plot(history, color=colour, label=name)
        else:
            curves.axhline(history[0], color=colour, label=f"{name}, at its end")
    curves.axhline(optimum, color="black", linestyle=":", label="optimum")
    curves.set(xlabel="iteration", ylabel="shortest tour, m", title="Convergence", ylim=(0, None))
    curves.legend(frameon=False, fontsize=8)
    return figure
