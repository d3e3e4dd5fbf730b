"""Starts SPARQL endpoints, and puts the same queries to ours and to a peer's."""

import contextlib
import http.client
import json
import statistics
import subprocess
import time
import urllib.parse
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from measure import Words, print_table

JSON_RESULTS = "application/sparql-results+json"
TIME_LIMIT = 60
# A query that takes longer is not repeated, and its first time counts.
MAX_SECONDS_TO_REPEAT = 5
XSD = "http://www.w3.org/2001/XMLSchema#"
NUMBERS = {XSD + name for name in ("double", "float", "decimal", "integer", "int", "long", "nonNegativeInteger", "positiveInteger")}

Solutions = Counter[tuple[tuple[str, str], ...]]


@dataclass
class Endpoint:
    address: str
    seconds_to_start: float

    def ask(self, query: str) -> tuple[float, bytes]:
        """The seconds until the last byte, and the body. Raises OSError if there is no answer."""
        with contextlib.closing(http.client.HTTPConnection(self.address, timeout=TIME_LIMIT)) as connection:
            start = time.perf_counter()
            connection.request("POST", "/sparql", query.encode(), {"Content-Type": "application/sparql-query", "Accept": JSON_RESULTS})
            response = connection.getresponse()
            body = response.read()
            if response.status != http.HTTPStatus.OK:
                raise OSError(" ".join(body.decode(errors="replace").split())[:160])
            return time.perf_counter() - start, body


@contextlib.contextmanager
def serving(command: Words) -> Iterator[Endpoint]:
    """The command listens on loopback, and prints a line that ends in its URL."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            ready = next(line for line in server.stdout if line.startswith("listening on "))
            yield Endpoint(urllib.parse.urlsplit(ready.split()[-1]).netloc, time.perf_counter() - start)
        finally:
            server.terminate()


def by_value(term: dict[str, str]) -> str:
    """The term, without what tools spell differently: escapes in IRIs, numbers, booleans and times."""
    text, datatype = term["value"], term.get("datatype", "")
    if term["type"] == "uri":
        return f"<{urllib.parse.unquote(text)}>"
    if datatype in NUMBERS:
        return f"{float(text):.10g}"
    if datatype == XSD + "boolean":
        return str(text.lower() in ("1", "true"))
    return text.replace(" ", "T") if datatype == XSD + "dateTime" else text


def solutions_in(body: bytes) -> Solutions:
    answer = json.loads(body)
    if "boolean" in answer:
        return Counter([(("", str(answer["boolean"])),)])
    return Counter(tuple(sorted((name, by_value(term)) for name, term in row.items())) for row in answer["results"]["bindings"])


def difference(ours: Solutions, theirs: Solutions) -> str:
    lacked, added = ours - theirs, theirs - ours
    if not lacked and not added:
        return "the same"
    return f"lacks {lacked.total():,}, adds {added.total():,}" + ("; the same set" if set(ours) == set(theirs) else "")


def time_of(endpoint: Endpoint, query: str, runs: int) -> tuple[float, Solutions]:
    """The first run only warms the endpoint."""
    seconds, body = endpoint.ask(query)
    if seconds < MAX_SECONDS_TO_REPEAT:
        seconds = statistics.median(endpoint.ask(query)[0] for _ in range(runs))
    return seconds, solutions_in(body)


def compare_endpoints(title: str, ours: Endpoint, theirs: Endpoint, queries: dict[str, str], runs: int) -> None:
    rows = []
    ratios = []
    for name, query in queries.items():
        our_seconds, our_solutions = time_of(ours, query, runs)
        rows.append([name, f"{our_solutions.total():,}", f"{1000 * our_seconds:.1f}"])
        try:
            their_seconds, their_solutions = time_of(theirs, query, runs)
        except (OSError, http.client.HTTPException, json.JSONDecodeError) as error:
            rows[-1] += ["", "", f"fails: {error}"]
            continue
        ratios.append(our_seconds / their_seconds)
        rows[-1] += [f"{1000 * their_seconds:.1f}", f"{ratios[-1]:.2f}", difference(our_solutions, their_solutions)]
    rows.append(["Geometric mean", "", "", "", f"{statistics.geometric_mean(ratios):.2f}", ""])
    start = [f"{1000 * endpoint.seconds_to_start:.0f}" for endpoint in (ours, theirs)]
    rows.append(["Until it listens", "", *start, f"{ours.seconds_to_start / theirs.seconds_to_start:.2f}", ""])
    print_table(title, ["Query", "Solutions", "Ours, ms", "Theirs, ms", "Ratio", "Their answer, by value"], rows)
