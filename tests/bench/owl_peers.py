"""Holds OWL 2 RL against owlrl for its graphs, and against reasonable for its time."""

import json
import random
import re
import sqlite3
import subprocess
from collections import Counter
from pathlib import Path

import lubm
from measure import PROGRAM, Job, Words, has_shared, measure, print_table, require
from peer_tools import python_with

SEEDS = 150
# With "name", it writes an ontology with IRIs for its blank nodes. Else it takes ontologies and
# graphs in pairs, and gives for each what `run` is to write, and the answers to some queries.
OWLRL = """
import json, sys
from owlrl import DeductiveClosure, OWLRL_Semantics
from rdflib import OWL, RDF, RDFS, BNode, Graph, Literal, URIRef

def closure(triples):
    graph = Graph() + triples
    DeductiveClosure(OWLRL_Semantics).expand(graph)
    return graph

def judge(ontology, mapped, queries):
    ontology, written = Graph().parse(ontology), Graph().parse(mapped)
    whole = closure(ontology + written)
    if any("agent-ont" in p for p in whole.predicates()):
        return None
    for s, p, o in whole - closure(ontology):
        is_trivial = (p == OWL.sameAs and s == o) or (p == RDF.type and o in (OWL.Thing, RDFS.Resource))
        if not is_trivial and not isinstance(s, Literal) and isinstance(p, URIRef):
            written.add((s, p, o))
    answers = [sorted(",".join(row) for row in whole.query(open(query).read())) for query in queries]
    return written.serialize(format="nt").splitlines(), answers

if sys.argv[1] == "name":
    Graph().parse(sys.argv[2], format="xml").skolemize().serialize(sys.argv[3], format="nt", encoding="utf-8")
else:
    json.dump([judge(*case) for case in json.load(sys.stdin)], sys.stdout)
"""
REASONABLE = """
import sys
import reasonable
reasoner = reasonable.PyReasoner()
for file in sys.argv[1:]:
    reasoner.load_file(file)
print(len(reasoner.reason()))
"""
TABLES = """
CREATE TABLE thing (id INTEGER PRIMARY KEY, class INTEGER, p0 INTEGER, p1 INTEGER, d0 TEXT);
CREATE TABLE link (a INTEGER, b INTEGER);
"""
MAPPING = """
@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix : <http://t.example/> .
<#Thing> rr:logicalTable [ rr:tableName "thing" ] ; rr:subjectMap [ rr:template "http://t.example/n/{id}" ] ;
  rr:predicateObjectMap [ rr:predicate :p0 ; rr:objectMap [ rr:template "http://t.example/n/{p0}" ] ] ,
    [ rr:predicate :p1 ; rr:objectMap [ rr:template "http://t.example/m/{p1}" ] ] ,
    [ rr:predicate :d0 ; rr:objectMap [ rr:column "d0" ] ] .
<#Link> rr:logicalTable [ rr:tableName "link" ] ; rr:subjectMap [ rr:template "http://t.example/n/{a}" ] ;
  rr:predicateObjectMap [ rr:predicate :p2 ; rr:objectMap [ rr:template "http://t.example/n/{b}" ] ] .
""" + "".join(
    f"""<#C{number}> rr:logicalTable [ rr:sqlQuery "SELECT id FROM thing WHERE class = {number}" ] ;
          rr:subjectMap [ rr:template "http://t.example/n/{{id}}" ; rr:class :C{number} ] .\n"""
    for number in range(3)
)
# C is a class, P a property, I an individual, and R a new name.
AXIOMS = [
    *["C rdfs:subClassOf C", "P rdfs:domain C", "P rdfs:range C", "P rdfs:subPropertyOf P"] * 2,
    *(f"P a owl:{kind}Property" for kind in ("Symmetric", "Transitive", "Functional", "InverseFunctional", "Irreflexive", "Asymmetric")),
    "C owl:equivalentClass C",
    "C owl:disjointWith C",
    "P owl:inverseOf P",
    "P rdfs:subPropertyOf [ owl:inverseOf P ]",
    "P owl:equivalentProperty P",
    "P owl:propertyDisjointWith P",
    "P owl:propertyChainAxiom (P P)",
    "P owl:propertyChainAxiom (P P P)",
    # owlrl 7.6 does not compare a key's last property. Naming it twice leaves the meaning as it is.
    "C owl:hasKey (:d0 :d0)",
    "C owl:hasKey (P :d0 :d0)",
    "R rdfs:subClassOf C ; owl:intersectionOf (C C)",
    "R owl:equivalentClass C ; owl:intersectionOf (C C C)",
    "R rdfs:subClassOf C ; owl:unionOf (C C)",
    "R rdfs:subClassOf C ; owl:oneOf (I I)",
    "R rdfs:subClassOf C ; owl:onProperty P ; owl:someValuesFrom C",
    "R rdfs:subClassOf C ; owl:onProperty P ; owl:someValuesFrom owl:Thing",
    "R owl:equivalentClass C ; owl:onProperty P ; owl:hasValue I",
    'R owl:equivalentClass C ; owl:onProperty :d0 ; owl:hasValue "a"',
    "C rdfs:subClassOf R . R owl:onProperty P ; owl:allValuesFrom C",
    "C rdfs:subClassOf R . R owl:onProperty P ; owl:maxCardinality 1",
    "C rdfs:subClassOf R . R owl:onProperty P ; owl:maxQualifiedCardinality 1 ; owl:onClass C",
    "C rdfs:subClassOf R . R owl:complementOf C",
    "I a C",
    "I P I",
    "I owl:sameAs I",
    "I owl:differentFrom I",
]


