"""JSON and YAML as plain values, within the nesting limit."""

import json
import re
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np

from ...errors import InputError, shown
from ...limits import MAX_NESTING

TOO_DEEP = f"its nesting is deeper than the limit of {MAX_NESTING} levels"
_MAX_YAML_VALUES = 500_000


class Record(dict[str, Any]):
    """A YAML mapping that knows its place in the file."""

    where: str


def as_list(value: object, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{what} should be a list, not {shown(value)}")
    return value


def as_dict(value: object, what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{what} should be an object, not {shown(value)}")
    return value


def load_json(text: str) -> Any:
    try:
        document = json.loads(text, strict=False, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: it is not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("it holds a number with too many digits") from None
    brackets = re.sub(r'"[^"]*"|[^][{}"]+', "", re.sub(r"(?s)\\.", "", text))
    opens = np.isin(np.frombuffer(brackets.encode(), np.uint8), list(b"[{"))
    if np.cumsum(2 * opens.view(np.int8) - 1, dtype=np.int32).max(initial=0) > MAX_NESTING:
        raise InputError(TOO_DEEP)
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A mapping, unless a repeated key would hide a list or a mapping."""
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if isinstance(mapping.get(key), list | dict) and mapping[key] != value:
            raise InputError(f"the key {shown(key)} appears twice, with different values")
        mapping[key] = value
    return mapping


def dump_json(document: object) -> str:
    return json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def load_yaml(text: str) -> Any:
    """Records, lists and strings. Scalars stay as written, so station 010 does not become 8."""
    import yaml

    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        depth = 0
        for number, event in enumerate(yaml.parse(text, loader)):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            _check_size(depth, number)
        nodes = list(yaml.compose_all(text, loader))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"line {mark.line + 1}: " if mark else ""
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        raise InputError(f"{place}it is not valid YAML: {problem}") from None
    visits = count()
    documents = [_plain(node, 0, visits) for node in nodes if node.value]
    return documents[0] if len(documents) == 1 else documents


def _check_size(depth: int, values: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(TOO_DEEP)
    if values > _MAX_YAML_VALUES:
        raise InputError(f"with aliases written out it has over {_MAX_YAML_VALUES:,} values")


def _plain(node: Any, depth: int, visits: Iterator[int]) -> Any:
    _check_size(depth, next(visits))
    if node.id == "scalar":
        return node.value
    if node.id == "sequence":
        return [_plain(item, depth + 1, visits) for item in node.value]
    pairs = [
        (str(_plain(key, depth + 1, visits)), _plain(value, depth + 1, visits))
        for key, value in node.value
    ]
    own = _without_repeats(pairs)
    merged = own.pop("<<", [])
    record = Record()
    for base in reversed(merged if isinstance(merged, list) else [merged]):
        record.update(as_dict(base, "what << merges"))
    record.update(own)
    record.where = f"line {node.start_mark.line + 1}"
    return record
