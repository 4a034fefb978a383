"""Resolves the config and its scale into what each study runs on."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from reorderlab.apps.registry import APPS
from reorderlab.datasets.catalogue import paper_datasets
from reorderlab.locality.geometry import find_geometry
from reorderlab.measure.cells import bytes_per_vertex
from reorderlab.orderings.definitions import check_definition
from reorderlab.orderings.registry import ORDERINGS, canonical_ordering
from reorderlab.papers.registry import STUDIES
from reorderlab.papers.scope import Scope
from reorderlab.pipeline.config.host import Host, this_host
from reorderlab.pipeline.config.inputs import Input, catalogued, own_files
from reorderlab.pipeline.config.series import with_series
from reorderlab.pipeline.config.validation import validated
from reorderlab.runtime.errors import ReorderlabError, unknown_name
from reorderlab.runtime.locations import WORKFLOW_ROOT
from reorderlab.runtime.memory import format_bytes


def _read_config_file(name: str) -> dict[str, Any]:
    return yaml.safe_load((WORKFLOW_ROOT / "config" / name).read_bytes())


def _check_names(kind: str, names: Iterable[str], valid: Iterable[str]) -> None:
    for name in names:
        if name not in valid:
            raise unknown_name(kind, name, valid)


class Settings:
    """`settings[key]` is the user's value, or else the scale's."""

    def __init__(self, config: Mapping[str, Any], host: Host | None = None) -> None:
        self.given, self.host = validated(config), host or this_host()
        self._user = _read_config_file("config.yaml") | self.given
        scales = _read_config_file("scales.yaml")
        _check_names("scale", [self._user["scale"]], scales)
        self._scale = scales[self._user["scale"]]
        self._check_choices()

        user, host = self._user, self.host
        cpus = user.get("cpus", host.cpus)
        self.cpus: int = min(cpus, host.cores or cpus)
        self.cache_bytes = int(user.get("cache_mb", 0) * 2**20) or host.cache_bytes
        self.memory_bytes = int(user.get("memory_gb", 0) * 2**30) or host.memory_bytes
        self.heat_bytes: float = self._scale.get("race_memory_gb", math.inf) * 1e9
        self.too_costly = set(self._scale.get("too_costly", ())) - set(user.get("orderings", ()))
        # By generated model.
        self.too_costly_apps: Mapping[str, list[str]] = (
            {} if "apps" in user else self._scale.get("too_costly_apps", {})
        )
        self.vertex_bytes = bytes_per_vertex(user["precision"])
        self._skipped: dict[str, set[str]] = {}  # The studies that each note concerns.
        self.notes: list[str] = []
        if self.cpus < user.get("cpus", 0):
            self.skip(f"{cpus} threads: --cores allows only {host.cores}", *STUDIES)
        self.enough_vertices = 2 * self.cache_bytes // self.vertex_bytes  # For `copies: auto`.
        own, self.inputs = own_files(user["graphs"], self.enough_vertices)
        self._chosen = [*user.get("datasets", ()), *own]
        usual = [name for name, study in STUDIES.items() if not study.on_request]
        self.studies: list[str] = [s for s in STUDIES if s in user.get("papers", usual)]
        self.scopes = {study: self._scope(study) for study in STUDIES}
        when = self.scopes["when"] = self._with_series(self.scopes["when"])
        # These are about the real cache, and have none of the scale's budget.
        self.series = {*when.datasets, *when.by_density}

    def __getitem__(self, key: str) -> Any:
        return self._user[key] if key in self._user else self._scale[key]

    def input(self, name: str) -> Input:
        if name not in self.inputs:
            self.inputs[name] = catalogued(name)
        return self.inputs[name]

    def skip(self, note: str, *studies: str) -> None:
        self._skipped.setdefault(note, set()).update(studies)

    def skipped(self, target: str = "all") -> list[str]:
        """What a study leaves out, or for another target what the chosen studies do."""
        studies = [target] if target in STUDIES else self.studies
        return [
            note for note, concerned in self._skipped.items() if concerned.intersection(studies)
        ]

    def _check_choices(self) -> None:
        user = self._user
        _check_names("paper", user.get("papers", ()), STUDIES)
        _check_names("app", [*user.get("apps", ()), *user.get("leaderboard_apps", ())], APPS)
        find_geometry(user["simulator"].get("machine", "host"))
        for name, definition in user["own_orderings"].items():
            check_definition(name, definition)
            if name in ORDERINGS:
                raise ReorderlabError(f"config 'own_orderings': '{name}' is built in; rename yours")
        for ordering in user.get("orderings", ()):
            if "/" in ordering or ordering.startswith("file"):
                raise ReorderlabError(
                    f"config 'orderings': '{ordering}': name a map file under own_orderings"
                )
            if ordering not in ORDERINGS:
                canonical_ordering(ordering, custom=tuple(user["own_orderings"]))
        if user["lbr_samples"] and not Path(user["lbr_samples"]).is_file():
            raise ReorderlabError(f"config 'lbr_samples': {user['lbr_samples']}: no such file")
        if user["edr"] and user["edr"][0] > user["edr"][1]:
            raise ReorderlabError("config 'edr': give the lower degree first")

    def _thread_counts(self, study: str, asked: Iterable[int | str]) -> tuple[int, ...]:
        counts = {self.cpus if count == "all" else int(count) for count in asked}
        possible = tuple(sorted(count for count in counts if count <= self.cpus))
        if lacking := ", ".join(map(str, sorted(counts.difference(possible)))):
            reason = f"{lacking} threads: this run may use {self.cpus}"
            if not possible and "threads" in self._user:
                raise ReorderlabError(f"config 'threads': cannot run on {reason}")
            self.skip(reason if "threads" in self._user else f"{study} on {reason}", study)
            if "threads" not in self._user:
                return tuple(sorted({*possible, self.cpus}))
        return possible

    def _sized(self, entry: str | Mapping[str, Any]) -> str | None:
        """A dataset's name; a generated one may instead give its size in last-level caches."""
        if isinstance(entry, str):
            return entry
        each = entry.get("vertex_bytes", self.vertex_bytes)
        vertices = entry["caches"] * self.cache_bytes / each
        most = min(entry.get("at_most", math.inf), self.memory_bytes / (1000 + 4 * each))
        if vertices > most and most * each < 1.1 * self.cache_bytes:
            note = (
                f"Within this scale's budget and the memory, some graphs cannot overflow the "
                f"{format_bytes(self.cache_bytes)} cache, so their timed claims are not tested."
            )
            note += " `snakemake headline --config scale=large` would test them." * (
                "at_most" in entry
            )
            self.notes += [note] * (note not in self.notes)
            if entry.get("optional"):
                return None
        thousands = math.ceil(min(vertices, most) / 1000)
        if catalogued(f"{entry['model']}-16").stand_in:
            return f"{entry['model']}-{thousands}k"
        return f"{entry['model']}-{round(math.log2(1000 * thousands))}"

    def _names(self, entries: Iterable[str | Mapping[str, Any]]) -> list[str]:
        return [self.input(name).name for name in filter(None, map(self._sized, entries))]

    def _also(self, beside: Iterable[str]) -> list[str]:
        """Each is enlarged if it is smaller than all the graphs that it joins."""
        least, names = min(self.input(name).vertices for name in beside), []
        for graph in map(self.input, self._user.get("also", ())):
            base = self.input(graph.base or graph.name)
            copies = math.ceil(least / base.vertices)
            names.append(graph.name if graph.vertices >= least else f"{base.name}-x{copies}")
        return names

    def _graphs(self, study: str, values: Mapping[str, Any]) -> tuple[list[str], list[Any]]:
        """The graphs to measure, and those that LBR learns from."""
        if self._chosen:
            graphs = [*self._chosen, *self._user.get("also", ())]
            return graphs, values.get("own_training") or values["training"]
        if values["datasets"] == "paper":
            theirs = paper_datasets(study)
            training = [g.key for g in theirs if study == "lbr" and g.lbr_role == "train"]
            graphs = [graph.key for graph in theirs if graph.key not in training]
            return graphs + self._also(graphs), training
        graphs = self._names(values["datasets"])
        controls = self._names(values.get("no_skew", [])) if study == "dbg" else []
        return graphs + self._also(graphs) + controls, values.get("training", [])

    def above_cache(self, study: str) -> tuple[Scope, list[str]]:
        """The scale's few large graphs, and the experiments that they join."""
        values, scope = self._scale.get("above_cache"), self.scopes[study]
        if self._chosen or not values or study not in values["experiments"]:
            return scope, []
        large = replace(
            scope,
            datasets=tuple(self._names(values["datasets"])),
            thread_counts=(scope.threads,),
            apps=tuple(app for app in values["apps"] if app in (scope.apps or APPS)),
            iterations=self._user.get("iterations", values["iterations"]),
        )
        return large, values["experiments"][study]

    def _with_series(self, scope: Scope) -> Scope:
        values = self._scale["when"] | self._user.get("when", {})
        scope = replace(scope, iterations=self._user.get("iterations", values["iterations"]))
        return with_series(scope, values, self.cache_bytes / self.vertex_bytes, self.memory_bytes)

    def _scope(self, study: str) -> Scope:
        values = self._scale | self._scale.get("per_study", {}).get(study, {})
        names, training = self._graphs(study, values)
        graphs = [self.input(name) for name in dict.fromkeys(names)]
        training = self._names(self._user.get("training", training))
        tested = {*names, *(graph.base for graph in graphs)}
        flat = tuple(graph.name for graph in graphs if study == "dbg" and graph.lacks_skew)
        apps, orderings = self._user.get("apps"), self._user.get("orderings")
        return Scope(
            datasets=tuple(graph.name for graph in graphs if graph.name not in flat),
            no_skew=flat,
            training=() if self["lbr_samples"] else tuple(n for n in training if n not in tested),
            thread_counts=self._thread_counts(study, self._user.get("threads", values["threads"])),
            apps=tuple(apps) if apps else None,
            orderings=tuple(orderings) if orderings else None,
            own_orderings=tuple(self["own_orderings"]),
            leaderboard_apps=tuple(
                self._user.get("leaderboard_apps", apps or self["leaderboard_apps"])
            ),
            iterations=self["iterations"],
            max_roots=self["roots"],
            edr=tuple(self["edr"]) if self["edr"] else None,
            precision=self["precision"],
        )