def generate(seed: int, folder: Path) -> Path:
    """Writes an ontology and a database there."""
    choose = random.Random(seed)
    folder.mkdir()
    text = "@prefix : <http://t.example/> . @prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
    for number in range(choose.randint(2, 9)):

        def name(letter: re.Match[str], own: int = number) -> str:
            names = {"C": f":C{choose.randrange(6)}", "P": f":p{choose.randrange(5)}", "R": f":R{own}"}
            return names.get(letter[0], f"<http://t.example/n/{choose.randint(1, 9)}>")

        text += re.sub(r"\b[CPIR]\b", name, choose.choice(AXIOMS)) + " .\n"
    (folder / "ontology.ttl").write_text(text)
    (folder / "mapping.ttl").write_text(MAPPING)

    def cell() -> int | None:
        return choose.choice([None, choose.randint(1, 8)])

    database = sqlite3.connect(folder / "db")
    database.executescript(TABLES)
    database.executemany("INSERT INTO thing VALUES (?, ?, ?, ?, ?)", [(n, choose.randrange(4), cell(), cell(), choose.choice([None, "a", "b"])) for n in range(1, 8)])
    database.executemany("INSERT INTO link VALUES (?, ?)", [(cell(), cell()) for _ in range(12)])
    database.commit()
    database.close()
    return folder


def call(*words: str | Path) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([PROGRAM, *words, "-q"], capture_output=True, text=True, check=False)


def unlabelled(lines: list[str]) -> Counter[str]:
    """The two tools label blank nodes differently."""
    return Counter(re.sub(r"_:\S+", "_:", line) for line in lines if line)


def compare_graphs(folder: Path) -> None:
    python, version = python_with("owlrl")
    cases: list[tuple[Words, Path, list[Path]]] = []
    for seed in range(SEEDS):
        own = generate(seed, folder / f"owl{seed}")
        cases.append(([own / "mapping.ttl", "--db", own / "db"], own / "ontology.ttl", []))
    if has_shared("lubm"):
        subprocess.run([python, "-c", OWLRL, "name", lubm.ONTOLOGY, folder / "univ-bench.nt"], check=True)
        cases.append(([lubm.MAPPING, "--db", lubm.make(folder / "small.db", 4, 0.08)], folder / "univ-bench.nt", sorted(lubm.QUERIES.iterdir())))
    for mapping, ontology, _ in cases:
        call("run", *mapping, "-o", ontology.with_name("mapped.nt")).check_returncode()
    request = [[str(ontology), str(ontology.with_name("mapped.nt")), list(map(str, queries))] for _, ontology, queries in cases]
    verdicts = json.loads(subprocess.run([python, "-c", OWLRL, "judge"], input=json.dumps(request), check=True, stdout=subprocess.PIPE, text=True).stdout)
    triples = answers = 0
    for (mapping, ontology, queries), verdict in zip(cases, verdicts, strict=True):
        outcome = call("run", *mapping, "--ontology", ontology)
        about = f"{ontology.read_text()[:2000]}{outcome.stderr}"
        require((outcome.returncode != 0) == (verdict is None), f"owlrl differs on the consistency of\n{about}")
        if verdict is None:
            continue
        ours, theirs = unlabelled(outcome.stdout.splitlines()), unlabelled(verdict[0])
        differing = (ours - theirs) + (theirs - ours)
        require(not differing, f"owlrl differs in {sorted(differing)[:5]} on\n{about}")
        triples += len(outcome.stdout.splitlines())
        for query, expected in zip(queries, verdict[1], strict=True):
            rows = call("query", *mapping, "--ontology", lubm.ONTOLOGY, "--file", query, "--format", "csv").stdout.splitlines()[1:]
            require(sorted(rows) == expected, f"{query.name} has {len(rows)} answers, and {len(expected)} with owlrl")
            answers += len(rows)
    print(
        f"\nowlrl {version} agrees on {len(cases)} ontologies: on {verdicts.count(None)} that are inconsistent with their data, "
        f"on the {triples:,} triples of the others, and on the {answers:,} answers to LUBM's queries.",
        flush=True,
    )


def compare_times(folder: Path, runs: int) -> None:
    python, version = python_with("reasonable")
    mapping: Words = [lubm.MAPPING, "--db", lubm.make(folder / "million.db", lubm.DEPARTMENTS_FOR_A_MILLION)]
    call("run", *mapping, "-o", folder / "million.ttl", "--format", "nt").check_returncode()
    (folder / "univ-bench.ttl").write_text((folder / "univ-bench.nt").read_text())
    ours = Job("rifd2rme", [PROGRAM, "run", *mapping, "--ontology", lubm.ONTOLOGY, "-q"], folder / "out")
    theirs = Job(f"reasonable {version}", [python, "-c", REASONABLE, folder / "univ-bench.ttl", folder / "million.ttl"], folder / "out")
    measure([ours], runs)
    measure([theirs], 1)
    print_table(
        "OWL 2 RL over a million mapped LUBM triples. reasonable runs once; it starts from our export, and writes nothing.",
        ["Tool", "Seconds", "× ours", "Peak MB"],
        [[job.name, f"{job.seconds:.2f}", f"{job.seconds / ours.seconds:.1f}", f"{job.peak_megabytes:.0f}"] for job in (ours, theirs)],
    )


def run(folder: Path, runs: int) -> None:
    compare_graphs(folder)
    if has_shared("lubm"):
        compare_times(folder, runs)
