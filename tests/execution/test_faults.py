"""Interrupted, killed and crowded runs, as real processes."""

import os
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest
from kit import command
from studies import CHEAP, QUICK, cached, tables_of, workspace

import leptofit
from leptofit.execution import cluster
from leptofit.workspace.atomic import exclusive

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and limits")
REGIONS = {f"R{number}": [10 + number, 14, 19] for number in range(8)}
RUN = "run", "demo", "--until", "mcmc"


def study(folder, workers=2):
    return workspace(folder, CHEAP, f"{QUICK}workers: {workers}", **REGIONS)


def start(*arguments, cwd, module="leptofit", log=subprocess.PIPE):
    line = [sys.executable, "-m", module, *map(str, arguments)]
    return psutil.Popen(line, cwd=cwd, stdout=log, stderr=log, start_new_session=True)


def wait_until(condition):
    for _ in range(6_000):
        if result := condition():
            return result
        time.sleep(0.02)
    raise AssertionError("it never happened")


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def inputs_of(root):
    return [path.read_bytes() for path in [root / "params.yaml", *sorted(root.glob("data/*/*"))]]


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    root = study(tmp_path_factory.mktemp("undisturbed"), workers=1)
    leptofit.run("demo", until="mcmc", workspace=root)
    return tables_of(root)


@pytest.mark.parametrize("fault", ["ctrl-c", "kill"])
def test_a_stopped_run_leaves_no_process_and_the_next_goes_on_from_there(
    tmp_path, undisturbed, fault
):
    root = study(tmp_path)
    inputs, run = inputs_of(root), start(*RUN, cwd=root)
    wait_until(lambda: cached(root))
    children = run.children(recursive=True)
    os.killpg(run.pid, signal.SIGINT) if fault == "ctrl-c" else run.kill()
    said = run.communicate(timeout=60)[1].decode()
    assert children
    wait_until(lambda: all(map(has_ended, children)))
    assert run.returncode != 0
    assert "Traceback" not in said
    assert not (root / "results/demo/mcmc").exists()

    finished = cached(root)
    leptofit.run("demo", until="mcmc", workspace=root)
    assert finished < cached(root)
    assert (tables_of(root), inputs_of(root)) == (undisturbed, inputs)


def test_the_task_of_a_killed_worker_is_done_by_the_parent(tmp_path):
    script = """
import os, time
from leptofit.execution.local import run_locally

def work(task, parent=os.getpid()):
    if os.getpid() != parent:
        open("died", "w").close()
        os.kill(os.getpid(), 9)
    while not os.path.exists("died"):
        time.sleep(0.02)
    return task**2

run_locally(work, range(4), lambda task, result: print(result), workers=2)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, timeout=120
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert sorted(map(int, done.stdout.split())) == [0, 1, 4, 9]


def test_a_disk_without_room_is_an_error_that_spares_the_earlier_results(tmp_path):
    import resource

    def little_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (2_000, 2_000))

    root = workspace(tmp_path)
    leptofit.run("demo", until="mcmc", workspace=root)
    before = tables_of(root)
    done = command("mcmc", "demo", cwd=root, preexec_fn=little_room)
    assert done.returncode == 1
    assert done.stderr.startswith("error: results/demo/mcmc: cannot be written")
    assert tables_of(root) == before
    assert not list(root.rglob("*.partial"))


def test_a_second_run_is_turned_away(tmp_path):
    with exclusive(workspace(tmp_path) / ".leptofit", "demo"):
        done = command(*RUN, cwd=tmp_path)
    assert done.returncode == 1
    assert "in use by another run" in done.stderr


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.mark.parametrize("kill_one", [False, True])
def test_a_cluster_gives_the_same_results_even_if_a_worker_is_killed(
    tmp_path, undisturbed, kill_one
):
    distributed = pytest.importorskip("distributed")
    root, address = study(tmp_path / "study"), free_address()
    elsewhere = {"cwd": tmp_path, "module": "dask", "log": subprocess.DEVNULL}
    quiet = "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    processes = [start("scheduler", "--host", address, *quiet, **elsewhere)]
    try:
        options = "--host", "127.0.0.1", "--nthreads", 1, "--no-nanny", *quiet
        processes += [start("worker", address, *options, **elsewhere) for _ in range(2)]
        with distributed.Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        processes.append(run := start(*RUN, "--scheduler", address, cwd=root))
        if kill_one:
            wait_until(lambda: len(cached(root)) >= 2)
            processes[1].kill()
            assert len(cached(root)) < len(REGIONS)
        assert run.wait(timeout=300) == 0
        assert tables_of(root) == undisturbed
        assert any("llvmlite" in region.path for region in processes[2].memory_maps())
    finally:
        for process in processes:
            if not has_ended(process):
                process.kill()
            process.communicate()


def test_an_unreachable_scheduler_is_an_error(tmp_path):
    pytest.importorskip("distributed")
    done = command(*RUN, "--scheduler", address := free_address(), cwd=workspace(tmp_path))
    assert done.returncode == 1
    assert f"error: {address}: no Dask scheduler answers there." in done.stderr
    assert "Traceback" not in done.stderr


def test_a_scheduler_without_workers_is_an_error(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "SECONDS_FOR_A_WORKER", 1)
    options = {"n_workers": 0, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(**options) as empty,
        pytest.raises(leptofit.LeptofitError, match="has no workers"),
    ):
        cluster.run_on_cluster(abs, [-1], print, empty.scheduler_address)
