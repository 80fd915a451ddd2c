"""The compiled route gives what the row-by-row route gives: table, warnings or refusal."""

import io
import random
import warnings

import numpy as np
import pandas as pd
import pytest

from optimalcutpoints_py import InputError, read_table
from optimalcutpoints_py.files import bulk, layout

USUAL = [
    lambda r: str(r.randrange(2)),
    lambda r: str(r.randrange(-50, 2000)),
    lambda r: repr(r.gauss(0, 1) * 10 ** r.randrange(-9, 9)),
    lambda r: f"{r.uniform(1, 900):.3f}",
    lambda r: f"{r.uniform(0, 90):.1f}",
    lambda r: r.choice(["no", "yes"]),
    lambda r: r.choice(["TRUE", "FALSE"]),
    lambda r: f"P{r.randrange(10**6)}",
    lambda r: f"Mon {r.randrange(30)} Coruña",
    lambda r: r.choice(["", "NA", "7", "12"]),
]
ODD = [
    *("", " ", "NA", "NA ", " NA", "nan", "NAN", "-nan", ".", "None", "inf", "-Infinity", "1e400"),
    *("1.000", "1,000", "1,5", "1.5", "1 000", "1_0", "0x10", "1e", "1e+", "1e 5", "+ 1", "1d5"),
    *(
        "+5",
        "-0",
        "007",
        "5.",
        ".5",
        " 5",
        "5 ",
        "5\t",
        "−4",
        "２",
        "<0.5",
        "-99",
        "-99.0",
        "9.999",
    ),
    *("9007199254740993", "18446744073709551615", "1" * 30, "1e-400", "0." + "0" * 20 + "12345"),
    *("true", "tRUE", "Total", "Mean", "1 Total", "# note", "#", "c0", "a  b", "n\u0303", "\u200b"),
    *(
        '"',
        '""',
        'a"b',
        '"a"b',
        '"a""b"',
        '"a,b;c"',
        '"a\nb"',
        ' "a"',
        '"a" ',
        "\\",
        "\x0c",
        "\xa0",
    ),
]
OPTIONS = [
    *[{}] * 6,
    {"decimal": "."},
    {"decimal": ","},
    {"na_values": [-99, "no"]},
    {"na_values": "9.999"},
    {"keep_default_na": False},
    {"header_row": 0},
]


def random_file(r):
    sep, quote = r.choice(",,,;\t| "), r.choice(["", "", '"'])
    kinds = r.choices(USUAL, k=r.randint(1, 4))
    names = [f"c{j}" for j in range(len(kinds))]
    rows = [[kind(r) for kind in kinds] for _ in range(r.choice([3, 20, 40]))]
    if sep != "," and r.random() < 0.4:
        rows = [[cell.replace(".", ",") for cell in row] for row in rows]
    rows = [[f"{quote}{cell}{quote}" for cell in row] for row in [names, *rows]]
    for _ in range(r.choice([0, 1, 1, 2])):
        r.choice(rows[1:])[r.randrange(len(kinds))] = r.choice(ODD)
    whole_rows = [names, [], [""] * len(names), ["Mean", *"123"][: len(names)], ["A note: here"]]
    if r.random() < 0.3:
        rows.insert(r.choice([0, len(rows), r.randrange(len(rows))]), r.choice(whole_rows))
    end = r.choice(["\n", "\n", "\r\n", "\r"])
    columns = r.choice([None, r.sample(names, r.randint(1, len(names)))])
    text = end.join(map(sep.join, rows)) + end * r.randrange(3)
    return text, {"columns": columns, **r.choice(OPTIONS)}


@pytest.fixture
def compare(monkeypatch):
    """Read a text by both routes, and tell whether the compiled one was really taken."""
    collected, collect = [], layout._collect
    monkeypatch.setattr(layout, "_collect", lambda *a: collected.append(1) or collect(*a))

    def outcome(text, options, smallest):
        monkeypatch.setattr(bulk, "SMALLEST", smallest)
        collected.clear()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                found = read_table(io.BytesIO(text.encode()), row_numbers=True, **options)
            except InputError as error:
                found = str(error)
        return found, [str(one.message) for one in caught]

    def both(text, **options):
        (careful, expected), (quick, said) = (outcome(text, options, n) for n in (np.inf, 0))
        assert said == expected, (text, options)
        if isinstance(careful, str) or isinstance(quick, str):
            assert str(quick) == str(careful), (text, options)
            return False
        pd.testing.assert_frame_equal(quick, careful, check_exact=True, obj=repr((text, options)))
        return not collected

    return both


@pytest.mark.slow
def test_random_files(compare, monkeypatch, seed=0, n_files=200):
    monkeypatch.setattr(layout, "HEAD_ROWS", 8)  # so that most slips lie between the two ends
    r = random.Random(seed)
    files = [random_file(r) for _ in range(n_files)]
    assert sum(compare(text, **options) for text, options in files) > n_files / 3


@pytest.mark.parametrize("cell", ODD)
def test_one_odd_cell_deep_in_a_column_of_numbers(compare, monkeypatch, cell):
    monkeypatch.setattr(layout, "HEAD_ROWS", 4)
    for sep, usual in ((",", "1.5"), ("\t", "847")):
        rows = [f"{i}{sep}{usual}\n" for i in range(20)]
        rows[6] = f"6{sep}{cell}\n"
        compare(f"id{sep}x\n" + "".join(rows))


@pytest.mark.parametrize(
    "style",
    [
        {},
        {"index": True},
        {"sep": ";", "decimal": ",", "lineterminator": "\r\n"},
        {"sep": "\t", "na_rep": "NA"},
        {"sep": " ", "na_rep": "NA"},
        {"quoting": 1},
    ],
    ids=str,
)
def test_clean_files_take_the_compiled_route_and_keep_every_digit(compare, style):
    rng = np.random.default_rng(1)
    x = rng.normal(size=300) * 10.0 ** rng.integers(-30, 12, 300)
    x[200] = np.nan
    table = pd.DataFrame({"id": [f"P{i}" for i in range(300)], "x": x, "site": "Lugo, Spain"})
    text = table.to_csv(**{"index": False} | style)
    assert compare(text) and compare(f"Study\n\n{text}\nSource:lab\n", columns=["x", "site"])
    np.testing.assert_array_equal(read_table(io.StringIO(text))["x"], x)


@pytest.mark.parametrize("columns", [None, ["a", "b"]])
@pytest.mark.parametrize(("long", "short"), [(0, 9), (1, 9), (2, 9), (9, 0), (9, 1), (9, 10)])
@pytest.mark.parametrize("extra", [",", ",7"])
def test_a_long_row_does_not_make_up_for_a_short_one(compare, columns, long, short, extra):
    rows = [f"{i},{i}.5,1" for i in range(30)]
    rows[long], rows[short] = rows[long] + extra, "4,1"
    assert not compare("\n".join(["a,b,c", *rows]), columns=columns)
