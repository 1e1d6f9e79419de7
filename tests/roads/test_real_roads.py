"""Against OSRM itself, in this process and as a server."""

import json
import pickle

import numpy as np
import pytest
from builders import assert_same_instance
from streets import BLOCK, ISLAND, ONE_WAY, needs_bindings, place, stops_table, town

import fvrptw_fast as fv

pytestmark = needs_bindings
STOPS = {"depot": (0, 0.5), "west": (ONE_WAY, 1.25), "east": (ONE_WAY, 1.75), "north": (5, 4.5)}


@pytest.fixture
def read(file, roads):
    def read_with(stops=STOPS, travel=None, **options):
        table = travel and file("travel.csv", travel)
        return fv.read(file("stops.csv", stops_table(stops)), roads=roads, travel=table, **options)

    return read_with


def said(instance):
    return "\n".join(instance.notices)


def scattered(count):
    random = np.random.default_rng(0)
    return {f"s{k}": (random.integers(18), random.uniform(0, 17)) for k in range(count)}


def test_distances_follow_the_streets_and_the_one_way_sign(read):
    instance = read()
    blocks = instance.distance / BLOCK
    assert [blocks[0, 3], blocks[1, 2], blocks[2, 1]] == pytest.approx([9, 0.5, 3.5], rel=0.01)
    assert instance.travel_time[1, 2] == pytest.approx([60 * 0.1 / 25] * 3, rel=0.02)  # 25 km/h
    assert instance.units == {"distance": "km", "time": "min"}
    assert "free-flowing" in said(instance)
    assert "estimates" not in said(instance)
    assert pickle.loads(pickle.dumps(instance)).roads == instance.roads


def test_traffic_and_spread_scale_the_times_alone(read):
    plain = read()
    slow = read(traffic=1.5, spread=(0.8, 1, 2))
    np.testing.assert_allclose(slow.travel_time, plain.travel_time * 1.5 * [0.8, 1, 2])
    np.testing.assert_array_equal(slow.distance, plain.distance)
    assert "times 1.5 for traffic" in said(slow)
    assert "certain" in said(plain)


def test_the_travel_table_counts_first(read):
    travel = "from,to,distance,low,mode,high\ndepot,west,7,1,2,9\ndepot,east,,,30,\n"
    travel += "depot,north,8,,,\nwest,north,closed,,,\n"
    plain = read(traffic=2, spread=(0.5, 1, 2))
    mixed = read(travel=travel, traffic=2, spread=(0.5, 1, 2))
    assert mixed.distance[0].tolist() == [0, 7, plain.distance[0, 2], 8]
    assert mixed.travel_time[0, 1:3].tolist() == [[1, 2, 9], [15, 30, 60]]
    assert mixed.distance[1, 3] == np.inf
    for pair in ((0, 3), (2, 1)):
        np.testing.assert_array_equal(mixed.travel_time[pair], plain.travel_time[pair])


def test_an_island_is_not_moved_to_the_mainland(read):
    instance = read(STOPS | {"isle": (ISLAND, 1)})
    (unserved,) = fv.solve(instance, iterations=10).plan.unserved
    assert (unserved.customer, unserved.cause) == ("isle", "unreachable")
    assert "cut off from the rest: 'isle'" in said(instance)


def test_no_route_is_a_closed_road(file):
    stops = file("stops.csv", stops_table(STOPS | {"isle": (ISLAND, 1)}))
    instance = fv.read(stops, roads=file("village.osm", town(6)))
    assert np.isinf(instance.distance).sum(axis=1).tolist() == [1, 1, 1, 1, 4]
    assert "no route for 8 trips, such as from 'depot' to 'isle'" in said(instance)
    assert "take a larger map" in said(instance)


def test_a_ferry_needs_both_figures(read):
    stops = STOPS | {"isle": (ISLAND, 1)}
    assert read(stops, "from,to,distance,time\ndepot,isle,2,40\n").travel_time[4, 0, 1] == 40
    with pytest.raises(fv.InputError, match="from 'depot' to 'isle', but not its distance"):
        read(stops, "from,to,time\ndepot,isle,40\n")


