"""Compressing a tree of recordings on a Dask cluster."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ecgz import manifest, reader
from ecgz._library import Call, PathLike, lib
from ecgz.errors import ArgumentError, Error, ExistsError
from ecgz.files import compress_file, list_recordings, verify
from ecgz.manifest import Entry
from ecgz.options import CompressFileOptions, InputOptions, check_names, codec_options, file_options

try:
    from distributed import Client, Future, LocalCluster, as_completed
except ImportError as missing:
    raise ImportError("compressing on a cluster needs Dask: install ecgz[dask]") from missing

if TYPE_CHECKING:
    from typing_extensions import Unpack

TASKS_IN_FLIGHT = 1024  # Enough to feed a large cluster, while the scheduler's memory stays small.
LOOPBACK = "127.0.0.1"
UNFINISHED = re.compile(r"(.+)\.\d+-\d+\.part")  # The library's name for a file that it is writing.


@dataclass(frozen=True)
class Report:
    manifest: Path
    entries: list[Entry]
    """One for each recording, from this run or an earlier one."""
    resumed: int
    """How many of them the manifest had as done already."""

    @property
    def failed(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.status == "failed"]


class Job(NamedTuple):
    folder: Path
    input: str
    output: Path
    archive: str


def compress_tree(
    folder: PathLike,
    output: PathLike,
    scheduler: Client | str | None = None,
    *,
    workers: int | None = None,
    on_entry: Callable[[Entry], object] | None = None,
    **options: Unpack[CompressFileOptions],
) -> Report:
    """Compresses every recording in a tree into the same tree under `output`, with a manifest.

    It runs on a Client, at a scheduler's address, or by default on a local cluster of `workers`
    processes. Every worker must see both folders under the same paths. One recording that fails
    does not stop the rest. A second call does only what is left, unless `force` is set.
    """
    _check(options)
    if workers is not None and (scheduler or workers < 1):
        raise ArgumentError("workers is the size of a local cluster: 1 or more, with no scheduler")
    folder, output = Path(folder).absolute(), Path(output).absolute()
    jobs = [
        Job(folder, os.path.relpath(source, folder), output, str(archive))
        for source, archive in list_recordings(folder, **_reading(options)).items()
    ]
    output.mkdir(parents=True, exist_ok=True)
    path = output / manifest.NAME
    entries = manifest.read(path)
    left = [job for job in jobs if options.get("force") or not _is_done(job, entries)]

    for job in left:
        entries.pop(job.input, None)
    manifest.write(path, entries.values())
    if left:
        with _connect(scheduler, workers) as client, path.open("a", encoding="ascii") as journal:
            for entry in _run(client, left, options):
                manifest.append(journal, entry)
                entries[entry.input] = entry
                if on_entry:
                    on_entry(entry)
        manifest.write(path, entries.values())
        _remove_unfinished({output / job.archive for job in left if _is_done(job, entries)})
    return Report(path, [entries[job.input] for job in jobs], len(jobs) - len(left))


@contextmanager
def local_client(workers: int | None = None) -> Iterator[Client]:
    """A client of a new cluster on this machine, by default with a process for each core."""
    # A scheduler runs any code that it is sent, so nothing may listen beyond this machine.
    cluster = LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host=LOOPBACK,
        dashboard_address=f"{LOOPBACK}:0",
        scheduler_kwargs={"dashboard": False},
    )
    with cluster, Client(cluster, set_as_default=False) as client:
        yield client


def _check(options: Mapping[str, Any]) -> None:
    """A bad option should fail once, and before a cluster starts."""
    check_names(options, CompressFileOptions, "compressing a tree")
    if "progress" in options or "warning" in options:
        raise TypeError("callbacks cannot reach the workers; use on_entry")
    call = Call()
    call.run(lib.ecgz_options_check, codec_options(call, options))
    call.run(lib.ecgz_file_options_check, file_options(call, options))


def _reading(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name in InputOptions.__annotations__}


def _is_done(job: Job, entries: Mapping[str, Entry]) -> bool:
    entry, archive = entries.get(job.input), job.output / job.archive
    return bool(entry and archive.is_file() and archive.stat().st_size == entry.archive_bytes)


def _remove_unfinished(archives: set[Path]) -> None:
    """A worker that is killed leaves the start of its archive behind."""
    for folder in {archive.parent for archive in archives}:
        for path in folder.glob("*.part"):
            if (match := UNFINISHED.fullmatch(path.name)) and folder / match[1] in archives:
                path.unlink(missing_ok=True)


@contextmanager
def _connect(scheduler: Client | str | None, workers: int | None) -> Iterator[Client]:
    if isinstance(scheduler, Client):
        yield scheduler
    elif scheduler:
        with Client(scheduler, set_as_default=False) as client:
            yield client
    else:
        with local_client(workers) as client:
            yield client


def _run(client: Client, jobs: Sequence[Job], options: Mapping[str, Any]) -> Iterator[Entry]:
    """Dask hands the tasks of a worker that dies to the others."""
    waiting = iter(jobs)
    running: dict[Future[Entry], Job] = {}
    finished = as_completed(loop=client.loop)

    def submit(count: int) -> None:
        for job in islice(waiting, count):
            future = client.submit(_work, job, options, pure=False)
            running[future] = job
            finished.add(future)

    submit(TASKS_IN_FLIGHT)
    try:
        for future in finished:
            yield _outcome(future, running.pop(future))
            submit(1)
    finally:
        if running and client.status == "running":
            client.cancel(list(running))


def _outcome(future: Future[Entry], job: Job) -> Entry:
    try:
        return future.result()
    except CancelledError as cancelled:
        raise ConnectionError("the cluster dropped the work; run again to resume") from cancelled
    except Exception as error:  # Such as a recording that every worker dies on.
        return Entry(job.input, job.archive, "failed", f"{job.folder / job.input}: {error}")


def _work(job: Job, options: Mapping[str, Any]) -> Entry:
    source, archive = job.folder / job.input, job.output / job.archive
    warnings: list[str] = []
    options = {"threads": 1, **options, "warning": warnings.append}
    try:
        archive.parent.mkdir(parents=True, exist_ok=True)
        try:
            result = compress_file(source, archive, options)
            input_bytes = result.input_bytes
        except ExistsError:
            # A run ended between writing the archive and noting it in the manifest.
            result = verify(archive, threads=options["threads"])
            with reader.open(source, **_reading(options)) as original:
                input_bytes = original.byte_count
    except (Error, OSError) as error:
        return Entry(job.input, job.archive, "failed", str(error))
    return Entry(
        job.input,
        job.archive,
        "done",
        "\n".join(warnings) or None,
        input_bytes=input_bytes,
        archive_bytes=result.info.byte_count,
        seconds=result.seconds,
        signal_count=result.signal_count,
        method=result.info.method,
        lossless=result.info.lossless,
        **asdict(result.info.reached),
    )
