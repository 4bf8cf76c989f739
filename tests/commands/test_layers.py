"""The order of the folders, as docs/architecture.md gives it."""

import re

from support import ROOT

ARCHITECTURE = (ROOT / "docs/architecture.md").read_text()


def includes_running_back(order):
    def rank(path):
        return next((i for i, folder in enumerate(order) if path.startswith(folder)), -1)

    return [
        (str(source.relative_to(ROOT)), included)
        for own, folder in enumerate(order)
        for source in (ROOT / folder).rglob("*.?pp")
        for included in re.findall(r'#include "(.+)"', source.read_text())
        if rank(included) > own
    ]


def test_a_folder_includes_only_from_those_above_it():
    order = re.findall(r"^\| `(\w+/)` \|", ARCHITECTURE, re.MULTILINE)
    assert order[0] == "core/" and "apps/" in order
    assert includes_running_back(order) == []


def test_so_do_the_folders_of_the_pipeline():
    order = re.findall(r"^\| `(pipeline/\w+/)` \|", ARCHITECTURE, re.MULTILINE)
    assert sorted(order) == sorted(f"pipeline/{folder.name}/" for folder in (ROOT / "pipeline").iterdir())
    assert includes_running_back(order) == []
