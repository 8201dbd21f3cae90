"""The format of a hubverse config, from version 2 to version 6. Each key says in which versions it holds."""

from __future__ import annotations

import re
from functools import cache, partial

from hublint.base.dates import ISO_PATTERN
from hublint.hub.layout import ADMIN, TARGET_DATA, TASKS
from hublint.subjects.ajv.formats import has_format
from hublint.subjects.config.shapes import (
    ANYTHING,
    BOOLEAN,
    INTEGER,
    NULL,
    NUMBER,
    OBJECT,
    TEXT,
    Form,
    Key,
    Shape,
    Versions,
    before,
    either,
    list_of,
    may,
    need,
    one_of,
    or_null,
    record,
    set_of,
    since,
    text_like,
)

VERSIONS = ((2, 0, 0), (2, 0, 1), (3, 0, 0), (3, 0, 1), (4, 0, 0), (5, 0, 0), (5, 1, 0), (6, 0, 0))
RETIRED_VERSIONS = ((0, 0, 0, 9), (0, 0, 1), (1, 0, 0))
"""These exist, but are not described here."""
TARGET_DATA_VERSIONS = since(6)
FIXED_ROUND_ID_VERSIONS = since(5)
"""When a round's own id must have the form `ROUND_ID`. The values of a task id always must."""

_ZONES_TOO_NEW = ("America/Ciudad_Juarez", "America/Coyhaique")
"""The hubverse lists the zones that there were in 2022."""


@cache
def _zones() -> list[str]:
    from importlib import resources

    names = resources.files("tzdata").joinpath("zones").read_text().split()
    return [name for name in names if "/" in name and not name.startswith("Etc/") and name not in _ZONES_TOO_NEW]


ROUND_ID = Form("a date as YYYY-MM-DD, or letters, digits and _", partial(re.fullmatch, f"{ISO_PATTERN}|[A-Za-z0-9_]+"))
_DATE = text_like(Form("a real date as YYYY-MM-DD", partial(has_format, name="date")))
_EMAIL = text_like(Form("one email address", partial(has_format, name="email")))
_ZONE = Form('a zone with its area, such as "US/Eastern" or "Africa/Abidjan" for UTC', lambda z: z in _zones(), _zones)
_EPIWEEK = text_like(Form('a week such as "EW202240"', partial(re.fullmatch, "EW[0-9]{6}")))
_ABBREVIATION = text_like(Form("letters, digits, _ and +", partial(re.fullmatch, "[A-Za-z0-9_+]+")))._replace(most=16)
_COUNT = INTEGER._replace(least=1)
_CODE = Shape(("integer", "text"))
_NAMES = set_of(TEXT)
_FORMATS = list_of(one_of("csv", "parquet", "arrow"))
_R_TYPES = ("character", "double", "integer", "logical", "Date")

_VERSION = may("schema_version", ANYTHING)  # It settles which format holds, and so has a rule of its own.
_OWN_KEYS = may("additional_metadata", OBJECT, since(6))
_DERIVED = may("derived_task_ids", or_null(_NAMES), since(4))
_part = partial(record, open=before(4))


def _values(each: Shape) -> Shape:
    return _part(need("required", or_null(set_of(each))), need("optional", or_null(set_of(each))))


def _ids(each: Shape) -> Shape:
    return _part(
        need("required", or_null(set_of(each)), before(4)),
        need("required", set_of(each), since(4)),
        need("optional", or_null(set_of(each)), before(4), hint='list all ids under "required", and set "is_required"'),
    )


def _output(name: str, *keys: Key) -> Key:
    return may(name, _part(*keys, need("is_required", BOOLEAN, since(4))))


