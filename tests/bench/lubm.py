"""Generates rows for LUBM4OBDA's schema, in about the proportions of the benchmark's universities."""

import random
import re
import sqlite3
from pathlib import Path

from measure import SHARED

MAPPING = SHARED / "lubm" / "lubm4obda.r2rml.ttl"
ONTOLOGY = SHARED / "lubm" / "ontology" / "univ-bench.owl"
QUERIES = SHARED / "lubm" / "queries"
# At full size, so many give a million triples.
DEPARTMENTS_FOR_A_MILLION = 160

Row = tuple[int | str | None, ...]


class Campus:
    def __init__(self, database: sqlite3.Connection, universities: int) -> None:
        self.database = database
        self.universities = universities
        self.choose = random.Random(1)
        self.counts: dict[str, int] = {}

    def insert(self, table: str, row: Row) -> None:
        self.database.execute(f"INSERT INTO {table} VALUES ({','.join('?' * len(row))})", row)

    def add(self, table: str, *cells: int | str | None) -> int:
        """Gives the new row's number."""
        number = self.counts.get(table, 0)
        self.counts[table] = number + 1
        self.insert(table, (number, *cells))
        return number

    def person(self, name: str, department: int) -> Row:
        return name, f"555-{self.choose.randrange(10000):04}", f"{name}@department{department}.example"

    def add_department(self, share: float) -> None:
        choose = self.choose
        own = self.counts.get("department", 0)
        self.add("department", f"Department{own}", own % self.universities)

        def some(usual: int) -> range:
            return range(max(2, round(usual * share)))

        def university() -> int:
            return choose.randrange(self.universities)

        faculty: list[int] = []
        professors: list[int] = []
        for kind in ("fullProfessor", "associateProfessor", "assistantProfessor", "lecturer"):
            for index in some(9):
                member = self.add("faculty", *self.person(f"{kind}{index}", own), university(), university(), university(), own)
                faculty.append(member)
                if kind == "lecturer":
                    self.insert("lecturer", (member,))
                else:
                    self.insert("professor", (member, kind, f"Research{choose.randrange(30)}", None if professors else own))
                    professors.append(member)
        for _ in some(15):
            self.add("researchGroup", own)
        graduates = [
            self.add("graduateStudent", *self.person(f"graduateStudent{index}", own), 25, university(), choose.choice(professors), own)
            for index in some(125)
        ]
        lectures = [
            self.add("undergraduateCourse", f"course{index}", choose.choice(faculty), choose.choice([None, choose.choice(graduates)]))
            for index in some(54)
        ]
        seminars = [self.add("graduateCourse", f"graduateCourse{index}", choose.choice(faculty)) for index in some(54)]
        for student in graduates:
            for seminar in choose.sample(seminars, 2):
                self.insert("graduateStudentTakeCourse", (student, seminar))
        for index in some(400):
            advisor = choose.choice(professors) if index % 5 == 0 else None
            student = self.add("undergraduateStudent", *self.person(f"undergraduateStudent{index}", own), 20, advisor, own)
            for lecture in choose.sample(lectures, min(3, len(lectures))):
                self.insert("undergraduateStudentTakeCourse", (student, lecture))
        for index in some(210):
            paper = self.add("publication", f"publication{index}", f"Title {own}.{index}", f"Abstract {own}.{index}", choose.choice(faculty))
            self.insert("coAuthorOfPublication", (paper, choose.choice(graduates)))


def make(path: Path, departments: int, share: float = 1) -> Path:
    """`share` makes each department smaller."""
    path.unlink(missing_ok=True)
    schema = (SHARED / "lubm" / "schema" / "postgresql.sql").read_text()
    database = sqlite3.connect(path)
    database.executescript("".join(re.findall(r"CREATE TABLE.*?;", schema, re.S)))
    campus = Campus(database, 2 + departments // 20)
    for number in range(campus.universities):
        campus.add("university", f"University{number}")
    for _ in range(departments):
        campus.add_department(share)
    database.commit()
    database.close()
    return path
