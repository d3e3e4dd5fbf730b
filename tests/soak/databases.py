"""How the soak's application reaches each kind of database, and the SQL in which they differ."""

import importlib
import os
import sqlite3
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

COUNTRIES = 200
ALL_COUNTRIES = ", ".join(f"({number})" for number in range(COUNTRIES))
Script = list[str]


@dataclass
class Database:
    name: str
    source: str
    """What follows --db."""
    connect: Callable[[], Any]
    """Gives a DB-API connection that commits each statement by itself."""
    begin: str
    migrations: list[Script]
    """Besides those that all kinds share. `{n}` is a number that grows."""
    migrates_between_transactions: bool = False
    """MariaDB's ALTER TABLE deadlocks with transactions on tables that a foreign key links, even
    with nobody else there."""


def sqlite(folder: Path, name: str) -> Database:
    path = folder / f"{name}.db"

    def connect() -> sqlite3.Connection:
        connection = sqlite3.connect(path, timeout=120, isolation_level=None)
        connection.executescript("PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON")
        return connection

    return Database("sqlite", str(path), connect, "BEGIN IMMEDIATE", [
        ["VACUUM"],
        ["CREATE INDEX by_amount ON bill (amount)", "DROP INDEX by_amount"],
        ["BEGIN IMMEDIATE", "DELETE FROM country", f"INSERT INTO country VALUES {ALL_COUNTRIES}", "COMMIT"],
        ["BEGIN IMMEDIATE", "CREATE TABLE fresh (id int NOT NULL PRIMARY KEY)", "INSERT INTO fresh SELECT * FROM country",
         "DROP TABLE country", "ALTER TABLE fresh RENAME TO country", "COMMIT"],
    ])


def on_server(module: str, url: str, first: str, name: str) -> Callable[[], Any]:
    """Makes the database. `first` is one that the server already has."""
    parts = urlsplit(url)

    def connect(database: str = name) -> Any:
        connection = importlib.import_module(module).connect(
            host=parts.hostname, port=parts.port, user=parts.username, password=parts.password, database=database)
        if module == "pymysql":
            connection.autocommit(True)
        else:
            connection.autocommit = True
        return connection

    connect(first).cursor().execute(f"CREATE DATABASE {name}")
    return connect


def postgresql(_: Path, name: str) -> Database:
    url = os.environ["POSTGRESQL"]
    return Database("postgresql", f"{url}/{name}", on_server("psycopg2", url, "postgres", name), "BEGIN", [
        ["VACUUM FULL bill"],
        ["CREATE INDEX by_amount ON bill (amount)", "DROP INDEX by_amount"],
        ["ALTER TABLE person ALTER name TYPE varchar({n})"],
        ["ALTER TABLE bill ALTER amount TYPE bigint", "ALTER TABLE bill ALTER amount TYPE int"],
        ["ALTER TABLE person ADD noise float DEFAULT random()", "ALTER TABLE person DROP noise"],
        ["BEGIN", "TRUNCATE country", f"INSERT INTO country VALUES {ALL_COUNTRIES}", "COMMIT"],
        ["BEGIN", "CREATE TABLE fresh (id int PRIMARY KEY)", "INSERT INTO fresh TABLE country", "DROP TABLE country",
         "ALTER TABLE fresh RENAME TO country", "COMMIT"],
    ])


def mariadb(_: Path, name: str) -> Database:
    url = os.environ["MARIADB"]
    return Database("mariadb", f"{url}/{name}", on_server("pymysql", url, "mysql", name), "BEGIN", [
        ["ALTER TABLE country FORCE"],
        ["ALTER TABLE person FORCE"],  # Else the columns that were dropped would fill its rows in the end.
        ["CREATE INDEX by_amount ON bill (amount)", "DROP INDEX by_amount ON bill"],
        ["ALTER TABLE person MODIFY name varchar({n})"],
        ["BEGIN", "DELETE FROM country", f"INSERT INTO country VALUES {ALL_COUNTRIES}", "COMMIT"],
        ["CREATE TABLE fresh LIKE country", f"INSERT INTO fresh VALUES {ALL_COUNTRIES}",
         "RENAME TABLE country TO stale, fresh TO country", "DROP TABLE stale"],
    ], migrates_between_transactions=True)


KINDS = {"sqlite": sqlite, "postgresql": postgresql, "mariadb": mariadb}
