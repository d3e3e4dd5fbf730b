"""judge.py UNIT_TESTS SEEDS: holds the live answers to generated queries against pyoxigraph's on the exported graph.

An answer that differs fails the run, unless the query has something in which Oxigraph departs from
the Recommendation, or in which one of us extends it. Those are counted by reason.
"""

import functools
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pyoxigraph as oxigraph  # type: ignore[import-not-found]  # Only the interpreter in build/peers has it.

XSD = "http://www.w3.org/2001/XMLSchema#"
SAME = "the same answer"
UNEXPLAINED = "ANOTHER ANSWER, with no reason"

DEPARTURES = {
    "Oxigraph concatenates only strings, and has no value for an aggregate over an error or an unbound variable": r"\b(GROUP_CONCAT|SUM|AVG|MIN|MAX)\(|COUNT\((DISTINCT )?[A-Z(]",
    "Oxigraph orders IRIs and strings with a language in `<`, and takes `x <= x` to hold for any term": r" [<>]=? ",
    "Oxigraph's integers have 64 bits": r" \* ",
    "Oxigraph keeps a literal's value, and not its lexical form": r"STR\(|DATATYPE\(|sameTerm\(",
    "Oxigraph takes the variables around an EXISTS to be shared by a MINUS within it": r"EXISTS .* MINUS ",
    "We take an xsd:token as a string": r"LCASE\(|STRLEN\(|CONTAINS\(|STRSTARTS\(|REGEX\(",
}

Answer = Counter[tuple[str, ...]]


@functools.cache
def by_value(term: object) -> str:
    """The term as Oxigraph's store would give it back. Numbers are rounded, since the order of a sum is open."""
    if not isinstance(term, oxigraph.Literal):
        return "_:" if isinstance(term, oxigraph.BlankNode) else str(term)
    store = oxigraph.Store()
    store.add(oxigraph.Quad(oxigraph.BlankNode(), oxigraph.NamedNode("urn:value"), term))
    stored = next(iter(store)).object
    is_fraction = stored.datatype.value in (XSD + "double", XSD + "float", XSD + "decimal")
    return f"{float(stored.value) + 0:.6g}^^{stored.datatype}" if is_fraction and re.fullmatch(r"[-+.\dEe]+", stored.value) else str(stored)


def for_oxigraph(query: str) -> str:
    """The same query, without two spellings that Oxigraph refuses."""
    query = re.sub(r"GROUP BY \((\?\w+) AS", r"GROUP BY (COALESCE(\1) AS", query)
    return f"PREFIX xsd: <{XSD}> " + re.sub(r"(SELECT DISTINCT (\?\w+)) \2\b", r"\1", query)


def answers(store: oxigraph.Store, query: Path) -> tuple[Answer, Answer]:
    """Ours and Oxigraph's."""
    theirs = store.query(for_oxigraph(query.read_text()))
    if isinstance(theirs, oxigraph.QueryBoolean):
        return Counter([(query.with_suffix(".tsv").read_text().split()[-1],)]), Counter([(str(bool(theirs)).lower(),)])
    ours = oxigraph.parse_query_results(path=query.with_suffix(".tsv"))
    first, second = (Counter(tuple(by_value(solution[name]) for name in theirs.variables) for solution in solutions) for solutions in (ours, theirs))
    return first, second


def judge(folder: Path) -> Counter[str]:
    verdicts: Counter[str] = Counter()
    for graph in sorted(folder.glob("*.nq")):
        quads = set(oxigraph.parse(path=graph, lenient=True))
        store = oxigraph.Store()
        store.extend(quads)
        for query in sorted(folder.glob(f"{graph.stem}-*.rq")):
            ours, theirs = answers(store, query)
            reasons = [reason for reason, construct in DEPARTURES.items() if re.search(construct, query.read_text())]
            if len(store) < len(quads):
                reasons.append("Oxigraph merges triples whose objects have one value")
            verdict = SAME if ours == theirs else next(iter(reasons), UNEXPLAINED)
            verdicts[verdict] += 1
            if verdict == UNEXPLAINED:
                print(f"{query.stem}: {query.read_text()}\n  only ours: {list(ours - theirs)[:3]}\n  only Oxigraph's: {list(theirs - ours)[:3]}")
    return verdicts


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "RIFD2RME_KEEP": folder, "RIFD2RME_SEEDS": sys.argv[2]}
        subprocess.run([sys.argv[1], "--source-file=*/live_query_test.cpp", "--minimal"], env=environment, check=True)
        verdicts = judge(Path(folder))
    for verdict, count in verdicts.most_common():
        print(f"{count:6} {verdict}")
    sys.exit(verdicts[UNEXPLAINED] > 0 or verdicts[SAME] == 0)


if __name__ == "__main__":
    main()
