"""A worker process: it examines graphs one after another, with one long-lived Macaulay2."""

import os
import pickle
import sys
import threading
import time
from multiprocessing.connection import Connection

IDLE_SECONDS = 300
"""A worker that a vanished sweep left on a cluster ends after this long."""


def _die_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def serve(connection: Connection, parent: int) -> None:
    threading.Thread(target=_die_with, args=[parent], daemon=True).start()
    search_path, pickled_job = connection.recv()
    sys.path += [entry for entry in search_path if entry not in sys.path]

    from m2bridge.analysis.workbench import Workbench

    job = pickle.loads(pickled_job)
    with Workbench(job.m2) as workbench:
        while connection.poll(IDLE_SECONDS):
            graphs = connection.recv()
            connection.send("started")
            connection.send([job.attempt(graph, workbench) for graph in graphs])


if __name__ == "__main__":
    try:
        serve(Connection(int(sys.argv[1])), int(sys.argv[2]))
    except (EOFError, ConnectionError):
        sys.exit()