_TASK_IDS = record(
    *(may(name, _values(_DATE)) for name in ("origin_date", "forecast_date", "target_date", "target_end_date")),
    *(may(name, _values(TEXT)) for name in ("location", "target", "age_group")),
    *(may(name, _values(TEXT), before(5)) for name in ("target_variable", "target_outcome")),
    *(may(name, _values(_CODE)) for name in ("horizon", "scenario_id")),
    others=_values(ANYTHING),
)
_NUMBER_TYPE = need("type", one_of("double", "integer"))
_AMOUNT = need("value", _part(_NUMBER_TYPE, may("minimum", NUMBER), may("maximum", NUMBER)))
_CHANCE = need("value", _part(need("type", one_of("double")), need("minimum", one_of(0)), need("maximum", one_of(1))))
_NA = list_of(one_of("NA"))
_NO_ID = (
    need(
        "output_type_id",
        either(
            _part(need("required", _NA), need("optional", NULL)), _part(need("required", NULL), need("optional", _NA))
        ),
        before(4),
    ),
    need("output_type_id", _part(need("required", NULL), may("optional", NULL, before(4))), since(4)),
)
_SAMPLE_PARAMETERS = _part(
    need("is_required", BOOLEAN, before(4), hint='move it up, beside "output_type_id_params"'),
    need("type", one_of("character", "integer")),
    may("max_length", _COUNT, needed_if=("type", "character")),
    need("min_samples_per_task", _COUNT),
    need("max_samples_per_task", _COUNT),
    may("compound_taskid_set", _NAMES),
)
_OUTPUT_TYPES = record(
    _output("mean", *_NO_ID, _AMOUNT),
    _output("median", *_NO_ID, _AMOUNT),
    _output("quantile", need("output_type_id", _ids(NUMBER._replace(least=0, most=1))), _AMOUNT),
    _output(
        "cdf",
        need("output_type_id", _ids(either(NUMBER._replace(least=0), _EPIWEEK)), before(3, 0, 1)),
        need("output_type_id", _ids(either(NUMBER._replace(least=0), TEXT)), Versions((3, 0, 1), (4,))),
        need("output_type_id", _ids(either(NUMBER, TEXT)), since(4)),
        _CHANCE,
    ),
    _output("pmf", need("output_type_id", _ids(TEXT)), _CHANCE),
    _output(
        "sample",
        need("output_type_id", _ids(_COUNT), before(3), hint='describe the samples in "output_type_id_params"'),
        need("value", _part(_NUMBER_TYPE), before(3)),
        need("output_type_id_params", _SAMPLE_PARAMETERS, since(3)),
        _AMOUNT._replace(versions=since(3)),
    ),
)
_TARGET_KEYS = or_null(record(others=TEXT))
_TARGET = record(
    need("target_id", TEXT._replace(most=30)),
    need("target_name", TEXT._replace(most=100)),
    need("target_units", TEXT._replace(most=100)),
    need("target_keys", or_null(OBJECT), before(4)),
    need("target_keys", _TARGET_KEYS, Versions((4,), (5,))),
    need("target_keys", _TARGET_KEYS._replace(least=1, most=1), since(5)),
    need("target_type", one_of("continuous", "discrete", "date", "binary", "nominal", "ordinal", "compositional")),
    need("is_step_ahead", BOOLEAN),
    may("time_unit", one_of("day", "week", "month"), needed_if=("is_step_ahead", True)),
    may("description", TEXT),
    _OWN_KEYS,
    open=Versions((5, 1), (6,)),
)
_MODEL_TASK = _part(
    need("task_ids", _TASK_IDS), need("output_type", _OUTPUT_TYPES), need("target_metadata", list_of(_TARGET))
)
_WINDOW = either(
    _part(need("relative_to", TEXT), need("start", INTEGER), need("end", INTEGER)),
    _part(need("start", _DATE), need("end", _DATE)),
)
_ROUND = record(
    need("round_id_from_variable", BOOLEAN),
    need("round_id", TEXT),
    may("round_name", TEXT),
    need("model_tasks", list_of(_MODEL_TASK)),
    need("submissions_due", _WINDOW),
    may("last_data_date", _DATE),
    may("file_format", _FORMATS),
    _DERIVED,
    _OWN_KEYS,
    open=Versions((3,), (6,)),
)
_TASKS = record(
    _VERSION,
    need("rounds", list_of(_ROUND)),
    may("output_type_id_datatype", one_of("auto", *_R_TYPES), since(3, 0, 1)),
    _DERIVED,
)

_admin_part = partial(record, open=before(6))
_REPOSITORY = (need("host", one_of("github")), need("owner", TEXT), need("name", TEXT))
_HOST = _admin_part(need("name", one_of("aws")), need("storage_service", one_of("s3")), need("storage_location", TEXT))
_HUB_MODEL = _admin_part(
    may("team_abbr", _ABBREVIATION), may("model_abbr", _ABBREVIATION), may("model_type", one_of("baseline", "ensemble"))
)
_USE_REPOSITORY = 'write "repository": {"host": "github", "owner": "...", "name": "..."}'
_ADMIN = record(
    _VERSION,
    need("name", TEXT),
    need("maintainer", TEXT),
    need("contact", _admin_part(may("name", TEXT), may("email", _EMAIL))),
    need("repository_url", TEXT, before(3), hint=_USE_REPOSITORY),
    may("repository_host", one_of("GitHub"), before(3), hint=_USE_REPOSITORY),
    need("repository", _admin_part(*(key._replace(needed=False) for key in _REPOSITORY)), Versions((3,), (6,))),
    need("repository", record(*_REPOSITORY), since(6)),
    need("file_format", _FORMATS),
    need("timezone", text_like(_ZONE)),
    may("hub_models", list_of(_HUB_MODEL), before(3)),
    may("model_output_dir", TEXT, before(6), hint='delete it, and name the folder "model-output"'),
    may("zoltar_project_id", INTEGER),
    may("citation", TEXT),
    may("cloud", _admin_part(may("enabled", BOOLEAN), may("host", _HOST, needed_if=("enabled", True))), since(2, 0, 1)),
    _OWN_KEYS,
)

_OVERRIDES = (may("observable_unit", or_null(_NAMES)), may("versioned", BOOLEAN))
_TARGET_DATA = record(
    _VERSION,
    need("observable_unit", _NAMES),
    need("date_col", TEXT),
    may("versioned", BOOLEAN),
    may("time-series", record(*_OVERRIDES, may("non_task_id_schema", record(others=one_of(*_R_TYPES))))),
    may("oracle-output", record(*_OVERRIDES, may("has_output_type_ids", BOOLEAN))),
    _OWN_KEYS,
)

FORMATS = {TASKS: _TASKS, ADMIN: _ADMIN, TARGET_DATA: _TARGET_DATA}
