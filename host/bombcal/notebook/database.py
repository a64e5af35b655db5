"""The notebook's file: opening, migrations, transactions and copies."""

import datetime
import getpass
import os
import re
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from pathlib import Path

from bombcal.base.diagnostics import Diagnostic
from bombcal.base.errors import InputError
from bombcal.base.outputs import NOTEBOOK_APPLICATION_ID, partial_file

MIGRATIONS = tuple(path.read_text("utf-8") for path in sorted(Path(__file__).parent.glob("schema_?.sql")))
_MUTABLE_TABLES = ("summaries", "burns")  # every other table only grows
_BUSY_TIMEOUT_S = 60
_LAST_DATA_MIGRATION = 3  # the newest version whose migration needs more than its SQL

Database = sqlite3.Connection


class DamagedNotebook(InputError):
    """A notebook or a backup that has lost a part of its contents, or all."""

    @classmethod
    def at(cls, path: Path, reason: str) -> "DamagedNotebook":
        """Make the error for this file."""
        return cls(Diagnostic("damaged-notebook", f"{path} is damaged: {reason}"))


@contextmanager
def opened(path: Path, complete_migration: Callable[[Database], None]) -> Iterator[Database]:
    """Open a notebook's file, and migrate it if need be. `complete_migration` runs in a migration's transaction.

    SQLite's rollback mode keeps it one file. It belongs on a local disk: locks on a network drive are unreliable.
    """
    with translating_errors(path), closing(connect(path)) as db:
        db.execute("PRAGMA foreign_keys = ON")
        db.execute("PRAGMA synchronous = FULL")
        _migrate(db, path, complete_migration)
        yield db


@contextmanager
def writing(db: Database) -> Iterator[None]:
    """Open a write transaction: atomic, with one writer at a time. Inside another transaction it joins that one."""
    if db.in_transaction:
        yield
        return
    db.execute("BEGIN IMMEDIATE")
    with db:
        yield


@contextmanager
def savepoint(db: Database) -> Iterator[None]:
    """Undo one part of a transaction if it raises, so that the caller can go on with the rest."""
    db.execute("SAVEPOINT part")
    try:
        yield
    except Exception:
        if db.in_transaction:  # SQLite has ended it itself if the disk is full
            db.execute("ROLLBACK TO part")
            db.execute("RELEASE part")
        raise
    db.execute("RELEASE part")


def insert(db: Database, table: str, **values: object) -> int:
    """Add a row, and return its number. Only the values may come from a user."""
    placeholders = ", ".join("?" * len(values))
    return (
        db.execute(f"INSERT INTO {table} ({', '.join(values)}) VALUES ({placeholders})", [*values.values()]).lastrowid
        or 0
    )


def now() -> str:
    """Return the local time with its zone, in ISO form."""
    return _local_time(int(time.time()))


@lru_cache(maxsize=1)  # an import asks thousands of times a second, and looking the zone up is slow
def _local_time(second: int) -> str:
    return datetime.datetime.fromtimestamp(second, datetime.UTC).astimezone().isoformat()


def audit_columns(who: str | None) -> dict[str, str]:
    """Return the columns `at` and `who` for a new row. The name defaults to BOMBCAL_USER or the login name."""
    try:
        return {"at": now(), "who": who or os.environ.get("BOMBCAL_USER") or getpass.getuser()}
    except (OSError, KeyError) as error:
        raise InputError(Diagnostic("no-name", "the notebook needs a name to record; give yours", "who")) from error


def connect(path: Path) -> Database:
    """Open an SQLite file that exists, as it is. Raises sqlite3.Error if there is none."""
    if not path.is_file():  # SQLite would make one
        raise sqlite3.OperationalError("there is no such file")
    db = sqlite3.connect(path, timeout=_BUSY_TIMEOUT_S, isolation_level=None)
    db.row_factory = sqlite3.Row
    return db


