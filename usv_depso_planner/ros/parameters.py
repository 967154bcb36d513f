"""Groups of settings as ROS parameters.

ROS has no unset value. So an empty string stands for no text, pair or list, and 0 for no number.
Where 0 is a value, as for an angle, the empty string stands for none.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.exceptions import InvalidParameterValueException
from rclpy.parameter import Parameter

from ..errors import InputError
from ..settings import Option, Options
from .base import BaseNode

Group = TypeVar("Group", bound=Options)
Groups = dict[type[Options], Options]


class Parameters:
    """Declares the groups' fields, and keeps a checked instance of each group.

    `vet` may refuse a change with an InputError. `changed` hears the names that have changed.
    The `fixed` ones are set at the start only.
    """

    def __init__(
        self,
        node: BaseNode,
        groups: Sequence[type[Options]],
        changed: Callable[[set[str]], None],
        *,
        vet: Callable[[Groups], None] = lambda _: None,
        fixed: Sequence[str] = (),
        defaults: Mapping[str, Any] | None = None,
    ) -> None:
        self._node, self._changed, self._vet = node, changed, vet
        self._options = {name: rest for group in groups for name, *rest in group.described()}
        self._groups: Groups = {group: group() for group in groups}
        for name, (option, default) in self._options.items():
            descriptor = _descriptor(option, default, read_only=name in fixed)
            try:
                value = _ros_value(option, (defaults or {}).get(name, default))
                node.declare_parameter(name, value, descriptor)
            except InvalidParameterValueException:
                raise InputError(f"parameter {name} must be {option.expected}") from None
        self._groups = self._with([])
        node.set_parameters(
            self._widened(node.get_parameters([n for n in self._options if n not in fixed]))
        )
        node.add_on_set_parameters_callback(self._check)
        node.parameter_hook = self._set

    def __getitem__(self, group: type[Group]) -> Group:
        return self._groups[group]  # type: ignore[return-value]

    def _widened(self, parameters: list[Parameter]) -> list[Parameter]:
        """5 becomes 5.0 where that is meant."""
        for k, each in enumerate(parameters):
            option, _ = self._options.get(each.name, (None, None))
            if option and option.kind == "number" and type(each.value) is int:
                parameters[k] = Parameter(each.name, value=float(each.value))
        return parameters

    def _check(self, parameters: list[Parameter]) -> SetParametersResult:
        try:
            for each in parameters:
                if each.name in self._options and each.value is None:
                    raise InputError(f"{each.name} cannot be deleted")
            self._vet(self._with(parameters))
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def _set(self, parameters: list[Parameter], put: Callable[..., Any]) -> SetParametersResult:
        result = put(self._widened(list(parameters)))
        before, self._groups = _flat(self._groups), self._with([])
        names = {name for name, value in _flat(self._groups).items() if value != before[name]}
        if names:
            self._changed(names)
        return result

    def _with(self, changes: Iterable[Parameter]) -> Groups:
        given = {each.name: each.value for each in self._node.get_parameters(list(self._options))}
        given |= {each.name: each.value for each in changes}
        values = {
            name: _own_value(option, default, given[name])
            for name, (option, default) in self._options.items()
        }
        return {
            group: group(**{name: values[name] for name, _, _ in group.described()})
            for group in self._groups
        }


def _flat(groups: Groups) -> dict[str, Any]:
    return {name: value for group in groups.values() for name, value in vars(group).items()}


def _descriptor(option: Option, default: Any, *, read_only: bool) -> ParameterDescriptor:
    unset = f", or {0 if _is_zero_none(option) else 'empty'} for none" if default is None else ""
    descriptor = ParameterDescriptor(
        description=option.help,
        additional_constraints=option.expected + unset,
        dynamic_typing=True,
        read_only=read_only,
    )
    if default is None and not _is_zero_none(option):
        return descriptor  # rclpy would hold the empty string against a range.
    low, high = 0 if default is None else option.low, option.high
    if option.kind == "integer":
        descriptor.integer_range = [IntegerRange(from_value=int(low), to_value=int(high))]
    if option.kind == "number":
        descriptor.floating_point_range = [
            FloatingPointRange(from_value=float(low), to_value=float(high))
        ]
    return descriptor


def _is_zero_none(option: Option) -> bool:
    return option.kind in ("integer", "number") and option.low > 0


def _ros_value(option: Option, value: Any) -> Any:
    if value in (None, ()):
        return {"integer": 0, "number": 0.0}[option.kind] if _is_zero_none(option) else ""
    return list(value) if isinstance(value, tuple) else value


def _own_value(option: Option, default: Any, value: Any) -> Any:
    is_empty = value is None or (hasattr(value, "__len__") and not len(value))
    if is_empty and option.kind in ("pair", "texts"):
        return default
    if default is None and (is_empty or (_is_zero_none(option) and value == 0)):
        return None
    if option.kind == "pair" and isinstance(value, str):
        with suppress(ValueError):
            return [float(part) for part in value.split(",")]
    if option.kind == "pair" and hasattr(value, "__len__") and list(value[2:]) == [0]:
        return list(value[:2])  # robot_localization's datum, with a yaw of 0
    return value
