import os
import shutil
import subprocess

import pytest
import shellingham

from macsim.commands.quoting import quote

EVERYWHERE = {
    "repeats=last": "repeats=last",
    "Αφίξεις": "Αφίξεις",
    "by sea": '"by sea"',
    "men,women": '"men,women"',
    "d'asile & (autres)": '"d\'asile & (autres)"',
    "@sea": '"@sea"',
}
# By hand, from each shell's rules: the text, then for cmd.exe, then for PowerShell 7.
AWKWARD = [
    ("cost in $US", '"cost in $US"', "'cost in $US'"),
    ("%PATH% share", '^%"PATH"^%" share"', "'%PATH% share'"),
    ('the "A&B" camp', '"the ""A&B"" camp"', "'the \"A&B\" camp'"),
    ("it's `new`", '"it\'s `new`"', "'it''s `new`'"),
    ("in\\out \\", '"in\\out \\\\"', "'in\\out \\'"),
    ("l’“île”", '"l’“île”"', "'l’’“île”'"),
]


def use(monkeypatch, shell):
    monkeypatch.setattr(shellingham, "detect_shell", lambda: (shell, shell))


@pytest.mark.parametrize("shell", ["cmd", "powershell", "pwsh", "bash"])
def test_ordinary_names_look_the_same_in_every_shell(shell, monkeypatch):
    use(monkeypatch, shell)
    assert {text: quote(text) for text in EVERYWHERE} == EVERYWHERE


@pytest.mark.parametrize(("text", "for_cmd", "for_pwsh"), AWKWARD)
def test_awkward_names_follow_the_shell(text, for_cmd, for_pwsh, monkeypatch):
    for shell, expected in (("cmd", for_cmd), ("pwsh", for_pwsh)):
        use(monkeypatch, shell)
        assert quote(text) == expected


def test_windows_powershell_gets_its_double_quotes_escaped(monkeypatch):
    use(monkeypatch, "powershell")
    assert quote('the "A" camp') == r"""'the \"A\" camp'"""


@pytest.mark.skipif(not shutil.which("sh"), reason="needs a POSIX shell")
def test_a_posix_shell_reads_back_every_name(monkeypatch):
    use(monkeypatch, "sh")
    texts = [*EVERYWHERE, *(text for text, *_ in AWKWARD)]
    command = "printf '%s\\n' " + " ".join(map(quote, texts))
    assert subprocess.check_output(["sh", "-c", command], encoding="utf-8").splitlines() == texts


def test_an_unknown_shell_is_taken_for_the_systems_own(monkeypatch):
    def fail():
        raise shellingham.ShellDetectionFailure

    monkeypatch.setattr(shellingham, "detect_shell", fail)
    assert quote("$US") == ('"$US"' if os.name == "nt" else "'$US'")
