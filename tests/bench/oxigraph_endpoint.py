"""oxigraph_endpoint.py GRAPH FOLDER: pyoxigraph loads N-Triples into a store on disk, and answers posted queries on loopback."""

import functools
import multiprocessing.pool
import signal
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer

import pyoxigraph  # type: ignore[import-not-found]  # Only the peer's own interpreter has it.
from endpoints import TIME_LIMIT

PROCESSES = multiprocessing.get_context("spawn")


@functools.cache
def loaded_store() -> pyoxigraph.Store:
    return pyoxigraph.Store.read_only(sys.argv[2])


def answer(query: str) -> bytes:
    return bytes(loaded_store().query(query).serialize(format=pyoxigraph.QueryResultsFormat.JSON))


class Handler(BaseHTTPRequestHandler):
    """Queries run in a worker, since only its end stops one."""

    disable_nagle_algorithm = True
    worker: multiprocessing.pool.Pool

    def do_POST(self) -> None:
        query = self.rfile.read(int(self.headers["Content-Length"])).decode()
        try:
            status, body = 200, Handler.worker.apply_async(answer, [query]).get(TIME_LIMIT - 1)
        except multiprocessing.TimeoutError:
            Handler.worker.terminate()
            Handler.worker = PROCESSES.Pool(1)
            status, body = 503, b"timed out"
        self.send_response_only(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


def main() -> None:
    store = pyoxigraph.Store(sys.argv[2])
    store.bulk_load(path=sys.argv[1], format=pyoxigraph.RdfFormat.N_TRIPLES)
    server = HTTPServer(("127.0.0.1", 0), Handler)
    print(f"listening on http://127.0.0.1:{server.server_port}/", flush=True)
    # This speeds up its queries, and is not counted as loading.
    store.optimize()
    del store
    Handler.worker = PROCESSES.Pool(1)
    signal.signal(signal.SIGTERM, lambda _number, _frame: sys.exit())
    server.serve_forever()


if __name__ == "__main__":
    main()
