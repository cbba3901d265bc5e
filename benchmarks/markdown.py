"""Tables as the docs show them."""

from collections.abc import Iterable, Sequence


def percent(share: float, decimals: int = 1) -> str:
    return f"{share:+.{decimals}%}".replace("-", "−")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Each row is printed as soon as it is known."""
    print(f"| {' | '.join(header)} |")
    print("|---|" + "---:|" * (len(header) - 1))
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
