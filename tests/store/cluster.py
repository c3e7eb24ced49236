"""A throwaway PostgreSQL cluster with PostGIS, on loopback. Benchmarks use it too."""

import itertools
import os
import pwd
import secrets
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote

SETTINGS = {"listen_addresses": "127.0.0.1", "unix_socket_directories": "", "fsync": "off"}


class Unavailable(Exception):
    """This machine cannot run PostGIS. The argument says why."""


@dataclass
class Cluster:
    port: int
    password: str
    folder: Path
    numbers: itertools.count = field(default_factory=itertools.count)

    def url(self, schema=None, database="postgres", login=None):
        """A project's URL; by default in a schema that nothing has used."""
        schema = schema or f"project_{next(self.numbers)}"
        login = f"planner:{self.password}" if login is None else login
        return f"postgresql://{login}@127.0.0.1:{self.port}/{database}?schema={quote(schema, '')}"

    def connect(self, database="postgres"):
        import psycopg

        return psycopg.connect(self.url(database=database).split("?")[0], autocommit=True)


@contextmanager
def running_cluster(largest_file=None, **settings):
    """Start a cluster, and remove it afterwards. Raises Unavailable.

    The server's writes fail past ``largest_file`` bytes, as on a full disk.
    """
    programs = _programs()
    account = pwd.getpwnam("nobody") if os.geteuid() == 0 else None  # PostgreSQL refuses root.
    owner = {"user": account.pw_uid, "group": account.pw_gid, "extra_groups": []} if account else {}
    within = None if settings.get("fsync") == "on" else _memory_folder()
    with tempfile.TemporaryDirectory(prefix="transitnet-pg-", dir=within) as name:
        folder, password = Path(name), secrets.token_hex(8)
        (folder / "password").write_text(password)
        if account:
            for path in (folder, folder / "password"):
                os.chown(path, account.pw_uid, account.pw_gid)
        create = "-D data -U planner -A scram-sha-256 --pwfile password -E UTF8 --no-locale -N"
        limit = []
        if largest_file:
            create += " --wal-segsize 1"
            limit = ["sh", "-c", f'ulimit -f {largest_file // 512} && exec "$@"', "sh"]
        subprocess.run(
            [programs / "initdb", *create.split()],
            cwd=folder,
            check=True,
            capture_output=True,
            **owner,
        )
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        if (programs.parent / "lib" / "postgis-3.so").exists():  # Saves each connection loading it.
            settings = {"shared_preload_libraries": "postgis-3"} | settings
        flags = [
            f"--{key}={value}" for key, value in (SETTINGS | settings | {"port": port}).items()
        ]
        with (folder / "log").open("w") as log:
            server = subprocess.Popen(
                [*limit, programs / "postgres", "-D", "data", *flags],
                cwd=folder,
                stderr=log,
                **owner,
            )
        try:
            cluster = Cluster(port, password, folder)
            _await_start(cluster, server)
            yield cluster
        finally:
            server.send_signal(3)  # SIGQUIT: stop at once.
            server.wait()


def _memory_folder():
    """A project is some hundred small files, which a disk is slow to make and to remove."""
    roomy = os.access("/dev/shm", os.W_OK) and shutil.disk_usage("/dev/shm").free > 4e9
    return "/dev/shm" if roomy else None


def _programs():
    try:
        import psycopg  # noqa: F401
    except ImportError:
        raise Unavailable("needs psycopg: install the postgis extra") from None
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = shutil.which("initdb") or (debian and debian[-1])
    if not initdb:
        raise Unavailable("needs PostgreSQL and PostGIS: initdb was not found")
    return Path(initdb).resolve().parent


def _await_start(cluster, server):
    import psycopg

    deadline = time.monotonic() + 60
    while True:
        try:
            connection = cluster.connect()
            break
        except psycopg.OperationalError:
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError((cluster.folder / "log").read_text()) from None
            time.sleep(0.05)
    with connection:
        query = "SELECT 1 FROM pg_available_extensions WHERE name = 'postgis'"
        if not connection.execute(query).fetchone():
            raise Unavailable("needs PostGIS: this PostgreSQL lacks it")
