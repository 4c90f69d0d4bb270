"""Turns Python's values into the text of a parameter file."""
import os
from collections.abc import Iterable, Mapping
from typing import Optional, Union

import numpy

from .errors import InputError

FilePath = Union[str, "os.PathLike[str]"]
Settings = Optional[Mapping[str, object]]


def _is_list(value: object) -> bool:
    if isinstance(value, numpy.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes))


def value_text(value: object) -> str:
    """Returns a value as a file has it. A list gets commas, and a list of points semicolons."""
    if value is None:
        return ""
    if isinstance(value, (bool, numpy.bool_)):
        return "true" if value else "false"
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, (Mapping, set, frozenset)):
        raise InputError(f"{value!r} has no order, so it cannot be a setting's value. Use a list.")
    if isinstance(value, Iterable) and _is_list(value):
        entries = list(value)
        return ("; " if any(map(_is_list, entries)) else ", ").join(map(value_text, entries))
    return str(value)


def setting_texts(settings: Settings) -> list[str]:
    """Returns each setting in the form Section/Key=value."""
    if settings is not None and not isinstance(settings, Mapping):
        raise InputError('The settings must be a dict, as in {"Waves/Angles": 30}.')
    texts = []
    for key, value in (settings or {}).items():
        if not isinstance(key, str) or "=" in key:
            raise InputError(f'{key!r} is not the name of a setting, such as "Waves/Angles".')
        texts.append(f"{key}={value_text(value)}")
        if "\0" in texts[-1]:
            raise InputError(f"{key!r}: a setting cannot hold a zero byte.")
    return texts
