"""The rules, in a folder for each subject. Importing a module registers its rules."""

# Findings at the same place are reported in this order.
# isort: off
from hublint.rules import changes, config_source
from hublint.rules.file import columns, column_types
from hublint.rules.ids import relations, spellings, combinations, completeness, dates
from hublint.rules.values import numbers, distributions
from hublint.rules.ids import duplicates
from hublint.rules.file import saving, paths, neighbours
from hublint.rules.metadata import content, files
from hublint.rules.plausibility import observed, coherence, copies
from hublint.rules.file import rows
from hublint.rules import unchecked
from hublint.rules.samples import ids, pairing, structure
from hublint.rules.values import series
from hublint.rules.config import files as config_files, tasks, metadata_schema, changes as config_changes
from hublint.rules.target_data import layout, cells, rows as target_rows

# isort: on
from hublint.rules.registry import RULES, Finding, Message, Rule, Scope

__all__ = ["RULES", "Finding", "Message", "Rule", "Scope"]
