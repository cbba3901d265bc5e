import shlex

FILE = "Month;Came by sea;Came by land\nJan 2023;1.200;30\nFeb 2023;900;<5\n"


def test_a_question_is_a_flag_and_a_layout_spares_it_next_month(macsim, tmp_path):
    file, out, layout = (tmp_path / name for name in ("f.csv", "clean.csv", "layout.toml"))
    file.write_text(FILE)
    asked = macsim("read", file, "--out", out)
    flags = [shlex.split(line)[:2] for line in asked.err.splitlines() if line.startswith("  --")]
    assert (asked.status, out.exists()) == (2, False)
    assert flags == [
        ["--column", "Came by sea"],
        ["--column", "Came by land"],
        ["--answer", "column=all"],
    ]

    printed = macsim("read", file, *flags[0], "--out", out, "--save-layout", layout)
    assert "2023: 2,100 (to 28 February 2023)" in printed.err
    clean = "date,last_day,site,arrivals\n2023-01-01,2023-01-31,,1200\n2023-02-01,2023-02-28,,900\n"
    assert out.read_text() == clean
    assert "2023-02-28,Came by land,2\n" in macsim("read", file, *flags[2]).out

    file.write_text(f"{FILE}Mar 2023;700;9\n")
    assert macsim("read", file, "--layout", layout).out == f"{clean}2023-03-01,2023-03-31,,700\n"
    assert "[arrivals]" in macsim("fit", file, "--layout", layout).out
    assert "is the history itself" in macsim("read", file, "--out", file).err
    assert "is not valid TOML" in macsim("read", file, "--layout", out).err
