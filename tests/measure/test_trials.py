import time
import weakref
from itertools import pairwise

import pytest

from reorderlab.measure.cells import Technique, Workload
from reorderlab.measure.trials import rotate, sampled, thorough_costs, turns


def recorded(calls, name, seconds):
    return lambda: calls.append(name) or seconds


def test_two_entrants_take_turns_to_go_first():
    calls = []
    seconds, _ = rotate([recorded(calls, "a", 2.0), recorded(calls, "b", 1.0)], 5, 0.1)
    assert "".join(calls) == "abbaabbaab"
    assert seconds == [[2.0] * 5, [1.0] * 5]


@pytest.mark.parametrize("count", [2, 3, 6, 7, 10])
def test_each_entrant_takes_every_place_and_no_predecessor_is_favoured(count):
    rounds = [turns(count, number) for number in range(count)]
    everyone = list(range(count))
    assert all(sorted(order) == everyone for order in [*rounds, *zip(*rounds, strict=True)])
    pairs = [pair for order in rounds for pair in pairwise(order)]
    assert max(map(pairs.count, pairs)) == 1 + count % 2


def test_short_runs_repeat_equally_and_report_one_run():
    calls = []
    seconds, repeats = rotate([recorded(calls, "a", 0.5), recorded(calls, "b", 0.25)], 3, 1.0)
    assert repeats == 4
    assert "".join(calls).endswith("bbbbaaaaaaaabbbb")
    assert seconds == [[0.5] * 3, [0.25] * 3]


def samples_of(monkeypatch, first):
    """Of a step whose first run takes that long, and whose later ones take 1, 2 and 3 seconds."""
    monkeypatch.setattr(time, "perf_counter", [first, 0.0].pop)
    return sampled([("d", 3.0), ("c", 2.0), ("b", 1.0), ("a", first)].pop)


def test_a_steps_first_run_is_discarded_unless_it_is_too_long_to_repeat(monkeypatch):
    assert samples_of(monkeypatch, 0.05) == ("d", [1.0, 2.0, 3.0])
    with thorough_costs():
        assert samples_of(monkeypatch, 4.0) == ("d", [1.0, 2.0, 3.0])
        assert samples_of(monkeypatch, 6.0) == ("a", [6.0])
    assert samples_of(monkeypatch, 4.0) == ("a", [4.0])


def test_a_repeated_step_holds_one_result_at_a_time():
    earlier, alive = [], []

    def step():
        alive.append(sum(made() is not None for made in earlier))
        earlier.append(weakref.ref(result := set()))
        return result, 1.0

    with thorough_costs():
        sampled(step)
    assert alive == [0, 0, 0, 0]


def test_a_workload_and_a_technique_are_recovered_from_their_text():
    workload = Workload("my.el", "bc", 12, "kept", "records", roots=16)
    technique = Technique("gorder+dbg:degree=in", "radar:hubs=all")
    assert (Workload.parse(str(workload)), Technique.parse(str(technique))) == (workload, technique)


def test_only_single_precision_changes_a_workloads_text():
    double, single = Workload("g", "pr", 2), Workload("g", "pr", 2, precision="single")
    assert str(double) == "g/pr/t2:layout=csr:lists=sorted" != str(single)
    assert [Workload.parse(str(each)) for each in (double, single)] == [double, single]
