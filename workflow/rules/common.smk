import json
import math
import re
import shlex
import sys
from pathlib import Path

from snakemake.logging import logger

from reorderlab.papers.registry import STUDIES
from reorderlab.papers.study import FIGURE_SUFFIXES, TABLE_SUFFIXES
from reorderlab.pipeline import session
from reorderlab.pipeline.config.host import PLANNED_FOR, planned_host
from reorderlab.pipeline.config.settings import Settings
from reorderlab.pipeline.paths import file_name
from reorderlab.pipeline.planning.job import newest_file, with_earlier
from reorderlab.pipeline.planning.jobs import BY_DEGREE
from reorderlab.pipeline.planning.narrowing import NARROW_TARGETS
from reorderlab.pipeline.planning.needs import mean_seconds, preview, shortfall
from reorderlab.pipeline.planning.plan import Plan
from reorderlab.pipeline.planning.targets import Targets
from reorderlab.report.closing import closing_lines
from reorderlab.runtime.errors import ReorderlabError
from reorderlab.runtime.startup import collect_less

PYTHON = f"{shlex.quote(sys.executable)} -P -m reorderlab.pipeline"
LARGE_ARCS = 20_000_000
ALONE = {"slurm_extra": "'--exclusive'"}

collect_less()
try:
    session.check_encoding(config)
    settings = Settings(config, planned_host(workflow.resource_settings.cores))
    jobs = Targets(Plan(settings))
    jobs.report()
except ReorderlabError as error:
    sys.exit(f"error: {error}")

paths = jobs.paths
asked = {}  # The jobs of each target that this run makes.
session.end_without_timers()
shell.prefix("set -euo pipefail; exec ")  # Or bash would print a killed job's whole command.


envvars:
    PLANNED_FOR,


# With a limit of one `turn`, the jobs of a group on a cluster run one after another.
resource_scopes:
    turn="local",


wildcard_constraints:
    dataset="[^/]+",
    form="plain|weighted|symmetric",
    ordering="[^/]+",
    study="|".join(STUDIES),
    experiment="[^/]+",


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def unless(is_current):
    """An input that makes a job rerun, unless the results folder shows that it need not."""
    if is_current or not workflow.is_main_process:
        return ancient(newest_file(renew=False))
    return newest_file(renew=True)


def limit_memory():
    """Local jobs share this machine's memory. Only once the DAG is begun is the executor known."""
    if workflow.local_exec and "mem_mb" not in workflow.global_resources:
        workflow.register_resource("mem_mb", settings.memory_bytes // 10**6)


def reads(job_of):
    def files(wildcards):
        limit_memory()
        job = job_of(**wildcards)
        return [*job.inputs, unless(job.is_stamped())]

    return files


def runs(job_of):
    """Snakemake watches the fingerprint. It ignores the others, because they take `output`."""
    return {
        "fingerprint": lambda wildcards: job_of(**wildcards).fingerprint,
        "python": lambda wildcards, output: PYTHON,
        "options": lambda wildcards, output: job_of(**wildcards).options,
    }


def takes(job_of):
    """Memory and time from the graph's size, and more on each retry."""

    limit = settings["max_runtime"] or math.inf

    def mem_mb(wildcards, attempt):
        return math.ceil(jobs.memory_for(job_of(**wildcards)) * (attempt + 1) / 2e6)

    return {
        "mem_mb": mem_mb,
        "runtime": lambda wildcards, attempt: job_of(**wildcards).cost.minutes_allowed(
            attempt, limit
        ),
        "seconds": lambda wildcards: round(job_of(**wildcards).cost.seconds),
        "turn": 1,
    }


def if_small(job_of, stage):
    """The job's group, under a profile that lets a group's jobs take turns."""
    if "turn" not in workflow.global_resources:
        return None
    return lambda wildcards: stage if job_of(**wildcards).cost.is_small else None


def whole_machine(_):
    """Nothing else is scheduled beside a job that takes every core."""
    return workflow.cores if workflow.local_exec else settings.cpus


def threads_by_size(wildcards):
    """Untimed jobs on a large graph take every CPU; those on small ones run side by side."""
    return settings.cpus if settings.input(wildcards.dataset).arcs >= LARGE_ARCS else 1


def scratch(path):
    return directory(path) if settings["keep_graphs"] else temp(directory(path))


def target(name):
    """A target's files. Snakemake asks only if the run wants them, so this also says what it needs."""

    def files(_):
        if name not in asked and workflow.is_main_process:
            asked[name] = jobs.target(name)
            if not all(job.is_current for job in asked[name]):
                forecasts = {"mean_seconds": mean_seconds(asked[name])}  # For the console.
                logger.warning(preview(jobs, name), extra=forecasts)
            elif jobs.report_of_part().is_stamped() and Path(paths.reports[0]).exists():
                logger.warning(f"Report: {paths.reports[0]}")
        return jobs.files(jobs.target(name))

    return files


def downloads(_):
    asked["download"] = jobs.downloads()
    return [job.output for job in asked["download"]]


def report_is_current(_):
    is_there = all(Path(file).exists() for file in paths.reports)
    return unless(is_there and jobs.report_of_part().is_stamped())


def whole_run(name):
    """The params of a step that needs the whole plan."""
    given = ["--config", json.dumps(settings.given), "--host", json.dumps(settings.host)]
    options = shlex.join([*given, *(["--target", name] if name != "partial" else [])])
    return {"python": lambda _, output: PYTHON, "options": lambda _, output: options}


def partial_run(_):
    asked["partial"] = []
    return []


def from_mirror():
    """Where a file comes from is no reason to fetch it again."""
    given = [
        "--mirror",
        settings["mirror"] or "",
        "--mirror-only",
        json.dumps(settings["mirror_only"]),
    ]
    return {"python": lambda _, output: PYTHON, "options": lambda _, output: shlex.join(given)}


onstart:
    try:
        wanted = [job for name in asked for job in asked[name]]
        if reason := shortfall(jobs, wanted, local=workflow.local_exec):
            raise ReorderlabError(reason)
        session.lock_results(paths.root)
    except ReorderlabError as error:
        sys.exit(f"error: {error}")


onsuccess:
    if workflow.touch:  # The user vouches for what exists.
        for job in with_earlier([jobs.report_of_part(), jobs.report()]):
            if Path(job.output).exists():
                job.write_stamp()
    elif asked.keys() - {"download"}:
        logger.warning("\n".join([*settings.notes, *closing_lines(paths.scale)]))


onerror:
    logger.warning(
        "The run is incomplete. Run it again to finish, or name the target `partial`, with the "
        "same options, for a report of what exists."
    )
