"""The routes that docs/serve.md names: what each takes, and what it gives."""

import transitnet
from tests.released.pins import hold, keys, lay_inputs
from tests.web.conftest import serving

OPTIONS = {"by": "transit", "date": "2026-03-03", "period": "07:00-09:00", "method": "path"}
PLAN = {"edit": [{"action": "close", "route": "1"}]}
ABOUT = {"options": OPTIONS, "scenario": PLAN}
JOBS = {"to": "jobs", "within": 30}
ASKED = {
    "map": {"options": OPTIONS},
    "times": ABOUT | JOBS | {"origin": [171.93, -43.72]},
    "isochrones": ABOUT | {"origin": "20", "within": 30},
    "journey": ABOUT | {"origin": "20", "destination": "150"},
    "pick": ABOUT | {"route": "2"},
    "edits": ABOUT,
    "change": ABOUT | JOBS,
    "save": {"name": "cut", "scenario": PLAN},
    "scenarios": {},
    "open": {"name": "cut"},
}


def test_the_routes_take_and_give_what_they_did(tmp_path):
    lay_inputs(tmp_path)
    project = transitnet.import_network(tmp_path / "p.gpkg", tmp_path / "town" / "gtfs")
    project.set_zones(tmp_path / "town" / "zones.csv")
    found = {}
    with serving(tmp_path / "p.gpkg") as served:
        for route, body in ASKED.items():
            reply = served.request("POST", f"/api/{route}", json=body)
            assert reply.status_code == 200, (route, reply.text)
            # The manual names a reply's own keys, and these few below them.
            named = ("summary.", "views.headline", "views.values", "journey.cost", "journey.legs")
            found[f"{route}: keys"] = [
                key for key in keys(reply.json()) if "." not in key or key.startswith(named)
            ]
        text = served.post("open", name="cut").json()["text"]
        assert served.post("save", name="cut", scenario=PLAN).status_code == 409
        assert served.post("save", name="cut", scenario=PLAN, previous=text).status_code == 200
        assert "found" in served.post("pick", point=[0, 0], reach=1000).json()
        for what in ("skim", "layer", "report", "scenario"):
            assert served.post("download", what=what, origin="20", **ABOUT, **JOBS).is_success
        assert served.request("GET", "/api/progress/a").json().keys() >= {"done", "total"}
        refused = served.post("times")
        assert refused.status_code == 400 and "error" in refused.json()
    hold("web", found)
