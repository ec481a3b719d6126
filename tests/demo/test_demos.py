import re
import signal
import subprocess
from urllib.request import urlopen

LAKES = """
title = "Lakes Sprint"
year = 2150
bands = ["80M", "40M"]
contests.LAKE-SPRINT = { mode = "CW", dates = [2150-02-21], start = "14:00", hours = 4, deadline.days_after = 7 }
exchange = ["report", "serial"]
points = [{ points = 1 }]
categories = [{ name = "LAKES {operator}" }]
"""


def test_the_demo_shows_its_replies_and_the_list_and_ends(site):
    done = site.run("demo")
    assert re.findall(r"^Your log was (NOT )?accepted", done.stdout, re.MULTILINE) == ["", "NOT ", ""]
    assert re.search(r"K1ZZZ +SINGLE-OP ALL HIGH .* 80\n", done.stdout) and "check YOUR.log" in done.stdout
    assert done.stderr == ""


def play(site, contest):
    """The pages that the full demo names."""
    command = [*site.command, "demo", "--full", "--logs", "20", "--contest", contest]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=site.folder) as demo:
        try:
            said = ""
            for line in demo.stdout:
                said += line
                if "Ctrl-C" in line:
                    break
            pages = [urlopen(url).read().decode() for url in re.findall(r"http://127\.0\.0\.1\S+", said)]
            assert "PROBLEM" not in site.run("--config", re.findall(r"--config (\S+)", said)[0], "status").stdout
        finally:
            demo.send_signal(signal.SIGINT)
    assert (demo.returncode, len(pages), "Your certificate" in pages[2]) == (0, 4, True)
    return pages


def test_the_full_demo_plays_a_qso_party_and_leaves_its_website_running(site):
    pages = play(site, "txqp")
    assert "TEXAS FIXED SINGLE-OP MIXED" in pages[1] and "OUTSIDE TEXAS" in pages[1]


def test_the_full_demo_plays_a_sponsors_own_contest_that_is_yet_to_come(site):
    (site.folder / "editions").mkdir()
    (site.folder / "editions" / "lakes-2150.toml").write_text(LAKES)
    assert "LAKES SINGLE-OP" in play(site, "lakes")[1]
