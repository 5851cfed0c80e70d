"""Packs JSON into text that cells can hold, and unpacks it."""

from __future__ import annotations

import base64
import json
import zlib
from typing import Any

from .book import LONGEST_TEXT

# Reading damaged text back may raise any of these.
DAMAGE = (ValueError, KeyError, TypeError, zlib.error)
# This leaves room in the cell for a label.
_CHUNK = LONGEST_TEXT - 40
_MOST_UNPACKED_BYTES = 2**30


def packed(content: object) -> list[str]:
    """Return `content` as compressed JSON, in chunks of text that each fit a cell."""
    compressed = zlib.compress(json.dumps(content).encode(), level=3)
    text = base64.b32encode(compressed).decode()
    return [text[start : start + _CHUNK] for start in range(0, len(text), _CHUNK)]


def unpacked(text: str) -> Any:
    """Return what was packed, given its chunks joined together."""
    stream = zlib.decompressobj()
    data = stream.decompress(base64.b32decode(text), _MOST_UNPACKED_BYTES)
    # The checksum is checked only at the end of the stream.
    if not stream.eof:
        raise ValueError("it is cut short")
    return json.loads(data)
