import os
import shutil
import signal
import threading
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor

import geolimit
import pytest
from distributed import Client, LocalCluster

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}


def kill_a_busy_worker(client):
    """Gives a list, which gets the worker's address once it is killed with tasks still waiting for it."""
    workers, killed = client.run(os.getpid), []

    def watch():
        while not (busy := [address for address, tasks in client.processing().items() if len(tasks) > 1]):
            time.sleep(0.01)
        os.kill(workers[busy[0]], signal.SIGKILL)
        killed.append(busy[0])

    threading.Thread(target=watch, daemon=True).start()
    return killed


def test_a_failed_case_is_a_row_on_any_executor(footing, tmp_path):
    vary = {"materials.clay.cohesion": [1, -1, 2]}
    table = geolimit.sweep(footing, vary)
    assert [row["status"] for row in table.rows] == ["converged", "error", "converged"]
    assert "out of range" in table.rows[1]["message"] and table.rows[2]["lower"] > table.rows[0]["upper"]
    with ProcessPoolExecutor(2) as processes:
        assert geolimit.sweep(footing, vary, executor=processes).rows == table.rows
    (tmp_path / "cases.csv").write_text("materials.clay.cohesion\n1\n-1\n2\n")
    assert geolimit.sweep(footing, cases=tmp_path / "cases.csv").csv() == table.csv()
    assert table.chart().startswith("<svg")


def test_cases_in_a_code_page_keep_their_names_and_a_footer_is_warned_of(footing, tmp_path):
    (tmp_path / "cases.csv").write_text("name;materials.clay.cohesion\nStraße;1,5\ngeprüft\n", encoding="cp1252")
    with pytest.warns(UserWarning, match="footer"):
        assert geolimit.sweep(footing, cases=tmp_path / "cases.csv").rows[0]["name"] == "Straße"


def test_a_dask_sweep_survives_a_killed_worker(root, tmp_path, monkeypatch):
    shutil.copy(root / "meshes/embankment.msh", tmp_path)
    (tmp_path / "p.toml").write_text((root / "examples/from-mesh.toml").read_text().replace("../meshes/", ""))
    vary = {"materials.clay.cohesion": range(14, 26)}
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster, Client(cluster) as client:
        workers = client.run(os.getpid)
        # The workers started in another folder, so they cannot find the mesh by its path.
        monkeypatch.chdir(tmp_path)
        killed = kill_a_busy_worker(client)
        distributed = geolimit.sweep("p.toml", vary, executor=client, gap=0.004)
    assert killed and len(set(workers.values()) - {os.getpid()}) == 2
    assert all(row["status"] == "converged" for row in distributed.rows)
    assert distributed.csv() == geolimit.sweep("p.toml", vary, gap=0.004).csv()


def test_a_string_is_a_range_or_a_list(footing):
    for text, values in [("10:30:10", [10, 20, 30]), ("1.5, 2", [1.5, 2]), ("25", [25])]:
        rows = geolimit.sweep(footing, {"materials.clay.cohesion": text}, gap=0.05).rows
        assert [(row["materials.clay.cohesion"], row["status"]) for row in rows] == [(v, "converged") for v in values]


def test_finished_cases_outlive_a_pool_that_breaks_during_submission(footing):
    class Breaking(ThreadPoolExecutor):
        accepted = 0

        def submit(self, *arguments):
            self.accepted += 1
            if self.accepted > 2:
                raise BrokenExecutor("a worker died")
            return super().submit(*arguments)

    with Breaking(1) as pool:
        rows = geolimit.sweep(footing, {"materials.clay.cohesion": [1, 2, 3]}, executor=pool).rows
    assert [row["status"] for row in rows] == ["converged", "converged", "error"]
    assert "a worker died" in rows[2]["message"]


def test_dask_is_sent_a_mesh_once(root):
    class Counting(Client):
        meshes = 0

        def submit(self, function, *arguments):
            self.meshes += sum(isinstance(argument, bytes) for argument in arguments)
            return super().submit(function, *arguments)

    with LocalCluster(n_workers=1, threads_per_worker=1, **LOOPBACK) as cluster, Counting(cluster) as client:
        vary = {"materials.clay.cohesion": [20, 21, 22]}
        rows = geolimit.sweep(root / "examples/from-mesh.toml", vary, executor=client, gap=0.05).rows
    assert client.meshes == 1 and all(row["status"] == "converged" for row in rows)
