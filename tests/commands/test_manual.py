"""The manual's commands run and print what it shows, and its links lead somewhere."""

import os
import re

import pytest
from manual import comparable, with_real_output
from support import ROOT

PAGES = pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))], ids=lambda page: page.stem
)


def prose_of(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors_of(page):
    headings = re.findall(r"^#+ (.+)$", prose_of(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@PAGES
def test_each_command_prints_what_the_page_shows(page):
    shown = page.read_text()
    real = with_real_output(shown)
    if os.environ.get("ROOFYIELD_UPDATE_MANUAL") and comparable(real) != comparable(shown):
        page.write_text(real)
        pytest.skip("its output was rewritten; read the change")
    assert comparable(real) == comparable(shown)


@PAGES
def test_each_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_of(target), f"{path}#{anchor}"
