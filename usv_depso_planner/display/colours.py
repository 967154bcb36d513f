"""Colours that the picture and the RViz markers share."""

HOME, SHORE, SKIPPED = "#2f9e44", "#7d8b94", "#e03131"
_SORTIES = ("#1c63b7", "#d9480f", "#862e9c", "#087f5b", "#c2255c", "#a37800", "#0c8599", "#5c4033")


def sortie_colour(number: int) -> str:
    return _SORTIES[number % len(_SORTIES)]
