"""The report opens with the right answer, in plain words, and fits a phone."""

import base64
import json
import os
import re
import shutil
import subprocess
from html import escape
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats

from optimalcutpoints_py import __version__, load_dataset
from optimalcutpoints_py.commands import references
from optimalcutpoints_py.commands.distributions import is_skewed
from optimalcutpoints_py.commands.wording import for_a_reader
from optimalcutpoints_py.cutpoints import wording
from optimalcutpoints_py.cutpoints.control import CHOICES
from optimalcutpoints_py.cutpoints.criteria import CRITERIA

CLEAN = "x,s\n1,0\n2,0\n4,0\n3,1\n5,1\n6,1\n"
MARKER, LEVELS = "<b>$x_$ & y", ["<script>a</script>", "_$\\frac$"]
NAMED = f"--marker '{MARKER}' --status '<i>' --tag-healthy 0 --categorical-cov '<u>'"
ODD_NAMES = "\n".join(
    [f"{MARKER},<i>,<u>", *(f'{row},"{level}"' for level in LEVELS for row in CLEAN.split()[1:])]
)
PIMA = "optimalcutpoints --dataset pima --status type --tag-healthy No"
PBC = "optimalcutpoints --dataset pbc --time time --event status --tag-event 2 --tag-competing 1"
MELANOMA = "gsympoint --dataset melanoma --marker X --status group --tag-healthy 0"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.figures = set(), "", []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        attributes = dict(attributes)
        assert "href" not in attributes
        if "src" in attributes:
            svg = base64.b64decode(attributes["src"].removeprefix("data:image/svg+xml;base64,"))
            self.figures.append(" ".join(ElementTree.fromstring(svg).itertext()))

    def handle_data(self, data):
        self.text += data


def read(run, line, content=None):
    """Return the page, with the text that comes before the part for the analyst."""
    done = run(f"{line} --format html", content)
    assert done.status == 0, done.err
    page = Page(done.out.partition("<body>")[2].partition("<h2>To repeat")[0])
    page.text = " ".join(page.text.split())
    page.answer = page.text.partition("Figures")[0]
    return page


def cells(row, name):
    return "{:.3f} {:.3f} to {:.3f}".format(*row[[name, f"{name}_ll", f"{name}_ul"]])


@pytest.mark.parametrize("flag", ["", "--ci-fit"])
def test_the_answer_comes_first_with_the_textbooks_intervals(run, flag):
    page = read(run, f"optimalcutpoints ELAS {flag}")
    assert "Positive if elas ≥ 37 Of 100 subjects with the disease, about 69 test" in page.answer
    for name, hits, n in (("Sensitivity", 66, 96), ("Positive predictive value", 66, 81)):
        lower, upper = stats.binomtest(hits, n).proportion_ci()
        assert f"{name} {hits / n:.3f} {lower:.3f} to {upper:.3f}" in page.answer
    assert "was not validated" in page.answer and "R's" not in page.answer
    assert "≥ 37" in page.figures[1]


def test_a_cutoff_that_is_rs_own_is_pointed_out(run):
    assert "A cutoff is R's" in read(run, "optimalcutpoints ELAS --methods MeanPrev").answer


def test_the_bootstraps_limits_replace_the_fixed_ones_or_are_withheld(run):
    line = "optimalcutpoints ELAS --methods Youden MaxSe --bootstrap 99 --rng 1"
    row, answer = run(f"{line} --format csv").table.iloc[0], read(run, line).answer
    limits = f"{row.Se_bootstrap_ll:.3f} to {row.Se_bootstrap_ul:.3f}"
    assert f"Cutoff 37 {row.cutoff_ll:g} to {row.cutoff_ul:g}" in answer
    assert f"Sensitivity 0.688 {limits} {row.Se_out_of_bag:.3f}" in answer
    assert re.search(r"Sensitivity 1.000 0.\d+ Specificity", answer)
    assert "No interval is valid for the cutoff or its accuracy: the cutoff follows" in answer


@pytest.mark.parametrize(
    ("line", "rule", "column", "name"),
    [
        (f"{MELANOMA} --CFN 2 --seed", "X ≥ -1.213", "Sensitivity", "Sensitivity"),
        (f"{MELANOMA} --pop-prev .1 --seed", "X ≥", "PPV", "Positive predictive value"),
        (
            f"{PIMA} --marker glu --model binormal --bootstrap 39 --rng 1",
            "glu ≥",
            "Sp",
            "Specificity",
        ),
        (f"{PBC} --marker bili --horizon 1825 --ci-fit", "bili ≥ 2", "Se", "Sensitivity"),
        (
            f"{PBC} --marker albumin --direction lower --bootstrap 39 --rng 1",
            "albumin ≤",
            "corrected_hazard_ratio",
            "Corrected hazard ratio",
        ),
        (f"{PIMA} --marker glu bmi", "bmi ≥ 29.7", "Se", "glu ≥ 128"),
    ],
)
def test_every_kind_of_report_opens_with_the_numbers_of_the_csv(run, line, rule, column, name):
    row, page = run(f"{line} --format csv").table.iloc[0], read(run, line)
    assert f"Positive if {rule}" in page.answer and f"{name} {cells(row, column)}" in page.answer
    assert "--" not in page.text and "figure is left out" not in page.text
    assert page.figures


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
def test_the_prose_names_no_option_and_has_one_spelling(run):
    line = f"optimalcutpoints ELAS --methods {' '.join(CRITERIA)} --generalized-Youden --CFN 3"
    text = read(run, f"{line} --ci-fit --pop-prev .2 --no-legend --which sesp").text
    text = re.sub("|".join(map(re.escape, sorted(CRITERIA, key=len, reverse=True))), "", text)
    assert (
        re.findall(r"--\w+|\w+_\w+|\b(?:S[ep]|[PN]PV|DLR|CF[PN]|U[TF][PN]|value[A-Z]\w*)\b", text)
        == []
    )
    assert "3 for a false negative" in text and "Adjusted p-value" in text