def version_of(db: Database, path: Path) -> int:
    """Return a notebook's schema version. Raises InputError for another kind of file, an emptied or a newer one."""
    found, application, tables = db.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_user_version, pragma_application_id"
    ).fetchone()
    if not tables:  # a new notebook appears whole, so this one has lost its contents
        raise DamagedNotebook.at(path, f"it has been cut to {path.stat().st_size} bytes")
    if application != NOTEBOOK_APPLICATION_ID:
        raise InputError(Diagnostic("no-notebook", f"{path} is not a bombcal notebook"))
    if found > len(MIGRATIONS):
        text = f"{path} has schema {found}, which is newer than this bombcal; upgrade it"
        raise InputError(Diagnostic("newer-format", text))
    return int(found)


@contextmanager
def translating_errors(path: Path) -> Iterator[None]:
    """Turn SQLite's errors about this file into InputError, or DamagedNotebook if they tell of damage."""
    try:
        yield
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorname", "").startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
            raise DamagedNotebook.at(path, str(error)) from error
        raise InputError(Diagnostic("notebook-unusable", f"cannot use the notebook {path}: {error}")) from error


@contextmanager
def copying(db: Database, target: Path) -> Iterator[Path]:
    """Copy a notebook whole, even while another process writes. Yield the copy for checking, then name it `target`.

    Raises InputError if the target exists or cannot be written. Nothing is left behind then, or if the check raises.
    """
    if os.path.lexists(target):
        raise InputError(Diagnostic("file-exists", f"{target} exists, and a backup never overwrites"))
    try:
        with partial_file(target) as partial:
            with closing(sqlite3.connect(partial)) as copy:
                copy.execute("PRAGMA journal_mode = MEMORY")  # or a full disk would leave a journal beside it
                db.backup(copy)
            yield partial
            _put_in_place(partial, target)
    except (OSError, sqlite3.OperationalError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(Diagnostic("cannot-write", f"cannot write {target}: {reason}")) from error


def create(path: Path) -> None:
    """Make a notebook without runs, unless another process is quicker. It appears whole or not at all."""
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as blank:
        _apply_migrations(blank, 0)
        _finish_migration(blank)
        _copy_if_missing(blank, path)


def _put_in_place(partial: Path, target: Path) -> None:
    """Give a file its name. Raises FileExistsError if that has been taken meanwhile."""
    try:
        os.link(partial, target)  # unlike a rename, it replaces nothing
    except OSError:  # a memory stick has no links
        if os.path.lexists(target):
            raise
        partial.rename(target)


def _migrate(db: Database, path: Path, complete_migration: Callable[[Database], None]) -> None:
    earlier = version_of(db, path)
    if earlier == len(MIGRATIONS):
        return
    _copy_if_missing(db, path.with_name(f"notebook-schema-{earlier}.sqlite"))
    with writing(db):
        earlier = version_of(db, path)  # another process may have come first
        _apply_migrations(db, earlier)
        if earlier < _LAST_DATA_MIGRATION:
            complete_migration(db)
        _finish_migration(db)


def _copy_if_missing(db: Database, target: Path) -> None:
    try:
        with copying(db, target):
            pass
    except InputError:
        if not target.exists():
            raise


def _apply_migrations(db: Database, earlier: int) -> None:
    for script in MIGRATIONS[earlier:]:
        for statement in re.split(r";[ \t]*(?:--.*)?\n", script):
            db.execute(statement)


def _finish_migration(db: Database) -> None:
    """Protect every table against changes, and mark the file as a notebook of the newest version."""
    tables = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT IN (?, ?) AND name NOT LIKE 'sqlite%'"
    for (table,) in db.execute(tables, _MUTABLE_TABLES).fetchall():
        for change in ("UPDATE", "DELETE"):
            db.execute(
                f"CREATE TRIGGER IF NOT EXISTS no_{change}_{table} BEFORE {change} ON {table} "
                "BEGIN SELECT RAISE(ABORT, 'raw data never changes'); END"
            )
    db.execute(f"PRAGMA application_id = {NOTEBOOK_APPLICATION_ID}")
    db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
