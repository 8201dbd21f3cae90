"""The rules, one module for each subject. Importing a module registers its rules."""

from hublint.rules import (  # noqa: F401
    changes,
    columns,
    combinations,
    completeness,
    dates,
    distributions,
    duplicates,
    files,
    metadata_content,
    metadata_files,
    paths,
    plausibility,
    relations,
    row_shapes,
    running,
    sample_ids,
    sample_pairing,
    sample_structure,
    series,
    spellings,
    values,
)
from hublint.rules.registry import RULES, Finding, Note, Rule, Scope

__all__ = ["RULES", "Finding", "Note", "Rule", "Scope"]
