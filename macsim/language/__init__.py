"""Text, numbers and dates in the user's language. CONTRIBUTING.md says how to write a message."""

from macsim.language.messages import joined, marktr, retell, tr, trc, trn

__all__ = ["joined", "marktr", "retell", "tr", "trc", "trn"]
