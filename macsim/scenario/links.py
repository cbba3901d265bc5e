"""A whole setup as one word for a page's address: `VERSION.` then compressed JSON in base64url.

Every value is written, defaults too, so a link keeps its meaning when a preset or default changes.
"""

import base64
import json
import zlib

from macsim import maxima
from macsim.errors import InputError
from macsim.language import marktr, tr
from macsim.scenario.setup import Setup
from macsim.scenario.validation import validate

LINK_FORMAT = 1
_DAMAGED = marktr(
    "This link is damaged, perhaps cut short by an e-mail or chat program. "
    "Ask for it again, or for the scenario file."
)


def to_link(setup: Setup) -> str:
    scenario = setup.scenario.model_dump(mode="json", exclude_none=True)
    content = {"scenario": scenario, "futures": setup.futures, "seed": setup.seed}
    packed = zlib.compress(json.dumps(content, separators=(",", ":")).encode(), level=9)
    return f"{LINK_FORMAT}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"


def from_link(link: str) -> Setup:
    version, dot, body = link.partition(".")
    if version != str(LINK_FORMAT):
        if dot and version.isdecimal() and len(version) < 4 and int(version) > LINK_FORMAT:
            raise InputError(tr("This link was made by a newer macsim. Upgrade macsim to open it."))
        raise InputError(tr(_DAMAGED))
    match _unpack(body):
        case {"scenario": dict(scenario), "futures": futures, "seed": seed}:
            return Setup(validate(scenario, tr("This link")), futures, seed)
    raise InputError(tr(_DAMAGED))


def _unpack(body: str) -> object:
    unpacker = zlib.decompressobj()
    try:
        text = unpacker.decompress(base64.urlsafe_b64decode(body + "=="), maxima.SCENARIO_BYTES + 1)
        # The end of the stream holds the checksum.
        content = json.loads(text) if unpacker.eof else None
    except (ValueError, RecursionError, zlib.error):
        raise InputError(tr(_DAMAGED)) from None
    if len(text) > maxima.SCENARIO_BYTES:
        raise InputError(
            tr(
                "This link unpacks to more than the limit of {size} kB, which no scenario needs. "
                "Ask for it again.",
                size=maxima.SCENARIO_BYTES // 2**10,
            )
        )
    return content
