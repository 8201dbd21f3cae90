"""Which config judged a file, where that is not simply the one on disk."""

from __future__ import annotations

from collections.abc import Iterator

from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.change import ConfigSource

_USED = {
    "newer": ("judged by the config on {name}, which is newer than the one on disk", "the hub will use that one too"),
    "base": (
        "judged by the config on {name}, and not by this pull request's changes to it",
        "if a file needs the new config, propose the config first, in a pull request of its own",
    ),
    "not checked out": ("judged by the config in git, since it is not checked out", "`hublint show` prints it"),
    "of its day": (
        "judged by the config of {name}, under which the hub merged this file",
        "the config has changed since; a merged file need not follow it",
    ),
    "day unknown": (
        "not judged by today's config: the hub merged this file under an earlier one, which cannot be read here",
        "only faults under any config are shown; a shallow or partial clone lacks the earlier config",
    ),
    "no git": ("judged by the config on disk, without asking git for a newer one: {name}", "{detail}"),
}
_STALE = {
    "edited": (
        "you have edited the hub's config, and {name} has changed it too, so this verdict may be out of date",
        "undo your edit, or run `git merge {name}`, and check again",
    ),
    "absent": (
        "the hub's config is newer on {name}, but this partial clone has not downloaded it",
        "run `hublint status --fetch`, and check again",
    ),
    "offline": ("the hub could not be reached, so this verdict is by its config as {name}", "{detail}"),
}


@rule(Scope.RUN, "note")
def config_used(source: ConfigSource) -> Iterator[Finding]:
    """A file was judged by another config than the one on disk.

    The hub judges new work by its own config, so hublint uses the one that was last fetched, with no merge needed.
    A merged file that fails under today's config is judged by the config that it was merged under.

    ```sh
    git switch -c newer && echo >> hub-config/tasks.json && git commit -am "Add a round" && git switch -
    git update-ref refs/remotes/upstream/main newer
    echo "# edited" >> model-metadata/acme-arima.yml
    ```
    """
    return _findings(_USED, source)


@rule(Scope.RUN, "warning")
def stale_config(source: ConfigSource) -> Iterator[Finding]:
    """The hub may have a newer config than the one that hublint could use.

    That is so if both you and the hub have changed it, if a partial clone has not downloaded it, or if the hub could
    not be reached. The newer config may have other rounds, targets or keys.

    ```sh
    git switch -c newer && echo >> hub-config/tasks.json && git commit -am "Add a round" && git switch -
    git update-ref refs/remotes/upstream/main newer
    echo " " >> hub-config/tasks.json && echo "# edited" >> model-metadata/acme-arima.yml
    ```
    """
    return _findings(_STALE, source)


def _findings(wordings: dict[str, tuple[str, str]], source: ConfigSource) -> Iterator[Finding]:
    if source.reason in wordings:
        text, help = (words.format(name=source.name, detail=source.detail) for words in wordings[source.reason])
        yield Finding(Message(text, help))
