rule report:
    input:
        reads(jobs.report),
    output:
        paths.reports,
    log:
        paths.log(paths.reports[0]),
    localrule: True
    threads: whole_machine
    params:
        **whole_run("all"),
    shell:
        "{params.python} reporting.report {params.options} &> {log:q}"


rule partial:
    """A report of what exists, with the gaps marked. It measures nothing."""
    input:
        partial_run,
    log:
        paths.log(f"{paths.scale}/partial"),
    localrule: True
    params:
        **whole_run("partial"),
    shell:
        "{params.python} reporting.partial {params.options} &> {log:q}"


rule needs:
    """Prints the download, disk and memory that `all` needs."""
    log:
        paths.log(f"{paths.scale}/needs"),
    localrule: True
    params:
        table=lambda _: preview(jobs, "all"),
    shell:
        "echo {params.table:q} | tee {log:q}"


rule check_urls:
    """Asks for every URL of the run's datasets, and downloads nothing."""
    log:
        paths.log(f"{paths.scale}/check_urls"),
    localrule: True
    params:
        **from_mirror(),
        datasets=lambda _: json.dumps([job.dataset for job in jobs.downloads()]),
    shell:
        "{params.python} downloading.check --datasets {params.datasets:q} {params.options}"
        " 2>&1 | tee {log:q}"