def test_stops_far_from_a_road_are_named(read):
    instance = read(STOPS | {"farm": (27, 3), "yard": (18, 3), "abroad": (900, 3)})
    assert "1 stop had to be moved far to reach a road" in said(instance)
    assert "'farm' (2.0 km)" in said(instance)
    assert "swapped?): 'abroad'" in said(instance)
    assert np.isfinite(instance.distance[0]).tolist() == [True] * 6 + [False]


def test_swapped_coordinates_are_refused(file, roads, cli):
    swapped = file("stops.csv", stops_table(STOPS).replace("lat,lon", "lon,lat"))
    ran = cli("solve", swapped, "--roads", roads)
    assert ran.status == 2
    assert "not swapped" in ran.err
    assert "wrong map" in ran.err


@pytest.mark.parametrize("count", [1, 101])
def test_tiles_of_any_size_give_the_same(count, file, town_map, serve):
    stops = file("stops.csv", stops_table(scattered(count)))
    whole = fv.read(stops, roads=town_map)
    for options in ([], ["--max-table-size", "22"]):
        with serve(*options) as address:
            tiled = fv.read(stops, roads=address)
        np.testing.assert_allclose(tiled.distance, whole.distance, atol=1e-3)
        np.testing.assert_allclose(tiled.travel_time, whole.travel_time, atol=1e-2)


def test_json_keeps_its_units_and_its_own_matrices(file, roads, read):
    nodes = [
        dict(zip(("id", "lat", "lon"), (k, *place(*at)), strict=True)) for k, at in STOPS.items()
    ]
    document = {
        "format": "fvrptw-instance/2",
        "units": {"distance": "m", "time": "s"},
        "vehicles": [{"capacity": 1}],
        "depot": nodes[0],
        "customers": nodes[1:],
    }
    instance = fv.read(file("a.json", json.dumps(document)), roads=roads)
    np.testing.assert_allclose(instance.distance, 1000 * read().distance)
    np.testing.assert_allclose(instance.travel_time, 60 * read().travel_time)
    timed = file("b.json", json.dumps(document | {"travel_time": [[7] * 4] * 4}))
    instance = fv.read(timed, roads=roads, spread=(1, 1, 2))
    assert instance.travel_time[0, 1].tolist() == [7, 7, 14]
    assert "travel times are all given" in said(instance)


def test_every_command_takes_roads(file, roads, cli, read, tmp_path):
    stops = file("stops.csv", stops_table(STOPS))
    options = ["--roads", roads, "--traffic", 1.2, "--spread", "0.9,1,1.5"]
    solved = cli("solve", stops, *options, "--json", "--out", tmp_path / "plan.csv").json
    assert solved["cost"] == pytest.approx(19 * BLOCK, rel=0.06)
    assert solved["run"]["read_options"]["roads"] == str(roads)
    assert (
        cli("check", stops, tmp_path / "plan.csv", *options, "--json").json["routes"]
        == solved["routes"]
    )
    swept = cli("sweep", stops, *options, "--iterations", 50, "--out", tmp_path / "s", "--json")
    assert swept.json[0]["cost"] == pytest.approx(solved["cost"])
    for name in ("week.json", "week.xlsx"):
        assert cli("convert", stops, tmp_path / name, *options).status == 0
        stored = fv.read(tmp_path / name)
        expected = read(traffic=1.2, spread=(0.9, 1, 1.5))
        np.testing.assert_allclose(stored.travel_time, expected.travel_time, rtol=1e-14)


def test_roads_take_the_place_of_a_workbooks_estimates(file, roads, read, tmp_path):
    estimated = fv.read(file("stops.csv", stops_table(STOPS)), speed=5, spread=(1, 1, 2))
    fv.write(estimated, tmp_path / "week.xlsx")
    assert_same_instance(fv.read(tmp_path / "week.xlsx", roads=roads), read(spread=(1, 1, 2)))
    assert "nothing to estimate for --speed" in said(read(speed=5))
