"""JSON as text that a cell can hold."""

from __future__ import annotations

import base64
import json
import zlib
from typing import Any

from .book import LONGEST_TEXT

DAMAGE = (ValueError, KeyError, TypeError, zlib.error)  # what reading it back may raise
_CHUNK = LONGEST_TEXT - 40  # with room for a label


def packed(content: object) -> list[str]:
    text = base64.b32encode(zlib.compress(json.dumps(content).encode(), 3)).decode()
    return [text[start : start + _CHUNK] for start in range(0, len(text), _CHUNK)]


def unpacked(text: str) -> Any:
    stream = zlib.decompressobj()
    data = stream.decompress(base64.b32decode(text), 2**30)
    if not stream.eof:  # so its checksum has been checked
        raise ValueError("it is cut short")
    return json.loads(data)
