"""Where a team stands: the round in hand, its models' files for it, and its new work."""

from __future__ import annotations

from typing import Literal, NamedTuple

from hublint.base.errors import HublintError
from hublint.base.phrases import listing
from hublint.engine.settings import Options
from hublint.engine.workspace import Workspace, absolute
from hublint.files.git import GitError, Repository
from hublint.files.git_views import GitView
from hublint.fork.clone import Clone
from hublint.fork.fork import Fork
from hublint.fork.forks import Forks
from hublint.fork.hub_parts import download_hub
from hublint.fork.proposal import review_new_work
from hublint.fork.review import Review
from hublint.fork.upstream import own_remote
from hublint.hub.hub import Hub
from hublint.hub.schedule import current_round

State = Literal["merged", "pushed", "committed", "uncommitted", "ignored", "none"]


class Status(NamedTuple):
    fork: Fork
    hub: Hub
    round_id: str
    models: dict[str, State]
    """Each of the team's models, and how far its file for the round has come."""
    review: Review
    synced: set[str]
    """See `NewWork.synced`."""


def find_status(options: Options, just_fetched: bool = False) -> Status:
    forks, fork = _open_fork(options)
    workspace = forks.workspace([fork.root])
    hub = workspace.hub_here(fork.root)
    review, teams, synced = review_new_work(forks, fork, hub, workspace, just_fetched)
    round_id = current_round(hub, options.now)
    return Status(fork, hub, round_id, _models(fork, hub, workspace, review, teams, round_id), review, synced)


def fetch_upstream(options: Options, with_progress: bool) -> None:
    """Fetch the hub's remote and, into a partial clone, the files that hublint reads."""
    _, fork = _open_fork(options)
    remote = fork.hub_remote or own_remote(fork.clone)
    if remote is None or remote not in fork.clone.remotes:
        raise GitError("git fetch failed", "this clone has no remote to fetch from")
    fork.repository.fetch(remote, shown=with_progress)
    if not fork.repository.commit(f"refs/remotes/{remote}/HEAD"):
        fork.repository.learn_main_branch(remote)
    _, fork = _open_fork(options)
    commit, promisors = fork.upstream.commit, fork.clone.promisors
    if commit and promisors:
        source = remote if remote in promisors else promisors[0]
        download_hub(GitView.of_commit(fork.repository, commit), fork.root, commit, source, with_progress)


def _open_fork(options: Options) -> tuple[Forks, Fork]:
    folder = absolute(options.hub or ".")
    clone, forks = Clone(Repository.around(folder)), Forks(options)
    forks.add(clone)
    if fork := forks.fork_at(folder):
        return forks, fork
    hub = forks.workspace([folder]).site(folder).hub  # Raises if the settings are at fault.
    if hub and hub.has_checkout and (source := forks.config_source(hub.root)):
        raise GitError(source.name, source.detail)
    configs = (name for name in clone.repository.files(clone.head) if name.endswith("/hub-config/tasks.json"))
    if inner := [name.removesuffix("/hub-config/tasks.json") for name in configs]:
        raise HublintError("this folder is not in a hub", f"run `hublint status` in {listing(inner, 'or')}")
    raise HublintError("this folder is not in a hub", "run `hublint status` in your fork of the hub")


def _models(
    fork: Fork, hub: Hub, workspace: Workspace, review: Review, teams: frozenset[str], round_id: str
) -> dict[str, State]:
    files, layout = workspace.files, hub.layout
    output = hub.root / layout.output_folder
    described = files.names(hub.root / layout.metadata_folder) if layout.metadata_folder else []
    names = {*files.names(output), *(name.partition(".")[0] for name in described)}
    new_work = {job.path for job in review.jobs}
    states: dict[str, State] = {}
    for model in sorted(name for name in names if "-" in name and name.partition("-")[0] in teams):
        paths = [path for path in files.files_below(output / model) if path.name.startswith(f"{round_id}-")]
        own = [fork.repository.name_of(path) for path in paths if path in new_work]
        if paths:
            metadata = (hub.root / path for path in layout.metadata_paths(model))
            unsent = (fork.repository.name_of(path) for path in metadata if path in new_work)
            own += [name for name in unsent if own or name not in fork.merged.blobs]
        if not own:
            states[model] = "none" if not paths else "merged" if fork.upstream.is_certain else "pushed"
        elif any(name.startswith(tuple(fork.clone.ignored)) for name in own):
            states[model] = "ignored"
        else:
            states[model] = "uncommitted" if any(name in fork.clone.uncommitted for name in own) else "committed"
    return states
