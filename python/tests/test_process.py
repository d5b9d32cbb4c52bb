import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import webheom
from numpy.testing import assert_array_equal
from webheom import _engine


def engines():
    return [engine.process for engine in _engine._all]


def is_running(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    # A process that nobody has waited for yet is listed, but has ended.
    status = Path(f"/proc/{pid}/stat")
    return not (status.exists() and status.read_text().rpartition(") ")[2].startswith("Z"))


def test_one_process_serves_every_call(job):
    webheom.shutdown()
    webheom.run(job)
    first = engines()
    webheom.plan(job)
    assert engines() == first
    assert len(first) == 1
    webheom.shutdown()
    assert not is_running(first[0].pid)


def test_a_crash_costs_one_call_at_most(job, endless):
    expected = webheom.run(job).rho
    for process in engines():
        process.kill()
    assert_array_equal(webheom.run(job).rho, expected)
    with pytest.raises(webheom.RunError, match="ended in the middle"):
        webheom.run(endless, threads=1, progress=lambda _: [process.kill() for process in engines()])
    assert_array_equal(webheom.run(job).rho, expected)


def test_ctrl_c_stops_the_run_and_keeps_what_it_had(job, endless, monkeypatch):
    monkeypatch.setattr(_engine, "STOP_SECONDS", 60)
    with pytest.raises(KeyboardInterrupt) as caught:
        webheom.run(endless, threads=1, progress=lambda now: now.fraction > 0 and signal.raise_signal(signal.SIGINT))
    assert caught.value.partial.run.converged is False
    assert caught.value.partial.populations[0, 0] == 1
    assert webheom.run(job).run.ados == 35


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_have_engines_of_their_own(job, method):
    expected = webheom.run(job).rho
    with multiprocessing.get_context(method).Pool(2) as pool:
        for result in pool.map(webheom.run, [job] * 4):
            assert_array_equal(result.rho, expected)
        with pytest.raises(webheom.InputError, match="temperature"):
            pool.apply(webheom.run, [{**job, "temperature": -1}])
    assert_array_equal(webheom.run(job).rho, expected)


def test_threads_get_their_own_answers(job):
    jobs = [{**job, "temperature": 1 + k} for k in range(6)]
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(webheom.run, jobs))
    assert [result.job.temperature for result in results] == [1, 2, 3, 4, 5, 6]
    webheom.shutdown()


def test_the_engine_ends_with_a_python_that_is_killed(endless):
    program = f"""
import os, webheom
def die(_):
    print(next(iter(webheom._engine._all)).process.pid, flush=True)
    os.kill(os.getpid(), 9)
webheom.run({endless!r}, threads=1, progress=die)
"""
    pid = int(subprocess.run([sys.executable, "-c", program], capture_output=True).stdout)
    for _ in range(600):
        if not is_running(pid):
            return
        time.sleep(0.1)
    os.kill(pid, signal.SIGKILL)
    pytest.fail("The engine outlived Python.")
