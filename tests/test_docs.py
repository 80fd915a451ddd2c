"""The examples in the README and the docs run, and print what the page says."""

import doctest
import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "datasets" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
FIGURE = re.compile(r"!\[[^\]]*\]\(([^)]+)\)")
EXAMPLE = re.compile(r"^```(python|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if EXAMPLE.search(text_of(page)) or FIGURE.search(text_of(page))],
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_examples_run_and_draw_the_figures(page, tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for kind, code in EXAMPLE.findall(text_of(page)):
        if kind == "python":
            exec(compile(code, str(page), "exec"), namespace)
            continue
        example = doctest.DocTestParser().get_doctest(code, namespace, page.name, str(page), 0)
        runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
        assert runner.run(example, clear_globs=False).failed == 0
        namespace = example.globs
    for figure in map(Path, FIGURE.findall(text_of(page))):
        assert (tmp_path / figure.name).exists(), f"No example of this page draws {figure}."
        if request.config.getoption("--redraw"):
            shutil.copy(tmp_path / figure.name, page.parent / figure)


def test_relative_links_lead_somewhere():
    broken = [
        (page.name, target)
        for page in PAGES
        for target in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", text_of(page))
        if not (page.parent / target).exists()
    ]
    assert broken == []
