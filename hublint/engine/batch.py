"""Linting many files, on all cores, with the results in the order of the files."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from hublint.base.diagnostics import Diagnostic, Severity
from hublint.base.errors import HublintError
from hublint.engine.jobs import Job, partition_root, site_of
from hublint.engine.lint import FAILURES, FileResult, lint
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace
from hublint.files.view import FileView
from hublint.readers.typed_file import Progress

# Below this, starting processes costs more than it saves. Without fork, each must import pyarrow anew.
_START, _FILES_PER_PROCESS = ("fork", 12) if sys.platform == "linux" else ("spawn", 100)
_workspace: Workspace


@dataclass
class RunResult:
    """All that one run found, over all its files."""

    diagnostics: list[Diagnostic] = field(default_factory=list)
    checked: int = 0
    passed_over: list[str] = field(default_factory=list)
    """Files that were named but are no submissions."""
    strict_warning: bool = False
    remarks: list[str] = field(default_factory=list)
    """Lines for a person, to stand after the summary."""

    @classmethod
    def of(cls, file_results: Iterable[tuple[Job, FileResult]]) -> RunResult:
        run = cls()
        diagnostics: list[Diagnostic] = []
        for job, result in file_results:
            diagnostics += result.diagnostics
            run.checked += result.checked
            if job.named and not (result.checked or result.diagnostics):
                run.passed_over.append(job.shown)
            run.strict_warning |= result.strict and any(d.severity == "warning" for d in result.diagnostics)
        run.add(diagnostics)
        return run

    def add(self, diagnostics: Iterable[Diagnostic], first: bool = False) -> None:
        """What concerns a hub's config comes up with each of its files, and is said once."""
        both = [*diagnostics, *self.diagnostics] if first else [*self.diagnostics, *diagnostics]
        self.diagnostics = list(dict.fromkeys(both))

    def count(self, severity: Severity) -> int:
        return sum(diagnostic.severity == severity for diagnostic in self.diagnostics)

    @property
    def exit_code(self) -> int:
        if any(diagnostic.rule in FAILURES for diagnostic in self.diagnostics):
            return 2
        return int(bool(self.count("error")) or self.strict_warning)


def lint_each(
    jobs: Sequence[Job], workspace: Workspace, progress: Progress | None = None, parallel: bool = True
) -> list[tuple[Job, FileResult]]:
    jobs = _one_job_per_partition(jobs, workspace)
    processes = min(_cores(), len(jobs) // _FILES_PER_PROCESS) if parallel else 1
    file_results = _in_parallel(jobs, workspace, processes) if processes > 1 else _in_turn(jobs, workspace, progress)
    results = []
    for job, result in zip(jobs, file_results, strict=True):
        results.append((job, result))
        if progress:
            progress(len(results) / len(jobs))
    return results


def _in_turn(jobs: Sequence[Job], workspace: Workspace, progress: Progress | None) -> Iterator[FileResult]:
    def within(done: int) -> Callable[[float], None] | None:
        # Reading is about two thirds of the work on a large file.
        return (lambda share: progress((done + 0.7 * share) / len(jobs))) if progress else None

    return (lint(job, workspace, within(done)) for done, job in enumerate(jobs))


def _in_parallel(jobs: Sequence[Job], workspace: Workspace, processes: int) -> Iterator[FileResult]:
    import multiprocessing
    import pickle
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    from hublint.engine.spawning import call_pickled

    start = partial(_start_worker, workspace.options, workspace.files, workspace.hub_files)
    if _START == "spawn":
        start = partial(call_pickled, pickle.dumps(start))
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context(_START), start)
    try:
        yield from pool.map(_lint_in_worker, jobs, chunksize=min(50, max(1, len(jobs) // (8 * processes))))
    except BrokenProcessPool:
        raise HublintError(
            "a worker process was killed", "memory may have run out: lint fewer large files at once"
        ) from None
    except BaseException:
        for worker in multiprocessing.active_children():
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(options: Options, files: FileView, hub_files: FileView) -> None:
    import signal
    import threading

    global _workspace
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _workspace = Workspace(options, files, hub_files)


def _end_with_parent() -> None:
    """A parent that is killed cannot end its workers, which would then wait for work for ever."""
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _lint_in_worker(job: Job) -> FileResult:
    return lint(job, _workspace)


def _one_job_per_partition(jobs: Sequence[Job], workspace: Workspace) -> list[Job]:
    kept: dict[object, Job] = {}
    for job in jobs:
        try:
            whole = None if job.is_deletion else partition_root(job, site_of(job, workspace))
        except Exception:  # Linting the file meets the same error, and reports it.
            whole = None
        kept.setdefault(whole or job.path, job)
    return list(kept.values())


def _cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, 61)  # The most that Windows can wait for.
