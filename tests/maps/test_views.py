import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex

from tests.writers.typed import TOWN, tables
from transitnet import read_network
from transitnet.errors import UsageError
from transitnet.maps import plot
from transitnet.maps.views import selected
from transitnet.maps.views.people import People
from transitnet.maps.views.view import roughly, signed
from transitnet.model.layer import Layer


@pytest.fixture(scope="module")
def town():
    return read_network(TOWN / "gtfs").study(zones=TOWN / "zones.csv")


def words_in(picture):
    texts = [*picture.texts, *(text for axes in picture.axes for text in axes.texts)]
    return " ".join(text.get_text() for text in texts)


@pytest.mark.parametrize(
    ("gains", "said"),
    [
        ([1, -1, 0], "168,000 residents can reach more jobs, and 609,000 fewer."),
        ([1, 0, np.nan], "168,000 residents can reach more jobs, and none lose."),
        ([1, -0.1, 0], "168,000 residents can reach more jobs, and none lose that much."),
        ([0, 0, -2], "1 resident can reach fewer jobs, and none gain."),
        ([0, 0, 0], "No resident can reach more jobs, or fewer."),
    ],
)
def test_a_headline_counts_people(gains, said):
    people = People(np.array([168_412, 608_950, 1]), "resident", "residents")
    assert (
        people.split(np.array(gains), np.trunc(gains), "can reach", "more| jobs", "fewer| jobs")
        == said
    )


def test_a_comparisons_picture_has_its_figures_a_key_and_place_names(town):
    change = town.compare(town.replace(scenario=TOWN / "scenario.toml"), to="jobs", within=20)
    gain = change.summary["access"]["jobs_20"]["population"]["better"]
    words = words_in(change.plot())
    assert f"{roughly(gain)} residents can reach at least 1% more jobs within 20 minutes" in words
    assert all(each in words for each in ("Added: 7", "Changed: 6", "Market Square", "1 km"))
    assert f"{signed(change.summary['mean_change'])} weighted minutes" in words_in(
        change.plot("cost_change")
    )


def test_isochrones_pin_their_start_and_numbered_stops_are_no_landmarks(town):
    line = {"line": [[171.91, -43.72], [171.95, -43.71]], "stop_spacing": 500, "speed": 20}
    added = {"action": "add", "route": "N", "name": "Tram", "headway": 5} | line
    picture = town.isochrones((171.93, -43.72), "10,20", scenario={"edit": [added]}).plot()
    words = words_in(picture)
    assert "reached from near " in words and "Added: Tram" in words
    assert "Tram stop" not in words and "(minutes)" not in words
    assert len(picture.axes[0].collections[-1].get_offsets()) == 1


def test_a_road_with_no_name_is_listed_by_the_street_that_it_joins(tmp_path):
    roads = tables(tmp_path, links="from,to,time,name|1,2,1,High Street|2,3,1,|3,4,1,|8,9,1,")
    trips = pd.DataFrame({"origin": [*"128"], "destination": [*"249"], "trips": [3, 2, 1]})
    listed = read_network(roads).study().assign(trips).summary["busiest_links"]
    assert [it["name"] for it in listed] == [
        "High Street",
        "Unnamed road near High Street",
        "Unnamed road near High Street",
        "8 → 9",
    ]


def test_the_busiest_are_summed_over_routes(town):
    loads = town.assign(TOWN / "demand.csv")
    by_link = loads.volumes.groupby(["from", "to"]).volume.sum().sort_values(ascending=False)
    top = loads.summary["busiest_links"][0]
    assert (top["from"], top["to"]) == by_link.index[0]
    assert top["volume"] == pytest.approx(by_link.iloc[0])
    assert top["volume"] > loads.volumes.volume.max() and "," in top["routes"]
    assert top["name"] in words_in(loads.plot())
    stop = loads.stops.sort_values("boardings").iloc[-1]
    assert f"The busiest stop, {stop['name']}," in words_in(loads.plot("boardings"))


def test_congestion_is_drawn_with_its_gap(tmp_path):
    roads = tables(
        tmp_path,
        nodes="id,x,y|a,0,0|b,1,1|c,2,0",
        links="from,to,time,capacity|a,c,10,100|a,b,7,400|b,c,7,",
    )
    trips = pd.DataFrame({"origin": ["a"], "destination": ["c"], "trips": [300]})
    loads = read_network(roads).study().assign(trips, equilibrium=True)
    picture = loads.plot()
    assert "1 of 2 links is over capacity." in words_in(picture)
    assert f"a → c {loads.volumes.volume_capacity.max():.2f}" in words_in(picture) or (
        f"{loads.volumes.volume_capacity.max():.2f} a → c" in words_in(picture)
    )
    gaps = picture.axes[-1].lines[0].get_ydata()
    assert picture.axes[-1].get_yscale() == "log" and gaps[0] > 100 * gaps[-1]


@pytest.mark.parametrize("grow", [0, 0.01])
@pytest.mark.parametrize("column", ["time", "kind"])
def test_any_layer_with_places_can_be_drawn(town, grow, column):
    zones = town._router.ends.centroids
    shapes = shapely.points(zones.x[:3], zones.y[:3])
    shapes = np.append(shapely.buffer(shapes, grow) if grow else shapes, None)
    kinds = np.array(["clinic", "school", "clinic", None], dtype=object)
    layer = Layer("sites", {"time": np.array([5.0, 15, 25, 1]), "kind": kinds}, shapes)
    words = words_in(plot(town._setup, layer, column, centroids=zones, title="Three sites"))
    assert "Three sites" in words
    assert ("school" if column == "kind" else "25" if grow else "over") in words


def test_a_layer_without_places_says_so(town):
    with pytest.raises(UsageError, match="no coordinates"):
        layer = Layer("routes", {"boardings": np.ones(2)})
        plot(town._setup, layer, centroids=town._router.ends.centroids)


def test_a_selected_link_is_drawn_with_the_trips_that_use_it(tmp_path):
    roads = tables(
        tmp_path,
        nodes="id,x,y|a,0,0|b,1,1|c,2,0|d,1,2",
        links="from,to,time,name|a,b,1,Ash Road|b,c,1,Cedar Road|d,b,1,Damson Road",
    )
    trips = pd.DataFrame({"origin": ["a", "d"], "destination": ["c", "c"], "trips": [30, 500]})
    picture = read_network(roads).study().assign(trips, select_link=[("a", "b")]).plot()
    assert "30 trips use Ash Road." in words_in(picture) and "Selected: Ash Road" in words_in(
        picture
    )
    lines = [it for it in picture.axes[0].collections if isinstance(it, LineCollection)]
    bands, marked = lines[-3], lines[-1]
    assert len(bands.get_segments()) == 2 and to_hex(marked.get_color()[0]) == selected.COLOUR
