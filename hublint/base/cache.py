"""Where hublint keeps what it can make or fetch again."""

from __future__ import annotations

from pathlib import Path


def cache_folder(purpose: str) -> Path:
    from platformdirs import user_cache_path

    return user_cache_path("hublint", appauthor=False) / purpose
