"""A project: one network with its zones, parameters and scenarios."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import EllipsisType
from typing import TYPE_CHECKING, Any, Literal, Unpack

from transitnet.api import contents, notices, scenarios
from transitnet.api.info import info
from transitnet.api.memory import MemoryStore
from transitnet.api.options import Options, files_among, settings_in
from transitnet.api.prepared import Prepared, Snapshot, prepared
from transitnet.api.study import Study
from transitnet.errors import UsageError
from transitnet.keywords import (
    Edits,
    FileOrFrame,
    Names,
    Params,
    PathLike,
    StudyOptions,
    names_in,
    showing,
)
from transitnet.model.imported import Imported
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters, Settings
from transitnet.model.setup import Setup
from transitnet.prepare.links.stop_graph import stop_graph
from transitnet.results.result import Result, frame_of
from transitnet.results.skim import Skim
from transitnet.routers.decomposition import decompose, other_networks
from transitnet.routers.plan import Progress
from transitnet.store.loading.loader import Stored
from transitnet.store.store import Store

if TYPE_CHECKING:
    from pandas import DataFrame


class Project:
    """One network with its zones, parameters and scenarios.

    Get one from :func:`import_network`, :func:`open_project` or :func:`read_network`. It keeps
    what it has loaded, and sees every edit that anyone has committed at its next call.
    """

    def __init__(self, _source: Store | Imported, _files: Sequence[object] = ()) -> None:
        self._store = _source if isinstance(_source, Store) else MemoryStore(_source)
        given = [it for at in _files for it in (at.values() if isinstance(at, Mapping) else [at])]
        self._files = tuple(files_among(dict(enumerate(given))).values())
        """What no output may replace."""

    def __repr__(self) -> str:
        return f"<Project {self.name}>"

    def _repr_html_(self) -> str:
        return self.info()._repr_html_()

    @property
    def name(self) -> str:
        """Its file, its URL without any password, or the files that it was read from."""
        return self._store.name

    @showing(StudyOptions)
    def study(self, **options: Unpack[StudyOptions]) -> Study:
        """The network as it is now, under the commands' cost flags, written with underscores."""
        snapshot = Snapshot.of(self._store, self._files)
        if isinstance(self._store, Store):
            notices.note(self._store.advice())
        return Study(Prepared(snapshot, Options().updated(snapshot.stored, options)))

    @showing(StudyOptions)
    def skim(
        self,
        *,
        matrices: Names | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[StudyOptions],
    ) -> Skim:
        """Short for ``project.study(...).skim(matrices)``."""
        study = self.study(**options)
        return study.skim(matrices, threads=threads, scheduler=scheduler, progress=progress)

    @showing(StudyOptions)
    def write_skims(
        self,
        sets: PathLike | Mapping[str, object],
        path: PathLike,
        *,
        unreachable: float | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[StudyOptions],
    ) -> Result:
        """Short for ``project.study(...).write_skims(sets, path)``."""
        return self.study(**options).write_skims(
            sets,
            path,
            unreachable=unreachable,
            threads=threads,
            scheduler=scheduler,
            progress=progress,
        )

    @property
    def nodes(self) -> DataFrame:
        """The nodes, or the stops and stations, as a GeoDataFrame."""
        return frame_of(contents.node_layer(self._network()))

    @property
    def links(self) -> DataFrame:
        """The links as a GeoDataFrame. Those of a timetable join stops that follow each other."""
        return frame_of(contents.link_layer(self._network()))

    @property
    def routes(self) -> DataFrame:
        """The routes as a GeoDataFrame, with no rows if there are none."""
        return frame_of(contents.route_layer(self._network()), last=["long_name"])

    @property
    def zones(self) -> DataFrame:
        """The zones and their columns as a GeoDataFrame, with no rows if there are none."""
        stored = self._load()
        labels = stored.zones.labels if stored.zones else ()
        return frame_of(contents.zones_layer(stored.network, stored.zones), last=labels)

    def set_zones(
        self,
        zones: FileOrFrame | None = None,
        *,
        crs: object = None,
        id: str | None = None,
        grid: float | None = None,
        nodes: Names | None = None,
    ) -> Result:
        """Replace the zones: with a file or a data frame, square cells of metres, or nodes."""
        if sum(each is not None for each in (zones, grid, nodes)) != 1:
            raise UsageError("zones come from one place", fix="Give FILE, --grid or --nodes.")
        if zones is None and (crs is not None or id is not None):
            raise UsageError(f"--{'id' if id else 'crs'} describes a FILE", fix="Leave it out.")
        from transitnet.readers.inputs.zones import node_zones, read_zones

        stored = self._load()
        if grid is not None:
            from transitnet.readers.inputs.grid import grid_zones

            radius = Parameters().updated(stored.settings).access_radius
            made = grid_zones(stored.network, grid, radius)
        elif nodes is not None:
            made = node_zones(stored.network, names_in(nodes) or [])
        else:
            made = read_zones(zones, stored.network, crs=crs, id=id)
        self._store.save_zones(made)
        self._files += tuple(files_among({0: zones}).values())
        return contents.zones_set(self.name, made)

    @property
    def params(self) -> Settings:
        """Every parameter's value, by name."""
        return Parameters().updated(self._store.load_settings()).as_settings()

    def set_params(self, params: Params | None = None, /, **named: object) -> Result:
        """Store parameters, from a dict, a TOML file or keywords. None lifts a limit."""
        changes = settings_in({} if params is None else params) | settings_in(named)
        if specific := {name: it for name, it in changes.items() if "." in name and it is not None}:
            contents.check_names(self._network(), Parameters().updated(dict(specific)))
        stored = self._store.save_settings(changes) if changes else self._store.load_settings()
        return contents.parameters(self.name, stored)

    @property
    def scenarios(self) -> list[str]:
        """The names of the stored scenarios."""
        return list(self._store.load_scenarios())

    def add_scenario(
        self,
        name: str,
        edits: Edits,
        *,
        previous: str | None | EllipsisType = ...,
        like: str | None = None,
    ) -> Result:
        """Check a TOML file or a dict against the network, and store it under a name.

        So as not to overwrite a colleague's work, give as ``previous`` the text that you last saw
        under that name, or None if there was none. If that no longer holds, nothing is saved.
        A dict takes its comments from ``like``, the text of an earlier version.
        """
        self._files += tuple(files_among({0: edits}).values())
        return scenarios.add(self._store, name, edits, previous, like)

    def show_scenario(self, name: str) -> Result:
        """A stored scenario. ``str`` of it is its TOML."""
        return scenarios.show(self._store, name)

    def check_scenarios(self) -> Result:
        """Each stored scenario, and whether it still fits the network."""
        return scenarios.checked(self._store)

    def drop_scenario(self, name: str) -> Result:
        """Remove a scenario that no other is built on."""
        self._store.drop_scenario(name)
        return Result({"project": self.name, "name": name}, [f"Dropped {name!r}."])

    def info(self) -> Result:
        """What it holds, and whether its decomposition and saved runs are up to date."""
        return info(self.name, *self._store.load_with_results())

    def list(
        self,
        what: Literal["routes", "stops", "zones"],
        text: str | None = None,
        *,
        route: str | None = None,
    ) -> Result:
        """The ``routes``, ``stops`` or ``zones`` whose id or name holds the text.

        With a ``route``, the stops are those of its longest pattern each way, in order.
        """
        stored = self._load()
        return contents.listed(stored.network, stored.zones, what, text, route, self._files)

    def decompose(self) -> dict[str, Any]:
        """Store each mode's decomposition and elimination order, and return the compression."""
        network = self._network()
        graph = stop_graph(network)
        main = decompose(graph)
        others = {mode: (decompose(each), each) for mode, each in other_networks(network).items()}
        if isinstance(self._store, Store):
            self._store.save_decomposition(main, graph, others)
        summaries = {mode: parts.summary() for mode, (parts, _) in others.items()}
        return main.summary() | ({"others": summaries} if others else {})

    def _load(self) -> Stored:
        return self._store.load()

    def _network(self) -> Network:
        return self._load().network

    def _study(self, **options: Unpack[StudyOptions]) -> Setup:
        return prepared(self.study(**options)).setup
