"""The jobs that turn records into tables, artifacts and the report, and what each target is."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from reorderlab.apps.registry import APPS
from reorderlab.papers.registry import STUDIES
from reorderlab.pipeline.planning import code
from reorderlab.pipeline.planning.job import Job, with_earlier
from reorderlab.pipeline.planning.jobs import Jobs, once
from reorderlab.pipeline.planning.narrowing import NARROW_TARGETS

_SHOWN_SETTINGS = ("scale", "trials", "iterations", "roots", "shrink_caches")


class Targets(Jobs):
    def _described(self, study: str, dataset: str, role: str) -> dict[str, Any]:
        graph = self.settings.input(dataset)
        facts = {key: getattr(graph, key) for key in ("kind", "host", "credit", "stand_in")}
        if not (graph.generated or graph.file):
            facts["receipt"] = self.paths.download(graph.base or dataset)
        return {"role": role, "paper_name": graph.paper_names.get(study, ""), **facts}

    def records(self, study: str, experiment: str) -> dict[str, dict[Job, dict[str, Any]]]:
        """By kind: an experiment's records, and the label of each part that it uses."""
        asked = self.plan.experiment(study, experiment)
        is_counted = not asked.machine and experiment in self.plan.experiments[study]
        found: dict[str, dict[Job, dict[str, Any]]] = defaultdict(lambda: defaultdict(dict))
        for name, role in asked.datasets.items():
            found["datasets"][self.graph_metrics(name)][name] = self._described(study, name, role)
        for cell, label in asked.cells.items():
            found["timed"][self.race(self.plan.home(study, experiment, cell))][str(cell)] = label
        for probe, label in asked.probes.items():
            home = self.plan.home(study, experiment, probe)
            if is_counted:  # No claim reads the counters.
                found["counted"][self.count(home)][str(probe)] = label
            found["simulated"][self.simulate(home)][str(probe)] = label
        for (name, ordering), label in asked.arrangements.items():
            found["arranged"][self.order_metrics(name)][f"{name}/{ordering}"] = label
        return found

    @once
    def tidy(self, study: str, experiment: str) -> Job:
        records = self.records(study, experiment)
        manifest = {kind: {job.output: of[job] for job in of} for kind, of in records.items()}
        after = [job for jobs in records.values() for job in jobs]
        output = self.paths.tables(study, experiment)
        arguments = {"manifest": manifest, "gaps": self.settings.scopes[study].gaps or None}
        return self.job([output], arguments, code.step_code("tidying"), after)

    def _enough_for(self, target: str, study: str, experiment: str) -> Job:
        """What a wider target has measured is not measured again."""
        tables = {name: self.tidy(study, name) for name in self.plan.versions(study, experiment)}
        own = f"{experiment}.{target}"
        return next(job for name, job in tables.items() if name == own or job.is_current)

    def drawing(self, study: str, name: str, *, partial: bool = False) -> dict[str, Any]:
        experiments = next(a for a in STUDIES[study].artifacts if a.name == name).experiments
        return {
            "study": study,
            "name": name,
            "tables": [self.paths.tables(study, e, partial=partial) for e in experiments.split()],
            "stem": self.paths.artifact(study, name, partial=partial),
            "caption": self.paths.caption(study, name, partial=partial),
        }

    @once
    def draw(self, artifact: str) -> Job:
        study, name = artifact.split("/")
        declared = next(found for found in STUDIES[study].artifacts if found.name == name)
        arguments = self.drawing(study, name)
        outputs = [arguments["caption"], *(arguments["stem"] + end for end in declared.suffixes)]
        made_by = code.step_code("drawing", STUDIES[study].module_of(declared))
        made_by += code.files_code("papers/*.yaml") + code.digest([*APPS.values()])
        after = [self.tidy(study, experiment) for experiment in declared.experiments.split()]
        return self.job(outputs, arguments, made_by, after)

    def study(self, study: str) -> list[Job]:
        tables = [self.tidy(study, experiment) for experiment in self.plan.experiments[study]]
        return tables + [self.draw(f"{study}/{a.name}") for a in STUDIES[study].artifacts]

    def run_summary(self) -> dict[str, Any]:
        shown = {key: self.settings[key] for key in _SHOWN_SETTINGS}
        return shown | {"skipped": self.settings.skipped(), "notes": self.settings.notes}

    @once
    def report(self) -> Job:
        claims = [study.claims_module for study in STUDIES.values() if study.claims]
        made_by = code.step_code("reporting", *claims)
        made_by += code.files_code("papers/*.yaml", "report/*.html", "report/*.css")
        after = [job for study in self.settings.studies for job in self.study(study)]
        return self.job(self.paths.reports, self.run_summary(), made_by, after)

    def report_of_part(self) -> Job:
        """The same report, made by a target that does not ask for all that it can show."""
        return replace(self.report(), outputs=[self.paths.reported("any")])

    def target(self, name: str) -> list[Job]:
        """Records are named too, or a missing one would go unnoticed."""
        if name in NARROW_TARGETS:
            jobs = [self._enough_for(name, *pair) for pair in self.plan.narrowed[name]]
        else:
            jobs = self.study(name) if name in STUDIES else list(self.report().after)
        return list(dict.fromkeys([*jobs, *(earlier for job in jobs for earlier in job.after)]))

    def downloads(self) -> list[Job]:
        jobs = with_earlier(self.target("all"))
        return [job for job in jobs if job.output == self.paths.download(job.dataset)]

    def files(self, jobs: Iterable[Job]) -> list[str]:
        """With the marks of what is best compiled first; no job waits for those."""
        jobs = list(jobs)
        parts = sorted({part for job in with_earlier(jobs) for part in job.compiles})
        return [*map(self.paths.compiled, parts), *(path for job in jobs for path in job.outputs)]
