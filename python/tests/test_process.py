import _thread
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import exact_knapsack as ek
from exact_knapsack import _process

TRIP = [60, 100, 120], [10, 20, 30], 50
ENDLESS = list(range(101, 161)), list(range(1, 61)), 900  # for the algorithm exhaustive

posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals or fork")
linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


def has_ended(pid, patience=20):
    deadline = time.monotonic() + patience
    while time.monotonic() < deadline:
        try:
            if Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("Z"):
                return True
        except OSError:
            return True
        time.sleep(0.01)
    return False


def test_importing_is_light_and_starts_nothing(python):
    script = """
        import sys
        started = len(ek._process._running)
        ek.solve_table({"value": [1.5], "weight": [1]}, capacity=1)
        print(started, {"numpy", "pandas", "polars"} & set(sys.modules))
    """
    assert python(script).communicate() == ("0 set()\n", "")


def test_the_command_is_installed(repository):
    command = [Path(sysconfig.get_path("scripts"), "knapsack"), "solve", "--json"]
    assert json.loads(subprocess.check_output([*command, repository / "examples/trip.json"]))["value"] == 335
    assert subprocess.run([*command, "--no-such-flag"], capture_output=True).returncode == 2
    assert Path(ek.__file__).with_name("py.typed").exists()
    assert ek.__version__[0].isdigit()


@pytest.mark.parametrize(
    "call",
    [
        lambda: ek.solve(*ENDLESS, algorithm="exhaustive"),
        lambda: ek.solve(ek.Problem(*ENDLESS), algorithm="exhaustive"),
        lambda: ek.solve_many([TRIP, ENDLESS], algorithm="exhaustive"),
        lambda: ek.solve_many([ek.Problem(*TRIP), ENDLESS], algorithm="exhaustive"),
    ],
)
def test_an_interrupt_that_is_no_signal(call):
    """This is how a notebook interrupts on Windows, where it also breaks no read."""
    ek.solve(*TRIP)
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        call()
    best = ek.best_so_far()
    if isinstance(best, list):
        assert best[0].value == 220
        best = best[1]
    assert (best.status, best.stopped) == ("feasible", "interrupt")
    assert best.value == sum(ENDLESS[0][item] for item in best.items) > 0
    assert ek.solve(*TRIP).value == 220
    assert ek.best_so_far() is None


@posix
@pytest.mark.parametrize("send", ["kill", "killpg"])
def test_ctrl_c_from_a_notebook_and_from_a_terminal(python, send):
    script = """
        import signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        ek.solve([1], [1], 1)
        try:
            print("ready")
            ek.solve(*ENDLESS, algorithm="exhaustive")
        except KeyboardInterrupt:
            print(ek.best_so_far().stopped, ek.solve([2], [1], 1).value)
    """
    process = python(script, start_new_session=True)
    process.stdout.readline()
    time.sleep(0.5)
    getattr(os, send)(process.pid, signal.SIGINT)
    assert process.communicate(timeout=30) == ("interrupt 2\n", "")


def test_progress_and_an_exception_in_it():
    seen = []

    def follow(progress):
        seen.append((progress, threading.current_thread(), ek.solve(*TRIP).value))
        if len(seen) == 2:
            raise LookupError("enough")

    with pytest.raises(LookupError, match="enough"):
        ek.solve(*ENDLESS, algorithm="exhaustive", progress=follow)
    (first, thread, nested), (second, _, _) = seen
    assert (thread, nested) == (threading.current_thread(), 220)
    assert first.seconds < second.seconds
    assert first.value <= second.value <= ek.best_so_far().value <= second.bound


def test_a_slow_callback_builds_no_backlog():
    calls = []
    ek.solve(*ENDLESS, algorithm="exhaustive", time_limit=0.8, progress=lambda now: (calls.append(now), time.sleep(1)))
    assert len(calls) == 1


def value_of(number):
    return ek.solve([number, 1], [1, 1], 1).value


def test_threads_do_not_wait_for_each_other():
    is_searching, is_done = threading.Event(), threading.Event()

    def until_done(_):
        is_searching.set()
        if is_done.is_set():
            raise LookupError

    with ThreadPoolExecutor(5) as pool:
        long = pool.submit(ek.solve, *ENDLESS, algorithm="exhaustive", threads=1, progress=until_done)
        try:
            assert is_searching.wait(30)
            assert list(pool.map(value_of, range(1, 500), timeout=60)) == list(range(1, 500))
        finally:
            is_done.set()
        assert isinstance(long.exception(), LookupError)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_multiprocessing(method):
    assert value_of(5) == 5
    before = _process._idle[-1].popen
    with multiprocessing.get_context(method).Pool(2) as pool:
        results = pool.starmap(ek.solve, [([n], [1], 1) for n in range(50)])
    assert [result.value for result in results] == list(range(50))
    assert value_of(6) == 6
    assert _process._idle[-1].popen is before


def test_a_killed_solver():
    value_of(1)
    solver = _process._idle[-1].popen
    with pytest.raises(ek.SolverError, match=r"the solver (was ended by signal 9|ended with exit code)"):
        ek.solve(*ENDLESS, algorithm="exhaustive", progress=lambda _: solver.kill())
    assert value_of(2) == 2
    idle = _process._idle[-1].popen
    idle.kill()
    idle.wait()
    assert value_of(3) == 3


@posix
def test_a_crash_has_the_solvers_last_words():
    value_of(1)
    solver = _process._idle[-1].popen
    with pytest.raises(ek.SolverError, match="SIGABRT"):
        ek.solve(*ENDLESS, algorithm="exhaustive", progress=lambda _: solver.send_signal(signal.SIGABRT))


@linux
@pytest.mark.parametrize("then", ["time.sleep(60)", "ek.solve(*ENDLESS, algorithm='exhaustive')"])
def test_no_solver_outlives_a_killed_python_even_if_a_fork_does(python, then):
    script = f"""
        import os, sys, time
        ek.solve([1], [1], 1)
        if os.fork() == 0:
            sys.stdin.read()
            os._exit(0)
        print(ek._process._idle[-1].popen.pid)
        {then}
    """
    process = python(script, stdin=subprocess.PIPE)
    solver = int(process.stdout.readline())
    assert not has_ended(solver, patience=0.3)
    process.kill()
    assert has_ended(solver)


@linux
def test_python_ends_quietly_during_a_daemons_search(python):
    script = """
        import threading
        is_searching = threading.Event()
        options = {"algorithm": "exhaustive", "progress": lambda _: is_searching.set()}
        threading.Thread(target=ek.solve, args=ENDLESS, kwargs=options, daemon=True).start()
        is_searching.wait()
        ek.solve([1], [1], 1)
        print(*(process.popen.pid for process in ek._process._running))
    """
    output, errors = python(script).communicate(timeout=30)
    assert errors == ""
    assert [has_ended(int(pid)) for pid in output.split()] == [True, True]
