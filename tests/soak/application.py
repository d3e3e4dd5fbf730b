"""An application that writes and migrates all the time, and keeps two invariants.

In every committed state all countries are there, and the balances of people and the amounts of their
bills add up to zero. Each writer has people of its own, so that none of them has a reason to fail."""

import random
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext

from databases import ALL_COUNTRIES, Database, Script

WRITERS = 3
PEOPLE_EACH = 400
BILLS_EACH = 10

SCHEMA = [
    "CREATE TABLE country (id int NOT NULL PRIMARY KEY)",
    "CREATE TABLE person (id int NOT NULL PRIMARY KEY, name varchar(70), city varchar(9) DEFAULT 'Ely', balance int)",
    "CREATE TABLE bill (id int NOT NULL PRIMARY KEY, person int, amount int,"
    " FOREIGN KEY (person) REFERENCES person (id) ON DELETE CASCADE)",
    "CREATE INDEX by_person ON bill (person)",
    f"INSERT INTO country VALUES {ALL_COUNTRIES}",
]

SHARED_MIGRATIONS = [
    ["ALTER TABLE person ADD note varchar(9)", "ALTER TABLE person DROP COLUMN note"],
    ["ALTER TABLE person RENAME COLUMN city TO town", "ALTER TABLE person RENAME COLUMN town TO city"],
    ["CREATE TABLE scratch (id int)", "DROP TABLE scratch"],
]


class Application:
    def __init__(self, database: Database, seed: int, migration_pause: float) -> None:
        self.database = database
        self.counts: Counter[str] = Counter()
        self.failures: list[str] = []
        self.longest_write = 0.0
        self._migration_pause = migration_pause
        self._is_over = threading.Event()
        self._may_work = threading.Event()
        self._may_work.set()
        self._locks = [threading.Lock() for _ in range(WRITERS + 1)]
        cursor = database.connect().cursor()
        for statement in SCHEMA:
            cursor.execute(statement)
        self._threads = [threading.Thread(target=self._work, args=(number, random.Random(seed + number)))
                         for number in range(WRITERS + 1)]
        for thread in self._threads:
            thread.start()

    @contextmanager
    def paused(self) -> Iterator[None]:
        self._may_work.clear()
        for lock in self._locks:
            with lock:
                pass
        try:
            yield
        finally:
            self._may_work.set()

    def stop(self) -> None:
        self._is_over.set()
        for thread in self._threads:
            thread.join()

    def _work(self, number: int, chance: random.Random) -> None:
        is_writer = number < WRITERS
        next_script = self._writer(number, chance) if is_writer else self._migrator(chance)
        cursor = self.database.connect().cursor()
        while not self._is_over.wait(0.005 if is_writer else chance.uniform(0, 2 * self._migration_pause)):
            with self._locks[number]:
                if not self._may_work.is_set():
                    continue
                script, start = next_script(), time.monotonic()
                for statement in script:
                    try:
                        with nullcontext() if is_writer else self._room_to_migrate(statement):
                            cursor.execute(statement)
                    except Exception as error:  # noqa: BLE001  # Each driver has its own classes.
                        self.failures.append(f"{statement[:80]}: {error}")
                        cursor.connection.close()
                        return
                    if not is_writer:
                        time.sleep(0.05)
                self.counts["transactions" if is_writer else "migrations"] += 1
                if is_writer:
                    self.longest_write = max(self.longest_write, time.monotonic() - start)

    @contextmanager
    def _room_to_migrate(self, statement: str) -> Iterator[None]:
        with ExitStack() as held:
            if self.database.migrates_between_transactions and "country" not in statement:
                for lock in self._locks[:WRITERS]:
                    held.enter_context(lock)
            yield

    def _writer(self, number: int, chance: random.Random) -> Callable[[], Script]:
        bills: dict[int, int] = {}

        def transaction() -> Script:
            person = number * PEOPLE_EACH + chance.randrange(PEOPLE_EACH)
            amount = chance.randrange(1, 100)
            charge = f"UPDATE person SET balance = balance - {amount}, name = 'n{amount}' WHERE id = {person}"
            if person not in bills:
                bills[person] = 0
                steps = [f"INSERT INTO person (id, name, balance) VALUES ({person}, 'new', 0)"]
            elif bills[person] == BILLS_EACH or chance.random() < 0.1:
                del bills[person]
                steps = [f"DELETE FROM person WHERE id = {person}"]
            elif bills[person] and chance.random() < 0.5:
                steps = [f"UPDATE bill SET amount = amount + {amount} WHERE id = {person * BILLS_EACH}", charge]
            else:
                steps = [charge, f"INSERT INTO bill VALUES ({person * BILLS_EACH + bills[person]}, {person}, {amount})"]
                bills[person] += 1
            return [self.database.begin, *steps, "COMMIT"]

        return transaction

    def _migrator(self, chance: random.Random) -> Callable[[], Script]:
        def migration() -> Script:
            script = chance.choice(SHARED_MIGRATIONS + self.database.migrations)
            return [statement.replace("{n}", str(71 + self.counts["migrations"])) for statement in script]

        return migration
