"""The README and the docs, as they are printed."""

import re
import shlex

import pytest
from scenes import ROOT

from usv_depso_planner.cli import main

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("line", re.findall(r"^usv-depso (.*)", PAGES[0].read_text(), re.MULTILINE))
def test_the_readmes_plans_succeed(line, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(line)) == 0


def test_the_python_examples_run(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    for code in re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/command.md").read_text(), re.DOTALL
    ):
        exec(code, {})
    assert capsys.readouterr().out.splitlines()[-1] == "[0, 1, 2] 17.0 17.0"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
