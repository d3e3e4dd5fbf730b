"""Maps a file of CSV and one of JSON Lines, and each again at ten times the size."""

import json
from pathlib import Path

from measure import PROGRAM, Job, measure, print_table, ratio_row
from shop import has_lines

ROWS = 1_000_000
MAPPING = """
mappings:
  reading:
    sources: [[{source}]]
    s: http://example.com/reading/$(id)
    po:
      - [http://example.com/station, http://example.com/station/$(station)~iri]
      - [http://example.com/value, $(value), xsd:decimal]
      - [http://example.com/note, $(note)]
"""


def write_readings(path: Path, rows: int) -> None:
    with path.open("w") as file:
        if path.suffix == ".csv":
            file.write("id,station,value,note\n")
        for row in range(rows):
            station, value, note = row % 977, f"{row % 5003}.{row % 7}", f"seen, {row % 31} times"
            if path.suffix == ".csv":
                file.write(f'{row},{station},{value},"{note}"\n')
            else:
                file.write(f'{{"id": {row}, "station": {station}, "value": {value}, "note": {json.dumps(note)}}}\n')


def run(folder: Path, runs: int) -> None:
    table = []
    for extension in ("csv", "jsonl"):
        jobs = []
        for rows in (ROWS, 10 * ROWS):
            data = folder / f"readings{rows}.{extension}"
            write_readings(data, rows)
            mapping = data.with_suffix(".yml")
            mapping.write_text(MAPPING.format(source=data.name))
            jobs.append(Job(f"{rows:,} rows of {extension}", [PROGRAM, "run", mapping], folder / "out", has_lines(3 * rows)))
        measure(jobs, min(runs, 3))
        table += [ratio_row(job, jobs[0].seconds) for job in jobs]
        for written in folder.glob("readings*"):
            written.unlink()
    print_table("Three triples a row", ["File", "Seconds", "× the smaller", "Peak MB"], table)