@pytest.mark.parametrize(
    ("warning", "kept"),
    [
        ("--CFN had no effect on Youden.", ""),
        ("It is low. If so, pass --direction '>'; otherwise check it. Done.", "It is low. Done."),
        ("They are not normal; try --errors empirical.", "They are not normal."),
        (
            "The Se of 'Se' is 1. 'a. --b' is a level.",
            "The sensitivity of 'Se' is 1. 'a. --b' is a level.",
        ),
    ],
)
def test_a_warning_keeps_its_finding_and_loses_its_flags(warning, kept):
    assert for_a_reader(warning) == kept


def test_a_useless_marker_is_called_so(run):
    answer = read(run, "optimalcutpoints ELAS --direction lower").answer
    assert "below 0.5" in answer and "no better than chance" in answer


def test_only_a_skewed_marker_gets_a_logarithmic_axis(run):
    assert is_skewed(load_dataset("pancreas")["ca199"].to_numpy())
    assert not is_skewed(load_dataset("pima")["glu"].to_numpy(float))
    values = np.r_[0, 0, np.exp(np.random.default_rng(0).normal(0, 2, 60))]
    rows = [f"{value},{number % 2}" for number, value in enumerate(values)]
    page = read(run, "optimalcutpoints FILE", "\n".join(["x,s", *rows]))
    assert "logarithmic axis" in page.figures[1]


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_nothing_is_wider_than_a_phone(run, tmp_path):
    lines = ["optimalcutpoints ELAS --bootstrap 39", f"{PIMA} --marker glu ped --bootstrap 39"]
    pages = [run(f"{line} --format html").out for line in lines]
    frames = "".join(
        f'<iframe width=390 height=9999 srcdoc="{escape(page)}"></iframe>' for page in pages
    )
    script = """onload = () => document.body.textContent = JSON.stringify(Array.from(frames,
        f => [...f.document.querySelectorAll("html, .scroll")]
            .map(e => e.scrollWidth - e.clientWidth)
    ))"""
    Path("phone.html").write_text(f"<meta charset=utf-8><script>{script}</script>{frames}", "utf-8")
    flags = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync", "dump-dom"]
    flags += ["disable-background-networking", "disable-component-update"]
    flags += [f"user-data-dir={tmp_path / 'profile'}"]
    flags += ["no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["chromium", *(f"--{flag}" for flag in flags), (tmp_path / "phone.html").as_uri()]
    shown = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    assert json.loads(re.search(r"<body>(.*)</body>", shown)[1]) == [[0] * 3, [0] * 4]


@pytest.mark.parametrize(
    ("program", "n_figures", "cited"),
    [
        ("optimalcutpoints --ci-fit --bootstrap 39 --cutoffs 3", 6, "Youden WJ (1950)"),
        ("gsympoint --methods GPQ EL --B 39 --I 50", 3, "The R Journal 9(1)"),
    ],
)
def test_the_report_is_self_contained_and_names_stay_text(run, tmp_path, program, n_figures, cited):
    (tmp_path / "private").mkdir()
    (tmp_path / "private/a.csv").write_text(ODD_NAMES)
    assert run(f"{program} {NAMED} private/a.csv --output=private/a.html").status == 0
    page = Page((tmp_path / "private/a.html").read_text(encoding="utf-8"))
    assert not page.tags & {"script", "link", "b", "i", "u"}
    assert len(page.figures) == n_figures
    for name in (MARKER, *LEVELS):
        assert name in page.text and any(name in figure for figure in page.figures)
    assert cited in page.text and f"optimalcutpoints-py {__version__}" in page.text
    assert "private" not in page.text
    (seed,) = set(re.findall(r"--rng[ =](\d+)", page.text))
    assert f"--output=a.html --rng={seed}" in page.text


def test_a_figure_that_cannot_be_drawn_does_not_cost_the_report(run):
    page = Page(run("optimalcutpoints FILE --format html", CLEAN + "-1.7e308,0\n1.7e308,1\n").out)
    assert "A figure is left out" in page.text and len(page.figures) == 1


def test_the_methods_cite_only_works_that_can_be_listed():
    assert set(wording._INTERVALS) == set(CHOICES["ci_PV"])
    texts = " ".join([*wording._SOURCES.values(), *wording._INTERVALS.values()])
    assert not re.search(r"\d{4}", re.sub("|".join(references.REFERENCES), "", texts))


@pytest.mark.parametrize(
    "line",
    [
        "optimalcutpoints ELAS --methods MaxSe",
        f"{PBC} --marker bili --horizon 2000 --methods MaxSe",
    ],
)
def test_the_reports_own_limits_get_their_warnings(run, line):
    page = run(f"{line} --ci-SeSp Wald --format html").out
    assert "Too few right or wrong decisions" in page.partition("<h2>Figures")[0]


def test_a_report_warns_of_the_limits_that_it_shows_and_not_of_rs(run):
    line = "optimalcutpoints ELAS --pop-prev 0.1 --ci-fit --format html"
    assert run(line).err == ""
    assert "Transformed is used instead" in run(f"{line} --ci-PV Wald").err
