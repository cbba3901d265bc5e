"""How long a history of 500,000 rows takes to read. Run: python -m benchmarks.reading"""

import datetime as dt
import io
import os
import sys
import time

import numpy as np
import xlsxwriter

from macsim.reading.history.reader import read_history

SITES, DAYS = 100, 5_000
TARGET_SECONDS = 3
HEADER = ("Date", "Island", "Arrivals")

Row = tuple[dt.date, str, int]


def as_clean_csv(rows: list[Row]) -> bytes:
    return "\n".join(",".join(map(str, row)) for row in [HEADER, *rows]).encode()


def as_greek_csv(rows: list[Row]) -> bytes:
    lines = (f"{day:%d/%m/%Y};{site};{count:,}".replace(",", ".") for day, site, count in rows)
    return "\r\n".join(["Αφίξεις", "Ημερομηνία;Νησί;Άτομα", *lines]).encode("cp1253")


def as_xlsx(rows: list[Row]) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"default_date_format": "dd/mm/yyyy"}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([HEADER, *rows]):
            sheet.write_row(index, 0, row)
    return out.getvalue()


def processor_seconds() -> float:
    """Ours and our children's, since a workbook is opened in a process of its own."""
    return sum(os.times()[:4])


def main() -> None:
    counts = np.random.default_rng(0).integers(0, 3000, (DAYS, SITES))
    rows = [
        (dt.date(2010, 1, 1) + dt.timedelta(day), f"Νησί {site}", int(count))
        for (day, site), count in np.ndenumerate(counts)
    ]
    slowest = 0.0
    for save in (as_clean_csv, as_greek_csv, as_xlsx):
        data = save(rows)
        clock, processor = time.perf_counter(), processor_seconds()
        history = read_history(data, "history")
        clock, processor = time.perf_counter() - clock, processor_seconds() - processor
        if history.total != counts.sum():
            sys.exit(f"{save.__name__}: the total is wrong.")
        slowest = max(slowest, clock)
        print(f"{save.__name__}: {len(rows):,} rows in {clock:.1f} s ({processor:.1f} s of CPU)")
    if slowest > TARGET_SECONDS:
        sys.exit(f"Slower than {TARGET_SECONDS} s.")


if __name__ == "__main__":
    main()
