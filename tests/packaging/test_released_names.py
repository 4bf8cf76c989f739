"""The Python names that a release published are still there, and take the same arguments.

To pin a new release, run this file with the path of its python.json.
"""

import dataclasses
import inspect
import json
import sys
import typing
from pathlib import Path

import pytest
import roofyield
import roofyield.dask

PINS = sorted(Path(__file__).resolve().parents[1].glob("released/*/python.json"))


def members_of(value):
    """A class's fields, or a function's positional parameters in order and then its keywords."""
    if inspect.isclass(value):
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else []
        return {"in_order": [field.name for field in fields], "keywords": []}
    members = {"in_order": [], "keywords": []}
    for name, parameter in inspect.signature(value).parameters.items():
        if parameter.kind == parameter.VAR_KEYWORD:
            members["keywords"] += typing.get_args(parameter.annotation)[0].__annotations__
        else:
            members["keywords" if parameter.kind == parameter.KEYWORD_ONLY else "in_order"].append(name)
    return members


def public_names():
    modules = (roofyield, roofyield.dask)
    return {f"{one.__name__}.{name}": members_of(getattr(one, name)) for one in modules for name in one.__all__}


@pytest.mark.parametrize("path", PINS, ids=lambda path: path.parent.name)
def test_no_name_or_argument_has_gone(path):
    today = public_names()
    for name, members in json.loads(path.read_text()).items():
        assert today[name]["in_order"][: len(members["in_order"])] == members["in_order"], name
        assert set(members["keywords"]) <= {*today[name]["keywords"], *today[name]["in_order"]}, name


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(json.dumps(public_names(), indent=2) + "\n")
