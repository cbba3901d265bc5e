"""What is wrong with the prices, in the words on the screen. A file's messages speak of keys."""

from macsim.language import joined, retell, tr
from macsim.language.choice import ENGLISH, using
from macsim.scenario.inputs import INPUTS
from macsim.scenario.validation import Fault


def in_words(fault: Fault) -> str:
    """For a fault whose path begins with "prices". It follows a label and a colon."""
    key = fault.path[-1]
    with using(ENGLISH):
        english = retell(fault.message)
    if "spending limit" in english:
        return tr(
            "a spending limit needs the price of an island place and of a mainland place. "
            "Enter both under Money in the sidebar, or empty the limit."
        )
    if key == "emergency_night" and english.startswith("is missing"):
        return tr(
            "emergency places need the price of an emergency night. Enter it, or remove them."
        )
    if key == "island_place" and "_night" in english:
        return tr(
            "a price for running or for an emergency night needs the price of an island place, "
            "above 0. Enter that, or empty the nightly prices."
        )
    return joined(tr(INPUTS[f"prices.{key}"].label), fault.message, separator=": ")
