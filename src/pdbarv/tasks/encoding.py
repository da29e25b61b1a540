"""Plain data as one line of JSON, with integers of any size."""

import json
from typing import Any

_EXACT = 2**53
"""Every reader of JSON is exact below this."""


def encode(value: Any) -> bytes:
    """Tuples become lists, and a large integer becomes {"hex": ...}.

    >>> encode({"row": (1, -2**64)})
    b'{"row":[1,{"hex":"-10000000000000000"}]}'
    """
    return encode_small(_with_hex(value))


def encode_small(value: Any) -> bytes:
    """The same, and faster, for data without large integers."""
    return json.dumps(value, separators=(",", ":"), sort_keys=True, check_circular=False).encode()


def decode(line: bytes) -> Any:
    return json.loads(line, object_hook=lambda x: int(x["hex"], 16) if x.keys() == {"hex"} else x)


def _with_hex(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [x if type(x) is int and -_EXACT < x < _EXACT else _with_hex(x) for x in value]
    if isinstance(value, dict):
        return {key: _with_hex(x) for key, x in value.items()}
    if isinstance(value, int) and abs(value) >= _EXACT:
        return {"hex": f"{value:x}"}
    return value
