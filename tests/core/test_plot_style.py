import numpy as np
import pytest
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure

from optimalcutpoints_py import InputError
from optimalcutpoints_py.core.plot_style import plot_style


def draw(ax, style, number=0):
    return ax.plot([0, 1], [0, 1], **style.curve(ax, number))[0]


def test_curves_of_separate_calls_differ_in_colour_and_dash():
    ax = Figure().subplots()
    ax.plot([0, 1], [0, 1])  # not one of ours, so it takes no turn
    looks = []
    for _ in range(6):
        looks.append(plot_style().curve(ax))
        draw(ax, plot_style())
    assert looks[0]["linestyle"] == "-"
    assert len({look["color"] for look in looks}) == len({look["linestyle"] for look in looks}) == 6


@pytest.mark.parametrize(
    ("col", "in_r"),
    [
        (2, "#DF536B"),
        ("4", "#2297E6"),
        (9.0, "#000000"),
        ("green", "#00FF00"),
        ("Dark Blue", "#00008B"),
        ("red3", "#CD0000"),
        ("steelblue4", "#36648B"),
        ("grey40", "#666666"),
    ],
)
def test_col_has_the_meaning_that_it_has_in_r(col, in_r):
    line = draw(Figure().subplots(), plot_style(col=col))
    np.testing.assert_allclose(to_rgb(line.get_color()), to_rgb(in_r), atol=1 / 255)


def test_values_are_recycled_and_color_is_matplotlibs():
    ax = Figure().subplots()
    style = plot_style(color=["green", (1, 0, 0)], lty=[2, "dotted"], lwd=2, label="a")
    lines = [draw(ax, style, number) for number in range(3)]
    assert [to_hex(line.get_color()) for line in lines] == ["#008000", "#ff0000", "#008000"]
    assert [line.get_linestyle() for line in lines] == ["--", ":", "--"]
    assert lines[0].get_linewidth() == 2 * draw(ax, plot_style()).get_linewidth()
    assert plot_style(color=(1, 0, 0)).colours == ((1, 0, 0),)
    assert style.label(1, "b") == "a"


def test_every_symbol_and_line_type_of_r_draws():
    figure = Figure()
    ax = figure.subplots()
    for pch in [*range(26), 65, "a", "$", "%", "."]:
        ax.plot([0], [0], **plot_style(pch=pch).point())
    for lty in [*range(8), "twodash", "44", "1343", "--"]:
        draw(ax, plot_style(lty=lty))
    plot_style(main="", xlab="x").set_titles(ax)
    figure.draw_without_rendering()
    assert [ax.lines[pch].get_fillstyle() for pch in (1, 16)] == ["none", "full"]
    assert (ax.lines[17].get_marker(), ax.get_xlabel()) == ("^", "x")


@pytest.mark.parametrize(
    "bad",
    [
        {"col": "bleu"},
        {"col": -1},
        {"color": 2},
        {"lty": "wavy"},
        {"lwd": "2"},
        {"pch": 26},
        {"col": 1, "color": "red"},
    ],
)
def test_a_bad_value_is_refused_by_name(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        plot_style(**bad)
