"""What the engine reports about a run itself. These are rules so that they have names and explanations."""

from __future__ import annotations

from collections.abc import Iterator

from hublint.base.errors import ConfigError, HublintError, NotDownloaded
from hublint.base.phrases import listing
from hublint.hub.addresses import address_for_profile
from hublint.rules.registry import Finding, Message, Scope, rule
from hublint.subjects.submission import Submission


@rule(Scope.RUN, essential=True)
def invalid_config(error: ConfigError) -> Iterator[Finding]:
    """A hub's config, or a `hublint.toml`, cannot be used.

    This is reported against the config and never against your forecast. hublint exits with 2.

    ```toml
    ignor = ["name-length"]
    ```
    """
    yield Finding(Message(error.message, error.help))


@rule(Scope.RUN, essential=True)
def cannot_check(error: HublintError) -> Iterator[Finding]:
    """A file could not be checked: it is absent, locked, or in no hub and of no known format.

    The other files are still checked. hublint exits with 2.

    ```csv ../shopping.csv
    item,value
    apples,3
    ```
    """
    yield Finding(Message(error.message, error.help))


@rule(Scope.RUN, "note")
def not_checked(what: list[str] | NotDownloaded) -> Iterator[Finding]:
    """The hub has a check that hublint cannot run, or a partial clone lacks a file that a rule would read.

    hublint never runs a hub's R code and never fetches a remote schema, so the hub may still reject a file
    that passes here. This is said once in a run.

    ```yaml hub-config/validations.yml
    default:
      validate_model_data:
        own: {fn: check_trend, source: src/check_trend.R}
    ```
    """
    if isinstance(what, NotDownloaded):
        yield Finding(Message(f"{what.message}, so the checks that read it were not run", what.help))
    elif what:
        yield Finding(
            Message(
                f"the hub also checks {listing(what)}, which hublint cannot run",
                "the hub's pull-request check has the last word on this",
            )
        )


@rule(Scope.RUN, "note")
def assumed_profile(submission: Submission) -> Iterator[Finding]:
    """The file is in no hub's checkout, so it was linted by a hub's written instructions.

    `--hub` with the hub's address gives the exact verdict, because its config lists the rounds and values of the day.

    ```csv ../2025-11-22-acme-arima.csv
    2025-11-22,wk inc flu hosp,0,2025-11-22,01,quantile,0.5,12
    ```
    """
    address = address_for_profile(submission.hub.profile.name) or "URL"
    hub, doubt = submission.hub, "; not all its ids fit, so nothing is fixed" * submission.hub_in_doubt
    yield Finding(
        Message(
            f"assumed the profile {hub.profile.name} ({hub.name}), going by the file's columns{doubt}",
            f"get the hub's exact verdict with --hub {address}, or choose another profile with --profile",
        )
    )
