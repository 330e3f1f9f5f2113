"""Every example in the README and the manual runs, and every link leads somewhere."""

import doctest
import re
import subprocess

import pytest

from tests.support.manual import blocks
from tests.support.programs import ROOT, TIDALPY

PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md"))]


def examples(page, language):
    return [block.code for block in blocks(page) if block.language == language and not block.run_by]


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page, "python")])
def test_typed_examples_run_without_a_complaint(page, tmp_path):
    typed = "\n".join([*examples(page, "python"), "print('the', 'end')\n"])
    result = subprocess.run(
        [*TIDALPY, "--out", "none"], input=typed, cwd=tmp_path, capture_output=True, encoding="utf-8"
    )
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.endswith("the end\n")


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page, "pycon")])
def test_shown_answers_are_the_real_ones(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("from tidalpy import *", names)
    test = doctest.DocTestParser().get_doctest("\n".join(examples(page, "pycon")), names, page, page, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert result.attempted
    assert not result.failed


def test_examples_left_to_other_tests_are_read_by_them():
    handed_over = {(page, block.run_by) for page in PAGES for block in blocks(page) if block.run_by}
    assert handed_over
    for page, test in handed_over:
        assert page in (ROOT / test).read_text(encoding="utf-8"), f"{test} does not read {page}"


def anchors(path):
    headings = re.findall(r"^#+ (.+)$", path.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", (ROOT / page).read_text(encoding="utf-8"), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = (ROOT / page).parent / file if file else ROOT / page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page for page in PAGES[1:] if f"]({page})" not in readme] == []
