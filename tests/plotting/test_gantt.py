import numpy as np
import pytest
from matplotlib.colors import to_hex

from moarchive.plotting import gantt
from moarchive.problems import FlowShop

SHOP = FlowShop(
    [[300, 1], [100, 400]], due=[900, -5], names=["a", "$b^$"], machines=["cut", "weld"]
)


def test_each_operation_is_a_bar_in_the_colour_of_its_job():
    ax = gantt(SHOP, [1, 0])
    bars = ax.collections[0]
    boxes = [path.get_extents() for path in bars.get_paths()]
    spans = [(box.x0, box.x1, round(box.intervaly.mean())) for box in boxes]
    assert spans == [(100, 400, 0), (500, 501, 1), (0, 100, 0), (100, 500, 1)]
    colours = list(map(to_hex, bars.get_facecolor()))
    assert colours[0] == colours[1] != colours[2] == colours[3]
    assert [label.get_text() for label in ax.get_yticklabels()] == ["cut", "weld", "due"]
    assert ax.get_title() == "makespan 501, flowtime 1,001"


def test_names_stand_where_there_is_room_and_late_jobs_are_counted():
    ax = gantt(SHOP, [1, 0])
    texts = [text.get_text() for text in ax.texts]
    assert texts == ["late jobs: 1 of 2", "a", r"\$b^\$", r"\$b^\$"]
    ax.figure.draw_without_rendering()


def test_colours_of_ones_own_go_by_job():
    bars = gantt(SHOP, [1, 0], facecolor=["red", "blue"]).collections[0]
    assert list(map(to_hex, bars.get_facecolor())) == ["#ff0000"] * 2 + ["#0000ff"] * 2


@pytest.mark.parametrize("problem", [FlowShop([[0]], due=[0]), FlowShop.generate(400, 35, seed=1)])
def test_the_smallest_and_a_large_schedule(problem):
    ax = gantt(problem, np.arange(problem.n_jobs))
    assert len(ax.collections[0].get_paths()) == problem.times.size
    ax.figure.draw_without_rendering()


def test_what_is_refused():
    with pytest.raises(TypeError, match="must be a FlowShop"):
        gantt([[1, 2]], [0])
    with pytest.raises(ValueError, match="distinct integers"):
        gantt(SHOP, [1, 1])
