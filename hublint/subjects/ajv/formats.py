"""The values of `format` that Ajv enforces. It passes over any other."""

from __future__ import annotations

import calendar
import ipaddress
import re
from collections.abc import Callable
from contextlib import suppress

from hublint.subjects.ajv.patterns import is_pattern

_ESCAPE = "%[0-9a-f]{2}"
_PLAIN = r"a-z0-9._~!$&'()*+,;=\-"
_LABEL = "[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?"
_MAILBOX_WORD = "[a-z0-9!#$%&'*+/=?^_`{|}~-]+"
_OCTET = r"(?:25[0-5]|2[0-4]\d|[01]?\d?\d)"
_POINTER = "(?:/(?:[^/~]|~[01])*)*"
_VARIABLE = rf"(?:\w|{_ESCAPE})+(?:\*|:[1-9]\d{{0,3}})?"
_LOCAL_NETWORKS = ("0.0.0.0/8", "10.0.0.0/8", "127.0.0.0/8", "169.254.0.0/16", "172.16.0.0/12", "192.168.0.0/16")


def has_format(value: object, name: str) -> bool:
    """A format says nothing of a value of another type than its own."""
    if isinstance(value, str):
        return name not in _TEXT_FORMATS or bool(_TEXT_FORMATS[name](value))
    if isinstance(value, (int, float)) and name in ("int32", "int64"):
        return value % 1 == 0 and (name == "int64" or -(2**31) <= value < 2**31)
    return True


def _whole(pattern: str, text: str) -> re.Match[str] | None:
    return re.fullmatch(pattern, text, re.ASCII | re.IGNORECASE)


def _like(pattern: str) -> Callable[[str], object]:
    return lambda text: _whole(pattern, text)


def _is_date(text: str) -> bool:
    if not _whole(r"\d{4}-(0[1-9]|1[0-2])-\d\d", text):
        return False
    year, month, day = map(int, text.split("-"))
    return 1 <= day <= calendar.monthrange(year, month)[1]


# The version of Ajv's formats that the validator bundles asks for no time zone.
_is_time = _like(r"(([01]\d|2[0-3]):[0-5]\d:[0-5]\d|23:59:60)(\.\d+)?(z|[-+]\d\d(:?\d\d)?)?")


def _is_date_time(text: str) -> bool:
    return bool(_is_date(text[:10]) and _whole(r"[t\s]", text[10:11]) and _is_time(text[11:]))


def _is_ipv6(text: str) -> bool:
    with suppress(ValueError):
        return ipaddress.IPv6Address(text).scope_id is None
    return False


def _is_uri(text: str) -> bool:
    scheme = re.match(r"[A-Za-z][A-Za-z0-9+.-]*:(?=[^?#])", text)
    return scheme is not None and '"' not in text and _is_reference(text)


def _is_reference(text: str) -> bool:
    # Brackets may only hold an IPv6 host.
    if host := re.match(r"([^/?#]*//(?:[^/?#@]*@)?)\[([^\]]*)\](?=(?::\d*)?(?:[/?#]|\Z))", text):
        return _is_ipv6(host[2]) and "[" not in text[host.end() :] and _is_reference(host[1] + text[host.end() :])
    part = f'(?:[{_PLAIN}:@/?"]|{_ESCAPE})*'
    return bool(_whole(f"{part}(?:#{part})?", text))


def _is_url(text: str) -> bool:
    """An address on the public web."""
    parts = re.fullmatch(r"(?i:https?|ftp)://(?:[^\s/]+@)?([^\s/:@]+)(?::[0-9]{2,5})?(?:/\S*)?", text)
    if not parts:
        return False
    with suppress(ValueError):
        address = ipaddress.IPv4Address(parts[1])
        return not any(address in ipaddress.IPv4Network(network) for network in (*_LOCAL_NETWORKS, "224.0.0.0/3"))
    host = re.sub("[\u00a1-\uffff]", "a", parts[1])
    return bool(_whole(r"([a-z0-9]+(-[a-z0-9]+)*\.)+[a-z]{2,}", host))


_TEXT_FORMATS: dict[str, Callable[[str], object]] = {
    "date": _is_date,
    "time": _is_time,
    "date-time": _is_date_time,
    "duration": lambda text: re.fullmatch(
        r"P(\d+W|(?=.)(\d+Y)?(\d+M)?(\d+D)?(T(?=.)(\d+H)?(\d+M)?(\d+S)?)?)", text, re.ASCII
    ),
    "uri": _is_uri,
    "uri-reference": _is_reference,
    "uri-template": _like(rf"""([^\0- "%'<>\\^`{{|}}]|{_ESCAPE}|\{{[+#./;?&=,!@|]?{_VARIABLE}(,{_VARIABLE})*\}})*"""),
    "url": _is_url,
    "email": _like(rf"{_MAILBOX_WORD}(\.{_MAILBOX_WORD})*@{_LABEL}(\.{_LABEL})+"),
    "hostname": lambda text: len(text.removesuffix(".")) <= 253 and _whole(rf"{_LABEL}(\.{_LABEL})*\.?", text),
    "ipv4": _like(rf"{_OCTET}(\.{_OCTET}){{3}}"),
    "ipv6": _is_ipv6,
    "regex": lambda text: not re.search(r"[^\\]\\Z", text) and is_pattern(text),
    "uuid": _like("(urn:uuid:)?[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"),
    "json-pointer": _like(_POINTER),
    "json-pointer-uri-fragment": lambda text: (
        _whole(f"#{_POINTER}", text) and _whole(f"#([{_PLAIN}:@/]|{_ESCAPE})*", text)
    ),
    "relative-json-pointer": _like(rf"(0|[1-9]\d*)(#|{_POINTER})"),
    "byte": _like(r"([a-z0-9+/]{4})*([a-z0-9+/]{2}[a-z0-9+/=]=)?"),
}
